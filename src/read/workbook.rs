//! Reads the cells of an xlsx workbook's data sheet.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::grid::{Cell, Grid, Kind};
use super::time::numeric::excel_time;
use super::{frame, not_a_table, shown, too_large};
use crate::error::{Error, Note, Result, quoted_list};
use crate::table::dates::DAY;
use crate::table::limits::{MAX_FILE_BYTES, MAX_FILE_CELLS, MAX_UNPACKED_BYTES};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub struct Sheet {
    pub grid: Grid,
    pub name: String,
    pub all_names: Vec<String>,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn open(bytes: &[u8], wanted: Option<&str>, notes: &mut Vec<Note>) -> Result<Sheet> {
    check_archive(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|_| damaged())?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (all_names, visible): (Vec<_>, Vec<_>) =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).unzip();
    if let Some(name) = wanted {
        if !all_names.iter().any(|known| known == name) {
            let message = format!("There is no `sheet` {}. The workbook has {}.", shown(name), quoted_list(&all_names));
            return Err(Error::invalid_option(message).with_value(name));
        }
        return Ok(Sheet { grid: read_sheet(&mut workbook, name)?, name: name.into(), all_names });
    }
    let (mut best, mut cells_seen) = (None, 0usize);
    for (name, visible) in all_names.iter().zip(visible) {
        if cells_seen > MAX_FILE_CELLS {
            return Err(too_large(format!("its sheets have more than {MAX_FILE_CELLS} cells. Set `sheet`")));
        }
        let grid = read_sheet(&mut workbook, name)?;
        cells_seen += (0..grid.rows()).map(|row| grid.row_width(row)).sum::<usize>();
        let cells = (0..grid.rows()).flat_map(|row| grid.cells(row));
        let numbers = cells.filter(|cell| cell.kind() == Kind::Number).count();
        let merit = (numbers > 0, visible, numbers > 2 && frame::has_times(&grid), numbers);
        if best.as_ref().is_none_or(|(best, _, _)| merit > *best) {
            best = Some((merit, grid, name.clone()));
        }
    }
    let (_, grid, name) = best.ok_or_else(damaged)?;
    if all_names.len() > 1 {
        let message =
            format!("Sheet {} was read. To choose from {}, set `sheet`.", shown(&name), quoted_list(&all_names));
        notes.push(Note::new("sheet", message));
    }
    Ok(Sheet { grid, name, all_names })
}

fn damaged() -> Error {
    not_a_table("is a damaged or incomplete xlsx workbook")
}

/// Unpacks every part into nothing first, because the sizes that an archive states can be false.
fn check_archive(bytes: &[u8]) -> Result<()> {
    const MOST_PARTS: usize = 10_000;
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged())?;
    if archive.index_for_name("[Content_Types].xml").is_none() && archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(not_a_table("is a zip archive or a document, not an xlsx workbook"));
    }
    if archive.index_for_name("xl/workbook.bin").is_some() || archive.index_for_name("word/document.xml").is_some() {
        return Err(not_a_table("is an Office file of another kind than xlsx"));
    }
    // Unlike the sheets, the shared strings are held in memory whole.
    let strings = archive.by_name("xl/sharedStrings.xml").map_or(0, |part| part.size());
    let stated = archive.decompressed_size().unwrap_or(0);
    if stated > MAX_UNPACKED_BYTES.into() || strings > MAX_FILE_BYTES as u64 || archive.len() > MOST_PARTS {
        let megabytes = MAX_UNPACKED_BYTES / 1_000_000;
        return Err(too_large(format!("the workbook unpacks to more than {megabytes} MB, or has too much text")));
    }
    let mut allowance = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|_| damaged())?;
        let size = part.size().min(allowance);
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(|_| damaged())? > size {
            return Err(damaged());
        }
        allowance -= size;
    }
    Ok(())
}

/// Cell by cell, since a range would allocate the whole rectangle out to the farthest one.
fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Grid> {
    let days_since_1900 = if workbook.has_1904_epoch() { 1_462.0 } else { 0.0 };
    let mut cells = workbook.worksheet_cells_reader(name).map_err(|_| damaged())?;
    let (mut grid, mut open_row) = (Grid::default(), 0);
    while let Some(found) = cells.next_cell().map_err(|_| damaged())? {
        let cell = match found.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => Cell::Number(*value as f64),
            DataRef::Float(value) => Cell::Number(*value),
            DataRef::Bool(value) => Cell::boolean(*value),
            DataRef::SharedString(text) => Cell::Text(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::Text(text),
            DataRef::Error(_) => Cell::Text("#N/A"),
            DataRef::DateTime(time) if time.is_duration() || time.as_f64() <= 1.0 => {
                Cell::Clock((time.as_f64() * DAY as f64).round() as i64)
            }
            DataRef::DateTime(time) => Cell::Time(excel_time(time.as_f64() + days_since_1900)),
        };
        let (row, column) = found.get_position();
        if row > open_row {
            grid.end_row(open_row as usize + 1)?;
            open_row = row;
        }
        if row < open_row || (column as usize) < grid.open_cells() {
            return Err(damaged());
        }
        while grid.open_cells() < column as usize {
            grid.push(Cell::Empty)?;
        }
        grid.push(cell)?;
    }
    grid.end_row(open_row as usize + 1)?;
    Ok(grid)
}
