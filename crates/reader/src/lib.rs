//! Reads the files that people really have.
//!
//! Bytes become a `grid` of cells (`source`). `frame` finds the header and body in it, `layout` turns the body into
//! dated `records`, and `place` puts those on a calendar.

mod census;
mod frame;
mod grid;
mod header;
mod identifiers;
mod ids;
mod labels;
mod layout;
mod messages;
mod number;
mod options;
mod place;
mod records;
mod scan;
mod sentinel;
mod source;
mod time;
mod units;
mod values;
mod words;

use std::collections::BTreeSet;

pub use grid::Cell;
pub use labels::Category;
pub use options::{Aggregate, ReadOptions};
pub use source::Decoder;

use grid::Grid;
use messages::{note_about, shown};
use options::Aggregates;
use records::{Origin, Records};
use scoregrad_table::error::{Error, Note, Result, quoted_list};
use scoregrad_table::{Column, Frequency, Table, Zone};

#[derive(Clone, Debug, PartialEq)]
pub struct Parsed {
    pub table: Table,
    pub frequency: Frequency,
    pub time_zone: Option<Zone>,
    pub notes: Vec<Note>,
    /// One for each column of the table.
    pub details: Vec<Details>,
    /// A workbook's sheets, or the tables in a zip file.
    pub sheets: Vec<String>,
    /// The names by which options refer to the file's columns.
    pub headers: Vec<String>,
    pub categories: Vec<Category>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    /// The one of the `headers` that the values come from, if one does.
    pub header: Option<String>,
    pub unit: Option<String>,
    /// How its rows were combined, if they were.
    pub aggregate: Option<Aggregate>,
}

pub fn read_table(bytes: &[u8], options: &ReadOptions) -> Result<Parsed> {
    read_table_with(bytes, options, |encoding, bytes| Some(encoding.decode_without_bom_handling(bytes).0.into_owned()))
}

pub fn read_table_with(bytes: &[u8], options: &ReadOptions, decoder: Decoder) -> Result<Parsed> {
    let mut notes = Vec::new();
    let source = source::open(bytes, options, decoder, &mut notes)?;
    let header =
        if source.has_keys { Some(frame::Header::FirstRow) } else { options.header_row.map(frame::Header::Line) };
    match read_grid(source.grid, header, options, notes) {
        Ok(parsed) => Ok(Parsed { sheets: source.sheets, ..parsed }),
        Err(error) if source.sheets.len() <= 1 => Err(error),
        Err(error) => {
            let (name, all) = (shown(&source.sheet), quoted_list(&source.sheets));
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
        grid.origin.has_instants = true;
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
    options.time_zone.iter().try_for_each(Zone::check)?;
    let (records, headers) = layout::read(&grid, header, options, &mut notes)?;
    drop(grid);
    check_aggregates(options, &records, &headers)?;
    let (categories, is_whole) = (records.categories.clone(), records.series_names.is_empty());
    let time_zone = options.time_zone.clone().filter(|_| !records.is_numbered);
    let place::Placed { time, series, frequency } = place::place(records, options, &mut notes)?;
    if is_whole && options.combines_rows() {
        note_categories(&categories, &mut notes);
    }
    let known = set_of(&headers);
    let (columns, details) = series
        .into_iter()
        .map(|series| {
            let header =
                Some(series.source).filter(|name| series.origin != Origin::Count && known.contains(name.as_str()));
            let unit = Some(series.unit).filter(|unit| !unit.is_empty());
            (Column { name: series.name, values: series.values }, Details { header, unit, aggregate: series.aggregate })
        })
        .unzip();
    Ok(Parsed {
        table: Table { time, columns },
        frequency,
        time_zone,
        notes,
        details,
        sheets: Vec::new(),
        headers,
        categories,
    })
}

/// Collecting would sort them first, and bring one more sorting routine into the download.
fn set_of(names: &[String]) -> BTreeSet<&str> {
    let mut set = BTreeSet::new();
    set.extend(names.iter().map(String::as_str));
    set
}

/// A misspelt name would leave its column to a guess without a word.
fn check_aggregates(options: &ReadOptions, records: &Records, headers: &[String]) -> Result<()> {
    let Some(Aggregates::ByColumn(ways)) = &options.aggregate else { return Ok(()) };
    let names =
        || headers.iter().chain(records.columns.iter().map(|column| &column.source)).chain(&options.count_column);
    let known = set_of(headers);
    let is_known = |name: &str| known.contains(name) || names().any(|other| other.eq_ignore_ascii_case(name));
    let Some((name, _)) = ways.iter().find(|(name, _)| !is_known(name.trim())) else { return Ok(()) };
    let message = format!("`aggregate` names {}, but the columns are {}.", shown(name), quoted_list(headers));
    Err(Error::invalid_option(message).in_column(name))
}

fn note_categories(categories: &[Category], notes: &mut Vec<Note>) {
    let mut names: Vec<&str> =
        categories.iter().filter(|category| category.count > 1).map(|it| it.name.as_str()).collect();
    note_about(notes, "categories", "For a series for each label, set `idColumns` to one of", &names);
    names.retain(|name| words::mentions(name, "currency ccy wahrung devise moneda"));
    note_about(notes, "categories", "Amounts in different currencies were combined as they are. See", &names);
}
