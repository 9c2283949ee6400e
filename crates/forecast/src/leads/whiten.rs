//! Removes what a series' own past explains. Two series that merely share a trend or a season then look unrelated.

use crate::statistics::linear::LeastSquares;
use crate::statistics::{centre_and_spread, mean, median, observed};

pub struct Whitener {
    seasons: Vec<usize>,
    lags: Vec<usize>,
}

/// The weights of a series' own earlier values.
pub struct Filter<'a> {
    lags: &'a [usize],
    weights: Vec<f64>,
}

impl Whitener {
    pub fn new(seasons: &[usize], rows: usize) -> Self {
        let seasons: Vec<_> = seasons.iter().copied().filter(|season| 4 * season <= rows).collect();
        let mut lags: Vec<_> = (1..=4).chain(seasons.iter().flat_map(|&season| [season, season + 1])).collect();
        lags.sort_unstable();
        lags.dedup();
        Self { seasons, lags }
    }

    /// Less its mean and its mean seasonal shapes.
    pub fn deseasoned(&self, values: &[f64]) -> Vec<f64> {
        let mut rest = values.to_vec();
        for &season in [1].iter().chain(&self.seasons) {
            for phase in 0..season {
                let usual = mean(rest[phase..].iter().step_by(season).copied().filter(|value| !value.is_nan()));
                rest[phase..].iter_mut().step_by(season).for_each(|value| *value -= usual);
            }
        }
        rest
    }

    /// What the series' seasons and own past leave. One spike in a mean shape would come back in every season, and pass
    /// for a link to any other series with a spike, so the shapes here are medians.
    pub fn surprises(&self, values: &[f64]) -> Vec<f64> {
        let mut rest = self.deseasoned(values);
        for &season in &self.seasons {
            let around = |row: usize| rest[row + 1..=row + season].iter().sum::<f64>() / season as f64;
            let mut deviations = vec![Vec::new(); season];
            let mut level = f64::NAN;
            for row in 0..rest.len() - season {
                level =
                    if level.is_nan() { around(row) } else { level + (rest[row + season] - rest[row]) / season as f64 };
                let middle = row + season.div_ceil(2);
                deviations[middle % season].extend(Some(rest[middle] - level).filter(|deviation| !deviation.is_nan()));
            }
            let shape: Vec<_> =
                deviations.iter_mut().map(|found| if found.is_empty() { 0.0 } else { median(found) }).collect();
            rest.iter_mut().zip(shape.iter().cycle()).for_each(|(value, usual)| *value -= usual);
        }
        self.filter_for(&rest).apply(&rest)
    }

    pub fn filter_for(&self, values: &[f64]) -> Filter<'_> {
        let mut fit = LeastSquares::new(self.lags.len() + 1);
        let mut terms = vec![centre_and_spread(observed(values)).1; self.lags.len() + 1];
        for row in self.lags[self.lags.len() - 1]..values.len() {
            terms.iter_mut().zip(&self.lags).for_each(|(term, lag)| *term = values[row - lag]);
            if !(values[row] + terms.iter().sum::<f64>()).is_nan() {
                fit.add(&terms, values[row]);
            }
        }
        Filter { lags: &self.lags, weights: fit.solve() }
    }
}

impl Filter<'_> {
    /// Centred surprises, NaN where the values or their past are unknown.
    pub fn apply(&self, values: &[f64]) -> Vec<f64> {
        let earlier = |row: usize, lag: usize| row.checked_sub(lag).map_or(f64::NAN, |row| values[row]);
        let expected = |row: usize| {
            self.lags.iter().zip(&self.weights).map(|(&lag, weight)| weight * earlier(row, lag)).sum::<f64>()
        };
        let surprises: Vec<_> = (0..values.len()).map(|row| values[row] - expected(row)).collect();
        let centre = mean(observed(&surprises));
        surprises.iter().map(|surprise| surprise - centre).collect()
    }
}
