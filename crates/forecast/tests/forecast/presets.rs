//! What holds under either preset. The tests on burn compile this file again, with their own `PRESET`.

use pollster::block_on;
use scoregrad_forecast::model::store::{load, save};
use scoregrad_kernels::statistics::centre_and_spread;
use serde_json::{Value, json};

use crate::PRESET;
use crate::support::*;

fn brief(horizon: usize) -> Value {
    match PRESET {
        "paper" => json!({"horizon": horizon, "preset": PRESET, "training": {"steps": 60}, "sampler": {"steps": 10}}),
        _ => json!({"horizon": horizon}),
    }
}

#[test]
fn sums_hold_at_every_level_under_either_preset() {
    let settings = brief(5);
    let (model, notes) = try_fit(&hierarchy(), &settings).unwrap();
    assert!(notes.iter().any(|note| note.message.contains("\"north\" is the sum of \"a\", \"b\"")), "{notes:?}");
    let forecast = sample(&model, &hierarchy(), &settings);
    assert_eq!(forecast.totals, ["all", "north"]);
    for row in forecast.paths.chunks(6) {
        assert_eq!((row[3], row[0]), (row[1] + row[2], row[3] + row[4] + row[5]));
        assert!(row.iter().all(|value| value.fract() == 0.0));
    }
}

#[test]
fn prices_stay_in_order_and_a_meter_never_falls() {
    let close: Vec<_> = walk(1, 300).iter().map(|step| 100.0 + step).collect();
    let beside = |seed, side: f64| {
        close.iter().zip(normals(seed, 300)).map(|(close, gap)| close + side * 0.5 * gap.abs()).collect()
    };
    let meter = running(normals(4, 300), 900.0, |reading, draw| reading + (3.0 + 4.0 * draw).max(0.0));
    let table = table(
        DAY,
        &[("high", beside(2, 1.0)), ("low", beside(3, -1.0)), ("close", close.clone()), ("meter", meter.clone())],
    );
    let settings = brief(8);
    for path in forecast(&table, &settings).paths.chunks(8 * 4) {
        assert!(path.chunks(4).all(|row| row[1] <= row[2] && row[2] <= row[0]), "{path:?}");
        assert!([meter[299]].into_iter().chain(path.chunks(4).map(|row| row[3])).is_sorted(), "{path:?}");
    }
}

#[test]
fn parts_add_up_to_given_totals_and_a_broken_relation_is_named() {
    let table = hierarchy();
    let settings = brief(2);
    let model = fit(&table, &settings);
    let forecast = sample(&model, &table, &with_given(&settings, &table, &[("all", &[400.0]), ("north", &[150.0])]));
    for row in forecast.paths.chunks(12) {
        assert_eq!([row[0], row[3], row[1] + row[2], row[4] + row[5]], [400.0, 150.0, 150.0, 250.0]);
    }
    for columns in [&[("north", &[9.0][..]), ("a", &[50.0]), ("b", &[50.0])][..], &[("north", &[9.0]), ("a", &[50.0])]]
    {
        let result = try_sample(&model, &table, None, &with_given(&settings, &table, columns));
        assert_refused(result, "invalid-option", &["\"north\" is the sum of \"a\", \"b\"", "2024-04-30"]);
    }
}

#[test]
fn a_table_of_constants_alone() {
    let settings = json!({"horizon": 2, "preset": PRESET, "training": {"steps": 3}});
    assert_eq!(forecast(&table(DAY, &[("fixed", vec![7.5; 30])]), &settings).paths, vec![7.5; 200]);
}

#[test]
fn a_short_history_gets_a_usable_forecast_and_a_note() {
    for (rows, horizon) in [(8, 16), (8, 1), (13, 6)].into_iter().take(if PRESET == "paper" { 1 } else { 3 }) {
        let table = table(DAY, &[("brief", noisy(1, rows, 1.0, |_| 30.0))]);
        let steps = (PRESET == "paper").then_some(40);
        let (model, notes) =
            try_fit(&table, &json!({"horizon": horizon, "preset": PRESET, "training": {"steps": steps}})).unwrap();
        assert!(notes.iter().any(|note| note.code == "short-history"));
        let forecast = sample(&model, &table, &json!({}));
        assert_median_follows(&forecast, 0, 4.0, |_| 30.0);
        assert!(quantiles(&forecast, 0, 0.95)[0] - quantiles(&forecast, 0, 0.05)[0] > 1.0, "{rows} {horizon}");
    }
}

#[test]
fn divergence_is_reported_and_never_returned() {
    for rate in [50.0, 1e12] {
        let settings = json!({"horizon": 3, "preset": PRESET, "training": {"steps": 40, "learningRate": rate}});
        assert_refused(try_fit(&waves(2, 80), &settings), "diverged", &["learningRate"]);
    }
}

#[test]
fn ragged_tables_of_any_small_shape_give_a_finite_forecast_or_a_named_error() {
    for seed in 0..if PRESET == "paper" { 40 } else { 120 } {
        let dice: Vec<_> = normals(seed, 6).iter().map(|value| (value.abs() * 1000.0) as usize).collect();
        let (count, horizon) = (6 + dice[0] % 40, 1 + dice[1] % 20);
        let column = |index: u64| {
            let (gaps, size) = (normals(seed * 7 + index, count), 10_f64.powi((dice[2] % 41) as i32 - 20));
            let threshold = [9.0, 1.0, -0.5, -1.5][(dice[3] + index as usize) % 4];
            let values = normals(seed * 11 + index, count)
                .into_iter()
                .map(|value| if index == 1 { value.max(0.0).round() } else { size * value });
            values.zip(gaps).map(|(value, gap)| if gap > threshold { f64::NAN } else { value }).collect()
        };
        let table = table(DAY, &[("a", column(0)), ("b", column(1)), ("c", column(2)), ("known", column(3))]);
        let sde = ["vp", "ve", "sub-vp"][dice[5] % 3];
        let seasons = seed.is_multiple_of(3).then_some([2 + dice[2] % 30, 50]);
        let settings = json!({"horizon": horizon, "preset": PRESET, "sde": sde, "seasons": seasons, "training": {"steps": 2},
            "samples": 3, "sampler": {"predictor": "exponential", "steps": 2}});
        match try_fit(&table, &settings) {
            Ok((model, _)) => {
                let model = load(&save(&model).unwrap()).unwrap();
                assert!(sample(&model, &table, &settings).paths.iter().all(|value| value.is_finite()));
                match try_sample(&model, &rows(&table, count - 1..count), None, &settings) {
                    Ok(from_one_row) => assert!(from_one_row.paths.iter().all(|value| value.is_finite())),
                    Err(error) => assert_eq!(error.code, "no-data", "seed {seed}: {error}"),
                }
            }
            Err(error) => assert_eq!(error.code, "too-short", "seed {seed}: {error}"),
        }
    }
}

#[test]
fn paths_depend_on_the_seed_and_not_on_the_split() {
    let table = waves(3, 61);
    let model = fit(&table, &json!({"horizon": 4, "preset": PRESET, "training": {"steps": 10}}));
    let paths = |seed: u64, first, samples: usize| {
        let options = options(&json!({"seed": seed, "samples": samples, "sampler": {"steps": 10}}));
        block_on(scoregrad_forecast::model::forecast::forecast(&model, table.clone(), None, &options, first, &job()))
            .unwrap()
            .paths
    };
    assert_eq!([paths(1, 0, 40), paths(1, 40, 13)].concat(), paths(1, 0, 53));
    assert_ne!(paths(1, 0, 20), paths(2, 0, 20));
}

#[test]
fn a_saved_model_forecasts_the_same_and_is_plain_safetensors() {
    let table = waves(3, 60);
    let choices: &[_] =
        if PRESET == "paper" { &[("default", "tcn"), ("paper", "lstm")] } else { &[("default", "smoothing")] };
    for &(preset, encoder) in choices {
        let settings = json!({"horizon": 4, "preset": preset, "encoder": encoder, "training": {"steps": 10}, "sampler": {"steps": 10}});
        let model = fit(&table, &settings);
        let file = save(&model).unwrap();
        assert_eq!(file, save(&fit(&table, &settings)).unwrap(), "training is repeatable");
        assert!(safetensors::SafeTensors::deserialize(&file).unwrap().len() > 10);
        assert_same_paths(
            &sample(&load(&file).unwrap(), &table, &settings).paths,
            &sample(&model, &table, &settings).paths,
            1e-9,
            preset,
        );
    }
}

#[test]
fn other_series_follow_a_given_one_under_every_sde_sampler_and_encoder() {
    let warmth = noisy(1, 500, 5.0, |_| 15.0);
    let table = table(DAY, &[("sales", noisy(2, 500, 20.0, |row| 200.0 + 12.0 * warmth[row])), ("warmth", warmth)]);
    let choices: &[_] = match PRESET {
        "paper" => &[("ve", "gru", "probability-flow"), ("sub-vp", "tcn", "euler-maruyama")],
        _ => &[("vp", "smoothing", "exponential")],
    };
    for &(sde, encoder, predictor) in choices {
        let settings =
            json!({"horizon": 3, "sde": sde, "encoder": encoder, "samples": 400, "sampler": {"predictor": predictor}});
        let forecast = forecast(&table, &with_given(&settings, &table, &[("warmth", &[22.5, FREE, 9.0])]));
        assert!(cell(&forecast, 0, 1).iter().all(|&warmth| warmth == 22.5));
        for (step, centre, spread) in [(0, 470.0, 20.0), (1, 380.0, 63.0), (2, 308.0, 20.0)] {
            let found = centre_and_spread(cell(&forecast, step, 0).into_iter());
            assert_near(found.0, centre, 18.0, &format!("{sde}: the sales of step {step}"));
            assert_near(found.1, spread, 0.4 * spread, &format!("{sde}: their spread"));
        }
    }
}
