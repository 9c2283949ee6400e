//! The default model's forecast: the second stage's scores, through the first stage's maps.

use std::ops::Range;

use super::collector::Collector;
use super::steering::Steering;
use super::values::{self, Values};
use super::{floor, late};
use crate::compute::Job;
use crate::error::Result;
use crate::inputs::Request;
use crate::joint::Rollout;
use crate::leads::Driver;
use crate::marginal::{self, CellMap};
use crate::model::Staged;
use crate::model::modelled::Modelled;
use crate::model::pretrained::Opinion;
use crate::model::total::Pull;
use crate::options::{EncoderKind, Engine};

/// Groups of paths times cells in one pass, which bounds the memory.
const CELLS_PER_PASS: usize = 200_000;
/// The same for one step of stock tensor operations.
const ROWS_PER_PASS: usize = 2048;
/// And for the WGSL kernel, whose state is small, but whose workgroups are counted.
const ROWS_PER_GPU_PASS: usize = 32_768;
const GROUPS_PER_GPU_PASS: usize = 2048;

/// What is settled before any path is drawn.
pub struct Prepared {
    pub modelled: Modelled,
    /// By series, then step.
    pub maps: Vec<CellMap>,
    pub late: Option<late::Filled>,
}

impl Prepared {
    pub fn new(request: &Request, staged: &Staged, collector: &Collector, opinion: Option<&dyn Opinion>) -> Self {
        let (Staged { scaling, joint, leads, drivers, total, .. }, steps) = (staged, request.steps);
        let mut modelled =
            Modelled::new(request.settings, request.frame, leads, drivers, total.as_ref(), request.origin);
        for (series, own) in modelled.settings.series.iter_mut().enumerate().take(request.settings.series.len()) {
            own.non_negative &= !collector.may_be_negative(series);
        }
        let late = late::fill(request, &mut modelled, scaling, joint);
        let predict = |modelled: &Modelled| {
            let mut maps = marginal::predict(&request.about(&modelled.settings, &modelled.frame), scaling);
            opinion.inspect(|opinion| opinion.join(&mut maps, &modelled.settings, &modelled.frame, scaling));
            joint.straighten(&mut maps, steps);
            for (series, maps) in maps.chunks_exact_mut(steps).take(request.settings.series.len()).enumerate() {
                if !collector.is_floored_at_zero(series) {
                    maps.iter_mut().for_each(|map| *map = map.without_zeros());
                }
            }
            maps
        };
        let mut maps = predict(&modelled);
        if !drivers.is_empty() {
            let freedoms = collector.freedoms();
            for (index, &Driver { series, .. }) in (request.settings.covariates.len()..).zip(drivers) {
                let median = |step: usize| maps[series * steps + step].value(0.0);
                let plan = values::plan(request, series, freedoms[series], median);
                modelled.frame.replan(index, request.origin, plan.into_iter());
            }
            maps = predict(&modelled);
        }
        Self { modelled, maps, late }
    }
}

pub async fn sample(
    request: &Request<'_>,
    staged: &Staged,
    opinion: Option<&dyn Opinion>,
    collector: &mut Collector<'_>,
    job: &Job<'_>,
) -> Result<()> {
    let joint = &staged.joint;
    let prepared = Prepared::new(request, staged, collector, opinion);
    let rollout = Rollout::new(request, joint, &prepared.maps);
    let values = Values::new(request, &prepared, staged, collector.freedoms());
    let pull = pull(request, staged, &prepared, &rollout, collector);
    let steering = Steering::new(request, &values, &rollout);
    collector.forecast.notes.extend(steering.note().into_iter().chain(prepared.late.as_ref().map(late::Filled::note)));
    collector.forecast.notes.extend(floor::note(request, &prepared.maps, collector));

    let (groups, steps, series) = (&request.groups, request.steps, request.settings.series.len());
    for pass in passes(request, job) {
        let on_step = |step: usize| {
            job.report("sample", (pass.start - groups.start) * steps + step * pass.len(), groups.len() * steps)
        };
        let scores = steering.scores(pass.clone(), joint, job, &on_step).await?;
        for (group, mut scores) in pass.zip(scores) {
            pull.iter().for_each(|pull| pull.apply(&mut scores));
            steering.land(&mut scores, group);
            for (cell, values) in values.of(&scores, group).into_iter().enumerate() {
                collector.put(cell % series, cell / series, group, values);
            }
        }
    }
    Ok(())
}

/// The pull needs the total's latest value.
fn pull(
    request: &Request,
    staged: &Staged,
    prepared: &Prepared,
    rollout: &Rollout,
    collector: &Collector,
) -> Option<Pull> {
    let Modelled { settings, frame } = &prepared.modelled;
    let is_current = frame.series.last()?.last().is_some_and(|sum| !sum.is_nan());
    let total = staged.total.as_ref().filter(|_| is_current && request.engine != Engine::Independent)?;
    let floor = |series: usize| {
        let is_floored = settings.series[series].non_negative
            && (series >= total.members.len() || collector.is_floored_at_zero(series));
        if is_floored { 0.0 } else { f64::MIN }
    };
    Some(Pull::new(
        total,
        &staged.joint,
        &rollout.base,
        &prepared.maps,
        &(0..settings.series.len()).map(floor).collect::<Vec<_>>(),
    ))
}

/// The SIMD kernel takes one group at a time, which stays in the cache. Tensors and GPUs need many to pay.
fn passes(request: &Request, job: &Job) -> Vec<Range<usize>> {
    let (groups, series) = (&request.groups, request.settings.series.len());
    let (cells, uses_tensors) =
        (series * request.steps, request.engine == Engine::Plain || request.settings.encoder != EncoderKind::Smoothing);
    let size = match (uses_tensors, job.on_gpu()) {
        (true, _) => (CELLS_PER_PASS / cells).min(ROWS_PER_PASS / series).max(1),
        (false, true) => (CELLS_PER_PASS / cells).min(ROWS_PER_GPU_PASS / series).clamp(1, GROUPS_PER_GPU_PASS),
        (false, false) => 1,
    };
    groups.clone().step_by(size).map(|first| first..groups.end.min(first + size)).collect()
}
