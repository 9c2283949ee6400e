//! Turns a file's bytes into text, and recognises files that are not text.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use super::{not_a_table, shown};
use crate::error::{Error, Note, Result};

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF-", "is a PDF document"),
    (b"\x89PNG", "is an image"),
    (b"\xFF\xD8\xFF", "is an image"),
    (b"GIF8", "is an image"),
    (b"\x1F\x8B", "is compressed with gzip and must be unpacked first"),
    (b"\xD0\xCF\x11\xE0", "is an old .xls workbook, or one with a password"),
    (b"PAR1\x15", "is a Parquet file"),
    (b"SQLite format 3\0", "is an SQLite database"),
    (b"\xFF\xFE\0\0", "is UTF-32 text"),
];

const SAMPLE_BYTES: usize = 1 << 16;

/// Decodes any encoding but UTF-8, or gives `None` if it cannot. A browser has one, and the tables for East Asian
/// text would add 160 kB to the download.
pub type Decoder = fn(&'static Encoding, &[u8]) -> Option<String>;

pub fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    decoder: Decoder,
    notes: &mut Vec<Note>,
) -> Result<Cow<'a, str>> {
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(not_a_table(what));
    }
    let stated = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let message = format!("\"{label}\" is not a known `encoding`. Try \"utf-8\" or \"windows-1252\".");
            Error::invalid_option(message).with_value(label)
        })
    });
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let (known, bytes) = (marked.or(stated.transpose()?), &bytes[mark_length.unwrap_or(0)..]);
    let encoding = known.unwrap_or_else(|| guess(bytes, decoder));
    let text = match encoding == UTF_8 {
        true => str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed),
        false => decoder(encoding, bytes).map(Cow::Owned).ok_or_else(|| {
            Error::invalid_option(format!(
                "The `encoding` {} cannot be read here. Save the file as UTF-8.",
                encoding.name()
            ))
        })?,
    };
    check_is_text(&text)?;
    if known.is_none() && encoding != UTF_8 {
        let word = text.split(|c: char| c.is_ascii() && !c.is_alphanumeric()).find(|word| !word.is_ascii());
        let example = word.map_or(String::new(), |word| format!(", which gives {}", shown(word)));
        let message = format!("The file was read as {}{example}. If that is wrong, set `encoding`.", encoding.name());
        notes.push(Note::new("encoding", message));
    } else if matches!(text, Cow::Owned(_)) && text.contains('\u{FFFD}') {
        let message = format!("Some bytes are not valid {} and show as \u{FFFD}. Try `encoding`.", encoding.name());
        notes.push(Note::new("encoding", message));
    }
    Ok(text)
}

fn guess(bytes: &[u8], decoder: Decoder) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 4 && even * 4 < odd => return UTF_16LE,
        (even, odd) if even > start.len() / 4 && odd * 4 < even => return UTF_16BE,
        _ => {}
    }
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return UTF_8;
    }
    let rest = &bytes[Encoding::ascii_valid_up_to(bytes)..];
    let sample = &rest[..rest.len().min(SAMPLE_BYTES)];
    let (mut valid, mut invalid) = (0, 0);
    for chunk in sample.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid > 2 * invalid { UTF_8 } else { guess_code_page(sample, decoder) }
}

fn guess_code_page(sample: &[u8], decoder: Decoder) -> &'static Encoding {
    // An East Asian table nearly always has the character for year, month, day or time in it.
    let spells_dates = |encoding: &&'static Encoding| {
        let text = decoder(encoding, sample).unwrap_or_default();
        text.contains(['年', '月', '日', '时', '년', '월', '일', '날']) && text.matches('\u{FFFD}').count() <= 1
    };
    // Western accents stand alone among ASCII letters; Cyrillic letters come in runs.
    let letters = sample.iter().filter(|&&byte| byte >= 0xC0).count();
    let in_runs = sample.windows(3).filter(|run| run.iter().all(|&byte| byte >= 0xC0)).count();
    let single_byte = if in_runs * 4 > letters { WINDOWS_1251 } else { WINDOWS_1252 };
    [SHIFT_JIS, GBK, EUC_KR].into_iter().find(spells_dates).unwrap_or(single_byte)
}

fn check_is_text(text: &str) -> Result<()> {
    // Loggers that lose power leave zeros at the end.
    let text = text.trim_end_matches('\0').trim_start();
    let start = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    let after_bracket = start.get(1..).unwrap_or_default().trim_ascii_start().first();
    match (start.first(), after_bracket) {
        _ if controls > 2 + start.len() / 100 => Err(not_a_table("holds binary data, not text")),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']')) => {
            Err(not_a_table("is JSON (in code, parse it and pass the array of rows)"))
        }
        (Some(b'<'), _) if text.contains("</") => Err(not_a_table("is a web page or XML")),
        _ => Ok(()),
    }
}
