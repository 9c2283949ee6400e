//! The forecaster's tests, in one binary so that they are linked once.

mod bad_end;
mod calendar_effects;
mod changes;
mod clocks;
mod closed_seasons;
mod covariates;
mod date_rules;
mod drivers;
mod evaluation;
mod explain;
mod generator;
mod given;
mod joint;
mod known;
mod lagged_covariates;
mod leads;
mod months;
mod plain_processes;
mod presets;
mod properties;
mod refusals;
mod relations;
mod rival_readings;
mod samplers;
mod saved_models;
mod seasons;
mod second_opinion;
mod series_kinds;
mod support;
mod years;

use scoregrad_forecast::compute::Job;

const PRESET: &str = "default";

pub fn job() -> Job<'static> {
    Job::new(None, &|_| {})
}
