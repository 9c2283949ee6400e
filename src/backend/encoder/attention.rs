//! One causal self-attention block. Order enters as a penalty on distance, so it needs no position table.

use burn::tensor::{
    Tensor,
    activation::{relu, softmax},
};

use super::Memory;
use crate::backend::tensors::upload;
use crate::backend::tensors::{Apply, Params};
use scoregrad_kernels::nn::encoder::Attention;

const PENALTY_PER_STEP: f32 = 0.1;

pub fn run(layer: &Attention, params: &Params, rows: Tensor<2>, steps: usize) -> Tensor<2> {
    let embedded = layer.embed.apply(params, rows);
    attend(layer, params, embedded.clone(), embedded, steps)
}

pub fn step(layer: &Attention, params: &Params, memory: &mut Memory, rows: Tensor<2>) -> Tensor<2> {
    let embedded = layer.embed.apply(params, rows);
    memory.push(embedded.clone());
    attend(layer, params, embedded, Tensor::cat(memory.clone(), 0), memory.len())
}

/// `latest` is the last of the `steps` in `all`, or all of them. With one head, the key map folds into
/// the query map, and the value map can follow the average.
fn attend(layer: &Attention, params: &Params, latest: Tensor<2>, all: Tensor<2>, steps: usize) -> Tensor<2> {
    let [rows, width] = latest.dims();
    let windows = all.dims()[0] / steps;
    let asking = rows / windows;
    let penalty = |query: usize, key: usize| query.checked_sub(key).map_or(-1e9, |gap| -PENALTY_PER_STEP * gap as f32);
    let penalties = (steps - asking..steps).flat_map(|query| (0..steps).map(move |key| penalty(query, key)));
    let penalties = upload(penalties.collect(), [1, asking, steps], &all.device());

    let keys = all.reshape([steps, windows, width]).swap_dims(0, 1);
    let queries = layer.query.apply(params, latest.clone()).reshape([asking, windows, width]).swap_dims(0, 1);
    let weights = softmax(queries.matmul(keys.clone().swap_dims(1, 2)) / (width as f32).sqrt() + penalties, 2);
    let gathered = weights.matmul(keys).swap_dims(0, 1).reshape([rows, width]);
    let mixed = latest + layer.value.apply(params, gathered);
    mixed.clone() + relu(layer.feed_forward.apply(params, mixed))
}
