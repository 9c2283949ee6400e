//! Checks a caller's own table and gives it one row for each step of its calendar.

use std::collections::BTreeSet;

use super::calendar::Calendar;
use super::dates::{HOUR, TIME_RANGE, format_instant};
use super::infer::{coverage, infer, is_close, span, stray_time};
use super::{Frequency, Table, counted, limits};
use crate::error::{Error, Note, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Regular {
    pub table: Table,
    pub frequency: Frequency,
    pub notes: Vec<Note>,
}

/// The caller's own times are kept. `expected` is the frequency that a model was trained on.
pub fn regularize(mut table: Table, expected: Option<Frequency>) -> Result<Regular> {
    check_columns(&table)?;
    let times = whole_times(&table.time)?;
    let calendar = choose_calendar(&times, expected)?;
    let steps = span(&calendar, &times);
    if let Some(excess) = limits::excess(steps, table.columns.len()) {
        return Err(invalid(format!("The table is too large: at {} it has {excess}.", calendar.frequency)));
    }
    let mut notes = Vec::from_iter(seconds_note(&times, calendar.frequency));
    if steps as usize > times.len() {
        notes.push(fill_absent_rows(&mut table, &times, &calendar, steps as usize));
    }
    Ok(Regular { table, frequency: calendar.frequency, notes })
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

fn choose_calendar(times: &[i64], expected: Option<Frequency>) -> Result<Calendar> {
    const LARGEST_INDEX: i64 = 1_000_000_000;
    if let Some(stray) = stray_time(times) {
        let (row, time) = (times.partition_point(|&time| time < stray) + 1, format_instant(stray, false));
        let error =
            invalid(format!("The time in row {row} ({time}) is far from all the others. Correct or remove it."));
        return Err(error.at_row(row).with_value(time));
    }
    let small = times.iter().all(|time| time.abs() < LARGEST_INDEX);
    let numbered = small && (times.len() == 1 || times.windows(2).any(|pair| pair[1] - pair[0] == 1));
    let found = if numbered { Some(Calendar::aligned(Frequency::Index)) } else { infer(times, 0) };
    let Some(expected) = expected else {
        return found.ok_or_else(|| {
            invalid("The times are not evenly spaced. Resample the rows with readTable's `frequency` and `aggregate`.")
        });
    };
    let calendar = Calendar::fit(expected, times);
    let fits = is_close(&calendar, times, 0) && (small || expected != Frequency::Index);
    match found {
        Some(found) if found.frequency == expected && (fits || times.len() > 1) => Ok(found),
        // Rows that fill most of the expected steps, or are very few, may just have gaps.
        Some(_) if fits && (times.len() < 3 || coverage(&calendar, times) > 0.55) => Ok(calendar),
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

fn fill_absent_rows(table: &mut Table, times: &[i64], calendar: &Calendar, steps: usize) -> Note {
    let first = calendar.nearest_slot(times[0]);
    let rows: Vec<usize> = times.iter().map(|&time| (calendar.nearest_slot(time) - first) as usize).collect();
    let spread = |given: &[f64], mut filled: Vec<f64>| {
        rows.iter().zip(given).for_each(|(&row, &value)| filled[row] = value);
        filled
    };
    table.time = spread(&table.time, (first..).take(steps).map(|slot| calendar.time(slot) as f64).collect());
    for column in &mut table.columns {
        column.values = spread(&column.values, vec![f64::NAN; steps]);
    }
    let first_absent = rows.iter().enumerate().position(|(at, &row)| at != row).unwrap_or(0);
    absent_rows_note(steps - rows.len(), &calendar.frequency.format_time(table.time[first_absent]), "missing")
}

pub(crate) fn absent_rows_note(count: usize, first: &str, filling: &str) -> Note {
    let steps = counted(count, "time step");
    Note::new("absent-rows", format!("{steps} had no row, starting with {first}. The values there count as {filling}."))
}
