//! What every solver needs to sample one step of the horizon.

use std::ops::Range;

use scoregrad_kernels::diffusion::{Level, Noise};

pub struct Step {
    /// One for each series.
    pub streams: Vec<Noise>,
    /// The series whose values are given, and those values, standardised.
    pub held: Vec<(usize, f32)>,
    pub groups: Range<usize>,
}

/// A held cell's velocity is that of a point mass at its value: a slope times the noisy value, plus an offset.
pub fn towards(value: f32, level: Level) -> [f32; 2] {
    [(level.cos() / level.sin()) as f32, -value / level.sin() as f32]
}
