use scoregrad::table::Table;
use serde_json::json;

use crate::support::*;

const PLANNED: [usize; 3] = [302, 303, 310];

fn usual_sales(row: usize) -> f64 {
    40.0 + 5.0 * wave(row, 7)
}

fn promotions() -> Table {
    let draws = normals(9, 300);
    let on: Vec<_> =
        (0..314).map(|row| f64::from(if row < 300 { draws[row] > 1.2 } else { PLANNED.contains(&row) })).collect();
    table(DAY, &[("sales", noisy(1, 314, 1.0, |row| usual_sales(row) + 10.0 * on[row])), ("promotion", on)])
}

#[test]
fn a_promotion_shows_on_exactly_the_planned_days() {
    let (table, settings) = (promotions(), json!({"horizon": 14, "covariates": ["promotion"]}));
    let history = rows(&table, 0..300);
    let forecast = try_sample(&fit(&history, &settings), &history, Some(rows(&table, 300..314)), &settings).unwrap();
    assert_eq!(forecast.series, ["sales"]);
    assert_median_follows(&forecast, 0, 1.3, |step| {
        usual_sales(300 + step) + 10.0 * f64::from(PLANNED.contains(&(300 + step)))
    });
}

#[test]
fn missing_future_values_are_named_with_their_dates() {
    let (table, settings) =
        (promotions(), json!({"horizon": 14, "covariates": ["promotion"], "training": {"steps": 1}}));
    let history = rows(&table, 0..300);
    let model = fit(&history, &settings);
    let mut future = rows(&table, 300..313);
    future.columns[1].values[2] = f64::NAN;
    assert_refused(
        try_sample(&model, &history, Some(future), &settings),
        "missing-future",
        &["promotion", "2024-10-29, 2024-11-09"],
    );
    assert_refused(try_sample(&model, &history, None, &settings), "missing-future", &["promotion", "2024-10-27"]);
}
