//! Turns a file of any kind into a grid of cells.

mod archive;
mod decode;
mod delimited;
mod format;
mod json;
mod korean;
mod ods;
mod sheet;
mod workbook;
mod xls;
mod xlsx;

pub use decode::Decoder;

use super::grid::Grid;
use super::messages::{not_a_table, too_large};
use super::options::ReadOptions;
use archive::Zip;
use scoregrad_table::error::{Note, Result};
use scoregrad_table::limits::MAX_FILE_BYTES;
use sheet::Workbook;

pub struct Source {
    pub grid: Grid,
    /// The choices for the `sheet` option, and the one that was read.
    pub sheets: Vec<String>,
    pub sheet: String,
    /// The first row holds the keys of JSON objects.
    pub has_keys: bool,
}

pub fn open(bytes: &[u8], options: &ReadOptions, decoder: Decoder, notes: &mut Vec<Note>) -> Result<Source> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(format!("it is over {} MB", MAX_FILE_BYTES / 1_000_000)));
    }
    Opener { options, decoder, notes }.open(bytes, options.sheet.as_deref(), 0)
}

struct Opener<'a> {
    options: &'a ReadOptions,
    decoder: Decoder,
    notes: &'a mut Vec<Note>,
}

impl Opener<'_> {
    /// `depth` counts the archives around the bytes.
    fn open(&mut self, bytes: &[u8], sheet: Option<&str>, depth: usize) -> Result<Source> {
        if depth > 2 {
            return Err(not_a_table("is an archive of archives"));
        }
        if archive::is_gzip(bytes) {
            return self.open(&archive::gunzip(bytes)?, sheet, depth + 1);
        }
        if xls::is_compound_file(bytes) {
            return self.choose_sheet(&mut xls::Xls::open(bytes, self.decoder)?, sheet);
        }
        if !archive::is_zip(bytes) {
            return self.read_text(bytes);
        }
        let mut zip = Zip::open(bytes)?;
        if xlsx::is_office_file(&zip) {
            return self.choose_sheet(&mut xlsx::Xlsx::open(zip, bytes)?, sheet);
        }
        if ods::is_open_document(&zip) {
            return self.choose_sheet(&mut ods::Ods::open(zip)?, sheet);
        }
        let (name, names) = zip.choose_table(sheet, self.notes)?;
        let inner_sheet = sheet.filter(|sheet| *sheet != name);
        let source = self.open(&zip.unpack(&name)?, inner_sheet, depth + 1)?;
        Ok(if names.len() > 1 { Source { sheets: names, sheet: name, ..source } } else { source })
    }

    fn choose_sheet(&mut self, book: &mut dyn Workbook, wanted: Option<&str>) -> Result<Source> {
        let sheets: Vec<String> = book.sheets().into_iter().map(|sheet| sheet.name).collect();
        let (at, grid) = workbook::choose(book, wanted, self.notes)?;
        Ok(Source { grid, sheet: sheets[at].clone(), sheets, has_keys: false })
    }

    fn read_text(&mut self, bytes: &[u8]) -> Result<Source> {
        let text = decode::decode(bytes, self.options.encoding.as_deref(), self.decoder, self.notes)?;
        let (grid, has_keys) = match json::is_json(&text) {
            true => json::read(&text, self.notes)?,
            false => (delimited::split(&text, self.options.delimiter.as_deref(), self.notes)?, false),
        };
        Ok(Source { grid, sheets: Vec::new(), sheet: String::new(), has_keys })
    }
}
