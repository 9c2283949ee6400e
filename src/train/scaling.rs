//! Trains the scaling stage, and scores held-out windows with it for the next stage to learn from.

use burn::tensor::{Device, Tensor};
use rand::RngExt;

use super::optimiser::{Objective, Schedule, optimise};
use crate::compute::{Job, Rng};
use crate::error::Result;
use crate::model::frame::Frame;
use crate::model::layers::Params;
use crate::model::scaling::{Calibration, Cells, MEMBERS, Outputs, Scaling, ScalingNetwork, SeriesView, effects};
use crate::model::{Series, Settings};
use crate::options::Training;
use crate::statistics::{mean, observed};

const TRAINING_CELLS: usize = 48_000;
const BATCH_PER_MEMBER: usize = 96;
const VALIDATION_PER_MEMBER: usize = 1500;
const WINDOW_CELLS: usize = 120_000;
/// Over the number of observed values, this is the weight of the penalty on the network's free outputs.
const RESTRAINT: f32 = 60.0;
const PROBES: usize = 60_000;
const CELLS_PER_CHUNK: usize = 16_000;
/// Scores and truths are cut off, so that a wild outlier counts as a large one.
const LARGEST_SCORE: f64 = 4.0;
const LARGEST_TRUTH: f64 = 25.0;

/// Standard-normal scores of held-out forecasts: `columns[series][window × horizon + step]`, NaN where unknown.
pub struct Windows {
    pub columns: Vec<Vec<f64>>,
    /// How many separate rows they cover.
    pub distinct_rows: usize,
}

pub async fn train(
    settings: &Settings,
    frame: &Frame,
    training: Training,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<(Scaling, Windows)> {
    let rows = frame.time.len();
    let used = rows.min(SeriesView::reach(settings));
    let active: Vec<_> = (0..frame.series.len()).filter(|&index| !settings.series[index].constant).collect();
    let mut scaling = Scaling {
        effects: frame.series.iter().map(|values| effects::estimate(frame, values, &settings.seasons)).collect(),
        probe_stride: probe_stride(used, active.len(), &settings.seasons),
        far_lead: (settings.horizon * 3).div_ceil(4).min(used / 4).max(1),
        calibration: Calibration::default(),
        weights: Vec::new(),
    };
    let source =
        Source { settings, frame, active, block: (used / 40).max((2 * settings.horizon).min(used / 12)).max(1) };
    let examples = source.examples(&scaling, rng, job);
    let steps = (examples.cells.count() / 40).clamp(200, 600);
    let schedule = Schedule { stage: "train-scaling", steps, peak_rate: 0.008, warm_up: 0.05, weight_decay: 0.1 };
    scaling.weights = if examples.cells.count() == 0 {
        examples.network.layout.initial_weights(rng)
    } else {
        optimise(&examples.network.layout, &examples, &schedule.with_options(training), rng, job).await?
    };
    drop(examples);

    let mut windows = source.windows(&scaling, rng, job).await?;
    let horizon = settings.horizon;
    let held_out = windows.columns.iter().flat_map(|column| column.iter().enumerate());
    let held_out: Vec<_> =
        held_out.filter(|(_, score)| !score.is_nan()).map(|(at, &score)| (at % horizon, score)).collect();
    let calibration = Calibration::fit(&held_out, horizon, windows.distinct_rows);
    let spreads: Vec<_> = (0..horizon).map(|step| calibration.spread_at(step, horizon)).collect();
    for (score, &spread) in windows.columns.iter_mut().flatten().zip(spreads.iter().cycle()) {
        *score = calibration.narrow(*score, spread).clamp(-LARGEST_SCORE, LARGEST_SCORE);
    }
    Ok((Scaling { calibration, ..scaling }, windows))
}

/// Large tables are probed on fewer rows, at a stride that still visits every phase of each season.
fn probe_stride(rows: usize, series: usize, seasons: &[usize]) -> usize {
    let wanted = (rows * series / PROBES).min(rows / 60).max(1);
    let fits = |&stride: &usize| stride == 1 || seasons.iter().all(|season| !season.is_multiple_of(stride));
    [1, 2, 3, 5, 7, 11, 13].into_iter().filter(fits).find(|&stride| stride >= wanted).unwrap_or(17)
}

struct Source<'a> {
    settings: &'a Settings,
    frame: &'a Frame,
    active: Vec<usize>,
    /// The length of a held-out block of time.
    block: usize,
}

struct Examples {
    network: ScalingNetwork,
    cells: Cells,
    truths: Vec<f32>,
    weights: Vec<f32>,
    restraint: f32,
    /// For each member, the cells that it learns from.
    training: Vec<Vec<usize>>,
    /// Equally many held-out cells for each member, or none when a short table leaves one without.
    validation: Vec<usize>,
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

    fn examples(&self, scaling: &Scaling, rng: &mut Rng, job: &Job<'_>) -> Examples {
        let (settings, rows) = (self.settings, self.frame.time.len());
        let (mut cells, mut truths, mut weights, mut members) =
            (Cells::new(settings), Vec::new(), Vec::new(), Vec::new());
        for (done, &index) in self.active.iter().enumerate() {
            if done.is_multiple_of(self.active.len().div_ceil(10)) {
                job.report("prepare", done, self.active.len());
            }
            let Some(mut view) = SeriesView::new(settings, scaling, self.frame, index, 0..=rows) else { continue };
            let truth = Dequantiser::new(&settings.series[index], &self.frame.series[index]);
            let (span, before) = (view.span(), cells.count());
            let first = self.first_origin(&span);
            let choices = span.end.saturating_sub(first);
            for _ in 0..(TRAINING_CELLS / self.active.len()).max(8).min(choices * settings.horizon.max(4)) {
                let target = first + recent_share(rng.random(), choices);
                let origin = target - rng.random_range(0..settings.horizon.min(target - first + 1));
                let value = truth.at(target, rng);
                if !value.is_nan() {
                    view.describe(origin, target, &mut cells);
                    let cell = cells.count() - 1;
                    truths
                        .push(((value - cells.centres[cell]) / cells.units[cell]).clamp(-LARGEST_TRUTH, LARGEST_TRUTH)
                            as f32);
                    members.push(self.held_out_by(target));
                }
            }
            // The loss is in each cell's own unit. This gives volatile spells back some of their real weight.
            let usual = mean(cells.units[before..].iter().copied());
            weights.extend(cells.units[before..].iter().map(|unit| (unit / usual).sqrt().min(2.5) as f32));
        }

        let pick =
            |keep: &dyn Fn(usize) -> bool| (0..members.len()).filter(|&cell| keep(members[cell])).collect::<Vec<_>>();
        let held_out: Vec<_> = (0..MEMBERS).map(|member| pick(&|holder| holder == member)).collect();
        let fewest = held_out.iter().map(Vec::len).min().unwrap_or(0).min(VALIDATION_PER_MEMBER);
        let validation =
            held_out.iter().flat_map(|cells| (0..fewest).map(|at| cells[at * cells.len() / fewest])).collect();
        let training = (0..MEMBERS).map(|member| pick(&|holder| holder != member || fewest == 0)).collect();
        let values: usize = self.active.iter().map(|&index| observed(&self.frame.series[index]).count()).sum();
        let restraint = RESTRAINT / values.max(1) as f32;
        Examples { network: ScalingNetwork::new(settings), cells, truths, weights, restraint, training, validation }
    }

    /// Forecasts whole windows of all series, each cell by the member that never trained on its row.
    async fn windows(&self, scaling: &Scaling, rng: &mut Rng, job: &Job<'_>) -> Result<Windows> {
        let (settings, rows, horizon) = (self.settings, self.frame.time.len(), self.settings.horizon);
        let first = self.first_origin(&(rows.saturating_sub(SeriesView::reach(settings))..rows));
        let choices = (rows - first).saturating_sub(horizon / 2).max(1);
        let count = (WINDOW_CELLS / (self.active.len().max(8) * horizon)).max(6).min(choices);
        let mut origins: Vec<_> = (0..count)
            .map(|at| first + recent_share((at as f64 + rng.random::<f64>()) / count as f64, choices))
            .collect();
        origins.dedup();

        let network = ScalingNetwork::new(settings);
        let params = network.layout.upload(&scaling.weights, &job.device);
        let mut columns = vec![vec![f64::NAN; origins.len() * horizon]; self.frame.series.len()];
        for chunk in self.active.chunks((CELLS_PER_CHUNK / (origins.len() * horizon)).max(1)) {
            let (mut cells, mut members, mut places) = (Cells::new(settings), Vec::new(), Vec::new());
            for &index in chunk {
                let Some(mut view) = SeriesView::new(settings, scaling, self.frame, index, origins[0]..=rows) else {
                    continue;
                };
                let truth = Dequantiser::new(&settings.series[index], &self.frame.series[index]);
                let earliest = view.span().start + (view.span().len() / 3).clamp(1, 8);
                for (window, &origin) in origins.iter().enumerate().filter(|(_, origin)| **origin >= earliest) {
                    for target in origin..rows.min(origin + horizon) {
                        let value = truth.at(target, rng);
                        if !value.is_nan() {
                            view.describe(origin, target, &mut cells);
                            members.push(self.held_out_by(target));
                            places.push((index, window * horizon + target - origin, value));
                        }
                    }
                }
            }
            let marginals = network.predict(&params, &cells, Some(&members), &job.device).await?;
            for ((index, at, value), marginal) in places.into_iter().zip(marginals) {
                columns[index][at] = marginal.score(value);
            }
        }
        Ok(Windows { columns, distinct_rows: (origins.len() * horizon).min(rows - first) })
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

impl Examples {
    fn loss(&self, outputs: Outputs, picks: &[usize]) -> Tensor<1> {
        let [truths, weights] =
            [&self.truths, &self.weights].map(|values| picks.iter().map(|&cell| values[cell]).collect());
        outputs.quantile_loss(truths, weights)
    }
}

impl Objective for Examples {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        let mut picks = Vec::with_capacity(MEMBERS * BATCH_PER_MEMBER);
        for cells in &self.training {
            picks.extend((0..BATCH_PER_MEMBER).map(|_| cells[rng.random_range(0..cells.len())]));
        }
        let outputs = self.network.apply(params, &self.cells, &picks, device);
        outputs.boldness() * self.restraint + self.loss(outputs, &picks)
    }

    fn held_out_loss(&self, params: &Params, device: &Device) -> Option<Tensor<1>> {
        let picks = &self.validation;
        (!picks.is_empty()).then(|| self.loss(self.network.apply(params, &self.cells, picks, device), picks))
    }
}
