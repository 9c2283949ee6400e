//! From a model and a history to joint sample paths.

mod collector;
pub(super) mod early;
mod exact;
mod floor;
mod future;
mod given;
mod late;
mod limits;
pub(super) mod medians;
mod paths;
mod replan;
mod staged;
mod steering;
mod trace;
mod unplanned;
mod unseen;
mod values;

use std::ops::Range;

use crate::compute::Job;
use crate::diffusion::{GROUP, Move, Noise};
use crate::error::{Error, Note, Result};
use crate::inputs::frame::Frame;
use crate::inputs::{Given, Request};
use crate::model::modelled::Modelled;
use crate::model::{Model, Stages, pretrained};
use crate::options::{Preset, SampleOptions};
use crate::table::{Grid, Steps, Table, Window};
use collector::Collector;
pub use paths::Forecast;
pub use trace::Moment;
use unplanned::{Scenarios, Unplanned};

/// 8 bytes each, and a copy for JavaScript.
const MOST_PATH_VALUES: u64 = 60_000_000;

/// A history and the steps after it, on the model's rows.
#[derive(Clone)]
pub struct Placed {
    pub frame: Frame,
    pub window: Window,
    /// The real time of each step.
    pub time: Vec<f64>,
    pub given: Given,
    scenarios: Scenarios,
    pub notes: Vec<Note>,
}

impl Placed {
    pub async fn new(
        model: &Model,
        history: Table,
        future: Option<Table>,
        options: &SampleOptions,
        first_path: usize,
        job: &Job<'_>,
    ) -> Result<Self> {
        let (settings, clock) = (&model.settings, model.settings.clock());
        let Steps { table, mut notes, .. } = clock.steps(history, &settings.series_names())?;
        let time = clock.following(&table.time, settings.horizon)?;
        notes.extend(settings.holidays.coverage_note(&time).filter(|note| !notes.contains(note)));
        let grid = Grid::new(clock, &[&table.time[..], &time].concat());
        let window = grid.window(table.time.len()..table.time.len() + time.len());
        let (planned, delisted) = future::covariates(settings, &table, &time, future.as_ref(), options)?;
        let given = options.given.as_ref().map(|table| given::align(settings, &time, &window, table)).transpose()?;
        let unplanned = Unplanned { model, history: &table, grid: &grid, window: &window };
        let (ahead, scenarios, guessed) = unplanned.complete(&planned, options, first_path, job).await?;
        notes.extend(delisted.into_iter().chain(guessed));
        let frame = Frame::new(settings, &grid.place(&table), Some(&ahead))?;
        Ok(Self { frame, window, time, given: given.unwrap_or_default(), scenarios, notes })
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
    let Placed { frame, window, time, given, scenarios, mut notes } =
        Placed::new(model, history, future, options, first_path, job).await?;
    let request = request(model, &frame, window.rows.clone(), &given, options, first_path)?;
    let mut forecast = sample(model, &request, &scenarios, options, job).await?.on_steps(&window, &time);
    if let Some(table) = &options.given {
        given::restore_repeated(&mut forecast, &window, table);
    }
    notes.append(&mut forecast.notes);
    Ok(Forecast { notes, ..forecast })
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
    let given = Given::default();
    sample(model, &request(model, frame, rows, &given, options, first_path)?, &Scenarios::default(), options, job).await
}

/// The first step's values of some series, before and after each of the sampler's moves.
pub async fn trace(
    model: &Model,
    history: Table,
    future: Option<Table>,
    series: &[String],
    options: &SampleOptions,
    job: &Job<'_>,
) -> Result<Vec<Moment>> {
    let Placed { frame, window, given, .. } = Placed::new(model, history, future, options, 0, job).await?;
    let request = request(model, &frame, window.rows.start..window.rows.start + 1, &given, options, 0)?;
    trace::moments(model, &request, series, &Collector::new(&request, options)?, job).await
}

fn request<'a>(
    model: &'a Model,
    frame: &'a Frame,
    rows: Range<usize>,
    given: &'a Given,
    options: &SampleOptions,
    first_path: usize,
) -> Result<Request<'a>> {
    let settings = &model.settings;
    check_size(options.samples, rows.len(), settings.series.len())?;
    let moves = options.sampler.resolve(&settings.sde, model.preset().usual_sampler())?.plan(&settings.sde);
    Ok(Request {
        settings,
        frame,
        origin: rows.start,
        steps: rows.len(),
        given,
        groups: first_path / GROUP..(first_path + options.samples).div_ceil(GROUP),
        moves: if model.preset() == Preset::Paper { moves } else { moves.into_iter().map(Move::tempered).collect() },
        noise: Noise::new(options.seed),
        engine: options.engine,
    })
}

async fn sample(
    model: &Model,
    request: &Request<'_>,
    scenarios: &Scenarios,
    options: &SampleOptions,
    job: &Job<'_>,
) -> Result<Forecast> {
    let mut collector = Collector::new(request, options)?;
    collector.scenarios = Some(scenarios);
    let opinion = pretrained::opinion(model, request, job).await?;
    job.report("sample", 0, 1);
    match &model.stages {
        Stages::Default(staged) => {
            let Request { settings, frame, origin, .. } = *request;
            collector.forecast.notes.extend(Modelled::notes(settings, frame, &staged.drivers, &staged.scaling, origin));
            staged::sample(request, staged, opinion.as_deref(), &mut collector, job).await?
        }
        Stages::Paper(paper) => {
            let put = &mut |series, step, group, values| collector.put(series, step, group, values);
            job.backend()?.sample_paper(request, paper, put, job.on_progress).await?
        }
    }
    collector.check_finite()?;
    exact::hold(model, request, options, &mut collector)?;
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
