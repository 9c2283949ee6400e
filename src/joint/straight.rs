//! A plain normal map, for a series whose errors have a sharp shape: two clusters, or a tight bond to another series.
//! The first stage bends its map to fit such errors, which pushes the clusters together and magnifies each wobble
//! of its median. Through a straight map the score network sees the shape as it is.

use serde::{Deserialize, Serialize};

use super::network::LARGEST_VALUE;
use super::profile::clusters;
use crate::marginal::{CellMap, Windows};
use crate::statistics::{centre_and_spread, mean, quantile, sorted};

/// The share of the errors' variance that two clusters must explain, and the least share and rows of the smaller one.
const CLEAR_CLUSTERS: f64 = 0.85;
const SMALLEST_CLUSTER: (f64, f64) = (0.02, 12.0);
/// This share of the errors at each end may belong to no cluster.
const STRAYS: f64 = 0.015;
/// The network needs this many rows to draw the shape itself.
const LEAST_ROWS: usize = 200;
/// One spread must serve every step, so the first step's must be at least this share of the usual one.
const EVEN_SPREAD: f64 = 0.75;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Straight {
    /// The first stage's usual median, and the share of its moves from there that came true.
    usual: f64,
    trust: f64,
    /// Moves much larger than this are followed whatever the trust.
    reach: f64,
    /// Whether the errors are shares of the median.
    is_relative: bool,
    bias: f64,
    spread: f64,
}

impl Straight {
    /// `None` where the first stage's own map serves better.
    pub fn fit(windows: &Windows, series: usize, is_tightly_bound: bool) -> Option<Self> {
        let steps = windows.spans.iter().flat_map(|span| 0..span.len());
        let cells = steps
            .zip(windows.maps[series].iter().zip(&windows.columns[series]))
            .filter(|(_, (_, score))| !score.is_nan());
        let cells: Vec<_> = cells.map(|(step, (map, &score))| (step, map.value(0.0), map.value(score))).collect();
        let rows = windows.distinct_rows.min(cells.len());
        if rows < LEAST_ROWS {
            return None;
        }
        let (usual, wobble) = centre_and_spread(cells.iter().map(|cell| cell.1));
        let trust = mean(cells.iter().map(|&(_, median, truth)| (median - usual) * truth)) / (wobble * wobble);
        let reach = centre_and_spread(cells.iter().map(|&(_, median, truth)| truth - median)).1;
        let is_relative = cells.iter().all(|&(_, median, truth)| median > 0.0 && truth >= 0.0);
        let plain = Self { usual, trust: trust.clamp(0.0, 1.0), reach, is_relative, bias: 0.0, spread: 1.0 };

        let error = |&(_, median, truth): &(usize, f64, f64)| {
            let (centre, scale) = plain.centre_and_scale(median);
            (truth - centre) / scale
        };
        let all = sorted(cells.iter().map(error));
        let error = |cell: &_| error(cell).clamp(quantile(&all, STRAYS), quantile(&all, 1.0 - STRAYS));
        let errors = sorted(cells.iter().map(error));
        let (bias, spread) = centre_and_spread(errors.iter().copied());
        let is_even = centre_and_spread(cells.iter().filter(|cell| cell.0 == 0).map(error)).1 > EVEN_SPREAD * spread;
        let has_clusters = clusters(&errors, 2, CLEAR_CLUSTERS).is_some_and(|levels| {
            let lower =
                errors.partition_point(|&error| error < 0.5 * (levels[0] + levels[1])) as f64 / errors.len() as f64;
            lower.min(1.0 - lower) >= SMALLEST_CLUSTER.0.max(SMALLEST_CLUSTER.1 / rows as f64)
        });
        // A point mass, such as an intermittent series' zero, needs the first stage's map.
        let has_atom = mean(cells.iter().map(|cell| f64::from(cell.2 == 0.0))) > 0.15;
        ((is_tightly_bound || has_clusters) && is_even && !has_atom).then_some(Self { bias, spread, ..plain })
    }

    fn centre_and_scale(&self, median: f64) -> (f64, f64) {
        let moved = median - self.usual;
        let centre = median - (1.0 - self.trust) * moved * (-(moved / self.reach).powi(2)).exp();
        (centre, if self.is_relative { centre.abs() } else { 1.0 })
    }

    /// Where the first stage is far less sure than it was in training, its own map stays.
    pub fn map(&self, bent: &CellMap) -> CellMap {
        let (centre, scale) = self.centre_and_scale(bent.value(0.0));
        let spread = self.spread * scale;
        if bent.value(0.7) - bent.value(-0.7) > 4.0 * spread {
            *bent
        } else {
            CellMap::normal(centre + self.bias * scale, spread)
        }
    }

    /// Puts a series' held-out cells on straight maps.
    pub fn rescore(&self, maps: &mut [CellMap], scores: &mut [f64]) {
        for (map, score) in maps.iter_mut().zip(scores).filter(|(_, score)| !score.is_nan()) {
            let truth = map.value(*score);
            *map = self.map(map);
            *score = map.score(truth).clamp(-f64::from(LARGEST_VALUE), LARGEST_VALUE.into());
        }
    }
}
