//! Training with stock burn operations and their automatic gradients, for any network.

use burn::tensor::{Device, Tensor};

use super::tensors::{Params, download, upload};
use scoregrad_kernels::nn::layers::Layout;
use scoregrad_kernels::nn::schedule::{FIRST_MOMENT_DECAY, Losses, SECOND_MOMENT_DECAY, Schedule, Trainer, Update};
use scoregrad_kernels::{OnProgress, Rng};
use scoregrad_table::error::Result;

pub trait Objective {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1>;

    /// When there is one, the averaged weights with the lowest value are kept.
    fn held_out_loss(&self, _params: &Params, _device: &Device) -> Option<Tensor<1>> {
        None
    }

    /// What the gradient is clipped by: one length, or one for each weight.
    fn gradient_lengths(&self, gradient: Tensor<1>) -> Tensor<1> {
        (gradient.clone() * gradient).sum().sqrt()
    }
}

/// Returns the averaged weights.
pub async fn optimise(
    layout: &Layout,
    objective: &dyn Objective,
    schedule: &Schedule,
    rng: &mut Rng,
    device: &Device,
    on_progress: OnProgress<'_>,
) -> Result<Vec<f32>> {
    let weights = upload(layout.initial_weights(rng), [layout.size()], device);
    let trainer = PlainTrainer {
        layout,
        objective,
        first_moment: weights.zeros_like(),
        second_moment: weights.zeros_like(),
        average: weights.clone(),
        weights,
        best: None,
        unreported: Vec::new(),
    };
    schedule.run(trainer, rng, on_progress).await
}

/// The loss of the next batch, and its gradient by the flat weights.
pub fn gradient(layout: &Layout, objective: &dyn Objective, weights: &Tensor<1>, rng: &mut Rng) -> [Tensor<1>; 2] {
    let params =
        Params(Params::split(layout, weights).0.into_iter().map(|matrix| matrix.autodiff().require_grad()).collect());
    let loss = objective.batch_loss(&params, &weights.device().autodiff(), rng);
    let mut gradients = loss.backward();
    let gradient = params.0.iter().map(|matrix| {
        matrix.grad_remove(&mut gradients).unwrap_or_else(|| matrix.clone().inner().zeros_like()).flatten::<1>(0, 1)
    });
    [loss.inner(), Tensor::cat(gradient.collect(), 0)]
}

struct PlainTrainer<'a> {
    layout: &'a Layout,
    objective: &'a dyn Objective,
    weights: Tensor<1>,
    first_moment: Tensor<1>,
    second_moment: Tensor<1>,
    average: Tensor<1>,
    best: Option<Tensor<1>>,
    unreported: Vec<Tensor<1>>,
}

impl Trainer for PlainTrainer<'_> {
    fn step(&mut self, update: Update, rng: &mut Rng) -> Result<()> {
        let [loss, gradient] = gradient(self.layout, self.objective, &self.weights, rng);
        self.unreported.push(loss);
        let gradient = gradient.clone() / self.objective.gradient_lengths(gradient).clamp_min(1.0);
        self.first_moment = self.first_moment.clone() * FIRST_MOMENT_DECAY + gradient.clone();
        self.second_moment = self.second_moment.clone() * SECOND_MOMENT_DECAY + gradient.clone() * gradient;
        let change = self.first_moment.clone() / (self.second_moment.clone().sqrt() + update.epsilon);
        self.weights = self.weights.clone() * update.shrink - change * update.rate;
        self.average = self.average.clone() * update.keep + self.weights.clone() * (1.0 - update.keep);
        Ok(())
    }

    async fn losses(&mut self) -> Result<Losses> {
        let mut losses = std::mem::take(&mut self.unreported);
        let count = losses.len();
        losses.extend(self.objective.held_out_loss(&Params::split(self.layout, &self.average), &self.average.device()));
        let mut steps = download(Tensor::cat(losses, 0)).await?;
        Ok(Losses { held_out: steps.split_off(count).pop(), steps })
    }

    fn keep_as_best(&mut self) {
        self.best = Some(self.average.clone());
    }

    async fn finish(self) -> Result<Vec<f32>> {
        download(self.best.unwrap_or(self.average)).await
    }
}
