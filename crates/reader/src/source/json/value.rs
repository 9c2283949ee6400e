//! JSON as a tree.

use std::borrow::Cow;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::grid::Cell;

pub(super) type Entries<'a> = [(Cow<'a, str>, Json<'a>)];

/// Unlike serde_json's own value, this keeps keys in order and borrows its text.
pub(super) enum Json<'a> {
    Scalar(Cell<'a>),
    Unescaped(String),
    List(Vec<Self>),
    Object(Vec<(Cow<'a, str>, Self)>),
}

pub(super) fn is_keyed_by_time(entries: &Entries) -> bool {
    entries.len() > 1 && entries.iter().all(|(key, _)| key.starts_with(|c: char| c.is_ascii_digit()))
}

/// The length that two or more columns share, or 0.
pub(super) fn column_length(entries: &Entries) -> usize {
    let lengths = || entries.iter().filter(|(_, value)| value.is_column()).filter_map(|(_, value)| value.len());
    let longest = lengths().max().unwrap_or(0);
    let is_keyed = entries.iter().any(|(_, value)| matches!(value, Json::Object(_)) && value.is_column());
    if is_keyed || lengths().filter(|&length| length == longest).count() > 1 { longest } else { 0 }
}

impl<'a> Json<'a> {
    pub(super) fn len(&self) -> Option<usize> {
        match self {
            Self::List(items) => Some(items.len()),
            Self::Object(entries) => Some(entries.len()),
            _ => None,
        }
    }

    /// A list of values, or pandas' object of them.
    #[inline(never)]
    pub(super) fn is_column(&self) -> bool {
        match self {
            Self::List(items) => items.iter().all(|item| item.len().is_none()),
            Self::Object(entries) => is_keyed_by_time(entries) && entries.iter().all(|entry| entry.1.len().is_none()),
            _ => false,
        }
    }

    #[inline(never)]
    pub(super) fn cell(&'a self) -> Cell<'a> {
        match self {
            Self::Scalar(cell) => *cell,
            Self::Unescaped(text) => Cell::Text(text),
            _ => Cell::Empty,
        }
    }
}

impl<'de> Deserialize<'de> for Json<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

type Visited<'de, E> = std::result::Result<Json<'de>, E>;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Json<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Visited<'de, E> {
        Ok(Json::Scalar(Cell::Empty))
    }

    fn visit_bool<E>(self, truth: bool) -> Visited<'de, E> {
        Ok(Json::Scalar(Cell::boolean(truth)))
    }

    fn visit_i64<E>(self, number: i64) -> Visited<'de, E> {
        Ok(Json::Scalar(Cell::Number(number as f64)))
    }

    /// A long id would lose its last digits as a double.
    fn visit_u64<E>(self, number: u64) -> Visited<'de, E> {
        Ok(if number < 1 << 53 {
            Json::Scalar(Cell::Number(number as f64))
        } else {
            Json::Unescaped(number.to_string())
        })
    }

    fn visit_f64<E>(self, number: f64) -> Visited<'de, E> {
        Ok(Json::Scalar(Cell::Number(number)))
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Visited<'de, E> {
        Ok(Json::Scalar(Cell::Text(text)))
    }

    fn visit_str<E>(self, text: &str) -> Visited<'de, E> {
        Ok(Json::Unescaped(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Visited<'de, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Visited<'de, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, value)) = object.next_entry()? {
            let key = match key {
                Json::Scalar(Cell::Text(key)) => key.into(),
                other => other.cell().label().into(),
            };
            entries.push((key, value));
        }
        entries.shrink_to_fit();
        Ok(Json::Object(entries))
    }
}
