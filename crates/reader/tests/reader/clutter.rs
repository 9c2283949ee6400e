use crate::support::*;

const ROWS: &str = "2024-01-01,1,2\n2024-01-02,3,4\n2024-01-03,5,6\n";
const VALUES: &str = "2024-01-01 = 1 2 | 2024-01-02 = 3 4 | 2024-01-03 = 5 6";

#[track_caller]
fn assert_skips(above: &str, below: &str, quoted: &str) {
    let parsed = read(format!("{above}{ROWS}{below}")).noting("skipped-rows", quoted);
    assert_eq!(parsed.text(), format!("P1D: a, b | {VALUES}"), "{above}{below}");
}

#[test]
fn titles_comments_and_metadata_above_the_header() {
    assert_skips("Sales, by shop\n\n# made 2024-02-01\ndate,a,b\n", "", "Sales");
    assert_skips("2024-02-01\nwhen,a,b\n", "", "2024-02-01");
    assert_skips("Latitude,52.5,\nFrom,2024-01-01,2024-01-03\n\nwhen,a,b\n", "", "Latitude");
    assert_skips("lat,lon,height\n52.5,13.4,38\n\ntime,a,b\n", "", "lat");
    assert_skips("Account,Main,EUR\ndate,a,b\n", "", "Account");
}

#[test]
fn units_and_metadata_below_the_header() {
    assert_skips("date,a,b\n,kWh,°C\n", "", "kWh");
    assert_skips("when,a,b\nyyyy-mm-dd,m,s\nMultiplier,1,1000\n", "", "yyyy");
    assert_skips("date,a,b\nTotal,9,12\n", "", "Total");
}

#[test]
fn totals_footnotes_and_second_tables_at_the_end() {
    assert_skips("date,a,b\n", "Total,9,12\n", "Total");
    assert_skips("date,a,b\n", ",9,12\n", "9, 12");
    assert_skips("date,a,b\n", "\nSource: ONS, 2024\n1) provisional\n", "Source");
    assert_skips("date,a,b\n", "\nmonth,c,d\n2024-01-01,7,8\n", "month");
}

#[test]
fn subtotals_and_repeated_headers_in_the_body() {
    let file = "date,a,b\n2024-01-01,1,2\nWeek 1 total,1,2\n\ndate,a,b\n2024-01-02,3,4\n2024-01-03,5,6\n";
    assert_eq!(read(file).noting("skipped-rows", "2 rows").text(), format!("P1D: a, b | {VALUES}"));
}

#[test]
fn empty_rows_empty_columns_and_text_columns() {
    let file =
        ",,,,,,\n,date,a,,note,b,c,\n,2024-01-01,1,,ok,2,,\n,,,,,,\n,2024-01-02,3,,7 late,4,,\n,2024-01-03,5,,,6,NA,\n";
    let parsed = read(file).noting("dropped-columns", "\"note\"").noting("dropped-columns", "\"c\"");
    assert_eq!(parsed.text(), format!("P1D: a, b | {VALUES}"));
}

#[test]
fn every_column_gets_a_name_of_its_own() {
    let names = |header: &str| read(format!("{header}{ROWS}")).text().replace(&format!(" | {VALUES}"), "");
    assert_eq!(names("date,a,a\n"), "P1D: a, a (2)");
    assert_eq!(names("date,,b\n"), "P1D: Column 2, b");
    assert_eq!(names("date,a\n"), "P1D: a, Column 3");
    assert_eq!(names(""), "P1D: Column 2, Column 3");
    assert_eq!(names("date,101,102\n"), "P1D: 101, 102");
    assert_eq!(names("date,2022,2023\n"), "P1D: 2022, 2023");
    assert_eq!(names(",0,1\n"), "P1D: 0, 1");
    assert_eq!(names("a,b\n"), "P1D: a, b");
    assert_eq!(names("Price,Open,Close\nTicker,X,X\nDate,,\n"), "P1D: Open, Close");
}

#[test]
fn a_merged_upper_header_completes_repeated_names() {
    let parsed = read(",North,,South,\ndate,in,out,in,out\n2024-01-01,1,2,3,4\n2024-01-02,5,6,7,8\n");
    assert_eq!(parsed.headers, ["date", "North in", "North out", "South in", "South out"]);
}

#[test]
fn the_header_row_can_be_stated() {
    let file = format!("\ndate,a,b\ncode,X,Y\n{ROWS}");
    assert_eq!(read_with(&file, r#""headerRow": 3"#).text(), format!("P1D: X, Y | {VALUES}"));
    assert_eq!(read_with(&file, r#""headerRow": 0"#).text(), format!("P1D: Column 2, Column 3 | {VALUES}"));
    refusal(&file, r#""headerRow": 40"#, "invalid-option");
}

#[test]
fn columns_that_echo_the_time_go_unless_asked_for() {
    let file = ",date,year,station_id,y\n0,2023-12-31,2023,44,7\n1,2024-01-01,2024,44,8\n2,2024-01-02,2024,44,9\n";
    assert_eq!(
        read(file).noting("dropped-columns", "\"year\"").text(),
        "P1D: y | 2023-12-31 = 7 | 2024-01-01 = 8 | 2024-01-02 = 9"
    );
    assert!(
        read_with(file, r#""valueColumns": ["y", "year"]"#).text().starts_with("P1D: y, year | 2023-12-31 = 7 2023")
    );
    assert_eq!(place(&refusal(file, r#""valueColumns": ["z"]"#, "invalid-option")).1, "z");
}

#[test]
fn last_rows_with_only_some_columns_stay_and_empty_ones_go() {
    let file = "date,sales,promo\n2024-01-01,5,0\n2024-01-02,,1\n2024-01-03,,0\n2024-01-04,,\n";
    let expected = "P1D: sales, promo | 2024-01-01 = 5 0 | 2024-01-02 = NaN 1 | 2024-01-03 = NaN 0";
    assert_eq!(read(file).noting("empty-ends", "1 time").text(), expected);
}

#[test]
fn a_table_beside_the_first_is_kept_only_if_its_times_agree() {
    let file = "date,a,,date,b\n2024-01-01,1,,2024-01-02,5\n2024-01-02,2,,2024-01-03,6\n";
    assert_eq!(
        read(file).noting("dropped-columns", "times of their own").text(),
        "P1D: a | 2024-01-01 = 1 | 2024-01-02 = 2"
    );
    assert_eq!(read_with(file, r#""timeColumn": "date (2)""#).text(), "P1D: b | 2024-01-02 = 5 | 2024-01-03 = 6");
    assert_eq!(read("date,a,date,b\n2024-01-01,1,2024-01-01,5\n2024-01-02,2,2024-01-02,6\n").table.columns.len(), 2);
}

#[test]
fn a_short_row_is_noted() {
    read(format!("date,a,b\n{ROWS}2024-01-04,7")).noting("short-rows", "row 5");
}
