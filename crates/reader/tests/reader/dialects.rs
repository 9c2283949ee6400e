use encoding_rs::{EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use scoregrad_reader::{ReadOptions, read_table_with};

use crate::support::*;

const CLEAN: &str = "date,café,b\n2024-01-01,1.5,2\n2024-01-02,3,4\n";
const TABLE: &str = "P1D: café, b | 2024-01-01 = 1.5 2 | 2024-01-02 = 3 4";

#[test]
fn a_clean_file_needs_no_notes() {
    let parsed = read(CLEAN);
    assert_eq!(parsed.text(), TABLE);
    assert_eq!((parsed.notes, parsed.headers), (vec![], ["date", "café", "b"].map(String::from).to_vec()));
}

#[test]
fn unicode_is_read_with_or_without_a_mark() {
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{CLEAN}")] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for file in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(read(file).text(), TABLE);
        }
    }
}

#[test]
fn code_pages_are_guessed_with_a_note_or_stated() {
    let file = |encoding: &'static Encoding, name| encoding.encode(&CLEAN.replace("café", name)).0.into_owned();
    for (encoding, name) in
        [(WINDOWS_1252, "Größe €"), (WINDOWS_1251, "Продажи"), (SHIFT_JIS, "日別売上"), (GBK, "日销售额")]
    {
        assert_eq!(read(file(encoding, name)).noting("encoding", encoding.name()).table.columns[0].name, name);
    }
    assert_eq!(read_with(file(WINDOWS_1250, "Łódź"), r#""encoding": "cp1250""#).table.columns[0].name, "Łódź");
    refusal(CLEAN, r#""encoding": "klingon""#, "invalid-option");
}

#[test]
fn one_bad_byte_does_not_spoil_the_rest_of_utf8() {
    let file = [&b"# \xFF\n"[..], CLEAN.replace(",b", ",größe").as_bytes()].concat();
    assert_eq!(read(file).noting("encoding", "not valid UTF-8").table.columns[1].name, "größe");
}

#[test]
fn every_delimiter_and_line_end() {
    for delimiter in [",", ";", "\t", "|", "   ", ", ", " | "] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            assert_eq!(read(CLEAN.replace(',', delimiter).replace('\n', end)).text(), TABLE, "{delimiter:?} {end:?}");
        }
    }
}

#[test]
fn other_delimiters_are_declared_or_stated() {
    let file = CLEAN.replace(',', "^");
    assert_eq!(read(format!("sep=^\r\n{file}")).text(), TABLE);
    assert_eq!(read_with(&file, r#""delimiter": "^""#).text(), TABLE);
    refusal(&file, r#""delimiter": "^^""#, "invalid-option");
}

#[test]
fn quotes_protect_delimiters_and_line_breaks() {
    let file = "date, \"a, \"\"b\"\"\",\"two\r\nlines\"\n2024-01-01, \"1,000.5\",=\"2\"\n2024-01-02, 3,'4";
    assert_eq!(read(file).text(), "P1D: a, \"b\", two lines | 2024-01-01 = 1000.5 2 | 2024-01-02 = 3 4");
}

#[test]
fn the_header_tells_one_column_of_decimal_commas_from_two_columns() {
    assert_eq!(read("y\n1,5\n7,25\n").text(), "index: y | step 0 = 1.5 | step 1 = 7.25");
    assert_eq!(read("x,y\n1,5\n7,25\n").text(), "index: x, y | step 0 = 1 5 | step 1 = 7 25");
}

#[test]
fn lines_that_were_quoted_whole_are_split() {
    assert_eq!(read(CLEAN.lines().map(|line| format!("\"{line}\"\n")).collect::<String>()).text(), TABLE);
}

#[test]
fn zeros_left_by_a_logger_are_ignored() {
    assert_eq!(read(format!("{CLEAN}{}", "\0".repeat(500))).text(), TABLE);
}

/// Node's decoders: EUC-KR without Windows' additions, and GBK without those of GB18030.
fn older_decoder(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    let lacks_added = encoding == EUC_KR && bytes.iter().any(|byte| (0x80..0xA1).contains(byte));
    let text = encoding.decode_without_bom_handling(bytes).0;
    Some(if lacks_added || encoding == GBK { "garbled".into() } else { text.replace(['€', '®'], "\u{FFFD}") })
}

#[test]
fn korean_and_chinese_do_not_depend_on_the_hosts_decoder() {
    let syllables: String = ('가'..='힣').chain("€®漢".chars()).collect();
    for (encoding, name) in [(EUC_KR, syllables.as_str()), (GB18030, "销售𠀀")] {
        let date = if encoding == EUC_KR { "날짜" } else { "日期" };
        let file = encoding.encode(&CLEAN.replace("café", name).replace("date", date)).0.into_owned();
        let parsed = read_table_with(&file, &ReadOptions::default(), older_decoder).unwrap();
        assert_eq!(parsed.table.columns[0].name, name);
    }
}
