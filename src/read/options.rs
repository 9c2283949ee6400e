//! The overrides for the reader's guesses. `ReadOptions` in the package's types describes each.

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use crate::table::Frequency;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct ReadOptions {
    pub encoding: Option<String>,
    pub delimiter: Option<String>,
    pub sheet: Option<String>,
    pub header_row: Option<usize>,
    pub layout: Option<Layout>,
    pub time_column: TimeColumn,
    pub id_columns: Option<Vec<String>>,
    pub value_columns: Option<Vec<String>>,
    pub date_order: Option<DateOrder>,
    pub time_format: Option<TimeFormat>,
    pub first_year: Option<u16>,
    pub decimal: Option<Decimal>,
    pub missing: Vec<MissingValue>,
    #[serde(deserialize_with = "frequency")]
    pub frequency: Option<Frequency>,
    pub aggregate: Option<Aggregate>,
    pub absent: Option<Absent>,
}

impl ReadOptions {
    pub(super) fn calls_missing(&self, text: &str) -> bool {
        self.missing.iter().any(|missing| missing.0.trim().eq_ignore_ascii_case(text))
    }
}

fn frequency<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Frequency>, D::Error> {
    String::deserialize(deserializer)?.parse().map(Some).map_err(de::Error::custom)
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    Wide,
    Long,
    PeriodsAcross,
    YearByMonth,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(from = "Option<String>")]
pub enum TimeColumn {
    #[default]
    Guess,
    None,
    Named(String),
}

impl From<Option<String>> for TimeColumn {
    fn from(name: Option<String>) -> Self {
        name.map_or(Self::None, Self::Named)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub enum DateOrder {
    #[serde(rename = "day-first")]
    DayMonthYear,
    #[serde(rename = "month-first")]
    MonthDayYear,
    #[serde(rename = "year-first")]
    YearMonthDay,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TimeFormat {
    Year,
    Digits,
    Excel,
    EpochSeconds,
    EpochMilliseconds,
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub enum Decimal {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl Decimal {
    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Aggregate {
    Sum,
    Mean,
    First,
    Last,
}

impl Aggregate {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Mean => "mean",
            Self::First => "first value",
            Self::Last => "last value",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Absent {
    Missing,
    Zero,
}

/// A cell's text. If it is a number, it stands for every spelling of that number.
#[derive(Clone, Debug, PartialEq)]
pub struct MissingValue(pub String);

impl<'de> Deserialize<'de> for MissingValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextOrNumber).map(Self)
    }
}

struct TextOrNumber;

impl Visitor<'_> for TextOrNumber {
    type Value = String;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a string or a number")
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }
}
