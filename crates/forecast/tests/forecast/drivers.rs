//! Covariates whose future is missing, short, or left out for one item.

use pollster::block_on;
use scoregrad_forecast::model::forecast::forecast as forecast_part;
use scoregrad_kernels::statistics::centre_and_spread;
use scoregrad_table::Table;
use serde_json::json;

use crate::support::*;

/// Sales rise by 5% for each degree, and the temperature has a spread of 5 from day to day.
fn kiosk() -> Table {
    let warmth = noisy(1, 404, 5.0, |_| 15.0);
    let sales = noisy(2, 404, 0.02, |row| 0.05 * (warmth[row] - 15.0)).iter().map(|log| 100.0 * log.exp()).collect();
    table(DAY, &[("sales", sales), ("warmth", warmth)])
}

#[test]
fn a_short_future_is_forecast_on_request_with_its_own_uncertainty() {
    let (history, mut future) = (rows(&kiosk(), 0..400), rows(&kiosk(), 400..401));
    future.columns[1].values[0] = 23.0;
    let model = fit(&history, &json!({"horizon": 4, "covariates": ["warmth"]}));
    let refused = try_sample(&model, &history, Some(future.clone()), &json!({}));
    assert_refused(refused, "missing-future", &["warmth", "forecastCovariates"]);

    let part = |first: usize, samples: usize| {
        let options = options(&json!({"forecastCovariates": true, "samples": samples}));
        block_on(forecast_part(&model, history.clone(), Some(future.clone()), &options, first, &job())).unwrap()
    };
    let forecast = part(0, 400);
    let logs = |step: usize| centre_and_spread(cell(&forecast, step, 0).into_iter().map(|sales| (sales / 100.0).ln()));
    assert_near(logs(0).0, 0.4, 0.04, "the known warm day");
    assert!(logs(0).1 < 0.06, "{:?}", logs(0));
    assert_near(logs(3).0, 0.0, 0.06, "an unknown day");
    assert_near(logs(3).1, 0.25, 0.05, "its spread");
    assert!(forecast.notes.iter().any(|note| note.code == "covariate-forecast"));
    assert_eq!(part(380, 20).paths, forecast.paths[380 * 4..]);
}

#[test]
fn a_delisted_item_does_not_stop_the_others() {
    let promotion = |shift: usize| (0..107).map(|row| f64::from(is_promoted(row + shift))).collect::<Vec<_>>();
    let sales = |shift: usize| noisy(shift as u64, 107, 2.0, |row| 50.0 + 30.0 * f64::from(is_promoted(row + shift)));
    let columns =
        [("a / sales", sales(0)), ("b / sales", sales(9)), ("a / on", promotion(0)), ("b / on", promotion(9))];
    let table = table(DAY, &columns);
    let (history, mut future) = (rows(&table, 0..100), rows(&table, 100..107));
    let model = fit(&history, &json!({"horizon": 7, "covariates": ["on"]}));
    future.columns[3].values[1..].fill(f64::NAN);
    assert_refused(try_sample(&model, &history, Some(future.clone()), &json!({})), "missing-future", &["b / on"]);

    future.columns.pop();
    let forecast = try_sample(&model, &history, Some(future), &json!({})).unwrap();
    assert_median_follows(&forecast, 0, 5.0, |step| 50.0 + 30.0 * f64::from(is_promoted(100 + step)));
    assert!(forecast.notes.iter().any(|note| note.code == "no-future-rows" && note.series == ["b / sales"]));
}
