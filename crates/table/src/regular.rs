//! Checks a caller's own table and gives it one row for each step of its calendar.

use std::collections::BTreeSet;

use super::calendar::Calendar;
use super::dates::{HOUR, TIME_RANGE, format_instant};
use super::infer::{distinct, infer, is_close, span, stray_time};
use super::stamps::Stamps;
use super::{Frequency, Table, Zone, counted, limits};
use crate::error::{Error, Note, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Regular {
    pub table: Table,
    pub frequency: Frequency,
    pub notes: Vec<Note>,
}

/// A table with one row for each step.
pub(super) struct Filled {
    pub table: Table,
    pub frequency: Frequency,
    /// Whether each row had to be added.
    pub absent: Vec<bool>,
    pub notes: Vec<Note>,
}

/// What a model was trained on.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub frequency: Frequency,
    pub open_share: f64,
}

impl Expected {
    /// Rows that fill most of the open steps, or are very few, may just have gaps.
    fn is_met_by(self, rows: usize, steps: u64) -> bool {
        rows < 3 || rows as f64 > 0.55 * self.open_share * steps as f64
    }
}

/// The caller's own times are kept. `expected` is the frequency that a model was trained on.
pub fn regularize(table: Table, expected: Option<Frequency>) -> Result<Regular> {
    let expected = expected.map(|frequency| Expected { frequency, open_share: 1.0 });
    let Filled { table, frequency, absent, mut notes } = fill(table, expected, None)?;
    if let Some(first) = absent.iter().position(|&is_absent| is_absent) {
        let count = absent.iter().filter(|&&is_absent| is_absent).count();
        notes.push(absent_rows_note(count, &frequency.format_time(table.time[first]), "missing"));
    }
    Ok(Regular { table, frequency, notes })
}

pub(super) fn fill(mut table: Table, expected: Option<Expected>, zone: Option<&Zone>) -> Result<Filled> {
    check_columns(&table)?;
    let times = whole_times(&table.time)?;
    check_strays(&times)?;
    let stamps = match zone.and_then(|zone| local_stamps(&times, expected, zone)) {
        Some(stamps) => stamps,
        None => Stamps { calendar: choose_calendar(&times, expected)?, zone: None },
    };
    let (steps, frequency) = (stamps.span(&times), stamps.calendar.frequency);
    if let Some(excess) = limits::excess(steps, table.columns.len()) {
        return Err(invalid(format!("The table is too large: at {frequency} it has {excess}.")));
    }
    let absent = if steps as usize > times.len() {
        fill_absent_rows(&mut table, &times, stamps, steps as usize)
    } else {
        vec![false; times.len()]
    };
    Ok(Filled { table, frequency, absent, notes: Vec::from_iter(seconds_note(&times, frequency)) })
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new("invalid-table", message)
}

fn check_columns(table: &Table) -> Result<()> {
    let rows = table.time.len();
    if rows == 0 || table.columns.is_empty() {
        return Err(invalid(format!("The table has no {}.", if rows == 0 { "rows" } else { "columns" })));
    }
    let mut names = BTreeSet::new();
    for column in &table.columns {
        let fault = |fault: String| invalid(format!("Column \"{}\" {fault}.", column.name)).in_column(&column.name);
        if !names.insert(column.name.as_str()) {
            return Err(fault("appears twice; every column needs a name of its own".into()));
        }
        if column.values.len() != rows {
            return Err(fault(format!("has {} for {}", counted(column.values.len(), "value"), counted(rows, "time"))));
        }
        if let Some(at) = column.values.iter().position(|value| value.is_infinite()) {
            let value = if column.values[at] > 0.0 { "Infinity" } else { "-Infinity" };
            let error = fault(format!("holds {value} in row {}; use NaN for a missing value", at + 1));
            return Err(error.at_row(at + 1).with_value(value));
        }
    }
    Ok(())
}

fn whole_times(time: &[f64]) -> Result<Vec<i64>> {
    let mut times = Vec::with_capacity(time.len());
    for (at, &given) in time.iter().enumerate() {
        let whole = given.round() as i64;
        let fault = if !given.is_finite() || !TIME_RANGE.contains(&whole) {
            "is not a number of milliseconds since 1970 that falls in the years 1 to 9999"
        } else if times.last().is_some_and(|&previous| previous >= whole) {
            "is not at least a millisecond after the one before it. Sort the rows, or pass them through readTable"
        } else {
            times.push(whole);
            continue;
        };
        let error = invalid(format!("The time in row {} ({given}) {fault}.", at + 1));
        return Err(error.at_row(at + 1).with_value(given.to_string()));
    }
    Ok(times)
}

fn check_strays(times: &[i64]) -> Result<()> {
    let Some(stray) = stray_time(times) else { return Ok(()) };
    let (row, time) = (times.partition_point(|&time| time < stray) + 1, format_instant(stray, false));
    let error = invalid(format!("The time in row {row} ({time}) is far from all the others. Correct or remove it."));
    Err(error.at_row(row).with_value(time))
}

/// Whether the times may be row numbers.
fn are_small(times: &[i64]) -> bool {
    const LARGEST_INDEX: i64 = 1_000_000_000;
    times.iter().all(|time| time.abs() < LARGEST_INDEX)
}

fn local_stamps<'a>(times: &[i64], expected: Option<Expected>, zone: &'a Zone) -> Option<Stamps<'a>> {
    if are_small(times) {
        return None;
    }
    if let Some(expected) = expected {
        let stamps = Stamps::local(times, expected.frequency, zone)?;
        return expected.is_met_by(times.len(), stamps.span(times)).then_some(stamps);
    }
    let local = distinct(times.iter().map(|&time| zone.to_local(time)));
    // A stamp in a skipped hour is off its slot, once a year.
    let strays = [0, 1 + local.len() / 300];
    strays.into_iter().find_map(|strays| Stamps::local(times, infer(&local, strays)?.frequency, zone))
}

fn choose_calendar(times: &[i64], expected: Option<Expected>) -> Result<Calendar> {
    let small = are_small(times);
    let numbered = small && (times.len() == 1 || times.windows(2).any(|pair| pair[1] - pair[0] == 1));
    let found = if numbered { Some(Calendar::aligned(Frequency::Index)) } else { infer(times, 0) };
    let Some(wanted @ Expected { frequency: expected, .. }) = expected else {
        return found.ok_or_else(|| {
            invalid("The times are not evenly spaced. Resample the rows with readTable's `frequency` and `aggregate`.")
        });
    };
    let calendar = Calendar::fit(expected, times);
    let fits = is_close(&calendar, times, 0) && (small || expected != Frequency::Index);
    match found {
        Some(found) if found.frequency == expected && (fits || times.len() > 1) => Ok(found),
        Some(_) if fits && wanted.is_met_by(times.len(), span(&calendar, times)) => Ok(calendar),
        None if fits => Ok(calendar),
        _ => {
            let found = found.map_or("uneven".into(), |found| found.frequency.to_string());
            let message = format!("The table's frequency is {found}, but the model was trained on {expected}.");
            Err(Error::new("frequency-mismatch", message))
        }
    }
}

/// Epoch seconds, taken for milliseconds, all fall in the first weeks of 1970.
fn seconds_note(times: &[i64], frequency: Frequency) -> Option<Note> {
    let is_likely =
        times.iter().all(|time| (500_000_000..4_000_000_000).contains(time)) && frequency.typical_step() < HOUR;
    let message = "All the times fall early in 1970. If they are in seconds, multiply them by 1,000.";
    is_likely.then(|| Note::new("time-format", message))
}

fn fill_absent_rows(table: &mut Table, times: &[i64], stamps: Stamps, steps: usize) -> Vec<bool> {
    let first = stamps.slot(times[0]);
    let rows: Vec<usize> = times.iter().map(|&time| (stamps.slot(time) - first) as usize).collect();
    let spread = |given: &[f64], mut filled: Vec<f64>| {
        rows.iter().zip(given).for_each(|(&row, &value)| filled[row] = value);
        filled
    };
    table.time = spread(&table.time, (first..).take(steps).map(|slot| stamps.time(slot) as f64).collect());
    for column in &mut table.columns {
        column.values = spread(&column.values, vec![f64::NAN; steps]);
    }
    let mut absent = vec![true; steps];
    rows.iter().for_each(|&row| absent[row] = false);
    absent
}

pub fn absent_rows_note(count: usize, first: &str, filling: &str) -> Note {
    let steps = counted(count, "time step");
    Note::new("absent-rows", format!("{steps} had no row, starting with {first}. The values there count as {filling}."))
}
