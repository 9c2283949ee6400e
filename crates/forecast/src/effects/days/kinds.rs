//! The kinds of day that can have an effect. A day is usually of several.

use serde::{Deserialize, Serialize};

use crate::table::Holidays;
use crate::table::dates::{first_day_of, month_and_day, weekday};

/// How many days before and after a holiday can differ from ordinary ones.
const REACH: i64 = 3;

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
    Beside(i64),
    /// Some days from a named one.
    Near(i64, usize),
    /// From 1, or back from the last day, which is −1.
    OfMonth(i64),
    /// The first (1) or last (−1) working day of a month.
    WorkingDayOfMonth(i64),
    /// The month from 0, and the day from 1.
    Date(i64, i64),
    /// The month, the week in it (−1 for the last) and the weekday, as in "the fourth Thursday of November".
    Floating(i64, i64, i64),
}

impl Kind {
    pub fn is_of_holidays(self) -> bool {
        self < Self::OfMonth(i64::MIN)
    }

    /// How likely a kind is to have an effect before any is seen, as log odds.
    pub fn prior_odds(self) -> f64 {
        match self {
            Self::DayOff | Self::Named(_) | Self::Bridge => 0.0,
            Self::InLieu | Self::LongWeekend | Self::Beside(_) | Self::Near(-1 | 1, _) => -1.5,
            Self::Near(..) | Self::OfMonth(1 | -1) | Self::WorkingDayOfMonth(_) => -3.0,
            Self::OfMonth(_) => -4.5,
            Self::Date(..) => -5.5,
            Self::Floating(..) => -6.5,
        }
    }

    /// One odd day beside a holiday is probably the holiday's doing. One odd date is just an odd day.
    pub fn fewest_days(self) -> usize {
        match self {
            Self::OfMonth(_) | Self::WorkingDayOfMonth(_) | Self::Floating(..) => 3,
            Self::Date(..) => 2,
            _ => 1,
        }
    }
}

pub fn of(day: i64, holidays: &Holidays) -> Vec<Kind> {
    let mut kinds = Vec::with_capacity(8);
    if !holidays.within(day - REACH..day + REACH + 1).is_empty() {
        add_holiday_kinds(day, holidays, &mut kinds);
    }
    let (month, place) = month_and_day(day);
    let (first, end) = (day + 1 - place, first_day_of(month + 1));
    let month = month.rem_euclid(12);
    kinds.extend([
        Kind::OfMonth(place),
        Kind::Date(month, place),
        Kind::Floating(month, (place + 6) / 7, weekday(day)),
    ]);
    kinds.extend((end - day <= 3).then_some(Kind::OfMonth(day - end)));
    kinds.extend((end - day <= 7).then_some(Kind::Floating(month, -1, weekday(day))));
    for (side, mut others) in [(1, first..day), (-1, day + 1..end)] {
        if holidays.is_working_day(day) && !others.any(|other| holidays.is_working_day(other)) {
            kinds.push(Kind::WorkingDayOfMonth(side));
        }
    }
    kinds
}

fn add_holiday_kinds(day: i64, holidays: &Holidays, kinds: &mut Vec<Kind>) {
    let mut add = |kind| kinds.extend((!kinds.contains(&kind)).then_some(kind));
    let today = holidays.on(day);
    today.iter().for_each(|holiday| add(if holiday.in_lieu { Kind::InLieu } else { Kind::Named(holiday.name) }));
    if holidays.is_day_off(day) {
        return add(Kind::DayOff);
    }
    let is_off = |offset: i64| holidays.is_day_off(day + offset);
    let is_free = |offset: i64| !holidays.is_working_day(day + offset);
    if holidays.is_weekend(day) {
        let lengthens = |offset: i64| is_off(offset) && !holidays.is_weekend(day + offset);
        if [-1, 1].into_iter().any(|side| lengthens(side) || (is_free(side) && lengthens(2 * side))) {
            add(Kind::LongWeekend);
        }
    } else if is_free(-1) && is_free(1) && (is_off(-1) || is_off(1)) {
        add(Kind::Bridge);
    }
    [-1, 1].into_iter().filter(|side| is_off(-side)).for_each(|side| add(Kind::Beside(side)));
    for holiday in holidays.within(day - REACH..day + REACH + 1) {
        if !holiday.in_lieu && today.iter().all(|own| own.name != holiday.name) {
            add(Kind::Near(day - holiday.day, holiday.name));
        }
    }
}
