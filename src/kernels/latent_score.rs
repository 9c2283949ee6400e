//! The default model's score network on the CPU. It takes one path at a time, with the units as lanes,
//! because that lets it skip the hidden units that the rectifier switched off: about half of the work.

use std::hint::black_box;

use wide::f32x4;

use super::lanes::Lanes;
use crate::diffusion::GROUP;
use crate::model::latent::{LatentNetwork, SCORE_WIDTH};

const UNIT_VECTORS: usize = SCORE_WIDTH / 4;
/// Left alone, V8 loads a whole row of weights before using any. That takes two more registers than x86 has,
/// so a sum lives in memory and the loop waits on it. Storing the first sums makes V8 finish them early.
const EARLY_SUMS: usize = 2;

/// One value for each unit of a layer.
type Units = [f32x4; UNIT_VECTORS];

fn units(value: impl Fn(usize) -> f32) -> Units {
    std::array::from_fn(|vector| f32x4::from_array(std::array::from_fn(|lane| value(4 * vector + lane))))
}

#[derive(Clone, Copy, Default)]
struct FirstLayer {
    values: [[f32; 4]; UNIT_VECTORS],
    /// A bit for each unit that is above zero.
    active: u32,
}

pub struct ScoreKernel {
    from_noisy: Units,
    level_terms: Vec<Units>,
    /// What each path's feature adds to the first layer.
    conditions: [Units; GROUP],
    first: [FirstLayer; GROUP],
    /// By input.
    hidden: [Units; SCORE_WIDTH],
    hidden_bias: Units,
    output: Units,
    output_bias: f32,
}

impl ScoreKernel {
    pub fn new(network: &LatentNetwork, weights: &[f32], level_terms: &[[f32; SCORE_WIDTH]]) -> Self {
        let row = |offset: usize| units(|unit| weights[offset + unit]);
        Self {
            from_noisy: row(network.from_noisy.offset),
            level_terms: level_terms.iter().map(|terms| units(|unit| terms[unit])).collect(),
            conditions: [[f32x4::ZERO; UNIT_VECTORS]; GROUP],
            first: [FirstLayer::default(); GROUP],
            hidden: std::array::from_fn(|input| row(network.hidden.weight.offset + input * SCORE_WIDTH)),
            hidden_bias: row(network.hidden.bias.offset),
            output: row(network.output.weight.offset),
            output_bias: weights[network.output.bias.offset],
        }
    }

    pub fn condition(&mut self, terms: &[Lanes; SCORE_WIDTH]) {
        let terms = terms.map(Lanes::values);
        for (path, condition) in self.conditions.iter_mut().enumerate() {
            *condition = units(|unit| terms[unit][path]);
        }
    }

    /// The first layer runs for every path before the second starts, so that the second's loop lengths are known early.
    pub fn velocity(&mut self, move_index: usize, noisy: Lanes) -> Lanes {
        self.first_layer(move_index, &noisy.values());
        let mut velocities = [0.0; GROUP];
        for (velocity, first) in velocities.iter_mut().zip(&self.first) {
            *velocity = self.later_layers(first);
        }
        Lanes::new(velocities)
    }

    #[inline(never)]
    fn first_layer(&mut self, move_index: usize, noisy: &[f32; GROUP]) {
        let level = &self.level_terms[move_index];
        for ((first, condition), &noisy) in self.first.iter_mut().zip(&self.conditions).zip(noisy) {
            let mut active = 0;
            for at in 0..UNIT_VECTORS {
                let vector = condition[at] + self.from_noisy[at] * noisy + level[at];
                first.values[at] = vector.to_array();
                active |= vector.simd_gt(f32x4::ZERO).to_bitmask() << (4 * at);
            }
            first.active = active;
        }
    }

    #[inline(never)]
    fn later_layers(&self, first: &FirstLayer) -> f32 {
        let (mut second, mut active) = (self.hidden_bias, first.active);
        while active != 0 {
            let unit = active.trailing_zeros() as usize;
            active &= active - 1;
            let input = f32x4::splat(first.values.as_flattened()[unit]);
            for (at, (sum, &weight)) in second.iter_mut().zip(&self.hidden[unit]).enumerate() {
                *sum += input * weight;
                if at < EARLY_SUMS {
                    black_box(*sum);
                }
            }
        }
        let terms = second.iter().zip(&self.output).map(|(unit, &weight)| unit.fast_max(f32x4::ZERO) * weight);
        terms.fold(f32x4::ZERO, |sum, term| sum + term).reduce_add() + self.output_bias
    }
}
