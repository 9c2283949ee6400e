//! Trading days, pay runs, dates that move and long holidays, on made-up tables whose true level is known.

use std::ops::Range;

use scoregrad_forecast::model::explain::Explained;
use scoregrad_table::Table;
use serde_json::{Value, json};

use crate::calendar_effects::*;
use crate::support::*;

/// The first day of each row, and then the end of the last.
fn bounds(first: &str, end: &str, starts_a_row: impl Fn(i64) -> bool) -> Vec<i64> {
    (day(first)..=day(end)).filter(|&day| starts_a_row(day)).collect()
}

fn is_first(day: i64) -> bool {
    date(day).day() == 1
}

fn is_monday(day: i64) -> bool {
    date(day).weekday() == jiff::civil::Weekday::Monday
}

/// Each row holds the sum of its days' levels. The last rows are forecast, and must be within a share of the truth.
#[track_caller]
fn learned(bounds: &[i64], settings: &Value, share: f64, level: impl Fn(i64) -> f64) -> Explained {
    let sums: Vec<f64> = bounds.windows(2).map(|row| (row[0]..row[1]).map(&level).sum()).collect();
    let values = sums.iter().zip(normals(1, sums.len())).map(|(sum, noise)| sum * (1.0 + 0.01 * noise)).collect();
    let time = bounds[..sums.len()].iter().map(|&day| day as f64 * DAY).collect();
    let origin = sums.len() - settings["horizon"].as_u64().unwrap() as usize;
    let found = explained_and_saved(&Table { time, ..table(DAY, &[("sales", values)]) }, origin, settings);
    assert_total(&found, share, |step| sums[origin + step]);
    found
}

/// A day of the month, or failing that the working day after (1) or before (−1) it.
fn is_due(today: i64, place: i8, side: i64) -> bool {
    let mut waiting = (1..).map(|by| today - side * by).take_while(|&day| is_weekend(day)).chain([today]);
    !is_weekend(today) && waiting.any(|day| date(day).day() == place)
}

fn plain_week(day: i64) -> f64 {
    if is_weekend(day) { 200.0 } else { 1000.0 }
}

#[test]
fn months_count_their_weekdays_without_any_option() {
    let months = bounds("2018-01-01", "2025-01-01", is_first);
    for week in [[1, 1, 1, 1, 1, 0, 0], [1, 1, 1, 1, 2, 4, 0]] {
        let found =
            learned(&months, &json!({"horizon": 12}), 0.03, |day| 100.0 * f64::from(week[(day + 3) as usize % 7]));
        assert!(names(&found).contains(&"recurring dates"));
    }
}

#[test]
fn a_month_with_three_pay_days_costs_more() {
    let wages = |day: i64| 100.0 + 5000.0 * f64::from(day % 14 == 1);
    learned(&bounds("2019-01-01", "2025-01-01", is_first), &json!({"horizon": 12}), 0.04, wages);
}

#[test]
fn a_week_holds_the_monthly_rent_or_not() {
    let weeks = bounds("2021-01-04", "2024-04-01", is_monday);
    let rent = |day: i64| 1500.0 * f64::from(is_due(day, 25, -1));
    let found = learned(&weeks, &json!({"horizon": 12}), 0.04, |day| 100.0 + rent(day));
    let first = |step: usize| weeks[weeks.len() - 13 + step];
    assert_part(&found, "recurring dates", 40.0, |step| (first(step)..first(step) + 7).map(rent).sum());
}

#[test]
fn a_long_holiday_moves_between_weeks_and_months() {
    let during = |days: Range<i64>| move |day| if days.contains(&from_easter(day)) { 60.0 } else { 100.0 };
    learned(&bounds("2016-01-01", "2024-07-01", is_first), &with_holidays(6), 0.04, during(-23..-2));
    learned(&bounds("2019-01-07", "2024-05-06", is_monday), &with_holidays(10), 0.05, during(-5..12));
    learned(&bounds("2020-01-01", "2024-04-10", |_| true), &with_holidays(50), 0.05, during(-32..-2));
    learned(&bounds("2020-01-01", "2024-04-15", |_| true), &with_holidays(21), 0.05, during(-2..7));
}

#[test]
fn a_date_moves_off_weekends_either_way() {
    // 15 June 2024 is a Saturday, and so is the 1st.
    for (place, side) in [(15, 1), (1, -1)] {
        let extra = |day: i64| 4000.0 * f64::from(is_due(day, place, side));
        let days = bounds("2021-06-01", "2024-06-24", |_| true);
        let found = learned(&days, &json!({"horizon": 30}), 0.05, |day| plain_week(day) + extra(day));
        assert_part(&found, "recurring dates", 150.0, |step| extra(day("2024-05-25") + step as i64));
    }
}

#[test]
fn fortnights_quarter_ends_and_second_tuesdays_add_up() {
    let level = |today: i64| {
        let left =
            (today..).take_while(|&day| date(day).month() == date(today).month()).filter(|&day| !is_weekend(day));
        let is_closing = date(today).month() % 3 == 0 && !is_weekend(today) && left.count() <= 4;
        let is_second_tuesday = is_monday(today - 1) && (8..15).contains(&date(today).day());
        let gains = [(is_closing, 2.0), (is_second_tuesday, 1.5), (today % 14 == 1, 3.0)];
        plain_week(today) * gains.iter().filter(|gain| gain.0).map(|gain| gain.1).product::<f64>()
    };
    learned(&bounds("2022-01-01", "2024-07-05", |_| true), &json!({"horizon": 28}), 0.06, level);
}

#[test]
fn a_date_can_replace_its_weekday() {
    let level = |day: i64| if is_on(day, 2, 14) { 3000.0 } else { 1200.0 - plain_week(day) };
    learned(&bounds("2019-06-01", "2024-02-20", |_| true), &json!({"horizon": 14}), 0.08, level);
}

#[test]
fn a_busy_summer_weekend_is_no_date_rule() {
    let level = |day: i64| if is_weekend(day) && (5..10).contains(&date(day).month()) { 900.0 } else { 500.0 };
    let time = times("2021-01-01", "2024-01-01", DAY);
    let table = Table { columns: vec![column(1, &time, |time| level(time as i64))], time };
    let (effects, rows) = fitted_effects(&table, &[scoregrad_forecast::inputs::Part::Year]);
    for row in 7..rows {
        assert_near(effects.at(row).gain / effects.at(row - 7).gain, 1.0, 0.2, &format!("the change in row {row}"));
    }
}

#[test]
fn a_holiday_seen_only_at_weekends_is_not_known_on_a_weekday() {
    // Two Saturdays, and then a Wednesday.
    let days = ["2023-03-11", "2023-06-10", "2023-09-13"].map(day);
    let settings = json!({"horizon": 7, "holidays": {"named": [{"name": "fair", "public": true, "days": days}]}});
    let time = times("2023-01-02", "2023-09-11", DAY);
    let table = Table { columns: vec![column(1, &time, |time| plain_week(time as i64))], time };
    let found = forecast(&table, &settings);
    let (low, high) = (quantiles(&found, 0, 0.05), quantiles(&found, 0, 0.95));
    assert!(low[2] < 300.0 && high[2] > 700.0 && low[1] > 850.0, "{low:?} to {high:?}");
}
