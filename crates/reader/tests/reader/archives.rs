use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use scoregrad_table::limits::MAX_FILE_BYTES;

use crate::support::*;
use crate::xlsx::{parts, sheet_data, workbook, zipped};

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

#[test]
fn a_star_joins_the_files_that_are_alike() {
    let joined = |files: &[(&str, &str)]| {
        read_with(
            zip(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>()),
            r#""sheet": "*""#,
        )
    };
    let later = "Report\ny,date,z\n3,2024-01-03,7\n4,2024-01-04,9";
    let parsed = joined(&[("b.csv", later), ("prices.csv", "item,price\ntea,2"), ("a.csv", CSV)]);
    let expected = "P1D: y, z | 2024-01-01 = 1 NaN | 2024-01-02 = 2 NaN | 2024-01-03 = 3 7 | 2024-01-04 = 4 9";
    assert_eq!(parsed.noting("sheet", "left out: \"prices.csv\"").noting("skipped-rows", "b.csv").text(), expected);
    let shops = joined(&[("north", CSV), ("south", "date,y\n2024-01-01,8\n2024-01-02,5")]);
    assert_eq!(shops.text(), "P1D: north, south | 2024-01-01 = 1 8 | 2024-01-02 = 2 5");
    let years = joined(&[("y2023.csv", "month,y\nNov,1\nDec,2"), ("y2024.csv", "month,y\nJan,3\nFeb,4")]);
    assert_eq!(years.text(), "P1M: y | 2023-11-01 = 1 | 2023-12-01 = 2 | 2024-01-01 = 3 | 2024-02-01 = 4");
    for [first, second] in [["Jan 2024.csv", "Feb 2024.csv"], ["2024/till_2024-01.txt", "2024/till_2024-02.txt"]] {
        let months = joined(&[(first, "Day,y\n30,1\n31,2"), (second, "Day,y\n1,3\n2,4")]);
        assert_eq!(months.text(), "P1D: y | 2024-01-30 = 1 | 2024-01-31 = 2 | 2024-02-01 = 3 | 2024-02-02 = 4");
    }
    let year = "month,y\nNov,1\nDec,2\nJan,3";
    assert_eq!(joined(&[("Budget FY23.csv", year), ("Budget FY24.csv", year)]).times()[0], "2022-11-01");
}

#[test]
fn a_star_joins_sheets_whose_periods_run_across() {
    let joined = |sheets: [(&str, &str); 2]| {
        read_with(zipped(&parts(&sheets.map(|(name, text)| (name, sheet_data(text))), false)), r#""sheet": "*""#).text()
    };
    let expected = "P1M: tea, jam | 2023-11-01 = 1 5 | 2023-12-01 = 2 6 | 2024-01-01 = 3 8 | 2024-02-01 = 4 7";
    let (new, old) = ("Kind,Jan 2024,Feb 2024\ntea,3,4\njam,8,7", "Kind,Nov 2023,Dec 2023\njam,5,6\ntea,1,2");
    assert_eq!(joined([("new", new), ("old", old)]), expected);
    let bare = joined([
        ("2023", "Kind,Oct,Nov,Dec\ntea,1,2,3\njam,4,6,5"),
        ("2024", "Kind,Oct,Nov,Dec\ntea,7,8,9\njam,1,0,1"),
    ]);
    assert!(bare.starts_with("P1M: tea, jam | 2023-10-01 = 1 4 |") && bare.ends_with("2024-12-01 = 9 1"), "{bare}");
}
