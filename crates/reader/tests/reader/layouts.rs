use scoregrad_reader::{Cell, ReadOptions, Rows};

use crate::support::*;

const TABLE: &str = "P1Y: north, south | 2021-01-01 = 1 4 | 2022-01-01 = 2 5 | 2023-01-01 = 3 6";
const MONTHS: &str = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec";

#[test]
fn every_layout_gives_the_same_table() {
    for file in [
        "year,north,south\n2021,1,4\n2022,2,5\n2023,3,6",
        "area,year,y\nnorth,2021,1\nnorth,2022,2\nnorth,2023,3\nsouth,2021,4\nsouth,2022,5\nsouth,2023,6",
        "y,year,area\n1,2021,north\n4,2021,south\n2,2022,north\n5,2022,south\n3,2023,north\n6,2023,south",
        "area,year,y\nnorth,2021,1\n,2022,2\n,2023,3\nsouth,2021,4\n,2022,5\n,2023,6",
        "area,2021,2022,2023\nnorth,1,2,3\nsouth,4,5,6",
        "area,2021,2022*,2023 (p)\nnorth,1,2,3\nsouth,4,5,6",
        "year,north,south\n2021,1,4\n2022*,2,5\n2023e,3,6",
        "Title\n\nunit,area,code,2023,2022,2021,Total\nkg,north,N,3,2,1,6\nkg,south,S,6,5,4,15\nTotal,,,9,7,5,21\n\
        Source: us",
        ",2021-01-01,2022-01-01,2023-01-01,2024-01-01\nnorth,1,2,3,\nsouth,4,5,6,..",
    ] {
        assert_eq!(read(file).text(), TABLE, "{file}");
    }
}

fn long(header: &str, row: impl Fn(usize, usize) -> String) -> String {
    let rows = (0..4).flat_map(|id| (1..=3).map(move |day| (id, day)));
    format!("date,{header}\n{}", rows.map(|(id, day)| format!("2024-01-0{day},{}\n", row(id, day))).collect::<String>())
}

fn names(file: &str, options: &str) -> Vec<String> {
    read_with(file, options).table.columns.into_iter().map(|column| column.name).collect()
}

#[test]
fn several_id_columns_and_numbered_ids() {
    let file = long("store,item,sales", |id, day| format!("{},{},{}", id / 2, ["tea", "jam"][id % 2], id * day));
    assert_eq!(names(&file, ""), ["store 0 / tea", "store 0 / jam", "store 1 / tea", "store 1 / jam"]);
    let by_item = read_with(&file, r#""idColumns": ["item"], "valueColumns": ["sales"], "aggregate": "sum""#);
    assert_eq!(by_item.text(), "P1D: tea, jam | 2024-01-01 = 2 4 | 2024-01-02 = 4 8 | 2024-01-03 = 6 12");
    assert_eq!(names(&file, r#""idColumns": [], "valueColumns": ["sales"], "aggregate": "sum""#), ["sales"]);
    refusal(&file, r#""layout": "wide""#, "duplicate-times");
}

#[test]
fn only_the_ids_that_are_needed_name_a_series() {
    let file = long("state,shop,code,y", |id, day| format!("S{},shop{id},C{id},{}", id / 2, id + day));
    assert_eq!(names(&file, ""), ["shop0", "shop1", "shop2", "shop3"]);
}

#[test]
fn an_id_with_two_values_counts_beside_one_with_hundreds() {
    let row = |at: usize| format!("{},g{},{},{at}\n", ["kg", "eur"][at % 2], at / 2 % 300, 2020 + at / 600);
    assert_eq!(names(&format!("unit,geo,year,y\n{}", (0..1_800).map(row).collect::<String>()), "").len(), 600);
}

#[test]
fn a_zone_that_changes_with_the_clocks_is_no_id() {
    let row = |at: usize| {
        let (hour, zone) = if at < 26 { (at, "EDT") } else { (at - 1, "EST") };
        format!("2024-11-0{} {:02}:00,{zone},{at}\n", 2 + hour / 24, hour % 24)
    };
    assert_eq!(names(&format!("time,zone,y\n{}", (0..60).map(row).collect::<String>()), ""), ["y"]);
}

#[test]
fn value_columns_are_per_series_shared_or_attributes() {
    let file = long("id,y,price,holiday,lat", |id, day| format!("s{id},{},{},{},5{id}", id + day, id * day, day % 2));
    let found = names(&file, "");
    assert_eq!((found.len(), &found[0][..], &found[4][..], &found[8][..]), (9, "s0 / y", "s0 / price", "holiday"));
    read(&file).noting("shared-columns", "holiday").noting("dropped-columns", "lat");
    assert_eq!(names(&file, r#""valueColumns": ["y"]"#), ["s0", "s1", "s2", "s3"]);
}

#[test]
fn series_may_start_and_end_apart() {
    let parsed = read("id,date,y\nNA,2024-01-01,1\nNA,2024-01-02,2\nNO,2024-01-02,3\nNO,2024-01-03,4\n");
    assert_eq!(parsed.text(), "P1D: NA, NO | 2024-01-01 = 1 NaN | 2024-01-02 = 2 3 | 2024-01-03 = NaN 4");
}

#[test]
fn look_alike_ids_are_pointed_out() {
    read(long("id,y", |id, day| format!("{},{day}", ["North", "NORTH", "East", "West"][id])))
        .noting("similar-names", "NORTH");
}

#[test]
fn sensors_that_report_in_turn_share_a_calendar() {
    let row =
        |at: usize| format!("{},{},{at}\n", 1_700_000_040 + at / 2 * 60 + at % 2 * 21 + at % 3, ["a", "b"][at % 2]);
    let parsed = read(format!("ts,device,y\n{}", (0..20).map(row).collect::<String>()));
    assert!(
        parsed.text().starts_with("PT1M: a, b | 2023-11-14 22:14 = 0 1 | 2023-11-14 22:15 = 2 3"),
        "{}",
        parsed.text()
    );
}

#[test]
fn amounts_near_two_thousand_are_not_a_header() {
    let parsed = read("shop,month,y\na,2024-01,1990\na,2024-02,2000\na,2024-03,2010\nTotal,,6000");
    assert_eq!(parsed.text(), "P1M: y | 2024-01-01 = 1990 | 2024-02-01 = 2000 | 2024-03-01 = 2010");
}

#[test]
fn years_by_months_either_way_round() {
    let counts = |from: usize| (from..from + 12).map(|count| count.to_string()).collect::<Vec<_>>().join(",");
    let down = MONTHS.split(',').enumerate().map(|(at, month)| format!("{month},{},{}\n", at + 1, at + 13));
    for file in [
        format!("Year,{MONTHS},Annual\n2022,{},78\n2023,{},222\n2024,***", counts(1), counts(13)),
        format!("Year,{}\n2023,{}\n2022,{}", counts(1), counts(13), counts(1)),
        format!("Month,2022,2023\n{}", down.collect::<String>()),
    ] {
        let parsed = read(&file).noting("layout", "`layout`");
        assert_eq!((parsed.frequency.to_string(), &parsed.times()[13][..]), ("P1M".into(), "2023-02-01"), "{file}");
        assert_eq!(parsed.table.columns[0].values, (1..=24).map(f64::from).collect::<Vec<_>>());
    }
}

#[test]
fn years_by_quarters_with_ids_and_days_by_hours() {
    let parsed = read("area,year,Q1,Q2,Q3,Q4\nn,2023,1,2,3,4\ns,2023,5,6,7,8\nn,2024,9,,,\ns,2024,10,,,");
    assert!(parsed.text().ends_with("2023-10-01 = 4 8 | 2024-01-01 = 9 10"));
    let parsed = read("date,00:00,06:00,12:00,18:00\n2024-01-01,1,2,3,4\n2024-01-02,5,6,,");
    assert!(parsed.text().ends_with("2024-01-01 18:00 = 4 | 2024-01-02 00:00 = 5 | 2024-01-02 06:00 = 6"));
}

#[test]
fn quarters_under_their_years() {
    let parsed = read(",2023,,2024,\narea,Q3,Q4,Q1,Q2\nn,1,2,3,4\n");
    assert_eq!(parsed.text(), "P3M: n | 2023-07-01 = 1 | 2023-10-01 = 2 | 2024-01-01 = 3 | 2024-04-01 = 4");
}

#[test]
fn the_layout_can_be_stated() {
    let money = "year,M1,M2\n2023,1,2\n2024,3,4";
    assert_eq!(names(money, ""), ["M1", "M2"]);
    assert_eq!(read_with(money, r#""layout": "year-by-month""#).times()[1], "2023-02-01");
    assert_eq!(names("area,2022,2023\nn,1,2\ns,3,4", r#""layout": "wide""#), ["2022", "2023"]);
    assert_eq!(names("id,y\na,1\nb,2\na,3\nb,4", r#""layout": "long""#), ["a", "b"]);
    refusal(money, r#""layout": "periods-across""#, "invalid-option");
    refusal(money, r#""layout": "long""#, "invalid-option");
}

#[test]
fn a_callers_rows_are_read_like_a_file() {
    let read_rows = |second: Cell| {
        let mut rows = Rows::new(&["when", "y", "open"].map(String::from))?;
        let start = Cell::Time(time("2024-01-01") as i64);
        for row in
            [[start, Cell::Number(1.234), Cell::boolean(true)], [second, Cell::Text("$2"), Cell::Number(f64::NAN)]]
        {
            row.into_iter().try_for_each(|cell| rows.push(cell))?;
            rows.end_row()?;
        }
        rows.read(&ReadOptions::default())
    };
    assert_eq!(
        read_rows(Cell::Text("2024-01-02")).unwrap().text(),
        "P1D: y, open | 2024-01-01 = 1.234 1 | 2024-01-02 = 2 NaN"
    );
    assert_eq!(place(&read_rows(Cell::Text("2024-01-32")).unwrap_err()), (2, "when", "2024-01-32"));
}
