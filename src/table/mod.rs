//! Tables of time series: their calendars, and how they are read from files.

mod calendar;
mod dates;
mod frequency;
mod infer;
pub mod limits;
pub mod read;
mod regular;

pub use dates::{Civil, civil};
pub use frequency::Frequency;
pub use regular::{Regular, regularize};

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
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
