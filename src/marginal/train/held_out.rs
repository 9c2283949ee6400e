//! Forecasts whole windows of all series, each cell by the member that never trained on its row. They
//! calibrate the first stage, and their scores are the next stage's training data.

use std::ops::Range;

use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Source, Truths};
use crate::compute::Rng;
use crate::marginal::calibration::HeldOut;
use crate::marginal::{Calibrated, Calibration, CellMap, Cells, MarginalNetwork, Marginals, SeriesView, Zeros};

const WINDOW_CELLS: usize = 120_000;
const SHORT_WINDOW: usize = 4;
const CELLS_PER_CHUNK: usize = 16_000;
/// A wild outlier counts as a large one.
const LARGEST_SCORE: f64 = 4.0;

/// Forecasts of the training rows. A series' cells are those of each window in turn.
pub struct Windows {
    /// The frame's rows that each window forecasts, from the rows before them. Lengths may differ.
    pub spans: Vec<Range<usize>>,
    /// By series: the true values' standard-normal scores, NaN where unknown.
    pub columns: Vec<Vec<f64>>,
    /// By series: the forecasts behind those scores.
    pub maps: Vec<Vec<CellMap>>,
    /// How many separate rows they cover.
    pub distinct_rows: usize,
}

struct Outcome {
    /// In the series' column of `Windows`.
    place: usize,
    row: usize,
    truth: f64,
    forecast: HeldOut,
}

/// Whole horizons, then short windows: where few of the first fit in the budget, near steps still get many origins.
fn spans(source: &Source<'_>, rng: &mut Rng) -> Vec<Range<usize>> {
    let (rows, horizon) = (source.frame.time.len(), source.settings.horizon);
    let first = source.first_origin(&(source.first_row..rows));
    let cells = WINDOW_CELLS / source.active.len().max(8);
    let mut spread_out = |count: usize, length: usize| {
        let choices = (rows - first).saturating_sub(length / 2).max(1);
        let count = count.min(choices);
        let origin = |at: usize| first + source.recent((at as f64 + rng.random::<f64>()) / count as f64, choices);
        let mut spans: Vec<_> = (0..count).map(origin).map(|origin| origin..origin + length).collect();
        spans.dedup();
        spans
    };
    if horizon < 4 * SHORT_WINDOW {
        return spread_out((cells / horizon).max(6), horizon);
    }
    let mut spans = spread_out((cells * 4 / 5 / horizon).max(6), horizon);
    let mut short = spread_out(cells / 5 / SHORT_WINDOW, SHORT_WINDOW);
    short.retain(|short| spans.iter().all(|long| long.start != short.start));
    spans.append(&mut short);
    spans
}

pub fn calibrate(source: &Source<'_>, stage: &mut Marginals, rng: &mut Rng) -> Windows {
    let (settings, rows, horizon) = (source.settings, source.frame.time.len(), source.settings.horizon);
    let spans = spans(source, rng);
    let length = spans.iter().map(Range::len).sum();
    let outcomes = outcomes(source, stage, &spans, rng);
    let mut covered = vec![false; rows];
    outcomes.iter().flatten().for_each(|outcome| covered[outcome.row] = true);
    let distinct_rows = covered.into_iter().filter(|&covered| covered).count();

    stage.calibration = Calibration::fit(
        outcomes.iter().flatten().map(|cell| &cell.forecast),
        horizon,
        distinct_rows,
        source.active.len(),
    );
    let calibrated = |index: usize, outcome: &Outcome| {
        let HeldOut { step, centre, mut marginal, .. } = outcome.forecast;
        marginal.median = stage.calibration.median(centre, marginal.median, step, horizon);
        stage.calibration.apply(marginal, step, horizon, settings.series[index].whole)
    };
    let non_negative = outcomes.iter().enumerate().map(|(index, outcomes)| {
        let outcomes = outcomes.iter().filter(|_| settings.series[index].non_negative);
        outcomes.map(|outcome| (calibrated(index, outcome), outcome.truth)).collect()
    });
    let zeros = Zeros::fit(non_negative, distinct_rows);

    let mut columns = vec![vec![f64::NAN; length]; outcomes.len()];
    let mut maps = vec![vec![CellMap::default(); length]; outcomes.len()];
    for (index, (column, outcomes)) in columns.iter_mut().zip(&outcomes).enumerate() {
        for outcome in outcomes {
            let cell = calibrated(index, outcome);
            let score = match &zeros[index] {
                Some(zeros) => intermittent_score(zeros, &cell, outcome, rng),
                None => cell.score(outcome.forecast.truth),
            };
            maps[index][outcome.place] = CellMap::new(cell, zeros[index]);
            column[outcome.place] = score.clamp(-LARGEST_SCORE, LARGEST_SCORE);
        }
    }
    stage.zeros = zeros;
    Windows { spans, columns, maps, distinct_rows }
}

/// A zero could be any score below the threshold, so it gets a random one. Anything else lies above it.
fn intermittent_score(zeros: &Zeros, cell: &Calibrated, outcome: &Outcome, rng: &mut Rng) -> f64 {
    let threshold = zeros.threshold(cell);
    if outcome.truth > 0.0 {
        return threshold + (cell.score(outcome.forecast.truth / zeros.gain) - threshold).abs();
    }
    (0..30).map(|_| rng.sample(StandardNormal)).find(|&score| score < threshold).unwrap_or(threshold - 0.3)
}

/// By series.
fn outcomes(source: &Source<'_>, stage: &Marginals, spans: &[Range<usize>], rng: &mut Rng) -> Vec<Vec<Outcome>> {
    let Source { settings, frame, .. } = *source;
    let (rows, length) = (frame.time.len(), spans.iter().map(Range::len).sum::<usize>());
    let first_origin = spans.iter().map(|span| span.start).min().unwrap_or(rows);
    let network = MarginalNetwork::new(settings);
    let mut outcomes: Vec<_> = frame.series.iter().map(|_| Vec::new()).collect();
    for chunk in source.active.chunks((CELLS_PER_CHUNK / length).max(1)) {
        let (mut cells, mut members, mut places) = (Cells::new(settings), Vec::new(), Vec::new());
        for &index in chunk {
            let Some(mut view) = SeriesView::new(settings, stage, frame, index, first_origin..=rows) else { continue };
            let truths = Truths::new(&settings.series[index], view.truths());
            let earliest = view.span().start + (view.span().len() / 3).clamp(1, 8);
            let cells_of_spans = spans.iter().flat_map(|span| span.clone().map(|target| (span.start, target)));
            for (place, (origin, target)) in cells_of_spans.enumerate() {
                if origin >= earliest && truths.values.get(target).is_some_and(|value| !value.is_nan()) {
                    view.describe(origin, target, &mut cells);
                    members.push(source.held_out_by(target));
                    places.push((
                        index,
                        place,
                        target,
                        target - origin,
                        truths.values[target],
                        truths.dequantised(target, rng),
                    ));
                }
            }
        }
        let marginals = network.predict(&stage.weights, &cells, Some(&members));
        for (cell, ((index, place, row, step, truth, dequantised), marginal)) in
            places.into_iter().zip(marginals).enumerate()
        {
            let (centre, unit) = (cells.centres[cell], cells.units[cell]);
            let forecast = HeldOut { step, centre, unit, marginal, truth: dequantised };
            outcomes[index].push(Outcome { place, row, truth, forecast });
        }
    }
    outcomes
}
