//! Causal sequence encoders, which give the paper's feature F_t.

mod attention;
mod convolution;
mod recurrent;

use burn::tensor::{Tensor, activation::relu};

use super::layers::{Dense, Layout, Params};
use crate::options::EncoderKind;
use attention::Attention;
use convolution::Convolution;
use recurrent::Recurrent;

/// What one layer keeps from earlier steps. It starts empty.
type Memory = Vec<Tensor<2>>;

#[derive(Clone, Debug)]
enum Layer {
    /// Has no memory of its own: it relies on the running averages among its inputs.
    Pointwise(Dense),
    Recurrent(Recurrent),
    Convolution(Convolution),
    Attention(Attention),
}

#[derive(Clone, Debug)]
pub struct Encoder {
    layers: Vec<Layer>,
}

pub struct EncoderState(Vec<Memory>);

impl Encoder {
    /// A TCN ignores `depth`, and stacks layers until it sees a `window` of steps.
    pub fn new(
        layout: &mut Layout,
        kind: EncoderKind,
        inputs: usize,
        width: usize,
        depth: usize,
        window: usize,
    ) -> Self {
        let depth =
            if kind == EncoderKind::Tcn { window.next_power_of_two().ilog2().clamp(1, 8) as usize } else { depth };
        let layer = |index: usize| {
            let name = format!("encoder.{index}");
            let inputs = if index == 0 { inputs } else { width };
            match kind {
                EncoderKind::Smoothing => Layer::Pointwise(layout.dense(&name, inputs, width, 1.4)),
                EncoderKind::Gru => Layer::Recurrent(Recurrent::gru(layout, &name, inputs, width)),
                EncoderKind::Lstm => Layer::Recurrent(Recurrent::lstm(layout, &name, inputs, width)),
                EncoderKind::Tcn => Layer::Convolution(Convolution::new(layout, &name, inputs, width, index)),
                EncoderKind::Attention => Layer::Attention(Attention::new(layout, &name, inputs, width)),
            }
        };
        Self { layers: (0..depth).map(layer).collect() }
    }

    /// The one dense layer of the smoothing encoder, which the fused kernels implement.
    pub fn as_pointwise(&self) -> Option<Dense> {
        match self.layers[..] {
            [Layer::Pointwise(dense)] => Some(dense),
            _ => None,
        }
    }

    /// Encodes whole windows. Rows are ordered by step, then by window. `between_layers` is for dropout.
    pub fn run(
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
                Layer::Recurrent(layer) => layer.run(params, rows, steps),
                Layer::Convolution(layer) => layer.run(params, rows, steps),
                Layer::Attention(layer) => layer.run(params, rows, steps),
            };
        }
        rows
    }

    pub fn start(&self) -> EncoderState {
        EncoderState(vec![Memory::new(); self.layers.len()])
    }

    /// Encodes one more step of each window.
    pub fn step(&self, params: &Params, state: &mut EncoderState, rows: Tensor<2>) -> Tensor<2> {
        self.layers.iter().zip(&mut state.0).fold(rows, |rows, (layer, memory)| match layer {
            Layer::Pointwise(dense) => relu(dense.apply(params, rows)),
            Layer::Recurrent(layer) => layer.step(params, memory, rows),
            Layer::Convolution(layer) => layer.step(params, memory, rows),
            Layer::Attention(layer) => layer.step(params, memory, rows),
        })
    }
}
