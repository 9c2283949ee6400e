//! Dated rows of values: what every layout is turned into.

use super::note_about;
use super::options::ReadOptions;
use super::time::column::Stamps;
use super::time::stamp::{Period, Stamp};
use crate::error::Note;
use crate::table::calendar::median;
use crate::table::dates::{DAY, HOUR, MINUTE, TIME_RANGE};
use crate::table::infer::distinct;
use crate::table::{Column, Frequency, counted};

pub struct Records {
    /// In the file's order, so they may repeat.
    pub times: Vec<i64>,
    /// The row that the user sees each record in.
    pub lines: Vec<u32>,
    /// Each record's place in `series_names`. Without those, all are 0.
    pub series: Vec<u32>,
    pub series_names: Vec<String>,
    /// One value for each record.
    pub columns: Vec<Column>,
    pub time_name: Option<String>,
    /// The times are only positions.
    pub is_numbered: bool,
}

impl Records {
    pub fn series_count(&self) -> usize {
        self.series_names.len().max(1)
    }

    /// Drops the times before the first value and after the last, such as dates typed in ahead.
    pub fn trim_empty_ends(&mut self, notes: &mut Vec<Note>) {
        let mut has_value = vec![false; self.times.len()];
        for column in &self.columns {
            has_value.iter_mut().zip(&column.values).for_each(|(has, value)| *has |= !value.is_nan());
        }
        let valued = || self.times.iter().zip(&has_value).filter(|(_, has)| **has).map(|(time, _)| *time);
        let span = valued().min().unwrap_or(1)..=valued().max().unwrap_or(0);
        let keep: Vec<bool> = self.times.iter().map(|time| span.contains(time)).collect();
        let dropped = distinct(self.times.iter().copied().filter(|time| !span.contains(time))).len();
        if dropped > 0 {
            retain(&mut self.times, &keep);
            retain(&mut self.lines, &keep);
            retain(&mut self.series, &keep);
            self.columns.iter_mut().for_each(|column| retain(&mut column.values, &keep));
            let message = format!("Left out {} with no values at the start or the end.", counted(dropped, "time"));
            notes.push(Note::new("empty-ends", message));
        }
    }
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

/// Statistics offices list years, quarters and months in one table. Keeps the stated kind, or else the commonest.
pub fn keep_one_period(stamps: &mut Stamps, options: &ReadOptions, notes: &mut Vec<Note>) {
    let kinds = [
        (Period::Year, "years", 12),
        (Period::Half, "half-years", 6),
        (Period::Quarter, "quarters", 3),
        (Period::Month, "months", 1),
        (Period::Week, "weeks", 0),
        (Period::Day, "dates", 0),
    ];
    let count = |period| stamps.iter().flatten().filter(|stamp| stamp.period == period).count();
    let present: Vec<_> = kinds.into_iter().filter(|kind| count(kind.0) > 0).collect();
    let merit = |kind: &&(Period, &str, u32)| (options.frequency == Some(Frequency::Months(kind.2)), count(kind.0));
    if let Some(&(kept, name, _)) = present.iter().max_by_key(merit).filter(|_| present.len() > 1) {
        stamps.iter_mut().for_each(|stamp| *stamp = stamp.filter(|stamp| stamp.period == kept));
        let dropped: Vec<&str> = present.iter().filter(|kind| kind.0 != kept).map(|kind| kind.1).collect();
        let what =
            format!("The file mixes kinds of period. Its {name} were kept (see `frequency`), and these left out");
        note_about(notes, "mixed-periods", &what, &dropped);
    }
}

/// Applies the offsets from UTC, except in daily or slower data, where the date as written is what counts.
pub fn instants(stamps: impl Iterator<Item = Stamp> + Clone, options: &ReadOptions, notes: &mut Vec<Note>) -> Vec<i64> {
    let written = stamps.clone().map(|stamp| stamp.time);
    if stamps.clone().all(|stamp| stamp.offset == 0) {
        return written.collect();
    }
    let step = options
        .frequency
        .map(Frequency::typical_step)
        .unwrap_or_else(|| median(distinct(written.clone()).windows(2).map(|pair| pair[1] - pair[0]).collect()));
    if step >= DAY - HOUR {
        notes.push(Note::new("time-zone", "Dates were kept as written, without their offsets from UTC."));
        return written.collect();
    }
    notes.push(Note::new("time-zone", "Times with an offset or a zone were converted to UTC."));
    stamps
        .map(|stamp| (stamp.time - i64::from(stamp.offset) * MINUTE).clamp(TIME_RANGE.start, TIME_RANGE.end - 1))
        .collect()
}
