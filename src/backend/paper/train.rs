//! Trains the published model on random windows of a context and a horizon.

use burn::tensor::{Device, Int, Tensor, TensorData};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::matching::{mask_missing, score_matching_loss};
use super::network::Forward;
use crate::backend::encoder::Encode;
use crate::backend::optimiser::{Objective, optimise};
use crate::backend::tensors::{Params, upload};
use scoregrad_forecast::inputs::Settings;
use scoregrad_forecast::inputs::frame::Frame;
use scoregrad_forecast::inputs::sde::set_top_sigma;
use scoregrad_forecast::options::FitOptions;
use scoregrad_forecast::paper::{Paper, PaperNetwork, Scaler, usual_lags};
use scoregrad_kernels::diffusion::largest_distance;
use scoregrad_kernels::nn::schedule::Schedule;
use scoregrad_kernels::statistics::{centre_and_spread, mean, observed};
use scoregrad_kernels::{OnProgress, Rng};
use scoregrad_table::error::Result;

const WINDOWS_PER_BATCH: usize = 64;
/// The score loss is estimated on about this many cells of a batch, and the encoder reads at most this many numbers.
const SCORED_CELLS: usize = 6144;
const ENCODED_INPUTS: usize = 4_000_000;
const DROPOUT: f32 = 0.1;
const FOURIER_FREQUENCIES: usize = 32;
const FOURIER_SCALE: f32 = 4.0;

pub async fn train(
    settings: &mut Settings,
    frame: &Frame,
    options: &FitOptions,
    rng: &mut Rng,
    device: &Device,
    on_progress: OnProgress<'_>,
) -> Result<Paper> {
    let rows = frame.time.len();
    let lags = usual_lags(settings, rows);
    let first_row = lags.last().copied().unwrap_or(1);
    // A short table gets shorter windows.
    let half = settings.horizon.min((rows - first_row) / 3).max(1);
    let origins = first_row + half..=rows - half;
    let sample: Vec<_> = (0..200).map(|_| rng.random_range(origins.clone())).collect();
    let mut paper = Paper {
        lags,
        context: half,
        scalers: frame.series.iter().map(|values| scaler(values, &sample, half)).collect(),
        fourier: (0..FOURIER_FREQUENCIES).map(|_| FOURIER_SCALE * rng.sample::<f32, _>(StandardNormal)).collect(),
        weights: Vec::new(),
    };
    set_top_sigma(&mut settings.sde, options, || {
        let mut points = Vec::new();
        for &origin in &sample {
            paper.write_row(frame, &paper.scales(frame, origin), Some(origin + half - 1), f32::NAN, &mut points);
        }
        largest_distance(&points, frame.series.len())
    })?;

    let examples = Examples { settings, frame, paper: &paper, network: PaperNetwork::new(settings, &paper), origins };
    let schedule = Schedule {
        stage: "train-score",
        steps: 3000,
        peak_rate: 0.01,
        warm_up: 0.3,
        weight_decay: 0.0,
        patience: None,
    };
    paper.weights = optimise(
        &examples.network.layout,
        &examples,
        &schedule.with_options(options.training),
        rng,
        device,
        on_progress,
    )
    .await?;
    Ok(paper)
}

fn scaler(values: &[f64], origins: &[usize], half: usize) -> Scaler {
    let size = mean(observed(values).map(f64::abs));
    let plain = Scaler { usual_size: if size > 0.0 { size } else { 1.0 }, centre: 0.0, spread: 1.0 };
    let ratios = origins.iter().flat_map(|&origin| {
        let scale = plain.scale(values, origin, half);
        observed(&values[origin - half..origin + half]).map(move |value| value / scale)
    });
    let (centre, spread) = centre_and_spread(ratios);
    Scaler { centre, spread, ..plain }
}

struct Examples<'a> {
    settings: &'a Settings,
    frame: &'a Frame,
    paper: &'a Paper,
    network: PaperNetwork,
    origins: std::ops::RangeInclusive<usize>,
}

impl Objective for Examples<'_> {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        let Self { frame, paper, network, .. } = self;
        let half = paper.context;
        let (steps, series) = (2 * half, frame.series.len());
        let count = (ENCODED_INPUTS / (steps * series * paper.lags.len())).clamp(1, WINDOWS_PER_BATCH);
        let origins = (0..count).map(|_| rng.random_range(self.origins.clone()));
        let windows: Vec<_> = origins.map(|origin| (origin - half, paper.scales(frame, origin))).collect();
        let mut inputs = Vec::new();
        for step in 0..steps {
            windows.iter().for_each(|(start, scales)| {
                paper.write_inputs(frame, scales, start + step, frame.time.len(), &mut inputs)
            });
        }
        let shape = [steps * count, inputs.len() / (steps * count)];
        let encoded =
            network.encoder.run(params, network.with_embedding(params, upload(inputs, shape, device)), steps, |rows| {
                let keep = (0..rows.shape().num_elements())
                    .map(|_| f32::from(rng.random::<f32>() >= DROPOUT) / (1.0 - DROPOUT));
                upload(keep.collect(), rows.dims(), device) * rows
            });

        let scored = (SCORED_CELLS / series).max(32).min(steps * count);
        let picks: Vec<_> = (0..scored).map(|_| rng.random_range(0..steps * count)).collect();
        let mut values = Vec::new();
        for pick in &picks {
            let (start, scales) = &windows[pick % count];
            paper.write_row(frame, scales, Some(start + pick / count), f32::NAN, &mut values);
        }
        let shares = mask_missing(&mut values);
        let picks = TensorData::new(picks.iter().map(|&pick| pick as i32).collect(), [scored]);
        let condition = network.condition(params, encoded.select(0, Tensor::<1, Int>::from_data(picks, device)));
        let clean = upload(values, [scored, series], device);
        score_matching_loss(&self.settings.sde, clean, shares, rng, |noisy, levels| {
            network.velocity(params, condition, noisy, levels)
        })
    }
}
