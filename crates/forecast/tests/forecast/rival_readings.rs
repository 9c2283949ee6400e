//! Events that are still going on, and slopes: each path keeps to one reading of the history.

use scoregrad_forecast::model::forecast::Forecast;
use serde_json::json;

use crate::known::*;
use crate::support::*;

fn daily(values: Vec<f64>, horizon: usize) -> Forecast {
    forecast(&table(DAY, &[("sales", values)]), &json!({"horizon": horizon, "samples": 400}))
}

/// Of a forecast of one series.
fn totals(forecast: &Forecast) -> Vec<f64> {
    forecast.paths.chunks(forecast.time.len()).map(|path| path.iter().sum()).collect()
}

#[test]
fn a_stock_out_ends_as_the_earlier_ones_did() {
    let is_out = |row: usize| [70..75, 180..184, 333..339, 420..425, 496..500].iter().any(|rows| rows.contains(&row));
    let forecast = daily(about(1, 500, 0.1, |row| if is_out(row) { 0.0 } else { 80.0 * week(row) }), 28);
    assert!(share(&totals(&forecast), |total| total > 80.0 * 20.0) > 0.7);
    let note = forecast.notes.iter().find(|note| note.code == "series-end").unwrap();
    assert!(note.message.contains("stock-out") && note.message.contains("blank"), "{note:?}");
}

#[test]
fn a_stopped_path_stays_stopped_until_it_resumes_for_good() {
    let forecast = daily(about(1, 260, 0.1, |row| if row < 225 { 400.0 * week(row) } else { 0.0 }), 21);
    let none_sold = share(&totals(&forecast), |total| total == 0.0);
    assert!((0.5..0.98).contains(&none_sold), "{none_sold}");
    for path in forecast.paths.chunks(21) {
        assert!(path.iter().skip_while(|&&value| value == 0.0).all(|&value| value > 0.0), "{path:?}");
    }
}

#[test]
fn a_stray_last_row_leaves_most_totals_alone() {
    for factor in [0.1, 10.0, 1000.0] {
        let forecast = daily(about(1, 150, 0.08, |row| 300.0 * week(row) * if row == 149 { factor } else { 1.0 }), 28);
        let usual = share(&totals(&forecast), |total| (total / (300.0 * 28.0) - 1.0).abs() < 0.1);
        assert!(usual > 0.7, "after a row {factor} times the usual, {usual} of the totals are usual");
    }
}

#[test]
fn a_line_goes_on_beyond_the_length_of_the_history() {
    let line = |row: usize| 200.0 + 3.0 * row as f64;
    let forecast = daily(noisy(1, 80, 5.0, line), 150);
    let [low, median, high] = [0.05, 0.5, 0.95].map(|level| quantiles(&forecast, 0, level)[149]);
    assert_near(median, line(229), 60.0, "the last median");
    assert!((low..high).contains(&line(229)), "{low} to {high}");
}

#[test]
fn weekends_can_shift_alone() {
    let level = |row: usize| match (row % 7 >= 5, row >= 364) {
        (false, _) => 600.0,
        (true, false) => 400.0,
        (true, true) => 900.0,
    };
    let forecast = daily(about(1, 399, 0.05, level), 14);
    assert_close_to_best(&forecast, 1.6, |step| (level(399 + step), 0.05 * level(399 + step)));
}

#[test]
fn a_falling_balance_says_when_its_floor_cuts_paths_off() {
    let balance = running(normals(1, 200), 2150.0, |balance, change| balance - 10.0 + 12.0 * change);
    let lowest = balance.iter().copied().fold(f64::MAX, f64::min);
    let table = table(DAY, &[("cash", balance.iter().map(|value| value - lowest + 150.0).collect())]);
    let model = fit(&table, &json!({"horizon": 60}));
    let is_noted = |forecast: &Forecast| {
        forecast.notes.iter().any(|note| note.code == "floor-at-zero" && note.message.contains("limits"))
    };
    assert!(is_noted(&sample(&model, &table, &json!({}))));
    assert!(!is_noted(&sample(&model, &table, &json!({"limits": {"min": 0}}))));
    assert!(!is_noted(&sample(&model, &rows(&table, 0..60), &json!({}))));
    let overdrawn = sample(&model, &table, &json!({"limits": {"min": null}}));
    assert!(!is_noted(&overdrawn) && quantiles(&overdrawn, 0, 0.5)[59] < -100.0);
}
