//! What the calendar and the covariates do to each series.

mod linear;

pub use linear::estimate;
