//! Denoising score matching, for the published score network.

use burn::tensor::Tensor;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::backend::tensors::upload;
use scoregrad_kernels::Rng;
use scoregrad_kernels::diffusion::{Level, Sde};

/// Times are drawn evenly, and the loss is `|σ·score + z|²`. `clean` and
/// `shares` are `[rows, width]`, and `shares` sums to 1 over the observed cells.
pub fn score_matching_loss(
    sde: &Sde,
    clean: Tensor<2>,
    mut shares: Vec<f32>,
    rng: &mut Rng,
    velocity: impl FnOnce(Tensor<2>, &[Level]) -> Tensor<2>,
) -> Tensor<1> {
    let ([rows, width], device) = (clean.dims(), clean.device());
    let levels: Vec<_> = (0..rows).map(|_| sde.training_level(rng.random(), false)).collect();
    for (shares, level) in shares.chunks_exact_mut(width).zip(&levels) {
        shares.iter_mut().for_each(|share| *share *= level.cos().powi(2) as f32);
    }
    let column =
        |part: fn(&Level) -> f64| upload(levels.iter().map(|level| part(level) as f32).collect(), [rows, 1], &device);
    let (cos, sin) = (column(Level::cos), column(Level::sin));
    let noise = upload((0..rows * width).map(|_| rng.sample(StandardNormal)).collect(), [rows, width], &device);
    let noisy = clean.clone() * cos.clone() + noise.clone() * sin.clone();
    let error = velocity(noisy, &levels) - (noise * cos - clean * sin);
    (error.clone() * error * upload(shares, [rows, width], &device)).sum()
}

/// Replaces missing values with zero, and gives each observed one an equal share of the loss.
pub fn mask_missing(values: &mut [f32]) -> Vec<f32> {
    let share = 1.0 / values.iter().filter(|value| !value.is_nan()).count().max(1) as f32;
    let mask = |value: &mut f32| {
        if value.is_nan() {
            *value = 0.0;
            return 0.0;
        }
        share
    };
    values.iter_mut().map(mask).collect()
}
