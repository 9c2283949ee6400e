//! Finds the table in a grid: its header, and the rows of its body.

use std::ops::Range;

use super::census::{Census, Tally, sample};
use super::grid::{Cell, Grid, Kind};
use super::messages::{cut, shown, too_large};
use super::{header, words};
use scoregrad_table::counted;
use scoregrad_table::error::{Error, Note, Result, quoted_list};
use scoregrad_table::limits::MAX_FILE_CELLS;

/// A header whose place is known.
#[derive(Clone, Copy)]
pub(crate) enum Header {
    /// As the user counts rows; 0 means that there is none.
    Line(usize),
    FirstRow,
}

impl Header {
    pub(crate) fn row(self, grid: &Grid) -> Result<Option<usize>> {
        match self {
            Self::Line(0) => Ok(None),
            Self::FirstRow => Ok(Some(0)),
            Self::Line(line) => (0..grid.rows()).find(|&row| grid.line(row) == line).map(Some).ok_or_else(|| {
                Error::invalid_option(format!("`headerRow` is {line}, but that row is empty.")).at_row(line)
            }),
        }
    }
}

pub(crate) struct Frame<'a> {
    pub grid: &'a Grid,
    pub header: Option<usize>,
    /// One for each column, all different.
    pub names: Vec<String>,
    /// The columns that the header gives no name.
    pub unnamed: Vec<bool>,
    /// The columns that have anything in the body.
    pub is_used: Vec<bool>,
    pub body: Range<usize>,
    pub census: Census,
}

impl<'a> Frame<'a> {
    pub(crate) fn find(grid: &'a Grid, stated: Option<Header>, notes: &mut Vec<Note>) -> Result<Self> {
        if let Some(stated) = stated {
            return Self::below(grid, stated.row(grid)?.as_slice(), notes);
        }
        let Some(shape) = Shape::of(grid) else { return Self::below(grid, above_first_date(grid).as_slice(), notes) };
        let block = shape.longest_block();
        let body = shape.first_data_row(&block)..block.rows.end;
        let census = Census::take(grid, body.clone());
        let rows = header::choose(grid, block.rows.start..body.start, &census, shape.anchor);
        if rows.is_empty() {
            let message = "No row holds column names, so the columns were numbered. If one does, set `headerRow`.";
            notes.push(Note::new("no-header", message));
        }
        Self::new(grid, &rows, body, census, notes)
    }

    /// The frame of everything under a known header, whose lowest row comes first.
    pub(crate) fn below(grid: &'a Grid, header: &[usize], notes: &mut Vec<Note>) -> Result<Self> {
        let body = header.first().map_or(0, |row| row + 1)..grid.rows();
        Self::new(grid, header, body.clone(), Census::take(grid, body), notes)
    }

    fn new(
        grid: &'a Grid,
        header: &[usize],
        body: Range<usize>,
        census: Census,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let is_used = grid.used_columns(body.clone());
        if body.len().saturating_mul(is_used.iter().filter(|&&used| used).count()) > MAX_FILE_CELLS {
            return Err(too_large(format!("its rows and columns span more than {MAX_FILE_CELLS} cells")));
        }
        let above: Vec<usize> = (0..body.start).filter(|row| !header.contains(row)).collect();
        note_skipped(grid, &above, "above the data", " If one holds the column names, set `headerRow`.", notes);
        let below: Vec<usize> = (body.end..grid.rows()).collect();
        note_skipped(grid, &below, "of another table", " To read it, set `headerRow`.", notes);
        let (names, unnamed) = header::names(grid, header, &body, &census, notes);
        let frame = Self { grid, header: header.first().copied(), names, unnamed, is_used, body, census };
        frame.check_row_widths(notes)?;
        Ok(frame)
    }

    /// An unquoted delimiter inside a value pushes the rest of its row into the wrong columns.
    fn check_row_widths(&self, notes: &mut Vec<Note>) -> Result<()> {
        let (grid, Some(header), Some(_)) = (self.grid, self.header, self.grid.delimiter) else { return Ok(()) };
        let width = grid.row_width(header);
        let is_data = |&row: &usize| !words::mentions_total(&grid.cell(row, 0).label());
        let spills = |&row: &usize| {
            let extra = (width..grid.row_width(row)).map(|column| grid.cell(row, column));
            grid.cell(row, width) != Cell::Empty && extra.map(Cell::kind).any(|kind| kind == Kind::Number)
        };
        let has_number = |&row: &usize| grid.cells(row).skip(1).any(|cell| cell.kind() == Kind::Number);
        if let Some(row) = self.body.clone().filter(spills).find(is_data)
            && self
                .body
                .clone()
                .filter(|&other| grid.row_width(other) < grid.row_width(row))
                .any(|row| has_number(&row))
        {
            let (line, value) = (grid.line(row), grid.cell(row, width).label());
            let message = format!(
                "Row {line} has {} cells, but the header has {width}. A value that holds the delimiter needs quotes \
                 around it; or else set `delimiter` or `headerRow`.",
                grid.row_width(row)
            );
            return Err(Error::new("ragged-row", message).at_row(line).with_value(cut(&value)));
        }
        let last_filled = self.census.columns.iter().rposition(|tally| tally.numbers > 0).unwrap_or(0);
        let mut short = self.body.clone().filter(|&row| grid.row_width(row) <= last_filled).filter(has_number);
        if let Some(first) = short.next() {
            let (rows, line) = (counted(short.count() + 1, "row"), grid.line(first));
            let message = format!("{rows} ended early, starting with row {line}. The last columns are missing there.");
            notes.push(Note::new("short-rows", message));
        }
        Ok(())
    }

    /// The column that an option names.
    pub(crate) fn column(&self, name: &str, option: &str) -> Result<usize> {
        let tidy = Cell::Text(name).label();
        let find = |same: fn(&str, &str) -> bool| self.names.iter().position(|known| same(known, &tidy));
        find(|a, b| a == b).or_else(|| find(str::eq_ignore_ascii_case)).ok_or_else(|| {
            let message =
                format!("`{option}` names {}, but the columns are {}.", shown(name), quoted_list(&self.names));
            Error::invalid_option(message).in_column(name)
        })
    }

    pub(crate) fn columns(&self, names: &[String], option: &str) -> Result<Vec<usize>> {
        let mut columns = Vec::new();
        for name in names {
            let column = self.column(name, option)?;
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        Ok(columns)
    }

    #[inline(never)]
    pub(crate) fn names_of(&self, columns: &[usize]) -> Vec<&str> {
        columns.iter().map(|&column| self.names[column].as_str()).collect()
    }

    pub(crate) fn repeats_header(&self, row: usize) -> bool {
        self.header.is_some_and(|header| self.grid.same_rows(header, row))
    }

    /// Whether a column goes up by one from row to row, give or take a last row.
    pub(crate) fn counts_rows(&self, column: usize) -> bool {
        let offset = |row: usize| self.grid.cell(row, column).whole_number().map(|count| count - row as i64);
        let mut offsets = self.body.clone().filter_map(offset);
        let first = offsets.next();
        first.is_some_and(|first| matches!(first + self.body.start as i64, 0 | 1))
            && offsets.all(|offset| Some(offset) == first)
    }

    /// Whether `test` holds for most of a column's filled cells.
    pub(crate) fn mostly(&self, column: usize, test: impl Fn(Cell) -> bool) -> bool {
        self.mostly_passes(column, &test)
    }

    #[inline(never)]
    fn mostly_passes(&self, column: usize, test: &dyn Fn(Cell) -> bool) -> bool {
        let cells =
            sample(self.body.clone(), 100).map(|row| self.grid.cell(row, column)).filter(|cell| *cell != Cell::Empty);
        cells.clone().filter(|&cell| test(cell)).count() * 3 > cells.count() * 2
    }

    pub(crate) fn holds_clocks(&self, column: usize) -> bool {
        self.mostly(column, |cell| cell.clock().is_some())
    }

    /// Some times of day, such as 10.05.00, look like dates, but hardly all in a column.
    pub(crate) fn holds_only_dates(&self, column: usize) -> bool {
        let tally = self.census.columns[column];
        tally.times > 20 * tally.texts
    }

    /// Whether cells such as 1:30 are lengths of time.
    pub(crate) fn holds_durations(&self, column: usize) -> bool {
        let is_long = |row| self.grid.cell(row, column).hours().is_some_and(|hours| hours >= 25.0);
        let is_hinted =
            || self.grid.unit(column) == Grid::HOURS || words::Name::new(&self.names[column]).has_part(words::DURATION);
        self.mostly(column, |cell| cell.hours().is_some())
            && (is_hinted() || sample(self.body.clone(), 100).any(is_long))
    }

    pub(crate) fn holds_parts(&self, column: usize) -> bool {
        self.census.kind(column) == Kind::Text && self.mostly(column, |cell| cell.part_of_year().is_some())
    }

    /// Whether the row starts with a word such as "Total".
    pub(crate) fn is_total(&self, row: usize) -> bool {
        self.grid.cells(row).find(|cell| *cell != Cell::Empty).is_some_and(|cell| words::is_total(&cell.label()))
    }
}

pub(crate) fn note_skipped(grid: &Grid, rows: &[usize], what: &str, advice: &str, notes: &mut Vec<Note>) {
    if let Some(&first) = rows.first() {
        let cells: Vec<String> =
            grid.cells(first).filter(|cell| *cell != Cell::Empty).take(4).map(Cell::label).collect();
        let (count, line, text) = (counted(rows.len(), "row"), grid.line(first), shown(&cells.join(", ")));
        notes.push(Note::new(
            "skipped-rows",
            format!("Skipped {count} {what}, starting with row {line}: {text}.{advice}"),
        ));
    }
}

/// The header of a table with no numbers, such as a list of tickets.
fn above_first_date(grid: &Grid) -> Option<usize> {
    let census = Census::take(grid, 0..grid.rows());
    let Some(column) = census.columns_of(Kind::Time).find(|&column| census.is_mostly_filled(column)) else {
        return Some(0);
    };
    let first = (0..grid.rows()).find(|&row| grid.cell(row, column).kind() == Kind::Time)?;
    (0..first).rfind(|&row| grid.cell(row, column).kind() == Kind::Text)
}

/// Whether a sheet seems to have dates, down a column or along a row.
pub(crate) fn has_times(grid: &Grid) -> bool {
    let is_dated =
        |cell: Cell| cell.kind() == Kind::Time || cell.whole_number().is_some_and(|year| (1900..2100).contains(&year));
    let across = |row| grid.cells(row).filter(|&cell| is_dated(cell)).count() * 2 > grid.row_width(row).max(3);
    let named = |row| grid.cells(row).take(5).any(|cell| words::names_time(&cell.label()));
    let census = Census::take(grid, 0..grid.rows());
    census.columns_of(Kind::Time).any(|column| census.is_mostly_filled(column))
        || (0..grid.rows().min(20)).any(|row| across(row) || named(row))
}

/// What the rows of data look like.
struct Shape<'a> {
    grid: &'a Grid,
    /// The column of times, or else the first column of numbers.
    anchor: usize,
    is_dated: bool,
    /// A few columns of numbers.
    probes: Vec<usize>,
}

/// One table, with whatever is written above it.
#[derive(Default)]
struct Block {
    rows: Range<usize>,
    headings: Vec<usize>,
    data_rows: usize,
}

impl<'a> Shape<'a> {
    fn of(grid: &'a Grid) -> Option<Self> {
        let census = Census::take(grid, 0..grid.rows());
        let mut probes: Vec<usize> = census.columns_of(Kind::Number).collect();
        if probes.iter().any(|&column| census.is_mostly_filled(column)) {
            probes.retain(|&column| census.is_mostly_filled(column));
        }
        probes.truncate(8);
        let dates = census
            .columns_of(Kind::Time)
            .find(|&column| column < probes.first().map_or(0, |&first| first) || census.is_mostly_filled(column));
        Some(Self { grid, anchor: dates.unwrap_or(*probes.first()?), is_dated: dates.is_some(), probes })
    }

    fn probe(&self, row: usize) -> impl Iterator<Item = Kind> {
        self.probes.iter().map(move |&column| self.grid.cell(row, column).kind())
    }

    fn has_number(&self, row: usize) -> bool {
        self.probe(row).any(|kind| kind == Kind::Number)
    }

    fn has_date(&self, row: usize) -> bool {
        self.is_dated && self.grid.cell(row, self.anchor).kind() == Kind::Time
    }

    fn filled(&self, row: usize) -> usize {
        self.grid.cells(row).filter(|cell| *cell != Cell::Empty).count()
    }

    /// Whether the row has words where the data has numbers.
    fn is_heading(&self, row: usize) -> bool {
        if self.probe(row).next() == Some(Kind::Number) {
            return false;
        }
        let tally = Tally::of(self.probe(row));
        tally.texts > tally.numbers && tally.texts * 2 >= self.probes.len() && !self.has_date(row)
    }

    fn longest_block(&self) -> Block {
        let (mut longest, mut block) = (Block::default(), Block::default());
        for row in 0..self.grid.rows() {
            if !self.is_heading(row) {
                let has_begun = || block.data_rows > 0 || !self.is_dated || self.is_anchored(row);
                block.data_rows += usize::from(self.has_number(row) && has_begun());
            } else if block.data_rows == 0 {
                block.headings.push(row);
            } else if self.starts_another_table(row, &block) {
                let ended = std::mem::replace(&mut block, Block { rows: row..row, headings: vec![row], data_rows: 0 });
                if ended.data_rows > longest.data_rows {
                    longest = ended;
                }
            }
            block.rows.end = row + 1;
        }
        if longest.data_rows > 0 && longest.data_rows >= block.data_rows { longest } else { block }
    }

    /// A heading may also be a repeat of the header, or just a row of unreadable values.
    fn starts_another_table(&self, row: usize, block: &Block) -> bool {
        let is_set_apart = self.grid.follows_blank_line(row)
            || self.filled(row) > self.filled(row - 1).max(self.filled(row.saturating_sub(2)))
            || (self.filled(row - 1) == 1 && self.grid.cell(row - 1, 0).kind() == Kind::Text && self.filled(row) > 1);
        let ends_preamble = block.headings.is_empty() && block.data_rows <= 30;
        let repeats = block.headings.iter().rev().take(10).any(|&heading| self.grid.same_rows(heading, row));
        let is_wide = self.filled(row) > 1 || (self.grid.width == 1 && ends_preamble);
        (is_set_apart || ends_preamble) && is_wide && !repeats
    }

    fn is_anchored(&self, row: usize) -> bool {
        match self.grid.cell(row, self.anchor).kind() {
            Kind::Time => self.is_dated || self.has_number(row),
            // Among dates, a number can only be a year or a day number.
            Kind::Number if self.is_dated => {
                self.has_number(row) && self.grid.cell(row, self.anchor).whole_number() >= Some(1_000)
            }
            Kind::Number => true,
            Kind::Blank | Kind::Text => false,
        }
    }

    fn first_data_row(&self, block: &Block) -> usize {
        let after_headings = block.headings.last().map_or(block.rows.start, |row| row + 1);
        let starts_with_gap = |row: usize| {
            let cell = self.grid.cell(row, self.anchor);
            let is_header = cell == Cell::Empty && (block.headings.is_empty() || !self.has_number(row));
            !self.is_dated && cell.kind() == Kind::Blank && !is_header
        };
        (after_headings..block.rows.end)
            .find(|&row| self.is_anchored(row) || starts_with_gap(row))
            .unwrap_or(after_headings)
    }
}
