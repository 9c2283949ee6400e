//! The one training loop: AdamW on a flat vector, with an exponential moving average of the weights.

use burn::tensor::{Device, Tensor};

use crate::compute::{Job, Progress, Rng, download, upload};
use crate::error::{Error, Result};
use crate::nn::layers::{Layout, Params};
use crate::options::Training;

/// Losses are read back, and the weights validated, this many times in a run.
const REPORTS: usize = 20;
const FIRST_MOMENT_DECAY: f32 = 0.9;
const SECOND_MOMENT_DECAY: f32 = 0.99;

pub trait Objective {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1>;

    /// When there is one, the averaged weights with the lowest value are kept.
    fn held_out_loss(&self, _params: &Params, _device: &Device) -> Option<Tensor<1>> {
        None
    }
}

pub struct Schedule {
    pub stage: &'static str,
    pub steps: usize,
    pub peak_rate: f64,
    /// The share of the steps over which the rate rises to its peak. It then falls along a cosine.
    pub warm_up: f64,
    pub weight_decay: f32,
}

impl Schedule {
    pub fn with_options(self, training: Training) -> Self {
        Self {
            steps: training.steps.unwrap_or(self.steps),
            peak_rate: training.learning_rate.unwrap_or(self.peak_rate),
            ..self
        }
    }

    fn rate(&self, step: usize) -> f32 {
        let elapsed = (step as f64 - 0.5) / self.steps as f64;
        let share = if elapsed < self.warm_up {
            0.04 + 0.96 * elapsed / self.warm_up
        } else {
            0.5 + 0.5 * (std::f64::consts::PI * (elapsed - self.warm_up) / (1.0 - self.warm_up)).cos()
        };
        (self.peak_rate * share) as f32
    }
}

struct Adam {
    weights: Tensor<1>,
    first_moment: Tensor<1>,
    second_moment: Tensor<1>,
    average: Tensor<1>,
}

impl Adam {
    fn new(weights: Tensor<1>) -> Self {
        Self {
            first_moment: weights.zeros_like(),
            second_moment: weights.zeros_like(),
            average: weights.clone(),
            weights,
        }
    }

    /// `step` counts from 1.
    fn update(self, gradient: Tensor<1>, step: usize, schedule: &Schedule) -> Self {
        let length = (gradient.clone() * gradient.clone()).sum().sqrt();
        let gradient = gradient / length.clamp_min(1.0);
        // The moments are kept as plain decaying sums, and normalised in the scalar factors.
        let first_moment = self.first_moment * FIRST_MOMENT_DECAY + gradient.clone();
        let second_moment = self.second_moment * SECOND_MOMENT_DECAY + gradient.clone() * gradient;
        let total = |decay: f32| (1.0 - decay.powi(step as i32)) / (1.0 - decay);
        let (rate, root) = (schedule.rate(step), total(SECOND_MOMENT_DECAY).sqrt());
        let change = first_moment.clone() / (second_moment.clone().sqrt() + 1e-6 * root);
        let weights =
            self.weights * (1.0 - rate * schedule.weight_decay) - change * (rate * root / total(FIRST_MOMENT_DECAY));
        let keep = (step as f32 / (step as f32 + 9.0)).min(0.999);
        Self { average: self.average * keep + weights.clone() * (1.0 - keep), weights, first_moment, second_moment }
    }
}

/// Returns the averaged weights.
pub async fn optimise(
    layout: &Layout,
    objective: &dyn Objective,
    schedule: &Schedule,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Vec<f32>> {
    let tracking = job.device.clone().autodiff();
    let mut adam = Adam::new(upload(layout.initial_weights(rng), [layout.size()], &job.device));
    let mut best: Option<(f32, Tensor<1>)> = None;
    let (mut first_loss, mut last_loss) = (f32::NAN, f32::NAN);
    let mut unreported = Vec::new();
    for step in 1..=schedule.steps {
        let params =
            Params(layout.split(&adam.weights).0.into_iter().map(|matrix| matrix.autodiff().require_grad()).collect());
        let loss = objective.batch_loss(&params, &tracking, rng);
        let mut gradients = loss.backward();
        let gradient = params.0.iter().map(|matrix| {
            matrix.grad_remove(&mut gradients).unwrap_or_else(|| matrix.clone().inner().zeros_like()).flatten::<1>(0, 1)
        });
        adam = adam.update(Tensor::cat(gradient.collect(), 0), step, schedule);
        unreported.push(loss.inner());

        if step == 1 || step == schedule.steps || step.is_multiple_of(schedule.steps.div_ceil(REPORTS).min(50)) {
            let count = unreported.len();
            unreported.extend(objective.held_out_loss(&layout.split(&adam.average), &job.device));
            let losses = download(Tensor::cat(std::mem::take(&mut unreported), 0)).await?;
            last_loss = losses[..count].iter().sum::<f32>() / count as f32;
            if !last_loss.is_finite() {
                return Err(diverged(schedule, step));
            }
            if step == 1 {
                first_loss = last_loss;
            }
            if let Some(&held_out) =
                losses.get(count).filter(|&&loss| best.as_ref().is_none_or(|(least, _)| loss < *least))
            {
                best = Some((held_out, adam.average.clone()));
            }
            (job.on_progress)(Progress {
                stage: schedule.stage,
                done: step,
                total: schedule.steps,
                loss: Some(last_loss),
            });
        }
    }
    let weights = download(best.map_or(adam.average, |(_, weights)| weights)).await?;
    // Sound weights stay below 10 or so. Far larger ones have saturated the network, even if the loss is finite.
    if last_loss > 3.0 * first_loss + 2.0 || !weights.iter().all(|weight| weight.abs() < 100.0) {
        return Err(diverged(schedule, schedule.steps));
    }
    Ok(weights)
}

fn diverged(schedule: &Schedule, step: usize) -> Error {
    let (stage, rate) = (schedule.stage, schedule.peak_rate);
    let message = format!(
        "Training diverged by step {step} of {stage}, so there is no forecast. \
         Try a training.learningRate below {rate}, or another seed."
    );
    Error::new("diverged", message)
}
