//! Runs the causal sequence encoders.

mod attention;
mod convolution;
mod recurrent;

use burn::tensor::{Tensor, activation::relu};

use scoregrad_kernels::nn::encoder::{Encoder, Layer};

use super::tensors::{Apply, Params};

/// What one layer keeps from earlier steps. It starts empty.
type Memory = Vec<Tensor<2>>;

pub struct EncoderState(Vec<Memory>);

pub trait Encode {
    /// Encodes whole windows. Rows are ordered by step, then by window. `between_layers` is for dropout.
    fn run(
        &self,
        params: &Params,
        rows: Tensor<2>,
        steps: usize,
        between_layers: impl FnMut(Tensor<2>) -> Tensor<2>,
    ) -> Tensor<2>;

    fn start(&self) -> EncoderState;

    /// Encodes one more step of each window.
    fn step(&self, params: &Params, state: &mut EncoderState, rows: Tensor<2>) -> Tensor<2>;
}

impl Encode for Encoder {
    fn run(
        &self,
        params: &Params,
        mut rows: Tensor<2>,
        steps: usize,
        mut between_layers: impl FnMut(Tensor<2>) -> Tensor<2>,
    ) -> Tensor<2> {
        for (index, layer) in self.layers.iter().enumerate() {
            if index > 0 {
                rows = between_layers(rows);
            }
            rows = match layer {
                Layer::Pointwise(dense) => relu(dense.apply(params, rows)),
                Layer::Recurrent(layer) => recurrent::run(layer, params, rows, steps),
                Layer::Convolution(layer) => convolution::run(layer, params, rows, steps),
                Layer::Attention(layer) => attention::run(layer, params, rows, steps),
            };
        }
        rows
    }

    fn start(&self) -> EncoderState {
        EncoderState(vec![Memory::new(); self.layers.len()])
    }

    fn step(&self, params: &Params, state: &mut EncoderState, rows: Tensor<2>) -> Tensor<2> {
        self.layers.iter().zip(&mut state.0).fold(rows, |rows, (layer, memory)| match layer {
            Layer::Pointwise(dense) => relu(dense.apply(params, rows)),
            Layer::Recurrent(layer) => recurrent::step(layer, params, memory, rows),
            Layer::Convolution(layer) => convolution::step(layer, params, memory, rows),
            Layer::Attention(layer) => attention::step(layer, params, memory, rows),
        })
    }
}
