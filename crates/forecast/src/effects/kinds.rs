//! The kinds of day that can have an effect. A day is usually of several. A daily or faster row takes the effects of
//! its day's kinds, and a slower row counts the days of each kind that it holds.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::rule::Rule;
use crate::table::dates::month_and_day;
use crate::table::{Holiday, Holidays};

/// How many days before and after any holiday can differ from ordinary ones.
pub const NEAR: i8 = 3;
/// No day is further than this from the holiday or the month that gives it its kind.
const FURTHEST: i64 = 31;
/// A holiday moves if its date varies by more days than a "fourth Thursday" does.
const LEAST_MOVE: f64 = 8.0;

/// In the order in which they get to explain a day: broad kinds first, and so a new holiday has theirs to go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Any public holiday.
    DayOff,
    InLieu,
    /// A holiday, by its place in the list of names.
    Named(usize),
    /// A lone working day between a day off and the weekend.
    Bridge,
    /// A weekend that a day off lengthens.
    LongWeekend,
    /// The day before (−1) or after (1) any public holiday.
    Beside(i8),
    /// Some days from a named one.
    Near(i8, usize),
    /// From one offset to another, both included, from the first day of a named holiday.
    Window(i8, i8, usize),
    /// One day in so many, and its remainder: every Friday, or every second one.
    Every(u8, u8),
    Monthly(Rule),
    /// With the month's place in the quarter or the year, from 0.
    Quarterly(i8, Rule),
    Yearly(i8, Rule),
    /// A quarter's first days, or its last ones if negative; and whether only working days count.
    QuarterEdge(i8, bool),
    // Format version 2's names for four of those rules.
    OfMonth(i8),
    WorkingDayOfMonth(i8),
    Date(i8, i8),
    Floating(i8, i8, i8),
}

impl Kind {
    pub fn is_of_holidays(self) -> bool {
        self < Self::Every(0, 0)
    }

    /// The months in its cycle, which of them it is in, and where.
    fn rule(self) -> Option<(i64, i8, Rule)> {
        match self {
            Self::Monthly(rule) => Some((1, 0, rule)),
            Self::Quarterly(month, rule) => Some((3, month, rule)),
            Self::Yearly(month, rule) => Some((12, month, rule)),
            Self::OfMonth(place) => Some((1, 0, Rule::Day(place))),
            Self::WorkingDayOfMonth(place) => Some((1, 0, Rule::Working(place))),
            Self::Date(month, place) => Some((12, month, Rule::Day(place))),
            Self::Floating(month, place, weekday) => Some((12, month, Rule::Weekday(place, weekday))),
            _ => None,
        }
    }

    /// Its days within a span, in order.
    pub fn days(self, span: Range<i64>, holidays: &Holidays) -> Vec<i64> {
        let wider = span.start - FURTHEST..span.end + FURTHEST;
        let mut days: Vec<_> = if let Some((cycle, place, rule)) = self.rule() {
            let months = month_and_day(wider.start).0..=month_and_day(wider.end).0;
            let months = months.filter(|month| month.rem_euclid(cycle) == i64::from(place));
            months.filter_map(|month| rule.day_in(month, holidays)).collect()
        } else if let Self::QuarterEdge(count, working) = self {
            let rule = if working { Rule::Working } else { Rule::Day };
            let (month, places) = if count > 0 { (0, 1..=count) } else { (2, count..=-1) };
            places.flat_map(|place| Self::Quarterly(month, rule(place)).days(span.clone(), holidays)).collect()
        } else if let Self::Every(period, remainder) = self {
            span.clone().filter(|day| day.rem_euclid(period.max(1).into()) == i64::from(remainder)).collect()
        } else {
            holidays.within(wider).iter().flat_map(|holiday| self.days_of(holiday, holidays)).collect()
        };
        days.retain(|day| span.contains(day));
        days.sort_unstable();
        days.dedup();
        days
    }

    /// The days that owe this kind to one holiday.
    fn days_of(self, holiday: &Holiday, holidays: &Holidays) -> impl Iterator<Item = i64> {
        let is = move |name: usize| holiday.name == name && !holiday.in_lieu;
        let is_on = move |day: i64, name: usize| holidays.on(day).iter().any(|other| other.name == name);
        let is_free = move |day: i64| !holidays.is_working_day(day);
        let (is_cause, first, last) = match self {
            Self::DayOff => (holiday.public, 0, 0),
            Self::InLieu => (holiday.in_lieu, 0, 0),
            Self::Named(name) => (is(name), 0, 0),
            Self::Bridge => (holiday.public, -1, 1),
            Self::LongWeekend => (holiday.public && !holidays.is_weekend(holiday.day), -2, 2),
            Self::Beside(side) => (holiday.public, side, side),
            Self::Near(offset, name) => (is(name), offset, offset),
            Self::Window(first, last, name) => (is(name) && !is_on(holiday.day - 1, name), first, last),
            _ => (false, 0, 0),
        };
        let days = is_cause.then_some(first..=last).into_iter().flatten().map(|by| holiday.day + i64::from(by));
        days.filter(move |&day| match self {
            Self::DayOff | Self::InLieu | Self::Named(_) | Self::Window(..) => true,
            _ if holidays.is_day_off(day) => false,
            Self::Bridge => !holidays.is_weekend(day) && is_free(day - 1) && is_free(day + 1),
            Self::LongWeekend => holidays.is_weekend(day) && is_free(holiday.day + (day - holiday.day).signum()),
            Self::Near(_, name) => !is_on(day, name),
            _ => true,
        })
    }

    /// How likely a kind is to have an effect on a day before any is seen, as log odds.
    pub fn prior_odds(self) -> f64 {
        match self {
            Self::DayOff | Self::Named(_) | Self::Bridge => 0.0,
            Self::InLieu | Self::LongWeekend | Self::Beside(_) | Self::Near(-1 | 1, _) => -1.5,
            Self::Near(..) => -3.0,
            Self::Monthly(rule) => rule.prior_odds(),
            Self::Quarterly(_, rule) => rule.prior_odds() - 1.5,
            Self::Yearly(_, Rule::Weekday(..)) => -6.5,
            Self::Yearly(_, Rule::Moved(..) | Rule::Working(_)) => -7.5,
            _ => -5.5,
        }
    }

    /// One odd day beside a holiday is probably the holiday's doing. One odd date is just an odd day.
    pub fn fewest_days(self) -> usize {
        match self {
            Self::Window(..) | Self::Yearly(_, Rule::Day(_)) => 2,
            Self::QuarterEdge(count, _) => 3 * usize::from(count.unsigned_abs()),
            _ if self.is_of_holidays() => 1,
            _ => 3,
        }
    }

    /// The kinds of the day before and the day after.
    pub fn neighbours(self) -> impl Iterator<Item = Self> {
        [-1, 1].into_iter().filter_map(move |by| match self {
            Self::Near(offset, name) => Some(Self::Near(offset + by, name)),
            Self::Window(first, last, name) => Some(Self::Window(first + by, last + by, name)),
            Self::Monthly(rule) => rule.shifted(by).map(Self::Monthly),
            Self::Quarterly(month, rule) => rule.shifted(by).map(|rule| Self::Quarterly(month, rule)),
            _ => None,
        })
    }

    /// Whether it comes often, and always on one weekday, so that a change in that weekday could pass for it.
    pub fn keeps_its_weekday(self) -> bool {
        matches!(self, Self::Every(..) | Self::Monthly(Rule::Weekday(..)) | Self::Quarterly(_, Rule::Weekday(..)))
    }
}

/// The holidays that wander through the year within a span, as Easter and the lunar ones do.
pub fn moving_holidays(span: &Range<i64>, holidays: &Holidays) -> Vec<usize> {
    let moves = |&name: &usize| {
        let starts = Kind::Window(0, 0, name).days(span.start..span.end + 4 * 366, holidays);
        let drift = |day: &i64| ((day - starts[0]) as f64 / 365.2425 + 0.5).fract() - 0.5;
        starts.get(1).is_some_and(|second| span.contains(second))
            && starts.iter().any(|day| 365.2425 * drift(day).abs() > LEAST_MOVE)
    };
    (0..holidays.names().len()).filter(moves).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::dates::{DAY, day_of, format_instant};

    /// A saved kind's days from October to December 2024.
    fn dates(saved: &str) -> Vec<String> {
        let span = day_of(2024, 10, 1).unwrap()..day_of(2025, 1, 1).unwrap();
        let days = serde_json::from_str::<Kind>(saved).unwrap().days(span, &Holidays::default());
        days.into_iter().map(|day| format_instant(day * DAY, false)[5..].into()).collect()
    }

    #[test]
    fn format_2_keeps_its_days() {
        assert_eq!(dates(r#"{"of-month":31}"#), ["10-31", "12-31"]);
        assert_eq!(dates(r#"{"of-month":-2}"#), ["10-30", "11-29", "12-30"]);
        assert_eq!(dates(r#"{"working-day-of-month":1}"#), ["10-01", "11-01", "12-02"]);
        assert_eq!(dates(r#"{"date":[11,25]}"#), ["12-25"]);
        assert_eq!(dates(r#"{"floating":[10,4,3]}"#), ["11-28"]);
        assert_eq!(dates(r#"{"floating":[9,-1,6]}"#), ["10-27"]);
    }

    #[test]
    fn a_date_moves_off_a_weekend_into_another_month() {
        assert_eq!(dates(r#"{"monthly":{"moved":[1,-1]}}"#), ["10-01", "11-01", "11-29"]);
        assert_eq!(dates(r#"{"monthly":{"moved":[31,1]}}"#), ["10-31", "12-02", "12-31"]);
        assert_eq!(dates(r#"{"quarterly":[2,{"working":-3}]}"#), ["12-27"]);
    }
}
