//! Fused twins of the plain burn rollout. They take the same weights, moves and noise.

mod cpu;
#[cfg(feature = "webgpu")]
mod gpu;
mod hidden;
mod score;
mod units;

pub use cpu::{LatentKernel, Strand};
