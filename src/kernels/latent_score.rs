//! The default model's score network on the CPU. It takes one path at a time, with the units as lanes,
//! because that lets it skip the hidden units that the rectifier switched off: about half of the work.

use wide::f32x4;

use super::lanes::Lanes;
use crate::diffusion::GROUP;
use crate::model::latent::{LatentNetwork, SCORE_WIDTH};

const UNIT_VECTORS: usize = SCORE_WIDTH / 4;
/// One value for each unit of a layer.
type Units = [f32x4; UNIT_VECTORS];

fn units(value: impl Fn(usize) -> f32) -> Units {
    std::array::from_fn(|vector| f32x4::from_array(std::array::from_fn(|lane| value(4 * vector + lane))))
}

pub struct ScoreKernel {
    from_noisy: Units,
    level_terms: Vec<Units>,
    /// What each path's feature adds to the first layer.
    conditions: [Units; GROUP],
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

    pub fn velocity(&self, move_index: usize, noisy: Lanes) -> Lanes {
        let (level, mut values) = (&self.level_terms[move_index], noisy.values());
        for (value, condition) in values.iter_mut().zip(&self.conditions) {
            *value = self.one_path(condition, level, *value);
        }
        Lanes::new(values)
    }

    #[inline(never)]
    fn one_path(&self, condition: &Units, level: &Units, noisy: f32) -> f32 {
        let (mut first, mut active) = ([[0.0; 4]; UNIT_VECTORS], 0_u32);
        for at in 0..UNIT_VECTORS {
            let vector = condition[at] + self.from_noisy[at] * noisy + level[at];
            first[at] = vector.to_array();
            active |= vector.simd_gt(f32x4::ZERO).to_bitmask() << (4 * at);
        }
        let mut second = self.hidden_bias;
        while active != 0 {
            let unit = active.trailing_zeros() as usize;
            active &= active - 1;
            let input = f32x4::splat(first.as_flattened()[unit]);
            second.iter_mut().zip(&self.hidden[unit]).for_each(|(sum, &weight)| *sum += input * weight);
        }
        let terms = second.iter().zip(&self.output).map(|(unit, &weight)| unit.fast_max(f32x4::ZERO) * weight);
        terms.fold(f32x4::ZERO, |sum, term| sum + term).reduce_add() + self.output_bias
    }
}
