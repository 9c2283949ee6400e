//! Named days: public holidays, and the user's own. Days count from 1970-01-01, on the local calendar.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::dates::{DAY, TIME_RANGE, format_instant, weekday};
use crate::error::Note;

/// One day of one name. A day can have several names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Holiday {
    pub day: i64,
    /// Its place in `Holidays::names`. Days of one name share an effect.
    pub name: usize,
    /// A public day off, and not one of the user's own days.
    pub public: bool,
    /// Observed in place of the holiday of this name, which fell on another day.
    pub in_lieu: bool,
}

/// Every day of one name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct NamedDays {
    pub name: String,
    pub public: bool,
    /// It comes with a country's code, but is no day off: the data decides what it does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub customary: bool,
    pub days: Vec<i32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub in_lieu: Vec<i32>,
}

/// Holidays as the package passes them in, and as a model stores them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct HolidayList {
    /// The ISO 3166 codes that the public holidays come from.
    pub codes: Vec<String>,
    /// The first and the last day that the data of every code covers.
    pub covered: Option<(i32, i32)>,
    /// Monday is 0. Default: Saturday and Sunday.
    pub weekend: Option<Vec<u8>>,
    /// Weekend days that are worked by decree, ascending.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub workdays: Vec<i32>,
    pub named: Vec<NamedDays>,
}

/// An entry of the `holidays` option.
#[derive(Serialize)]
#[serde(untagged)]
pub enum HolidaySource<'a> {
    Code(&'a str),
    Own { time: f64, name: &'a str },
}

/// The default is no holidays at all.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "HolidayList", into = "HolidayList")]
pub struct Holidays {
    list: HolidayList,
    by_day: Vec<Holiday>,
}

impl From<HolidayList> for Holidays {
    fn from(list: HolidayList) -> Self {
        let mut by_day = Vec::new();
        for (name, named) in list.named.iter().enumerate() {
            for (days, in_lieu) in [(&named.days, false), (&named.in_lieu, true)] {
                by_day.extend(days.iter().map(|&day| Holiday { day: day.into(), name, public: named.public, in_lieu }));
            }
        }
        by_day.retain(|holiday| TIME_RANGE.contains(&(holiday.day * DAY)));
        by_day.sort_unstable_by_key(|holiday| (holiday.day, holiday.name, holiday.in_lieu));
        by_day.dedup_by_key(|holiday| (holiday.day, holiday.name));
        Self { list, by_day }
    }
}

impl From<Holidays> for HolidayList {
    fn from(holidays: Holidays) -> Self {
        holidays.list
    }
}

impl Holidays {
    pub fn is_empty(&self) -> bool {
        self.by_day.is_empty()
    }

    pub fn codes(&self) -> &[String] {
        &self.list.codes
    }

    /// The option that gives these holidays.
    pub fn sources(&self) -> Vec<HolidaySource<'_>> {
        let is_own = |holiday: &&Holiday| !holiday.public && !self.names()[holiday.name].customary;
        let own = self.by_day.iter().filter(is_own).map(|holiday| HolidaySource::Own {
            time: (holiday.day * DAY) as f64,
            name: &self.names()[holiday.name].name,
        });
        self.codes().iter().map(|code| HolidaySource::Code(code)).chain(own).collect()
    }

    pub fn names(&self) -> &[NamedDays] {
        &self.list.named
    }

    /// Ascending by day.
    pub fn all(&self) -> &[Holiday] {
        &self.by_day
    }

    pub fn within(&self, days: Range<i64>) -> &[Holiday] {
        let rest = &self.by_day[self.by_day.partition_point(|holiday| holiday.day < days.start)..];
        &rest[..rest.partition_point(|holiday| holiday.day < days.end)]
    }

    pub fn on(&self, day: i64) -> &[Holiday] {
        self.within(day..day + 1)
    }

    /// Whether the day is a public holiday.
    pub fn is_day_off(&self, day: i64) -> bool {
        self.on(day).iter().any(|holiday| holiday.public)
    }

    /// By the country's custom, which may be Friday and Saturday. A day that is worked by decree is none.
    pub fn is_weekend(&self, day: i64) -> bool {
        self.list.weekend.as_deref().unwrap_or(&[5, 6]).contains(&(weekday(day) as u8))
            && self.list.workdays.binary_search(&(day as i32)).is_err()
    }

    pub fn is_working_day(&self, day: i64) -> bool {
        !self.is_weekend(day) && !self.is_day_off(day)
    }

    /// Says so if some of these ascending local times lie beyond the public holidays' data.
    pub fn coverage_note(&self, time: &[f64]) -> Option<Note> {
        let (first, last) = self.list.covered.map(|(first, last)| (i64::from(first) * DAY, i64::from(last) * DAY))?;
        let is_beyond = *time.first()? < first as f64 || *time.last()? >= (last + DAY) as f64;
        is_beyond.then(|| {
            let (codes, first, last) =
                (self.codes().join(", "), format_instant(first, false), format_instant(last, false));
            let message = format!(
                "The holidays of {codes} are known from {first} to {last}. Those beyond may count as ordinary days."
            );
            Note::new("holidays-range", message)
        })
    }
}
