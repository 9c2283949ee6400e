//! The published encoder and score network. `kernel.rs` and `gpu/` are the score network's fused twins.

use std::f64::consts::TAU;

use burn::tensor::Tensor;
use burn::tensor::activation::leaky_relu;

use super::Paper;
use crate::compute::upload;
use crate::diffusion::Level;
use crate::inputs::Settings;
use crate::nn::bounded::{sigmoid, silu, tanh};
use crate::nn::encoder::Encoder;
use crate::nn::layers::{Dense, Layout, Params, Slot};

pub const CHANNELS: usize = 8;
pub const TAPS: usize = 3;
pub const LEAK: f64 = 0.4;
const BLOCKS: usize = 8;
const FEATURE_WIDTH: usize = 100;
const EMBEDDING_WIDTH: usize = 64;
/// The paper's encoder is wider for its tables of more series than this.
const WIDE_TABLE: usize = 400;

pub struct Block {
    pub dilation: usize,
    pub convolution: Dense,
    pub from_condition: Slot,
    pub output: Dense,
}

pub struct PaperNetwork {
    pub layout: Layout,
    pub encoder: Encoder,
    series_embedding: Slot,
    conditioner: [Dense; 3],
    fourier: Vec<f32>,
    level_embedding: [Dense; 3],
    pub input: Dense,
    pub blocks: Vec<Block>,
    pub skip: Dense,
    pub output: Dense,
}

impl PaperNetwork {
    pub fn new(settings: &Settings, paper: &Paper) -> Self {
        let series = settings.series.len();
        let known =
            settings.calendar.width() + settings.shared_covariates() + usize::from(!settings.holidays.is_empty());
        let inputs = series * (paper.lags.len() + 1) + known;
        let width = if series > WIDE_TABLE { 128 } else { 40 };
        // Half the series would be none for one series, and a bottleneck for a few.
        let middle = (series / 2).max(16);
        let mut layout = Layout::default();
        Self {
            encoder: Encoder::new(&mut layout, settings.encoder, inputs, width, 2, 2 * settings.horizon),
            series_embedding: layout.matrix("series_embedding", [1, series], 0.1),
            conditioner: [
                layout.dense("feature", width, FEATURE_WIDTH, 0.6),
                layout.dense("conditioner.0", FEATURE_WIDTH, middle, 1.0),
                layout.dense("conditioner.1", middle, series, 1.0),
            ],
            fourier: paper.fourier.clone(),
            level_embedding: [
                layout.dense("level.0", 2 * paper.fourier.len(), EMBEDDING_WIDTH, 0.6),
                layout.dense("level.1", EMBEDDING_WIDTH, EMBEDDING_WIDTH, 0.6),
                layout.dense("level.blocks", EMBEDDING_WIDTH, BLOCKS * CHANNELS, 0.6),
            ],
            input: layout.dense("input", 1, CHANNELS, 0.6),
            blocks: (0..BLOCKS)
                .map(|index| Block {
                    dilation: 1 + index % 2,
                    convolution: layout.dense(
                        &format!("block.{index}.convolution"),
                        TAPS * CHANNELS,
                        2 * CHANNELS,
                        1.0,
                    ),
                    from_condition: layout.matrix(&format!("block.{index}.condition"), [2 * CHANNELS, 1], 1.0),
                    output: layout.dense(&format!("block.{index}.output"), CHANNELS, 2 * CHANNELS, 1.4),
                })
                .collect(),
            skip: layout.dense("skip", TAPS * CHANNELS, CHANNELS, 1.4),
            output: layout.dense("output", TAPS * CHANNELS, 1, 0.0),
            layout,
        }
    }

    /// Appends the learned scalar of each series to the encoder's input rows.
    pub fn with_embedding(&self, params: &Params, rows: Tensor<2>) -> Tensor<2> {
        let embedding = params.get(self.series_embedding);
        let shape = [rows.dims()[0], embedding.dims()[1]];
        Tensor::cat(vec![rows, embedding.expand(shape)], 1)
    }

    /// From encoded rows to one number for each series: `[rows, series]`.
    pub fn condition(&self, params: &Params, encoded: Tensor<2>) -> Tensor<2> {
        let [feature, later @ ..] = &self.conditioner;
        later.iter().fold(feature.apply(params, encoded), |rows, layer| leaky_relu(layer.apply(params, rows), LEAK))
    }

    /// What each block adds to its input at each level: `[levels, blocks × CHANNELS]`.
    pub fn level_shifts(&self, params: &Params, levels: &[Level]) -> Tensor<2> {
        let waves = levels.iter().flat_map(|level| {
            self.fourier.iter().flat_map(|&frequency| {
                let (sin, cos) = (TAU * f64::from(frequency) * level.time).sin_cos();
                [sin as f32, cos as f32]
            })
        });
        let waves = upload(
            waves.collect(),
            [levels.len(), 2 * self.fourier.len()],
            &params.get(self.series_embedding).device(),
        );
        let [hidden @ .., blocks] = &self.level_embedding;
        blocks.apply(params, hidden.iter().fold(waves, |rows, layer| silu(layer.apply(params, rows))))
    }

    /// `noisy` and `condition` are `[rows, series]`. `levels` has one entry for each row, or one for all.
    pub fn velocity(&self, params: &Params, condition: Tensor<2>, noisy: Tensor<2>, levels: &[Level]) -> Tensor<2> {
        // Channels are rows and series are blocks of columns, so a convolution is a rotation and a product.
        let [rows, series] = noisy.dims();
        let columns = rows * series;
        let convolve = |layer: &Dense, channels: Tensor<2>, dilation: usize| {
            let ahead = dilation % series;
            let taps = [(series - ahead) % series, 0, ahead].map(|shift| rotate(channels.clone(), shift * rows));
            layer.apply_to_columns(params, Tensor::cat(taps.to_vec(), 0))
        };
        let halves = |both: Tensor<2>| (both.clone().narrow(0, 0, CHANNELS), both.narrow(0, CHANNELS, CHANNELS));

        let shifts = self.level_shifts(params, levels).transpose();
        let condition = condition.transpose().reshape([1, columns]);
        let mut residual =
            leaky_relu(self.input.apply_to_columns(params, noisy.transpose().reshape([1, columns])), LEAK);
        let mut skips = residual.zeros_like();
        for (index, block) in self.blocks.iter().enumerate() {
            let shift = shifts.clone().narrow(0, index * CHANNELS, CHANNELS).reshape([CHANNELS, 1, levels.len()]);
            let shifted = (residual.clone().reshape([CHANNELS, series, rows]) + shift).reshape([CHANNELS, columns]);
            let conditioned = params.get(block.from_condition).matmul(condition.clone());
            let (gate, filter) = halves(convolve(&block.convolution, shifted, block.dilation) + conditioned);
            let (change, skip) =
                halves(leaky_relu(block.output.apply_to_columns(params, sigmoid(gate) * tanh(filter)), LEAK));
            residual = (residual + change) * std::f32::consts::FRAC_1_SQRT_2;
            skips = skips + skip;
        }
        let summed = leaky_relu(convolve(&self.skip, skips / (BLOCKS as f32).sqrt(), 1), LEAK);
        convolve(&self.output, summed, 1).reshape([series, rows]).transpose()
    }
}

/// Column `i` of the result is column `i + shift`, around the end.
fn rotate(channels: Tensor<2>, shift: usize) -> Tensor<2> {
    let columns = channels.dims()[1];
    if shift == 0 {
        channels
    } else {
        Tensor::cat(vec![channels.clone().narrow(1, shift, columns - shift), channels.narrow(1, 0, shift)], 1)
    }
}
