//! One layer of a temporal convolutional network: a causal, dilated kernel of two taps.

use burn::tensor::{Tensor, activation::relu};

use super::Memory;
use crate::nn::layers::{Dense, Layout, Params};

#[derive(Clone, Debug)]
pub struct Convolution {
    taps: Dense,
    dilation: usize,
}

impl Convolution {
    pub fn new(layout: &mut Layout, name: &str, inputs: usize, width: usize, depth: usize) -> Self {
        let gain = if depth == 0 { 1.4 } else { 0.4 };
        Self { taps: layout.dense(name, 2 * inputs, width, gain), dilation: 1 << depth }
    }

    pub fn run(&self, params: &Params, rows: Tensor<2>, steps: usize) -> Tensor<2> {
        let [total, inputs] = rows.dims();
        let padding = Tensor::zeros([self.dilation * (total / steps), inputs], &rows.device());
        let earlier = Tensor::cat(vec![padding, rows.clone()], 0).narrow(0, 0, total);
        self.combine(params, earlier, rows)
    }

    pub fn step(&self, params: &Params, memory: &mut Memory, rows: Tensor<2>) -> Tensor<2> {
        memory.push(rows.clone());
        let earlier = if memory.len() > self.dilation { memory.remove(0) } else { rows.zeros_like() };
        self.combine(params, earlier, rows)
    }

    fn combine(&self, params: &Params, earlier: Tensor<2>, rows: Tensor<2>) -> Tensor<2> {
        let output = relu(self.taps.apply(params, Tensor::cat(vec![earlier, rows.clone()], 1)));
        // The first layer changes the width, so only later ones are residual.
        if self.dilation == 1 { output } else { output + rows }
    }
}
