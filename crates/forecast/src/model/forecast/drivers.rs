//! Covariates whose future is missing or short. A model of their own, trained on the spot, draws a future for each
//! path. The series are forecast for the median future, and each path is then moved along their effects to its own.

use super::{Forecast, request, sample};
use crate::compute::Job;
use crate::effects::Effects;
use crate::error::{Note, Result, quoted_list};
use crate::inputs::frame::{Frame, select};
use crate::inputs::{Given, Settings};
use crate::model::fit::fit_steps;
use crate::model::{Model, Stages};
use crate::options::{FitOptions, SampleOptions};
use crate::statistics::quantile;
use crate::table::{Column, Grid, Steps, Table, Window};

/// Rows of history that a covariate's lags and averages are given to settle.
const RECENT_ROWS: usize = 200;

/// By series, then path, then step: the gain and the shift that take a value from the median future to the path's
/// own. Empty for a series that no such covariate moves.
#[derive(Clone, Default)]
pub struct Scenarios(Vec<Vec<Vec<[f32; 2]>>>);

impl Scenarios {
    #[inline]
    pub fn apply(&self, series: usize, path: usize, step: usize, value: f64) -> f64 {
        let moves = self.0.get(series).and_then(|paths| paths.get(path));
        moves.map_or(value, |moves| f64::from(moves[step][0]) * value + f64::from(moves[step][1]))
    }
}

pub struct Drivers<'a> {
    pub model: &'a Model,
    /// The history's steps.
    pub history: &'a Table,
    pub grid: &'a Grid,
    pub window: &'a Window,
}

impl Drivers<'_> {
    /// The covariates on the window's rows, with medians where `planned` has NaN.
    pub async fn complete(
        &self,
        planned: &Table,
        options: &SampleOptions,
        first_path: usize,
        job: &Job<'_>,
    ) -> Result<(Table, Scenarios, Option<Note>)> {
        let Self { model, history, grid, window } = *self;
        let mut ahead = grid.place_ahead(window, planned);
        let is_open = |&index: &usize| planned.columns[index].values.iter().any(|value| value.is_nan());
        let open: Vec<_> = (0..planned.columns.len()).filter(is_open).collect();
        if open.is_empty() {
            return Ok((ahead, Scenarios::default(), None));
        }
        let names: Vec<_> = open.iter().map(|&index| planned.columns[index].name.as_str()).collect();
        let (job, placed) = (&job.silent(), grid.place(history));
        let own = self.train(&names, options.seed, job).await?;
        let frame = Frame::new(&own.settings, &placed, Some(&Table { time: ahead.time.clone(), columns: Vec::new() }))?;
        let given = Given(open.iter().map(|&index| window.place(&planned.columns[index].values)).collect());
        let draw = async |samples: usize, first_path: usize| {
            let options = SampleOptions { samples, seed: options.seed, relations: Some(false), ..Default::default() };
            let request = request(&own, &frame, window.rows.clone(), &given, &options, first_path)?;
            sample(&own, &request, &Scenarios::default(), &options, job).await
        };
        // Every part of a split forecast must find the same medians. An odd count keeps a flag's at 0 or 1.
        let usual = draw(99, 0).await?;
        for (column, &index) in open.iter().enumerate() {
            let median = |step: usize| quantile(&usual.sorted_cell(step, column), 0.5);
            ahead.columns[index].values = (0..window.rows.len()).map(median).collect();
        }
        let (scenarios, meaning) = match &model.stages {
            Stages::Default(staged) => {
                let recent = Frame::new(&model.settings, &latest(&placed), Some(&ahead))?;
                let futures = draw(options.samples, first_path).await?;
                (scenarios(&staged.scaling.effects, &model.settings, recent, &open, &futures), "include")
            }
            Stages::Paper(_) => (Scenarios::default(), "leave out"),
        };
        let message = format!(
            "The missing future values of {} were forecast from their own past. The bands {meaning} that uncertainty.",
            quoted_list(&names)
        );
        Ok((ahead, scenarios, Some(Note::new("covariate-forecast", message))))
    }

    async fn train(&self, names: &[&str], seed: u64, job: &Job<'_>) -> Result<Model> {
        let Settings { horizon, frequency, zone, holidays, closed, .. } = self.model.settings.clone();
        let columns = select(self.history, names, "table")?.into_iter().cloned().collect();
        let steps =
            Steps { table: Table { time: self.history.time.clone(), columns }, frequency, closed, notes: Vec::new() };
        let options =
            FitOptions { horizon, holidays, time_zone: zone, relations: Some(false), seed, ..Default::default() };
        Ok(fit_steps(steps, &options, job).await?.0)
    }
}

fn latest(table: &Table) -> Table {
    let first = table.time.len().saturating_sub(RECENT_ROWS);
    let cut = |column: &Column| Column { name: column.name.clone(), values: column.values[first..].to_vec() };
    Table { time: table.time[first..].to_vec(), columns: table.columns.iter().map(cut).collect() }
}

/// `frame` ends with the median future, and `futures` has a column for each of the `open` covariates.
fn scenarios(
    effects: &Effects,
    settings: &Settings,
    mut frame: Frame,
    open: &[usize],
    futures: &Forecast,
) -> Scenarios {
    let (origin, steps) = (frame.series[0].len(), futures.time.len());
    let is_moved = |&series: &usize| frame.covariates_of(series).any(|index| open.contains(&index));
    let moved = (0..settings.series.len()).filter(is_moved);
    let usual: Vec<_> = moved.map(|series| (series, effects.of(settings, &frame, series))).collect();
    let mut scenarios = vec![Vec::new(); settings.series.len()];
    for path in 0..futures.samples {
        for (column, &index) in open.iter().enumerate() {
            frame.replan(index, origin, (0..steps).map(|step| futures.at(path, step, column)));
        }
        for (series, usual) in &usual {
            let own = effects.of(settings, &frame, *series);
            let change = |row: usize| {
                let (usual, own) = (usual.at(row), own.at(row));
                // A row that the median future closes has no value to move.
                let gain = if usual.gain > 0.0 { own.gain / usual.gain } else { 1.0 };
                [gain as f32, (own.shift - gain * usual.shift) as f32]
            };
            scenarios[*series].push((origin..origin + steps).map(change).collect());
        }
    }
    Scenarios(scenarios)
}
