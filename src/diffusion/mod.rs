//! SDEs, samplers and noise. Nothing here knows about time series.
//!
//! Every SDE perturbs data as `x = α·x₀ + σ·ε`. This module works on `y = x / √(α² + σ²)`, which is
//! `cos·x₀ + sin·ε` for an angle that grows with the noise. A network predicts the *velocity*
//! `cos·ε − sin·x₀`, so the score of `y` is `−y − velocity·cos/sin`: the standard-normal score plus a
//! correction that is zero for an untrained network.

pub mod lane_solver;
pub mod lanes;
pub mod matching;
mod noise;
mod plan;
mod sampler;
mod sde;
mod solve;
#[cfg(feature = "webgpu")]
pub mod wgsl;

pub use noise::{GROUP, Noise};
pub use plan::{Move, adaptive_drift};
pub use sampler::{Corrector, Predictor, Sampler, SamplerOptions};
pub use sde::{Level, Sde, SdeKind};
pub use solve::solve;
