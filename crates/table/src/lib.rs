//! Tables of time series, and the calendars that their rows follow.

#![warn(unreachable_pub)]

pub mod calendar;
mod clock;
mod closed;
pub mod dates;
pub mod error;
mod frequency;
mod grid;
mod holidays;
pub mod infer;
pub mod limits;
pub mod regular;
mod retail;
mod stamps;
mod zone;

pub use clock::{Clock, Steps};
pub use closed::Closed;
pub use dates::{Civil, civil};
pub use frequency::Frequency;
pub use grid::{Grid, Window};
pub use holidays::{Holiday, HolidayList, HolidaySource, Holidays, NamedDays};
pub use regular::{Regular, regularize};
pub use zone::Zone;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Epoch milliseconds, ascending.
    pub time: Vec<f64>,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// NaN marks a missing value.
    pub values: Vec<f64>,
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
