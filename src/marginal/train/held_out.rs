//! Forecasts whole windows of all series, each cell by the member that never trained on its row. They
//! calibrate the first stage, and their scores are the next stage's training data.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Dequantiser, Source, recent_share};
use crate::compute::Rng;
use crate::marginal::{
    Calibrated, Calibration, CellMap, Cells, Marginal, MarginalNetwork, Marginals, SeriesView, Zeros,
};

const WINDOW_CELLS: usize = 120_000;
const CELLS_PER_CHUNK: usize = 16_000;
/// A wild outlier counts as a large one.
const LARGEST_SCORE: f64 = 4.0;

/// Forecasts of the training rows. A series' cells are those of each window in turn.
pub struct Windows {
    /// The frame's rows that each window forecasts, from the rows before them. Lengths may differ.
    pub spans: Vec<std::ops::Range<usize>>,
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
    marginal: Marginal,
    truth: f64,
    dequantised: f64,
}

pub fn calibrate(source: &Source<'_>, stage: &mut Marginals, rng: &mut Rng) -> Windows {
    let (settings, rows, horizon) = (source.settings, source.frame.time.len(), source.settings.horizon);
    let first = source.first_origin(&(rows.saturating_sub(SeriesView::reach(settings))..rows));
    let choices = (rows - first).saturating_sub(horizon / 2).max(1);
    let count = (WINDOW_CELLS / (source.active.len().max(8) * horizon)).max(6).min(choices);
    let origin = |at: usize| first + recent_share((at as f64 + rng.random::<f64>()) / count as f64, choices);
    let mut origins: Vec<_> = (0..count).map(origin).collect();
    origins.dedup();
    let distinct_rows = (origins.len() * horizon).min(rows - first);
    let outcomes = outcomes(source, stage, &origins, rng);

    let scores = outcomes.iter().flatten().map(|cell| (cell.place % horizon, cell.marginal.score(cell.dequantised)));
    stage.calibration = Calibration::fit(&scores.collect::<Vec<_>>(), horizon, distinct_rows);
    let calibrated = |index: usize, outcome: &Outcome| {
        stage.calibration.apply(outcome.marginal, outcome.place % horizon, horizon, settings.series[index].whole)
    };
    let non_negative = outcomes.iter().enumerate().map(|(index, outcomes)| {
        let outcomes = outcomes.iter().filter(|_| settings.series[index].non_negative);
        outcomes.map(|outcome| (calibrated(index, outcome), outcome.truth)).collect()
    });
    let zeros = Zeros::fit(non_negative, distinct_rows);

    let mut columns = vec![vec![f64::NAN; origins.len() * horizon]; outcomes.len()];
    let mut maps = vec![vec![CellMap::default(); origins.len() * horizon]; outcomes.len()];
    for (index, (column, outcomes)) in columns.iter_mut().zip(&outcomes).enumerate() {
        for outcome in outcomes {
            let cell = calibrated(index, outcome);
            let score = match &zeros[index] {
                Some(zeros) => intermittent_score(zeros, &cell, outcome, rng),
                None => cell.score(outcome.dequantised),
            };
            maps[index][outcome.place] = CellMap::new(cell, zeros[index]);
            column[outcome.place] = score.clamp(-LARGEST_SCORE, LARGEST_SCORE);
        }
    }
    stage.zeros = zeros;
    let spans = origins.iter().map(|&origin| origin..origin + horizon).collect();
    Windows { spans, columns, maps, distinct_rows }
}

/// A zero could be any score below the threshold, so it gets a random one. Anything else lies above it.
fn intermittent_score(zeros: &Zeros, cell: &Calibrated, outcome: &Outcome, rng: &mut Rng) -> f64 {
    let threshold = zeros.threshold(cell);
    if outcome.truth > 0.0 {
        return threshold + (cell.score(outcome.dequantised / zeros.gain) - threshold).abs();
    }
    (0..30).map(|_| rng.sample(StandardNormal)).find(|&score| score < threshold).unwrap_or(threshold - 0.3)
}

/// By series.
fn outcomes(source: &Source<'_>, stage: &Marginals, origins: &[usize], rng: &mut Rng) -> Vec<Vec<Outcome>> {
    let Source { settings, frame, .. } = *source;
    let (rows, horizon) = (frame.time.len(), settings.horizon);
    let network = MarginalNetwork::new(settings);
    let mut outcomes: Vec<_> = frame.series.iter().map(|_| Vec::new()).collect();
    for chunk in source.active.chunks((CELLS_PER_CHUNK / (origins.len() * horizon)).max(1)) {
        let (mut cells, mut members, mut places) = (Cells::new(settings), Vec::new(), Vec::new());
        for &index in chunk {
            let Some(mut view) = SeriesView::new(settings, stage, frame, index, origins[0]..=rows) else { continue };
            let values = &frame.series[index];
            let dequantiser = Dequantiser::new(&settings.series[index], values);
            let earliest = view.span().start + (view.span().len() / 3).clamp(1, 8);
            for (window, &origin) in origins.iter().enumerate().filter(|(_, origin)| **origin >= earliest) {
                for target in (origin..rows.min(origin + horizon)).filter(|&target| !values[target].is_nan()) {
                    view.describe(origin, target, &mut cells);
                    members.push(source.held_out_by(target));
                    places.push((
                        index,
                        window * horizon + target - origin,
                        values[target],
                        dequantiser.at(target, rng),
                    ));
                }
            }
        }
        let marginals = network.predict(&stage.weights, &cells, Some(&members));
        for ((index, place, truth, dequantised), marginal) in places.into_iter().zip(marginals) {
            outcomes[index].push(Outcome { place, marginal, truth, dequantised });
        }
    }
    outcomes
}
