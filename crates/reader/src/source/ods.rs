//! OpenDocument spreadsheets, as LibreOffice saves them.
//!
//! These are read as a stream. calamine would hold every sheet whole, at 56 bytes a cell, before any limit applies.

use std::io::BufReader;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::archive::Zip;
use super::format::Format;
use super::sheet::{Sheet, Tab, Workbook, damaged};
use crate::grid::{Cell, Grid};
use crate::messages::{not_a_table, too_large};
use scoregrad_table::error::Result;
use scoregrad_table::limits::{MAX_FILE_CELLS, MAX_LINE_BYTES};

const CONTENT: &str = "content.xml";

pub(super) fn is_open_document(zip: &Zip) -> bool {
    zip.has("mimetype") && zip.has(CONTENT)
}

#[derive(Default)]
pub(super) struct Ods {
    tabs: Vec<Tab>,
    grids: Vec<Grid>,
    /// The styles that hide a sheet.
    hiding: Vec<String>,
    cells_seen: usize,
}

/// A run of equal cells in a row.
struct Run {
    column: usize,
    count: usize,
    value: Value,
}

enum Value {
    Number(f64, Format),
    /// From an attribute.
    Stated(String),
    /// From the paragraphs in the cell.
    Shown(String),
}

impl Ods {
    pub(super) fn open(mut zip: Zip) -> Result<Self> {
        zip.check_parts()?;
        if !zip.unpack("mimetype")?.starts_with(b"application/vnd.oasis.opendocument.spreadsheet") {
            return Err(not_a_table("is an OpenDocument file of another kind than ods"));
        }
        let mut xml = Reader::from_reader(BufReader::new(zip.part(CONTENT)?));
        xml.config_mut().expand_empty_elements = true;
        let (mut book, mut buffer, mut style) = (Self::default(), Vec::new(), String::new());
        let (mut sheet, mut rows, mut column, mut runs) = (Sheet::new(false), 0..0usize, 0usize, Vec::new());
        // The depth within a comment or a drawing, whose text is not the cell's.
        let mut aside = 0usize;
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(|_| damaged())? {
                Event::Eof if book.grids.len() == book.tabs.len() => return Ok(book),
                Event::Eof => return Err(damaged()),
                Event::Start(_) if aside > 0 => aside += 1,
                Event::End(_) if aside > 0 => aside -= 1,
                _ if aside > 0 => {}
                Event::Start(tag) => match tag.name().0 {
                    "style:style" => style = attribute(&tag, "style:name"),
                    "style:table-properties" if attribute(&tag, "table:display") == "false" => {
                        book.hiding.push(style.clone());
                    }
                    "table:table" => {
                        let is_visible = !book.hiding.contains(&attribute(&tag, "table:style-name"));
                        book.tabs.push(Tab { name: attribute(&tag, "table:name"), is_visible });
                        rows = 0..0;
                    }
                    "table:table-row" => {
                        rows = rows.end..rows.end.saturating_add(count(&tag, "table:number-rows-repeated"));
                        column = 0;
                    }
                    "table:table-cell" | "table:covered-table-cell" => {
                        let count = count(&tag, "table:number-columns-repeated");
                        runs.pop_if(|run: &mut Run| run.is_empty());
                        runs.push(Run { column, count, value: value_of(&tag) });
                        column = column.saturating_add(count);
                    }
                    "text:p" | "text:s" | "text:tab" | "text:line-break" => append(&mut runs, " ")?,
                    name if name == "office:annotation" || name.starts_with("draw:") => aside = 1,
                    _ => {}
                },
                Event::Text(text) => append(&mut runs, &text.xml10_content())?,
                Event::GeneralRef(name) => append(&mut runs, &unescaped(&format!("&{};", name.as_ref())))?,
                Event::End(tag) if tag.name().0 == "table:table-row" => {
                    runs.pop_if(|run| run.is_empty());
                    book.put_rows(&mut sheet, rows.clone(), &std::mem::take(&mut runs))?;
                }
                Event::End(tag) if tag.name().0 == "table:table" => {
                    book.grids.push(std::mem::replace(&mut sheet, Sheet::new(false)).finish()?);
                }
                _ => {}
            }
        }
    }

    fn put_rows(&mut self, sheet: &mut Sheet, rows: std::ops::Range<usize>, runs: &[Run]) -> Result<()> {
        let Some(width) = runs.last().map(|run| run.column.saturating_add(run.count)) else { return Ok(()) };
        self.cells_seen = self.cells_seen.saturating_add(width.saturating_mul(rows.len()));
        if self.cells_seen > MAX_FILE_CELLS {
            return Err(too_large(format!("its sheets have more than {MAX_FILE_CELLS} cells")));
        }
        for (row, run) in rows.flat_map(|row| runs.iter().map(move |run| (row, run))) {
            (run.column..run.column + run.count).try_for_each(|column| match &run.value {
                Value::Number(value, format) => sheet.put_number(row, column, *value, format),
                Value::Stated(text) | Value::Shown(text) => sheet.put(row, column, Cell::Text(text)),
            })?;
        }
        Ok(())
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<Tab> {
        self.tabs.clone()
    }

    fn read(&mut self, at: usize) -> Result<Grid> {
        Ok(std::mem::take(&mut self.grids[at]))
    }
}

impl Run {
    fn is_empty(&self) -> bool {
        matches!(&self.value, Value::Shown(text) if text.trim().is_empty())
    }
}

#[inline(never)]
fn append(runs: &mut [Run], more: &str) -> Result<()> {
    match runs.last_mut().map(|run| &mut run.value) {
        Some(Value::Shown(text)) if text.len() + more.len() > MAX_LINE_BYTES => {
            return Err(too_large(format!("a cell is longer than {} MB", MAX_LINE_BYTES / 1_000_000)));
        }
        Some(Value::Shown(text)) => text.push_str(more),
        _ => {}
    }
    Ok(())
}

fn unescaped(text: &str) -> String {
    unescape(text).map(String::from).unwrap_or_default()
}

#[inline(never)]
fn attribute(tag: &BytesStart, name: &str) -> String {
    tag.try_get_attribute(name).ok().flatten().map(|found| unescaped(&found.value)).unwrap_or_default()
}

fn count(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).parse().unwrap_or(1).max(1)
}

fn value_of(tag: &BytesStart) -> Value {
    let stated = |name| Some(attribute(tag, name)).filter(|text| !text.is_empty());
    match attribute(tag, "office:value-type").as_str() {
        "float" | "percentage" | "currency" => (attribute(tag, "office:value").parse().ok())
            .map(|value| Value::Number(value, Format::Number(attribute(tag, "office:currency")))),
        "time" => days_in(&attribute(tag, "office:time-value")).map(|days| Value::Number(days, Format::Clock)),
        "date" => stated("office:date-value").map(Value::Stated),
        "boolean" => stated("office:boolean-value").map(Value::Stated),
        _ => stated("office:string-value").map(Value::Stated),
    }
    .unwrap_or(Value::Shown(String::new()))
}

/// The length of a duration such as `PT37H30M00S`.
fn days_in(duration: &str) -> Option<f64> {
    let (sign, fields) = duration.split_once('P')?;
    let field = |field: &str| {
        let (amount, unit) = field.trim_start_matches('T').split_at_checked(field.trim_start_matches('T').len() - 1)?;
        let per_day = [1.0, 24.0, 1_440.0, 86_400.0][["D", "H", "M", "S"].iter().position(|known| *known == unit)?];
        Some(amount.parse::<f64>().ok()? / per_day)
    };
    let days: Option<f64> = fields.trim_end_matches('T').split_inclusive(['D', 'H', 'M', 'S']).map(field).sum();
    days.map(|days| if sign == "-" { -days } else { days })
}
