//! Finds the columns that give each row its time, and combines them.

use super::column::TimeCells;
use super::numeric;
use super::refine::refine;
use super::stamp::{Period, Stamp, Stamps, Style};
use super::timeline::Timeline;
use super::written;
use crate::census::sample;
use crate::frame::Frame;
use crate::grid::{Cell, Kind};
use crate::messages::{cut, note_about, shown};
use crate::options::{ReadOptions, TimeColumn, TimeFormat};
use crate::words;
use scoregrad_table::calendar::median;
use scoregrad_table::dates::{DAY, year_of};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::infer::{coverage, distinct, infer};

pub(crate) fn find(frame: &Frame, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Option<Timeline>> {
    let main = match &options.time_column {
        TimeColumn::None => return Ok(None),
        TimeColumn::Named(name) => frame.column(name, "timeColumn")?,
        TimeColumn::Guess => match guess_main(frame, options, notes) {
            Some(column) => column,
            None => return Ok(None),
        },
    };
    let line = |at: usize| frame.grid.line(frame.body.start + at);
    let cells = TimeCells {
        name: &frame.names[main],
        cells: filled_down(frame, main, options, notes),
        origin: frame.grid.origin,
        line: &line,
    };
    let is_index = options.time_format == Some(TimeFormat::Index);
    let stamps = if is_index { Vec::new() } else { cells.read(options, notes)? };
    let mut timeline = Timeline { stamps, columns: vec![main], is_numbered: false, fiscal_year: None };
    if timeline.stamps.iter().any(Option::is_some) {
        refine(frame, &mut timeline, options, notes);
    } else if frame.census.kind(main) == Kind::Number {
        (timeline.stamps, timeline.is_numbered) = (positions(&cells.cells), true);
        let message =
            format!("{} holds no dates, so it only orders the rows. If it does, set `timeFormat`.", shown(cells.name));
        notes.push(Note::new("no-time-column", message));
    } else if frame.holds_clocks(main) {
        timeline.stamps = days_from_clocks(&cells.cells);
        let message =
            format!("{} has times of day but no dates, so the table starts on 1970-01-01.", shown(cells.name));
        notes.push(Note::new("time-format", message));
    } else {
        let at = cells.cells.iter().position(|cell| cell.label().contains(|c: char| c.is_ascii_digit())).unwrap_or(0);
        return Err(unreadable(frame, frame.body.start + at, main));
    }
    Ok(Some(timeline))
}

pub(crate) fn unreadable(frame: &Frame, row: usize, column: usize) -> Error {
    let (line, name, value) = (frame.grid.line(row), &frame.names[column], frame.grid.cell(row, column).label());
    let message = format!(
        "{} in row {line} of {} cannot be read as a time. Correct it, list it in `missing` to skip the row, or check \
         `dateOrder` and `timeColumn`.",
        shown(&value),
        shown(name)
    );
    Error::new("invalid-time", message).at_row(line).in_column(name).with_value(cut(&value))
}

const OTHER_DATES: &str = "ship shipped shipping shipment delivery delivered due required expiry expires expiration \
    fulfilled paid closed resolved cancelled canceled refunded birth dob signup registered valuta versand liefer \
    fallig livraison echeance entrega envio";
const FIRST_DATES: &str = "order ordered purchase transaction invoice opened bestell commande pedido";

/// How surely a column is the time, the least sure first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Unreadable,
    Positions,
    Clocks,
    /// When a figure was published, not what it is about.
    Bookkeeping,
    UnnamedNumbers,
    Years,
    NamedNumbers,
    /// When an order was shipped or a ticket closed.
    OtherDates,
    Dates,
    /// When it was made.
    FirstDates,
    NamedDates,
}

fn guess_main(frame: &Frame, options: &ReadOptions, notes: &mut Vec<Note>) -> Option<usize> {
    let is_taken = |column: &usize| {
        let lists = options.value_columns.iter().chain(&options.id_columns).flatten();
        lists.into_iter().any(|name| *name == frame.names[*column])
    };
    let first = frame.census.columns.iter().position(|tally| tally.filled() > 0)?;
    let first_numeric = frame.census.columns_of(Kind::Number).next();
    let mut claims = Vec::new();
    for column in (0..frame.names.len()).filter(|column| !is_taken(column)) {
        if let Some(claim) = claim(frame, column, column == first || Some(column) == first_numeric, options) {
            let top = frame.grid.bytes(frame.body.start, column);
            let differs = |row| ![top, &[]].contains(&frame.grid.bytes(row, column));
            // One year, or one day, with the rest of the time in other columns still beats a count of rows.
            let is_dated = claim > Claim::Clocks;
            claims.push((is_dated, frame.body.clone().any(differs), claim, std::cmp::Reverse(column)));
        }
    }
    let &(.., std::cmp::Reverse(main)) = claims.iter().max()?;
    if claims.iter().filter(|claim| claim.2 >= Claim::OtherDates).count() > 1 {
        note_about(
            notes,
            "time-column",
            "Several columns hold times (see `timeColumn`). This one was used",
            &[&frame.names[main]],
        );
    }
    Some(main)
}

fn claim(frame: &Frame, column: usize, is_first: bool, options: &ReadOptions) -> Option<Claim> {
    let (name, kind) = (&frame.names[column], frame.census.kind(column));
    let is_hinted = is_first || words::mentions_time(name);
    match kind {
        Kind::Time if words::is_named(name, words::DATE) => Some(Claim::NamedDates),
        Kind::Time if words::mentions(name, "update updated modified release released published") => {
            Some(Claim::Bookkeeping)
        }
        Kind::Time if is_hinted || frame.census.is_mostly_filled(column) => Some(match words::Name::new(name) {
            name if name.has_part(OTHER_DATES) => Claim::OtherDates,
            name if name.has_part(FIRST_DATES) => Claim::FirstDates,
            _ => Claim::Dates,
        }),
        Kind::Number if !words::names_time(name) && holds_event_times(frame, column) => Some(Claim::UnnamedNumbers),
        Kind::Number if is_hinted || words::names_time(name) => numbers_claim(frame, column, is_first, options),
        Kind::Text if is_hinted && frame.holds_clocks(column) => Some(Claim::Clocks),
        // Numbering the rows instead would hide that the dates were not understood.
        Kind::Text if is_hinted => {
            let least_numbers = if words::is_named(name, "date datetime timestamp ds datum fecha") { 1 } else { 3 };
            let numbers =
                |cell: Cell| cell.label().split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).count();
            let is_time_like = words::mentions_time(name) || words::is_named(name, "t") || frame.unnamed[column];
            (is_time_like && frame.mostly(column, |cell| numbers(cell) >= least_numbers)).then_some(Claim::Unreadable)
        }
        _ => None,
    }
}

/// Events keep no beat that would show numbers to be times, so the name must: `created`, `order_date`, `sold_at`.
fn holds_event_times(frame: &Frame, column: usize) -> bool {
    let name = words::Name::new(&frame.names[column]);
    let may_be_dates = words::may_name_dates(&name);
    if !may_be_dates && !name.has("time ts at") {
        return false;
    }
    let cells = sample(frame.body.clone(), 200).map(|row| frame.grid.cell(row, column));
    let numbers: Vec<f64> = cells.filter_map(Cell::plain_number).collect();
    numeric::choose(&numbers, "", None).is_some_and(|notation| match notation.format {
        TimeFormat::EpochSeconds => numbers.iter().all(|seconds| (9e8..2.5e9).contains(seconds)),
        TimeFormat::EpochMilliseconds => numbers.iter().all(|&count| count >= 9e11),
        TimeFormat::Excel => may_be_dates && numbers.iter().all(|day| (30_000.0..55_000.0).contains(day)),
        format => may_be_dates && format == TimeFormat::Digits,
    })
}

fn numbers_claim(frame: &Frame, column: usize, is_first: bool, options: &ReadOptions) -> Option<Claim> {
    let name = &frame.names[column];
    let cells = || frame.body.clone().map(|row| frame.grid.cell(row, column));
    let numbers: Vec<f64> = cells().filter_map(Cell::plain_number).collect();
    let has_others = frame.census.columns_of(Kind::Number).nth(1).is_some();
    let is_named = words::names_time(name) && !words::is_named(name, "data");
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let against = steps().filter(|&step| step > 0.0).count().min(steps().filter(|&step| step < 0.0).count());
    let is_sorted = against * 4 < numbers.len();
    let stated = options.time_format.filter(|_| is_named || is_first);
    if let Some(notation) = numeric::choose(&numbers, name, stated).filter(|_| has_others) {
        if is_named || stated.is_some() {
            return Some(if notation.format == TimeFormat::Year { Claim::Years } else { Claim::NamedNumbers });
        }
        if notation.format == TimeFormat::Year && column + 1 < frame.names.len() && frame.holds_parts(column + 1) {
            return Some(Claim::Years);
        }
        let stamps = || numbers.iter().filter_map(|&value| (notation.read)(value, Style::USUAL));
        let period = stamps().next().map(|stamp| stamp.period);
        let times = distinct(stamps().filter(|stamp| Some(stamp.period) == period).map(|stamp| stamp.time));
        // Many different amounts will not all spell a date by chance.
        let spells_dates = notation.format == TimeFormat::Digits && period == Some(Period::Day) && times.len() > 10;
        let is_regular =
            spells_dates || infer(&times, times.len() / 100).is_some_and(|calendar| coverage(&calendar, &times) > 0.8);
        let is_serial =
            notation.format == TimeFormat::Excel && (numbers[0] < 30_000.0 || words::mentions(name, words::ROW_NUMBER));
        if is_sorted && is_regular && times.len() > 2 && !is_serial {
            return Some(Claim::UnnamedNumbers);
        }
    }
    let is_month = |text: &str| {
        written::parse(text, Style::USUAL).is_some_and(|stamp| (1900..2100).contains(&year_of(stamp.time)))
    };
    // 01.2024
    if has_others
        && numbers.len() > 1
        && numbers.iter().all(|&value| value < 13.0)
        && frame.mostly(column, |cell| matches!(cell, Cell::Text(text) if is_month(text)))
    {
        return Some(Claim::NamedNumbers);
    }
    let counts =
        column == 0 && frame.counts_rows(column) && (frame.unnamed[column] || words::is_named(name, words::ROW_NUMBER));
    let is_step = is_named || words::is_named(name, "t step");
    (has_others && (counts || (is_step && is_sorted) || stated.is_some())).then_some(Claim::Positions)
}

/// Reports often write a year or a date only in the first row that it covers.
fn filled_down<'a>(frame: &Frame<'a>, column: usize, options: &ReadOptions, notes: &mut Vec<Note>) -> Vec<Cell<'a>> {
    let mut cells: Vec<Cell> = frame.body.clone().map(|row| frame.grid.cell(row, column)).collect();
    let written = cells.iter().rposition(|cell| *cell != Cell::Empty).unwrap_or(0);
    let empty = cells[..written].iter().filter(|cell| **cell == Cell::Empty).count();
    let has_label = |other: usize| {
        frame.census.kind(other) == Kind::Text || (words::names_time(&frame.names[other]) && other != column)
    };
    if empty > 0 && empty * 3 >= written && (0..frame.names.len()).any(has_label) {
        for at in 1..cells.len() {
            if cells[at] == Cell::Empty && !frame.is_total(frame.body.start + at) {
                cells[at] = cells[at - 1];
            }
        }
        note_about(notes, "filled-down", "Empty cells took the value above them in", &[&frame.names[column]]);
    }
    if !options.missing.is_empty() {
        cells.iter_mut().filter(|cell| options.calls_missing(&cell.label())).for_each(|cell| *cell = Cell::Empty);
    }
    cells
}

/// Numbers counted in their usual step from the lowest.
fn positions(cells: &[Cell]) -> Stamps {
    let micro =
        |cell: &Cell| cell.plain_number().filter(|value| value.abs() < 1e12).map(|value| (value * 1e6).round() as i64);
    let sorted = distinct(cells.iter().filter_map(micro));
    let step = median(sorted.windows(2).map(|pair| pair[1] - pair[0]).collect()).max(1) as f64;
    let position = |value: i64| (((value - sorted[0]) as f64 / step).round() as i64).min(1 << 40);
    cells.iter().map(|cell| Some(Stamp::at(position(micro(cell)?), Period::Day))).collect()
}

/// A new day starts whenever the clock falls back by half a day or more.
fn days_from_clocks(cells: &[Cell]) -> Stamps {
    let (mut midnight, mut previous) = (0, 0);
    let mut dated = |time: i64| {
        if previous - time >= DAY / 2 {
            midnight = (midnight + DAY).min(1_000_000 * DAY);
        }
        previous = time;
        Stamp::at(midnight + time % (1_000 * DAY), Period::Day)
    };
    cells.iter().map(|&cell| Some(dated(cell.clock()?.time))).collect()
}
