//! What the user is told: errors that stop a call, and notes that do not.

use serde::Serialize;
use serde_json::{Map, Value};

pub type Result<T> = std::result::Result<T, Error>;

/// Becomes a `ScoreGradError` in JavaScript. Codes are part of the public API.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub code: &'static str,
    pub message: String,
    pub place: Option<Box<Place>>,
}

/// Where in the user's input an error lies.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Place {
    /// Counted from 1, as a spreadsheet shows it.
    pub row: Option<usize>,
    pub column: Option<String>,
    pub value: Option<String>,
    /// Options to add to the given ones, which would get past the error in the likeliest way.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub suggestion: Map<String, Value>,
}

impl Error {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), place: None }
    }

    pub fn invalid_option(message: impl Into<String>) -> Self {
        Self::new("invalid-option", message)
    }

    pub fn at_row(mut self, row: usize) -> Self {
        self.place.get_or_insert_default().row = Some(row);
        self
    }

    pub fn in_column(mut self, column: impl Into<String>) -> Self {
        self.place.get_or_insert_default().column = Some(column.into());
        self
    }

    pub fn suggesting(mut self, option: &str, value: impl Into<Value>) -> Self {
        self.place.get_or_insert_default().suggestion.insert(option.into(), value.into());
        self
    }

    pub fn with_value(mut self, value: impl Into<String>) -> Self {
        self.place.get_or_insert_default().value = Some(value.into());
        self
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Note {
    pub code: &'static str,
    pub message: String,
    /// The series that it is about.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<String>,
}

impl Note {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), series: Vec::new() }
    }

    pub fn about<T: AsRef<str>>(self, series: &[T]) -> Self {
        Self { series: series.iter().map(|name| name.as_ref().into()).collect(), ..self }
    }

    pub fn empty_columns<T: AsRef<str>>(names: &[T]) -> Self {
        Self::new("empty-column", format!("Left out for having no values: {}.", quoted_list(names))).about(names)
    }
}

/// Quotes the first few items for a message: `"a", "b", "c" and 4 more`.
pub fn quoted_list<T: AsRef<str>>(items: &[T]) -> String {
    const SHOWN: usize = 6;
    let quoted: Vec<_> = items.iter().take(SHOWN).map(|item| format!("\"{}\"", item.as_ref())).collect();
    match items.len().saturating_sub(SHOWN) {
        0 => quoted.join(", "),
        more => format!("{} and {more} more", quoted.join(", ")),
    }
}
