//! Moves each value to its cell, and combines those that share one.

use super::schedule::{Schedule, record_error};
use crate::options::{Aggregate, ReadOptions};
use crate::records::{Measure, Origin, Records};
use scoregrad_table::counted;
use scoregrad_table::dates::{DAY, HOUR, weekday};
use scoregrad_table::error::{Note, Result, quoted_list};

pub(super) struct Combiner {
    /// Rows that share a step are expected.
    pub is_asked: bool,
    pub order: Order,
    /// For each step of each series: whether a record falls on it.
    pub is_taken: Vec<bool>,
    /// The records that fall on a cell that is already taken.
    repeats: Vec<u32>,
    is_resampled: bool,
}

/// The records to use.
pub(super) struct Order {
    records: Vec<u32>,
    has_repeats: bool,
}

fn cell(records: &Records, schedule: &Schedule, record: u32) -> usize {
    records.series[record as usize] as usize * schedule.time.len() + schedule.rows[record as usize] as usize
}

impl Combiner {
    pub(super) fn new(records: &Records, schedule: &Schedule, options: &ReadOptions, notes: &mut Vec<Note>) -> Self {
        let is_asked = records.are_combined(options);
        let mut is_taken = vec![false; schedule.time.len() * records.series_count()];
        let mut was_free = |&record: &u32| !std::mem::replace(&mut is_taken[cell(records, schedule, record)], true);
        let is_stray = |&record: &u32| {
            !is_asked && !schedule.is_resampled && !schedule.calendar.is_near(records.times[record as usize])
        };
        let (strays, mut used): (Vec<u32>, Vec<u32>) = (0..records.times.len() as u32).partition(is_stray);
        let repeats: Vec<u32> = used.iter().copied().filter(|record| !was_free(record)).collect();
        // A reading between two steps must not blur one that was made on time.
        let (fitting, unused): (Vec<u32>, Vec<u32>) = strays.into_iter().partition(was_free);
        used.extend(fitting);
        if let Some(&first) = unused.first() {
            let (rows, line) = (counted(unused.len(), "row"), records.lines[first as usize]);
            let message = format!(
                "Skipped {rows} that fell between steps, starting with row {line}. See `frequency` and `aggregate`."
            );
            notes.push(Note::new("skipped-rows", message));
        }
        let order = Order { records: used, has_repeats: !repeats.is_empty() };
        Self { is_asked, order, is_taken, repeats, is_resampled: schedule.is_resampled }
    }

    pub(super) fn has_many_repeats(&self) -> bool {
        !self.is_resampled && self.repeats.len() * 50 > self.order.records.len()
    }

    /// Many equal rows are sales, and no copies, if the values never change within a series.
    fn lists_fixed_prices(&self, records: &Records, schedule: &Schedule) -> bool {
        let is_fixed = |column: &Measure| {
            let mut first = vec![None; records.series_count()];
            let mut values = column.values.iter().zip(&records.series).filter(|(value, _)| !value.is_nan());
            values.all(|(&value, &series)| *first[series as usize].get_or_insert(value) == value)
        };
        self.has_many_repeats() && schedule.time.len() > 2 && records.columns.iter().all(is_fixed)
    }

    /// The repeats that disagree with an earlier record. Two orders are two, even if their amounts are equal.
    fn conflicts(&self, records: &Records, schedule: &Schedule) -> Vec<u32> {
        let mut conflicts =
            vec![records.numbers_events || self.lists_fixed_prices(records, schedule); records.times.len()];
        for column in &records.columns {
            let mut held = vec![f64::NAN; self.is_taken.len()];
            for &record in self.order.records.iter().filter(|&&record| !column.values[record as usize].is_nan()) {
                let value = column.values[record as usize];
                let earlier = std::mem::replace(&mut held[cell(records, schedule, record)], value);
                conflicts[record as usize] |= !earlier.is_nan() && earlier != value;
            }
        }
        self.repeats.iter().copied().filter(|&record| conflicts[record as usize]).collect()
    }

    /// In a list of sales, a few rows that share a step with another are further sales. Exact copies alone are not.
    pub(super) fn add_repeats_of_sales(&mut self, records: &Records, schedule: &Schedule, omits_zeros: bool) {
        let has_tallies = records.columns.iter().any(|column| column.meaning.nature.is_tally);
        // Within a day, a repeat may be the hour that the clocks go through twice.
        let (has_ids, is_daily) = (!records.series_names.is_empty(), schedule.calendar.frequency.typical_step() >= DAY);
        let is_itemised =
            if has_ids { records.lists_sales || is_daily } else { records.lists_sales && records.has_labels };
        let lists_sales = omits_zeros || (has_tallies && is_itemised);
        if lists_sales && !self.is_asked && !self.is_resampled && !self.repeats.is_empty() && !records.numbers_events {
            self.is_asked = (1..=self.tolerated(records)).contains(&self.conflicts(records, schedule).len());
        }
    }

    fn tolerated(&self, records: &Records) -> usize {
        let rows = self.order.records.len();
        records.series_count().max(rows / 50).min(rows / 4)
    }

    /// A few other clashes are averaged. Many mean that the table was misunderstood, or is a list of events.
    pub(super) fn report(
        &self,
        records: &Records,
        schedule: &Schedule,
        ways: &[Aggregate],
        notes: &mut Vec<Note>,
    ) -> Result<()> {
        let frequency = schedule.calendar.frequency;
        if self.is_resampled {
            let message = format!("The rows were resampled to {frequency}, taking {}.", Self::describe(records, ways));
            notes.push(Note::new("resampled", message));
        }
        if self.is_resampled || self.repeats.is_empty() {
            return Ok(());
        }
        let conflicts = if self.is_asked { Vec::new() } else { self.conflicts(records, schedule) };
        let first = conflicts.first().copied().unwrap_or(self.repeats[0]) as usize;
        let is_clock_change = |&record: &u32| {
            let time = records.times[record as usize];
            frequency.typical_step() <= HOUR && weekday(time.div_euclid(DAY)) == 6 && time.rem_euclid(DAY) <= 4 * HOUR
        };
        let unexplained = conflicts.iter().filter(|record| !is_clock_change(record)).count();
        if unexplained > if records.numbers_events { 0 } else { self.tolerated(records) } {
            let what = format!(
                "has other values in an earlier row, as {} do in all. Set `aggregate` (\"sum\", \"mean\", \"first\" or \
                 \"last\") to combine them, or `idColumns` if they belong to different series",
                counted(conflicts.len(), "row")
            );
            return Err(record_error("duplicate-times", records, first, &what));
        }
        let outcome = match unexplained {
            _ if self.is_asked => format!("They were combined, taking {}.", Self::describe(records, ways)),
            _ if conflicts.is_empty() => "No values disagreed, so each was kept once.".into(),
            0 => "The clocks probably changed. The mean was taken (see `timeZone` and `aggregate`).".into(),
            _ => "The mean was taken (see `aggregate`).".into(),
        };
        let (rows, line) = (counted(self.repeats.len(), "row"), records.lines[first]);
        let time = frequency.format_time(schedule.time[schedule.rows[first] as usize]);
        notes.push(Note::new(
            "duplicate-times",
            format!("{rows} repeated a time, such as {time} in row {line}. {outcome}"),
        ));
        Ok(())
    }

    /// `the sum of "amount" and the mean of "price"`.
    fn describe(records: &Records, ways: &[Aggregate]) -> String {
        let (mut parts, mut told) = (Vec::new(), Vec::new());
        let columns = || records.columns.iter().zip(ways);
        let values = || columns().filter(|(column, _)| column.origin != Origin::Count);
        for (_, &way) in values() {
            if !told.contains(&way) {
                let names: Vec<&str> =
                    values().filter(|other| *other.1 == way).map(|other| other.0.name.as_str()).collect();
                let is_alone = names.len() == ways.len();
                parts.push(format!(
                    "the {} of {}",
                    way.name(),
                    if is_alone { "each step".into() } else { quoted_list(&names) }
                ));
                told.push(way);
            }
        }
        let count = columns().find(|(column, _)| column.origin == Origin::Count);
        parts.extend(count.map(|(column, _)| format!("the number of rows as \"{}\"", column.name)));
        format!("{} (see `aggregate`)", parts.join(", and "))
    }
}

impl Order {
    /// A column's values for every step of the first series, then of the second, and so on.
    pub(super) fn combine(&self, records: &Records, schedule: &Schedule, column: &[f64], way: Aggregate) -> Vec<f64> {
        // Rows with one time follow the direction of the file. `record` comes after `other` in it.
        let is_later = |record: u32, other: u32| {
            let (time, other) = (records.times[record as usize], records.times[other as usize]);
            time > other || (time == other && records.times.first() <= records.times.last())
        };
        let mut values = vec![f64::NAN; schedule.time.len() * records.series_count()];
        // For each cell: how many values it has had, and the record that gave the one it holds.
        let mut history = vec![(0u32, 0u32); if self.has_repeats { values.len() } else { 0 }];
        for &record in self.records.iter().filter(|&&record| !column[record as usize].is_nan()) {
            let (value, cell) = (column[record as usize], cell(records, schedule, record));
            let Some((count, holder)) = history.get_mut(cell) else {
                values[cell] = value;
                continue;
            };
            let held = values[cell];
            *count += 1;
            match way {
                _ if *count == 1 => (values[cell], *holder) = (value, record),
                Aggregate::Sum => values[cell] += value,
                Aggregate::Mean => values[cell] += (value - held) / f64::from(*count),
                Aggregate::Min => values[cell] = held.min(value),
                Aggregate::Max => values[cell] = held.max(value),
                end if is_later(record, *holder) == (end == Aggregate::Last) => {
                    (values[cell], *holder) = (value, record)
                }
                Aggregate::First | Aggregate::Last => {}
            }
        }
        values
    }
}
