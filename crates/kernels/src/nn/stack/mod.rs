//! Dense layers with a rectifier between them, described once. Plain burn runs them as the reference, and one
//! fused routine for each device runs and trains any such stack.

mod backward;
mod forward;
mod rows;
mod task;
mod train;

use crate::nn::layers::Dense;
pub use forward::LaneStack;
pub use rows::Rows;
pub use task::{GpuBatches, Head, SquaredError, Task, batch_noise, batches};
pub use train::{LaneTrainer, gradient};

/// One layer of one member in the packed weights: a row of `outputs` weights for each input, then the biases.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    /// From the start of the member's weights.
    pub offset: usize,
}

impl Layer {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.offset..self.offset + (self.inputs + 1) * self.outputs
    }
}

#[derive(Clone, Debug)]
pub struct Stack {
    /// Independent networks of the same shape.
    pub members: usize,
    pub layers: Vec<Layer>,
    /// For each layer, the named layers that lie side by side in it.
    pub parts: Vec<Vec<Dense>>,
}

impl Stack {
    /// The outputs are those of the `heads` in turn, which all read the last hidden layer.
    pub fn new(members: usize, hidden: &[Dense], heads: &[Dense]) -> Self {
        let parts: Vec<_> = hidden.iter().map(|&dense| vec![dense]).chain([heads.to_vec()]).collect();
        let mut layers: Vec<Layer> = Vec::new();
        for parts in &parts {
            let offset = layers.last().map_or(0, |layer| layer.range().end);
            layers.push(Layer {
                inputs: parts[0].inputs,
                outputs: parts.iter().map(|part| part.outputs).sum(),
                offset,
            });
        }
        Self { members, layers, parts }
    }

    pub fn inputs(&self) -> usize {
        self.layers[0].inputs
    }

    pub fn outputs(&self) -> usize {
        self.layers[self.layers.len() - 1].outputs
    }

    /// How many weights one member has.
    pub fn member_size(&self) -> usize {
        self.layers[self.layers.len() - 1].range().end
    }

    /// The weights in the fused routines' order: by member, then as each `Layer` says.
    pub fn pack(&self, flat: &[f32]) -> Vec<f32> {
        self.places().into_iter().map(|place| flat[place]).collect()
    }

    pub fn unpack(&self, packed: &[f32], flat: &mut [f32]) {
        self.places().into_iter().zip(packed).for_each(|(place, &weight)| flat[place] = weight);
    }

    /// Where each packed weight lies in the flat ones.
    pub fn places(&self) -> Vec<usize> {
        let mut places = Vec::with_capacity(self.members * self.member_size());
        for member in 0..self.members {
            for (layer, parts) in self.layers.iter().zip(&self.parts) {
                for (input, part) in (0..=layer.inputs).flat_map(|input| parts.iter().map(move |part| (input, part))) {
                    let first = if input < layer.inputs {
                        part.weight.offset + (member * layer.inputs + input) * part.outputs
                    } else {
                        part.bias.offset + member * part.outputs
                    };
                    places.extend(first..first + part.outputs);
                }
            }
        }
        places
    }
}
