//! A finished forecast.

use crate::error::Note;
use crate::statistics::sorted;
use crate::table::{Frequency, Window, Zone};

#[derive(Clone, Debug)]
pub struct Forecast {
    pub time: Vec<f64>,
    pub frequency: Frequency,
    pub zone: Option<Zone>,
    pub series: Vec<String>,
    /// The series that are sums of others.
    pub totals: Vec<String>,
    pub samples: usize,
    /// `paths[(sample × steps + step) × series + column]`.
    pub paths: Vec<f64>,
    pub notes: Vec<Note>,
}

impl Forecast {
    pub fn at(&self, sample: usize, step: usize, column: usize) -> f64 {
        self.paths[(sample * self.time.len() + step) * self.series.len() + column]
    }

    pub fn sorted_cell(&self, step: usize, column: usize) -> Vec<f64> {
        sorted((0..self.samples).map(|sample| self.at(sample, step, column)))
    }

    /// From a forecast of a window's rows to one of its steps, whose real times these are.
    pub fn on_steps(self, window: &Window, time: &[f64]) -> Self {
        if window.places.iter().copied().eq(0..self.time.len()) {
            return Self { time: time.to_vec(), ..self };
        }
        let width = self.series.len();
        let paths = self.paths.chunks(self.time.len() * width);
        let paths = paths.flat_map(|path| window.places.iter().flat_map(move |row| &path[row * width..][..width]));
        Self { time: time.to_vec(), paths: paths.copied().collect(), ..self }
    }
}
