//! GRU and LSTM layers.

use burn::tensor::Tensor;

use super::Memory;
use crate::backend::bounded::{sigmoid, tanh};
use crate::backend::tensors::{Apply, Params};
use scoregrad_kernels::nn::encoder::Recurrent;

pub fn run(layer: &Recurrent, params: &Params, rows: Tensor<2>, steps: usize) -> Tensor<2> {
    let mut memory = Memory::new();
    let outputs = split_steps(rows, steps).into_iter().map(|rows| step(layer, params, &mut memory, rows));
    Tensor::cat(outputs.collect(), 0)
}

pub fn step(layer: &Recurrent, params: &Params, memory: &mut Memory, rows: Tensor<2>) -> Tensor<2> {
    let width = layer.from_hidden.inputs;
    if memory.is_empty() {
        *memory = vec![Tensor::zeros([rows.dims()[0], width], &rows.device()); 2];
    }
    let part = |gates: &Tensor<2>, index: usize| gates.clone().narrow(1, index * width, width);
    let input = layer.from_input.apply(params, rows);
    let hidden = layer.from_hidden.apply(params, memory[0].clone());
    let both = input.clone() + hidden.clone();
    if layer.has_cell {
        let gates = sigmoid(both.clone().narrow(1, 0, 3 * width));
        memory[1] = part(&gates, 0) * memory[1].clone() + part(&gates, 1) * tanh(part(&both, 3));
        memory[0] = part(&gates, 2) * tanh(memory[1].clone());
    } else {
        let gates = sigmoid(both.narrow(1, 0, 2 * width));
        let proposal = tanh(part(&input, 2) + part(&gates, 0) * part(&hidden, 2));
        memory[0] = proposal.clone() + part(&gates, 1) * (memory[0].clone() - proposal);
    }
    memory[0].clone()
}

/// Splits by halves. A slice's gradient is as large as its source, so slicing each step from the
/// whole would cost the square of the window.
fn split_steps(rows: Tensor<2>, steps: usize) -> Vec<Tensor<2>> {
    if steps == 1 {
        return vec![rows];
    }
    let total = rows.dims()[0];
    let early = steps / 2 * (total / steps);
    let mut parts = split_steps(rows.clone().narrow(0, 0, early), steps / 2);
    parts.extend(split_steps(rows.narrow(0, early, total - early), steps - steps / 2));
    parts
}
