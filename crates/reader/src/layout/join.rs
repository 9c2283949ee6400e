//! Makes one grid of the sheets, or files, that have the same layout.

use std::collections::{BTreeMap, HashSet};

use super::{across, find_frame};
use crate::frame::{Frame, Header};
use crate::grid::{Cell, Grid, Kind};
use crate::messages::{no_numbers, note_about, shown, too_large};
use crate::options::ReadOptions;
use crate::words;
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::limits::MAX_FILE_CELLS;

/// A named grid, and where its header is if that is known.
pub(crate) type Tab = (String, Grid, Option<Header>);

struct Sheet<'a> {
    name: &'a str,
    frame: Frame<'a>,
    /// The columns that are periods, if time runs across.
    periods: Vec<usize>,
    notes: Vec<Note>,
}

impl Sheet<'_> {
    fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.frame.names.len()).filter(|&column| self.frame.is_used[column])
    }

    fn headers(&self) -> impl Iterator<Item = String> {
        let is_period = |column: &usize| self.periods.binary_search(column).is_ok();
        self.columns().filter(move |column| !is_period(column)).map(|column| self.frame.names[column].to_lowercase())
    }

    /// A later year may have a new product, so most headers are enough.
    fn is_like(&self, other: &Self) -> bool {
        let own: HashSet<String> = self.headers().collect();
        let (shared, most) =
            (other.headers().filter(|name| own.contains(name)).count(), own.len().max(other.headers().count()));
        self.periods.is_empty() == other.periods.is_empty()
            && (shared * 2 > most || (!self.periods.is_empty() && shared * 2 >= most))
    }

    fn time_column(&self) -> Option<usize> {
        let is_named = |&column: &usize| {
            let name = &self.frame.names[column];
            self.frame.census.kind(column) == Kind::Number
                && [words::YEAR, words::DATE].iter().any(|list| words::is_named(name, list))
        };
        self.frame.census.columns_of(Kind::Time).next().or_else(|| self.columns().find(is_named))
    }

    /// The year or month that its name gives: as in `Jan 2024`, `Budget FY24` or `sales_2024-03.csv`.
    fn period(&self) -> Option<&str> {
        let is_year = |run: &&str| run.len() == 4 && ("1900".."2100").contains(run);
        let is_extension = |(_, end): &(&str, &str)| end.bytes().all(|byte| byte.is_ascii_alphabetic());
        let stem = self.name.rsplit_once('.').filter(is_extension).map_or(self.name, |(stem, _)| stem);
        let ends = stem.match_indices([' ', '_', '-', '/']).map(|(at, _)| &stem[at + 1..]);
        let written = [stem].into_iter().chain(ends).find(|end| Cell::Text(end).kind() == Kind::Time);
        written.or_else(|| self.name.split(|c: char| !c.is_ascii_digit()).find(is_year))
    }
}

/// The header is the result's first row.
pub(crate) fn join(tabs: &[Tab], options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Grid> {
    let (mut sheets, mut passed_over) = (Vec::new(), Vec::new());
    for (name, grid, header) in tabs {
        let mut notes = Vec::new();
        match (grid.rows() > 0).then(|| find_frame(grid, *header, options, &mut notes)) {
            Some(Ok((frame, row))) if frame.census.rows > 0 => {
                let periods = row.map_or(Vec::new(), |row| across::period_columns(grid, row));
                sheets.push(Sheet { name, frame, periods, notes });
            }
            Some(Err(error)) if error.code != "invalid-option" => {
                return Err(Error { message: format!("{error} This is sheet {}.", shown(name)), ..error });
            }
            _ => passed_over.push(name.as_str()),
        }
    }
    let rows_like = |model: &&Sheet| {
        sheets.iter().filter(|it| it.is_like(model)).map(|it| it.frame.body.len() * it.columns().count()).sum::<usize>()
    };
    let model = sheets.iter().take(20).rev().max_by_key(rows_like).ok_or_else(no_numbers)?;
    let (sheets, others): (Vec<&Sheet>, Vec<&Sheet>) = sheets.iter().partition(|sheet| sheet.is_like(model));
    passed_over.extend(others.iter().map(|sheet| sheet.name));
    note_about(notes, "sheet", "These were joined", &sheets.iter().map(|sheet| sheet.name).collect::<Vec<_>>());
    note_about(notes, "sheet", "These have another layout, and were left out", &passed_over);
    for sheet in sheets.iter().filter(|sheet| !sheet.notes.is_empty()).take(6) {
        let named =
            |note: &Note| Note { message: format!("In {}: {}", shown(sheet.name), note.message), ..note.clone() };
        notes.extend(sheet.notes.iter().map(named));
    }
    write(&sheets)
}

/// What the sheets' names add to their rows.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Nothing,
    /// The rows have only months or days.
    Period,
    /// The sheets have other values for the same times, as those of several shops do.
    Id,
}

fn role(sheets: &[&Sheet]) -> Role {
    let is_undated = |sheet: &&Sheet| sheet.periods.is_empty() && sheet.time_column().is_none();
    if sheets.iter().all(|sheet| is_undated(sheet) && sheet.period().is_some()) {
        return Role::Period;
    }
    let (mut times, mut entries, mut clashes, mut later) = (HashSet::new(), HashSet::new(), 0, 0);
    for (at, sheet) in sheets.iter().enumerate() {
        let (grid, top) = (sheet.frame.grid, sheet.frame.body.start);
        // Each time, with one of its values.
        let own: Vec<(String, &[u8])> = match (sheet.time_column().unwrap_or(0), sheet.columns().last().unwrap_or(0)) {
            (time, last) if sheet.periods.is_empty() => {
                sheet.frame.body.clone().map(|row| (grid.cell(row, time).label(), grid.bytes(row, last))).collect()
            }
            _ => sheet
                .periods
                .iter()
                .map(|&column| (sheet.frame.names[column].clone(), grid.bytes(top, column)))
                .collect(),
        };
        clashes += own.iter().filter(|entry| times.contains(&entry.0) && !entries.contains(*entry)).count();
        later += if at > 0 { own.len() } else { 0 };
        times.extend(own.iter().map(|entry| entry.0.clone()));
        entries.extend(own);
    }
    if clashes * 4 > later { Role::Id } else { Role::Nothing }
}

fn write(sheets: &[&Sheet]) -> Result<Grid> {
    let (role, first) = (role(sheets), sheets[0].frame.grid);
    let mut joined = Grid::default();
    (joined.delimiter, joined.origin) = (first.delimiter, first.origin);
    let added = usize::from(role != Role::Nothing);
    if added > 0 {
        joined.push(Cell::Text(if role == Role::Id { "sheet" } else { "Period" }))?;
    }
    let mut places: BTreeMap<String, usize> = BTreeMap::new();
    for Sheet { frame, .. } in sheets {
        for column in (0..frame.names.len()).filter(|&column| frame.is_used[column]) {
            let (name, next) = (&frame.names[column], added + places.len());
            if *places.entry(name.to_lowercase()).or_insert(next) == next {
                joined.push(if frame.unnamed[column] { Cell::Empty } else { Cell::Text(name) })?;
                joined.set_unit(next, frame.grid.unit(column));
            }
        }
    }
    joined.end_row(0)?;

    // Where time runs across, a series continues in the row that has its labels.
    let width = added + places.len();
    if sheets.iter().map(|sheet| sheet.frame.body.len()).sum::<usize>().saturating_mul(width) > MAX_FILE_CELLS {
        return Err(too_large(format!("joined, its sheets have more than {MAX_FILE_CELLS} cells")));
    }
    let (mut rows, mut known) = (Vec::<(usize, Vec<Cell>)>::new(), BTreeMap::new());
    for sheet in sheets {
        let (frame, mut uses) = (&sheet.frame, BTreeMap::new());
        let label = sheet.period().filter(|_| role == Role::Period).unwrap_or(sheet.name);
        let moves: Vec<(usize, usize)> =
            sheet.columns().map(|column| (column, places[&frame.names[column].to_lowercase()])).collect();
        for row in frame.body.clone() {
            let mut at = rows.len();
            if let Some(&first_period) = sheet.periods.first().filter(|_| role == Role::Nothing) {
                let labels: String =
                    (0..first_period).map(|column| frame.grid.cell(row, column).label() + "\n").collect();
                let count = *uses.entry(labels.clone()).and_modify(|count| *count += 1).or_insert(0usize);
                at = *known.entry(format!("{labels}{count}")).or_insert(at);
            }
            if at == rows.len() {
                rows.push((frame.grid.line(row), vec![Cell::Empty; width]));
            }
            rows[at].1[..added].fill(Cell::Text(label));
            moves.iter().for_each(|&(column, place)| rows[at].1[place] = frame.grid.cell(row, column));
            if sheet.periods.is_empty() {
                flush(&mut rows, &mut joined)?;
            }
        }
    }
    flush(&mut rows, &mut joined)?;
    Ok(joined)
}

fn flush(rows: &mut Vec<(usize, Vec<Cell>)>, grid: &mut Grid) -> Result<()> {
    for (line, cells) in rows.drain(..) {
        cells.into_iter().try_for_each(|cell| grid.push(cell))?;
        grid.end_row(line)?;
    }
    Ok(())
}
