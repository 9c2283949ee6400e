//! What a stack is trained on: a source of batches and a loss.

use burn::tensor::{Device, Tensor};
use rand::RngExt;

#[cfg(feature = "webgpu")]
use super::GpuBatches;
use super::{Rows, Stack};
use crate::compute::{Rng, upload};
use crate::diffusion::Noise;
#[cfg(feature = "webgpu")]
use crate::gpu::Source;
use crate::nn::layers::Params;
use crate::nn::optimiser::Objective;

/// A row of a batch holds the stack's inputs, then the labels that the head needs.
pub trait Task {
    fn stack(&self) -> &Stack;

    fn head(&self) -> &dyn Head;

    /// Pushes a member's rows for one step: a multiple of `GROUP`, and as many for each member.
    /// All that is random in them follows from `noise`, so that every device draws the same batch.
    fn draw(&self, member: usize, noise: Noise, batch: &mut Rows);

    /// Pushes the rows that a member never learns from: as many for each member, which may be none.
    fn held_out(&self, member: usize, batch: &mut Rows);

    #[cfg(feature = "webgpu")]
    fn on_gpu(&self) -> GpuBatches;
}

/// The loss on a stack's outputs, summed over the rows. A held-out row of zeros must add nothing to it.
pub trait Head {
    /// How many columns of labels end a row.
    fn labels(&self) -> usize;

    /// Also writes the derivative by each output into `slopes`. Penalties count only in `training`.
    fn loss(&self, outputs: &Rows, batch: &Rows, training: bool, slopes: &mut Rows) -> f32;

    /// The reference, on tensors of `[members, rows, columns]`.
    fn plain_loss(&self, outputs: Tensor<3>, labels: Tensor<3>, training: bool) -> Tensor<1>;

    /// Defines `row_loss` for `gpu/backward.wgsl`.
    #[cfg(feature = "webgpu")]
    fn wgsl(&self) -> Source;
}

/// For one output. The labels are its target and the row's weight.
pub struct SquaredError;

impl Head for SquaredError {
    fn labels(&self) -> usize {
        2
    }

    fn loss(&self, outputs: &Rows, batch: &Rows, _training: bool, slopes: &mut Rows) -> f32 {
        let mut loss = 0.0;
        for ((outputs, row), slopes) in outputs.blocks().zip(batch.blocks()).zip(slopes.blocks_mut()) {
            let (error, weight) = (outputs[0] - row[row.len() - 2], row[row.len() - 1]);
            slopes[0] = error * weight * 2.0;
            loss += (error * error * weight).sum();
        }
        loss
    }

    fn plain_loss(&self, outputs: Tensor<3>, labels: Tensor<3>, _training: bool) -> Tensor<1> {
        let error = outputs - labels.clone().narrow(2, 0, 1);
        (error.clone() * error * labels.narrow(2, 1, 1)).sum()
    }

    #[cfg(feature = "webgpu")]
    fn wgsl(&self) -> Source {
        Source::default().text(include_str!("squared_error.wgsl"))
    }
}

/// The next step's noise, whose children belong to the members.
pub(super) fn batch_noise(rng: &mut Rng) -> Noise {
    Noise::new(rng.random())
}

pub(super) fn empty_batch(task: &dyn Task) -> Rows {
    Rows::new(task.stack().inputs() + task.head().labels())
}

/// One batch for each member.
pub(super) fn batches(task: &dyn Task, fill: impl Fn(usize, &mut Rows)) -> Vec<Rows> {
    let mut batches = vec![empty_batch(task); task.stack().members];
    batches.iter_mut().enumerate().for_each(|(member, batch)| fill(member, batch));
    batches
}

/// A task as stock burn operations, which the fused routines are held to.
pub struct Plain<'a>(pub &'a dyn Task);

impl Plain<'_> {
    fn mean_loss(&self, params: &Params, batches: &[Rows], training: bool, device: &Device) -> Tensor<1> {
        let (stack, head) = (self.0.stack(), self.0.head());
        let shape = [batches.len(), batches[0].count(), batches[0].width()];
        let rows = upload(batches.iter().flat_map(Rows::values).collect(), shape, device);
        let outputs = stack.apply(params, rows.clone().narrow(2, 0, stack.inputs()));
        head.plain_loss(outputs, rows.narrow(2, stack.inputs(), head.labels()), training) / (shape[0] * shape[1]) as f32
    }
}

impl Objective for Plain<'_> {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        let noise = batch_noise(rng);
        let batches = batches(self.0, |member, batch| self.0.draw(member, noise.child(member as u32), batch));
        self.mean_loss(params, &batches, true, device)
    }

    fn held_out_loss(&self, params: &Params, device: &Device) -> Option<Tensor<1>> {
        let batches = batches(self.0, |member, batch| self.0.held_out(member, batch));
        (batches[0].count() > 0).then(|| self.mean_loss(params, &batches, false, device))
    }

    fn gradient_lengths(&self, gradient: Tensor<1>) -> Tensor<1> {
        let (stack, [size]) = (self.0.stack(), gradient.dims());
        let mut owners = vec![0.0; stack.members * size];
        for (at, place) in stack.places().into_iter().enumerate() {
            owners[at / stack.member_size() * size + place] = 1.0;
        }
        let owners = upload(owners, [stack.members, size], &gradient.device());
        let squares = (owners.clone() * (gradient.clone() * gradient).unsqueeze()).sum_dim(1);
        (owners * (squares * stack.members as f32).sqrt()).sum_dim(0).reshape([size])
    }
}
