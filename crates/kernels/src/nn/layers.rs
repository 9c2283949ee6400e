//! Dense layers over one flat vector of weights, which the optimiser, the fused kernels and the
//! saved file all share.

use rand::RngExt;

use crate::Rng;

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
    pub index: usize,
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
}

#[derive(Clone, Copy, Debug)]
pub struct Dense {
    pub weight: Slot,
    pub bias: Slot,
    pub inputs: usize,
    pub outputs: usize,
}
