//! Ceilings and floors that a series keeps touching, such as a full house.

use crate::statistics::observed;

/// Separate stays at the value. A running total that has stalled has only one.
const LEAST_VISITS: usize = 4;
/// Rows pile up at a bound: this many times as many as on any of the next few values inside it.
const PILE_UP: usize = 2;
const NEIGHBOURS: usize = 3;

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
