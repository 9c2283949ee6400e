//! Excel's workbooks from 1995 to 2003: the records of the [MS-XLS] specification.
//!
//! calamine reads these too, but would bring the tables of every code page, 160 kB, into the download.

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use encoding_rs::{Encoding, WINDOWS_1252};

use super::decode::Decoder;
use super::format::Format;
use super::sheet::{Sheet, Tab, Workbook, damaged};
use crate::grid::{Cell, Grid};
use crate::messages::not_a_table;
use scoregrad_table::error::Result;

const FORMULA: u16 = 0x06;
const END: u16 = 0x0A;
const DATE_1904: u16 = 0x22;
const PASSWORD: u16 = 0x2F;
const CONTINUE: u16 = 0x3C;
const CODE_PAGE: u16 = 0x42;
const SHEET: u16 = 0x85;
const SHORT_NUMBERS: u16 = 0xBD;
const RICH_LABEL: u16 = 0xD6;
const STYLE: u16 = 0xE0;
const SHARED_STRINGS: u16 = 0xFC;
const SHARED_LABEL: u16 = 0xFD;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOLEAN_OR_ERROR: u16 = 0x205;
const FORMULA_TEXT: u16 = 0x207;
const SHORT_NUMBER: u16 = 0x27E;
const FORMAT: u16 = 0x41E;
const BEGIN: u16 = 0x809;

pub(super) fn is_compound_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

pub(super) struct Xls {
    stream: Vec<u8>,
    globals: Globals,
}

/// What the sheets share.
struct Globals {
    /// With the place in the stream where each begins.
    tabs: Vec<(Tab, usize)>,
    strings: Vec<String>,
    /// By the number of a cell's style.
    formats: Vec<Format>,
    counts_from_1904: bool,
    /// Before Excel 97, text was not Unicode.
    code_page: Option<&'static Encoding>,
    decoder: Decoder,
    has_password: bool,
}

enum Value {
    Number(f64, u16),
    Shared(usize),
    Text(String),
    Boolean(bool),
}

impl Xls {
    pub(super) fn open(bytes: &[u8], decoder: Decoder) -> Result<Self> {
        let locked = || not_a_table("is a workbook with a password, or an Office file of another kind");
        let mut cursor = Cursor::new(bytes);
        let mut file = CompoundFile::open(&mut cursor).map_err(|_| not_a_table("is a damaged .xls workbook"))?;
        let name = ["Workbook", "Book"].into_iter().find(|&name| file.exists(name)).ok_or_else(locked)?;
        let (part, mut stream) = (file.open_stream(name).map_err(|_| damaged())?, Vec::new());
        part.take(bytes.len() as u64).read_to_end(&mut stream).map_err(|_| damaged())?;
        let globals = Globals::read(&stream, decoder).ok_or_else(damaged)?;
        if globals.has_password { Err(locked()) } else { Ok(Self { stream, globals }) }
    }
}

impl Workbook for Xls {
    fn sheets(&self) -> Vec<Tab> {
        self.globals.tabs.iter().map(|(tab, _)| tab.clone()).collect()
    }

    fn read(&mut self, at: usize) -> Result<Grid> {
        let globals = &self.globals;
        let cells = self.stream.get(globals.tabs[at].1..).and_then(|sheet| globals.cells(sheet)).ok_or_else(damaged)?;
        // Some programs write a column at a time.
        let key = |(at, &(row, column, _)): (usize, &(u16, u16, Value))| {
            i64::from(row) << 46 | i64::from(column) << 30 | at as i64
        };
        let mut order: Vec<i64> = cells.iter().enumerate().map(key).collect();
        order.sort_unstable();
        let mut sheet = Sheet::new(globals.counts_from_1904);
        for rewrites in order.chunk_by(|a, b| a >> 30 == b >> 30) {
            let (row, column, value) = &cells[(rewrites[rewrites.len() - 1] % (1 << 30)) as usize];
            let (row, column) = (usize::from(*row), usize::from(*column));
            match value {
                Value::Number(value, style) => {
                    let format = globals.formats.get(usize::from(*style));
                    sheet.put_number(row, column, *value, format.unwrap_or(&Format::PLAIN))
                }
                Value::Shared(at) => sheet.put(row, column, Cell::Text(globals.strings.get(*at).ok_or_else(damaged)?)),
                Value::Text(text) => sheet.put(row, column, Cell::Text(text)),
                Value::Boolean(truth) => sheet.put(row, column, Cell::boolean(*truth)),
            }?;
        }
        sheet.finish()
    }
}

impl Globals {
    fn read(stream: &[u8], decoder: Decoder) -> Option<Self> {
        let mut globals = Self {
            tabs: Vec::new(),
            strings: Vec::new(),
            formats: Vec::new(),
            counts_from_1904: false,
            code_page: None,
            decoder,
            has_password: false,
        };
        let mut records = Records { body: &[], rest: stream };
        let mut by_id: Vec<Format> = (0..=u16::MAX).map(Format::built_in).collect();
        loop {
            match records.next_record()? {
                BEGIN => globals.code_page = (records.u16()? < 0x600).then_some(WINDOWS_1252),
                CODE_PAGE if globals.code_page.is_some() => globals.code_page = Some(code_page(records.u16()?)),
                DATE_1904 => globals.counts_from_1904 = records.u16()? == 1,
                FORMAT => {
                    let id = records.u16()?;
                    let length = if globals.code_page.is_some() { records.u8()?.into() } else { records.u16()? };
                    by_id[usize::from(id)] = Format::of_code(&globals.text(&mut records, length)?);
                }
                STYLE => {
                    let (_font, id) = (records.u16()?, records.u16()?);
                    globals.formats.push(by_id[usize::from(id)].clone());
                }
                SHEET => {
                    let (start, [hiding, kind, length]) = (records.u32()? as usize, records.bytes()?);
                    let tab = Tab { name: globals.text(&mut records, length.into())?, is_visible: hiding & 3 == 0 };
                    globals.tabs.extend((kind == 0).then_some((tab, start)));
                }
                SHARED_STRINGS => {
                    let (_uses, count) = (records.u32()?, records.u32()?);
                    for _ in 0..count {
                        let Some(length) = records.u16() else { break };
                        globals.strings.push(records.unicode(length)?);
                    }
                }
                PASSWORD => return Some(Self { has_password: true, ..globals }),
                END => return Some(globals),
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn text(&self, records: &mut Records, length: u16) -> Option<String> {
        let Some(encoding) = self.code_page else { return records.unicode(length) };
        (self.decoder)(encoding, &(0..length).map(|_| records.u8()).collect::<Option<Vec<u8>>>()?)
    }

    /// Each cell's row, column and value.
    fn cells(&self, sheet: &[u8]) -> Option<Vec<(u16, u16, Value)>> {
        let (mut records, mut cells) = (Records { body: &[], rest: sheet }, Vec::new());
        // A chart begins and ends inside its sheet, and has cells of its own.
        let mut depth = 0;
        loop {
            match records.next_record()? {
                BEGIN => depth += 1,
                END if depth <= 1 => return Some(cells),
                END => depth -= 1,
                _ if depth > 1 => {}
                FORMULA_TEXT => {
                    let length = records.u16()?;
                    cells.last_mut()?.2 = Value::Text(self.text(&mut records, length)?);
                }
                SHORT_NUMBERS => {
                    let (row, first) = (records.u16()?, records.u16()?);
                    for at in 0..(records.body.len() / 6) as u16 {
                        let style = records.u16()?;
                        cells.push((row, first.checked_add(at)?, Value::Number(short_number(records.u32()?), style)));
                    }
                }
                kind @ (NUMBER | SHORT_NUMBER | SHARED_LABEL | LABEL | RICH_LABEL | BOOLEAN_OR_ERROR | FORMULA) => {
                    cells.push((records.u16()?, records.u16()?, self.value(kind, &mut records)?));
                }
                _ => {}
            }
        }
    }

    fn value(&self, kind: u16, records: &mut Records) -> Option<Value> {
        let (style, error) = (records.u16()?, || Value::Text("#N/A".into()));
        Some(match kind {
            SHORT_NUMBER => Value::Number(short_number(records.u32()?), style),
            SHARED_LABEL => Value::Shared(records.u32()? as usize),
            LABEL | RICH_LABEL => {
                let length = records.u16()?;
                Value::Text(self.text(records, length)?)
            }
            BOOLEAN_OR_ERROR => match records.bytes()? {
                [truth, 0] => Value::Boolean(truth != 0),
                _ => error(),
            },
            // A formula's other results hide in the bits of a NaN. Text follows in a record of its own.
            _ => match records.bytes()? {
                [1, _, truth, _, _, _, 0xFF, 0xFF] => Value::Boolean(truth != 0),
                [2, _, _, _, _, _, 0xFF, 0xFF] => error(),
                [.., 0xFF, 0xFF] => Value::Text(String::new()),
                bytes => Value::Number(f64::from_le_bytes(bytes), style),
            },
        })
    }
}

fn code_page(number: u16) -> &'static Encoding {
    let label = match number {
        932 => "shift_jis".into(),
        936 => "gbk".into(),
        950 => "big5".into(),
        10_000 | 32_768 => "macintosh".into(),
        _ => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(WINDOWS_1252)
}

/// Thirty bits of an integer or of a double. The lowest two say which, and whether it is in hundredths.
fn short_number(bits: u32) -> f64 {
    let value = if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits as i32 >> 2) };
    if bits & 1 == 0 { value } else { value / 100.0 }
}

/// Reads the fields of one record after another. A long record goes on in `CONTINUE` records.
struct Records<'a> {
    body: &'a [u8],
    rest: &'a [u8],
}

impl Records<'_> {
    /// Gives its kind.
    #[inline(never)]
    fn next_record(&mut self) -> Option<u16> {
        let (&[a, b, c, d], rest) = self.rest.split_first_chunk()?;
        (self.body, self.rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        Some(u16::from_le_bytes([a, b]))
    }

    #[inline(never)]
    fn u8(&mut self) -> Option<u8> {
        while self.body.is_empty() && self.rest.starts_with(&CONTINUE.to_le_bytes()) {
            self.next_record()?;
        }
        self.body.split_off_first().copied()
    }

    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        bytes.iter_mut().try_for_each(|byte| self.u8().map(|next| *byte = next)).map(|()| bytes)
    }

    #[inline(never)]
    fn u16(&mut self) -> Option<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    #[inline(never)]
    fn u32(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// UTF-16, or only its low bytes, as a flag says at the start and again after each break between records.
    #[inline(never)]
    fn unicode(&mut self, length: u16) -> Option<String> {
        let mut flags = if length == 0 { self.u8().unwrap_or(0) } else { self.u8()? };
        let font_runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetics = if flags & 4 == 0 { 0 } else { self.u32()? };
        let mut units = Vec::new();
        for _ in 0..length {
            if self.body.is_empty() {
                flags = self.u8()?;
            }
            units.push(if flags & 1 == 0 { self.u8()?.into() } else { self.u16()? });
        }
        (0..phonetics.saturating_add(4 * u32::from(font_runs))).try_for_each(|_| self.u8().map(drop))?;
        Some(String::from_utf16_lossy(&units))
    }
}
