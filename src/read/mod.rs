//! Reads the files that people really have.
//!
//! Bytes become a `grid` of cells (`decode`, `delimited`, `workbook`). `frame` finds the header and body in it,
//! `layout` turns the body into dated `records`, and `place` puts those on a calendar.

mod census;
mod decode;
mod delimited;
mod frame;
mod grid;
mod header;
mod ids;
mod layout;
mod number;
mod options;
mod place;
mod records;
mod scan;
mod sentinel;
mod time;
mod values;
mod words;
mod workbook;

pub use decode::Decoder;
pub use grid::Cell;
pub use options::ReadOptions;

use crate::error::{Error, Note, Result};
use crate::table::limits::MAX_FILE_BYTES;
use crate::table::{Frequency, Table};
use grid::Grid;

#[derive(Clone, Debug, PartialEq)]
pub struct Parsed {
    pub table: Table,
    pub frequency: Frequency,
    pub notes: Vec<Note>,
    /// A workbook's sheets.
    pub sheets: Vec<String>,
    /// The names by which options refer to the file's columns.
    pub headers: Vec<String>,
}

pub fn read_table(bytes: &[u8], options: &ReadOptions) -> Result<Parsed> {
    read_table_with(bytes, options, |encoding, bytes| Some(encoding.decode_without_bom_handling(bytes).0.into_owned()))
}

pub fn read_table_with(bytes: &[u8], options: &ReadOptions, decoder: Decoder) -> Result<Parsed> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(format!("it is over {} MB", MAX_FILE_BYTES / 1_000_000)));
    }
    let mut notes = Vec::new();
    if !workbook::is_zip(bytes) {
        let text = decode::decode(bytes, options.encoding.as_deref(), decoder, &mut notes)?;
        let grid = delimited::split(&text, options.delimiter.as_deref(), &mut notes)?;
        drop(text);
        return read_grid(grid, options.header_row.map(frame::Header::Line), options, notes);
    }
    let sheet = workbook::open(bytes, options.sheet.as_deref(), &mut notes)?;
    match read_grid(sheet.grid, options.header_row.map(frame::Header::Line), options, notes) {
        Ok(parsed) => Ok(Parsed { sheets: sheet.all_names, ..parsed }),
        Err(error) if sheet.all_names.len() == 1 => Err(error),
        Err(error) => {
            let (name, all) = (shown(&sheet.name), crate::error::quoted_list(&sheet.all_names));
            Err(Error { message: format!("{error} This is sheet {name}; `sheet` can be any of {all}."), ..error })
        }
    }
}

/// A table that a caller holds as rows of cells. Errors count its rows from 1, without the header.
pub struct Rows {
    grid: Grid,
    count: usize,
}

impl Rows {
    pub fn new(header: &[String]) -> Result<Self> {
        let mut grid = Grid::default();
        header.iter().try_for_each(|name| grid.push(Cell::Text(name)))?;
        grid.end_row(0)?;
        Ok(Self { grid, count: 0 })
    }

    pub fn push(&mut self, cell: Cell) -> Result<()> {
        self.grid.push(cell)
    }

    pub fn end_row(&mut self) -> Result<()> {
        self.count += 1;
        self.grid.end_row(self.count)
    }

    pub fn read(self, options: &ReadOptions) -> Result<Parsed> {
        let is_named = self.grid.rows() > 0 && self.grid.line(0) == 0;
        let header = if is_named { frame::Header::FirstRow } else { frame::Header::Line(0) };
        read_grid(self.grid, Some(header), options, Vec::new())
    }
}

fn read_grid(grid: Grid, header: Option<frame::Header>, options: &ReadOptions, mut notes: Vec<Note>) -> Result<Parsed> {
    if grid.rows() == 0 {
        return Err(Error::new("empty-file", "The file is empty."));
    }
    let (records, headers) = layout::read(&grid, header, options, &mut notes)?;
    drop(grid);
    let (table, frequency) = place::place(records, options, &mut notes)?;
    Ok(Parsed { table, frequency, notes, sheets: Vec::new(), headers })
}

fn not_a_table(what: &str) -> Error {
    Error::new("not-a-table", format!("The file {what}. Tables are read from CSV, other delimited text and xlsx."))
}

fn too_large(why: String) -> Error {
    Error::new("too-large", format!("The table is too large: {why}."))
}

/// As much of the user's text as a message needs.
fn cut(text: &str) -> String {
    const LONGEST: usize = 60;
    text.char_indices().nth(LONGEST).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

fn shown(text: &str) -> String {
    format!("\"{}\"", cut(text))
}

/// Adds a note about some columns or series, if there are any.
fn note_about(notes: &mut Vec<Note>, code: &'static str, what: &str, names: &[&str]) {
    if !names.is_empty() {
        let names: Vec<String> = names.iter().map(|name| cut(name)).collect();
        notes.push(Note::new(code, format!("{what}: {}.", crate::error::quoted_list(&names))));
    }
}
