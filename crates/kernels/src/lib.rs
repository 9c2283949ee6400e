//! Statistics, SDE samplers and SIMD dense networks. Nothing here knows about time series.

pub mod diffusion;
pub mod nn;
pub mod statistics;
pub mod team;
pub mod wgsl;

use scoregrad_table::error;

/// Named rather than `SmallRng`, which differs between 32-bit and 64-bit targets.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub stage: &'static str,
    pub done: usize,
    pub total: usize,
    pub loss: Option<f32>,
}

pub type OnProgress<'a> = &'a dyn Fn(Progress);
