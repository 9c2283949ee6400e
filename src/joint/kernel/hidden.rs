//! The default score network's hidden and output layers for one path, skipping most rows of the hidden weights:
//!
//! - At a new noise level, it adds only the rows of the inputs that the rectifier left on: about half.
//! - At the same level again, as after a corrector, only the noisy value has moved. The sums are linear in it
//!   until an input switches on or off, so it extends that line and adds the rows of the one or two that did.

use std::hint::black_box;

use wide::{bytemuck::cast_ref, f32x4};

use super::units::{UnitSet, Units};
use crate::diffusion::lanes::vectors;
use crate::joint::network::{LatentNetwork, SCORE_WIDTH};

/// Left alone, V8 loads a whole row of weights before using any. That takes two more registers than x86 has,
/// so a sum lives in memory and the loop waits on it. Storing the first sums makes V8 finish them early.
const EARLY_SUMS: usize = 2;

/// Inputs and sums are both taken before their rectifiers.
pub struct HiddenLayers {
    /// By input.
    rows: [Units; SCORE_WIDTH],
    bias: Units,
    /// How the sums change with the noisy value: for each byte of the active set, by that byte's value.
    slopes: Vec<[Units; 256]>,
    output: Units,
    output_bias: f32,
}

impl HiddenLayers {
    pub fn new(network: &LatentNetwork, weights: &[f32]) -> Self {
        let row = |offset: usize| vectors(|unit| weights[offset + unit]);
        let rows = std::array::from_fn(|input| row(network.hidden.weight.offset + input * SCORE_WIDTH));
        Self {
            rows,
            bias: row(network.hidden.bias.offset),
            slopes: slope_tables(&rows, &weights[network.from_noisy.offset..]),
            output: row(network.output.weight.offset),
            output_bias: weights[network.output.bias.offset],
        }
    }

    /// Works the sums out afresh, and gives the velocity.
    #[inline(never)]
    pub fn start(&self, sums: &mut Units, inputs: &Units, active: UnitSet) -> f32 {
        *sums = self.add_rows(self.bias, inputs, active, |input| input);
        self.velocity(sums)
    }

    /// Follows a change in the noisy value, as if no input had switched.
    #[inline(always)]
    pub fn extend(&self, sums: &mut Units, active: UnitSet, change: f32) {
        let bytes = active.to_le_bytes();
        let [a, b, c, d] = std::array::from_fn(|byte| &self.slopes[byte][usize::from(bytes[byte])]);
        for (at, sum) in sums.iter_mut().enumerate() {
            *sum += (a[at] + b[at] + c[at] + d[at]) * change;
        }
    }

    /// Corrects extended sums, and gives the velocity. An input that came on adds its value, and one that went
    /// off takes back the negative value that it was extended to.
    #[inline(never)]
    pub fn correct(&self, sums: &mut Units, inputs: &Units, switched: UnitSet) -> f32 {
        *sums = self.add_rows(*sums, inputs, switched, f32::abs);
        self.velocity(sums)
    }

    #[inline(always)]
    fn add_rows(&self, mut sums: Units, inputs: &Units, mut chosen: UnitSet, factor: impl Fn(f32) -> f32) -> Units {
        let inputs: &[f32; SCORE_WIDTH] = cast_ref(inputs);
        while chosen != 0 {
            let input = chosen.trailing_zeros() as usize;
            chosen &= chosen - 1;
            let factor = f32x4::splat(factor(inputs[input]));
            for (at, (sum, &weight)) in sums.iter_mut().zip(&self.rows[input]).enumerate() {
                *sum += factor * weight;
                if at < EARLY_SUMS {
                    black_box(*sum);
                }
            }
        }
        sums
    }

    #[inline(always)]
    fn velocity(&self, sums: &Units) -> f32 {
        let terms = sums.iter().zip(&self.output).map(|(sum, &weight)| sum.fast_max(f32x4::ZERO) * weight);
        terms.fold(f32x4::ZERO, |total, term| total + term).reduce_add() + self.output_bias
    }
}

/// For each eight inputs, and each subset of them, the sum of their rows times their weights on the noisy value.
fn slope_tables(rows: &[Units; SCORE_WIDTH], from_noisy: &[f32]) -> Vec<[Units; 256]> {
    let mut tables = vec![[Units::default(); 256]; SCORE_WIDTH / 8];
    for (byte, table) in tables.iter_mut().enumerate() {
        for subset in 1..table.len() {
            let (input, others) = (8 * byte + subset.trailing_zeros() as usize, subset & (subset - 1));
            table[subset] = std::array::from_fn(|at| table[others][at] + rows[input][at] * from_noisy[input]);
        }
    }
    tables
}
