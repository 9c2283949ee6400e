//! The forecaster's tests, in one binary so that they are linked once.

mod calendar_effects;
mod changes;
mod clocks;
mod covariates;
mod drivers;
mod evaluation;
mod explain;
mod given;
mod joint;
mod known;
mod leads;
mod plain_processes;
mod presets;
mod properties;
mod refusals;
mod relations;
mod samplers;
mod saved_models;
mod seasons;
mod series_kinds;
mod support;

use scoregrad_forecast::compute::Job;

const PRESET: &str = "default";

pub fn job() -> Job<'static> {
    Job::new(None, &|_| {})
}
