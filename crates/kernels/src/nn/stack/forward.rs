//! The SIMD forward pass of a stack, for `GROUP` rows at a time.

use wide::f32x4;

use super::{Layer, Stack};
use crate::diffusion::lanes::{Lanes, VECTORS};
use crate::statistics::related::add_scaled;

/// One member of a stack, with room for its activations.
pub struct LaneStack {
    layers: Vec<Layer>,
    weights: Vec<f32>,
    activations: Vec<Vec<Lanes>>,
}

impl LaneStack {
    pub fn new(stack: &Stack, flat_weights: &[f32], member: usize) -> Self {
        let weights = stack.pack(flat_weights)[member * stack.member_size()..][..stack.member_size()].to_vec();
        let activations = stack.layers.iter().map(|layer| vec![Lanes::ZERO; layer.outputs]).collect();
        Self { layers: stack.layers.clone(), weights, activations }
    }

    pub fn forward(&mut self, inputs: &[Lanes]) -> &[Lanes] {
        let first = self.layers[0];
        apply(first, &self.weights, inputs, self.floor(0), &mut self.activations[0]);
        self.later_layers()
    }

    /// The first layer's `sums` over the leading inputs, for when these stay the same through many passes.
    pub fn start(&self, leading: &[Lanes], sums: &mut [Lanes]) {
        apply(self.layers[0], &self.weights, leading, f32::NEG_INFINITY, sums);
    }

    /// What the inputs from `first` on add to those sums, for when every row has the same ones.
    pub fn shared(&self, first: usize, inputs: &[f32], offsets: &mut [f32]) {
        offsets.fill(0.0);
        let rows = self.weights.chunks_exact(self.layers[0].outputs).skip(first);
        rows.zip(inputs).for_each(|(row, &input)| add_scaled(offsets, input, row));
    }

    /// The outputs, from `start` and `shared`, and the inputs from `first` on. Any past their end count as zero.
    pub fn finish(&mut self, sums: &[Lanes], offsets: &[f32], first: usize, inputs: &[Lanes]) -> &[Lanes] {
        let (weights, floor) = (&self.weights[first * self.layers[0].outputs..], self.floor(0));
        multiply(weights, inputs, |output| sums[output] + offsets[output], floor, &mut self.activations[0]);
        self.later_layers()
    }

    fn floor(&self, layer: usize) -> f32 {
        floor(&self.layers, layer)
    }

    fn later_layers(&mut self) -> &[Lanes] {
        for index in 1..self.layers.len() {
            let floor = self.floor(index);
            let (earlier, later) = self.activations.split_at_mut(index);
            apply(self.layers[index], &self.weights, &earlier[index - 1], floor, &mut later[0]);
        }
        &self.activations[self.layers.len() - 1]
    }
}

/// The least value that a layer gives: all but the last are rectified.
pub(super) fn floor(layers: &[Layer], index: usize) -> f32 {
    if index + 1 < layers.len() { 0.0 } else { f32::NEG_INFINITY }
}

/// `weights` are the member's. Inputs past the end of `inputs` count as zero.
pub(super) fn apply(layer: Layer, weights: &[f32], inputs: &[Lanes], floor: f32, outputs: &mut [Lanes]) {
    let (weights, biases) = weights[layer.range()].split_at(layer.inputs * layer.outputs);
    multiply(weights, inputs, |output| Lanes::splat(biases[output]), floor, &mut outputs[..layer.outputs]);
}

/// Two inputs stay in registers while all the outputs pass by. V8 has too few registers for a larger tile.
#[inline(never)]
fn multiply(weights: &[f32], inputs: &[Lanes], start: impl Fn(usize) -> Lanes, floor: f32, outputs: &mut [Lanes]) {
    let width = outputs.len();
    outputs.iter_mut().enumerate().for_each(|(output, sum)| *sum = start(output));
    for (pair, rows) in inputs.chunks(2).zip(weights.chunks(2 * width)) {
        let (first_row, second_row) = rows.split_at(width);
        if let &[first, second] = pair {
            for ((sum, &a), &b) in outputs.iter_mut().zip(first_row).zip(second_row) {
                let (a, b) = (f32x4::splat(a), f32x4::splat(b));
                (0..VECTORS).for_each(|vector| sum.0[vector] += first.0[vector] * a + second.0[vector] * b);
            }
        } else {
            outputs.iter_mut().zip(first_row).for_each(|(sum, &weight)| *sum = *sum + pair[0] * weight);
        }
    }
    outputs.iter_mut().for_each(|sum| *sum = sum.max(Lanes::splat(floor)));
}
