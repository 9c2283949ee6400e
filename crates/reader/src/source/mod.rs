//! Turns a file of any kind into a grid of cells.

mod analytics;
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

use super::frame::Header;
use super::grid::Grid;
use super::layout::join::{Tab, join};
use super::messages::{not_a_table, note_about, shown, too_large};
use super::options::{ReadOptions, TimeColumn};
use archive::Zip;
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::limits::MAX_FILE_BYTES;
use sheet::Workbook;

/// The `sheet` that stands for all of them.
const ALL: &str = "*";

pub(crate) struct Source {
    pub grid: Grid,
    /// The choices for the `sheet` option, and the one that was read.
    pub sheets: Vec<String>,
    pub sheet: String,
    /// Where the header is, if the options or the kind of file say.
    pub header: Option<Header>,
}

pub(crate) fn open(bytes: &[u8], options: &ReadOptions, decoder: Decoder, notes: &mut Vec<Note>) -> Result<Source> {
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
        let names = zip.tables();
        if sheet == Some(ALL) && names.len() > 1 {
            return self.join_files(&mut zip, names, depth);
        }
        let name = zip.choose_table(&names, sheet, self.notes)?;
        let inner_sheet = sheet.filter(|sheet| *sheet != name);
        let source = self.open(&zip.unpack(&name)?, inner_sheet, depth + 1)?;
        Ok(if names.len() > 1 { Source { sheets: names, sheet: name, ..source } } else { source })
    }

    fn choose_sheet(&mut self, book: &mut dyn Workbook, wanted: Option<&str>) -> Result<Source> {
        let sheets: Vec<String> = book.sheets().into_iter().map(|sheet| sheet.name).collect();
        if wanted == Some(ALL) && sheets.len() > 1 {
            let header = self.stated_header();
            let tabs = workbook::visible(book, self.notes)?.into_iter().map(|(name, grid)| (name, grid, header));
            return self.joined(&tabs.collect::<Vec<_>>(), sheets);
        }
        let (at, grid) = workbook::choose(book, wanted.filter(|&name| name != ALL), self.notes)?;
        Ok(Source { grid, sheet: sheets[at].clone(), sheets, header: self.stated_header() })
    }

    fn join_files(&mut self, zip: &mut Zip, names: Vec<String>, depth: usize) -> Result<Source> {
        let (mut tabs, mut unreadable, mut size) = (Vec::new(), Vec::new(), 0usize);
        for name in &names {
            let bytes = zip.unpack(name)?;
            size += bytes.len();
            let mut notes = Vec::new();
            match (Opener { notes: &mut notes, ..*self }).open(&bytes, None, depth + 1) {
                Ok(Source { grid, header, .. }) => {
                    // A file may be packed once more.
                    size += grid.size().saturating_sub(bytes.len());
                    tabs.push((name.clone(), grid, header));
                }
                Err(error) if error.code == "not-a-table" => unreadable.push(name.as_str()),
                Err(error) => return Err(Error { message: format!("{error} This is file {}.", shown(name)), ..error }),
            }
            if size > MAX_FILE_BYTES {
                return Err(too_large(format!("its files unpack to more than {} MB", MAX_FILE_BYTES / 1_000_000)));
            }
            notes.retain(|note| !self.notes.contains(note));
            self.notes.extend(notes);
        }
        note_about(self.notes, "sheet", "Files that cannot be read were passed over", &unreadable);
        self.joined(&tabs, names)
    }

    fn joined(&mut self, tabs: &[Tab], sheets: Vec<String>) -> Result<Source> {
        Ok(Source {
            grid: join(tabs, self.options, self.notes)?,
            sheets,
            sheet: ALL.into(),
            header: Some(Header::FirstRow),
        })
    }

    fn stated_header(&self) -> Option<Header> {
        self.options.header_row.map(Header::Line)
    }

    fn read_text(&mut self, bytes: &[u8]) -> Result<Source> {
        let text = decode::decode(bytes, self.options.encoding.as_deref(), self.decoder, self.notes)?;
        let (grid, is_headed) = match json::is_json(&text) {
            true => json::read(&text, self.notes)?,
            false => self.read_delimited(&text)?,
        };
        let header = if is_headed { Some(Header::FirstRow) } else { self.stated_header() };
        Ok(Source { grid, sheets: Vec::new(), sheet: String::new(), header })
    }

    /// Also tells whether the first row is known to be the header.
    fn read_delimited(&mut self, text: &str) -> Result<(Grid, bool)> {
        let grid = delimited::split(text, self.options.delimiter.as_deref(), self.notes)?;
        let may_be_dated = match &self.options.time_column {
            TimeColumn::Named(name) => name == analytics::TIME_COLUMN,
            stated => *stated == TimeColumn::Guess,
        };
        let dated =
            if may_be_dated && self.options.header_row.is_none() { analytics::dated(&grid, self.notes)? } else { None };
        Ok(dated.map_or((grid, false), |dated| (dated, true)))
    }
}
