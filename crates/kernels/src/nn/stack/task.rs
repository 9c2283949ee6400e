//! What a stack is trained on: a source of batches and a loss.

use rand::RngExt;

use super::{Rows, Stack};
use crate::Rng;
use crate::diffusion::Noise;
use crate::wgsl::Source;

/// A row of a batch holds the stack's inputs, then the labels that the head needs.
pub trait Task {
    fn stack(&self) -> &Stack;

    fn head(&self) -> &dyn Head;

    /// Pushes a member's rows for one step: a multiple of `GROUP`, and as many for each member.
    /// All that is random in them follows from `noise`, so that every device draws the same batch.
    fn draw(&self, member: usize, noise: Noise, batch: &mut Rows);

    /// Pushes the rows that a member never learns from: as many for each member, which may be none.
    fn held_out(&self, member: usize, batch: &mut Rows);

    fn on_gpu(&self) -> GpuBatches;
}

/// The loss on a stack's outputs, summed over the rows. A held-out row of zeros must add nothing to it.
pub trait Head {
    /// How many columns of labels end a row.
    fn labels(&self) -> usize;

    /// Also writes the derivative by each output into `slopes`. Penalties count only in `training`.
    fn loss(&self, outputs: &Rows, batch: &Rows, training: bool, slopes: &mut Rows) -> f32;

    /// Defines `row_loss` for the GPU trainer.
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

    fn wgsl(&self) -> Source {
        Source::default().text(include_str!("squared_error.wgsl"))
    }
}

/// The next step's noise, whose children belong to the members.
pub fn batch_noise(rng: &mut Rng) -> Noise {
    Noise::new(rng.random())
}

pub(super) fn empty_batch(task: &dyn Task) -> Rows {
    Rows::new(task.stack().inputs() + task.head().labels())
}

/// One batch for each member.
pub fn batches(task: &dyn Task, fill: impl Fn(usize, &mut Rows)) -> Vec<Rows> {
    let mut batches = vec![empty_batch(task); task.stack().members];
    batches.iter_mut().enumerate().for_each(|(member, batch)| fill(member, batch));
    batches
}

/// A task's twin of `Task::draw`.
pub struct GpuBatches {
    /// Defines `fn draw(member: u32, noise: u32, row: u32)`, which calls `push` for each column of one row.
    /// It may use `data`, `number` and the noise functions.
    pub source: Source,
    pub data: Vec<u32>,
    /// In one member's batch.
    pub rows: usize,
}
