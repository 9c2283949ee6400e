//! Activations that are safe on a GPU. Drivers work `tanh` out from exponentials, which overflow to NaN from an
//! input of 44 or so. Both functions are flat to single precision well within that.

use burn::tensor::{Tensor, activation};

const LARGEST_INPUT: f32 = 20.0;

/// The CPU's functions need no bound, and one would slow its training.
fn bounded(input: Tensor<2>) -> Tensor<2> {
    if cfg!(feature = "webgpu") { input.clamp(-LARGEST_INPUT, LARGEST_INPUT) } else { input }
}

pub fn tanh(input: Tensor<2>) -> Tensor<2> {
    bounded(input).tanh()
}

pub fn sigmoid(input: Tensor<2>) -> Tensor<2> {
    activation::sigmoid(bounded(input))
}

pub fn silu(input: Tensor<2>) -> Tensor<2> {
    input.clone() * sigmoid(input)
}
