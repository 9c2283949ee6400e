//! A plain normal map, for a series whose errors have a sharp shape: clusters, or a tight bond to another series.
//! The first stage bends its map to fit such errors, which pushes the clusters together and magnifies each wobble
//! of its median. Through a straight map the score network sees the shape as it is.

use serde::{Deserialize, Serialize};

use super::errors::{Cell, cells, places, recurs};
use super::network::LARGEST_VALUE;
use super::profile::{Profile, clusters};
use crate::marginal::{CellMap, Windows};
use crate::statistics::{centre_and_spread, mean, quantile, sorted};

/// The share of the errors' variance that two clusters must explain, and the least share of the smaller one.
const CLEAR_CLUSTERS: f64 = 0.85;
const SMALLEST_CLUSTER: f64 = 0.03;
/// This share of the errors at each end may belong to no cluster.
const STRAYS: f64 = 0.015;
/// The network needs this many rows to draw the shape itself.
const LEAST_ROWS: usize = 200;
/// A series' states come by chance, and not by the calendar, if its errors have this share of its values' spread.
const UNFORESEEN: f64 = 0.6;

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
    /// The spread at the first step, and the power of the step by which it grows.
    spread: f64,
    growth: f64,
}

impl Straight {
    /// `None` where the first stage's own map serves better.
    pub fn fit(windows: &Windows, series: usize, profile: &Profile) -> Option<Self> {
        let cells = cells(windows, series);
        let rows = windows.distinct_rows.min(cells.len());
        // A point mass, such as an intermittent series' zero, needs the first stage's map.
        if rows < LEAST_ROWS || mean(cells.iter().map(|cell| f64::from(cell.truth == 0.0))) > 0.15 {
            return None;
        }
        let (usual, wobble) = centre_and_spread(cells.iter().map(|cell| cell.median));
        let trust = mean(cells.iter().map(|cell| (cell.median - usual) * cell.truth)) / (wobble * wobble);
        let reach = centre_and_spread(cells.iter().map(|cell| cell.truth - cell.median)).1;
        let is_relative = profile.states.is_empty() && cells.iter().all(|cell| cell.median > 0.0 && cell.truth >= 0.0);
        let plain =
            Self { usual, trust: trust.clamp(0.0, 1.0), reach, is_relative, bias: 0.0, spread: 1.0, growth: 0.0 };

        let error = |cell: &Cell| {
            let (centre, scale) = plain.centre_and_scale(cell.median);
            (cell.truth - centre) / scale
        };
        let mut errors = sorted(cells.iter().map(error));
        let (least, most) = (quantile(&errors, STRAYS), quantile(&errors, 1.0 - STRAYS));
        errors.iter_mut().for_each(|error| *error = error.max(least).min(most));
        let has_clusters = clusters(&errors, 2, CLEAR_CLUSTERS).is_some_and(|levels| {
            let middle = 0.5 * (levels[0] + levels[1]);
            let lower = errors.partition_point(|&error| error < middle) as f64 / errors.len() as f64;
            lower.min(1.0 - lower) >= SMALLEST_CLUSTER && recurs(&cells, |cell| (error(cell) < middle) == (lower < 0.5))
        });
        let has_chance_states =
            !profile.states.is_empty() && reach > UNFORESEEN * centre_and_spread(cells.iter().map(|cell| cell.truth)).1;

        let [first, later] =
            [true, false].map(|is_first| cells.iter().filter(move |cell| (cell.step == 0) == is_first));
        let [spread, later_spread] = [&first, &later]
            .map(|cells| centre_and_spread(cells.clone().map(|cell| error(cell).max(least).min(most))).1);
        let growth = (later_spread / spread).ln() / mean(later.map(|cell| (cell.step as f64).ln_1p()));
        let straight =
            Self { bias: mean(errors), spread, growth: if growth > 0.0 { growth.min(0.5) } else { 0.0 }, ..plain };
        let is_sound = first.count() > 1 && (straight.trust + straight.bias + spread).is_finite();
        (is_sound && (profile.is_tightly_bound() || has_clusters || has_chance_states)).then_some(straight)
    }

    fn centre_and_scale(&self, median: f64) -> (f64, f64) {
        let moved = median - self.usual;
        let centre = median - (1.0 - self.trust) * moved * (-(moved / self.reach).powi(2)).exp();
        (centre, if self.is_relative { centre.abs() } else { 1.0 })
    }

    /// Where the first stage is far less sure than it was in training, or wholly sure, its own map stays.
    pub fn map(&self, bent: &CellMap, step: usize) -> CellMap {
        let value = |score| bent.steadied().value(score);
        let (centre, scale) = self.centre_and_scale(value(0.0));
        let spread = self.spread * scale * ((step + 1) as f64).powf(self.growth);
        let is_usual = value(0.7) - value(-0.7) < 5.0 * spread && value(2.0) - value(-2.0) > 0.01 * spread;
        if is_usual { bent.normal(centre + self.bias * scale, spread) } else { *bent }
    }

    /// Puts a series' held-out cells on straight maps.
    pub fn rescore(&self, windows: &mut Windows, series: usize) {
        let cells = places(windows).zip(windows.maps[series].iter_mut().zip(&mut windows.columns[series]));
        for ((step, _), (map, score)) in cells.filter(|(_, (_, score))| !score.is_nan()) {
            let truth = map.value(*score);
            *map = self.map(map, step);
            *score = map.score(truth).clamp(-f64::from(LARGEST_VALUE), LARGEST_VALUE.into());
        }
    }
}
