//! First and last steps that the file covers only in part.

use crate::support::*;

const DAILY_SUMS: &str = r#""frequency": "P1D", "aggregate": "sum""#;

fn hourly(hours: impl IntoIterator<Item = usize>) -> String {
    lines("time,y", hours, |hour| format!("{},1", hours_on(hour as f64)))
}

#[test]
fn half_a_day_is_not_summed_as_a_day_unless_it_is_kept() {
    let file = hourly(6..108);
    let parsed = read_with(&file, DAILY_SUMS).noting("partial-step", "first step, 2024-01-01");
    let parsed = parsed.noting("partial-step", "last step, 2024-01-05, so it was left out (see `partialSteps`)");
    assert_eq!(parsed.text(), "P1D: y | 2024-01-02 = 24 | 2024-01-03 = 24 | 2024-01-04 = 24");
    let kept = read_with(&file, &format!(r#"{DAILY_SUMS}, "partialSteps": "keep""#)).noting("partial-step", "too low");
    assert_eq!(values(&kept, "y"), [18.0, 24.0, 24.0, 24.0, 12.0]);
    assert_eq!(values(&read_with(&file, r#""frequency": "P1D""#), "y"), [1.0; 5]);
}

#[test]
fn each_column_and_each_series_is_judged_apart() {
    let wide =
        lines("time,a,b", 0..96, |hour| format!("{},{},1", hours_on(hour as f64), if hour < 60 { "1" } else { "" }));
    let long = lines("time,id,y", (0..192).filter(|at| at % 2 == 1 || *at < 120), |at| {
        format!("{},{},1", hours_on((at / 2) as f64), ["a", "b"][at % 2])
    });
    for file in [wide, long] {
        assert!(read_with(file, DAILY_SUMS).text().ends_with("02 = 24 24 | 2024-01-03 = NaN 24 | 2024-01-04 = NaN 24"));
    }
}

#[test]
fn hours_and_days_that_are_always_closed_are_not_missed() {
    let open = |end: usize| hourly((0..end).filter(|hour| (9..17).contains(&(hour % 24)) && hour / 24 % 7 < 6));
    let weekly = r#""frequency": "P1W", "aggregate": "sum""#;
    assert_eq!(values(&read_with(open(24 * 21), weekly), "y"), [48.0; 3]);
    assert_eq!(read_with(open(24 * 20), DAILY_SUMS).times().len(), 20);
    assert_eq!(read_with(open(24 * 19 + 13), DAILY_SUMS).times().len(), 19);
}

#[test]
fn months_make_whole_or_partial_quarters() {
    let quarters = |months: usize| {
        let file = lines("month,y", 1..=months, |month| format!("2024-{month:02},1"));
        values(&read_with(file, r#""frequency": "P3M", "aggregate": "sum""#), "y").to_vec()
    };
    assert_eq!([quarters(8), quarters(9)], [vec![3.0; 2], vec![3.0; 3]]);
}

#[test]
fn a_list_that_was_exported_at_noon_loses_its_last_day() {
    let days = |orders: usize| {
        let row =
            |at: usize| format!("{},2,9", hours_on((at / 20 * 24 + 8) as f64 + ((at % 20) as f64 + scatter(at)) / 2.0));
        read_as_suggested(lines("time,amount,unit price", 0..orders, row), "").0.times().len()
    };
    assert_eq!([days(600), days(608)], [30, 30]);
}
