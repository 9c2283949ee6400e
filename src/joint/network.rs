//! The default model's second stage: one encoder and one score network, shared by all latent series.
//! `kernel/` holds its fused twins.

use burn::tensor::{Tensor, activation::relu};
use serde::{Deserialize, Serialize};

use super::factors::Factors;
use crate::diffusion::Level;
use crate::inputs::Settings;
use crate::nn::encoder::Encoder;
use crate::nn::layers::{Dense, Layout, Params, Slot};

pub const ENCODER_WIDTH: usize = 16;
pub const SCORE_WIDTH: usize = 32;
/// What a series remembers of its own path: the last value, a recent average and the mean so far.
pub const MEMORIES: usize = 3;
pub const RECENT_RATE: f32 = 0.3;
/// The encoder's inputs are the memories, then these.
pub const FIXED_INPUTS: usize = 4;
pub const LEVEL_INPUTS: usize = 3;
/// Errors in the mean compound over the horizon, so its gates learn slowly.
pub const GATE_GAIN: f32 = 0.25;
/// Paths are held within this many deviations, so that a rare wild draw cannot feed on itself.
pub const LARGEST_VALUE: f32 = 6.0;
pub const LOG_SCALE_RANGE: (f32, f32) = (-4.0, 1.0);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Latent {
    pub factors: Factors,
    /// Each latent series' correlation from one step to the next: the factors, then the own parts.
    pub persistence: Vec<f32>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}

/// What is known of one latent series before any of its path.
#[derive(Clone, Copy)]
pub struct LatentSeries {
    pub key: u32,
    pub persistence: f32,
    pub is_factor: bool,
}

impl LatentSeries {
    pub fn fixed_inputs(&self, step: usize) -> [f32; FIXED_INPUTS] {
        let elapsed = (step + 1) as f32;
        [2.0 / elapsed, 0.4 * elapsed.ln(), 2.0 * self.persistence, f32::from(self.is_factor)]
    }

    /// The untrained model is an autoregression of unit variance: its weight on the last value, and its log-scale.
    pub fn prior(&self, step: usize) -> [f32; 2] {
        if step == 0 { [0.0; 2] } else { [self.persistence, 0.5 * (1.0 - self.persistence.powi(2)).ln()] }
    }
}

impl Latent {
    pub fn series(&self, settings: &Settings) -> Vec<LatentSeries> {
        let factors = self.factors.loadings.len();
        let keys = (0..factors as u32).chain(settings.series.iter().map(|series| series.noise_key()));
        let series = keys.zip(&self.persistence).enumerate();
        series
            .map(|(index, (key, &persistence))| LatentSeries { key, persistence, is_factor: index < factors })
            .collect()
    }
}

/// How far each memory moves towards the value of `step`.
pub fn memory_rates(step: usize) -> [f32; MEMORIES] {
    let even = 1.0 / (step + 1) as f32;
    [1.0, even.max(RECENT_RATE), even]
}

pub fn level_inputs(level: Level) -> [f32; LEVEL_INPUTS] {
    [2.0 * level.sin() - 1.0, 2.0 * level.cos() - 1.0, 0.5 * (level.sin() + 0.02).ln() + 0.5].map(|input| input as f32)
}

pub struct LatentNetwork {
    pub layout: Layout,
    pub encoder: Encoder,
    pub gates: Dense,
    pub log_scale: Dense,
    pub from_feature: Dense,
    pub from_noisy: Slot,
    pub from_level: Slot,
    pub hidden: Dense,
    pub output: Dense,
}

impl LatentNetwork {
    pub fn new(settings: &Settings) -> Self {
        let mut layout = Layout::default();
        Self {
            encoder: Encoder::new(
                &mut layout,
                settings.encoder,
                MEMORIES + FIXED_INPUTS,
                ENCODER_WIDTH,
                1,
                settings.horizon,
            ),
            gates: layout.dense("gates", ENCODER_WIDTH, MEMORIES, 0.0),
            log_scale: layout.dense("log_scale", ENCODER_WIDTH, 1, 0.0),
            from_feature: layout.dense("score.feature", ENCODER_WIDTH, SCORE_WIDTH, 0.3),
            from_noisy: layout.matrix("score.noisy", [1, SCORE_WIDTH], 1.5),
            from_level: layout.matrix("score.level", [LEVEL_INPUTS, SCORE_WIDTH], 0.7),
            hidden: layout.dense("score.hidden", SCORE_WIDTH, SCORE_WIDTH, 1.0),
            output: layout.dense("score.output", SCORE_WIDTH, 1, 0.0),
            layout,
        }
    }

    /// The next value's mean and log-scale, as corrections to the prior's. The SDE runs on what they leave.
    pub fn one_step(
        &self,
        params: &Params,
        feature: Tensor<2>,
        memories: Tensor<2>,
        prior: [Tensor<2>; 2],
    ) -> [Tensor<2>; 2] {
        let [mean, log_scale] = prior;
        let mean = mean + (self.gates.apply(params, feature.clone()) * memories).sum_dim(1) * GATE_GAIN;
        [mean, (log_scale + self.log_scale.apply(params, feature)).clamp(LOG_SCALE_RANGE.0, LOG_SCALE_RANGE.1)]
    }

    /// `levels` has a row for each row of `noisy`, or one for all.
    pub fn velocity(&self, params: &Params, feature: Tensor<2>, noisy: Tensor<2>, levels: Tensor<2>) -> Tensor<2> {
        let first = self.from_feature.apply(params, feature)
            + noisy.matmul(params.get(self.from_noisy))
            + levels.matmul(params.get(self.from_level));
        self.output.apply(params, relu(self.hidden.apply(params, relu(first))))
    }
}
