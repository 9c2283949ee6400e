//! Ceilings and floors that a series keeps touching, such as a full house.

use crate::inputs::Series;
use crate::statistics::{mean, observed};

/// Separate stays at the value. A running total that has stalled has only one.
const LEAST_VISITS: usize = 4;
/// Rows pile up at a bound: this many times as many as on any of the next few values inside it.
const PILE_UP: usize = 2;
const NEIGHBOURS: usize = 3;

/// Each bound that a series is cut off at, and how far beyond it the values may have lain.
pub struct Cuts(Vec<(f64, f64)>);

impl Cuts {
    pub fn new(series: &Series, values: &[f64]) -> Self {
        let [floor, ceiling] = touched_bounds(values);
        // Rounding alone accounts for the zeros of a count.
        let floor =
            if series.non_negative { floor.or(Some(0.0)).filter(|&floor| floor > 0.0 || !series.whole) } else { floor };
        let cut = |bound: f64| {
            (bound, 0.5 * mean(observed(values).filter(|&value| value != bound).map(|value| bound - value)))
        };
        Self(floor.into_iter().chain(ceiling).map(cut).filter(|(_, beyond)| beyond.is_finite()).collect())
    }

    /// `None` for a value that is not at a bound.
    pub fn beyond(&self, value: f64) -> Option<f64> {
        self.0.iter().find(|(bound, _)| *bound == value).map(|(_, beyond)| *beyond)
    }

    /// Moves the values at a bound to the middle of where they may have lain, so that a candidate can be sure of
    /// reaching it. Zeros stay, as much else knows them by their value.
    pub fn uncut(&self, values: &[f64]) -> Vec<f64> {
        let stays_positive = |value: f64, moved: &f64| value != 0.0 && (value < 0.0 || *moved > 0.0);
        let uncut = |&value: &f64| {
            self.beyond(value)
                .map(|beyond| value + 0.5 * beyond)
                .filter(|moved| stays_positive(value, moved))
                .unwrap_or(value)
        };
        values.iter().map(uncut).collect()
    }
}

/// The floor and the ceiling, where there is one.
pub fn touched_bounds(values: &[f64]) -> [Option<f64>; 2] {
    [-1.0, 1.0]
        .map(|side| ceiling(&observed(values).map(|value| side * value).collect::<Vec<_>>()).map(|top| side * top))
}

fn ceiling(values: &[f64]) -> Option<f64> {
    let highest_below = |limit: f64| values.iter().copied().filter(|&value| value < limit).reduce(f64::max);
    let count = |wanted: f64| values.iter().filter(|&&value| value == wanted).count();
    let top = highest_below(f64::INFINITY)?;
    let visits = values.chunk_by(|a, b| a == b).filter(|stay| stay[0] == top).count();
    if visits < LEAST_VISITS {
        return None;
    }
    let next: Vec<_> =
        std::iter::successors(highest_below(top), |&value| highest_below(value)).take(NEIGHBOURS).collect();
    // Two or three values, as in rare sales of one unit, are too few to show a bound.
    let most = next.iter().map(|&value| count(value)).max().filter(|_| next.len() == NEIGHBOURS)?;
    (count(top) >= PILE_UP * most + 3).then_some(top)
}
