//! The published score network as stock burn operations. `kernel.rs` and `gpu/paper` are its fused twins.

use std::f64::consts::TAU;

use burn::tensor::Tensor;
use burn::tensor::activation::leaky_relu;

use crate::backend::bounded::{sigmoid, silu, tanh};
use crate::backend::tensors::{Apply, Params, upload};
use scoregrad_forecast::paper::{CHANNELS, LEAK, PaperNetwork};
use scoregrad_kernels::diffusion::Level;
use scoregrad_kernels::nn::layers::Dense;

pub trait Forward {
    /// Appends the learned scalar of each series to the encoder's input rows.
    fn with_embedding(&self, params: &Params, rows: Tensor<2>) -> Tensor<2>;

    /// From encoded rows to one number for each series: `[rows, series]`.
    fn condition(&self, params: &Params, encoded: Tensor<2>) -> Tensor<2>;

    /// What each block adds to its input at each level: `[levels, blocks × CHANNELS]`.
    fn level_shifts(&self, params: &Params, levels: &[Level]) -> Tensor<2>;

    /// `noisy` and `condition` are `[rows, series]`. `levels` has one entry for each row, or one for all.
    fn velocity(&self, params: &Params, condition: Tensor<2>, noisy: Tensor<2>, levels: &[Level]) -> Tensor<2>;
}

impl Forward for PaperNetwork {
    fn with_embedding(&self, params: &Params, rows: Tensor<2>) -> Tensor<2> {
        let embedding = params.get(self.series_embedding);
        let shape = [rows.dims()[0], embedding.dims()[1]];
        Tensor::cat(vec![rows, embedding.expand(shape)], 1)
    }

    fn condition(&self, params: &Params, encoded: Tensor<2>) -> Tensor<2> {
        let [feature, later @ ..] = &self.conditioner;
        later.iter().fold(feature.apply(params, encoded), |rows, layer| leaky_relu(layer.apply(params, rows), LEAK))
    }

    fn level_shifts(&self, params: &Params, levels: &[Level]) -> Tensor<2> {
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

    fn velocity(&self, params: &Params, condition: Tensor<2>, noisy: Tensor<2>, levels: &[Level]) -> Tensor<2> {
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
        let summed = leaky_relu(convolve(&self.skip, skips / (self.blocks.len() as f32).sqrt(), 1), LEAK);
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
