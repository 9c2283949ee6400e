//! Fused training of a stack in SIMD: forward, backward and AdamW, with no graph.

use super::backward::Pass;
use super::task::{batch_noise, batches};
use super::{Rows, Task};
use crate::compute::{Job, Rng};
use crate::error::Result;
use crate::nn::layers::Layout;
use crate::nn::schedule::{FIRST_MOMENT_DECAY, Losses, SECOND_MOMENT_DECAY, Schedule, Trainer, Update};

/// Keeps the moments of a dead unit from decaying into subnormal numbers, which are slow.
const TINY_GRADIENT: f32 = 1e-18;

/// Returns the layout's flat weights, averaged over the steps. The layout must hold the task's stack.
pub async fn train(
    layout: &Layout,
    task: &dyn Task,
    schedule: &Schedule,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Vec<f32>> {
    let mut flat = layout.initial_weights(rng);
    let packed = train_packed(task, task.stack().pack(&flat), schedule, rng, job).await?;
    task.stack().unpack(&packed, &mut flat);
    Ok(flat)
}

async fn train_packed(
    task: &dyn Task,
    weights: Vec<f32>,
    schedule: &Schedule,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Vec<f32>> {
    #[cfg(feature = "webgpu")]
    if let Some(batches) = job.on_gpu.then(|| task.on_gpu()).filter(super::GpuBatches::fits_a_buffer) {
        return schedule.run(super::gpu::GpuTrainer::new(task, batches, weights, &job.device)?, rng, job).await;
    }
    schedule.run(LaneTrainer::new(task, weights), rng, job).await
}

/// The mean loss of the next batch and its gradient by the flat weights, as `train` works them out.
pub fn gradient(task: &dyn Task, flat_weights: &[f32], rng: &mut Rng) -> (f32, Vec<f32>) {
    let mut trainer = LaneTrainer::new(task, task.stack().pack(flat_weights));
    let (loss, mut flat) = (trainer.find_gradient(rng), vec![0.0; flat_weights.len()]);
    task.stack().unpack(&trainer.gradient, &mut flat);
    (loss, flat)
}

/// All the vectors are packed.
struct LaneTrainer<'a> {
    task: &'a dyn Task,
    pass: Pass,
    batch: Rows,
    held_out: Vec<Rows>,
    weights: Vec<f32>,
    gradient: Vec<f32>,
    first_moment: Vec<f32>,
    second_moment: Vec<f32>,
    average: Vec<f32>,
    best: Option<Vec<f32>>,
    unreported: Vec<f32>,
}

impl<'a> LaneTrainer<'a> {
    fn new(task: &'a dyn Task, weights: Vec<f32>) -> Self {
        let (held_out, zeros) = (batches(task, |member, batch| task.held_out(member, batch)), vec![0.0; weights.len()]);
        Self {
            task,
            pass: Pass::new(task.stack()),
            batch: Rows::new(held_out[0].width()),
            held_out,
            gradient: zeros.clone(),
            first_moment: zeros.clone(),
            second_moment: zeros,
            average: weights.clone(),
            weights,
            best: None,
            unreported: Vec::new(),
        }
    }

    /// Returns the batch's mean loss.
    fn find_gradient(&mut self, rng: &mut Rng) -> f32 {
        let (noise, size) = (batch_noise(rng), self.task.stack().member_size());
        let (mut loss, mut rows) = (0.0, 0);
        self.gradient.fill(0.0);
        for (member, (weights, gradient)) in (0..).zip(self.weights.chunks(size).zip(self.gradient.chunks_mut(size))) {
            self.batch.clear();
            self.task.draw(member, noise.child(member as u32), &mut self.batch);
            loss += self.pass.loss(weights, self.task.head(), &self.batch, true);
            self.pass.add_gradient(weights, &self.batch, gradient);
            rows += self.batch.count();
        }
        let share = 1.0 / rows as f32;
        self.gradient.iter_mut().for_each(|slope| *slope *= share);
        loss * share
    }

    fn held_out_loss(&mut self) -> Option<f32> {
        let rows: usize = self.held_out.iter().map(Rows::count).sum();
        let members = self.average.chunks(self.task.stack().member_size()).zip(&self.held_out);
        let losses = members.map(|(weights, batch)| self.pass.loss(weights, self.task.head(), batch, false));
        (rows > 0).then(|| losses.sum::<f32>() / rows as f32)
    }
}

impl Trainer for LaneTrainer<'_> {
    fn step(&mut self, update: Update, rng: &mut Rng) -> Result<()> {
        let loss = self.find_gradient(rng);
        self.unreported.push(loss);
        let clip = 1.0 / length(&self.gradient).max(1.0);
        let moments = self.first_moment.iter_mut().zip(&mut self.second_moment);
        let weights = self.weights.iter_mut().zip(&mut self.average);
        for (((first, second), (weight, average)), slope) in moments.zip(weights).zip(&self.gradient) {
            let slope = slope * clip + TINY_GRADIENT;
            *first = *first * FIRST_MOMENT_DECAY + slope;
            *second = *second * SECOND_MOMENT_DECAY + slope * slope;
            *weight = *weight * update.shrink - *first / (second.sqrt() + update.epsilon) * update.rate;
            *average = *average * update.keep + *weight * (1.0 - update.keep);
        }
        Ok(())
    }

    async fn losses(&mut self) -> Result<Losses> {
        Ok(Losses { steps: std::mem::take(&mut self.unreported), held_out: self.held_out_loss() })
    }

    fn keep_as_best(&mut self) {
        self.best = Some(self.average.clone());
    }

    async fn finish(self) -> Result<Vec<f32>> {
        Ok(self.best.unwrap_or(self.average))
    }
}

/// Sums in eight separate chains, which the compiler can put in vectors.
fn length(values: &[f32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<8>();
    let sums = chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|at| sums[at] + chunk[at] * chunk[at]));
    (sums.iter().sum::<f32>() + rest.iter().map(|value| value * value).sum::<f32>()).sqrt()
}
