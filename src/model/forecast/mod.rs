//! From a model and a history to joint sample paths.

mod future;
mod limits;
mod scaled;

use std::ops::Range;

use crate::compute::Job;
use crate::diffusion::{GROUP, Noise};
use crate::error::{Error, Note, Result, quoted_list};
use crate::inputs::frame::Frame;
use crate::inputs::{Given, Request};
use crate::model::{Model, Stages};
use crate::options::SampleOptions;
use crate::paper;
use crate::statistics::{observed, sorted};
use crate::table::{Frequency, Grid, Steps, Table, Window, Zone};
use limits::Limits;

/// 8 bytes each, and a copy for JavaScript.
const MOST_PATH_VALUES: u64 = 60_000_000;

#[derive(Clone, Debug)]
pub struct Forecast {
    pub time: Vec<f64>,
    pub frequency: Frequency,
    pub zone: Option<Zone>,
    pub series: Vec<String>,
    pub samples: usize,
    /// `paths[(sample × steps + step) × series + column]`.
    pub paths: Vec<f64>,
    pub notes: Vec<Note>,
}

impl Forecast {
    pub fn at(&self, sample: usize, step: usize, column: usize) -> f64 {
        self.paths[(sample * self.time.len() + step) * self.series.len() + column]
    }

    pub fn sorted_cell(&self, step: usize, column: usize) -> Vec<f64> {
        sorted((0..self.samples).map(|sample| self.at(sample, step, column)))
    }

    /// From a forecast of a window's rows to one of its steps, whose real times these are.
    pub fn on_steps(self, window: &Window, time: &[f64]) -> Self {
        if window.places.iter().copied().eq(0..self.time.len()) {
            return Self { time: time.to_vec(), ..self };
        }
        let width = self.series.len();
        let paths = self.paths.chunks(self.time.len() * width);
        let paths = paths.flat_map(|path| window.places.iter().flat_map(move |row| &path[row * width..][..width]));
        Self { time: time.to_vec(), paths: paths.copied().collect(), ..self }
    }
}

/// Gives the paths from `first_path` on, which must be a multiple of `GROUP`.
pub async fn forecast(
    model: &Model,
    history: Table,
    future: Option<Table>,
    options: &SampleOptions,
    first_path: usize,
    job: &Job<'_>,
) -> Result<Forecast> {
    let (settings, clock) = (&model.settings, model.settings.clock());
    let Steps { table, mut notes, .. } = clock.steps(history, &settings.series_names())?;
    let time = clock.following(&table.time, settings.horizon)?;
    notes.extend(settings.holidays.coverage_note(&time).filter(|note| !notes.contains(note)));
    let grid = Grid::new(clock, &[&table.time[..], &time].concat());
    let window = grid.window(table.time.len()..table.time.len() + time.len());
    let future = future::covariates(settings, &time, future.as_ref())?;
    let frame = Frame::new(settings, &grid.place(&table), Some(&grid.place_ahead(&window, &future)))?;
    drop(table);
    let sampled = forecast_from(model, &frame, window.rows.clone(), options, first_path, job).await?;
    let mut forecast = sampled.on_steps(&window, &time);
    notes.append(&mut forecast.notes);
    Ok(Forecast { notes, ..forecast })
}

/// Takes sampled values, a group of paths at a time, and keeps those that were asked for.
struct Collector {
    /// For each of the model's series, its column in the forecast and its limits.
    columns: Vec<Option<(usize, Limits)>>,
    first_group: usize,
    forecast: Forecast,
    all_finite: bool,
}

impl Collector {
    fn is_floored_at_zero(&self, series: usize) -> bool {
        self.columns[series].as_ref().is_some_and(|(_, limits)| limits.min == 0.0)
    }

    fn put(&mut self, series: usize, step: usize, group: usize, values: [f64; GROUP]) {
        let Some((column, limits)) = &self.columns[series] else { return };
        let Forecast { time, series, samples, paths, .. } = &mut self.forecast;
        for (sample, value) in ((group - self.first_group) * GROUP..*samples).zip(values) {
            self.all_finite &= value.is_finite() || limits.constant.is_some();
            paths[(sample * time.len() + step) * series.len() + column] = limits.apply(value);
        }
    }
}

/// Forecasts some of the frame's rows from those before them alone. They can be a few more than the horizon.
pub async fn forecast_from(
    model: &Model,
    frame: &Frame,
    rows: Range<usize>,
    options: &SampleOptions,
    first_path: usize,
    job: &Job<'_>,
) -> Result<Forecast> {
    let settings = &model.settings;
    let (origin, steps) = (rows.start, rows.len());
    check_size(options.samples, steps, settings.series.len())?;
    let request = Request {
        settings,
        frame,
        origin,
        steps,
        given: &Given::default(),
        groups: first_path / GROUP..(first_path + options.samples).div_ceil(GROUP),
        moves: options.sampler.resolve(&settings.sde, model.preset().usual_sampler())?.plan(&settings.sde),
        noise: Noise::new(options.seed),
        engine: options.engine,
    };
    let mut collector = collector(&request, options)?;
    job.report("sample", 0, 1);
    match &model.stages {
        Stages::Default { scaling, latent } => {
            collector.forecast.notes.extend(crate::marginal::notes(settings, &scaling.effects, frame, origin));
            scaled::sample(&request, scaling, latent, &mut collector, job).await?
        }
        Stages::Paper(paper) => {
            let put = &mut |series, step, group, values| collector.put(series, step, group, values);
            paper::sample(&request, paper, put, job).await?
        }
    }
    if !collector.all_finite {
        return Err(Error::new(
            "diverged",
            "Sampling diverged, so there is no forecast. Try more sampler.steps, or a lower sampler.snr.",
        ));
    }
    Ok(collector.forecast)
}

pub fn check_size(samples: usize, steps: usize, series: usize) -> Result<()> {
    let per_path = steps as u64 * series as u64;
    if samples as u64 * per_path <= MOST_PATH_VALUES {
        return Ok(());
    }
    let message = format!(
        "{samples} paths of {steps} steps for {series} series are more than {MOST_PATH_VALUES} values. \
         Ask for at most {} samples, or for fewer steps or series.",
        MOST_PATH_VALUES / per_path
    );
    Err(Error::new("too-large", message))
}

fn collector(request: &Request, options: &SampleOptions) -> Result<Collector> {
    let Request { settings, frame, origin, steps, .. } = *request;
    limits::check_names(settings, options)?;
    let (mut columns, mut series, mut empty, mut stale) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (trained, values) in settings.series.iter().zip(&frame.series) {
        let history = &values[..origin];
        if observed(history).next().is_none() {
            empty.push(&trained.name);
            columns.push(None);
            continue;
        }
        if history[origin - 1].is_nan() {
            stale.push(&trained.name);
        }
        columns.push(Some((series.len(), Limits::new(trained, history, options)?)));
        series.push(trained.name.clone());
    }
    if series.is_empty() {
        return Err(Error::new("no-data", format!("The history has no value for {}.", quoted_list(&empty))));
    }
    let mut notes = Vec::new();
    if !empty.is_empty() {
        notes.push(Note::empty_columns(&empty));
    }
    if !stale.is_empty() {
        let message =
            format!("The last row has no value for {}, so the forecast rests on earlier ones.", quoted_list(&stale));
        notes.push(Note::new("ends-early", message));
    }
    let forecast = Forecast {
        time: frame.time[origin..origin + steps].to_vec(),
        frequency: settings.frequency,
        zone: settings.zone.clone(),
        samples: options.samples,
        paths: vec![0.0; options.samples * steps * series.len()],
        series,
        notes,
    };
    Ok(Collector { columns, first_group: request.groups.start, forecast, all_finite: true })
}
