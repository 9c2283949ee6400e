//! The model's tests, in one binary so that burn is linked once.

mod calendar_effects;
mod changes;
mod clocks;
mod covariates;
mod encoders;
mod evaluation;
mod explain;
mod given;
mod joint;
mod kernels;
mod known;
mod leads;
mod paper_given;
mod plain_processes;
mod properties;
mod refusals;
mod relations;
mod samplers;
mod saved_models;
mod seasons;
mod series_kinds;
mod stacks;
mod support;
