//! Averages two distributions, quantile by quantile.

use super::consult::{Forecast, MOST_STEPS};
use super::{Opinion, Quantiles};
use crate::effects::Effect;
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::marginal::{CellMap, Marginals};

/// The normal scores of the median and of the quantiles above it.
const SCORES: [f64; 11] = [0.0, 0.1257, 0.2533, 0.3853, 0.5244, 0.6745, 0.8416, 1.0364, 1.2816, 1.6449, 2.3263];
/// A horizon that outruns the forecaster's loses its opinion over this many steps, so that the bands do not jump.
const FADING_STEPS: f64 = 128.0;

pub struct Weighted {
    pub forecasts: Vec<Forecast>,
    pub origin: usize,
    pub weight: f64,
}

impl Opinion for Weighted {
    fn join(&self, maps: &mut [CellMap], settings: &Settings, frame: &Frame, stage: &Marginals) {
        let steps = maps.len() / settings.series.len();
        let fading = |step: usize| if steps > MOST_STEPS { (MOST_STEPS - step) as f64 / FADING_STEPS } else { 1.0 };
        for (series, forecast) in &self.forecasts {
            let effects = stage.effects.of(settings, frame, *series);
            for (step, (map, plain)) in maps[series * steps..].iter_mut().zip(forecast).enumerate() {
                *map = blend(map, plain, effects.at(self.origin + step), self.weight * fading(step).min(1.0));
            }
        }
    }
}

/// Straight between the quantiles, and beyond the outer ones.
fn value_at(quantiles: &Quantiles, score: f64) -> f64 {
    let middle = SCORES.len() - 1;
    let outer = SCORES.partition_point(|&knot| knot < score.abs()).clamp(1, middle);
    let at = |knot: usize| quantiles[if score < 0.0 { middle - knot } else { middle + knot }];
    at(outer - 1)
        + (at(outer) - at(outer - 1)) * (score.abs() - SCORES[outer - 1]) / (SCORES[outer] - SCORES[outer - 1])
}

/// Puts the effect back into a plain forecast, with its standard error, and gives that the `weight`, which is below 1.
pub fn blend(own: &CellMap, plain: &Quantiles, effect: &Effect, weight: f64) -> CellMap {
    let (steady, median) = (own.steadied(), effect.restore(value_at(plain, 0.0)));
    let other = |score: f64| {
        let distance = effect.restore(value_at(plain, score)) - median;
        median + distance.hypot(score * effect.doubt(median)).copysign(score)
    };
    let mut blended = own.through(|score| (1.0 - weight) * steady.value(score) + weight * other(score));
    let [low, middle, high] = [-3.0, 0.0, 3.0].map(|score| blended.steadied().value(score));
    // A closed row, or a spread that rounding has swallowed.
    if !(effect.gain > 0.0 && low < middle && middle < high && (high - low).is_finite()) {
        return *own;
    }
    // A rival level is the first stage's reading, so it moves only that stage's share.
    let rivals = &mut blended.rivals;
    let moved = (1.0 - weight) * ((rivals.gain - 1.0) * steady.value(0.0) + rivals.lift);
    rivals.gain = 1.0 + (1.0 - weight) * (rivals.gain - 1.0);
    rivals.lift = moved - (rivals.gain - 1.0) * middle;
    blended
}
