use std::f64::consts::TAU;

use pollster::block_on;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use scoregrad_forecast::compute::Rng;
use scoregrad_forecast::model::explain::{Explained, explain};
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_forecast::model::{Model, store};
use scoregrad_kernels::statistics::{centre_and_spread, mean, quantile};
use scoregrad_table::error::{Note, Result};
use scoregrad_table::{Column, Table};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub use crate::job;

pub const HOUR: f64 = 3_600_000.0;
pub const DAY: f64 = 24.0 * HOUR;
/// Monday, 1 January 2024.
pub const START: f64 = 1_704_067_200_000.0;

pub fn options<T: DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

pub fn wave(row: usize, period: usize) -> f64 {
    (TAU * row as f64 / period as f64).sin()
}

pub fn normals(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = Rng::seed_from_u64(seed);
    (0..count).map(|_| rng.sample(StandardNormal)).collect()
}

/// A known signal with normal noise on it.
pub fn noisy(seed: u64, rows: usize, spread: f64, signal: impl Fn(usize) -> f64) -> Vec<f64> {
    normals(seed, rows).iter().enumerate().map(|(row, noise)| signal(row) + spread * noise).collect()
}

/// A step of 1 gives a table without dates.
pub fn table(step: f64, columns: &[(&str, Vec<f64>)]) -> Table {
    let start = if step == 1.0 { 0.0 } else { START };
    Table {
        time: (0..columns[0].1.len()).map(|row| start + step * row as f64).collect(),
        columns: columns
            .iter()
            .map(|(name, values)| Column { name: name.to_string(), values: values.clone() })
            .collect(),
    }
}

/// Daily waves of several sizes, named `s0`, `s1` and so on.
pub fn waves(series: usize, rows: usize) -> Table {
    let names: Vec<_> = (0..series).map(|index| format!("s{index}")).collect();
    let values =
        |index: usize| noisy(index as u64, rows, 0.5, |row| 20.0 + (3 + index % 5) as f64 * wave(row + index, 7));
    table(DAY, &names.iter().enumerate().map(|(index, name)| (name.as_str(), values(index))).collect::<Vec<_>>())
}

pub fn rows(table: &Table, range: std::ops::Range<usize>) -> Table {
    let cut = |column: &Column| Column { name: column.name.clone(), values: column.values[range.clone()].to_vec() };
    Table { time: table.time[range.clone()].to_vec(), columns: table.columns.iter().map(cut).collect() }
}

pub fn try_fit(table: &Table, settings: &Value) -> Result<(Model, Vec<Note>)> {
    block_on(scoregrad_forecast::model::fit::fit(table.clone(), &options(settings), &job()))
}

pub fn fit(table: &Table, settings: &Value) -> Model {
    try_fit(table, settings).unwrap().0
}

pub fn try_sample(model: &Model, history: &Table, future: Option<Table>, settings: &Value) -> Result<Forecast> {
    block_on(scoregrad_forecast::model::forecast::forecast(
        model,
        history.clone(),
        future,
        &options(settings),
        0,
        &job(),
    ))
}

pub fn sample(model: &Model, history: &Table, settings: &Value) -> Forecast {
    try_sample(model, history, None, settings).unwrap()
}

pub fn forecast(table: &Table, settings: &Value) -> Forecast {
    sample(&fit(table, settings), table, settings)
}

pub fn quantiles(forecast: &Forecast, column: usize, level: f64) -> Vec<f64> {
    (0..forecast.time.len()).map(|step| quantile(&forecast.sorted_cell(step, column), level)).collect()
}

/// One series' values over all paths and steps.
pub fn values(forecast: &Forecast, column: usize) -> Vec<f64> {
    forecast.paths[column..].iter().step_by(forecast.series.len()).copied().collect()
}

pub fn share(values: &[f64], holds: impl Fn(f64) -> bool) -> f64 {
    mean(values.iter().map(|&value| f64::from(holds(value))))
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64, what: &str) {
    assert!((found - wanted).abs() <= tolerance, "{what} is {found}, not within {tolerance} of {wanted}");
}

#[track_caller]
pub fn assert_median_follows(forecast: &Forecast, column: usize, tolerance: f64, truth: impl Fn(usize) -> f64) {
    for (step, median) in quantiles(forecast, column, 0.5).into_iter().enumerate() {
        assert_near(
            median,
            truth(step),
            tolerance,
            &format!("the median of {} at step {step}", forecast.series[column]),
        );
    }
}

#[track_caller]
pub fn assert_same_paths(found: &[f64], wanted: &[f64], relative: f64, what: &str) {
    assert_eq!(found.len(), wanted.len(), "{what}");
    found
        .iter()
        .zip(wanted)
        .for_each(|(&found, &wanted)| assert_near(found, wanted, relative * wanted.abs().max(1.0), what));
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T>, code: &str, mentions: &[&str]) {
    let Err(error) = result else { panic!("expected the error {code}") };
    assert_eq!(error.code, code, "{error}");
    mentions.iter().for_each(|words| assert!(error.message.contains(words), "\"{error}\" does not mention {words}"));
}

pub fn correlation(left: &[f64], right: &[f64]) -> f64 {
    let [(a, a_spread), (b, b_spread)] = [left, right].map(|values| centre_and_spread(values.iter().copied()));
    mean(left.iter().zip(right).map(|(left, right)| (left - a) * (right - b))) / (a_spread * b_spread)
}

/// One series' value in each path at one step.
pub fn cell(forecast: &Forecast, step: usize, column: usize) -> Vec<f64> {
    (0..forecast.samples).map(|sample| forecast.at(sample, step, column)).collect()
}

/// A random walk with steps of spread 1.
pub fn walk(seed: u64, rows: usize) -> Vec<f64> {
    running(normals(seed, rows), 0.0, |level, step| level + step)
}

/// The state after each input.
pub fn running(inputs: Vec<f64>, start: f64, next: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    inputs.into_iter().scan(start, |state, input| Some(next(*state, input)).inspect(|now| *state = *now)).collect()
}

pub fn part(seed: u64, rows: usize) -> Vec<f64> {
    noisy(seed, rows, 8.0 + (seed % 5) as f64, |row| 60.0 + 15.0 * (seed % 7) as f64 + 15.0 * wave(row, 7))
        .iter()
        .map(|value| value.round())
        .collect()
}

pub fn added(parts: &[Vec<f64>]) -> Vec<f64> {
    (0..parts[0].len()).map(|row| parts.iter().map(|part| part[row]).sum()).collect()
}

pub fn hierarchy() -> Table {
    let parts: Vec<_> = (0..4).map(|seed| part(seed, 120)).collect();
    let [a, b, c, d] = parts.clone().try_into().unwrap();
    table(DAY, &[("all", added(&parts)), ("a", a), ("b", b), ("north", added(&parts[..2])), ("c", c), ("d", d)])
}

/// Trains on the rows before `origin`, and checks that each series' parts add up to its median.
pub fn explained(table: &Table, origin: usize, settings: &Value) -> Vec<Explained> {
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

pub fn names(series: &Explained) -> Vec<&str> {
    series.parts.iter().map(|part| part.name.as_str()).collect()
}

#[track_caller]
pub fn assert_part(series: &Explained, name: &str, tolerance: f64, truth: impl Fn(usize) -> f64) {
    let part = series.parts.iter().find(|part| part.name == name).unwrap();
    for (step, &value) in part.values.iter().enumerate() {
        assert_near(value, truth(step), tolerance, &format!("{name} at step {step}"));
    }
}

pub fn is_promoted(row: usize) -> bool {
    normals(row as u64, 1)[0] > 1.0 || row == 305
}

pub fn shop() -> Table {
    let sales = noisy(1, 314, 1.0, |row| 200.0 + 30.0 * wave(row, 7) + 60.0 * f64::from(is_promoted(row)));
    table(DAY, &[("sales", sales), ("promotion", (0..314).map(|row| f64::from(is_promoted(row))).collect())])
}

/// The settings, with some series' values for the first steps after the table.
pub fn with_given(settings: &Value, history: &Table, columns: &[(&str, &[f64])]) -> Value {
    let last = history.time[history.time.len() - 1];
    let time: Vec<_> = (1..=columns[0].1.len()).map(|step| last + DAY * step as f64).collect();
    let columns: Vec<_> = columns.iter().map(|(name, values)| json!({"name": name, "values": values})).collect();
    let mut settings = settings.clone();
    settings["given"] = json!({"time": time, "columns": columns});
    settings
}

pub const FREE: f64 = f64::NAN;

/// As `explained`, for the first series. A model that has been saved and loaded must give the same forecast.
pub fn explained_and_saved(table: &Table, origin: usize, settings: &Value) -> Explained {
    let (history, future) = (rows(table, 0..origin), Some(rows(table, origin..table.time.len())));
    let model = fit(&history, settings);
    let loaded = store::load(&store::save(&model).unwrap()).unwrap();
    let [before, after] = [&model, &loaded].map(|model| try_sample(model, &history, future.clone(), settings).unwrap());
    assert_same_paths(&after.paths, &before.paths, 1e-3, "a path of the loaded model");
    block_on(explain(&loaded, history, future, &options(settings), &job())).unwrap().series.remove(0)
}

/// Checks the sum of all parts, which is the median.
#[track_caller]
pub fn assert_total(series: &Explained, share: f64, truth: impl Fn(usize) -> f64) {
    for step in 0..series.parts[0].values.len() {
        let median = series.parts.iter().map(|part| part.values[step]).sum();
        assert_near(median, truth(step), share * truth(step), &format!("the median at step {step}"));
    }
}
