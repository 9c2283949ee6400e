//! Series whose past is not all alike.

use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_table::civil;
use scoregrad_table::error::Note;
use serde_json::json;

use crate::known::*;
use crate::support::*;

fn daily(values: Vec<f64>, horizon: usize) -> Forecast {
    forecast(&table(DAY, &[("sales", values)]), &json!({"horizon": horizon, "samples": 400}))
}

/// Forecasts sales that scatter by a tenth around `signal`, and holds them to `most` times the best possible error.
#[track_caller]
fn assert_follows(rows: usize, horizon: usize, most: f64, signal: impl Fn(usize) -> f64) -> Forecast {
    let forecast = daily(about(1, rows, 0.1, &signal), horizon);
    assert_close_to_best(&forecast, most, |step| (signal(rows + step), 0.1 * signal(rows + step)));
    forecast
}

#[track_caller]
fn assert_noted(notes: &[Note], code: &str, words: &str) {
    assert!(notes.iter().any(|note| note.code == code && note.message.contains(words)), "no {code} note in {notes:?}");
}

fn changing(at: usize, before: f64, after: f64) -> impl Fn(usize) -> f64 {
    move |row| week(row) * if row < at { before } else { after }
}

#[test]
fn a_launch_is_followed_from_its_first_week() {
    for (age, most) in [(7, 2.8), (14, 2.2), (30, 1.7)] {
        let forecast = assert_follows(365, 28, most, changing(365 - age, 0.0, 300.0));
        assert_noted(&forecast.notes, "series-start", "\"sales\" on 2024-12-");
    }
}

#[test]
fn a_launch_beside_an_old_product() {
    let mut launched = vec![0.0; 30];
    launched.extend([310.0, 255.0, 325.0, 260.0, 270.0, 340.0]);
    let table = table(1.0, &[("launched", launched), ("old", about(2, 36, 0.1, |_| 500.0))]);
    assert_close_to_best(&forecast(&table, &json!({"horizon": 6, "samples": 400})), 2.2, |_| (300.0, 30.0));
}

#[test]
fn a_jump_up_or_down_is_followed() {
    for (before, after, words) in [(30.0, 300.0, "up on 2024-12-17"), (300.0, 90.0, "down on 2024-12-17")] {
        assert_noted(&assert_follows(365, 28, 1.6, changing(351, before, after)).notes, "level-shift", words);
    }
}

#[test]
fn a_model_follows_a_jump_in_a_newer_history_and_says_so() {
    let signal = changing(355, 30.0, 300.0);
    let table = table(DAY, &[("sales", about(1, 365, 0.1, &signal))]);
    let (model, notes) = try_fit(&rows(&table, 0..300), &json!({"horizon": 14})).unwrap();
    assert_eq!(notes, []);
    let forecast = sample(&model, &table, &json!({"samples": 400}));
    assert_close_to_best(&forecast, 1.6, |step| (signal(365 + step), 0.1 * signal(365 + step)));
    assert_noted(&forecast.notes, "level-shift", "up on 2024-12-21");
    assert_noted(&try_fit(&table, &json!({"horizon": 14})).unwrap().1, "level-shift", "up on 2024-12-21");
}

#[test]
fn a_jump_in_the_last_row_leaves_both_levels_in_the_band() {
    for before in [0.0, 30.0] {
        let forecast = daily(about(1, 200, 0.1, changing(199, before, 300.0)), 3);
        assert!(quantiles(&forecast, 0, 0.1)[1] < 45.0 && quantiles(&forecast, 0, 0.97)[1] > 250.0, "from {before}");
        assert_noted(&forecast.notes, "unusual-end", "\"sales\"");
    }
}

#[test]
fn a_kiosk_reopens_and_closes_with_its_season() {
    let is_open = |row: usize| (0.415..0.665).contains(&civil(START + row as f64 * DAY).year_fraction);
    let signal = |row| if is_open(row) { 300.0 * week(row) } else { 0.0 };
    // Twelve days before it opens, two weeks after, and twelve days before it closes.
    for rows in [871, 897, 962] {
        assert_follows(rows, 28, 1.9, signal);
    }
}

#[test]
fn a_series_that_has_stopped_stays_at_zero() {
    let forecast = daily(about(1, 300, 0.1, changing(270, 300.0, 0.0)), 7);
    assert!(share(&forecast.paths, |value| value == 0.0) > 0.9);
    assert_noted(&forecast.notes, "series-end", "from 2024-09-27");
}

#[test]
fn a_lockdown_a_year_ago_is_not_a_season() {
    for (left, code) in [(0.1, "shock"), (0.0, "closure")] {
        let share = |row| if (805..882).contains(&row) { left } else { 1.0 };
        let forecast =
            assert_follows(1155, 90, 1.8, |row| 500.0 * week(row) * (1.0 + 0.4 * wave(row, 365)) * share(row));
        assert_noted(&forecast.notes, code, "from 2026-03-16 to 2026-05-31");
    }
}

#[test]
fn a_far_forecast_does_not_run_away_with_the_latest_slope() {
    let mut values = wandering(1, 148, 0.0, 0.85);
    (0..8).for_each(|_| values.push(0.85 * values[values.len() - 1] + 0.8));
    let history = values.iter().map(|value| 50.0 + 3.0 * value).collect();
    let forecast = forecast(&table(7.0 * DAY, &[("load", history)]), &json!({"horizon": 52, "samples": 400}));
    assert_close_to_best(&forecast, 1.6, |step| {
        let kept = 0.85_f64.powi(step as i32 + 1);
        (50.0 + 3.0 * kept * values[155], 3.0 * ((1.0 - kept * kept) / (1.0 - 0.85 * 0.85)).sqrt())
    });
}

#[test]
fn a_ceiling_that_is_often_touched_is_a_bound_unless_it_is_lifted() {
    let demand = noisy(1, 365, 4.0, |row| [85.0, 92.0, 95.0, 97.0, 104.0, 106.0, 70.0][row % 7]);
    let table = table(DAY, &[("occupancy", demand.iter().map(|value| value.min(100.0)).collect())]);
    let model = fit(&table, &json!({"horizon": 28}));
    let paths = sample(&model, &table, &json!({})).paths;
    assert_eq!(share(&paths, |value| value > 100.0), 0.0);
    assert_near(share(&paths, |value| value == 100.0), share(&demand, |value| value >= 100.0), 0.06, "full houses");
    assert!(sample(&model, &table, &json!({"limits": {"max": null}})).paths.iter().any(|&value| value > 100.0));
    assert!(sample(&model, &table, &json!({"limits": {"min": 120}})).paths.iter().all(|&value| value >= 120.0));
}

#[test]
fn a_record_or_a_stalled_total_is_no_ceiling() {
    let stalled: Vec<_> = (0..200).map(|row| f64::from(row.min(150))).collect();
    let counts = about(1, 400, 0.4, |_| 4.0);
    for values in [stalled, counts, wandering(1, 400, 50.0, 0.5)] {
        assert_eq!(scoregrad_forecast::marginal::touched_bounds(&values), [None, None]);
    }
}

#[test]
fn no_change_is_found_in_steady_wandering_or_sparse_series() {
    let kinds: [fn(u64) -> Vec<f64>; 4] = [
        |seed| about(seed, 300, 0.2, |row| 80.0 * week(row)),
        |seed| wandering(seed, 300, 100.0, 1.0),
        |seed| normals(seed, 300).iter().map(|value| (2.0 * value - 1.0).round().max(0.0)).collect(),
        |seed| about(seed, 300, 0.1, |row| if row % 7 >= 4 { 0.0 } else { 50.0 }),
    ];
    let names: Vec<_> = (0..60).map(|index| format!("s{index}")).collect();
    let columns: Vec<_> =
        names.iter().zip(0..).map(|(name, seed)| (name.as_str(), kinds[seed % 4](seed as u64))).collect();
    let (_, notes) = try_fit(&table(DAY, &columns), &json!({"horizon": 2, "training": {"steps": 1}})).unwrap();
    let codes = ["series-start", "series-end", "closure", "level-shift", "shock", "unusual-end"];
    assert!(notes.iter().all(|note| !codes.contains(&note.code)), "{notes:?}");
}
