//! The errors, and the wording, that all of the reader shares.

use super::records::Measure;
use scoregrad_table::error::{Error, Note, quoted_list};

#[inline(never)]
pub(crate) fn not_a_table(what: &str) -> Error {
    Error::new(
        "not-a-table",
        format!(
            "The file {what}. Tables are read from CSV and other delimited text, JSON, Parquet, xlsx, xls and ods."
        ),
    )
}

#[inline(never)]
pub(crate) fn too_large(why: String) -> Error {
    Error::new("too-large", format!("The table is too large: {why}."))
}

/// As much of the user's text as a message needs.
#[inline(never)]
pub(crate) fn cut(text: &str) -> String {
    const LONGEST: usize = 60;
    text.char_indices().nth(LONGEST).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

#[inline(never)]
pub(crate) fn shown(text: &str) -> String {
    format!("\"{}\"", cut(text))
}

/// Adds a note about some columns or series, if there are any.
#[inline(never)]
pub(crate) fn note_about(notes: &mut Vec<Note>, code: &'static str, what: &str, names: &[&str]) {
    if !names.is_empty() {
        let names: Vec<String> = names.iter().map(|name| cut(name)).collect();
        notes.push(Note::new(code, format!("{what}: {}.", quoted_list(&names))));
    }
}

#[inline(never)]
pub(crate) fn no_numbers() -> Error {
    Error::new("no-numeric-column", "No column holds numbers to forecast.")
}

pub(crate) fn no_such_sheet(name: &str, all: &[impl AsRef<str>]) -> Error {
    Error::invalid_option(format!("There is no `sheet` {}. The file has {}.", shown(name), quoted_list(all)))
        .with_value(name)
}

#[inline(never)]
pub(crate) fn no_such_series(option: &str, name: &str, series: &[Measure]) -> Error {
    let all: Vec<String> = series.iter().map(|one| cut(&one.name)).collect();
    Error::invalid_option(format!("`{option}` names {}, but the series are {}.", shown(name), quoted_list(&all)))
        .in_column(name)
}
