//! The one training loop: the rates of AdamW and of the weights' moving average, validation and stopping.
//! A `Trainer` only carries the steps out.

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::{OnProgress, Progress, Rng};

/// Losses are read back, and the weights validated, at least this many times in a full run.
const REPORTS: usize = 20;
pub const MOST_STEPS_PER_REPORT: usize = 50;
pub const FIRST_MOMENT_DECAY: f32 = 0.9;
pub const SECOND_MOMENT_DECAY: f32 = 0.99;

/// The user's overrides of a schedule.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Training {
    pub steps: Option<usize>,
    pub learning_rate: Option<f64>,
}

pub struct Schedule {
    pub stage: &'static str,
    pub steps: usize,
    pub peak_rate: f64,
    /// The share of the steps over which the rate rises to its peak. It then falls along a cosine.
    pub warm_up: f64,
    pub weight_decay: f32,
    pub patience: Option<Patience>,
}

/// Training stops early once `steps` have passed in which the held-out loss fell by less than the share `gain`.
#[derive(Clone, Copy)]
pub struct Patience {
    pub steps: usize,
    pub gain: f32,
}

/// One step of AdamW, on a gradient clipped to length 1. An ensemble's members are clipped apart, each to an equal part
/// of that, so that they can train apart. The moments are plain decaying sums of the gradient and of its square:
/// `weight ← shrink·weight − rate·first / (√second + epsilon)`, then `average ← keep·average + (1 − keep)·weight`.
#[derive(Clone, Copy, Default)]
pub struct Update {
    pub shrink: f32,
    pub rate: f32,
    pub epsilon: f32,
    pub keep: f32,
}

pub struct Losses {
    /// Of each step since the last report.
    pub steps: Vec<f32>,
    /// Of the averaged weights.
    pub held_out: Option<f32>,
}

#[expect(async_fn_in_trait, reason = "trainers never leave their thread")]
pub trait Trainer {
    fn step(&mut self, update: Update, rng: &mut Rng) -> Result<()>;

    async fn losses(&mut self) -> Result<Losses>;

    fn keep_as_best(&mut self);

    /// The averaged weights that were last kept as the best, or else the latest.
    async fn finish(self) -> Result<Vec<f32>>;
}

impl Schedule {
    /// A number of steps that the user asks for is run in full.
    pub fn with_options(self, training: Training) -> Self {
        Self {
            steps: training.steps.unwrap_or(self.steps),
            peak_rate: training.learning_rate.unwrap_or(self.peak_rate),
            patience: self.patience.filter(|_| training.steps.is_none()),
            ..self
        }
    }

    /// Returns the averaged weights with the lowest held-out loss.
    pub async fn run(&self, mut trainer: impl Trainer, rng: &mut Rng, on_progress: OnProgress<'_>) -> Result<Vec<f32>> {
        let (mut first_loss, mut last_loss) = (f32::NAN, f32::NAN);
        let (mut least, mut last_gain) = (f32::INFINITY, (0, f32::INFINITY));
        let steps_per_report = self.steps.div_ceil(REPORTS).min(MOST_STEPS_PER_REPORT);
        for step in 1..=self.steps {
            trainer.step(self.update(step), rng)?;
            if step != 1 && step != self.steps && !step.is_multiple_of(steps_per_report) {
                continue;
            }
            let Losses { steps, held_out } = trainer.losses().await?;
            last_loss = steps.iter().sum::<f32>() / steps.len() as f32;
            if !last_loss.is_finite() {
                return Err(self.diverged(step));
            }
            if step == 1 {
                first_loss = last_loss;
            }
            if let Some(loss) = held_out.filter(|&loss| loss < least) {
                least = loss;
                trainer.keep_as_best();
            }
            let stalled = self.patience.filter(|_| held_out.is_some()).is_some_and(|patience| {
                if least < last_gain.1 * (1.0 - patience.gain) {
                    last_gain = (step, least);
                }
                step - last_gain.0 >= patience.steps
            });
            let done = if stalled { self.steps } else { step };
            on_progress(Progress { stage: self.stage, done, total: self.steps, loss: Some(last_loss) });
            if stalled {
                break;
            }
        }
        let weights = trainer.finish().await?;
        // Sound weights stay below 10 or so. Far larger ones have saturated the network, even if the loss is finite.
        if last_loss > 3.0 * first_loss + 2.0 || !weights.iter().all(|weight| weight.abs() < 100.0) {
            return Err(self.diverged(self.steps));
        }
        Ok(weights)
    }

    /// `step` counts from 1.
    fn update(&self, step: usize) -> Update {
        let elapsed = (step as f64 - 0.5) / self.steps as f64;
        let share = if elapsed < self.warm_up {
            0.04 + 0.96 * elapsed / self.warm_up
        } else {
            0.5 + 0.5 * (std::f64::consts::PI * (elapsed - self.warm_up) / (1.0 - self.warm_up)).cos()
        };
        let total = |decay: f32| (1.0 - decay.powi(step as i32)) / (1.0 - decay);
        let (rate, root) = ((self.peak_rate * share) as f32, total(SECOND_MOMENT_DECAY).sqrt());
        Update {
            shrink: 1.0 - rate * self.weight_decay,
            rate: rate * root / total(FIRST_MOMENT_DECAY),
            epsilon: 1e-6 * root,
            keep: (step as f32 / (step as f32 + 9.0)).min(0.999),
        }
    }

    fn diverged(&self, step: usize) -> Error {
        let (stage, rate) = (self.stage, self.peak_rate);
        let message = format!(
            "Training diverged by step {step} of {stage}, so there is no forecast. \
             Try a training.learningRate below {rate}, or another seed."
        );
        Error::new("diverged", message)
    }
}
