//! The yearly pattern: what recurs is learned, from a series or its siblings, and what happened once is not.

use scoregrad_table::{Table, civil};
use serde_json::json;

use crate::known::*;
use crate::support::*;

/// From 0 to 1.
fn date(step: f64, row: usize) -> f64 {
    civil(START + row as f64 * step).year_fraction
}

#[track_caller]
fn assert_follows(step: f64, rows: usize, horizon: usize, most: f64, signal: impl Fn(usize) -> f64) {
    let table = table(step, &[("sales", about(1, rows, 0.08, &signal))]);
    let forecast = forecast(&table, &json!({"horizon": horizon, "samples": 400}));
    assert_close_to_best(&forecast, most, |step| (signal(rows + step), 0.08 * signal(rows + step)));
}

#[test]
fn a_product_for_one_season_comes_back_at_its_size() {
    let week = 7.0 * DAY;
    let signal =
        |row| Some(date(week, row)).filter(|date| (0.25..0.45).contains(date)).map_or(0.0, |date| 900.0 * date);
    assert_follows(week, 218, 20, 2.2, signal);
}

#[test]
fn a_yearly_peak_is_no_new_level() {
    let signal = |row| 150.0 * week(row) * if (0.5..0.6).contains(&date(DAY, row)) { 3.0 } else { 1.0 };
    let table = table(DAY, &[("sales", about(1, 940, 0.08, signal))]);
    let medians = quantiles(&forecast(&table, &json!({"horizon": 42})), 0, 0.5);
    (21..42).for_each(|step| assert_near(medians[step] / signal(940 + step), 1.0, 0.12, "a median after the peak"));
}

#[test]
fn an_accident_a_year_ago_is_not_repeated() {
    for rows in [560, 900] {
        let is_stuck = |row: usize| (rows - 360..rows - 325).contains(&row);
        let signal = |row| if is_stuck(row) { 900.0 } else { 300.0 };
        assert_follows(DAY, rows, 40, 1.3, signal);
    }
}

#[test]
fn a_young_series_takes_its_siblings_year() {
    let (week, rows) = (7.0 * DAY, 200);
    let season = |row| 1.0 + 1.2 * (-((date(week, row) - 0.92) / 0.05).powi(2)).exp() + 0.2 * wave(row, 52);
    let mut young = about(9, rows, 0.05, |row| 400.0 * season(row));
    young[..rows - 35].fill(f64::NAN);
    let old = ["a", "b", "c", "d"]
        .into_iter()
        .zip(1..)
        .map(|(name, seed)| (name, about(seed, rows, 0.05, |row| 900.0 * season(row))));
    let table: Table = table(week, &[("young", young)].into_iter().chain(old).collect::<Vec<_>>());
    let forecast = forecast(&table, &json!({"horizon": 10, "samples": 400}));
    assert_close_to_best(&forecast, 2.0, |step| (400.0 * season(rows + step), 20.0 * season(rows + step)));
}

#[test]
fn weekends_can_have_a_year_of_their_own() {
    let warmth = |row| 0.5 - 0.5 * (std::f64::consts::TAU * date(DAY, row)).cos();
    assert_follows(DAY, 1150, 70, 1.4, |row| if row % 7 >= 5 { 200.0 + 700.0 * warmth(row) } else { 400.0 });
}

#[test]
fn the_band_widens_for_the_noisy_season() {
    let noise = |row| if (0.4..0.75).contains(&date(DAY, row)) { 150.0 } else { 25.0 };
    let values = normals(1, 1230).into_iter().enumerate().map(|(row, draw)| 1000.0 + noise(row) * draw).collect();
    let forecast = forecast(&table(DAY, &[("visits", values)]), &json!({"horizon": 60, "samples": 400}));
    assert_close_to_best(&forecast, 1.15, |step| (1000.0, noise(1230 + step)));
}

#[test]
fn only_the_seasons_that_a_series_has_are_named() {
    let table = table(DAY, &[("sales", about(1, 1130, 0.05, |row| 500.0 + 150.0 * wave(row, 365)))]);
    assert_eq!(names(&explained(&table, 1100, &json!({"horizon": 30}))[0]), ["level", "yearly season"]);
}
