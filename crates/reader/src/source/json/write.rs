//! Writes the rows that were found into a grid.

use std::collections::BTreeMap;

use super::find::{Part, is_time};
use super::value::{Entries, Json, column_length, is_keyed_by_time};
use crate::grid::{Cell, Grid};
use crate::messages::too_large;
use scoregrad_table::error::Result;
use scoregrad_table::limits::MAX_FILE_COLUMNS;

/// Also tells whether the first row holds keys.
pub(super) fn grid<'a>(parts: &'a [Part<'a>]) -> Result<(Grid, bool)> {
    let mut writer = Writer::default();
    // Any row may bring a new key, so the first pass only gathers them.
    writer.write_all(parts)?;
    let has_keys = writer.names.iter().any(|name| !name.is_empty());
    let mut grid = Grid::default();
    writer.names.iter().try_for_each(|name| grid.push(Cell::Text(name)))?;
    grid.end_row(0)?;
    grid.series_column = series_key(parts).and_then(|key| writer.columns.get(key).copied());
    writer.grid = Some(grid);
    writer.row.fill(Cell::Empty);
    writer.write_all(parts)?;
    Ok((writer.grid.unwrap_or_default(), has_keys))
}

/// The first label that differs between parts. Keys with digits, such as `page1` and `2024`, may cut up one series.
fn series_key<'a>(parts: &[Part<'a>]) -> Option<&'a str> {
    let differs = |label: &&(&str, Cell)| parts.iter().any(|part| !part.labels.contains(label));
    let &(key, label) = parts[0].labels.iter().find(differs)?;
    (key != "series" || !label.label().contains(|c: char| c.is_ascii_digit())).then_some(key)
}

#[derive(Default)]
struct Writer<'a> {
    names: Vec<String>,
    /// By name, or for a column without one by its place.
    columns: BTreeMap<String, usize>,
    row: Vec<Cell<'a>>,
    grid: Option<Grid>,
    rows_written: usize,
    /// The part being written, and the times that its rows have not yet taken.
    labels: &'a [(&'a str, Cell<'a>)],
    times: std::slice::Iter<'a, Json<'a>>,
}

impl<'a> Writer<'a> {
    fn write_all(&mut self, parts: &'a [Part<'a>]) -> Result<()> {
        self.rows_written = 0;
        for part in parts {
            (self.labels, self.times) = (&part.labels, part.times.iter());
            let mut names: Vec<String> = part.names.iter().map(|name| name.cell().label()).collect();
            // Beside named labels, bare pairs need names too. Some programs write the value first.
            if let ([first, second], [], 2..) = (part.first_row().as_slice(), part.names, parts.len()) {
                let is_second = is_time(*second) && !is_time(*first);
                names = if is_second { ["value", "time"] } else { ["time", "value"] }.map(String::from).into();
                names.retain(|_| matches!(part.table, Json::List(_)) && part.times.is_empty());
            }
            self.write(part.table, &names)?;
        }
        Ok(())
    }

    fn write(&mut self, table: &'a Json<'a>, names: &[String]) -> Result<()> {
        match table {
            Json::List(rows) => rows.iter().try_for_each(|row| self.write_row(row, names)),
            Json::Object(rows) if is_keyed_by_time(rows) => rows.iter().try_for_each(|(key, row)| {
                self.put("#key", Cell::Text(key))?;
                self.write_row(row, names)
            }),
            Json::Object(entries) => self.write_columns(entries),
            _ => Ok(()),
        }
    }

    fn write_columns(&mut self, entries: &'a Entries<'a>) -> Result<()> {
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
        match self.times.next() {
            Some(Json::List(levels)) => {
                let time = levels.iter().rposition(|level| is_time(level.cell()));
                time.iter().try_for_each(|&at| self.put("time", levels[at].cell()))?;
                for (count, at) in (0..levels.len()).filter(|&at| Some(at) != time).enumerate() {
                    self.put(&if count == 0 { "id".into() } else { format!("id {}", count + 1) }, levels[at].cell())?;
                }
            }
            Some(time) => self.put("time", time.cell())?,
            None => {}
        }
        self.labels.iter().try_for_each(|&(name, label)| self.put(name, label))?;
        let Some(grid) = &mut self.grid else { return Ok(()) };
        self.row.iter_mut().try_for_each(|cell| grid.push(std::mem::replace(cell, Cell::Empty)))?;
        grid.end_row(self.rows_written)
    }
}
