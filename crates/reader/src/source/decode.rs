//! Turns a file's bytes into text, and recognises files that are not text.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use super::korean;
use crate::messages::{not_a_table, shown};
use scoregrad_table::error::{Error, Note, Result};

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF-", "is a PDF document"),
    (b"\x89PNG", "is an image"),
    (b"\xFF\xD8\xFF", "is an image"),
    (b"GIF8", "is an image"),
    (b"7z\xBC\xAF", "is a 7z archive, and must be unpacked first"),
    (b"Rar!\x1A", "is a rar archive, and must be unpacked first"),
    (b"PAR1\x15", "is a Parquet file that is cut short, or inside an archive"),
    (b"SQLite format 3\0", "is an SQLite database"),
    (b"\xFF\xFE\0\0", "is UTF-32 text"),
];

const SAMPLE_BYTES: usize = 1 << 16;

/// Decodes any encoding but UTF-8, or gives `None` if it cannot. A browser has one, and the tables for East Asian
/// text would add 160 kB to the download.
pub type Decoder = fn(&'static Encoding, &[u8]) -> Option<String>;

pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    decoder: Decoder,
    notes: &mut Vec<Note>,
) -> Result<Cow<'a, str>> {
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(not_a_table(what));
    }
    if bytes.get(257..262) == Some(b"ustar") && bytes[256] == 0 {
        return Err(not_a_table("is a tar archive, and must be unpacked first"));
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
        false => decode_alike(encoding, bytes, decoder).map(Cow::Owned).ok_or_else(|| {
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
    }
    // For what it does not know of Big5 and its like, Node gives private characters.
    let is_garbled = |c: char| c == '\u{FFFD}' || (encoding != UTF_8 && ('\u{E000}'..='\u{F7FF}').contains(&c));
    if matches!(text, Cow::Owned(_)) && text.contains(is_garbled) {
        let message =
            format!("Some bytes are not valid {} and show as \u{FFFD} or a box. Try `encoding`.", encoding.name());
        notes.push(Note::new("encoding", message));
    }
    Ok(text)
}

/// Gives the same text in Node as in browsers.
pub(super) fn decode_alike(encoding: &'static Encoding, bytes: &[u8], decoder: Decoder) -> Option<String> {
    if encoding == EUC_KR {
        return korean::decode(bytes, &|old| decoder(EUC_KR, old));
    }
    // The standard gives the two one decoder, but Node's GBK lacks the later characters.
    decoder(if encoding == GBK { GB18030 } else { encoding }, bytes)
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
    // In the wrong code page one turns up by chance, but later than in the header.
    let first_date_word = |encoding: &'static Encoding| {
        let text = decode_alike(encoding, sample, decoder).filter(|text| text.matches('\u{FFFD}').count() <= 1)?;
        Some((text.chars().position(|c| "年月日时년월일날".contains(c))?, encoding))
    };
    // Western accents stand alone among ASCII letters; Cyrillic letters come in runs.
    let letters = sample.iter().filter(|&&byte| byte >= 0xC0).count();
    let in_runs = sample.windows(3).filter(|run| run.iter().all(|&byte| byte >= 0xC0)).count();
    let single_byte = if in_runs * 4 > letters { WINDOWS_1251 } else { WINDOWS_1252 };
    [SHIFT_JIS, GBK, EUC_KR]
        .into_iter()
        .filter_map(first_date_word)
        .min_by_key(|found| found.0)
        .map_or(single_byte, |found| found.1)
}

fn check_is_text(text: &str) -> Result<()> {
    // Loggers that lose power leave zeros at the end.
    let text = text.trim_end_matches('\0').trim_start();
    let start = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    match start.first() {
        _ if controls > 2 + start.len() / 100 => Err(not_a_table("holds binary data, not text")),
        Some(b'<') if text.contains("</") => Err(not_a_table("is a web page or XML")),
        _ => Ok(()),
    }
}
