//! Trains the default model's encoder and score network on the scaling stage's held-out scores.

use burn::tensor::{Device, Tensor};
use rand::RngExt;

use crate::compute::{Job, Rng, upload};
use crate::diffusion::matching::{Weighting, largest_distance, mask_missing, score_matching_loss};
use crate::error::Result;
use crate::inputs::Settings;
use crate::inputs::sde::set_top_sigma;
use crate::joint::factors::Factors;
use crate::joint::network::{
    FIXED_INPUTS, LEVEL_INPUTS, Latent, LatentNetwork, LatentSeries, MEMORIES, level_inputs, memory_rates,
};
use crate::marginal::Windows;
use crate::nn::layers::Params;
use crate::nn::optimiser::{Objective, optimise};
use crate::nn::schedule::Schedule;
use crate::options::FitOptions;

const BATCH_CELLS: usize = 512;
/// Factors are few, but every total depends on them.
const FACTOR_SHARE: f64 = 0.3;

pub async fn train(
    settings: &mut Settings,
    windows: Windows,
    options: &FitOptions,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Latent> {
    let horizon = settings.horizon;
    let (factors, columns) = Factors::fit(&windows.columns, windows.distinct_rows / 2, rng);
    let persistence = persistence(&columns, horizon, factors.loadings.len(), windows.distinct_rows);
    let mut latent = Latent { factors, persistence, weights: Vec::new() };
    let columns: Vec<Vec<f32>> =
        columns.iter().map(|column| column.iter().map(|&value| value as f32).collect()).collect();
    let points: Vec<_> = columns.iter().flatten().copied().filter(|value| !value.is_nan()).collect();
    set_top_sigma(&mut settings.sde, options, || largest_distance(&points, 1))?;

    let series = latent.series(settings);
    let paths_of = |is_factor: bool| {
        let columns = series.iter().zip(&columns).filter(|(series, _)| series.is_factor == is_factor);
        let paths = columns.flat_map(|(&series, column)| column.chunks_exact(horizon).map(move |path| (series, path)));
        paths.filter(|(_, path)| path.iter().any(|value| !value.is_nan())).collect::<Vec<_>>()
    };
    let examples =
        Examples { settings, network: LatentNetwork::new(settings), factors: paths_of(true), own: paths_of(false) };
    let varying = settings.series.iter().filter(|series| !series.constant).count();
    // Few rows cannot support many steps.
    let steps = (windows.distinct_rows * varying / 2).clamp(100, 600);
    let schedule =
        Schedule { stage: "train-score", steps, peak_rate: 0.01, warm_up: 0.05, weight_decay: 0.05, patience: None };
    let layout = &examples.network.layout;
    latent.weights = if examples.own.is_empty() {
        layout.initial_weights(rng)
    } else {
        optimise(layout, &examples, &schedule.with_options(options.training), rng, job).await?
    };
    Ok(latent)
}

/// Each column's correlation between neighbouring steps. An own part's is pulled towards that of all own parts.
fn persistence(columns: &[Vec<f64>], horizon: usize, factors: usize, distinct_rows: usize) -> Vec<f32> {
    let moments = |columns: &[Vec<f64>]| {
        let pairs = columns.iter().flat_map(|column| column.chunks_exact(horizon)).flat_map(|path| path.windows(2));
        pairs.filter(|pair| !(pair[0] + pair[1]).is_nan()).fold((0.0, 0.0), |(product, square), pair| {
            (product + pair[0] * pair[1], square + 0.5 * (pair[0].powi(2) + pair[1].powi(2)))
        })
    };
    let correlation = |(product, square): (f64, f64)| (square > 0.0).then(|| product / square);
    let pooled = correlation(moments(&columns[factors..])).unwrap_or(0.0);
    let trust = distinct_rows as f64 / (distinct_rows as f64 + 20.0);
    let estimate = |index: usize| {
        let own = correlation(moments(&columns[index..=index])).unwrap_or(pooled);
        (if index < factors { own } else { pooled + trust * (own - pooled) }).clamp(-0.95, 0.99) as f32
    };
    (0..columns.len()).map(estimate).collect()
}

struct Examples<'a> {
    settings: &'a Settings,
    network: LatentNetwork,
    factors: Vec<(LatentSeries, &'a [f32])>,
    own: Vec<(LatentSeries, &'a [f32])>,
}

impl Objective for Examples<'_> {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        let horizon = self.settings.horizon;
        let pick = |_| {
            let paths =
                if !self.factors.is_empty() && rng.random_bool(FACTOR_SHARE) { &self.factors } else { &self.own };
            (paths[rng.random_range(0..paths.len())], [0.0; MEMORIES])
        };
        let mut batch: Vec<_> = (0..(BATCH_CELLS / horizon).max(2)).map(pick).collect();
        let rows = batch.len() * horizon;
        let (mut inputs, mut memories, mut priors, mut values) =
            (Vec::new(), Vec::new(), [Vec::new(), Vec::new()], Vec::new());
        for step in 0..horizon {
            for ((series, path), memory) in &mut batch {
                let [weight, log_scale] = series.prior(step);
                let expected = weight * memory[0];
                inputs.extend(memory.iter().chain(&series.fixed_inputs(step)));
                memories.extend(*memory);
                priors[0].push(expected);
                priors[1].push(log_scale);
                values.push(path[step]);
                let value = if path[step].is_nan() { expected } else { path[step] };
                memory
                    .iter_mut()
                    .zip(memory_rates(step))
                    .for_each(|(memory, rate)| *memory += rate * (value - *memory));
            }
        }
        let shares = mask_missing(&mut values);
        let column = |values: Vec<f32>| upload(values, [rows, 1], device);

        let network = &self.network;
        let feature =
            network.encoder.run(params, upload(inputs, [rows, MEMORIES + FIXED_INPUTS], device), horizon, |rows| rows);
        let memories = upload(memories, [rows, MEMORIES], device);
        let [mean, log_scale] = network.one_step(params, feature.clone(), memories, priors.map(column));
        let surprise = (column(values) - mean) / log_scale.clone().exp();
        // The Gaussian likelihood, shifted to stay positive.
        let fit = ((surprise.clone() * surprise.clone() * 0.5 + log_scale) * column(shares.clone())).sum() + 2.0;
        let clean = surprise.detach().clamp(-8.0, 8.0);
        fit + score_matching_loss(&self.settings.sde, Weighting::Velocity, clean, shares, rng, |noisy, levels| {
            let levels =
                upload(levels.iter().flat_map(|&level| level_inputs(level)).collect(), [rows, LEVEL_INPUTS], device);
            network.velocity(params, feature, noisy, levels)
        })
    }
}
