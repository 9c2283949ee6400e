//! The time of each row of a table.

use super::stamp::Stamps;

pub struct Timeline {
    /// One for each row of the body.
    pub stamps: Stamps,
    /// The main column first.
    pub columns: Vec<usize>,
    /// The stamps are only positions.
    pub is_numbered: bool,
}
