//! Trains once, and scores a forecast of each held-back window.

use std::fmt::Write;
use std::ops::Range;

use pollster::block_on;
use scoregrad_forecast::compute::Job;
use scoregrad_forecast::model::{fit::fit, forecast::forecast};
use scoregrad_forecast::options::{FitOptions, SampleOptions};
use scoregrad_kernels::statistics::{mean, quantile};
use scoregrad_table::{Column, Table};

use crate::Result;
use crate::suite::Problem;

pub struct Outcome {
    /// Over the peer's.
    pub loss: f64,
    /// Of the 90% interval.
    pub coverage: f64,
    /// CSV: each cell's series, row, true value, and 5%, 50% and 95% quantiles.
    pub bands: String,
}

fn rows(table: &Table, rows: Range<usize>) -> Table {
    let cut = |column: &Column| Column { name: column.name.clone(), values: column.values[rows.clone()].to_vec() };
    Table { time: table.time[rows.clone()].to_vec(), columns: table.columns.iter().map(cut).collect() }
}

pub fn run(problem: &Problem, options: &FitOptions) -> Result<Outcome> {
    let (Problem { task, table, .. }, job) = (problem, Job::new(None, &|_| {}));
    let trained = table.time.len().checked_sub(task.horizon * task.windows).ok_or("the table is too short")?;
    let (model, _) = block_on(fit(rows(table, 0..trained), options, &job))?;
    let (samples, parts) = if problem.is_published { (200, 10) } else { (100, 20) };
    let (mut losses, mut size, mut inside) = (vec![Vec::new(); table.columns.len()], 0.0, Vec::new());
    let mut bands = String::from("series,row,truth,p05,median,p95\n");
    for window in 0..task.windows {
        let origin = trained + window * task.horizon;
        let sampling = SampleOptions { samples, seed: options.seed * 1000 + window as u64, ..SampleOptions::default() };
        let future = Some(rows(table, origin..origin + task.horizon));
        let paths = block_on(forecast(&model, rows(table, 0..origin), future, &sampling, 0, &job))?;
        for (Column { name, values }, losses) in table.columns.iter().zip(&mut losses) {
            let Some(column) = paths.series.iter().position(|series| series == name) else { continue };
            for (step, &truth) in values[origin..][..task.horizon].iter().enumerate().filter(|(_, v)| !v.is_nan()) {
                let cell = paths.sorted_cell(step, column);
                let pinball = |level: f64| {
                    let over = quantile(&cell, level) - truth;
                    2.0 * over * (f64::from(over >= 0.0) - level)
                };
                losses.push(mean((1..parts).map(|part| pinball(f64::from(part) / f64::from(parts)))));
                size += truth.abs();
                let [low, median, high] = [0.05, 0.5, 0.95].map(|level| quantile(&cell, level));
                inside.push(f64::from((low..=high).contains(&truth)));
                writeln!(bands, "{name},{},{truth},{low},{median},{high}", origin + step)?;
            }
        }
    }
    let scaled = table.columns.iter().zip(&losses).map(|(Column { values, .. }, losses)| {
        let changes = values[..trained].iter().zip(&values[task.season..trained]).map(|(then, now)| (now - then).abs());
        mean(losses.iter().copied()) / mean(changes.filter(|change| change.is_finite()))
    });
    let loss = match problem.is_published {
        true => losses.iter().flatten().sum::<f64>() / size,
        false => mean(scaled.filter(|loss| loss.is_finite())),
    };
    Ok(Outcome { loss: loss / problem.peer_loss, coverage: mean(inside), bands })
}
