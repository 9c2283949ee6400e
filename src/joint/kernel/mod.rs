//! Fused twins of `plain`. They take the same weights, moves and noise.

mod cpu;
#[cfg(feature = "webgpu")]
mod gpu;

pub use cpu::StepKernel;
#[cfg(feature = "webgpu")]
pub use gpu::GpuRollout;
