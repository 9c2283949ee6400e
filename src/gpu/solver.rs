//! The noise and the solver's moves, for WGSL kernels to build on.

use scoregrad_kernels::diffusion::{GROUP, Move, adaptive_drift};
use scoregrad_kernels::wgsl::Source;

/// The functions `child` and `normal`.
pub fn noise() -> Source {
    Source::default().text(include_str!("noise.wgsl"))
}

/// The noise, `GROUP` and `SERIES`, and the `Move` and `Cell` that `advance` works on.
pub fn source(series: usize) -> Source {
    let source = noise().counts(&[("GROUP", GROUP), ("SERIES", series)]);
    source.numbers(&[("ADAPTIVE_DRIFT", adaptive_drift(series))]).text(include_str!("moves.wgsl"))
}

/// The shader's `Move`.
pub fn record(step: &Move) -> [f32; 8] {
    let (cos, sin) = (step.level.cos() as f32, step.level.sin() as f32);
    [step.keep, step.gain, step.recall, step.noise, f32::from(step.is_predictor), step.adaptive, cos, sin]
}
