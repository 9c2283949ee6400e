//! Forecasts set against what really happened.

mod alarms;
mod anomalies;
mod backtest;
mod events;
mod metrics;
mod naive;

pub use alarms::{Alarm, Direction, Gap};
pub use anomalies::{AlarmOptions, Anomalies, detect_anomalies};
pub use backtest::{BacktestOptions, BacktestPlan};
pub use metrics::{Scores, scores};

use crate::compute::Job;
use crate::error::{Note, Result};
use crate::model::Model;
use crate::model::fit::fit_steps;
use crate::options::{FitOptions, SampleOptions, Upcoming};
use crate::table::{Column, Steps, Table};

/// Trains on the first `rows` rows alone.
async fn fit_before(
    steps: &Steps,
    rows: usize,
    fitting: &FitOptions,
    sampling: &SampleOptions,
    job: &Job<'_>,
) -> Result<(Model, Vec<Note>)> {
    let upcoming = Some(Upcoming { options: sampling.clone(), future: None, is_within_table: true });
    let options = &FitOptions { upcoming, ..fitting.clone() };
    let Steps { table, frequency, closed, notes } = steps;
    let cut = |column: &Column| Column { name: column.name.clone(), values: column.values[..rows].to_vec() };
    let table = Table { time: table.time[..rows].to_vec(), columns: table.columns.iter().map(cut).collect() };
    fit_steps(Steps { table, frequency: *frequency, closed: closed.clone(), notes: notes.clone() }, options, job).await
}

/// Each window gets noise of its own.
fn window_seed(seed: u64, window: usize) -> u64 {
    seed.wrapping_mul(1000).wrapping_add(window as u64)
}
