use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use scoregrad_table::limits::MAX_FILE_BYTES;

use crate::support::*;
use crate::xlsx::{workbook, zipped};

const CSV: &str = "date,y\n2024-01-01,1\n2024-01-02,2\n";
const TABLE: &str = "P1D: y | 2024-01-01 = 1 | 2024-01-02 = 2";

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    zipped(&files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect())
}

#[test]
fn an_archive_of_one_table_is_unpacked() {
    let clutter = [0; 200];
    for file in [
        gzipped(CSV.as_bytes()),
        [gzipped(&CSV.as_bytes()[..9]), gzipped(&CSV.as_bytes()[9..])].concat(),
        zip(&[("__MACOSX/._a.csv", &clutter), ("README.txt", &clutter), ("export/a.CSV", CSV.as_bytes())]),
        zip(&[("a.xlsx", &workbook(CSV))]),
    ] {
        let parsed = read(file);
        assert_eq!((parsed.text().as_str(), parsed.notes), (TABLE, vec![]));
    }
}

#[test]
fn of_several_tables_the_largest_is_read_or_the_one_named() {
    let file = zip(&[("small.csv", b"z\n5\n6"), ("large.csv", CSV.as_bytes())]);
    let parsed = read(&file).noting("sheet", "File \"large.csv\"");
    assert_eq!((parsed.text().as_str(), parsed.sheets.len()), (TABLE, 2));
    assert_eq!(read_with(&file, r#""sheet": "small.csv""#).headers, ["z"]);
    refusal(&file, r#""sheet": "other.csv""#, "invalid-option");
}

#[test]
fn archives_that_are_too_large_cut_off_or_nested_are_refused() {
    refusal(gzipped(&vec![0; 1_000_000]).repeat(MAX_FILE_BYTES / 1_000_000 + 1), "", "too-large");
    let mut file = zip(&[("a.csv", CSV.as_bytes())]);
    let entry = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&(MAX_FILE_BYTES as u32 + 1).to_le_bytes());
    refusal(file, "", "too-large");
    refusal(&gzipped(CSV.as_bytes())[..30], "", "not-a-table");
    refusal((0..3).fold(CSV.as_bytes().to_vec(), |file, _| gzipped(&file)), "", "not-a-table");
}
