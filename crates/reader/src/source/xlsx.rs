//! Excel's workbooks since 2007.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style};

use super::archive::Zip;
use super::format::Format;
use super::sheet::{Sheet, Tab, Workbook, damaged};
use crate::grid::{Cell, Grid};
use crate::messages::{not_a_table, too_large};
use scoregrad_table::error::Result;
use scoregrad_table::limits::MAX_FILE_BYTES;

pub(super) fn is_office_file(zip: &Zip) -> bool {
    zip.has("[Content_Types].xml") || zip.has("xl/workbook.xml")
}

pub(super) struct Xlsx<'a> {
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
    tabs: Vec<Tab>,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(mut zip: Zip, bytes: &'a [u8]) -> Result<Self> {
        if zip.has("xl/workbook.bin") || zip.has("word/document.xml") {
            return Err(not_a_table("is an Office file of another kind than xlsx"));
        }
        // Unlike the sheets, the shared strings are held in memory whole.
        if zip.stated_size("xl/sharedStrings.xml") > MAX_FILE_BYTES as u64 {
            return Err(too_large(format!("the workbook has more than {} MB of text", MAX_FILE_BYTES / 1_000_000)));
        }
        zip.check_parts()?;
        let book = calamine::Xlsx::new(Cursor::new(bytes)).map_err(|_| damaged())?;
        let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let tabs =
            sheets.map(|sheet| Tab { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible });
        Ok(Self { tabs: tabs.collect(), book })
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<Tab> {
        self.tabs.clone()
    }

    /// Cell by cell, since a range would allocate the whole rectangle out to the farthest one.
    fn read(&mut self, at: usize) -> Result<Grid> {
        let mut sheet = Sheet::new(self.book.has_1904_epoch());
        let mut cells = self.book.worksheet_cells_reader(&self.tabs[at].name).map_err(|_| damaged())?;
        let formats: Vec<Option<Format>> = cells.styles().iter().map(format_of).collect();
        while let Some((found, style)) = cells.next_cell_with_style_id().map_err(|_| damaged())? {
            let (row, column) = (found.get_position().0 as usize, found.get_position().1 as usize);
            let mut number = |value: f64, usual: &Format| {
                sheet.put_number(row, column, value, formats.get(style).and_then(Option::as_ref).unwrap_or(usual))
            };
            match found.get_value() {
                DataRef::Empty => Ok(()),
                DataRef::Int(value) => number(*value as f64, &Format::PLAIN),
                DataRef::Float(value) => number(*value, &Format::PLAIN),
                DataRef::DateTime(time) => number(time.as_f64(), &Format::Date),
                DataRef::Bool(value) => sheet.put(row, column, Cell::boolean(*value)),
                DataRef::SharedString(text) => sheet.put(row, column, Cell::Text(text)),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    sheet.put(row, column, Cell::Text(text))
                }
                DataRef::Error(_) => sheet.put(row, column, Cell::Text("#N/A")),
            }?;
        }
        sheet.finish()
    }
}

/// `None` leaves it to calamine to tell a date from a number.
fn format_of(style: &Style) -> Option<Format> {
    let format = style.number_format.as_ref()?;
    let built_in = format.format_id.and_then(|id| id.try_into().ok()).map_or(Format::PLAIN, Format::built_in);
    match format.format_code.as_str() {
        "" | "General" => Some(built_in).filter(|format| *format != Format::PLAIN),
        code => Some(Format::of_code(code)),
    }
}
