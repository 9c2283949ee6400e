//! Fused twins of the plain burn samplers. They take the same weights, moves and noise.

mod dense;
mod lanes;
mod latent;
#[cfg(feature = "webgpu")]
mod latent_gpu;
mod latent_hidden;
mod latent_score;
mod paper;
mod solver;
mod units;

pub use latent::{LatentKernel, Strand};
pub use paper::PaperKernel;
