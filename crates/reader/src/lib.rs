//! Reads the files that people really have.
//!
//! Bytes become a `grid` of cells (`source`). `frame` finds the header and body in it, `layout` turns the body into
//! dated `records`, and `place` puts those on a calendar. `meaning` gives the account of each column.

#![warn(unreachable_pub)]

mod census;
mod decimal;
mod frame;
mod grid;
mod header;
mod identifiers;
mod ids;
mod keys;
mod labels;
mod layout;
mod meaning;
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
pub use meaning::guesses::{Answer, Guess};
pub use options::{Aggregate, ReadOptions};
pub use source::Decoder;

use grid::Grid;
use meaning::guesses;
use messages::{note_about, shown};
use options::Aggregates;
use records::{Measure, Origin};
use scoregrad_table::error::{Error, Note, Result, quoted_list};
use scoregrad_table::{Column, Frequency, Table, Zone};

#[derive(Clone, Debug, PartialEq)]
pub struct Parsed {
    pub table: Table,
    pub frequency: Frequency,
    pub time_zone: Option<Zone>,
    /// The month, from 1, in which its fiscal years begin, if the options or the file say.
    pub fiscal_year_start: Option<u8>,
    pub notes: Vec<Note>,
    pub guesses: Vec<Guess>,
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
    pub combined_by: Option<Aggregate>,
    /// This and the rest are as in the package's `ColumnAccount`.
    pub aggregate: Aggregate,
    pub additive: bool,
    pub measure: String,
    pub keys: Vec<(String, String)>,
    pub total_of: Vec<String>,
}

pub fn read_table(bytes: &[u8], options: &ReadOptions) -> Result<Parsed> {
    read_table_with(bytes, options, |encoding, bytes| Some(encoding.decode_without_bom_handling(bytes).0.into_owned()))
}

pub fn read_table_with(bytes: &[u8], options: &ReadOptions, decoder: Decoder) -> Result<Parsed> {
    let mut notes = Vec::new();
    let source = source::open(bytes, options, decoder, &mut notes)?;
    match read_grid(source.grid, source.header, options, notes) {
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
    let sources: Vec<String> = records.columns.iter().map(|column| column.source.clone()).collect();
    let (categories, is_whole) = (records.categories.clone(), records.series_names.is_empty());
    let (time_zone, fiscal_year) = (options.time_zone.clone().filter(|_| !records.is_numbered), records.fiscal_year);
    let place::Placed { time, mut series, frequency, has_zeros, omits_cells } =
        place::place(records, options, &mut notes)?;
    if is_whole && options.combines_rows() {
        note_categories(&categories, &mut notes);
    }
    let of_columns = meaning::complete(&mut series, frequency, options, &mut notes)?;
    check_aggregates(options, &series, &headers, &sources)?;
    let mut guesses = fiscal_year.map_or(Vec::new(), |year| guesses::about_fiscal_years(&series, year));
    guesses.extend(guesses::about_decimal_mark(&series, options));
    guesses.extend(has_zeros.map(|has_zeros| guesses::about_absent_rows(&series, frequency, has_zeros, omits_cells)));
    guesses.extend(of_columns);
    let known = set_of(&headers);
    let details = series.iter().map(|one| details(one, &series, &known)).collect();
    let columns = series.into_iter().map(|one| Column { name: one.name, values: one.values }).collect();
    Ok(Parsed {
        table: Table { time, columns },
        frequency,
        time_zone,
        fiscal_year_start: options.fiscal_year_start.or(fiscal_year.map(|year| year.start).filter(|&start| start > 1)),
        notes,
        guesses,
        details,
        sheets: Vec::new(),
        headers,
        categories,
    })
}

fn details(one: &Measure, all: &[Measure], headers: &BTreeSet<&str>) -> Details {
    let is_column = one.origin != Origin::Count && headers.contains(one.source.as_str());
    Details {
        header: is_column.then(|| one.source.clone()),
        unit: Some(one.unit.clone()).filter(|unit| !unit.is_empty()),
        combined_by: one.aggregate,
        aggregate: one.meaning.nature.way,
        additive: one.meaning.nature.is_additive,
        measure: one.meaning.measure.clone(),
        keys: one.keys.pairs.clone(),
        total_of: one.meaning.total_of.iter().map(|&part| all[part].name.clone()).collect(),
    }
}

/// Collecting would sort them first, and bring one more sorting routine into the download.
fn set_of(names: &[String]) -> BTreeSet<&str> {
    let mut set = BTreeSet::new();
    set.extend(names.iter().map(String::as_str));
    set
}

/// A misspelt name would leave its column to a guess without a word.
fn check_aggregates(options: &ReadOptions, series: &[Measure], headers: &[String], sources: &[String]) -> Result<()> {
    let Some(Aggregates::ByColumn(ways)) = &options.aggregate else { return Ok(()) };
    let measures = || series.iter().map(|one| &one.meaning.measure);
    let names = || headers.iter().chain(sources).chain(&options.count_column).chain(measures());
    let known = set_of(headers);
    // An answer about a measure outlasts one that takes the measure apart.
    let is_known = |name: &str| {
        known.contains(name) || !options.measures.0.is_empty() || names().any(|other| other.eq_ignore_ascii_case(name))
    };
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
