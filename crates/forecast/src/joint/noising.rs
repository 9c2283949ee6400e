//! Turns clean examples into a batch for score matching. `examples.wgsl` is its twin.

use bytemuck::{Pod, Zeroable};

use super::network::{CONDITIONS, LEVEL_INPUTS, NOISY_INPUTS, level_inputs};
use super::profile::NEIGHBOURS;
use crate::diffusion::lanes::Lanes;
use crate::diffusion::{Noise, Sde};
use crate::nn::stack::Rows;

const LEVELS: usize = 512;

/// One row of the network at one held-out cell.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Example {
    pub conditions: [f32; CONDITIONS],
    pub clean: [f32; NOISY_INPUTS],
    /// Which of those inputs the row has.
    pub present: [f32; NOISY_INPUTS],
    /// The noise in what the others give is made of each neighbour's noise, and of a rest.
    pub couplings: [f32; NEIGHBOURS + 1],
    /// 0 where the value is unknown.
    pub weight: f32,
}

/// For each noise level: its cosine and sine, then its inputs.
pub struct Levels(pub Vec<[f32; 2 + LEVEL_INPUTS]>);

impl Levels {
    pub fn new(sde: &Sde) -> Self {
        let level = |at: usize| {
            let level = sde.training_level((at as f64 + 0.5) / LEVELS as f64, true);
            let [first, second, third] = level_inputs(level);
            [level.cos() as f32, level.sin() as f32, first, second, third]
        };
        Self((0..LEVELS).map(level).collect())
    }

    /// Makes the batch the examples with noise on them, and with their velocities and weights as the labels.
    pub fn noised<'a>(&self, examples: impl Iterator<Item = &'a Example>, noise: Noise, batch: &mut Rows) {
        let level = |row: u32| &self.0[noise.child(NOISY_INPUTS as u32).child(row).key() as usize % LEVELS][..];
        let pieces = |(row, example)| [level(row), bytemuck::cast_slice(std::slice::from_ref(example))];
        let mut drawn = Rows::new(2 + LEVEL_INPUTS + size_of::<Example>() / size_of::<f32>());
        drawn.gather(&(0..).zip(examples).map(pieces).collect::<Vec<_>>());
        batch.resize(drawn.count());
        for (block, (mut columns, row)) in drawn.blocks().zip(batch.blocks_mut()).enumerate() {
            let [angle, level, conditions, clean, present, couplings, weight] =
                [2, LEVEL_INPUTS, CONDITIONS, NOISY_INPUTS, NOISY_INPUTS, NEIGHBOURS + 1, 1]
                    .map(|width| columns.split_off(..width).unwrap_or_default());
            let (cos, sin) = (angle[0], angle[1]);
            let mut draws: [_; NOISY_INPUTS] =
                std::array::from_fn(|input| Lanes::new(noise.child(input as u32).normals(block)));
            let parts = draws[2..].iter().chain([&draws[1]]).zip(couplings);
            draws[1] = parts.fold(Lanes::ZERO, |sum, (&draw, &part)| sum + draw * part);
            let noisy: [_; NOISY_INPUTS] = std::array::from_fn(|at| (cos * clean[at] + sin * draws[at]) * present[at]);
            let mut at = 0;
            for piece in [conditions, level, &noisy, &[cos * draws[0] - sin * clean[0]], weight] {
                row[at..][..piece.len()].copy_from_slice(piece);
                at += piece.len();
            }
        }
    }
}
