//! The second opinion's weight, from forecasts at a few earlier origins.

use super::Forecaster;
use super::blend::blend;
use super::consult::{self, LARGEST_GROUP, MOST_STEPS, Question, USUAL_CONTEXT};
use crate::compute::Job;
use crate::diffusion::Noise;
use crate::error::Result;
use crate::inputs::frame::Frame;
use crate::inputs::{Given, Request, Settings};
use crate::marginal::{self, Marginals};
use crate::options::Engine;
use crate::statistics::{dot, mean};

const TRIED: [f64; 10] = [0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95];
/// Series times origins, since each such forecast takes a CPU about a second.
const FORECASTS: usize = 24;
/// The levels of the pinball loss, with their normal scores.
const LEVELS: [(f64, f64); 5] = [(0.1, -1.2816), (0.3, -0.5244), (0.5, 0.0), (0.7, 0.5244), (0.9, 1.2816)];

/// Whole horizons in the later half of the rows, spread out so that one odd spell does not decide.
fn origins(rows: usize, steps: usize, series: usize) -> Vec<usize> {
    let count = (FORECASTS / series.max(1)).clamp(2, 8);
    let stride = steps.max((rows / 3).min(USUAL_CONTEXT) / count);
    let origins = (0..count).filter_map(|index| rows.checked_sub(steps + index * stride));
    origins.filter(|&origin| 2 * origin >= rows).collect()
}

pub async fn weight(
    forecaster: &dyn Forecaster,
    settings: &Settings,
    frame: &Frame,
    stage: &Marginals,
    job: &Job<'_>,
) -> Result<f64> {
    let mut all = consult::suitable(settings, stage);
    all.retain(|&series| !settings.series[series].constant);
    let count = all.len().min(LARGEST_GROUP);
    let sample: Vec<_> = (0..count).map(|index| all[index * all.len() / count]).collect();
    let (steps, given) = (settings.horizon.min(MOST_STEPS), &Given::default());
    let origins = origins(frame.time.len(), steps, count);

    let (mut losses, mut cells) = (vec![[0.0; TRIED.len()]; settings.series.len()], 0);
    for (done, &origin) in origins.iter().enumerate() {
        let on_share = |share: f64| consult::report(job, (done as f64 + share) / origins.len() as f64);
        let forecasts = Question { settings, frame, stage, origin, steps }.ask(forecaster, &sample, &on_share).await?;
        let (groups, moves, noise, engine) = (0..0, Vec::new(), Noise::new(0), Engine::Fused);
        let maps =
            marginal::predict(&Request { settings, frame, origin, steps, given, groups, moves, noise, engine }, stage);
        for (series, forecast) in forecasts {
            let effects = stage.effects.of(settings, frame, series);
            let floor = if settings.series[series].non_negative { 0.0 } else { f64::MIN };
            for (row, (own, plain)) in (origin..).zip(maps[series * steps..].iter().zip(&forecast)) {
                let truth = frame.series[series][row];
                if truth.is_nan() {
                    continue;
                }
                cells += 1;
                for (loss, weight) in losses[series].iter_mut().zip(TRIED) {
                    let map = blend(own, plain, effects.at(row), weight);
                    *loss += mean(LEVELS.map(|(level, score)| pinball(map.value(score).max(floor) - truth, level)));
                }
            }
        }
    }
    // Each series counts alike, whatever its units.
    let shares = losses.iter().map(|losses| losses.map(|loss| loss / mean(*losses)));
    let shares: Vec<_> = shares.filter(|shares| shares.iter().all(|share| share.is_finite() && *share > 0.0)).collect();
    if shares.is_empty() {
        return Ok(0.5);
    }
    // The steps of a horizon err together, and so do a table's series.
    let (series, steps) = (shares.len() as f64, steps as f64);
    let cases = cells as f64 / (series * steps) * series.powf(0.75) * (1.0 + steps.ln());
    Ok(posterior_mean(std::array::from_fn(|at| mean(shares.iter().map(|shares| shares[at]))), cases))
}

fn pinball(over: f64, level: f64) -> f64 {
    over * (f64::from(over >= 0.0) - level)
}

/// Under Laplace errors and a Beta(2, 2) prior, to two decimals.
fn posterior_mean(losses: [f64; TRIED.len()], cases: f64) -> f64 {
    let least = losses.iter().copied().fold(f64::MAX, f64::min);
    let belief = |(weight, loss): (&f64, f64)| weight * (1.0 - weight) * (least / loss).powf(cases);
    let beliefs: Vec<_> = TRIED.iter().zip(losses).map(belief).collect();
    (100.0 * dot(&beliefs, &TRIED) / beliefs.iter().sum::<f64>()).round() / 100.0
}
