//! The default model's second stage, which makes the paths joint.

pub mod factors;
mod kernel;
pub mod network;
mod rollout;
mod train;

pub use rollout::sample;
pub use train::train;
