//! Trains the first stage, and scores held-out windows with it for the next stage to learn from.

mod examples;
mod held_out;

use rand::RngExt;

use crate::compute::{Job, Rng};
use crate::effects::Effects;
use crate::error::Result;
use crate::inputs::frame::Frame;
use crate::inputs::{Series, Settings};
use crate::marginal::{Calibration, MEMBERS, Marginals, SeriesView};
use crate::nn::schedule::Schedule;
use crate::nn::stack;
use crate::options::Training;
use crate::statistics::{mean, observed};
pub use held_out::Windows;

const PROBES: usize = 60_000;

pub async fn train(
    settings: &Settings,
    frame: &Frame,
    training: Training,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<(Marginals, Windows)> {
    let effects = Effects::fit(settings, frame);
    let frame = &*effects.without_closed_rows(settings, frame);
    let rows = frame.time.len();
    let used = rows.min(SeriesView::reach(settings));
    let active: Vec<_> = (0..frame.series.len()).filter(|&index| !settings.series[index].constant).collect();
    let mut stage = Marginals {
        effects,
        probe_stride: probe_stride(used, active.len(), &settings.seasons),
        far_lead: (settings.horizon * 3).div_ceil(4).min(used / 4).max(1),
        calibration: Calibration::default(),
        zeros: Vec::new(),
        weights: Vec::new(),
    };
    let source =
        Source { settings, frame, active, block: (used / 40).max((2 * settings.horizon).min(used / 12)).max(1) };
    let examples = source.examples(&stage, rng, job);
    let steps = (examples.cells.count() / 40).clamp(200, 600);
    let schedule =
        Schedule { stage: "train-scaling", steps, peak_rate: 0.008, warm_up: 0.05, weight_decay: 0.1, patience: None };
    stage.weights = if examples.cells.count() == 0 {
        examples.network.layout.initial_weights(rng)
    } else {
        stack::train(&examples.network.layout, &examples, &schedule.with_options(training), rng, job).await?
    };
    drop(examples);
    let windows = held_out::calibrate(&source, &mut stage, rng);
    Ok((stage, windows))
}

/// Large tables are probed on fewer rows, at a stride that still visits every phase of each season.
fn probe_stride(rows: usize, series: usize, seasons: &[usize]) -> usize {
    let wanted = (rows * series / PROBES).min(rows / 60).max(1);
    let fits = |&stride: &usize| stride == 1 || seasons.iter().all(|season| !season.is_multiple_of(stride));
    [1, 2, 3, 5, 7, 11, 13].into_iter().filter(fits).find(|&stride| stride >= wanted).unwrap_or(17)
}

/// The training rows, and how they are split.
struct Source<'a> {
    settings: &'a Settings,
    frame: &'a Frame,
    active: Vec<usize>,
    /// The length of a held-out block of time.
    block: usize,
}

impl Source<'_> {
    /// The member that does not train on a row.
    fn held_out_by(&self, row: usize) -> usize {
        (self.frame.time.len() - 1 - row) / self.block % MEMBERS
    }

    /// Origins before this have too little history to be like a real forecast's.
    fn first_origin(&self, span: &std::ops::Range<usize>) -> usize {
        let season = self.settings.seasons.iter().rfind(|&&season| 4 * season <= span.len()).unwrap_or(&0);
        span.start + (season + 4).max(span.len() / 8).min(span.len() / 3).max(1)
    }
}

/// Maps a uniform draw to one of `choices`, favouring the later ones.
fn recent_share(draw: f64, choices: usize) -> usize {
    ((draw.powf(0.7) * choices as f64) as usize).min(choices - 1)
}

/// Spreads each whole number, and each zero of a non-negative series, over the values that round or are
/// cut off to it. A continuous distribution can then match them, with the right share of zeros.
struct Dequantiser<'a> {
    values: &'a [f64],
    whole: bool,
    below_zero: f64,
}

impl<'a> Dequantiser<'a> {
    fn new(series: &Series, values: &'a [f64]) -> Self {
        let below_zero =
            if series.non_negative { 0.5 * mean(observed(values).filter(|&value| value > 0.0)) } else { 0.0 };
        Self { values, whole: series.whole, below_zero }
    }

    fn at(&self, row: usize, rng: &mut Rng) -> f64 {
        match self.values[row] {
            value if self.whole => value + rng.random_range(-0.5..0.5),
            0.0 => -self.below_zero * rng.random::<f64>(),
            value => value,
        }
    }
}
