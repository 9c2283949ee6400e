//! The ways in which people name a day of a month.

use serde::{Deserialize, Serialize};

use crate::table::Holidays;
use crate::table::dates::{first_day_of, weekday};

/// No run of days off is longer than this.
const LONGEST_MOVE: i64 = 14;

/// Each counts from 1, or back from the month's end, which is −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Day(i8),
    /// A day, or failing that the working day before (−1) or after (1) it. In a short month, the 31st is the last day.
    Moved(i8, i8),
    Working(i8),
    /// Which one, and of which weekday, as in "the fourth Thursday".
    Weekday(i8, i8),
}

impl Rule {
    pub fn all() -> impl Iterator<Item = Self> {
        let days = (-10..=31).filter(|&place| place != 0).map(Self::Day);
        let moved = (1..=31).flat_map(|place| [Self::Moved(place, -1), Self::Moved(place, 1)]);
        let working = (-10..=10).filter(|&place| place != 0).map(Self::Working);
        let weekdays = [-1, 1, 2, 3, 4].into_iter().flat_map(|place| (0..7).map(move |day| Self::Weekday(place, day)));
        days.chain(moved).chain(working).chain(weekdays)
    }

    pub fn day_in(self, month: i64, holidays: &Holidays) -> Option<i64> {
        let days = first_day_of(month)..first_day_of(month + 1);
        match self {
            Self::Day(place) => nth(days, place),
            Self::Moved(place, side) => {
                let due = nth(days.clone(), place).unwrap_or(days.end - 1);
                (0..=LONGEST_MOVE).map(|by| due + i64::from(side) * by).find(|&day| holidays.is_working_day(day))
            }
            Self::Working(place) => nth(days.filter(|&day| holidays.is_working_day(day)), place),
            Self::Weekday(place, wanted) => nth(days.filter(|&day| weekday(day) == i64::from(wanted)), place),
        }
    }

    /// The log of the odds that it has an effect in every month, before any is seen.
    pub fn prior_odds(self) -> f64 {
        match self {
            Self::Day(-1 | 1) | Self::Working(-1 | 1) => -3.0,
            Self::Day(-3..) => -4.5,
            _ => -5.0,
        }
    }

    /// The rule for some days later, where there is one.
    pub fn shifted(self, by: i8) -> Option<Self> {
        match self {
            Self::Day(place) => Some(Self::Day(place + by)),
            Self::Working(place) => Some(Self::Working(place + by)),
            Self::Moved(..) | Self::Weekday(..) => None,
        }
    }
}

fn nth(mut days: impl DoubleEndedIterator<Item = i64>, place: i8) -> Option<i64> {
    let skipped = usize::from(place.unsigned_abs()).checked_sub(1)?;
    if place > 0 { days.nth(skipped) } else { days.nth_back(skipped) }
}
