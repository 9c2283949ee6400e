//! Trains and samples the published model.

mod kernel;
mod lane_dense;
mod matching;
mod network;
mod rollout;
pub(crate) mod step;
mod train;

pub use rollout::sample;
pub use train::train;
