//! What the score network is told about a series. One network serves them all, so these figures, and not a
//! series' place in the table, tell it which kind it is looking at.

use serde::{Deserialize, Serialize};

use super::straight::Straight;
use crate::statistics::related::{beyond_chance, most_related, product, unit_length};
use crate::statistics::{centre_and_spread, mean, normal_share_below, observed, quantile, sorted};

pub const NEIGHBOURS: usize = 3;
pub const STATES: usize = 3;
/// Skew, heavy tails, sharing and being a direction; then three figures for each neighbour.
pub const PROFILE_INPUTS: usize = 4 + 3 * NEIGHBOURS;
/// The share of the variance that two or three levels must explain. For a sine wave it is 0.81 and 0.92.
const CLEAR_STATES: [(usize, f64); 2] = [(2, 0.88), (3, 0.96)];
const STATE_ROWS: usize = 1000;
/// The entropy power at which the rigidity is a half. Two clusters that are six of their deviations apart have 0.4.
const HALF_RIGID: f64 = 0.35;
/// With this many held-out rows, a measured departure from the normal's entropy is taken at half its size.
const ROWS_TO_TRUST: f64 = 45.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Profile {
    pub skew: f32,
    pub tails: f32,
    pub neighbours: Vec<Neighbour>,
    /// The levels of a series that keeps to two or three, lowest first.
    pub states: Vec<f64>,
    pub straight: Option<Straight>,
    /// See `rigidity`. Formats 1 and 2 did not measure it.
    #[serde(default)]
    rigidity: Option<f32>,
}

/// A series whose source is uncorrelated with this one's, as all are, and yet not independent of it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Neighbour {
    pub series: usize,
    /// The correlations of the two squares, of this value with its square, and of this square with its value.
    pub bonds: [f32; 3],
}

impl Profile {
    pub fn with_states(states: Vec<f64>) -> Self {
        Self { states, ..Self::default() }
    }

    /// The neighbours must be set. The surprises are worth `rows` independent ones, and zero where unknown.
    pub fn measure(&mut self, surprises: &[f32], rows: usize) {
        let known = sorted(surprises.iter().filter(|value| **value != 0.0).map(|&value| f64::from(value)));
        let moment = |power: i32| mean(known.iter().map(|value| value.powi(power)));
        let rows = rows.min(known.len()) as f64;
        let power = entropy_power(&known).powf(rows / (rows + ROWS_TO_TRUST))
            * f64::from(1.0 - self.tightness().powi(2)).powi(2);
        self.rigidity = Some(if power.is_nan() { 0.0 } else { 1.0 / (1.0 + (power / HALF_RIGID).powi(6)) as f32 });
        let (skew, tails) = (moment(3) / moment(2).powf(1.5), (moment(4) / moment(2).powi(2) / 3.0).ln());
        let bounded = |value: f64| if value.is_finite() { value.clamp(-2.0, 2.0) as f32 } else { 0.0 };
        (self.skew, self.tails) = (bounded(0.7 * skew), bounded(1.5 * tails));
    }

    /// How nearly a neighbour fixes this series' size. Series that are merely calm or wild together do not count.
    fn tightness(&self) -> f32 {
        let tightness = |Neighbour { bonds: [squares, a, b], .. }: &Neighbour| (-squares).max(a.abs()).max(b.abs());
        self.neighbours.iter().map(tightness).fold(0.0, f32::max)
    }

    pub fn is_tightly_bound(&self) -> bool {
        self.tightness() > 0.35
    }

    /// How much a shift would blur the series' innovations: 0 for a normal shape, and 1 for narrow clusters.
    pub fn rigidity(&self) -> f32 {
        let unmeasured = || f32::from(self.is_tightly_bound() || !self.states.is_empty() || self.straight.is_some());
        self.rigidity.unwrap_or_else(unmeasured)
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

/// The variance of a normal with the entropy of these sorted values, over their own variance. It is estimated from
/// the spacings of their quantiles (Vasicek).
fn entropy_power(ordered: &[f64]) -> f64 {
    const WIDTH: f64 = 0.25;
    let shares: Vec<_> = (-8..=8).map(|at| normal_share_below(WIDTH * f64::from(at))).collect();
    let spread = centre_and_spread(ordered.iter().copied()).1;
    let log_stretch = |ends: &[f64]| {
        let spacing = quantile(ordered, ends[1]) - quantile(ordered, ends[0]);
        (ends[1] - ends[0]) * (spacing / (WIDTH * spread) + 1e-3).ln()
    };
    (2.0 * shares.windows(2).map(log_stretch).sum::<f64>()).exp()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diffusion::Noise;

    #[test]
    fn clusters_are_rigid_and_a_skewed_or_heavy_tailed_shape_is_not() {
        let rigidity = |shape: fn(f32) -> f32| {
            let mut profile = Profile::default();
            profile
                .measure(&(0..50).flat_map(|group| Noise::new(1).normals(group)).map(shape).collect::<Vec<_>>(), 1000);
            profile.rigidity()
        };
        assert!(rigidity(|draw| draw) < 0.01);
        assert!(rigidity(|draw| (0.4 * draw).exp()) < 0.05);
        assert!(rigidity(|draw| (0.6 * draw).sinh()) < 0.05);
        assert!(rigidity(|draw| if draw > 1.4 { draw + 15.0 } else { draw }) > 0.95);
    }
}
