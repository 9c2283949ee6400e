//! Moves records onto the clock that their steps are cut by, when the file is read in a time zone.
//!
//! Steps of up to an hour follow real time, through the clocks' changes. Longer ones follow the local clock.

use std::collections::BTreeMap;

use crate::options::ReadOptions;
use crate::records::Records;
use crate::time::instants::usual_gap;
use scoregrad_table::dates::{DAY, HOUR, TIME_RANGE, format_instant};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;
use scoregrad_table::{Frequency, Zone, counted};

/// The clock that the records' times are on.
pub(super) enum Clock<'a> {
    /// No zone was set.
    Written,
    Local(&'a Zone),
    /// UTC plus some minutes, so that whole hours are the zone's too.
    Steady(&'a Zone, i64),
}

impl<'a> Clock<'a> {
    pub(super) fn set(records: &mut Records, options: &'a ReadOptions, notes: &mut Vec<Note>) -> Self {
        let Some(zone) = options.time_zone.as_ref().filter(|_| !records.is_numbered) else { return Self::Written };
        let gap = usual_gap(records.times.iter().copied());
        let step = options.frequency.map_or(gap, Frequency::typical_step);
        let keeps_instants = records.are_instants && options.frequency.is_none() && step < DAY - HOUR;
        if gap > 0 && (step <= HOUR || keeps_instants) {
            if !records.are_instants {
                read_as_local(records, zone, notes);
            }
            let shift = if options.frequency.is_some() { zone.offset(records.times[0]).rem_euclid(HOUR) } else { 0 };
            move_times(records, &|time| time + shift);
            return Self::Steady(zone, shift);
        }
        if records.are_instants {
            move_times(records, &|time| zone.to_local(time));
        }
        let dates = || distinct(records.times.iter().map(|time| time.div_euclid(DAY))).len();
        if gap.min(step) >= DAY - HOUR && dates() == distinct(records.times.iter().copied()).len() {
            move_times(records, &|time| time - time.rem_euclid(DAY));
        }
        Self::Local(zone)
    }

    /// What the local clock shows at a time on this one.
    #[inline(never)]
    pub(super) fn local(&self, time: i64) -> i64 {
        if let Self::Steady(zone, shift) = self { zone.to_local(time - shift) } else { time }
    }

    /// Turns the times of the steps into those of a table: instants, or for days and longer steps their dates.
    pub(super) fn date_steps(&self, time: &mut [f64], frequency: Frequency) {
        let (step, last) = (frequency.typical_step(), time.last().map_or(0, |&last| last as i64));
        let instant = |time: i64| match *self {
            _ if frequency == Frequency::Index => time,
            Self::Steady(_, shift) => time - shift,
            // A change of the clocks would make steps of two or three hours too uneven.
            Self::Local(zone) if step < 6 * HOUR => time - (last - zone.to_utc(last)),
            Self::Local(zone) if step < DAY => zone.to_utc(time),
            Self::Local(_) | Self::Written => time,
        };
        time.iter_mut().for_each(|time| *time = within_range(instant(*time as i64)) as f64);
    }
}

fn within_range(time: i64) -> i64 {
    time.clamp(TIME_RANGE.start, TIME_RANGE.end - 1)
}

#[inline(never)]
fn move_times(records: &mut Records, moved: &dyn Fn(i64) -> i64) {
    records.times.iter_mut().for_each(|time| *time = within_range(moved(*time)));
}

/// In the hour that the clocks repeat, a time is the later one if its series has had it already, or has gone back.
fn read_as_local(records: &mut Records, zone: &Zone, notes: &mut Vec<Note>) {
    let count = records.times.len();
    let is_reversed = records.times.first() > records.times.last();
    let (mut latest, mut skipped) = (BTreeMap::new(), Vec::new());
    for record in (0..count).map(|at| if is_reversed { count - 1 - at } else { at }) {
        let local = records.times[record];
        records.times[record] = within_range(match zone.instants(local) {
            Some((first, second)) if first == second => first,
            Some((first, second)) => {
                let highest = latest.entry(key(records, record, local.div_euclid(DAY))).or_insert(i64::MIN);
                let is_second = local < *highest || (local == *highest && !records.numbers_events);
                // Once a series has gone back, the rest of that hour is its second pass.
                *highest = if local < *highest { i64::MAX } else { local };
                if is_second { second } else { first }
            }
            None => {
                skipped.push((record, local));
                zone.to_utc(local)
            }
        });
    }
    let has_value = |record: usize| records.columns.iter().any(|column| !column.values[record].is_nan());
    let valued: Vec<(usize, i64)> = skipped.iter().copied().filter(|&(record, _)| has_value(record)).collect();
    if let Some(&(record, local)) = valued.first() {
        let message = format!(
            "{} had a time that the clocks skip in {}, such as {} in row {}. Each was moved on by the skip, or left \
             out if that time has a row. If the file's clock never changes, set `timeZone` to a fixed one, such as \
             \"Etc/GMT-1\" for UTC+1.",
            counted(valued.len(), "row"),
            zone.name(),
            format_instant(local, true),
            records.lines[record]
        );
        notes.push(Note::new("time-zone", message));
    }
    if !skipped.is_empty() && !records.is_list {
        let mut keep = vec![true; count];
        skipped.iter().for_each(|&(record, _)| keep[record] = false);
        let cell = |record: usize| key(records, record, records.times[record] / 1_000);
        let taken = distinct((0..count).filter(|&record| keep[record]).map(cell));
        skipped.iter().for_each(|&(record, _)| keep[record] = taken.binary_search(&cell(record)).is_err());
        records.retain(&keep);
    }
}

/// One number for a record's series and a count of days or seconds.
fn key(records: &Records, record: usize, count: i64) -> i64 {
    (i64::from(records.series[record]) << 39).wrapping_add(count)
}
