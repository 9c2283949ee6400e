//! Puts records on a calendar: one row for each step, and one column for each series.

mod combine;
mod name;
mod schedule;

use super::options::{Absent, Aggregate, ReadOptions};
use super::records::Records;
use super::sentinel::note_sentinels;
use super::values::no_numbers;
use crate::error::{Note, Result};
use crate::table::regular::absent_rows_note;
use crate::table::{Frequency, Table};
use combine::Combiner;
use schedule::Schedule;

pub fn place(mut records: Records, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<(Table, Frequency)> {
    records.trim_empty_ends(notes);
    if records.times.is_empty() {
        return Err(no_numbers());
    }
    note_sentinels(&records.columns, notes);
    let schedule = Schedule::find(&records, options, notes)?;
    let frequency = schedule.calendar.frequency;
    let columns = std::mem::take(&mut records.columns);
    let mut combiner = Combiner::new(&records, &schedule, options.aggregate, notes);
    let mut blocks: Vec<_> = columns.into_iter().map(|column| combiner.combine(column)).collect();
    combiner.report(notes)?;

    // A day with no sale in a list of sales is a day of no sales; an hour with no reading is unknown.
    let are_events = options.aggregate == Some(Aggregate::Sum) && (!schedule.is_steady || combiner.has_many_repeats());
    let is_zero = options.absent.map_or(are_events, |absent| absent == Absent::Zero);
    let absent: Vec<usize> = combiner.absent_cells(is_zero);
    if let Some(&first) = absent.first() {
        let first = frequency.format_time(schedule.time[first % schedule.time.len()]);
        notes.push(absent_rows_note(absent.len(), &first, if is_zero { "0 (see `absent`)" } else { "missing" }));
    }
    for block in blocks.iter_mut().filter(|_| is_zero) {
        absent.iter().for_each(|&cell| block.values[cell] = 0.0);
    }
    let columns = name::series(blocks, &records.series_names, options.value_columns.is_some(), notes);
    Ok((Table { time: schedule.time, columns }, frequency))
}
