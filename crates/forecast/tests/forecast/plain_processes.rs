//! Textbook processes, whose best forecast is known.

use scoregrad_kernels::statistics::{centre_and_spread, mean};
use serde_json::json;

use crate::known::*;
use crate::support::*;

fn daily(values: &[f64], horizon: usize) -> scoregrad_forecast::model::forecast::Forecast {
    forecast(&table(DAY, &[("x", values.to_vec())]), &json!({"horizon": horizon, "samples": 600}))
}

#[test]
fn noise_around_a_weekly_shape() {
    let signal = |row| 100.0 * week(row);
    assert_close_to_best(&daily(&noisy(1, 300, 5.0, signal), 14), 1.12, |step| (signal(300 + step), 5.0));
}

#[test]
fn a_level_that_comes_back() {
    let values = wandering(2, 1000, 50.0, 0.7);
    assert_close_to_best(&daily(&values, 14), 1.12, |step| {
        let kept = 0.7_f64.powi(step as i32 + 1);
        (50.0 + kept * (values[999] - 50.0), ((1.0 - kept * kept) / (1.0 - 0.49)).sqrt())
    });
}

#[test]
fn a_random_walk_has_the_right_band_near_and_far() {
    // A history holds few separate stretches of 60 steps, so the figures are averaged over several.
    let figures = [3, 4, 5, 6].map(|seed| {
        let values = wandering(seed, 1000, 500.0, 1.0);
        let forecast = daily(&values, 60);
        let deviation = |step: usize| (step as f64 + 1.0).sqrt();
        let spread = |step| centre_and_spread(forecast.sorted_cell(step, 0).into_iter()).1 / deviation(step);
        let [error, inside] = error_and_coverage(&forecast, |step| (values[999], deviation(step)));
        [error, inside, spread(0), spread(59)]
    });
    let [error, inside, first, last] = [0, 1, 2, 3].map(|at| mean(figures.map(|figures| figures[at])));
    assert!(error < 1.15 && inside > 0.8, "{figures:?}");
    assert_near(first, 1.03, 0.22, "the first step's spread over the true one");
    assert_near(last, 1.05, 0.35, "the last step's spread over the true one");
}

#[test]
fn a_meter_with_a_steady_drift() {
    let mut values = wandering(4, 600, 5000.0, 1.0);
    values.iter_mut().enumerate().for_each(|(row, value)| *value += 3.0 * row as f64);
    assert_close_to_best(&daily(&values, 30), 1.2, |step| {
        (values[599] + 3.0 * (step + 1) as f64, (step as f64 + 1.0).sqrt())
    });
}

#[test]
fn five_years_of_months_with_growth_and_a_growing_season() {
    let signal = |row| 1000.0 * 1.012_f64.powi(row as i32) * (1.0 + 0.3 * wave(row, 12));
    let table = table(1.0, &[("x", about(5, 60, 0.04, signal))]);
    let forecast = forecast(&table, &json!({"horizon": 12, "seasons": [12], "samples": 600}));
    assert_close_to_best(&forecast, 1.5, |step| (signal(60 + step), 0.04 * signal(60 + step)));
}

#[test]
fn monday_morning_after_a_quiet_weekend_is_no_spike() {
    let signal = |row: usize| if row % 168 < 120 && (8..16).contains(&(row % 24)) { 1000.0 } else { 200.0 };
    let forecast = forecast(&table(HOUR, &[("load", about(6, 972, 0.02, signal))]), &json!({"horizon": 72}));
    assert_median_follows(&forecast, 0, 60.0, |step| signal(972 + step));
}
