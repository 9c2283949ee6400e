//! The times that a table's steps fall on: its frequency, on its zone's clock, without its closed times.

use std::collections::HashSet;

use super::dates::{DAY, TIME_RANGE};
use super::regular::{Expected, Filled, absent_rows_note, fill};
use super::stamps::{Stamps, are_dates};
use super::{Closed, Frequency, Holidays, Table, Zone, counted};
use crate::error::{Error, Note, Result};

/// The search for open steps gives up after this many.
const MOST_STEPS_SEARCHED: usize = 5_000_000;

#[derive(Clone, Copy)]
pub struct Clock<'a> {
    pub frequency: Frequency,
    pub zone: Option<&'a Zone>,
    pub holidays: &'a Holidays,
    pub closed: &'a Closed,
}

/// A table with one row for each open step, at its real time.
#[derive(Clone, Debug)]
pub struct Steps {
    pub table: Table,
    pub frequency: Frequency,
    pub closed: Closed,
    pub notes: Vec<Note>,
}

impl Steps {
    /// Finds the frequency and the closed times. Only the values of `targets` show that a step is open.
    pub fn find(table: Table, targets: &[&str], zone: Option<&Zone>, holidays: &Holidays) -> Result<Self> {
        zone.map(Zone::check).transpose()?;
        let find_closed = |filled: &Filled| {
            let local = local_times(filled.frequency, zone, &filled.table.time);
            Closed::find(filled.frequency, &local, &rows_with_values(&filled.table, targets), holidays)
        };
        let mut filled = fill(table, None, zone)?;
        if filled.frequency == Frequency::Index && !holidays.is_empty() {
            return Err(Error::invalid_option("Holidays need dates, but the table's rows are only numbered."));
        }
        let mut closed = find_closed(&filled);
        // Three market days a week are not business days.
        if filled.frequency == Frequency::BusinessDay && closed.week.is_some() {
            let daily = Expected { frequency: Frequency::DAILY, open_share: 0.0 };
            filled = fill(filled.table, Some(daily), zone)?;
            filled.absent = rows_with_values(&filled.table, targets).iter().map(|has_value| !has_value).collect();
            closed = find_closed(&filled);
        }
        Clock { frequency: filled.frequency, zone, holidays, closed: &closed }.without_closed(filled, targets)
    }

    /// Takes the zone and the holidays that the steps were found with. Numbered rows have no zone.
    pub fn clock<'a>(&'a self, zone: Option<&'a Zone>, holidays: &'a Holidays) -> Clock<'a> {
        let zone = zone.filter(|_| self.frequency != Frequency::Index);
        Clock { frequency: self.frequency, zone, holidays, closed: &self.closed }
    }
}

impl Clock<'_> {
    /// Checks a table against the clock that a model was trained on.
    pub fn steps(&self, table: Table, targets: &[&str]) -> Result<Steps> {
        self.zone.map(Zone::check).transpose()?;
        let expected = Expected { frequency: self.frequency, open_share: self.closed.open_share() };
        self.without_closed(fill(table, Some(expected), self.zone)?, targets)
    }

    fn without_closed(&self, filled: Filled, targets: &[&str]) -> Result<Steps> {
        let Filled { mut table, absent, mut notes, .. } = filled;
        let (local, has_value) = (self.local_times(&table.time), rows_with_values(&table, targets));
        // A holiday keeps its place in the week, so a value on one does no harm.
        let is_closed = |row: usize| {
            self.closed.is_in_week(local[row])
                || (!has_value[row] && self.closed.is_for_holiday(local[row], self.holidays))
        };
        let (closed, open): (Vec<_>, Vec<_>) = (0..local.len()).partition(|&row| is_closed(row));
        if open.is_empty() {
            return Err(Error::new(
                "no-data",
                "Every row of the table falls at a time that the model knows as closed.",
            ));
        }
        let count_and_first = |rows: &[usize], flags: &[bool]| {
            let mut flagged = rows.iter().filter(|&&row| flags[row]);
            let first = self.frequency.format_time(local[*flagged.next()?] as f64);
            Some((1 + flagged.count(), first))
        };
        notes.extend(count_and_first(&open, &absent).map(|(count, first)| absent_rows_note(count, &first, "missing")));
        notes.extend(self.closed.notes(self.holidays));
        notes.extend(self.holidays.coverage_note(&table.time).into_iter().chain(self.missing_zone_note(&local)));
        notes.extend(count_and_first(&closed, &has_value).map(|(count, first)| {
            let message = format!(
                "Left out for falling at a time that is otherwise closed: {}, starting with {first}. If such times \
                 are open now, train again on rows that show it.",
                counted(count, "row")
            );
            Note::new("closed-rows", message)
        }));
        if !closed.is_empty() {
            let keep = |values: &mut Vec<f64>| *values = open.iter().map(|&row| values[row]).collect();
            keep(&mut table.time);
            table.columns.iter_mut().for_each(|column| keep(&mut column.values));
        }
        Ok(Steps { table, frequency: self.frequency, closed: self.closed.clone(), notes })
    }

    /// The next `count` open times after these.
    pub fn following(&self, time: &[f64], count: usize) -> Result<Vec<f64>> {
        let times = whole(time);
        let stamps = self.zone.and_then(|zone| Stamps::local(&times, self.frequency, zone));
        let zone = self.zone.filter(|_| !are_dates(self.frequency, &times));
        let is_open = |time: &f64| {
            let local = zone.map_or(*time as i64, |zone| zone.to_local(*time as i64));
            !self.closed.is_in_week(local) && !self.closed.is_for_holiday(local, self.holidays)
        };
        let mut searched = count;
        while searched <= MOST_STEPS_SEARCHED {
            // This also refuses times past the last year, for both clocks.
            let mut next = self.frequency.following(time, searched)?;
            if let (Some(stamps), Some(&last)) = (stamps, times.last()) {
                let slots = (stamps.slot(last) + 1..).take(searched);
                next = slots.map(|slot| stamps.time(slot).min(TIME_RANGE.end - 1) as f64).collect();
            }
            next.retain(is_open);
            if next.len() >= count {
                next.truncate(count);
                return Ok(next);
            }
            searched *= 2;
        }
        Err(Error::invalid_option(format!("So few times are open that a horizon of {count} reaches too far.")))
    }

    /// What the zone's clocks show at each time.
    pub fn local_times(&self, time: &[f64]) -> Vec<i64> {
        local_times(self.frequency, self.zone, time)
    }

    /// Without a zone, rows that are stamped at a local midnight east of Greenwich fall on the day before.
    fn missing_zone_note(&self, times: &[i64]) -> Option<Note> {
        let is_late = |time: &i64| time.rem_euclid(DAY) > DAY / 3;
        let is_daily = self.frequency.typical_step() == DAY;
        (self.zone.is_none() && !self.holidays.is_empty() && is_daily && times.iter().all(is_late)).then(|| {
            let message = "The rows have a time of day, and holidays are matched to their dates in UTC. If the local \
                           dates differ from those, give the time zone.";
            Note::new("time-zone", message)
        })
    }
}

fn whole(time: &[f64]) -> Vec<i64> {
    time.iter().map(|time| time.round() as i64).collect()
}

fn local_times(frequency: Frequency, zone: Option<&Zone>, time: &[f64]) -> Vec<i64> {
    let mut times = whole(time);
    if let Some(zone) = zone.filter(|_| frequency != Frequency::Index && !are_dates(frequency, &times)) {
        times.iter_mut().for_each(|time| *time = zone.to_local(*time));
    }
    times
}

fn rows_with_values(table: &Table, targets: &[&str]) -> Vec<bool> {
    let targets: HashSet<_> = targets.iter().copied().collect();
    let mut has_value = vec![false; table.time.len()];
    for column in table.columns.iter().filter(|column| targets.contains(column.name.as_str())) {
        has_value.iter_mut().zip(&column.values).for_each(|(has_value, value)| *has_value |= !value.is_nan());
    }
    has_value
}
