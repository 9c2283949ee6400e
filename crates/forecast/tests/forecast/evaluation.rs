use pollster::block_on;
use scoregrad_forecast::evaluate::{self, Anomalies, BacktestPlan, Direction, Scores};
use scoregrad_forecast::model::Model;
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_kernels::diffusion::Sampler;
use scoregrad_kernels::statistics::{mean, quantile};
use scoregrad_table::Table;
use scoregrad_table::error::Result;
use serde_json::{Value, json};

use crate::support::*;

pub struct Backtest {
    pub scores: Scores,
    pub windows: Vec<Forecast>,
    season: usize,
    seasonal_naive: Scores,
    naive: Scores,
    comparisons: Vec<(Sampler, Scores)>,
}

/// What the client does with one worker.
pub fn backtest(table: &Table, settings: &Value) -> Result<Backtest> {
    let plan = BacktestPlan { fitting: options(settings), sampling: options(settings), options: options(settings) };
    let trained = block_on(plan.train(table.clone(), &job()))?;
    let windows = block_on(plan.check(&trained.model, table.clone(), 0..trained.windows, &job()))?;
    let sums: Vec<f64> =
        (0..windows[0].sums.len()).map(|at| windows.iter().map(|window| window.sums[at]).sum()).collect();
    let mut scores = evaluate::scores(&windows[0].forecast.series, &sums);
    Ok(Backtest {
        scores: scores.remove(0),
        seasonal_naive: scores.remove(0),
        naive: scores.remove(0),
        comparisons: trained.compared.into_iter().zip(scores).collect(),
        windows: windows.into_iter().map(|window| window.forecast).collect(),
        season: trained.season,
    })
}

pub fn anomalies(model: Option<Model>, table: &Table, settings: &Value) -> Result<Anomalies> {
    block_on(evaluate::detect_anomalies(
        model,
        table.clone(),
        &options(settings),
        &options(settings),
        &options(settings),
        &job(),
    ))
}

#[test]
fn a_backtest_scores_its_own_windows_and_beats_repeating_the_season() {
    let mut table = waves(3, 400);
    table.columns[1].values[390] = f64::NAN;
    let result = backtest(
        &table,
        &json!({"horizon": 7, "windows": 12, "compare": [{"predictor": "probability-flow", "steps": 4}]}),
    )
    .unwrap();
    assert_eq!((result.windows.len(), result.windows[0].time[0], result.season), (12, table.time[316], 7));

    let (mut error, mut size) = (0.0, 0.0);
    for (index, window) in result.windows.iter().enumerate() {
        for step in 0..7 {
            let truth = table.columns[2].values[316 + 7 * index + step];
            error += (truth - quantile(&window.sorted_cell(step, 2), 0.5)).abs();
            size += truth.abs();
        }
    }
    assert_near(result.scores.series[2].figures.median_error, error / size, 1e-12, "the median's error");

    // For normal noise of deviation 0.5, a perfect forecast's 19-level CRPS is 0.295, and its energy score over 21 cells is 1.6.
    let (scores, naive) = (&result.scores.overall, &result.seasonal_naive.overall);
    assert_near(scores.crps * 20.0, 0.31, 0.04, "the CRPS");
    assert_near(scores.energy_score, 1.7, 0.25, "the energy score");
    assert_near(naive.crps * 20.0, 0.295 * 2_f64.sqrt(), 0.05, "seasonal naive's CRPS");
    for figures in [scores, naive] {
        assert_near(figures.coverage90, 0.9, 0.06, "90% coverage");
        assert_near(figures.coverage50, 0.5, 0.1, "50% coverage");
    }
    let (sampler, compared) = &result.comparisons[0];
    assert!(sampler.steps == 4 && compared.overall.crps != scores.crps);
    assert_near(compared.overall.crps, scores.crps, 0.05 * scores.crps, "another sampler's CRPS");
}

#[test]
fn a_backtest_never_sees_its_own_windows() {
    let (table, settings) = (waves(2, 100), json!({"horizon": 5, "windows": 2, "training": {"steps": 20}}));
    let mut altered = table.clone();
    altered.columns[0].values[90..].iter_mut().for_each(|value| *value = -1000.0 * value.round());
    assert_eq!(
        backtest(&table, &settings).unwrap().windows[0].paths,
        backtest(&altered, &settings).unwrap().windows[0].paths
    );
    assert_refused(backtest(&table, &json!({"horizon": 5, "windows": 19})), "too-short", &["103"]);
}

#[test]
fn a_passing_event_is_one_alarm_and_does_not_drag_the_forecast_along() {
    let mut table = waves(2, 400);
    table.columns[1].values[323..341].iter_mut().for_each(|value| *value -= 8.0);
    let settings = json!({"horizon": 7, "from": table.time[300]});
    let found = anomalies(None, &table, &settings).unwrap();
    let alarm = &found.alarms[0];
    assert_eq!((alarm.series.as_str(), found.from), ("s1", table.time[300]));
    assert_near(alarm.start, table.time[323], DAY, "the start");
    assert_near(alarm.end, table.time[340], DAY, "the end");
    assert_near(
        mean(alarm.median.iter().zip(&alarm.observed).map(|(median, seen)| median - seen)),
        8.0,
        1.0,
        "the drop",
    );
    assert!(found.alarms[1..].iter().all(|other| other.severity < 0.05 * alarm.severity));

    let saved = fit(&rows(&table, 0..300), &settings);
    assert_eq!(anomalies(Some(saved), &table, &settings).unwrap().alarms[0].severity, alarm.severity);
}

#[test]
fn the_duration_and_the_level_are_settable() {
    let mut table = waves(1, 300);
    let model = fit(&rows(&table, 0..200), &json!({"horizon": 7}));
    table.columns[0].values[250] += 10.0;
    let alarms = |level: f64, duration: usize| {
        anomalies(
            Some(model.clone()),
            &table,
            &json!({"from": table.time[200], "level": level, "minDuration": duration}),
        )
        .unwrap()
        .alarms
    };
    let spike = &alarms(0.99, 1)[0];
    assert!((spike.start..=spike.end).contains(&table.time[250]));
    assert!(alarms(0.99, 3).is_empty());
    assert!(alarms(0.3, 3).len() > 2);
    assert_refused(anomalies(Some(model), &table, &json!({"from": 9e12})), "invalid-option", &["2024-10-26"]);
}

#[test]
fn the_naive_baseline_repeats_the_last_value() {
    let table = table(DAY, &[("price", walk(3, 300).iter().map(|step| 100.0 + step).collect())]);
    let settings = json!({"horizon": 10, "windows": 5, "seasons": [7], "training": {"steps": 5}});
    let (result, values) = (backtest(&table, &settings).unwrap(), &table.columns[0].values);
    let error: f64 = (250..300).map(|row| (values[row] - values[row / 10 * 10 - 1]).abs()).sum();
    assert_near(result.naive.overall.median_error, error / values[250..].iter().sum::<f64>(), 1e-9, "the error");
    assert!(result.naive.overall.crps < result.seasonal_naive.overall.crps);
}

/// Hourly requests times a factor, checked from row 500 on.
fn requests(factor: impl Fn(usize) -> f64) -> Anomalies {
    let values = noisy(1, 800, 30.0, |row| 1000.0 + 400.0 * wave(row, 24));
    let table = table(HOUR, &[("requests", (0..800).map(|row| values[row] * factor(row)).collect())]);
    anomalies(None, &table, &json!({"horizon": 24, "from": table.time[500]})).unwrap()
}

fn hours(start: f64, end: f64) -> [usize; 2] {
    [start, end].map(|time| ((time - START) / HOUR) as usize)
}

/// The first and last row of each severe alarm on one side.
fn severe(found: &Anomalies, direction: Direction) -> Vec<[usize; 2]> {
    let alarms = found.alarms.iter().filter(|alarm| alarm.direction == direction && alarm.severity > 10.0);
    alarms.map(|alarm| hours(alarm.start, alarm.end)).collect()
}

#[test]
fn an_outage_and_its_rebound_are_two_alarms_and_blank_hours_are_a_gap() {
    let found = requests(|row| match row {
        600..606 => 0.0,
        606..609 => 2.5,
        700..706 | 750 => f64::NAN,
        _ => 1.0,
    });
    assert_eq!((severe(&found, Direction::Low), severe(&found, Direction::High)), (vec![[600, 605]], vec![[606, 608]]));
    assert_eq!(found.gaps.iter().map(|gap| hours(gap.start, gap.end)).collect::<Vec<_>>(), [[700, 705]]);
    assert!(found.notes.iter().any(|note| note.code == "unchecked" && note.series == ["requests"]));
}

#[test]
fn the_band_follows_lasting_growth_but_not_a_dead_feed() {
    let found = requests(|row| match row {
        ..560 => 1.0,
        720..726 => 0.0,
        _ => 1.3,
    });
    assert_eq!(severe(&found, Direction::Low), [[720, 725]]);
    let high = severe(&found, Direction::High);
    assert!(!high.is_empty() && high.iter().all(|&[start, end]| start >= 559 && end < 670), "{high:?}");
    assert_eq!(severe(&requests(|row| f64::from(row < 600)), Direction::Low), [[600, 799]]);
}

#[test]
fn a_wet_season_is_not_hidden_from_the_band() {
    let (showers, amounts) = (normals(1, 420), normals(2, 420));
    let rain = |row: usize| f64::from(showers[row] > if row < 300 { 1.3 } else { -0.3 }) * 6.0 * amounts[row].abs();
    let table = table(DAY, &[("rain", (0..420).map(rain).collect())]);
    let found = anomalies(None, &table, &json!({"horizon": 7, "from": table.time[290]})).unwrap();
    let late = found.alarms.iter().filter(|alarm| alarm.start > table.time[360]);
    assert!(late.map(|alarm| alarm.time.len()).sum::<usize>() <= 6, "{:?}", found.alarms);
}
