//! The values that a series' forecasts are trained and scored against.

use rand::RngExt;

use crate::compute::Rng;
use crate::inputs::Series;
use crate::marginal::touched_bounds;
use crate::statistics::{mean, observed};

pub struct Truths {
    pub values: Vec<f64>,
    whole: bool,
    /// Each bound that values are cut off at, and how far beyond it they may have lain.
    cuts: Vec<(f64, f64)>,
}

impl Truths {
    pub fn new(series: &Series, values: Vec<f64>) -> Self {
        let [floor, ceiling] = touched_bounds(&values);
        // Rounding alone accounts for the zeros of a count.
        let floor =
            if series.non_negative { floor.or(Some(0.0)).filter(|&floor| floor > 0.0 || !series.whole) } else { floor };
        let cut = |bound: f64| {
            (bound, 0.5 * mean(observed(&values).filter(|&value| value != bound).map(|value| bound - value)))
        };
        let cuts = floor.into_iter().chain(ceiling).map(cut).filter(|(_, beyond)| beyond.is_finite()).collect();
        Self { values, whole: series.whole, cuts }
    }

    /// Spreads each whole number, and each value at a bound, over the values that round or are cut off to it.
    /// A continuous distribution can then match them, with the right share at the bound.
    pub fn dequantised(&self, row: usize, rng: &mut Rng) -> f64 {
        let value = self.values[row];
        match self.cuts.iter().find(|(bound, _)| *bound == value) {
            Some((_, beyond)) => value + beyond * rng.random::<f64>(),
            None if self.whole => value + rng.random_range(-0.5..0.5),
            None => value,
        }
    }
}
