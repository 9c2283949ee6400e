//! Where a covariate's value lies for the regression: measured from its usual value, and damped beyond those seen.

use super::scale::Scale;
use crate::inputs::Covariate;
use crate::inputs::covariates::LARGEST_STANDARDISED;

pub struct Axis {
    /// A positive covariate whose effects multiply is on the log scale, so its slope is an elasticity.
    pub log: bool,
    usual: f64,
    unit: f64,
    trusted: [f64; 2],
    /// How far beyond the trusted range an effect can still grow.
    reach: f64,
    graded: bool,
}

impl Axis {
    pub fn new(covariate: &Covariate, scale: Scale) -> Self {
        let Some(seen) = covariate.seen else {
            // Format version 1 has straight lines in the standardised covariate.
            let (usual, unit) = (covariate.centre, covariate.spread);
            return Self {
                log: false,
                usual,
                unit,
                trusted: [-LARGEST_STANDARDISED, LARGEST_STANDARDISED],
                reach: 0.0,
                graded: false,
            };
        };
        let log = !scale.is_amount() && seen.trusted[0] > 0.0;
        let reach = if log { seen.reach / seen.usual } else { seen.reach };
        let axis = Self { log, usual: seen.usual, unit: 1.0, trusted: [0.0; 2], reach, graded: seen.graded };
        Self { trusted: seen.trusted.map(|end| axis.undamped(end)), ..axis }
    }

    fn undamped(&self, value: f64) -> f64 {
        if self.log { (value / self.usual).max(1e-9).ln() } else { (value - self.usual) / self.unit }
    }

    pub fn place(&self, value: f64) -> f64 {
        let place = self.undamped(value);
        let inside = place.max(self.trusted[0]).min(self.trusted[1]);
        if inside == place || self.reach <= 0.0 {
            return inside;
        }
        inside + self.reach * ((place - inside) / self.reach).tanh()
    }

    /// How much of a value's distance the damping has taken away, up to the width of the trusted range.
    pub fn withheld(&self, value: f64) -> f64 {
        (self.undamped(value) - self.place(value)).abs().min(self.trusted[1] - self.trusted[0])
    }

    /// Columns that each bend at one of some evenly spaced knots, and are zero at the usual value.
    pub fn bends(&self, places: &[f64], knots: usize) -> Vec<Vec<f64>> {
        let [low, high] = self.trusted;
        let bend = |knot: f64| places.iter().map(|place| (place - knot).abs() - knot.abs()).collect();
        let knots = (1..=knots).map(|at| low + (high - low) * at as f64 / (knots + 1) as f64);
        knots.filter(|_| self.graded).map(bend).collect()
    }
}
