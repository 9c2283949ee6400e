//! A smooth yearly curve, fitted to weekly means. It is kept only as far as each year is foretold by the others.

use std::f64::consts::TAU;

use super::evidence::{Posterior, predicted_squares};
use super::regression::{Drift, Phases, Regression};
use crate::statistics::linear::LeastSquares;
use crate::statistics::{dot, observed};

const YEAR: f64 = 365.2425;
const YEAR_OF_WEEKS: usize = 52;
/// A curve can have this many harmonics. A higher one is expected to be smaller in proportion.
const HARMONICS: [usize; 4] = [1, 3, 8, 18];
const DRIFTS: [Drift; 3] =
    [Drift { rate: 0.05, echo: 0.0 }, Drift { rate: 0.05, echo: 0.6 }, Drift { rate: 0.85, echo: 0.0 }];
/// Nearly a year and a half.
const LEAST_WEEKS: usize = 74;
const MOST_WEEKS: usize = 12 * YEAR_OF_WEEKS;
const FOLDS: usize = 4;
/// In standard errors: how clearly the other years must foretell each one. Each pair of years counts twice,
/// so this is about three independent ones.
const LEAST_AGREEMENT: f64 = 4.5;

/// The sine and cosine of each harmonic in turn, over its order, at a time in days.
fn waves(day: f64) -> impl Iterator<Item = f64> {
    let (sin, cos) = (TAU * day / YEAR).sin_cos();
    let harmonics = std::iter::successors(Some([sin, cos]), move |[s, c]| Some([s * cos + c * sin, c * cos - s * sin]));
    harmonics.zip(1..).flat_map(|(pair, order)| pair.map(|wave| wave / f64::from(order)))
}

pub fn value(curve: &[f64], day: f64) -> f64 {
    curve.iter().zip(waves(day)).map(|(size, wave)| size * wave).sum()
}

/// `weeks` are consecutive means, the first of which is centred on `first_day`. Empty if there is no curve.
pub fn fit(weeks: &[f64], first_day: f64, robust: bool) -> Vec<f64> {
    let skipped = weeks.len().saturating_sub(MOST_WEEKS);
    let (weeks, first_day) = (&weeks[skipped..], first_day + 7.0 * skipped as f64);
    let seen = observed(weeks).count();
    if seen < LEAST_WEEKS {
        return Vec::new();
    }
    // With few years, a flexible curve could follow a one-off event, which would then not stand out as one.
    // So shocks are looked for under a stiffer curve, and part of a year that was seen only once gets no detail.
    let (stiff, flexible) = match seen / YEAR_OF_WEEKS {
        ..=1 => (2, 2),
        2 => (2, HARMONICS.len()),
        _ => (3, HARMONICS.len()),
    };
    // The growth is fitted so that it does not bend the curve, and is then left to the first stage.
    let mut terms = vec![Vec::new(); 1 + 2 * HARMONICS[flexible - 1]];
    for week in (0..weeks.len()).map(|week| week as f64) {
        let row = [week].into_iter().chain(waves(first_day + 7.0 * week));
        terms.iter_mut().zip(row).for_each(|(term, value)| term.push(value));
    }
    let terms: Vec<_> = terms.iter().map(Vec::as_slice).collect();
    let curves = HARMONICS[..flexible].iter().map(|count| 1..1 + 2 * count);
    let groups: Vec<_> = std::iter::once(0..1).chain(curves).collect();

    let regression = Regression { values: weeks, phases: &Phases::default(), robust };
    let mut filter = regression.filter(&terms[..groups[stiff].end], &groups[..=stiff], &DRIFTS);
    filter.restart_every(YEAR_OF_WEEKS);
    let years = regression.sums(&filter, &terms, FOLDS, |week| week / YEAR_OF_WEEKS);
    let mut all = LeastSquares::new(terms.len());
    years.iter().for_each(|year| all.merge(year, 1.0));
    let mut posterior = Posterior::new(all.clone());
    posterior.select(&groups);

    let mut curve = posterior.coefficients().split_off(1);
    curve.truncate(curve.iter().rposition(|&size| size != 0.0).map_or(0, |last| last + 1));
    let share = if curve.is_empty() { 0.0 } else { share_that_recurs(&posterior, &all, &years) };
    if share > 0.0 { curve.iter().map(|size| size * share).collect() } else { Vec::new() }
}

/// Regresses each fold of years on the curve that the others give.
fn share_that_recurs(posterior: &Posterior, all: &LeastSquares, years: &[LeastSquares]) -> f64 {
    let (mut agreement, mut foretold) = (0.0, 0.0);
    for year in years.iter().filter(|year| year.count > 0.0) {
        let mut others = all.clone();
        others.merge(year, -1.0);
        let mut curve = posterior.refit(others);
        let drift = std::mem::take(&mut curve[0]);
        agreement += dot(&curve, &year.moments) - drift * dot(&curve, &year.gram);
        foretold += predicted_squares(year, &curve);
    }
    let share = agreement / foretold;
    let is_clear = agreement > LEAST_AGREEMENT * (foretold * posterior.noise()).sqrt();
    if is_clear && share > 0.5 { share.min(1.0) } else { 0.0 }
}
