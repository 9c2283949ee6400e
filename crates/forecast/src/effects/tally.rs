//! One series' effects on every row, kept apart by their source.

use super::kinds::Kind;

/// What an effect is put down to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Year,
    Holidays,
    /// Days of the month or of the year that recur.
    Dates,
    Covariate(usize),
}

impl From<Kind> for Source {
    fn from(kind: Kind) -> Self {
        if kind.is_of_holidays() { Self::Holidays } else { Self::Dates }
    }
}

/// Sizes are on the series' scale, where they add up.
pub struct Tally {
    pub parts: Vec<(Source, Vec<f64>)>,
    pub variance: Vec<f64>,
    /// What closes each row, if anything does.
    pub closed: Vec<Option<Source>>,
    /// Rows whose effect is too poorly known for them to show the level.
    pub silent: Vec<bool>,
}

impl Tally {
    pub fn new(rows: usize) -> Self {
        Self { parts: Vec::new(), variance: vec![0.0; rows], closed: vec![None; rows], silent: vec![false; rows] }
    }

    pub fn part(&mut self, source: Source) -> &mut [f64] {
        let place = self.parts.iter().position(|part| part.0 == source).unwrap_or_else(|| {
            self.parts.push((source, vec![0.0; self.variance.len()]));
            self.parts.len() - 1
        });
        &mut self.parts[place].1
    }

    pub fn total(&self, row: usize) -> f64 {
        self.parts.iter().map(|(_, sizes)| sizes[row]).sum()
    }
}
