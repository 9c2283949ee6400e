//! Layers, encoders and the optimiser. Nothing here knows about time series.

pub mod bounded;
pub mod encoder;
pub mod lane_dense;
pub mod layers;
pub mod optimiser;
pub mod schedule;
pub mod stack;
