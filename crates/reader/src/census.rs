//! What each column mostly holds, judged from a sample of rows.

use std::ops::Range;

use super::grid::{Grid, Kind};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub numbers: usize,
    pub times: usize,
    pub texts: usize,
}

impl Tally {
    pub(crate) fn of(kinds: impl Iterator<Item = Kind>) -> Self {
        let mut tally = Self::default();
        kinds.for_each(|kind| tally.add(kind));
        tally
    }

    fn add(&mut self, kind: Kind) {
        self.numbers += usize::from(kind == Kind::Number);
        self.times += usize::from(kind == Kind::Time);
        self.texts += usize::from(kind == Kind::Text);
    }

    pub(crate) fn filled(self) -> usize {
        self.numbers + self.times + self.texts
    }

    /// Times are favoured, since titles and notes are usually written in their column.
    pub(crate) fn kind(self) -> Kind {
        if self.filled() == 0 {
            Kind::Blank
        } else if self.times > self.numbers && self.times * 3 >= self.texts {
            Kind::Time
        } else if self.numbers >= self.texts {
            Kind::Number
        } else {
            Kind::Text
        }
    }
}

pub(crate) struct Census {
    pub columns: Vec<Tally>,
    /// The sampled rows that hold a number or a time. Others are not counted.
    pub rows: usize,
}

impl Census {
    pub(crate) fn take(grid: &Grid, rows: Range<usize>) -> Self {
        let most_rows = (100_000 / grid.width.max(1)).clamp(12, 300);
        let mut census = Self { columns: vec![Tally::default(); grid.width], rows: 0 };
        for row in sample(rows, most_rows) {
            let kinds: Vec<Kind> = grid.cells(row).map(|cell| cell.kind()).collect();
            if kinds.iter().any(|kind| matches!(kind, Kind::Number | Kind::Time)) {
                census.columns.iter_mut().zip(kinds).for_each(|(tally, kind)| tally.add(kind));
                census.rows += 1;
            }
        }
        census
    }

    pub(crate) fn kind(&self, column: usize) -> Kind {
        self.columns[column].kind()
    }

    pub(crate) fn columns_of(&self, kind: Kind) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&column| self.kind(column) == kind)
    }

    pub(crate) fn is_mostly_filled(&self, column: usize) -> bool {
        self.columns[column].filled() * 2 > self.rows
    }
}

/// About `most` rows from all over a range, at uneven steps so that no cycle in the rows can hide from it.
pub(crate) fn sample(rows: Range<usize>, most: usize) -> impl Iterator<Item = usize> + Clone {
    let (step, end) = (rows.len() / most + 1, rows.end);
    rows.step_by(step).enumerate().map(move |(at, row)| row + at * at % 97 % step).filter(move |&row| row < end)
}
