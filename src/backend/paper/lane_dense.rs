//! A dense layer over lanes.

use wide::f32x4;

use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::nn::layers::Dense;

pub struct LaneDense<const INPUTS: usize> {
    /// For each output: its weights, each already spread over a vector, and its bias.
    rows: Vec<([f32x4; INPUTS], f32)>,
}

impl<const INPUTS: usize> LaneDense<INPUTS> {
    pub fn new(dense: &Dense, weights: &[f32]) -> Self {
        let row = |output: usize| {
            let weight = |input: usize| f32x4::splat(weights[dense.weight.offset + input * dense.outputs + output]);
            (std::array::from_fn(weight), weights[dense.bias.offset + output])
        };
        Self { rows: (0..dense.outputs).map(row).collect() }
    }

    /// One output at a time, because V8 runs out of registers for two.
    #[inline(never)]
    pub fn apply(&self, inputs: &[Lanes], outputs: &mut [Lanes]) {
        for (out, (weights, bias)) in outputs.iter_mut().zip(&self.rows) {
            let mut sum = Lanes::splat(*bias);
            for (input, &weight) in inputs.iter().zip(weights) {
                sum = sum.zip(*input, |sum, input| sum + input * weight);
            }
            *out = sum;
        }
    }
}
