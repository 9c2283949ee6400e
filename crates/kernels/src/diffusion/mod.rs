//! SDEs, samplers and noise.
//!
//! Every SDE perturbs data as `x = α·x₀ + σ·ε`. This module works on `y = x / √(α² + σ²)`, which is
//! `cos·x₀ + sin·ε` for an angle that grows with the noise. A network predicts the *velocity*
//! `cos·ε − sin·x₀`, so the score of `y` is `−y − velocity·cos/sin`: the standard-normal score plus a
//! correction that is zero for an untrained network.

pub mod lane_solver;
pub mod lanes;
mod noise;
mod plan;
mod sampler;
mod sde;

pub use noise::{GROUP, Noise};
pub use plan::{Move, adaptive_drift};
pub use sampler::{Corrector, Predictor, Sampler, SamplerOptions};
pub use sde::{Level, Sde, SdeKind, largest_distance};
