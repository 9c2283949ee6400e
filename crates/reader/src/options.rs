//! The overrides for the reader's guesses. `ReadOptions` in the package's types describes each.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, Visitor};

use scoregrad_table::{Frequency, Zone};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct ReadOptions {
    pub encoding: Option<String>,
    pub delimiter: Option<String>,
    pub sheet: Option<String>,
    pub header_row: Option<usize>,
    pub layout: Option<Layout>,
    pub time_column: TimeColumn,
    pub id_columns: Option<Vec<String>>,
    pub value_columns: Option<Vec<String>>,
    pub count_column: Option<String>,
    pub date_order: Option<DateOrder>,
    pub time_format: Option<TimeFormat>,
    pub time_zone: Option<Zone>,
    pub first_year: Option<u16>,
    #[serde(deserialize_with = "month")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<u8>"))]
    pub fiscal_year_start: Option<u8>,
    pub fiscal_year_named_by: Option<NamedBy>,
    pub decimal: Option<Decimal>,
    pub missing: Vec<MissingValue>,
    pub dash: Option<Absent>,
    #[serde(deserialize_with = "frequency")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<String>"))]
    pub frequency: Option<Frequency>,
    pub aggregate: Option<Aggregates>,
    pub partial_steps: PartialSteps,
    pub absent: Option<Absent>,
    #[cfg_attr(feature = "typescript", ts(as = "BTreeMap<String, Vec<String>>"))]
    pub totals: ByName<Vec<String>>,
    #[cfg_attr(feature = "typescript", ts(as = "BTreeMap<String, String>"))]
    pub measures: ByName<String>,
}

impl ReadOptions {
    /// Whether several rows for one step are expected.
    pub(super) fn combines_rows(&self) -> bool {
        self.aggregate.is_some() || self.count_column.is_some()
    }

    pub(super) fn calls_missing(&self, text: &str) -> bool {
        self.missing.iter().any(|missing| missing.0.trim().eq_ignore_ascii_case(text))
    }
}

fn frequency<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Frequency>, D::Error> {
    String::deserialize(deserializer)?.parse().map(Some).map_err(de::Error::custom)
}

fn month<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    let month = Some(u8::deserialize(deserializer)?).filter(|month| (1..=12).contains(month));
    month.map(Some).ok_or_else(|| de::Error::custom("a month is a number from 1 to 12"))
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum NamedBy {
    Start,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Layout {
    Wide,
    Long,
    PeriodsAcross,
    YearByMonth,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(from = "Option<String>")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "Option<String>"))]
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum TimeFormat {
    Year,
    Digits,
    Excel,
    EpochSeconds,
    EpochMilliseconds,
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Aggregate {
    Sum,
    Mean,
    First,
    Last,
    Min,
    Max,
}

impl Aggregate {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Mean => "mean",
            Self::First => "first value",
            Self::Last => "last value",
            Self::Min => "lowest value",
            Self::Max => "highest value",
        }
    }

    /// As an option spells it.
    pub fn code(self) -> &'static str {
        ["sum", "mean", "first", "last", "min", "max"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(type = "Aggregate | Record<string, Aggregate>"))]
pub enum Aggregates {
    All(Aggregate),
    ByColumn(Vec<(String, Aggregate)>),
}

/// An option with a value for each of some names.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "BTreeMap<String, T>")]
pub struct ByName<T>(pub Vec<(String, T)>);

impl<T> From<BTreeMap<String, T>> for ByName<T> {
    fn from(entries: BTreeMap<String, T>) -> Self {
        Self(entries.into_iter().collect())
    }
}

/// Case matters only between names that differ in nothing else.
pub(super) fn by_name<'a, T>(entries: &'a [(String, T)], wanted: &str) -> Option<&'a T> {
    let find = |same: fn(&str, &str) -> bool| entries.iter().find(|(name, _)| same(name.trim(), wanted));
    find(|a, b| a == b).or_else(|| find(str::eq_ignore_ascii_case)).map(|(_, value)| value)
}

impl<'de> Deserialize<'de> for Aggregates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(OneOrByColumn)
    }
}

struct OneOrByColumn;

impl<'de> Visitor<'de> for OneOrByColumn {
    type Value = Aggregates;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a way to combine values, or one for each column")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Aggregates, E> {
        Aggregate::deserialize(text.into_deserializer()).map(Aggregates::All)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Aggregates, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Aggregates::ByColumn)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum PartialSteps {
    #[default]
    Drop,
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Absent {
    Missing,
    Zero,
}

/// A cell's text. If it is a number, it stands for every spelling of that number.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(type = "string | number"))]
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
