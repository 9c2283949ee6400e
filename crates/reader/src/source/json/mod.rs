//! Finds the rows in JSON or JSON Lines.

mod find;
mod value;
mod write;

use crate::grid::Grid;
use crate::messages::{not_a_table, note_about, too_large};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::limits::MAX_JSON_VALUES;
use value::Json;

pub(super) fn is_json(text: &str) -> bool {
    let start = text.trim_start().as_bytes();
    let second = start.get(1..).unwrap_or_default().trim_ascii_start().first();
    matches!((start.first(), second), (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']' | b'"')))
}

/// Also tells whether the first row holds keys.
pub(super) fn read(text: &str, notes: &mut Vec<Note>) -> Result<(Grid, bool)> {
    if text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{' | b'\n')).count() > MAX_JSON_VALUES {
        return Err(too_large(format!("as JSON the limit is {MAX_JSON_VALUES} values. Save it as CSV")));
    }
    let repaired;
    let values = match parse(text) {
        Err(_) if text.contains("NaN") || text.contains("Infinity") => {
            repaired = without_special_numbers(text);
            parse(&repaired)
        }
        parsed => parsed,
    };
    let mut values = values.map_err(|error| {
        Error::new("not-a-table", format!("The file is not valid JSON: {error}.")).at_row(error.line())
    })?;
    let whole = if values.len() == 1 { values.remove(0) } else { Json::List(values) };
    let found = find::rows(&whole).ok_or_else(|| not_a_table("is JSON with no list of rows in it"))?;
    if !found.path.is_empty() {
        note_about(notes, "layout", "The rows were found under", &[found.path.trim_end_matches('.')]);
    }
    note_about(notes, "skipped-rows", "Other lists of rows were left out, under", &found.passed_over);
    write::grid(&found.parts)
}

fn parse(text: &str) -> serde_json::Result<Vec<Json<'_>>> {
    serde_json::Deserializer::from_str(text).into_iter().collect()
}

/// Python writes `NaN` and `Infinity`, which JSON lacks.
fn without_special_numbers(text: &str) -> String {
    let (mut repaired, mut is_quoted) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        if is_quoted {
            repaired += piece;
        } else {
            repaired += &piece.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null");
        }
        let escapes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted = !is_quoted || escapes % 2 == 1;
    }
    repaired
}
