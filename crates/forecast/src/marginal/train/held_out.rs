//! Forecasts whole windows of all series, each cell by the member that never trained on its row. Their
//! scores are the next stage's training data.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Source, Views};
use crate::compute::Rng;
use crate::error::Result;
use crate::marginal::{Calibrated, CellMap, Cells, Marginal, MarginalNetwork, Marginals, Rivals, Zeros};
use crate::team::Team;

const WINDOW_CELLS: usize = 120_000;
const SHORT_WINDOW: usize = 4;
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

/// Plain data, so that workers can send it to one another.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Outcome {
    series: u32,
    /// In the series' column of `Windows`.
    place: u32,
    row: u32,
    step: u32,
    truth: f64,
    dequantised: f64,
    centre: f64,
    marginal: Marginal,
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

pub async fn windows(
    source: &Source<'_>,
    views: Views<'_>,
    stage: &mut Marginals,
    rng: &mut Rng,
    team: &Team<'_>,
) -> Result<Windows> {
    let (settings, rows, horizon) = (source.settings, source.frame.time.len(), source.settings.horizon);
    let spans = spans(source, rng);
    let length = spans.iter().map(Range::len).sum();
    let all = team.hand_in(outcomes(source, views, stage, &spans, rng)).await?;
    let mut outcomes = vec![&all[..0]; settings.series.len()];
    all.chunk_by(|a, b| a.series == b.series).for_each(|own| outcomes[own[0].series as usize] = own);
    let mut covered = vec![false; rows];
    all.iter().for_each(|outcome| covered[outcome.row as usize] = true);
    let distinct_rows = covered.into_iter().filter(|&covered| covered).count();

    let calibrated = |index: usize, outcome: &Outcome| {
        let (step, centre, mut marginal) = (outcome.step as usize, outcome.centre, outcome.marginal);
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
    for (index, (column, outcomes)) in columns.iter_mut().zip(outcomes).enumerate() {
        for outcome in outcomes {
            let cell = calibrated(index, outcome);
            let score = match &zeros[index] {
                Some(zeros) => intermittent_score(zeros, &cell, outcome, rng),
                None => cell.score(outcome.dequantised),
            };
            maps[index][outcome.place as usize] = CellMap::new(cell, zeros[index], Rivals::default());
            column[outcome.place as usize] = score.clamp(-LARGEST_SCORE, LARGEST_SCORE);
        }
    }
    stage.zeros = zeros;
    Ok(Windows { spans, columns, maps, distinct_rows })
}

/// A zero could be any score below the threshold, so it gets a random one. Anything else lies above it.
fn intermittent_score(zeros: &Zeros, cell: &Calibrated, outcome: &Outcome, rng: &mut Rng) -> f64 {
    let threshold = zeros.threshold(cell);
    if outcome.truth > 0.0 {
        return threshold + (cell.score(outcome.dequantised / zeros.gain) - threshold).abs();
    }
    (0..30).map(|_| rng.sample(StandardNormal)).find(|&score| score < threshold).unwrap_or(threshold - 0.3)
}

/// Of this worker's series, one after another.
fn outcomes(
    source: &Source<'_>,
    mut views: Views<'_>,
    stage: &Marginals,
    spans: &[Range<usize>],
    rng: &mut Rng,
) -> Vec<Outcome> {
    let mut ensemble = MarginalNetwork::new(source.settings).ensemble(&stage.weights);
    let (mut cells, mut members) = (Cells::new(source.settings), Vec::new());
    let mut outcomes = Vec::with_capacity(source.active.len() * spans.iter().map(Range::len).sum::<usize>());
    views.visit(stage, rng, &mut |series, view, truths, rng| {
        let (earliest, first) = (view.span().start + (view.span().len() / 3).clamp(1, 8), outcomes.len());
        let cells_of_spans = spans.iter().flat_map(|span| span.clone().map(|target| (span.start, target)));
        for (place, (origin, target)) in cells_of_spans.enumerate() {
            if origin >= earliest && truths.values.get(target).is_some_and(|value| !value.is_nan()) {
                view.describe(origin, target, &mut cells);
                members.push(source.held_out_by(target));
                let [series, place, row, step] = [series, place, target, target - origin].map(|count| count as u32);
                let (truth, dequantised) = (truths.values[target], truths.dequantised(target, rng));
                outcomes.push(Outcome { series, place, row, step, truth, dequantised, ..Outcome::zeroed() });
            }
        }
        let marginals = ensemble.predict(&cells, Some(&members));
        for (cell, (outcome, marginal)) in outcomes[first..].iter_mut().zip(marginals).enumerate() {
            (outcome.centre, outcome.marginal) = (cells.centres[cell], marginal);
        }
        cells.clear();
        members.clear();
    });
    outcomes
}
