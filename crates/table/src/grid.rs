//! The rows that a model counts: local clock times, without the closed times of the week.
//!
//! On these rows a day and a week always have the same length, so the model knows nothing of zones or closures.
//! An hour that the clocks skip, or a holiday that the table skips, is a row with no step. An hour that the clocks
//! repeat is one row with two steps.

use std::borrow::Cow;
use std::ops::Range;

use super::calendar::Calendar;
use super::{Clock, Closed, Column, Table};

pub struct Grid {
    /// Each row's local time.
    time: Vec<f64>,
    /// Each step's row.
    rows: Vec<usize>,
}

/// Some steps that are forecast together.
#[derive(Clone)]
pub struct Window {
    /// The rows from the first that no earlier step lies on.
    pub rows: Range<usize>,
    /// Each step's place among those rows.
    pub places: Vec<usize>,
}

impl Grid {
    /// `time` has the real times of consecutive open steps.
    pub fn new(clock: Clock, time: &[f64]) -> Self {
        if clock.zone.is_none() && *clock.closed == Closed::default() {
            return Self { time: time.to_vec(), rows: (0..time.len()).collect() };
        }
        let local = clock.local_times(time);
        let calendar = Calendar::fit(clock.frequency, &local);
        let slots: Vec<_> = local.iter().map(|&time| calendar.nearest_slot(time)).collect();
        let mut kept = slots.clone();
        kept.sort_unstable();
        if let (Some(&first), Some(&last)) = (kept.first(), kept.last()) {
            kept.extend((first..last).filter(|&slot| !clock.closed.is_in_week(calendar.time(slot))));
            // Steps that end within a repeated hour need a row after it to be forecast on.
            kept.extend(slots[..slots.len() - 1].contains(&last).then_some(last + 1));
        }
        kept.sort_unstable();
        kept.dedup();
        Self {
            time: kept.iter().map(|&slot| calendar.time(slot) as f64).collect(),
            rows: slots.iter().map(|slot| kept.partition_point(|other| other < slot)).collect(),
        }
    }

    pub fn row(&self, step: usize) -> usize {
        self.rows[step]
    }

    /// The number of rows up to the last that one of the first `steps` steps lies on.
    fn rows_of_first(&self, steps: usize) -> usize {
        // No clock goes back by more than a day, which is far fewer steps than this at any likely frequency.
        const LONGEST_REPEAT: usize = 100_000;
        self.rows[..steps].iter().rev().take(LONGEST_REPEAT).max().map_or(0, |row| row + 1)
    }

    /// A step on a row that has already begun, in a repeated hour, takes the forecast of the next row.
    pub fn window(&self, steps: Range<usize>) -> Window {
        let origin = self.rows_of_first(steps.start);
        let places: Vec<_> = self.rows[steps].iter().map(|row| row.saturating_sub(origin)).collect();
        Window { rows: origin..origin + places.iter().max().map_or(0, |place| place + 1), places }
    }

    /// Moves a table of the first steps, or of all of them, on to the rows.
    pub fn place<'a>(&self, table: &'a Table) -> Cow<'a, Table> {
        let steps = table.time.len();
        let time = &self.time[..if steps == self.rows.len() { self.time.len() } else { self.rows_of_first(steps) }];
        if table.time == time {
            return Cow::Borrowed(table);
        }
        let place = |column: &Column| Column {
            name: column.name.clone(),
            values: spread(&column.values, &self.rows, time.len()),
        };
        Cow::Owned(Table { time: time.to_vec(), columns: table.columns.iter().map(place).collect() })
    }

    /// Moves a table of a window's steps on to its rows. A row with no step repeats the next one that has one.
    pub fn place_ahead(&self, window: &Window, table: &Table) -> Table {
        let place = |column: &Column| {
            let mut values = window.place(&column.values);
            for row in (1..values.len()).rev() {
                if values[row - 1].is_nan() {
                    values[row - 1] = values[row];
                }
            }
            Column { name: column.name.clone(), values }
        };
        Table { time: self.time[window.rows.clone()].to_vec(), columns: table.columns.iter().map(place).collect() }
    }
}

impl Window {
    /// From a value for each step to one for each row.
    pub fn place(&self, values: &[f64]) -> Vec<f64> {
        spread(values, &self.places, self.rows.len())
    }
}

/// A row takes the first value that its steps have, or else NaN.
fn spread(values: &[f64], rows: &[usize], count: usize) -> Vec<f64> {
    let mut placed = vec![f64::NAN; count];
    for (&value, &row) in values.iter().zip(rows) {
        if placed[row].is_nan() {
            placed[row] = value;
        }
    }
    placed
}
