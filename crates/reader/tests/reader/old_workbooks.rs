//! Excel's xls and LibreOffice's ods.

use std::io::{Cursor, Write};

use crate::support::*;
use crate::xlsx::zipped;

fn record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), &body].concat()
}

/// The records of a workbook with one sheet. Style 1 is a date, and style 2 has a unit.
fn xls_stream(extra: &[u8]) -> Vec<u8> {
    let (begin, end) = (record(0x809, &[&[0, 6]]), record(0x0A, &[]));
    let globals = |start: usize| {
        let styles = [0u8, 14, 164].map(|format| record(0xE0, &[&[0, 0, format, 0]])).concat();
        // The second string is broken off after a letter, and goes on in UTF-16.
        let strings = record(0xFC, &[&[2, 0, 0, 0, 2, 0, 0, 0], &[4, 0, 0], b"date", &[2, 0, 0], b"a"]);
        let rest = record(0x3C, &[&[1], &0x416u16.to_le_bytes()]);
        let sheet = record(0x85, &[&(start as u32).to_le_bytes(), &[0, 0, 1, 0], b"S"]);
        let format = record(0x41E, &[&[164, 0, 8, 0, 0], b"0.00 EUR"]);
        [&begin, extra, &format, &styles, &sheet, &strings, &rest, &end].concat()
    };
    let at = |row: u8, column: u8, style: u8| [row, 0, column, 0, style, 0];
    let whole = |value: i32, hundredths: i32| (value << 2 | 2 | hundredths).to_le_bytes();
    let cells = [
        record(0x203, &[&at(2, 0, 1), &45_293f64.to_le_bytes()]),
        record(0xFD, &[&at(0, 0, 0), &[0; 4]]),
        record(0xFD, &[&at(0, 1, 0), &[1, 0, 0, 0]]),
        record(0x06, &[&at(0, 2, 0), &[0, 0, 0, 0, 0, 0, 0xFF, 0xFF]]),
        record(0x207, &[&[1, 0, 0], b"b"]),
        record(0xBD, &[&at(1, 0, 1), &whole(45_292, 0), &[2, 0], &whole(-150, 1), &[0, 0], &whole(7, 0), &[2, 0]]),
        record(0x27E, &[&at(2, 1, 2), &2.5f64.to_le_bytes()[4..]]),
        record(0x06, &[&at(2, 2, 0), &0.1f64.to_le_bytes()]),
    ];
    [globals(globals(0).len()), begin.clone(), cells.concat(), end.clone()].concat()
}

fn compound(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn xls_cells_of_every_kind() {
    let parsed = read(compound(&xls_stream(&[])));
    assert_eq!(parsed.text(), "P1D: aЖ, b | 2024-01-01 = -1.5 7 | 2024-01-02 = 2.5 0.1");
    assert_eq!(parsed.details[0].unit.as_deref(), Some("EUR"));
    assert_eq!(read(compound(&xls_stream(&record(0x22, &[&[1, 0]])))).times()[0], "2028-01-02");
}

#[test]
fn xls_with_a_password_or_damage_is_refused_without_a_panic() {
    assert!(refusal(compound(&xls_stream(&record(0x2F, &[]))), "", "not-a-table").message.contains("password"));
    let stream = xls_stream(&[]);
    for at in 0..stream.len() {
        refusal(compound(&stream[..at]), "", "not-a-table");
        let mut changed = stream.clone();
        changed[at] ^= 0xFF;
        drop(try_read(compound(&changed), ""));
    }
}

fn ods(rows: &str) -> Vec<u8> {
    let content =
        format!("<office:spreadsheet><table:table table:name=\"A &amp; B\">{rows}</table:table></office:spreadsheet>");
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zipped(&vec![("mimetype".into(), kind.into()), ("content.xml".into(), content.into())])
}

fn row(repeats: usize, cells: &[String]) -> String {
    format!("<table:table-row table:number-rows-repeated=\"{repeats}\">{}</table:table-row>", cells.concat())
}

fn cell(repeats: usize, attributes: &str, inside: &str) -> String {
    format!("<table:table-cell table:number-columns-repeated=\"{repeats}\" {attributes}>{inside}</table:table-cell>")
}

#[test]
fn ods_cells_repeat_and_have_types() {
    let text = |text: &str| {
        cell(1, "", &format!("<office:annotation><text:p>Hi</text:p></office:annotation><text:p>{text}</text:p>"))
    };
    let day = |day: usize| {
        let date = format!("office:value-type=\"date\" office:date-value=\"2024-01-0{day}\"");
        let money = format!("office:value-type=\"currency\" office:currency=\"EUR\" office:value=\"{day}.234\"");
        let hours = "office:value-type=\"time\" office:time-value=\"PT37H30M00S\"";
        row(1, &[cell(1, &date, "<text:p>Jan</text:p>"), cell(2, &money, ""), cell(1, hours, ""), cell(16_000, "", "")])
    };
    let header = row(1, &["date", "R&amp;D", "b<text:s/>c", "d"].map(text));
    let parsed =
        read(ods(
            &[row(3, &[cell(9, "", "")]), header, day(1), day(2), row(1_000_000, &[cell(16_000, "", "")])].concat()
        ));
    assert_eq!(parsed.text(), "P1D: R&D, b c, d | 2024-01-01 = 1.234 1.234 37.5 | 2024-01-02 = 2.234 2.234 37.5");
    assert_eq!((&parsed.sheets[0][..], parsed.details[0].unit.as_deref()), ("A & B", Some("EUR")));
    refusal(ods(&row(1_000_000, &[cell(16_000, "", "<text:p>1</text:p>")])), "", "too-large");
}
