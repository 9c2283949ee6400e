//! Fused twins of `plain`. They take the same weights, moves and noise.

mod cpu;

pub use cpu::StepKernel;
