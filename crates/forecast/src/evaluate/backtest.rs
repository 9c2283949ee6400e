//! Trains once, then forecasts each of the last horizons from the rows before it. The windows can be shared out
//! among workers.

use std::ops::Range;

use serde::Deserialize;

use super::metrics::sums;
use super::{fit_before, naive, window_seed};
use crate::compute::Job;
use crate::diffusion::{Sampler, SamplerOptions};
use crate::error::{Error, Note, Result};
use crate::inputs::frame::{Frame, select};
use crate::inputs::sde::chosen_sde;
use crate::model::Model;
use crate::model::fit::{self, rows_needed};
use crate::model::forecast::{Forecast, check_size, forecast_from};
use crate::options::{FitOptions, SampleOptions};
use crate::table::{Grid, Table};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct BacktestOptions {
    pub windows: Option<usize>,
    pub compare: Vec<SamplerOptions>,
}

/// All that a backtest is asked for.
pub struct BacktestPlan {
    pub fitting: FitOptions,
    pub sampling: SampleOptions,
    pub options: BacktestOptions,
}

pub struct Trained {
    pub model: Model,
    pub notes: Vec<Note>,
    pub windows: usize,
    /// Of the seasonal naive forecast.
    pub season: usize,
    pub compared: Vec<Sampler>,
}

pub struct Window {
    pub forecast: Forecast,
    /// For `scores`: of the forecast, of the seasonal naive one, of the naive one, and under each compared sampler.
    pub sums: Vec<f64>,
}

impl BacktestPlan {
    /// How many windows there are, and the row where the first starts.
    fn split(&self, rows: usize) -> Result<(usize, usize)> {
        let horizon = self.fitting.horizon;
        let count = self.options.windows.unwrap_or((rows / 3 / horizon).clamp(1, 5));
        let needed = count * horizon + rows_needed(horizon);
        if rows < needed {
            let message = format!(
                "A backtest of {count} × {horizon} steps needs at least {needed} rows, but the table has {rows}."
            );
            return Err(Error::new("too-short", message));
        }
        Ok((count, rows - count * horizon))
    }

    fn samplers(&self) -> impl Iterator<Item = SamplerOptions> {
        std::iter::once(self.sampling.sampler).chain(self.options.compare.iter().copied())
    }

    pub async fn train(&self, table: Table, job: &Job<'_>) -> Result<Trained> {
        let Self { fitting, sampling, .. } = self;
        let steps = fit::steps(table, fitting)?;
        let (windows, first) = self.split(steps.table.time.len())?;
        // A bad sampler is refused before the training, not after it.
        let sde = chosen_sde(fitting)?;
        let samplers = self.samplers().map(|choice| choice.resolve(&sde, fitting.preset.usual_sampler()));
        let compared = samplers.collect::<Result<Vec<_>>>()?.split_off(1);
        let (model, notes) = fit_before(&steps, first, fitting, sampling, job).await?;
        check_size(sampling.samples, windows * fitting.horizon, model.settings.series.len())?;
        Ok(Trained { season: naive::season(&model.settings, first), model, notes, windows, compared })
    }

    /// Forecasts and scores some of the windows. None depends on which others are asked for.
    pub async fn check(
        &self,
        model: &Model,
        table: Table,
        windows: Range<usize>,
        job: &Job<'_>,
    ) -> Result<Vec<Window>> {
        let steps = fit::steps(table, &self.fitting)?;
        let (time, horizon) = (&steps.table.time, self.fitting.horizon);
        let (_, first) = self.split(time.len())?;
        let grid = Grid::new(model.settings.clock(), time);
        let frame = Frame::new(&model.settings, &grid.place(&steps.table), None)?;
        let actual = select(&steps.table, &model.settings.series_names(), "table")?;
        let (season, samplers) = (naive::season(&model.settings, first), self.samplers().count());
        let mut checked: Vec<Window> = Vec::new();
        for (done, window) in windows.clone().enumerate() {
            let (start, seed) = (first + window * horizon, window_seed(self.sampling.seed, window));
            let (ahead, time) = (grid.window(start..start + horizon), &time[start..start + horizon]);
            let histories: Vec<_> = frame.series.iter().map(|values| &values[..ahead.rows.start]).collect();
            let truths: Vec<_> = actual.iter().map(|column| &column.values[start..]).collect();
            for (index, sampler) in self.samplers().enumerate() {
                job.report("evaluate", done * samplers + index, windows.len() * samplers);
                let sampling = SampleOptions { sampler, seed, ..self.sampling.clone() };
                let sampled = forecast_from(model, &frame, ahead.rows.clone(), &sampling, 0, &job.silent()).await?;
                let baseline = |season: usize| {
                    let paths = naive::forecast(&model.settings, &histories, season, seed, &sampled);
                    sums(&paths.on_steps(&ahead, time), &truths)
                };
                let baselines = (index == 0).then(|| [season, 1].map(baseline).concat());
                let forecast = sampled.on_steps(&ahead, time);
                let own = sums(&forecast, &truths);
                match baselines {
                    Some(baselines) => checked.push(Window { forecast, sums: [own, baselines].concat() }),
                    None => checked[done].sums.extend(own),
                }
            }
        }
        job.report("evaluate", windows.len() * samplers, windows.len() * samplers);
        Ok(checked)
    }
}
