//! Trains once, then forecasts each of the last horizons from the rows before it.

use serde::Deserialize;

use super::metrics::{Scorer, Scores};
use super::{fit_before, naive, window_seed};
use crate::compute::Job;
use crate::diffusion::{Sampler, SamplerOptions};
use crate::error::{Error, Note, Result};
use crate::inputs::frame::{Frame, select};
use crate::inputs::sde::chosen_sde;
use crate::model::fit::{self, rows_needed};
use crate::model::forecast::{Forecast, check_size, forecast_from};
use crate::options::{FitOptions, SampleOptions};
use crate::table::{Grid, Table};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct BacktestOptions {
    pub windows: Option<usize>,
    pub compare: Vec<SamplerOptions>,
}

pub struct Backtest {
    pub scores: Scores,
    pub season: usize,
    pub seasonal_naive: Scores,
    pub windows: Vec<Forecast>,
    pub comparisons: Vec<(Sampler, Scores)>,
    pub notes: Vec<Note>,
}

pub async fn backtest(
    table: Table,
    fitting: &FitOptions,
    sampling: &SampleOptions,
    options: &BacktestOptions,
    job: &Job<'_>,
) -> Result<Backtest> {
    let steps = fit::steps(table, fitting)?;
    let (time, horizon) = (&steps.table.time, fitting.horizon);
    let rows = time.len();
    let count = options.windows.unwrap_or((rows / 3 / horizon).clamp(1, 5));
    let needed = count * horizon + rows_needed(horizon);
    if rows < needed {
        let message =
            format!("A backtest of {count} × {horizon} steps needs at least {needed} rows, but the table has {rows}.");
        return Err(Error::new("too-short", message));
    }
    // A bad sampler is refused before the training, not after it.
    let sde = chosen_sde(fitting)?;
    let choices: Vec<_> = std::iter::once(sampling.sampler).chain(options.compare.iter().copied()).collect();
    let samplers = choices
        .iter()
        .map(|choice| choice.resolve(&sde, fitting.preset.usual_sampler()))
        .collect::<Result<Vec<_>>>()?;

    let first = rows - count * horizon;
    let (model, notes) = fit_before(&steps, first, fitting, job).await?;
    check_size(sampling.samples, count * horizon, model.settings.series.len())?;
    let grid = Grid::new(model.settings.clock(), time);
    let frame = Frame::new(&model.settings, &grid.place(&steps.table), None)?;
    let actual = select(&steps.table, &model.settings.series_names(), "table")?;
    let season = naive::season(&model.settings, first);
    let mut scorers: Vec<_> = choices.iter().map(|_| Scorer::default()).collect();
    let (mut baseline, mut windows) = (Scorer::default(), Vec::new());
    for window in 0..count {
        let (start, seed) = (first + window * horizon, window_seed(sampling.seed, window));
        let (ahead, time) = (grid.window(start..start + horizon), &time[start..start + horizon]);
        let histories: Vec<_> = frame.series.iter().map(|values| &values[..ahead.rows.start]).collect();
        let truths: Vec<_> = actual.iter().map(|column| &column.values[start..]).collect();
        for (index, (&sampler, scorer)) in choices.iter().zip(&mut scorers).enumerate() {
            job.report("evaluate", window * choices.len() + index, count * choices.len());
            let sampling = SampleOptions { sampler, seed, ..sampling.clone() };
            let sampled = forecast_from(&model, &frame, ahead.rows.clone(), &sampling, 0, &job.silent()).await?;
            let naive = (index == 0).then(|| naive::forecast(&model.settings, &histories, season, seed, &sampled));
            let forecast = sampled.on_steps(&ahead, time);
            scorer.add(&forecast, &truths);
            if let Some(naive) = naive {
                baseline.add(&naive.on_steps(&ahead, time), &truths);
                windows.push(forecast);
            }
        }
    }
    job.report("evaluate", count * choices.len(), count * choices.len());
    let mut comparisons: Vec<_> = samplers.into_iter().zip(scorers.into_iter().map(Scorer::scores)).collect();
    let (_, scores) = comparisons.remove(0);
    Ok(Backtest { scores, season, seasonal_naive: baseline.scores(), windows, comparisons, notes })
}
