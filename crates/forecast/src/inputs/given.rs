//! Future values that the user has fixed.

/// By series, then step. NaN leaves a cell free, and so does a step past the end.
#[derive(Clone, Debug, Default)]
pub struct Given(pub Vec<Vec<f64>>);

impl Given {
    pub fn at(&self, series: usize, step: usize) -> Option<f64> {
        self.0.get(series)?.get(step).copied().filter(|value| !value.is_nan())
    }
}
