use scoregrad_table::limits::{MAX_FILE_BYTES, MAX_FILE_COLUMNS, MAX_LINE_BYTES, MAX_SERIES};

use crate::support::*;

#[test]
fn empty_files() {
    for file in ["", "\u{FEFF}", " \r\n\n", ",,,\n,,,\n"] {
        refusal(file, "", "empty-file");
    }
}

#[test]
fn files_that_are_no_table_are_named() {
    let files: [(&[u8], &str); 8] = [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\x89PNG\r\n", "image"),
        (b"\x1F\x8B\x08", "gzip"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1", ".xls"),
        (b"\x7FELF\x02\x01\x01\x00\x00\x00\x00\x03\x01", "binary"),
        (b"{\"a\": 1, \"b\": 2}", "JSON"),
        (b"<html><td>1</td></html>", "web page"),
        (b"Dear Ann,\nthe answer is, 42\nand no more\nthan that\nBest wishes\n", "words"),
    ];
    for (file, what) in files {
        assert!(refusal(file, "", "not-a-table").message.contains(what), "{what}");
    }
}

#[test]
fn no_numeric_column() {
    assert_eq!(place(&refusal("date,y\n2024-01-01,low\n2024-01-02,high\n", "", "no-numeric-column")), (2, "y", "low"));
    for file in ["date,y\n", "date,y\n2024-01-01,\n2024-01-02,NA\n", "date\n2024-01-01\n2024-01-02\n"] {
        refusal(file, "", "no-numeric-column");
    }
}

#[test]
fn a_broken_date_is_located_and_can_be_skipped() {
    for end in ["\n", "\r\n", "\r"] {
        let file = "\ndate,\"y\nz\"\n2024-02-28,1\n\n\n2024-02-30,2\n2024-02-29,3\n".replace('\n', end);
        assert_eq!(place(&refusal(&file, "", "invalid-time")), (6, "date", "2024-02-30"));
        assert_eq!(read_with(&file, r#""missing": ["2024-02-30"]"#).table.columns[0].values, [1.0, 3.0]);
    }
}

#[test]
fn dates_in_two_orders_or_in_no_known_form() {
    refusal(dated("time", &["2024-01-01 10:00 XYZ", "2024-01-01 11:00 XYZ"]), "", "invalid-time");
    refusal(dated("date", &["13/01/2024", "14/01/2024", "01/15/2024", "16/01/2024"]), "", "invalid-time");
    assert_eq!(place(&refusal(dated("date", &["Sol 1a", "Sol 2a"]), "", "invalid-time")), (2, "date", "Sol 1a"));
}

#[test]
fn a_stray_date_is_refused_before_the_grid_is_made() {
    let file =
        dated("t", &["2024-01-01 00:00:00", "2024-01-01 00:00:01", "9999-12-31 00:00:00", "2024-01-01 00:00:02"]);
    assert_eq!(place(&refusal(&file, "", "stray-time")), (4, "t", "9999-12-31"));
    assert_eq!(read_with(&file, r#""missing": ["9999-12-31 00:00:00"]"#).table.time.len(), 3);
    refusal(dated("t", &["1900-01-01", "2024-01-01", "2024-01-02", "2024-01-03"]), "", "stray-time");
}

#[test]
fn a_stray_quote_or_a_cut_inside_quotes() {
    let swallowing = "date,y,note\n2024-01-01,1,\"big\n2024-01-02,2,\n2024-01-03,3,\"a\"\n2024-01-04,4,\n";
    assert_eq!(place(&refusal(swallowing, "", "unclosed-quote")).0, 2);
    assert_eq!(
        place(&refusal("date,y\n2024-01-01,\"36,858\"\n2024-01-02,\"26,2", "", "unclosed-quote")),
        (3, "", "26,2")
    );
}

#[test]
fn an_unquoted_delimiter_in_a_value() {
    assert_eq!(place(&refusal("date,y\n2024-01-01,987\n2024-01-02,1,234\n", "", "ragged-row")), (3, "", "234"));
}

#[test]
fn input_past_the_limits() {
    refusal(vec![0; MAX_FILE_BYTES + 1], "", "too-large");
    refusal("1,".repeat(MAX_FILE_COLUMNS + 1), "", "too-large");
    assert!(refusal(vec![b','; MAX_LINE_BYTES + 1], "", "too-large").message.contains("a line"));
    let wide = |series: usize| format!("2024-01-01{0}\n2024-01-02{0}\n", ",1".repeat(series));
    assert_eq!(read(wide(MAX_SERIES)).table.columns.len(), MAX_SERIES);
    refusal(wide(MAX_SERIES + 1), "", "too-large");
    let error = refusal(dated("t", &["2020-01-01", "2022-01-01", "2024-01-01"]), r#""frequency": "PT1S""#, "too-large");
    assert!(error.message.contains("`frequency`"));
}
