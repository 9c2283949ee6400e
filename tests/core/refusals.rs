use serde_json::json;

use crate::support::*;

#[test]
fn too_short_a_history_says_how_many_rows_are_needed() {
    assert_refused(try_fit(&waves(1, 20), &json!({"horizon": 60})), "too-short", &["60", "30 rows", "20"]);
    assert_refused(try_fit(&waves(1, 3), &json!({"horizon": 1})), "too-short", &["8 rows"]);
}

#[test]
fn divergence_is_reported_and_never_returned() {
    for (preset, rate) in [("default", 50.0), ("default", 1e12), ("paper", 50.0)] {
        let settings = json!({"horizon": 3, "preset": preset, "training": {"steps": 40, "learningRate": rate}});
        assert_refused(try_fit(&waves(2, 80), &settings), "diverged", &["learningRate"]);
    }
}

#[test]
fn options_that_do_not_fit_the_table_are_named() {
    let refused = |settings, code, mentions: &[&str]| assert_refused(try_fit(&waves(2, 40), &settings), code, mentions);
    refused(json!({"horizon": 3, "targets": ["s0", "typo"]}), "missing-column", &["\"typo\"", "\"s1\""]);
    refused(json!({"horizon": 3, "targets": ["s0"], "covariates": ["s0"]}), "invalid-option", &["\"s0\""]);
    refused(json!({"horizon": 3, "covariates": ["s0", "s1"]}), "no-data", &["nothing to forecast"]);
    refused(json!({"horizon": 3, "noiseRange": {"min": 20}}), "invalid-option", &["noiseRange", "20", "15"]);
    refused(json!({"horizon": 3, "preset": "paper", "encoder": "smoothing"}), "invalid-option", &["gru"]);
    assert_refused(
        try_fit(&table(DAY, &[("vast", vec![1e200; 20])]), &json!({"horizon": 3})),
        "invalid-table",
        &["vast", "1e200"],
    );
}

#[test]
fn a_history_must_match_its_model() {
    let history = waves(3, 60);
    let model = fit(&history, &json!({"horizon": 30, "training": {"steps": 5}}));
    let mut other = history.clone();
    other.columns.reverse();
    assert_eq!(sample(&model, &other, &json!({})).paths, sample(&model, &history, &json!({})).paths);

    other.columns.remove(1);
    assert_refused(try_sample(&model, &other, None, &json!({})), "missing-column", &["\"s1\""]);
    let hourly = table(HOUR, &["s0", "s1", "s2"].map(|name| (name, normals(1, 60))));
    assert_refused(try_sample(&model, &hourly, None, &json!({})), "frequency-mismatch", &[]);
    assert_refused(try_sample(&model, &history, None, &json!({"samples": 1_000_000})), "too-large", &["samples"]);
}

#[test]
fn ragged_tables_of_any_small_shape_give_a_finite_forecast_or_a_named_error() {
    for seed in 0..120 {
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
        let (preset, sde) = (["default", "default", "paper"][dice[4] % 3], ["vp", "ve", "sub-vp"][dice[5] % 3]);
        let seasons = seed.is_multiple_of(3).then_some([2 + dice[2] % 30, 50]);
        let settings = json!({"horizon": horizon, "preset": preset, "sde": sde, "seasons": seasons, "training": {"steps": 2},
            "samples": 3, "sampler": {"predictor": "exponential", "steps": 2}});
        match try_fit(&table, &settings) {
            Ok((model, _)) => {
                let model = scoregrad::model::store::load(&scoregrad::model::store::save(&model).unwrap()).unwrap();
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
