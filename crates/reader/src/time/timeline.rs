//! The time of each row of a table.

use super::fiscal::{self, FiscalYear};
use super::stamp::Stamps;
use crate::frame::Frame;
use crate::options::ReadOptions;
use scoregrad_table::error::Note;

pub(crate) struct Timeline {
    /// One for each row of the body.
    pub stamps: Stamps,
    /// The main column first.
    pub columns: Vec<usize>,
    /// The stamps are only positions.
    pub is_numbered: bool,
    pub fiscal_year: Option<FiscalYear>,
}

impl Timeline {
    /// To be called once the stamps have their part of the year, if they get one.
    pub(crate) fn place_fiscal_years(&mut self, frame: &Frame, options: &ReadOptions, notes: &mut Vec<Note>) {
        let months = self.columns[self.columns.len().min(2) - 1];
        let are_counted = frame.mostly(months, |cell| fiscal::is_counted(&cell.label()));
        let header = &frame.names[self.columns[0]];
        self.fiscal_year =
            self.fiscal_year.or_else(|| fiscal::place(&mut self.stamps, header, are_counted, options, notes));
    }
}
