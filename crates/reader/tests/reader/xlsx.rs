//! Writes the smallest workbooks that Excel's format allows.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

pub type Parts = Vec<(String, Vec<u8>)>;

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

pub const FORMATS: [&str; 7] =
    ["[h]:mm", "mm:ss.0", "#,##0.00 EUR", "0.0 kg", "[$€-407] #,##0.00;-#,##0.00", "0%", "d mmm yyyy"];

/// Lines of cells between commas. `@45292` is a number formatted as a date, `#N/A` an error, and `1.5~2` a
/// number in the third of the `FORMATS`.
pub fn sheet_data(text: &str) -> String {
    let cell = |row: usize, column: usize, text: &str| {
        let (text, style) =
            text.split_once('~').map_or((text, 0), |(text, at)| (text, at.parse::<usize>().unwrap() + 2));
        let place = format!("r=\"{}{}\"", char::from(b'A' + column as u8), row + 1);
        match text.strip_prefix('@') {
            Some(serial) => format!("<c {place} s=\"1\"><v>{serial}</v></c>"),
            None if text.is_empty() => String::new(),
            None if text.starts_with('#') => format!("<c {place} t=\"e\"><v>{text}</v></c>"),
            None if text.parse::<f64>().is_ok() => format!("<c {place} s=\"{style}\"><v>{text}</v></c>"),
            None => format!("<c {place} t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        }
    };
    let row = |(row, line): (usize, &str)| {
        format!(
            "<row>{}</row>",
            line.split(',').enumerate().map(|(column, text)| cell(row, column, text)).collect::<String>()
        )
    };
    text.lines().enumerate().map(row).collect()
}

/// Each sheet is a name and its `sheet_data`.
pub fn parts(sheets: &[(&str, String)], from_1904: bool) -> Parts {
    let link = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id=\"{id}\" Type=\"{RELATIONSHIPS}/{kind}\" Target=\"{target}\"/>")
    };
    let (mut list, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (at, (name, data)) in sheets.iter().enumerate() {
        list += &format!("<sheet name=\"{name}\" sheetId=\"{at}\" r:id=\"s{at}\"/>");
        links += &link(&format!("s{at}"), "worksheet", &format!("worksheets/{at}.xml"));
        parts
            .push((format!("xl/worksheets/{at}.xml"), format!("<worksheet><sheetData>{data}</sheetData></worksheet>")));
    }
    let workbook = format!(
        "<workbook xmlns:r=\"{RELATIONSHIPS}\"><workbookPr date1904=\"{from_1904}\"/><sheets>{list}</sheets></workbook>"
    );
    let each = |xml: &dyn Fn(usize) -> String| (0..FORMATS.len()).map(xml).collect::<String>();
    let styles = format!(
        "<styleSheet><numFmts>{}</numFmts><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"22\"/>{}</cellXfs></styleSheet>",
        each(&|at| format!("<numFmt numFmtId=\"{}\" formatCode=\"{}\"/>", 164 + at, FORMATS[at])),
        each(&|at| format!("<xf numFmtId=\"{}\"/>", 164 + at)),
    );
    parts.extend([
        ("[Content_Types].xml".into(), "<Types/>".into()),
        (
            "_rels/.rels".into(),
            format!("<Relationships>{}</Relationships>", link("w", "officeDocument", "xl/workbook.xml")),
        ),
        ("xl/workbook.xml".into(), workbook),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), styles),
    ]);
    parts.into_iter().map(|(name, xml)| (name, xml.into_bytes())).collect()
}

pub fn zipped(parts: &Parts) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::DEFLATE)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn workbook(text: &str) -> Vec<u8> {
    zipped(&parts(&[("Sheet1", sheet_data(text))], false))
}
