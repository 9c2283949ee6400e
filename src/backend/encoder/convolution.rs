//! One layer of a temporal convolutional network: a causal, dilated kernel of two taps.

use burn::tensor::{Tensor, activation::relu};

use super::Memory;
use crate::backend::tensors::{Apply, Params};
use scoregrad_kernels::nn::encoder::Convolution;

pub fn run(layer: &Convolution, params: &Params, rows: Tensor<2>, steps: usize) -> Tensor<2> {
    let [total, inputs] = rows.dims();
    let padding = Tensor::zeros([layer.dilation * (total / steps), inputs], &rows.device());
    let earlier = Tensor::cat(vec![padding, rows.clone()], 0).narrow(0, 0, total);
    combine(layer, params, earlier, rows)
}

pub fn step(layer: &Convolution, params: &Params, memory: &mut Memory, rows: Tensor<2>) -> Tensor<2> {
    memory.push(rows.clone());
    let earlier = if memory.len() > layer.dilation { memory.remove(0) } else { rows.zeros_like() };
    combine(layer, params, earlier, rows)
}

fn combine(layer: &Convolution, params: &Params, earlier: Tensor<2>, rows: Tensor<2>) -> Tensor<2> {
    let output = relu(layer.taps.apply(params, Tensor::cat(vec![earlier, rows.clone()], 1)));
    // The first layer changes the width, so only later ones are residual.
    if layer.dilation == 1 { output } else { output + rows }
}
