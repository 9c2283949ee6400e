//! The SIMD forward and backward pass of one member over a whole batch.

use wide::f32x4;

use super::forward::{apply, floor};
use super::{Head, Layer, Rows, Stack};
use crate::diffusion::lanes::{Lanes, VECTORS};

/// The weights' gradient is summed over this many blocks at a time, which stay in the first-level cache.
const BLOCKS_PER_SWEEP: usize = 5;

pub struct Pass {
    layers: Vec<Layer>,
    /// For each layer: its outputs, and the loss's derivative by its sums.
    activations: Vec<Rows>,
    slopes: Vec<Rows>,
}

impl Pass {
    pub fn new(stack: &Stack) -> Self {
        let rows: Vec<_> = stack.layers.iter().map(|layer| Rows::new(layer.outputs)).collect();
        Self { layers: stack.layers.clone(), activations: rows.clone(), slopes: rows }
    }

    /// The loss, summed over the rows. `weights` are the member's, packed.
    pub fn loss(&mut self, weights: &[f32], head: &dyn Head, batch: &Rows, training: bool) -> f32 {
        for (index, &layer) in self.layers.iter().enumerate() {
            let (earlier, later) = self.activations.split_at_mut(index);
            later[0].resize(batch.count());
            for (inputs, outputs) in earlier.last().unwrap_or(batch).blocks().zip(later[0].blocks_mut()) {
                apply(layer, weights, &inputs[..layer.inputs], floor(&self.layers, index), outputs);
            }
        }
        let last = self.layers.len() - 1;
        self.slopes[last].resize(batch.count());
        head.loss(&self.activations[last], batch, training, &mut self.slopes[last])
    }

    /// Adds the gradient of the last `loss` to `gradient`, which is packed like the weights.
    pub fn add_gradient(&mut self, weights: &[f32], batch: &Rows, gradient: &mut [f32]) {
        for (index, &layer) in self.layers.iter().enumerate().rev() {
            let inputs = index.checked_sub(1).map_or(batch, |earlier| &self.activations[earlier]);
            let (earlier, later) = self.slopes.split_at_mut(index);
            let blocks: Vec<_> = inputs.blocks().zip(later[0].blocks()).collect();
            for sweep in blocks.chunks(BLOCKS_PER_SWEEP) {
                add_layer_gradient(layer, sweep, &mut gradient[layer.range()]);
            }
            if let Some(below) = earlier.last_mut() {
                below.resize(batch.count());
                for (&(inputs, slopes), below) in blocks.iter().zip(below.blocks_mut()) {
                    pass_down(&weights[layer.range()], inputs, slopes, below);
                }
            }
        }
    }
}

/// The slopes of the layer below, whose rectified outputs are `inputs`.
#[inline(never)]
fn pass_down(weights: &[f32], inputs: &[Lanes], slopes: &[Lanes], below: &mut [Lanes]) {
    for ((below, input), row) in below.iter_mut().zip(inputs).zip(weights.chunks_exact(slopes.len())) {
        let sum = slopes.iter().zip(row).fold(Lanes::ZERO, |sum, (&slope, &weight)| sum + slope * weight);
        *below = sum.where_positive(*input);
    }
}

/// A layer's inputs and slopes for one block of rows.
type Block<'a> = (&'a [Lanes], &'a [Lanes]);

fn add_layer_gradient(layer: Layer, blocks: &[Block], gradient: &mut [f32]) {
    let (weights, biases) = gradient.split_at_mut(layer.inputs * layer.outputs);
    for (pair, rows) in weights.chunks_mut(2 * layer.outputs).enumerate() {
        if rows.len() > layer.outputs {
            add_rows::<2>(blocks, 2 * pair, rows);
        } else {
            add_rows::<1>(blocks, 2 * pair, rows);
        }
    }
    for (output, bias) in biases.iter_mut().enumerate() {
        *bias += blocks.iter().fold(Lanes::ZERO, |sum, (_, slopes)| sum + slopes[output]).sum();
    }
}

/// The gradient's `rows` for `INPUTS` inputs from `first` on.
#[inline(never)]
fn add_rows<const INPUTS: usize>(blocks: &[Block], first: usize, rows: &mut [f32]) {
    let outputs = rows.len() / INPUTS;
    for output in (0..outputs / 4).map(|tile| 4 * tile) {
        for (input, sums) in products::<INPUTS, 4>(blocks, first, output).into_iter().enumerate() {
            let [a, b, c, d] = f32x4::transpose(sums);
            let totals = ((a + b) + (c + d)).to_array();
            rows[input * outputs + output..][..4].iter_mut().zip(totals).for_each(|(sum, total)| *sum += total);
        }
    }
    for output in outputs / 4 * 4..outputs {
        for (input, [sum]) in products::<INPUTS, 1>(blocks, first, output).into_iter().enumerate() {
            rows[input * outputs + output] += sum.reduce_add();
        }
    }
}

/// For a tile of inputs and outputs, the products of input and slope, summed but for the four lanes.
#[inline(always)]
fn products<const INPUTS: usize, const OUTPUTS: usize>(
    blocks: &[Block],
    input: usize,
    output: usize,
) -> [[f32x4; OUTPUTS]; INPUTS] {
    let mut sums = [[f32x4::ZERO; OUTPUTS]; INPUTS];
    for (inputs, slopes) in blocks {
        let (inputs, slopes) = (&inputs[input..][..INPUTS], &slopes[output..][..OUTPUTS]);
        for vector in 0..VECTORS {
            for (sums, input) in sums.iter_mut().zip(inputs) {
                sums.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += input.0[vector] * slope.0[vector]);
            }
        }
    }
    sums
}
