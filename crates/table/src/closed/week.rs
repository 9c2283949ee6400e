//! The steps of the week that are open.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{MOST_CHANCE, Step, missing_rate};
use crate::calendar::{Calendar, mode, nearest_multiple};
use crate::dates::{DAY, HOUR, SECOND, WEEK};
use crate::limits::LONGEST_SEASON;
use crate::{Frequency, Holidays};

const FIRST_MONDAY: i64 = 4 * DAY;
/// The fewest times that a slot must have had no value, and the same for an hour of the week.
const FEWEST_ABSENCES: usize = 3;
const FEWEST_ABSENT_HOURS: usize = 2;
/// A slot that used to have values has closed after this many weeks without one.
const WEEKS_TO_LAPSE: usize = 13;
/// A slot with a value in at most one of this many weeks opens only by exception.
const WEEKS_PER_EXCEPTION: usize = 20;

/// A week's steps are its slots, numbered from Monday's first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Week {
    step: i64,
    /// The first slot's time of day.
    phase: i64,
    /// Ascending.
    open: Vec<Range<u32>>,
}

/// What became of one slot of a day or a week, each time that it came round.
#[derive(Clone, Copy, Default)]
struct Record {
    present: usize,
    absent: usize,
    /// Absences since its latest value, and the most that there were between two values.
    run: usize,
    longest_break: usize,
}

impl Record {
    fn add(&mut self, is_present: bool) {
        if !is_present {
            (self.absent, self.run) = (self.absent + 1, self.run + 1);
            return;
        }
        if self.present > 0 {
            self.longest_break = self.longest_break.max(self.run);
        }
        (self.present, self.run) = (self.present + 1, 0);
    }

    fn is_never_open(&self, fewest_absences: usize) -> bool {
        self.present == 0 && self.run >= fewest_absences
    }

    fn is_no_longer_open(&self) -> bool {
        let has_lapsed = self.run >= WEEKS_TO_LAPSE && self.run > 2 * self.longest_break;
        let is_exceptional = self.run > FEWEST_ABSENCES && self.present * WEEKS_PER_EXCEPTION <= self.absent;
        has_lapsed || is_exceptional
    }
}

impl Week {
    /// `None` if no slot is closed.
    pub(super) fn find(frequency: Frequency, steps: &[Step], holidays: &Holidays) -> Option<Self> {
        let step = frequency.typical_step();
        if step < SECOND || DAY % step != 0 {
            return None;
        }
        let times: Vec<_> = steps.iter().filter(|step| step.gap == 0).map(|step| step.local).collect();
        let phase = Calendar::fit(Frequency::Fixed { milliseconds: step }, &times).time(0).rem_euclid(step);
        let mut week = Self { step, phase, open: Vec::new() };
        // The days' evidence is pooled, so nights are found in a table that is too short to show its weeks.
        let daily = week.closed_slots(DAY, steps, holidays, &|record| record.is_never_open(FEWEST_ABSENCES));
        let fewest = if step < DAY { FEWEST_ABSENT_HOURS } else { FEWEST_ABSENCES };
        let weekly = week
            .closed_slots(WEEK, steps, holidays, &|record| record.is_never_open(fewest) || record.is_no_longer_open());
        for slot in (0..weekly.len()).filter(|&slot| !weekly[slot] && !daily[slot % daily.len()]) {
            match week.open.last_mut() {
                Some(run) if run.end == slot as u32 => run.end += 1,
                _ => week.open.push(slot as u32..slot as u32 + 1),
            }
        }
        (1..weekly.len()).contains(&week.open_count()).then_some(week)
    }

    fn closed_slots(
        &self,
        cycle: i64,
        steps: &[Step],
        holidays: &Holidays,
        is_shut: &dyn Fn(&Record) -> bool,
    ) -> Vec<bool> {
        let mut records = vec![Record::default(); (cycle / self.step) as usize];
        let count = records.len();
        for step in steps {
            // An outage of a whole cycle, or a holiday, explains an absence by itself.
            if step.gap == 0 || (step.gap <= cycle + HOUR && holidays.on(step.local.div_euclid(DAY)).is_empty()) {
                records[self.slot(step.local) as usize % count].add(step.gap == 0);
            }
        }
        let open = || records.iter().filter(|record| record.present > 0 && !is_shut(record));
        let absent = open().map(|record| record.absent).sum();
        let rate = missing_rate(absent, absent + open().map(|record| record.present).sum::<usize>());
        let is_sure = |record: &Record| rate.powf(record.run as f64) * (count as f64) < MOST_CHANCE;
        records.iter().map(|record| is_shut(record) && is_sure(record)).collect()
    }

    /// The nearest slot, and the earlier one in a tie, as on a `Calendar`.
    fn slot(&self, local: i64) -> u32 {
        (-nearest_multiple(FIRST_MONDAY + self.phase - local, self.step)).rem_euclid(WEEK / self.step) as u32
    }

    pub fn is_open(&self, local: i64) -> bool {
        let slot = self.slot(local);
        self.open.get(self.open.partition_point(|run| run.end <= slot)).is_some_and(|run| run.start <= slot)
    }

    fn open_count(&self) -> usize {
        self.open.iter().map(ExactSizeIterator::len).sum()
    }

    pub fn open_share(&self) -> f64 {
        self.open_count() as f64 / (WEEK / self.step) as f64
    }

    /// The open steps in a usual day (if the week is a whole number of those), in a week and in 52 weeks.
    pub fn seasons(&self) -> Vec<usize> {
        let in_day = |hours: &[(i64, i64)]| hours.iter().map(|(first, last)| (last - first) / self.step + 1).sum();
        let (usual, _) = mode((0..7).map(|day| in_day(&self.hours(day))).filter(|&count| count > 0).collect());
        let daily = Some(usual as usize).filter(|&usual| self.open_count().is_multiple_of(usual));
        let lengths = daily.into_iter().chain([self.open_count(), 52 * self.open_count()]);
        lengths.filter(|&length| length <= LONGEST_SEASON).collect()
    }

    /// The times of day of the first and the last step of each open stretch of a weekday. Monday is 0.
    pub(super) fn hours(&self, weekday: usize) -> Vec<(i64, i64)> {
        let per_day = DAY / self.step;
        let (start, end) = (weekday as i64 * per_day, (weekday as i64 + 1) * per_day);
        let time = |slot: i64| (slot - start) * self.step + self.phase;
        let runs = self.open.iter().map(|run| (i64::from(run.start).max(start), i64::from(run.end).min(end)));
        runs.filter(|(first, end)| first < end).map(|(first, end)| (time(first), time(end - 1))).collect()
    }

    pub(super) fn step(&self) -> i64 {
        self.step
    }

    pub(super) fn is_valid(&self, frequency: Frequency) -> bool {
        let ends = self.open.iter().flat_map(|run| [run.start, run.end]);
        frequency == Frequency::Fixed { milliseconds: self.step }
            && self.step >= SECOND
            && DAY % self.step == 0
            && (0..self.step).contains(&self.phase)
            && ends.is_sorted_by(|a, b| a < b)
            && self.open.last().is_some_and(|run| i64::from(run.end) <= WEEK / self.step)
    }
}
