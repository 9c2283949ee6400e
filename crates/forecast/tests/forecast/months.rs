//! Patterns through a month or at a quarter's edge, in daily rows.

use scoregrad_table::dates::{first_day_of, month_and_day};
use serde_json::json;

use crate::known::*;
use crate::support::*;

/// The month since 1970, the day in it, and the days left after that one.
fn place(row: usize) -> (i64, i64, i64) {
    let (month, day) = month_and_day((START / DAY) as i64 + row as i64);
    (month, day, first_day_of(month + 1) - first_day_of(month) - day)
}

#[track_caller]
fn assert_follows(seed: u64, rows: usize, most: f64, signal: impl Fn(usize) -> f64) {
    let table = table(DAY, &[("sales", about(seed, rows, 0.06, &signal))]);
    let forecast = forecast(&table, &json!({"horizon": 45, "samples": 400}));
    assert_close_to_best(&forecast, most, |step| (signal(rows + step), 0.06 * signal(rows + step)));
}

#[test]
fn spending_tails_off_after_pay_day() {
    assert_follows(1, 500, 1.3, |row| week(row) * (300.0 + 600.0 * (-((place(row).1 + 6) % 31) as f64 / 12.0).exp()));
}

#[test]
fn a_bill_restarts_on_the_first() {
    assert_follows(2, 400, 1.6, |row| 100.0 * place(row).1 as f64);
}

#[test]
fn a_rush_at_each_quarters_end_is_counted_once() {
    let is_rush = |(month, _, left): (i64, i64, i64)| month % 3 == 2 && left < 6;
    for seed in 1..=3 {
        assert_follows(seed, 1160, 1.25, |row| 400.0 * week(row) * if is_rush(place(row)) { 2.2 } else { 1.0 });
    }
}

#[test]
fn a_wandering_series_gets_no_pattern_through_the_month() {
    for seed in 1..=6 {
        let table = table(DAY, &[("load", wandering(seed, 330, 50.0, 0.9))]);
        let explained = explained(&table, 300, &json!({"horizon": 30}));
        assert!(!names(&explained[0]).contains(&"recurring dates"), "seed {seed}");
    }
}
