//! Moves each value to its cell, and combines those that share one.

use super::schedule::{Schedule, record_error};
use crate::error::{Note, Result};
use crate::read::options::Aggregate;
use crate::read::records::Records;
use crate::table::dates::{DAY, HOUR, weekday};
use crate::table::{Column, counted};

pub struct Combiner<'a> {
    records: &'a Records,
    schedule: &'a Schedule,
    aggregate: Option<Aggregate>,
    /// The records to use.
    order: Vec<u32>,
    /// For each step of each series: whether a record falls on it.
    is_taken: Vec<bool>,
    /// The records that fall on a cell that is already taken.
    repeats: Vec<u32>,
    /// For each record: whether it disagrees with an earlier one.
    conflicts: Vec<bool>,
}

impl<'a> Combiner<'a> {
    pub fn new(
        records: &'a Records,
        schedule: &'a Schedule,
        aggregate: Option<Aggregate>,
        notes: &mut Vec<Note>,
    ) -> Self {
        let count = records.times.len();
        let is_taken = vec![false; schedule.time.len() * records.series_count()];
        let (order, repeats, conflicts) = (Vec::with_capacity(count), Vec::new(), vec![false; count]);
        let mut combiner = Self { records, schedule, aggregate, order, is_taken, repeats, conflicts };
        let is_stray = |&record: &u32| {
            aggregate.is_none() && !schedule.is_resampled && !schedule.calendar.is_near(records.times[record as usize])
        };
        let (strays, steady): (Vec<u32>, Vec<u32>) = (0..count as u32).partition(is_stray);
        for record in steady {
            if !combiner.take(record) {
                combiner.repeats.push(record);
            }
            combiner.order.push(record);
        }
        // A reading between two steps must not blur one that was made on time.
        let (fitting, unused): (Vec<u32>, Vec<u32>) = strays.into_iter().partition(|&record| combiner.take(record));
        combiner.order.extend(fitting);
        if let Some(&first) = unused.first() {
            let (rows, line) = (counted(unused.len(), "row"), records.lines[first as usize]);
            let message = format!(
                "Skipped {rows} that fell between steps, starting with row {line}. See `frequency` and `aggregate`."
            );
            notes.push(Note::new("skipped-rows", message));
        }
        combiner
    }

    fn cell(&self, record: u32) -> usize {
        self.records.series[record as usize] as usize * self.schedule.time.len()
            + self.schedule.rows[record as usize] as usize
    }

    /// Whether the record's cell was still free.
    fn take(&mut self, record: u32) -> bool {
        let cell = self.cell(record);
        !std::mem::replace(&mut self.is_taken[cell], true)
    }

    /// The column's values for every step of the first series, then of the second, and so on.
    pub fn combine(&mut self, column: Column) -> Column {
        let mut values = vec![f64::NAN; self.is_taken.len()];
        // For each cell: how many values it has had, and the record that gave the one it holds.
        let mut history = vec![(0u32, 0u32); if self.repeats.is_empty() { 0 } else { values.len() }];
        for &record in &self.order {
            let (value, cell) = (column.values[record as usize], self.cell(record));
            let Some((count, holder)) = history.get_mut(cell).filter(|_| !value.is_nan()) else {
                values[cell] = if value.is_nan() { values[cell] } else { value };
                continue;
            };
            let held = values[cell];
            self.conflicts[record as usize] |= *count > 0 && value != held;
            *count += 1;
            match self.aggregate.unwrap_or(Aggregate::Mean) {
                _ if *count == 1 => (values[cell], *holder) = (value, record),
                Aggregate::Sum => values[cell] += value,
                Aggregate::Mean => values[cell] += (value - held) / f64::from(*count),
                end if self.is_later(record, *holder) == (end == Aggregate::Last) => {
                    (values[cell], *holder) = (value, record)
                }
                Aggregate::First | Aggregate::Last => {}
            }
        }
        Column { name: column.name, values }
    }

    /// Rows with one time follow the direction of the file. `record` comes after `other` in it.
    fn is_later(&self, record: u32, other: u32) -> bool {
        let times = &self.records.times;
        let (time, other) = (times[record as usize], times[other as usize]);
        time > other || (time == other && times.first() <= times.last())
    }

    pub fn has_many_repeats(&self) -> bool {
        !self.schedule.is_resampled && self.repeats.len() * 50 > self.order.len()
    }

    /// A few clashes are averaged. Many mean that the table was misunderstood, or is a list of events.
    pub fn report(&self, notes: &mut Vec<Note>) -> Result<()> {
        let conflicts: Vec<u32> =
            self.repeats.iter().copied().filter(|&record| self.conflicts[record as usize]).collect();
        let Some(&first) = conflicts.first().or(self.repeats.first()).filter(|_| !self.schedule.is_resampled) else {
            return Ok(());
        };
        let frequency = self.schedule.calendar.frequency;
        let is_clock_change = |&record: &u32| {
            let time = self.records.times[record as usize];
            frequency.typical_step() <= HOUR && weekday(time.div_euclid(DAY)) == 6 && time.rem_euclid(DAY) <= 4 * HOUR
        };
        let unexplained = conflicts.iter().filter(|record| !is_clock_change(record)).count();
        if self.aggregate.is_none()
            && unexplained > self.records.series_count().max(self.order.len() / 50).min(self.order.len() / 4)
        {
            let what = format!(
                "has other values in an earlier row, as {} do in all. Set `aggregate` (\"sum\", \"mean\", \"first\" or \
                 \"last\") to combine them, or `idColumns` if they belong to different series",
                counted(conflicts.len(), "row")
            );
            return Err(record_error("duplicate-times", self.records, first as usize, &what));
        }
        let outcome = match self.aggregate {
            Some(aggregate) => format!("The {} was taken.", aggregate.name()),
            None if conflicts.is_empty() => "No values disagreed, so each was kept once.".into(),
            None if unexplained == 0 => "The clocks probably changed. The mean was taken (see `aggregate`).".into(),
            None => "The mean was taken (see `aggregate`).".into(),
        };
        let (rows, line) = (counted(self.repeats.len(), "row"), self.records.lines[first as usize]);
        let time = frequency.format_time(self.schedule.time[self.schedule.rows[first as usize] as usize]);
        notes.push(Note::new(
            "duplicate-times",
            format!("{rows} repeated a time, such as {time} in row {line}. {outcome}"),
        ));
        Ok(())
    }

    /// The cells that no record falls on, from the start of each series to its own end or `to_the_end` of the table.
    pub fn absent_cells(&self, to_the_end: bool) -> Vec<usize> {
        let steps = self.schedule.time.len();
        let mut absent = Vec::new();
        for (series, is_taken) in self.is_taken.chunks(steps).enumerate() {
            let first = is_taken.iter().position(|&taken| taken).unwrap_or(steps);
            let end = if to_the_end { steps } else { is_taken.iter().rposition(|&taken| taken).unwrap_or(0) };
            absent.extend((first..end).filter(|&step| !is_taken[step]).map(|step| series * steps + step));
        }
        absent
    }
}
