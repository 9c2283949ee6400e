//! Covariates whose future is missing or short. A model of their own, trained on the spot, draws a future for each
//! path. The series are forecast for the median future, and each path is then moved along their effects to its own.

use super::replan::{Change, Replan};
use super::{Forecast, request, sample};
use crate::compute::Job;
use crate::error::{Note, Result, quoted_list};
use crate::inputs::frame::{Frame, select};
use crate::inputs::{Given, Settings};
use crate::leads::drivers;
use crate::model::fit::fit_steps;
use crate::model::{Model, Stages};
use crate::options::{FitOptions, SampleOptions};
use crate::statistics::quantile;
use crate::table::{Grid, Steps, Table, Window};

/// By series, then path, then step. Empty for a series that no such covariate moves.
#[derive(Clone, Default)]
pub struct Scenarios(Vec<Vec<Vec<Change>>>);

impl Scenarios {
    /// `futures` has a column for each of the `open` covariates.
    fn new(replan: &Replan, series: usize, open: &[usize], futures: &Forecast) -> Self {
        let mut scenarios = vec![Vec::new(); series];
        for path in 0..futures.samples {
            let plan = |column| (0..futures.time.len()).map(|step| futures.at(path, step, column)).collect();
            let changes = replan.changes(open.iter().enumerate().map(|(column, &index)| (index, plan(column))));
            changes.into_iter().for_each(|(series, changes)| scenarios[series].push(changes));
        }
        Self(scenarios)
    }

    #[inline]
    pub fn apply(&self, series: usize, path: usize, step: usize, value: f64) -> f64 {
        let moves = self.0.get(series).and_then(|paths| paths.get(path));
        moves.map_or(value, |moves| moves[step].apply(value))
    }
}

pub struct Unplanned<'a> {
    pub model: &'a Model,
    /// The history's steps.
    pub history: &'a Table,
    pub grid: &'a Grid,
    pub window: &'a Window,
}

impl Unplanned<'_> {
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
                let frame = Frame::new(&model.settings, &placed, Some(&ahead))?;
                let (settings, frame) = drivers::attached(&staged.drivers, &model.settings, &frame, window.rows.start);
                let replan = Replan::new(&staged.scaling.effects, &settings, &frame, window.rows.clone(), &open);
                let futures = draw(options.samples, first_path).await?;
                (Scenarios::new(&replan, settings.series.len(), &open, &futures), "include")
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
