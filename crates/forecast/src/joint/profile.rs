//! What the score network is told about a series. One network serves them all, so these figures, and not a
//! series' place in the table, tell it which kind it is looking at.

use serde::{Deserialize, Serialize};

use super::straight::Straight;
use crate::statistics::related::{beyond_chance, most_related, product, unit_length};
use crate::statistics::{mean, observed, quantile, sorted};

pub const NEIGHBOURS: usize = 3;
pub const STATES: usize = 3;
/// Skew, heavy tails, sharing and being a direction; then three figures for each neighbour.
pub const PROFILE_INPUTS: usize = 4 + 3 * NEIGHBOURS;
/// The share of the variance that two or three levels must explain. For a sine wave it is 0.81 and 0.92.
const CLEAR_STATES: [(usize, f64); 2] = [(2, 0.88), (3, 0.96)];
const STATE_ROWS: usize = 1000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Profile {
    pub skew: f32,
    pub tails: f32,
    pub neighbours: Vec<Neighbour>,
    /// The levels of a series that keeps to two or three, lowest first.
    pub states: Vec<f64>,
    pub straight: Option<Straight>,
}

/// A series whose source is uncorrelated with this one's, as all are, and yet not independent of it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Neighbour {
    pub series: usize,
    /// The correlations of the two squares, of this value with its square, and of this square with its value.
    pub bonds: [f32; 3],
}

impl Profile {
    pub fn measure(&mut self, surprises: &[f32]) {
        let moment = |power: i32| {
            mean(surprises.iter().filter(|value| **value != 0.0).map(|&value| f64::from(value).powi(power)))
        };
        let (skew, tails) = (moment(3) / moment(2).powf(1.5), (moment(4) / moment(2).powi(2) / 3.0).ln());
        let bounded = |value: f64| if value.is_finite() { value.clamp(-2.0, 2.0) as f32 } else { 0.0 };
        (self.skew, self.tails) = (bounded(0.7 * skew), bounded(1.5 * tails));
    }

    /// Series that are merely calm or wild together have weaker bonds, and never a negative one.
    pub fn is_tightly_bound(&self) -> bool {
        self.neighbours
            .iter()
            .any(|Neighbour { bonds: [squares, a, b], .. }| squares.min(-a.abs()).min(-b.abs()) < -0.35)
    }

    /// Whether the series keeps to states or to a tight bond, far from any normal distribution.
    pub fn is_sharp(&self) -> bool {
        self.is_tightly_bound() || !self.states.is_empty() || self.straight.is_some()
    }

    /// `sharing` is the spread that the other series' sources give this one's surprise. A direction has none.
    pub fn inputs(&self, sharing: Option<f32>) -> [f32; PROFILE_INPUTS] {
        let mut inputs = [0.0; PROFILE_INPUTS];
        inputs[..4].copy_from_slice(&[self.skew, self.tails, sharing.unwrap_or(0.0), f32::from(sharing.is_none())]);
        let bonds = self.neighbours.iter().flat_map(|neighbour| neighbour.bonds);
        inputs[4..].iter_mut().zip(bonds).for_each(|(input, bond)| *input = 2.0 * bond);
        inputs
    }
}

/// For each series, those whose sources' sizes go with its own more than chance would have it.
pub fn neighbours(sources: &[Vec<f32>], rows: usize) -> Vec<Vec<Neighbour>> {
    let column = |values: &Vec<f32>, map: fn(f32) -> f32| {
        unit_length(
            values.iter().map(|&value| if value == 0.0 { f64::NAN } else { map(value.clamp(-2.5, 2.5)).into() }),
        )
    };
    let squares: Vec<_> = sources.iter().map(|values| column(values, |value| value * value)).collect();
    let values: Vec<_> = sources.iter().map(|values| column(values, |value| value)).collect();
    let least = beyond_chance(sources.len() * sources.len() / 2, rows);
    let describe = |(own, related): (usize, Vec<(usize, f32)>)| {
        let neighbour = |(series, bond): (usize, f32)| Neighbour {
            series,
            bonds: [bond, product(&values[own], &squares[series]), product(&squares[own], &values[series])],
        };
        related.into_iter().map(neighbour).collect()
    };
    most_related(&squares, NEIGHBOURS, least).into_iter().enumerate().map(describe).collect()
}

/// The levels of a series that keeps moving between a few. None for any other, or for a single shift.
pub fn states(values: &[f64]) -> Vec<f64> {
    let values = &values[values.len().saturating_sub(STATE_ROWS)..];
    let ordered = sorted(observed(values));
    let keeps_moving = |levels: &Vec<f64>| {
        let pairs = observed(values).zip(observed(values).skip(1));
        pairs.filter(|&(a, b)| nearest(levels, a) != nearest(levels, b)).count() >= 10
    };
    CLEAR_STATES
        .into_iter()
        .find_map(|(count, needed)| clusters(&ordered, count, needed).filter(keeps_moving))
        .unwrap_or_default()
}

/// The centres of `count` clusters of sorted values, by k-means, if they explain the `needed` share of the variance.
pub fn clusters(ordered: &[f64], count: usize, needed: f64) -> Option<Vec<f64>> {
    let (low, high) = (quantile(ordered, 0.01), quantile(ordered, 0.99));
    let mut levels: Vec<_> = (0..count).map(|at| low + (high - low) * at as f64 / (count - 1) as f64).collect();
    for _ in 0..4 {
        let ends: Vec<_> =
            (0..=count).map(|state| ordered.partition_point(|&value| nearest(&levels, value) < state)).collect();
        levels = ends.windows(2).map(|ends| mean(ordered[ends[0]..ends[1]].iter().copied())).collect();
    }
    let left = |levels: &[f64]| mean(ordered.iter().map(|&value| (value - levels[nearest(levels, value)]).powi(2)));
    let is_clear = left(&levels) < (1.0 - needed) * left(&[mean(ordered.iter().copied())]);
    (is_clear && levels.iter().all(|level| level.is_finite())).then_some(levels)
}

fn nearest(levels: &[f64], value: f64) -> usize {
    levels.windows(2).filter(|pair| value > 0.5 * (pair[0] + pair[1])).count()
}
