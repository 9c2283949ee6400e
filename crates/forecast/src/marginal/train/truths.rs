//! The values that a series' forecasts are trained and scored against.

use rand::RngExt;

use crate::compute::Rng;
use crate::inputs::Series;
use crate::marginal::bounds::Cuts;

pub struct Truths {
    pub values: Vec<f64>,
    whole: bool,
    cuts: Cuts,
}

impl Truths {
    pub fn new(series: &Series, values: Vec<f64>) -> Self {
        Self { whole: series.whole, cuts: Cuts::new(series, &values), values }
    }

    /// Spreads each whole number, and each value at a bound, over the values that round or are cut off to it.
    /// A continuous distribution can then match them, with the right share at the bound.
    pub fn dequantised(&self, row: usize, rng: &mut Rng) -> f64 {
        let value = self.values[row];
        match self.cuts.beyond(value) {
            Some(beyond) => value + beyond * rng.random::<f64>(),
            None if self.whole => value + rng.random_range(-0.5..0.5),
            None => value,
        }
    }
}
