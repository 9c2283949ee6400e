//! What a few days of one kind say of its effect. Most kinds have none, any day can be odd for a reason of its own,
//! and a real effect is not quite the same each time.

use std::f64::consts::{PI, TAU};

use crate::statistics::{mean, median};

/// The degrees of freedom of a day's noise, which follows Student's t.
const FREEDOM: f64 = 4.0;
/// The share of itself by which an effect varies from one time to the next.
const VARIATION: f64 = 0.15;
/// In the noise of one day: the scale of the Cauchy prior on a real effect.
const USUAL_EFFECT: f64 = 3.0;

/// One day's measure of an effect.
#[derive(Clone, Copy)]
pub struct Sample {
    pub size: f64,
    pub noise: f64,
}

#[derive(Clone, Copy)]
pub struct Belief {
    pub size: f64,
    /// The standard deviation of the effect on the next such day.
    pub doubt: f64,
    /// The log of the odds that there is an effect at all.
    pub odds: f64,
    /// The log likelihood of there being none.
    pub without: f64,
}

/// Whether a mean is large enough to be worth weighing, from the sum of the sizes over their variances, and that of
/// the precisions. Nearly all kinds end here, cheaply.
pub fn is_promising(weighted: f64, precision: f64, prior_odds: f64) -> bool {
    weighted * weighted > (1.0 - prior_odds) * precision
}

/// `None` if there is probably no effect. Without `robust`, the noise is normal.
pub fn weigh(samples: &[Sample], prior_odds: f64, robust: bool) -> Option<Belief> {
    let total = |term: &dyn Fn(&Sample) -> f64| samples.iter().map(term).sum::<f64>();
    let precision = total(&|sample| sample.noise.powi(-2));
    if !is_promising(total(&|sample| sample.size / sample.noise.powi(2)), precision, prior_odds) {
        return None;
    }
    let freedom = if robust { FREEDOM } else { 1e3 };
    let variance = |sample: &Sample, size: f64| sample.noise.powi(2) + (VARIATION * size).powi(2);
    let misfit = |sample: &Sample, size: f64| (sample.size - size).powi(2) / variance(sample, size);
    let mut size = median(&mut samples.iter().map(|sample| sample.size).collect::<Vec<_>>());
    for _ in 0..4 {
        let weight = |sample: &Sample| 1.0 / (variance(sample, size) * (freedom + misfit(sample, size)));
        size = total(&|sample| weight(sample) * sample.size) / total(&weight);
    }
    let log_likelihood = |size: f64| {
        -0.5 * total(&|sample| variance(sample, size).ln() + (freedom + 1.0) * (misfit(sample, size) / freedom).ln_1p())
    };
    let error = 1.0 / total(&|sample| 1.0 / variance(sample, size));
    let count = samples.len() as f64;
    let usual = USUAL_EFFECT * (count / precision).sqrt();
    // Laplace's approximation to the integral over the prior.
    let prior = usual / (PI * (usual * usual + size * size)) * (TAU * error).sqrt();
    let without = log_likelihood(0.0);
    let odds = prior_odds + log_likelihood(size) - without + prior.ln();

    let chance = 1.0 / (1.0 + (-odds).exp());
    let excess =
        mean(samples.iter().map(|sample| (sample.size - size).powi(2).min(size * size) - sample.noise.powi(2)));
    let variation = (count * excess.max(0.0) + (VARIATION * size).powi(2)) / count;
    let doubt = (variation + 1.0 / precision + chance * (1.0 - chance) * size * size).sqrt();
    (odds > 0.0).then(|| Belief {
        size: size * chance * (1.0 - 1.0 / (1.0 + precision * size * size)),
        doubt,
        odds,
        without,
    })
}
