use pollster::block_on;
use scoregrad_forecast::compute::Job;
use scoregrad_forecast::model;
use serde_json::json;

use crate::support::*;

#[test]
fn too_short_a_history_says_how_many_rows_are_needed() {
    assert_refused(try_fit(&waves(1, 20), &json!({"horizon": 60})), "too-short", &["60", "30 rows", "20"]);
    assert_refused(try_fit(&waves(1, 3), &json!({"horizon": 1})), "too-short", &["8 rows"]);
}

#[test]
fn options_that_do_not_fit_the_table_are_named() {
    let refused = |settings, code, mentions: &[&str]| assert_refused(try_fit(&waves(2, 40), &settings), code, mentions);
    refused(json!({"horizon": 3, "targets": ["s0", "typo"]}), "missing-column", &["\"typo\"", "\"s1\""]);
    refused(json!({"horizon": 3, "targets": ["s0"], "covariates": ["s0"]}), "invalid-option", &["\"s0\""]);
    refused(json!({"horizon": 3, "covariates": ["s0", "s1"]}), "no-data", &["nothing to forecast"]);
    refused(json!({"horizon": 3, "noiseRange": {"min": 20}}), "invalid-option", &["noiseRange", "20", "15"]);
    refused(json!({"horizon": 3, "preset": "paper", "encoder": "smoothing"}), "invalid-option", &["gru"]);
    refused(json!({"horizon": 3, "preset": "paper"}), "needs-backend", &["burn"]);
    refused(json!({"horizon": 3, "encoder": "gru"}), "needs-backend", &["burn"]);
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
fn a_forecast_that_cannot_be_made_is_refused_before_training() {
    let table = waves(3, 40);
    let refused = |upcoming, code, words: &str| {
        let job = Job::new(None, &|progress| assert_eq!(progress.stage, "prepare"));
        let settings = options(&json!({"horizon": 2, "covariates": ["s2"], "upcoming": upcoming}));
        assert_refused(block_on(model::fit::fit(table.clone(), &settings, &job)), code, &[words]);
    };
    refused(json!({}), "missing-future", "\"s2\"");
    refused(json!({"options": {"seriesLimits": {"typo": {"min": 0}}}}), "invalid-option", "\"typo\"");
    refused(json!({"options": {"limits": {"min": 5, "max": 1}}}), "invalid-option", "from 5 to 1");
    let given = with_given(&json!({"forecastCovariates": true}), &table, &[("typo", &[1.0])]);
    refused(json!({"options": given}), "invalid-option", "\"typo\"");
}
