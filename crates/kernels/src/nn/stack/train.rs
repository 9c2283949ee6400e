//! Fused training of a stack in SIMD: forward, backward and AdamW, with no graph. A team shares the members out.

use std::ops::Range;

use super::backward::Pass;
use super::task::{batch_noise, empty_batch};
use super::{Rows, Task};
use crate::Rng;
use crate::error::Result;
use crate::nn::schedule::{FIRST_MOMENT_DECAY, Losses, SECOND_MOMENT_DECAY, Trainer, Update};
use crate::statistics::related::add_scaled;
use crate::team::Team;

/// Keeps the moments of a dead unit from decaying into subnormal numbers, which are slow.
const TINY_GRADIENT: f32 = 1e-18;

/// The mean loss of the next batch and its gradient by the flat weights, as training works them out.
pub fn gradient(task: &dyn Task, flat_weights: &[f32], rng: &mut Rng) -> (f32, Vec<f32>) {
    let mut trainer = LaneTrainer::new(task, &task.stack().pack(flat_weights), Team::ALONE);
    let mut flat = vec![0.0; flat_weights.len()];
    trainer.find_gradient(rng);
    task.stack().unpack(&trainer.gradient, &mut flat);
    (trainer.unreported.concat().iter().sum(), flat)
}

/// All the vectors are packed, and hold this worker's members alone.
pub struct LaneTrainer<'a> {
    task: &'a dyn Task,
    team: Team<'a>,
    members: Range<usize>,
    pass: Pass,
    batch: Rows,
    held_out: Vec<Rows>,
    weights: Vec<f32>,
    gradient: Vec<f32>,
    first_moment: Vec<f32>,
    second_moment: Vec<f32>,
    average: Vec<f32>,
    best: Option<Vec<f32>>,
    /// By member: its part of each step's mean loss.
    unreported: Vec<Vec<f32>>,
}

impl<'a> LaneTrainer<'a> {
    /// `weights` are those of all the members.
    pub fn new(task: &'a dyn Task, weights: &[f32], team: Team<'a>) -> Self {
        let (members, size) = (team.share(task.stack().members), task.stack().member_size());
        let weights = weights[members.start * size..members.end * size].to_vec();
        let (mut held_out, zeros) = (vec![empty_batch(task); members.len()], vec![0.0; weights.len()]);
        members.clone().zip(&mut held_out).for_each(|(member, batch)| task.held_out(member, batch));
        Self {
            task,
            team,
            pass: Pass::new(task.stack()),
            batch: empty_batch(task),
            held_out,
            gradient: zeros.clone(),
            first_moment: zeros.clone(),
            second_moment: zeros,
            average: weights.clone(),
            weights,
            best: None,
            unreported: vec![Vec::new(); members.len()],
            members,
        }
    }

    fn find_gradient(&mut self, rng: &mut Rng) {
        let (noise, stack) = (batch_noise(rng), self.task.stack());
        let own = self.weights.chunks(stack.member_size()).zip(self.gradient.chunks_mut(stack.member_size()));
        for ((member, losses), (weights, gradient)) in self.members.clone().zip(&mut self.unreported).zip(own) {
            self.batch.clear();
            self.task.draw(member, noise.child(member as u32), &mut self.batch);
            let share = 1.0 / (stack.members * self.batch.count()) as f32;
            losses.push(share * self.pass.loss(weights, self.task.head(), &self.batch, true));
            gradient.fill(0.0);
            self.pass.add_gradient(weights, &self.batch, gradient);
            gradient.iter_mut().for_each(|slope| *slope *= share);
        }
    }
}

impl Trainer for LaneTrainer<'_> {
    fn step(&mut self, update: Update, rng: &mut Rng) -> Result<()> {
        self.find_gradient(rng);
        for gradient in self.gradient.chunks_mut(self.task.stack().member_size()) {
            let clip = 1.0 / (length(gradient) * (self.task.stack().members as f32).sqrt()).max(1.0);
            gradient.iter_mut().for_each(|slope| *slope = *slope * clip + TINY_GRADIENT);
        }
        let moments = self.first_moment.iter_mut().zip(&mut self.second_moment);
        let weights = self.weights.iter_mut().zip(&mut self.average);
        for (((first, second), (weight, average)), slope) in moments.zip(weights).zip(&self.gradient) {
            *first = *first * FIRST_MOMENT_DECAY + slope;
            *second = *second * SECOND_MOMENT_DECAY + slope * slope;
            *weight = *weight * update.shrink - *first / (second.sqrt() + update.epsilon) * update.rate;
            *average = *average * update.keep + *weight * (1.0 - update.keep);
        }
        Ok(())
    }

    async fn losses(&mut self) -> Result<Losses> {
        let (stack, mut own) = (self.task.stack(), Vec::new());
        let members = self.average.chunks(stack.member_size()).zip(&self.held_out);
        for (losses, (weights, batch)) in self.unreported.iter_mut().zip(members) {
            own.append(losses);
            own.extend([self.pass.loss(weights, self.task.head(), batch, false), batch.count() as f32]);
        }
        // Added up member by member, so that the rounding is the same for any team.
        let all = self.team.join(own).await;
        let mut steps = vec![0.0; all.len() / stack.members];
        all.chunks(steps.len()).for_each(|member| add_scaled(&mut steps, 1.0, member));
        let held_out = steps.split_off(steps.len() - 2);
        Ok(Losses { steps, held_out: (held_out[1] > 0.0).then(|| held_out[0] / held_out[1]) })
    }

    fn keep_as_best(&mut self) {
        self.best = Some(self.average.clone());
    }

    async fn finish(self) -> Result<Vec<f32>> {
        Ok(self.team.join(self.best.unwrap_or(self.average)).await)
    }
}

/// Sums in eight separate chains, which the compiler can put in vectors.
fn length(values: &[f32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<8>();
    let sums = chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|at| sums[at] + chunk[at] * chunk[at]));
    (sums.iter().sum::<f32>() + rest.iter().map(|value| value * value).sum::<f32>()).sqrt()
}
