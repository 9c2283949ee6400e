//! Finds the rows in JSON or JSON Lines.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::grid::{Cell, Grid};
use crate::messages::{not_a_table, note_about, too_large};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::limits::{MAX_FILE_COLUMNS, MAX_JSON_VALUES};

/// Unlike serde_json's own value, this keeps keys in order and borrows its text.
enum Json<'a> {
    Scalar(Cell<'a>),
    Unescaped(String),
    List(Vec<Self>),
    Object(Vec<(Cow<'a, str>, Self)>),
}

pub fn is_json(text: &str) -> bool {
    let start = text.trim_start().as_bytes();
    let second = start.get(1..).unwrap_or_default().trim_ascii_start().first();
    matches!((start.first(), second), (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']' | b'"')))
}

/// Also tells whether the first row holds keys.
pub fn read(text: &str, notes: &mut Vec<Note>) -> Result<(Grid, bool)> {
    if text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{' | b'\n')).count() > MAX_JSON_VALUES {
        return Err(too_large(format!("as JSON the limit is {MAX_JSON_VALUES} values. Save it as CSV")));
    }
    let values = serde_json::Deserializer::from_str(text).into_iter().collect::<serde_json::Result<Vec<Json>>>();
    let mut values = values.map_err(|error| {
        Error::new("not-a-table", format!("The file is not valid JSON: {error}.")).at_row(error.line())
    })?;
    let whole = if values.len() == 1 { values.remove(0) } else { Json::List(values) };
    let Found { table, path, names, .. } =
        largest_table(&whole).ok_or_else(|| not_a_table("is JSON with no list of rows in it"))?;
    if !path.is_empty() {
        note_about(notes, "layout", "The rows were found under", &[path.trim_end_matches('.')]);
    }
    let mut writer = Writer::default();
    // Any row may bring a new key, so the first pass only gathers them.
    writer.write(table, names)?;
    let has_keys = writer.names.iter().any(|name| !name.is_empty());
    let mut grid = Grid::default();
    writer.names.iter().try_for_each(|name| grid.push(Cell::Text(name)))?;
    grid.end_row(0)?;
    writer.row.fill(Cell::Empty);
    writer.grid = Some(grid);
    writer.write(table, names)?;
    Ok((writer.grid.unwrap_or_default(), has_keys))
}

struct Found<'a> {
    table: &'a Json<'a>,
    rows: usize,
    /// The keys that lead to it, each with a point after it.
    path: String,
    /// The names for rows that are lists, from a list beside them.
    names: &'a [Json<'a>],
}

/// The part with the most rows: a list of rows, an object of columns, or an object of rows with times for keys.
fn largest_table<'a>(json: &'a Json<'a>) -> Option<Found<'a>> {
    let own = |rows| Some(Found { table: json, rows, path: String::new(), names: &[] }).filter(|_| rows > 0);
    let (mut best, entries) = match json {
        Json::List(items) => {
            let inner = items.iter().filter(|_| items.len() <= 2).filter_map(largest_table);
            // A wrapper around the rows, and not a short table.
            let inner = inner.filter(|found| found.rows > 2).max_by_key(|found| found.rows);
            return inner.or_else(|| own(items.iter().filter(|item| item.len().is_some()).count()));
        }
        Json::Object(entries) if is_keyed_by_time(entries) => return own(entries.len()),
        Json::Object(entries) => (own(column_length(entries)), entries),
        _ => return None,
    };
    let names = entries.iter().find_map(|(key, value)| match value {
        Json::List(names) if key.starts_with("column") || key.starts_with("header") => Some(names.as_slice()),
        _ => None,
    });
    for (key, value) in entries {
        if let Some(found) =
            largest_table(value).filter(|found| best.as_ref().is_none_or(|best| found.rows > best.rows))
        {
            let names = names.filter(|_| found.path.is_empty()).unwrap_or(found.names);
            best = Some(Found { path: format!("{key}.{}", found.path), names, ..found });
        }
    }
    best
}

fn is_keyed_by_time(entries: &[(Cow<str>, Json)]) -> bool {
    entries.len() > 1 && entries.iter().all(|(key, _)| key.starts_with(|c: char| c.is_ascii_digit()))
}

/// The length that two or more columns share, or 0.
fn column_length(entries: &[(Cow<str>, Json)]) -> usize {
    let lengths = || entries.iter().filter(|(_, value)| value.is_column()).filter_map(|(_, value)| value.len());
    let longest = lengths().max().unwrap_or(0);
    let is_keyed = entries.iter().any(|(_, value)| matches!(value, Json::Object(_)) && value.is_column());
    if is_keyed || lengths().filter(|&length| length == longest).count() > 1 { longest } else { 0 }
}

impl<'a> Json<'a> {
    fn len(&self) -> Option<usize> {
        match self {
            Self::List(items) => Some(items.len()),
            Self::Object(entries) => Some(entries.len()),
            _ => None,
        }
    }

    /// A list of values, or pandas' object of them.
    #[inline(never)]
    fn is_column(&self) -> bool {
        match self {
            Self::List(items) => items.iter().all(|item| item.len().is_none()),
            Self::Object(entries) => is_keyed_by_time(entries) && entries.iter().all(|entry| entry.1.len().is_none()),
            _ => false,
        }
    }

    #[inline(never)]
    fn cell(&'a self) -> Cell<'a> {
        match self {
            Self::Scalar(cell) => *cell,
            Self::Unescaped(text) => Cell::Text(text),
            _ => Cell::Empty,
        }
    }
}

#[derive(Default)]
struct Writer<'a> {
    names: Vec<String>,
    /// By name, or for a column without one by its place.
    columns: BTreeMap<String, usize>,
    row: Vec<Cell<'a>>,
    grid: Option<Grid>,
    rows_written: usize,
}

impl<'a> Writer<'a> {
    fn write(&mut self, table: &'a Json<'a>, names: &[Json]) -> Result<()> {
        self.rows_written = 0;
        let names: Vec<String> = names.iter().map(|name| name.cell().label()).collect();
        match table {
            Json::List(rows) => rows.iter().try_for_each(|row| self.write_row(row, &names)),
            Json::Object(rows) if is_keyed_by_time(rows) => rows.iter().try_for_each(|(key, row)| {
                self.put("#key", Cell::Text(key))?;
                self.write_row(row, &names)
            }),
            Json::Object(entries) => self.write_columns(entries),
            _ => Ok(()),
        }
    }

    fn write_columns(&mut self, entries: &'a [(Cow<str>, Json<'a>)]) -> Result<()> {
        let length = column_length(entries);
        let columns: Vec<_> = entries.iter().filter(|(_, value)| value.is_column()).collect();
        if columns.iter().all(|(_, column)| matches!(column, Json::List(_))) {
            return (0..length).try_for_each(|at| {
                for (name, column) in &columns {
                    if let Json::List(items) = column
                        && items.len() == length
                    {
                        self.put(name, items[at].cell())?;
                    }
                }
                self.end_row()
            });
        }
        // Columns may lack some keys, so their cells are matched by key and not by place.
        let (mut places, mut rows) = (BTreeMap::new(), Vec::new());
        for (name, column) in columns {
            let Json::Object(cells) = column else { continue };
            for (key, value) in cells {
                let at = *places.entry(key.to_string()).or_insert(rows.len());
                if at == rows.len() {
                    rows.push(vec![("#key", Cell::Text(key))]);
                }
                rows[at].push((name, value.cell()));
            }
        }
        rows.iter()
            .try_for_each(|row| row.iter().try_for_each(|&(name, cell)| self.put(name, cell)).and(self.end_row()))
    }

    fn write_row(&mut self, row: &'a Json<'a>, names: &[String]) -> Result<()> {
        match row {
            Json::List(items) => items.iter().enumerate().try_for_each(|(at, item)| match names.get(at) {
                Some(name) if !name.is_empty() => self.put_nested(name, item),
                _ => self.put_nested(&format!("#{at}"), item),
            }),
            Json::Object(entries) => entries.iter().try_for_each(|(key, value)| self.put_nested(key, value)),
            _ => self.put("value", row.cell()),
        }?;
        self.end_row()
    }

    /// The fields of an object within a row are columns too, such as `price.amount`. Lists in a row are left out.
    fn put_nested(&mut self, name: &str, value: &'a Json<'a>) -> Result<()> {
        match value {
            Json::Object(entries) => {
                entries.iter().try_for_each(|(key, value)| self.put_nested(&format!("{name}.{key}"), value))
            }
            _ => self.put(name, value.cell()),
        }
    }

    #[inline(never)]
    fn put(&mut self, name: &str, cell: Cell<'a>) -> Result<()> {
        let column = self.columns.get(name).copied().unwrap_or(self.names.len());
        if column == self.names.len() {
            if column == MAX_FILE_COLUMNS {
                return Err(too_large(format!("its rows have more than {MAX_FILE_COLUMNS} keys")));
            }
            let is_made_up = name.strip_prefix('#').is_some_and(|rest| rest == "key" || rest.parse::<u32>().is_ok());
            self.columns.insert(name.into(), column);
            self.names.push(if is_made_up { "" } else { name }.into());
            self.row.push(Cell::Empty);
        }
        self.row[column] = cell;
        Ok(())
    }

    #[inline(never)]
    fn end_row(&mut self) -> Result<()> {
        self.rows_written += 1;
        let Some(grid) = &mut self.grid else { return Ok(()) };
        self.row.iter_mut().try_for_each(|cell| grid.push(std::mem::replace(cell, Cell::Empty)))?;
        grid.end_row(self.rows_written)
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
