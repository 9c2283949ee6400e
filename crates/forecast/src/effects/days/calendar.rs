//! The training rows arranged by day, once for all series.

use std::ops::Range;

use crate::effects::kinds::{Kind, NEAR, moving_holidays};
use crate::effects::rule::Rule;
use crate::inputs::cycles::days_per_step;
use crate::inputs::{Part, Settings};
use crate::table::Frequency;
use crate::table::dates::{DAY, weekday};

const MOST_SLOTS_PER_DAY: usize = 48;
/// Habits change, and older days would only make long tables slow.
const MOST_DAYS: i64 = 12 * 366;
/// How many days before and after a moving holiday can each have an effect. Dates do that for the other holidays.
const FAR: i8 = 14;

pub fn day_of(time: f64) -> i64 {
    (time / DAY as f64).floor() as i64
}

/// `None` for rows that are slower than daily.
pub fn slots_per_day(frequency: Frequency) -> Option<usize> {
    let step = days_per_step(frequency).filter(|&step| step < 1.5)?;
    Some(((1.0 / step).round() as usize).clamp(1, MOST_SLOTS_PER_DAY))
}

/// A time's place in the week, from Monday morning.
pub fn slot_of(time: f64, per_day: usize) -> usize {
    let (day, time) = (day_of(time), time as i64);
    weekday(day) as usize * per_day + (time.rem_euclid(DAY) * per_day as i64 / DAY) as usize
}

/// Days are counted from `first`, and include those without a row.
pub struct Days {
    pub first: i64,
    /// Each day's first row, and then the end.
    starts: Vec<usize>,
    /// For each row.
    pub slots: Vec<usize>,
    per_day: usize,
    /// Whether each day is a holiday or one of the user's own.
    pub is_named: Vec<bool>,
    /// Every kind that occurs, in order, with its days.
    pub kinds: Vec<(Kind, Vec<usize>)>,
    /// Whether public holidays were given, though none may fall in these days.
    pub has_days_off: bool,
    /// The weekdays of the weekend, with the likeliest day of rest first.
    rest_days: [usize; 2],
}

impl Days {
    pub fn new(settings: &Settings, time: &[f64]) -> Option<Self> {
        let (per_day, holidays) = (slots_per_day(settings.frequency)?, &settings.holidays);
        let last = day_of(*time.last()?);
        let first = day_of(time[0]).max(last - MOST_DAYS);
        let with_days = |kind: Kind| {
            let days: Vec<_> = kind.days(first..last + 1, holidays).iter().map(|day| (day - first) as usize).collect();
            (!days.is_empty()).then_some((kind, days))
        };
        let a_sunday = 3;
        Some(Self {
            first,
            starts: (first..=last + 1).map(|day| time.partition_point(|&time| day_of(time) < day)).collect(),
            slots: time.iter().map(|&time| slot_of(time, per_day)).collect(),
            per_day,
            is_named: (first..=last).map(|day| !holidays.on(day).is_empty()).collect(),
            kinds: offered(settings, first..last + 1).into_iter().filter_map(with_days).collect(),
            has_days_off: holidays.names().iter().any(|named| named.public),
            rest_days: if holidays.is_weekend(a_sunday) { [6, 5] } else { [5, 4] },
        })
    }

    pub fn count(&self) -> usize {
        self.is_named.len()
    }

    pub fn of_kind(&self, kind: Kind) -> &[usize] {
        self.kinds.binary_search_by_key(&kind, |entry| entry.0).map_or(&[], |place| &self.kinds[place].1)
    }

    pub fn weekday(&self, day: usize) -> usize {
        weekday(self.first + day as i64) as usize
    }

    pub fn is_weekend(&self, day: usize) -> bool {
        self.rest_days.contains(&self.weekday(day))
    }

    pub fn rows(&self, day: usize) -> Range<usize> {
        self.starts[day]..self.starts[day + 1]
    }

    /// For each slot of the week, the mean of a function of the day and row over ordinary days. NaN is skipped.
    pub fn profile(&self, value: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); 7 * self.per_day];
        for day in (0..self.count()).filter(|&day| !self.is_named[day]) {
            for (row, value) in self.rows(day).map(|row| (row, value(day, row))).filter(|(_, value)| !value.is_nan()) {
                let (sum, count) = &mut sums[self.slots[row]];
                (*sum, *count) = (*sum + value, *count + 1.0);
            }
        }
        sums.iter().map(|(sum, count)| sum / count).collect()
    }

    /// For each slot, what would make it like the same time on the weekly day of rest. Zero where that is unknown.
    pub fn gaps(&self, profile: &[f64]) -> Vec<f64> {
        let mut days = self.rest_days.iter().map(|day| &profile[day * self.per_day..][..self.per_day]);
        let rest = days.find(|slots| slots.iter().any(|usual| !usual.is_nan())).unwrap_or(&[f64::NAN]);
        let gaps = profile.iter().zip(rest.iter().cycle()).map(|(usual, rest)| rest - usual);
        gaps.map(|gap| if gap.is_nan() { 0.0 } else { gap }).collect()
    }
}

/// Every kind that could have an effect, in order.
fn offered(settings: &Settings, span: Range<i64>) -> Vec<Kind> {
    let mut kinds =
        vec![Kind::DayOff, Kind::InLieu, Kind::Bridge, Kind::LongWeekend, Kind::Beside(-1), Kind::Beside(1)];
    for name in 0..settings.holidays.names().len() {
        kinds.extend((-NEAR..=NEAR).map(|by| if by == 0 { Kind::Named(name) } else { Kind::Near(by, name) }));
    }
    for name in moving_holidays(&span, &settings.holidays) {
        kinds.extend((-FAR..=FAR).filter(|by| by.abs() > NEAR).map(|by| Kind::Window(by, by, name)));
    }
    kinds.extend([14, 28].into_iter().flat_map(|period| (0..period).map(move |day| Kind::Every(period, day))));
    for count in (2..=10).flat_map(|days| [days, -days]) {
        kinds.extend([false, true].map(|working| Kind::QuarterEdge(count, working)));
    }
    for rule in Rule::all() {
        kinds.push(Kind::Monthly(rule));
        kinds.extend((0..3).map(|month| Kind::Quarterly(month, rule)));
        if !matches!(rule, Rule::Day(..0) | Rule::Working(..-1 | 2..)) {
            kinds.extend((0..12).map(|month| Kind::Yearly(month, rule)));
        }
    }
    kinds.retain(|kind| match kind {
        Kind::Window(..) => settings.has(Part::HolidayWindows),
        Kind::Monthly(Rule::Day(_)) | Kind::Yearly(_, Rule::Day(_)) => true,
        _ => kind.is_of_holidays() || settings.has(Part::DateRules),
    });
    kinds.sort_unstable();
    kinds
}
