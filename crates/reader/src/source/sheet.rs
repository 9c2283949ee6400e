//! What the three kinds of workbook have in common.

use super::format::Format;
use crate::grid::{Cell, Grid};
use crate::messages::not_a_table;
use crate::time::numeric::excel_time;
use scoregrad_table::dates::DAY;
use scoregrad_table::error::{Error, Result};

pub(super) trait Workbook {
    fn sheets(&self) -> Vec<Tab>;
    /// `at` is a place in `sheets`.
    fn read(&mut self, at: usize) -> Result<Grid>;
}

#[derive(Clone)]
pub(super) struct Tab {
    pub name: String,
    pub is_visible: bool,
}

#[inline(never)]
pub(super) fn damaged() -> Error {
    not_a_table("is a damaged or incomplete workbook")
}

/// Fills a grid with cells that come row by row, from left to right.
pub(super) struct Sheet {
    grid: Grid,
    open_row: usize,
}

impl Sheet {
    pub(super) fn new(counts_from_1904: bool) -> Self {
        let mut grid = Grid::default();
        grid.origin.first_day = if counts_from_1904 { 1_462.0 } else { 0.0 };
        Self { grid, open_row: 0 }
    }

    /// Rows and columns count from 0.
    #[inline(never)]
    pub(super) fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<()> {
        if row > self.open_row {
            self.grid.end_row(self.open_row + 1)?;
            self.open_row = row;
        }
        if row < self.open_row || column < self.grid.open_cells() {
            return Err(damaged());
        }
        while self.grid.open_cells() < column {
            self.grid.push(Cell::Empty)?;
        }
        self.grid.push(cell)
    }

    pub(super) fn put_number(&mut self, row: usize, column: usize, value: f64, format: &Format) -> Result<()> {
        let clock = Cell::Clock((value * DAY as f64).round() as i64);
        let (cell, unit) = match format {
            Format::Number(unit) => (Cell::Number(value), unit.as_str()),
            Format::Duration => (clock, Grid::HOURS),
            Format::Clock if value < 1_000.0 => (clock, ""),
            Format::Date if value <= 1.0 => (clock, ""),
            Format::Clock | Format::Date => (Cell::Time(excel_time(value + self.grid.origin.first_day)), ""),
        };
        self.put(row, column, cell)?;
        self.grid.set_unit(column, unit);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Grid> {
        self.grid.end_row(self.open_row.saturating_add(1))?;
        Ok(self.grid)
    }
}
