//! Dense layers over one flat vector of weights, which the optimiser, the fused kernels and the
//! saved file all share.

use burn::tensor::{Device, Tensor};
use rand::RngExt;

use crate::compute::{Rng, upload};

/// A named matrix in the flat weights, stored by rows.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub shape: [usize; 2],
    pub offset: usize,
    /// Initial values are uniform within this bound.
    bound: f32,
}

impl Entry {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.offset..self.offset + self.shape[0] * self.shape[1]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    index: usize,
    pub offset: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub entries: Vec<Entry>,
}

impl Layout {
    pub fn size(&self) -> usize {
        self.entries.last().map_or(0, |entry| entry.range().end)
    }

    pub fn matrix(&mut self, name: &str, shape: [usize; 2], bound: f32) -> Slot {
        let slot = Slot { index: self.entries.len(), offset: self.size() };
        self.entries.push(Entry { name: name.into(), shape, offset: slot.offset, bound });
        slot
    }

    /// A gain of 1 keeps the variance of the input, and 0 starts the layer at zero.
    pub fn dense(&mut self, name: &str, inputs: usize, outputs: usize, gain: f32) -> Dense {
        self.ensemble(name, 1, inputs, outputs, gain)
    }

    /// Several independent layers that run as one batched product.
    pub fn ensemble(&mut self, name: &str, members: usize, inputs: usize, outputs: usize, gain: f32) -> Dense {
        let bound = gain * (3.0 / inputs as f32).sqrt();
        let weight = self.matrix(&format!("{name}.weight"), [members * inputs, outputs], bound);
        let bias = self.matrix(&format!("{name}.bias"), [members, outputs], 0.3 * bound);
        Dense { weight, bias, inputs, outputs }
    }

    pub fn initial_weights(&self, rng: &mut Rng) -> Vec<f32> {
        let bounds = self.entries.iter().flat_map(|entry| entry.range().map(|_| entry.bound));
        bounds.map(|bound| bound * rng.random_range(-1.0..1.0_f32)).collect()
    }

    pub fn split(&self, flat: &Tensor<1>) -> Params {
        Params(self.entries.iter().map(|entry| flat.clone().slice([entry.range()]).reshape(entry.shape)).collect())
    }

    pub fn upload(&self, weights: &[f32], device: &Device) -> Params {
        Params(self.entries.iter().map(|entry| upload(weights[entry.range()].to_vec(), entry.shape, device)).collect())
    }
}

/// A layout's matrices on a device.
pub struct Params(pub Vec<Tensor<2>>);

impl Params {
    pub fn get(&self, slot: Slot) -> Tensor<2> {
        self.0[slot.index].clone()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Dense {
    pub weight: Slot,
    pub bias: Slot,
    pub inputs: usize,
    pub outputs: usize,
}

impl Dense {
    /// `[rows, inputs]` to `[rows, outputs]`.
    pub fn apply(&self, params: &Params, rows: Tensor<2>) -> Tensor<2> {
        rows.matmul(params.get(self.weight)) + params.get(self.bias)
    }

    /// `[inputs, columns]` to `[outputs, columns]`, which is faster when there are few channels.
    pub fn apply_to_columns(&self, params: &Params, columns: Tensor<2>) -> Tensor<2> {
        params.get(self.weight).transpose().matmul(columns) + params.get(self.bias).reshape([self.outputs, 1])
    }

    /// `[members, rows, inputs]` to `[members, rows, outputs]`.
    pub fn apply_ensemble(&self, params: &Params, rows: Tensor<3>) -> Tensor<3> {
        let members = rows.dims()[0];
        rows.matmul(params.get(self.weight).reshape([members, self.inputs, self.outputs]))
            + params.get(self.bias).reshape([members, 1, self.outputs])
    }
}
