//! Additive effects of covariates. A clear effect is taken out of a series before its candidates are
//! made and put back afterwards; a weak or non-additive one is left to the network.

use crate::inputs::frame::Frame;
use crate::statistics::{dot, mean};

/// The share of the changes that a covariate must explain, on the rows where it changes itself.
const LEAST_EXPLAINED: f64 = 0.25;
const LEAST_T_STATISTIC: f64 = 4.0;

/// Regresses changes on changes, at whichever lag (one step or a season) leaves the least unexplained.
pub fn estimate(frame: &Frame, values: &[f64], seasons: &[usize]) -> Vec<f64> {
    let count = frame.covariates(0).len();
    if count == 0 {
        return Vec::new();
    }
    let lags = std::iter::once(1).chain(seasons.iter().copied().filter(|season| 3 * season <= values.len()));
    let mut fits: Vec<_> = lags.map(|lag| regress(frame, values, lag)).filter(|fit| fit.error.is_finite()).collect();
    fits.sort_by(|a, b| a.error.total_cmp(&b.error));
    fits.into_iter().next().map_or(vec![0.0; count], |fit| fit.effects)
}

struct Fit {
    effects: Vec<f64>,
    error: f64,
}

fn regress(frame: &Frame, values: &[f64], lag: usize) -> Fit {
    let rows: Vec<_> = (lag..values.len()).filter(|&row| !(values[row] - values[row - lag]).is_nan()).collect();
    let mut rest: Vec<_> = rows.iter().map(|&row| values[row] - values[row - lag]).collect();
    let drift = mean(rest.iter().copied());
    rest.iter_mut().for_each(|change| *change -= drift);
    let change =
        |index: usize, row: usize| f64::from(frame.covariates(row)[index] - frame.covariates(row - lag)[index]);
    let changes: Vec<Vec<_>> =
        (0..frame.covariates(0).len()).map(|index| rows.iter().map(|&row| change(index, row)).collect()).collect();

    // Coordinate descent copes with collinear covariates. After it settles, weak ones are dropped and it runs again.
    let mut effects = vec![0.0; changes.len()];
    for round in 0..12 {
        for (effect, change) in effects.iter_mut().zip(&changes) {
            let size = dot(change, change);
            let mut fitted = if size > 0.0 { *effect + dot(change, &rest) / size } else { 0.0 };
            if round >= 8 && !is_clear(fitted, *effect, change, &rest) {
                fitted = 0.0;
            }
            rest.iter_mut().zip(change).for_each(|(rest, change)| *rest -= (fitted - *effect) * change);
            *effect = fitted;
        }
    }
    Fit { effects, error: mean(rest.iter().map(|rest| rest * rest)) }
}

fn is_clear(fitted: f64, current: f64, change: &[f64], rest: &[f64]) -> bool {
    let affected = || change.iter().zip(rest).filter(|(change, _)| **change != 0.0);
    let count = affected().count();
    let explained = fitted * fitted * dot(change, change);
    let left: f64 = affected().map(|(change, rest)| (rest - (fitted - current) * change).powi(2)).sum();
    count >= 2
        && explained > LEAST_EXPLAINED * (explained + left)
        && explained * (count - 1) as f64 > LEAST_T_STATISTIC.powi(2) * left
}
