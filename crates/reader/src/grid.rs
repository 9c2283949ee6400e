//! The cells of a text file, a sheet or a caller's rows, packed into one buffer.

use std::borrow::Cow;

use super::messages::too_large;
use super::number::{self, Dress};
use super::time::part::{Part, parse_clock};
use super::time::tokens::Clock;
use super::time::written;
use scoregrad_table::dates::{HOUR, TIME_RANGE, format_instant};
use scoregrad_table::error::Result;
use scoregrad_table::limits::{MAX_FILE_BYTES, MAX_FILE_CELLS, MAX_FILE_COLUMNS, MAX_ROWS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Text(&'a str),
    Number(f64),
    /// Epoch milliseconds.
    Time(i64),
    /// Milliseconds since midnight, or the length of a duration.
    Clock(i64),
}

/// What a cell seems to hold, judged alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Empty, or a spelling of "missing".
    Blank,
    Number,
    Time,
    Text,
}

impl<'a> Cell<'a> {
    /// From what `Grid::bytes` gives.
    #[inline(never)]
    pub(super) fn from_bytes(bytes: &'a [u8]) -> Self {
        let payload = |bytes: &[u8]| bytes.try_into().unwrap_or([0; 8]);
        match bytes {
            [] => Self::Empty,
            [NUMBER, bytes @ ..] => Self::Number(f64::from_le_bytes(payload(bytes))),
            [TIME, bytes @ ..] => Self::Time(i64::from_le_bytes(payload(bytes))),
            [CLOCK, bytes @ ..] => Self::Clock(i64::from_le_bytes(payload(bytes))),
            text => str::from_utf8(text).map_or(Self::Empty, Self::Text),
        }
    }

    pub fn boolean(truth: bool) -> Self {
        Self::Text(if truth { "TRUE" } else { "FALSE" })
    }

    // Inlined at each of its many uses, it adds 10 kB to the wasm module.
    #[inline(never)]
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Empty => Kind::Blank,
            Self::Number(_) => Kind::Number,
            Self::Time(_) => Kind::Time,
            Self::Clock(_) => Kind::Text,
            Self::Text(text) if number::plain(text.as_bytes()).is_some() => Kind::Number,
            Self::Text(text) => match number::parse(text, None) {
                // "2024 Jan" and "2024 (p)" read as numbers too.
                Some(number) if number.unit.is_empty() && number.dress != Dress::Flag.bit() => Kind::Number,
                _ if written::is_time(text) => Kind::Time,
                Some(_) => Kind::Number,
                None if number::is_missing(text) => Kind::Blank,
                None => Kind::Text,
            },
        }
    }

    /// A number with no sign of currency, grouping or unit.
    #[inline(never)]
    pub(crate) fn plain_number(self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(value),
            Self::Text(text) => number::plain(text.as_bytes()).map(|number| number.value).or_else(|| text.parse().ok()),
            _ => None,
        }
        .filter(|value| value.is_finite())
    }

    #[inline(never)]
    pub(crate) fn whole_number(self) -> Option<i64> {
        self.plain_number().filter(|value| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64)
    }

    pub(crate) fn clock(self) -> Option<Clock> {
        match self {
            Self::Clock(time) => Some(Clock { time, offset: None }),
            Self::Text(text) => parse_clock(text),
            _ => None,
        }
    }

    /// The cell as a length of time: `37:30` or `0:03:27`.
    pub(crate) fn hours(self) -> Option<f64> {
        match self {
            Self::Clock(time) => Some(time as f64 / HOUR as f64),
            Self::Text(text) => number::hours(text),
            _ => None,
        }
    }

    pub(crate) fn part_of_year(self) -> Option<Part> {
        if let Self::Text(text) = self { Part::parse(text) } else { None }
    }

    /// The cell as a name: on one line, with single spaces.
    #[inline(never)]
    pub(crate) fn label(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.split_whitespace().collect::<Vec<_>>().join(" "),
            Self::Number(value) => value.to_string(),
            Self::Time(time) => format_instant(time, false),
            Self::Clock(time) => {
                let after_hours = format_instant(time.abs(), true).split_off("1970-01-01 00".len());
                format!("{}{:02}{after_hours}", if time < 0 { "-" } else { "" }, time.abs() / HOUR)
            }
        }
    }
}

// A cell that is not text starts with a byte that UTF-8 never uses.
const NUMBER: u8 = 0xFF;
const TIME: u8 = 0xFE;
const CLOCK: u8 = 0xFD;

/// Rows with nothing in them are not stored; `line` tells where they were.
pub(crate) struct Grid {
    bytes: Vec<u8>,
    cell_bounds: Vec<u32>,
    row_bounds: Vec<u32>,
    lines: Vec<u32>,
    pub width: usize,
    pub delimiter: Option<u8>,
    pub origin: Origin,
    /// The column that names the series, where the file's own structure showed them.
    pub series_column: Option<usize>,
    /// By column, from a workbook's number formats.
    units: Vec<String>,
}

/// What the source of some cells says about the times in them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    /// The day that a workbook counts from, as a day number of Excel's usual system.
    pub first_day: f64,
    /// A `Cell::Time` is an instant, as a JavaScript `Date` is, and not a reading of the local clock.
    pub has_instants: bool,
}

impl Default for Grid {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Grid {
    /// The unit of durations.
    pub(super) const HOURS: &str = "h";

    pub(super) fn with_capacity(bytes: usize) -> Self {
        let bytes = Vec::with_capacity(bytes);
        Self {
            bytes,
            cell_bounds: vec![0],
            row_bounds: vec![0],
            lines: Vec::new(),
            width: 0,
            delimiter: None,
            origin: Origin::default(),
            series_column: None,
            units: Vec::new(),
        }
    }

    /// Adds a cell to the open row.
    pub(crate) fn push(&mut self, cell: Cell) -> Result<()> {
        let mut tagged = |tag: u8, bytes: [u8; 8]| {
            self.bytes.push(tag);
            self.bytes.extend_from_slice(&bytes);
        };
        match cell {
            Cell::Number(value) if value.abs() < number::LARGEST => tagged(NUMBER, (value + 0.0).to_le_bytes()),
            Cell::Time(time) if TIME_RANGE.contains(&time) => tagged(TIME, time.to_le_bytes()),
            Cell::Clock(time) if TIME_RANGE.contains(&time) => tagged(CLOCK, time.to_le_bytes()),
            Cell::Text(text) if is_tidy(text) => self.bytes.extend_from_slice(text.as_bytes()),
            Cell::Text(text) => self.bytes.extend_from_slice(with_ascii_digits(trimmed(text)).as_bytes()),
            _ => {}
        }
        self.cell_bounds.push(self.bytes.len() as u32);
        if self.open_cells() > MAX_FILE_COLUMNS {
            return Err(too_large(format!("a row has more than {MAX_FILE_COLUMNS} columns")));
        }
        if self.cell_bounds.len() > MAX_FILE_CELLS + 1 || self.bytes.len() > 3 * MAX_FILE_BYTES {
            return Err(too_large(format!("it has more than {MAX_FILE_CELLS} cells, or too much text in them")));
        }
        Ok(())
    }

    pub(super) fn open_cells(&self) -> usize {
        self.cell_bounds.len() - 1 - self.row_bounds[self.rows()] as usize
    }

    /// Closes the open row. `line` is its number as the user sees it.
    pub(crate) fn end_row(&mut self, line: usize) -> Result<()> {
        let first_cell = self.row_bounds[self.rows()] as usize;
        if self.cell_bounds[first_cell] as usize == self.bytes.len() {
            self.cell_bounds.truncate(first_cell + 1);
            return Ok(());
        }
        if self.rows() > MAX_ROWS {
            return Err(too_large(format!("it has more than {MAX_ROWS} rows")));
        }
        self.width = self.width.max(self.open_cells());
        self.row_bounds.push(self.cell_bounds.len() as u32 - 1);
        self.lines.push(line as u32);
        Ok(())
    }

    /// A column's first unit stands.
    pub(super) fn set_unit(&mut self, column: usize, unit: &str) {
        if !unit.is_empty() && self.unit(column).is_empty() {
            self.units.resize(self.units.len().max(column + 1), String::new());
            self.units[column] = unit.into();
        }
    }

    pub(crate) fn unit(&self, column: usize) -> &str {
        self.units.get(column).map_or("", String::as_str)
    }

    /// About what it would take as text.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + self.cell_bounds.len()
    }

    pub(crate) fn rows(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    pub(crate) fn follows_blank_line(&self, row: usize) -> bool {
        row > 0 && self.line(row) > self.line(row - 1) + 1
    }

    /// The cells that the row was written with, empty ones included.
    pub(crate) fn row_width(&self, row: usize) -> usize {
        (self.row_bounds[row + 1] - self.row_bounds[row]) as usize
    }

    /// Equal cells have equal bytes.
    #[inline]
    pub(crate) fn bytes(&self, row: usize, column: usize) -> &[u8] {
        if column >= self.row_width(row) {
            return &[];
        }
        let cell = self.row_bounds[row] as usize + column;
        &self.bytes[self.cell_bounds[cell] as usize..self.cell_bounds[cell + 1] as usize]
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        Cell::from_bytes(self.bytes(row, column))
    }

    pub(crate) fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        (0..self.row_width(row)).map(move |column| self.cell(row, column))
    }

    pub(crate) fn used_columns(&self, rows: std::ops::Range<usize>) -> Vec<bool> {
        let mut is_used = vec![false; self.width];
        for row in rows {
            let bounds = &self.cell_bounds[self.row_bounds[row] as usize..=self.row_bounds[row + 1] as usize];
            is_used.iter_mut().zip(bounds.windows(2)).for_each(|(used, cell)| *used |= cell[0] != cell[1]);
        }
        is_used
    }

    pub(crate) fn same_rows(&self, a: usize, b: usize) -> bool {
        (0..self.row_width(a).max(self.row_width(b))).all(|column| self.bytes(a, column) == self.bytes(b, column))
    }
}

#[inline]
fn is_tidy(text: &str) -> bool {
    matches!(text.as_bytes(), [] | [b'0'..=b'9'] | [b'-'..=b'9' | b'A'..=b'z', .., b'0'..=b'z'])
}

/// Rewrites full-width and Arabic digits in a cell that has no letters.
fn with_ascii_digits(text: &str) -> Cow<'_, str> {
    let ascii = |c: char| match c {
        '＋'..='：' => char::from((c as u32 - 0xFEE0) as u8),
        '٠'..='٩' | '۰'..='۹' => char::from(b'0' + (c as u32 % 16) as u8),
        '٫' => '.',
        '٬' => ',',
        _ => c,
    };
    if text.chars().all(|c| ascii(c) == c) || text.contains(char::is_alphabetic) {
        text.into()
    } else {
        text.chars().map(ascii).collect()
    }
}

/// Drops padding, invisible marks, and the `="..."` and `'...` that keep Excel from converting a cell.
fn trimmed(text: &str) -> &str {
    let padding = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
    };
    let text = text.trim_matches(padding);
    let inner = match text.as_bytes() {
        [b'=', b'"', .., b'"'] => &text[2..text.len() - 1],
        [b'\'', .., b'\''] => &text[1..text.len() - 1],
        [b'\'', b'0'..=b'9' | b'-' | b'+', ..] => &text[1..],
        // What is left of trailing separators after a file was saved again with another one.
        bytes if bytes.iter().all(|byte| matches!(byte, b',' | b';')) => "",
        _ => text,
    };
    inner.trim_matches(padding)
}
