use pollster::block_on;
use scoregrad::model::explain::{Explained, explain};
use scoregrad::statistics::mean;
use scoregrad::table::Table;
use serde_json::{Value, json};

use crate::support::*;

/// Trains on the rows before `origin`, and checks that each series' parts add up to its median.
fn explained(table: &Table, origin: usize, settings: &Value) -> Vec<Explained> {
    let (history, future) = (rows(table, 0..origin), Some(rows(table, origin..table.time.len())));
    let model = fit(&history, settings);
    let forecast = try_sample(&model, &history, future.clone(), settings).unwrap();
    let explanation = block_on(explain(&model, history, future, &options(settings), &job())).unwrap();
    assert_eq!((&explanation.time, explanation.series.len()), (&forecast.time, forecast.series.len()));
    for (column, series) in explanation.series.iter().enumerate() {
        assert_median_follows(&forecast, column, 1e-6, |step| series.parts.iter().map(|part| part.values[step]).sum());
    }
    explanation.series
}

fn names(series: &Explained) -> Vec<&str> {
    series.parts.iter().map(|part| part.name.as_str()).collect()
}

#[track_caller]
fn assert_part(series: &Explained, name: &str, tolerance: f64, truth: impl Fn(usize) -> f64) {
    let part = series.parts.iter().find(|part| part.name == name).unwrap();
    for (step, &value) in part.values.iter().enumerate() {
        assert_near(value, truth(step), tolerance, &format!("{name} at step {step}"));
    }
}

fn is_promoted(row: usize) -> bool {
    normals(row as u64, 1)[0] > 1.0 || row == 305
}

fn shop() -> Table {
    let sales = noisy(1, 314, 1.0, |row| 200.0 + 30.0 * wave(row, 7) + 60.0 * f64::from(is_promoted(row)));
    table(DAY, &[("sales", sales), ("promotion", (0..314).map(|row| f64::from(is_promoted(row))).collect())])
}

#[test]
fn the_parts_are_the_true_level_season_and_promotion() {
    let series = &explained(&shop(), 300, &json!({"horizon": 14, "covariates": ["promotion"]}))[0];
    assert_eq!(names(series), ["level", "weekly season", "promotion"]);
    assert_part(series, "level", 2.0, |_| 200.0);
    assert_part(series, "weekly season", 2.0, |step| 30.0 * wave(300 + step, 7));
    assert_part(series, "promotion", 2.0, |step| 60.0 * f64::from(is_promoted(300 + step)));
}

#[test]
fn growth_belongs_to_the_level_and_not_the_season() {
    let level = |row: usize| 100.0 + 0.5 * row as f64;
    let table = table(DAY, &[("sales", noisy(1, 207, 0.2, |row| level(row) + 10.0 * wave(row, 7)))]);
    let series = &explained(&table, 200, &json!({"horizon": 7}))[0];
    assert_part(series, "weekly season", 1.0, |step| 10.0 * wave(200 + step, 7));
    assert_part(series, "level", 1.0, |step| level(200 + step));
}

#[test]
fn a_closed_day_is_put_down_to_its_flag() {
    let open: Vec<_> = (0..207).map(|row| f64::from(row % 17 != 16)).collect();
    let sales = noisy(1, 207, 1.0, |_| 100.0).iter().zip(&open).map(|(sales, open)| sales * open).collect();
    let table = table(DAY, &[("sales", sales), ("open", open.clone())]);
    let series = &explained(&table, 200, &json!({"horizon": 7, "covariates": ["open"]}))[0];
    assert_part(series, "open", 2.0, |step| 100.0 * (open[200 + step] - 1.0));
}

#[test]
fn a_follower_owes_its_moves_to_other_series() {
    let orders = noisy(1, 306, 10.0, |_| 100.0);
    let deliveries = noisy(2, 303, 0.5, |row| orders[row]);
    let table = table(DAY, &[("orders", orders[3..].to_vec()), ("deliveries", deliveries)]);
    let series = explained(&table, 300, &json!({"horizon": 3}));
    assert_part(&series[0], "level", 5.0, |_| 100.0);
    let aid = &series[1].parts.iter().find(|part| part.name == "other series").unwrap().values;
    let offset = mean((0..3).map(|step| aid[step] - orders[300 + step]));
    assert_part(&series[1], "other series", 1.5, |step| orders[300 + step] + offset);
}

#[test]
fn the_paper_preset_credits_a_covariate_with_what_it_moves() {
    let settings = json!({"horizon": 14, "covariates": ["promotion"], "preset": "paper", "samples": 20, "training": {"steps": 100}});
    let series = &explained(&shop(), 300, &settings)[0];
    assert_eq!(names(series), ["level", "weekly season", "promotion"]);
    assert_part(series, "promotion", 29.0, |step| 60.0 * f64::from(is_promoted(300 + step)));
}
