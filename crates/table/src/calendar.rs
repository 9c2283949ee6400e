//! A frequency pinned to real dates. Its times are numbered by consecutive whole numbers, called slots.

use super::Frequency;
use super::dates::{DAY, HOUR, MINUTE, WEEK, first_day_of, month_and_day, weekday};
use super::retail::RetailYear;

/// The first Monday after the epoch, in days.
const MONDAY: i64 = 4;
const SHORTEST_MONTH: i64 = 28;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calendar {
    pub frequency: Frequency,
    /// Added to every time. It passes a day's length when local dates differ from UTC's.
    offset: i64,
    /// For steps of months: which month of each step holds the time, and which day of it.
    month: i64,
    day: MonthDay,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum MonthDay {
    /// Cut to the month's length, so 31 is its last day.
    Numbered(i64),
    FirstWeekday,
    LastWeekday,
    /// Periods of four and five weeks stand for the months.
    Retail(RetailYear),
}

impl MonthDay {
    fn in_month(self, month: i64) -> i64 {
        let (first, last) = (first_day_of(month), || first_day_of(month + 1) - 1);
        match self {
            Self::Numbered(day @ ..=SHORTEST_MONTH) => first + day - 1,
            Self::Numbered(day) => last().min(first + day - 1),
            Self::FirstWeekday if weekday(first) > 4 => first + 7 - weekday(first),
            Self::FirstWeekday => first,
            Self::LastWeekday => last() - (weekday(last()) - 4).max(0),
            Self::Retail(year) => year.day(month),
        }
    }
}

impl Calendar {
    /// The calendar whose steps start at midnight, on Mondays, and on the first of January.
    pub fn aligned(frequency: Frequency) -> Self {
        let weekly = matches!(frequency, Frequency::Fixed { milliseconds } if milliseconds % WEEK == 0);
        Self { frequency, offset: if weekly { MONDAY * DAY } else { 0 }, month: 0, day: MonthDay::Numbered(1) }
    }

    /// The calendar of this frequency that lies closest to some ascending times.
    pub fn fit(frequency: Frequency, times: &[i64]) -> Self {
        let aligned = Self::aligned(frequency);
        let sample = &times[times.len().saturating_sub(2_000)..];
        let clock = usual_phase(sample, DAY);
        let candidates = match frequency {
            Frequency::Index => return aligned,
            Frequency::Fixed { .. } => {
                return Self { offset: fixed_offset(sample, frequency.typical_step(), clock), ..aligned };
            }
            // At midnight UTC, only a long table shows that its week runs from Sunday to Thursday.
            Frequency::BusinessDay if clock == 0 && times.len() < 10 => return aligned,
            Frequency::BusinessDay => {
                [clock, clock - DAY, clock + DAY].map(|offset| Self { offset, ..aligned }).to_vec()
            }
            Frequency::Months(_) if clock == 0 => aligned.monthly_variants(sample, 0),
            Frequency::Months(_) => {
                [clock, clock - DAY].map(|offset| aligned.monthly_variants(sample, offset)).concat()
            }
        };
        let days_off = |calendar: &Self, time: i64| nearest_multiple(calendar.error(time).abs(), DAY);
        // Most tables fit one candidate exactly, and the others fail at their first time.
        if let Some(exact) = candidates.iter().find(|calendar| sample.iter().all(|&time| days_off(calendar, time) == 0))
        {
            return *exact;
        }
        if let Some(retail) = aligned.in_retail_periods(sample, clock) {
            return retail;
        }
        // The fewest times on the wrong day, and then the fewest days off.
        let misses = |calendar: &Self| {
            sample
                .iter()
                .map(|&time| days_off(calendar, time))
                .fold((0, 0), |(count, total), days| (count + days.min(1), total + days))
        };
        candidates.into_iter().min_by_key(misses).unwrap_or(aligned)
    }

    fn in_retail_periods(self, times: &[i64], offset: i64) -> Option<Self> {
        let Frequency::Months(months @ (1 | 3 | 6 | 12)) = self.frequency else { return None };
        let days: Vec<i64> = times.iter().map(|time| nearest_multiple(time - offset, DAY)).collect();
        let (year, first) = RetailYear::fit(&days, months.into())?;
        Some(Self { offset, month: first.rem_euclid(months.into()), day: MonthDay::Retail(year), ..self })
    }

    fn monthly_variants(self, times: &[i64], offset: i64) -> Vec<Self> {
        let days: Vec<i64> = times.iter().map(|time| nearest_multiple(time - offset, DAY)).collect();
        let usual_day = median(days.iter().map(|&day| month_and_day(day).1).collect());
        let rules = [31, 1, usual_day].map(MonthDay::Numbered);
        let variant = |day: MonthDay| {
            let monthly = Self { frequency: Frequency::Months(1), offset, month: 0, day };
            let months = times.iter().map(|&time| monthly.nearest_slot(time).rem_euclid(self.months()));
            let month = if self.months() == 1 { 0 } else { mode(months.collect()).0 };
            Self { offset, month, day, ..self }
        };
        rules.into_iter().chain([MonthDay::LastWeekday, MonthDay::FirstWeekday]).map(variant).collect()
    }

    fn months(&self) -> i64 {
        if let Frequency::Months(months) = self.frequency { i64::from(months.max(1)) } else { 1 }
    }

    pub fn time(&self, slot: i64) -> i64 {
        self.offset
            + match self.frequency {
                Frequency::Index | Frequency::Fixed { .. } => slot * self.frequency.typical_step(),
                Frequency::BusinessDay => (MONDAY + slot.div_euclid(5) * 7 + slot.rem_euclid(5)) * DAY,
                Frequency::Months(_) => self.day.in_month(slot * self.months() + self.month) * DAY,
            }
    }

    /// The last slot that starts at or before `time`.
    pub fn slot_holding(&self, time: i64) -> i64 {
        let local = time - self.offset;
        match self.frequency {
            Frequency::Index | Frequency::Fixed { .. } => local.div_euclid(self.frequency.typical_step()),
            Frequency::BusinessDay => {
                let day = local.div_euclid(DAY) - MONDAY;
                day.div_euclid(7) * 5 + day.rem_euclid(7).min(4)
            }
            Frequency::Months(_) => {
                if let MonthDay::Retail(year) = self.day {
                    return (year.period_holding(local.div_euclid(DAY)) - self.month).div_euclid(self.months());
                }
                let slot = (month_and_day(local.div_euclid(DAY)).0 - self.month).div_euclid(self.months());
                slot - i64::from(self.time(slot) > time)
            }
        }
    }

    pub fn nearest_slot(&self, time: i64) -> i64 {
        let slot = self.slot_holding(time);
        let late = time - self.time(slot);
        slot + i64::from(late > 0 && self.time(slot + 1) - time < late)
    }

    /// How far `time` lies after the nearest slot.
    pub fn error(&self, time: i64) -> i64 {
        time - self.time(self.nearest_slot(time))
    }

    /// The error of a time that is on the calendar, or off it only by a change of the clocks.
    pub(crate) fn daylight_shift(&self, time: i64) -> Option<i64> {
        let error = self.error(time);
        (error == 0 || (error.abs() == HOUR && self.frequency.typical_step() >= 6 * HOUR)).then_some(error)
    }

    /// Whether `time` is close enough to a slot to be a late or early reading of it.
    pub fn is_near(&self, time: i64) -> bool {
        self.error(time).abs() <= self.frequency.typical_step() / 3
    }
}

/// Steps of whole days keep their time of day, even when a holiday moves some rows to another day.
fn fixed_offset(times: &[i64], step: i64, clock: i64) -> i64 {
    if step % DAY != 0 {
        return usual_phase(times, step);
    }
    let days = times.iter().map(|time| nearest_multiple(time - clock, DAY).rem_euclid(step / DAY));
    mode(days.collect()).0 * DAY + clock
}

/// Where in each period the times fall: the exact place of most of them, or else a round figure near their middle.
fn usual_phase(times: &[i64], period: i64) -> i64 {
    let (commonest, count) = mode(times.iter().map(|time| time.rem_euclid(period)).collect());
    if count * 2 >= times.len() && (count > 1 || times.len() < 2 || commonest % MINUTE == 0) {
        return commonest;
    }
    let around =
        |centre: i64| times.iter().map(move |time| (time - centre + period / 2).rem_euclid(period) - period / 2);
    let spread = |centre: &i64| around(*centre).map(i64::abs).sum::<i64>();
    let rough = (0..4).map(|quarter| quarter * period / 4).min_by_key(spread).unwrap_or(0);
    let middle = rough + median(around(rough).collect());
    let grain = if period % 12 == 0 { period / 12 } else { 1 };
    let on_the_dot = around(0).all(|error| error.abs() <= period / 4);
    if on_the_dot { 0 } else { (nearest_multiple(middle, grain) * grain).rem_euclid(period) }
}

/// `value / unit`, rounded.
pub fn nearest_multiple(value: i64, unit: i64) -> i64 {
    (value + unit / 2).div_euclid(unit)
}

/// The lower median, or 0 of nothing.
pub fn median(mut values: Vec<i64>) -> i64 {
    values.sort_unstable();
    values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or(0)
}

/// The commonest value (the smallest, in a tie) and its count.
pub fn mode(mut values: Vec<i64>) -> (i64, usize) {
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).rev().map(|run| (run[0], run.len())).max_by_key(|run| run.1).unwrap_or((0, 0))
}
