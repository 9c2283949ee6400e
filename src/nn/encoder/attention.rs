//! One causal self-attention block. Order enters as a penalty on distance, so it needs no position table.

use burn::tensor::{
    Tensor,
    activation::{relu, softmax},
};

use super::Memory;
use crate::compute::upload;
use crate::nn::layers::{Dense, Layout, Params};

const PENALTY_PER_STEP: f32 = 0.1;

#[derive(Clone, Debug)]
pub struct Attention {
    embed: Dense,
    query: Dense,
    value: Dense,
    feed_forward: Dense,
}

impl Attention {
    pub fn new(layout: &mut Layout, name: &str, inputs: usize, width: usize) -> Self {
        Self {
            embed: layout.dense(&format!("{name}.embed"), inputs, width, 0.7),
            query: layout.dense(&format!("{name}.query"), width, width, 0.5),
            value: layout.dense(&format!("{name}.value"), width, width, 0.5),
            feed_forward: layout.dense(&format!("{name}.feed_forward"), width, width, 0.7),
        }
    }

    pub fn run(&self, params: &Params, rows: Tensor<2>, steps: usize) -> Tensor<2> {
        let embedded = self.embed.apply(params, rows);
        self.attend(params, embedded.clone(), embedded, steps)
    }

    pub fn step(&self, params: &Params, memory: &mut Memory, rows: Tensor<2>) -> Tensor<2> {
        let embedded = self.embed.apply(params, rows);
        memory.push(embedded.clone());
        self.attend(params, embedded, Tensor::cat(memory.clone(), 0), memory.len())
    }

    /// `latest` is the last of the `steps` in `all`, or all of them. With one head, the key map folds into
    /// the query map, and the value map can follow the average.
    fn attend(&self, params: &Params, latest: Tensor<2>, all: Tensor<2>, steps: usize) -> Tensor<2> {
        let [rows, width] = latest.dims();
        let windows = all.dims()[0] / steps;
        let asking = rows / windows;
        let penalty =
            |query: usize, key: usize| query.checked_sub(key).map_or(-1e9, |gap| -PENALTY_PER_STEP * gap as f32);
        let penalties = (steps - asking..steps).flat_map(|query| (0..steps).map(move |key| penalty(query, key)));
        let penalties = upload(penalties.collect(), [1, asking, steps], &all.device());

        let keys = all.reshape([steps, windows, width]).swap_dims(0, 1);
        let queries = self.query.apply(params, latest.clone()).reshape([asking, windows, width]).swap_dims(0, 1);
        let weights = softmax(queries.matmul(keys.clone().swap_dims(1, 2)) / (width as f32).sqrt() + penalties, 2);
        let gathered = weights.matmul(keys).swap_dims(0, 1).reshape([rows, width]);
        let mixed = latest + self.value.apply(params, gathered);
        mixed.clone() + relu(self.feed_forward.apply(params, mixed))
    }
}
