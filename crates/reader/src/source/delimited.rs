//! Splits delimited text into cells, finding the delimiter if it must.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use crate::grid::{Cell, Grid, Kind};
use crate::messages::{cut, not_a_table, shown, too_large};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::limits::MAX_LINE_BYTES;

/// Stands in for the delimiter of a file with one column.
const NO_DELIMITER: u8 = 0x1F;

pub(super) fn split(text: &str, stated: Option<&str>, notes: &mut Vec<Note>) -> Result<Grid> {
    // Loggers that lose power leave zeros at the end.
    let text = text.trim_end_matches('\0');
    check_line_lengths(text.as_bytes())?;
    let grid = split_once(text, stated, notes)?;
    // Opened with the wrong delimiter and saved again, a file has each whole line in one quoted cell.
    let is_wrapped = grid.width == 1
        && text.starts_with('"')
        && (0..grid.rows()).take(50).all(|row| grid.cell(row, 0).kind() == Kind::Text);
    if !is_wrapped {
        return Ok(grid);
    }
    let (mut lines, mut line) = (String::new(), 1);
    for row in 0..grid.rows() {
        lines += &"\n".repeat(grid.line(row) - line);
        lines += &String::from_utf8_lossy(grid.bytes(row, 0));
        line = grid.line(row);
    }
    split_once(&lines, stated, notes)
}

/// The csv crate holds a row whole, at up to ten times its size, before its cells can be counted.
fn check_line_lengths(mut text: &[u8]) -> Result<()> {
    while text.len() > MAX_LINE_BYTES {
        let end = memchr::memrchr2(b'\r', b'\n', &text[..=MAX_LINE_BYTES]);
        let end = end.ok_or_else(|| too_large(format!("a line is longer than {} MB", MAX_LINE_BYTES / 1_000_000)))?;
        text = &text[end + 1..];
    }
    Ok(())
}

fn split_once(text: &str, stated: Option<&str>, notes: &mut Vec<Note>) -> Result<Grid> {
    let (declared, text) = take_sep_line(text);
    let delimiter = match stated.map(str::as_bytes) {
        Some(b"\\t") => b'\t',
        Some(&[byte]) if !matches!(byte, b'"' | b'\r' | b'\n') => byte,
        Some(_) => {
            let message = "`delimiter` must be one ASCII character, and not a quote or a line break.";
            return Err(Error::invalid_option(message).with_value(stated.unwrap_or_default()));
        }
        None => declared.unwrap_or_else(|| sniff(text)),
    };
    let name = [(b';', "semicolons"), (b'\t', "tabs"), (b'|', "pipes"), (b' ', "spaces")];
    if let Some((_, name)) = name.iter().find(|name| name.0 == delimiter && stated.is_none() && declared.is_none()) {
        notes.push(Note::new("delimiter", format!("Columns were split at {name}. If that is wrong, set `delimiter`.")));
    }
    let text = without_space_before_quotes(text, delimiter);
    let mut grid = Grid::with_capacity(text.len());
    read_rows(&text, delimiter, usize::MAX, &mut grid)?;
    grid.delimiter = Some(delimiter);
    Ok(grid)
}

/// Excel's `sep=;` line. Its line break stays, so that rows keep their numbers.
fn take_sep_line(text: &str) -> (Option<u8>, &str) {
    let end = text.find(['\r', '\n']).unwrap_or(text.len());
    match text[..end].trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, rest @ ..]
            if delimiter.is_ascii() && rest.iter().all(|byte| byte == delimiter || *byte == b' ') =>
        {
            (Some(*delimiter), &text[end..])
        }
        _ => (None, text),
    }
}

/// A quote only opens a field when it comes first, so `a, "b, c"` would split in three.
fn without_space_before_quotes(text: &str, delimiter: u8) -> Cow<'_, str> {
    let delimiter = char::from(delimiter);
    let mut text = Cow::Borrowed(text);
    if delimiter == ' ' || !text.contains('"') {
        return text;
    }
    let (mut tight, mut quoted) = (String::new(), false);
    if text.contains(&format!("{delimiter} ")) && text.contains(" \"") {
        for piece in text.split_inclusive('"') {
            let before = piece.strip_suffix('"').map(|before| before.trim_end_matches(' '));
            match before.filter(|before| !quoted && before.ends_with(delimiter)) {
                Some(before) => tight.extend([before, "\""]),
                None => tight.push_str(piece),
            }
            quoted = !quoted;
        }
        text = Cow::Owned(tight);
    }
    text
}

fn read_rows(text: &str, delimiter: u8, most_rows: usize, grid: &mut Grid) -> Result<()> {
    let mut builder = ReaderBuilder::new();
    let mut reader = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let (mut start, mut line) = (0, 0);
    while grid.rows() < most_rows && reader.read_record(&mut record).map_err(|_| not_a_table("is not valid text"))? {
        let end = reader.position().byte() as usize;
        line += 1 + blank_lines(text.as_bytes(), start);
        if let Some(field) = unclosed_field(text.get(start..end).unwrap_or_default(), &record, end == text.len()) {
            let opening = field.lines().next().unwrap_or_default();
            let message = format!("Row {line} opens a quote before {} and never closes it.", shown(opening));
            return Err(Error::new("unclosed-quote", message).at_row(line).with_value(cut(opening)));
        }
        for field in record.iter().filter(|field| delimiter != b' ' || !field.is_empty()) {
            grid.push(Cell::Text(field))?;
        }
        grid.end_row(line)?;
        start = end;
    }
    Ok(())
}

/// The empty lines at `start`, which the csv crate skips without a word.
fn blank_lines(text: &[u8], start: usize) -> usize {
    let breaks = (start..text.len()).take_while(|&at| matches!(text[at], b'\r' | b'\n'));
    breaks.filter(|&at| at == 0 || text[at - 1..=at] != *b"\r\n").count()
}

/// The csv crate lets a stray quote swallow the rows after it, and accepts a file cut off inside quotes.
fn unclosed_field<'a>(raw: &str, record: &'a StringRecord, is_last: bool) -> Option<&'a str> {
    let has_break = |text: &str| memchr::memchr2(b'\r', b'\n', text.as_bytes()).is_some();
    if has_break(record.as_slice()) {
        let mut rest = raw;
        return record.iter().filter(|field| has_break(field)).find(|field| {
            let closed = rest.split_once(&format!("\"{}\"", field.replace('"', "\"\"")));
            closed.map(|(_, after)| rest = after).is_none()
        });
    }
    let last = record.iter().next_back().filter(|last| is_last && !last.is_empty() && !last.contains('"'))?;
    (raw.strip_suffix(last)?.ends_with('"') && raw.matches('"').count() % 2 == 1).then_some(last)
}

/// The delimiter that turns the most of the first rows into numbers and dates.
fn sniff(text: &str) -> u8 {
    let start = &text[..text.floor_char_boundary(1 << 19)];
    let mut best = (b',', Fit::default());
    for delimiter in [b',', b';', b'\t', b'|', NO_DELIMITER, b' '] {
        let mut grid = Grid::default();
        // A fault is met again, and reported, when the whole file is read.
        let _ = read_rows(&without_space_before_quotes(start, delimiter), delimiter, 400, &mut grid);
        let fit = Fit::of(&grid, delimiter);
        // Spaces split names and dates too, so they must do far better.
        if (fit.data_bytes, fit.header_agrees) > (best.1.data_bytes, best.1.header_agrees)
            && (delimiter != b' ' || (fit.data_bytes > 2 * best.1.data_bytes && fit.data_bytes > fit.text_bytes))
        {
            best = (delimiter, fit);
        }
    }
    best.0
}

#[derive(Default)]
struct Fit {
    data_bytes: usize,
    /// Tells the one column `1,5` from the two columns `1` and `5`.
    header_agrees: bool,
    /// In the rows that have data.
    text_bytes: usize,
}

impl Fit {
    fn of(grid: &Grid, delimiter: u8) -> Self {
        let mut fit = Self::default();
        for row in 0..grid.rows() {
            if grid.row_width(row) == 1 && delimiter != NO_DELIMITER && delimiter != b',' {
                continue;
            }
            let is_data = |&column: &usize| match grid.cell(row, column).kind() {
                Kind::Number => true,
                Kind::Time => grid.row_width(row) > 1,
                Kind::Blank | Kind::Text => false,
            };
            let bytes: usize = (0..grid.row_width(row)).filter(is_data).map(|at| grid.bytes(row, at).len() + 1).sum();
            if fit.data_bytes == 0 {
                fit.header_agrees = true;
            }
            if bytes > 0 {
                fit.text_bytes +=
                    (0..grid.row_width(row)).map(|at| grid.bytes(row, at).len() + 1).sum::<usize>() - bytes;
                fit.header_agrees &= grid.row_width(row.saturating_sub(1)) == grid.row_width(row);
            }
            fit.data_bytes += bytes;
        }
        fit.header_agrees &= fit.data_bytes > 0;
        fit
    }
}
