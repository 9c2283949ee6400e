//! Years that do not start in January.

use crate::support::*;

const MONTHS: [&str; 12] = ["Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"];
const APRIL: &str = r#""fiscalYearStart": 4"#;

#[track_caller]
fn assert_runs_from(file: &str, options: &str, first: &str, count: usize) {
    let parsed = read_with(file, options).noting("fiscal-year", "April");
    let expected: Vec<f64> = (0..count).map(|at| at as f64).collect();
    assert_eq!((parsed.times()[0].as_str(), &parsed.table.columns[0].values), (first, &expected), "{file}");
    assert_eq!(parsed.fiscal_year_start, Some(4));
}

#[test]
fn the_order_of_the_months_shows_the_start() {
    type Label = fn(usize) -> String;
    let labels: [(&str, Label); 5] = [
        ("Year", |year| format!("{}/{}", 2022 + year, 23 + year)),
        ("Year", |year| format!("FY{}", 23 + year)),
        ("Year", |year| format!("FY {}-{}", 22 + year, 23 + year)),
        ("Fiscal year", |year| (2023 + year).to_string()),
        ("Year", |year| (2022 + year).to_string()),
    ];
    for (header, label) in labels {
        let named = |at: usize| format!("{},{},{at}", label(at / 12), MONTHS[at % 12]);
        let numbered = |at: usize| format!("{},{},{at}", label(at / 12), (at + 3) % 12 + 1);
        let grid = |year: usize| (0..12).fold(label(year), |row, month| format!("{row},{}", year * 12 + month));
        let long = format!("{header},Month,sales");
        for file in [
            lines(&long, 0..24, named),
            lines(&long, (0..24).rev(), named),
            lines(&long, 0..24, numbered),
            lines(&format!("{header},{}", MONTHS.join(",")), 0..2, grid),
        ] {
            assert_runs_from(&file, "", "2022-04-01", 24);
        }
        assert_runs_from(&lines(&long, 0..17, named), "", "2022-04-01", 17);
    }
    let turned = lines("Month,FY2023,FY2024", 0..12, |at| format!("{},{at},{}", MONTHS[at], at + 12));
    assert_runs_from(&turned, "", "2022-04-01", 24);
    let one_cell = lines("period,y", 0..24, |at| format!("{} FY{},{at}", MONTHS[at % 12], 23 + at / 12));
    assert_runs_from(&one_cell, "", "2022-04-01", 24);
}

#[test]
fn quarters_and_years_take_the_start_from_the_option() {
    let spellings: [fn(usize, usize) -> String; 4] = [
        |year, quarter| format!("FY{} Q{quarter}", 2024 + year),
        |year, quarter| format!("Q{quarter} FY{}", 24 + year),
        |year, quarter| format!("{}/{} Q{quarter}", 2023 + year, 24 + year),
        |year, quarter| format!("FY{}Q{quarter}", 24 + year),
    ];
    for spelling in spellings {
        let file = lines("period,y", 0..8, |at| format!("{},{at}", spelling(at / 4, at % 4 + 1)));
        assert_runs_from(&file, APRIL, "2023-04-01", 8);
        assert_eq!(read(file).noting("fiscal-year", "set `fiscalYearStart`").fiscal_year_start, None);
    }
    let periods = lines("Fiscal Year,Period,y", 0..24, |at| format!("{},{},{at}", 2024 + at / 12, at % 12 + 1));
    assert_runs_from(&periods, APRIL, "2023-04-01", 24);
    assert_runs_from(
        &lines("FY,Period,y", 0..24, |at| format!("FY{},P{:02},{at}", 24 + at / 12, at % 12 + 1)),
        APRIL,
        "2023-04-01",
        24,
    );
    assert_runs_from(
        &lines("period,y", 0..24, |at| format!("FY{} P{:02},{at}", 2024 + at / 12, at % 12 + 1)),
        APRIL,
        "2023-04-01",
        24,
    );
    let years = lines("year,y", 0..3, |at| format!("FY{},{at}", 2024 + at));
    assert_runs_from(&years, APRIL, "2023-04-01", 3);
    assert_runs_from(&years, &format!(r#"{APRIL}, "fiscalYearNamedBy": "start""#), "2024-04-01", 3);
    assert_runs_from("item,FY24 Q1,FY24 Q2,FY24 Q3\ntea,0,1,2\njam,5,3,4", APRIL, "2023-04-01", 3);
}

#[test]
fn calendar_years_stay_as_they_are() {
    let row = |at: usize| format!("{},{},{at}", 2022 + (at + 3) / 12, MONTHS[at % 12]);
    for options in ["", APRIL] {
        let parsed = read_with(lines("Year,Month,y", 0..24, row), options);
        assert!(parsed.text().starts_with("P1M: y | 2022-04-01 = 0 |") && parsed.text().ends_with("2024-03-01 = 23"));
        assert_eq!(read_with(dated("quarter", &["2024 Q1", "2024 Q2"]), options).times()[0], "2024-01-01");
    }
}

#[test]
fn a_quarter_may_be_joined_to_its_fiscal_year() {
    let parsed = read_with(dated("Quarter", &["3QFY24", "4QFY24", "1QFY25"]), r#""fiscalYearStart": 4"#);
    assert_eq!(parsed.times(), ["2023-10-01", "2024-01-01", "2024-04-01"]);
}

#[test]
fn periods_are_months_only_if_a_year_has_about_twelve() {
    let frequency = |periods: usize| {
        let row = |at: usize| format!("{},{},{}", 2022 + at / periods, at % periods + 1, 50.0 * scatter(at));
        read(lines("Year,Period,Sales", 0..3 * periods, row)).frequency.to_string()
    };
    assert_eq!([4, 12, 13].map(frequency), ["P1Y", "P1M", "P1Y"]);
}
