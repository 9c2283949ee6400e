use scoregrad_kernels::statistics::mean;
use serde_json::json;

use crate::support::*;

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
    let series = explained(&table, 300, &json!({"horizon": 3, "samples": 2000}));
    assert_part(&series[0], "level", 4.0, |_| 100.0);
    let aid = &series[1].parts.iter().find(|part| part.name == "other series").unwrap().values;
    let offset = mean((0..3).map(|step| aid[step] - orders[300 + step]));
    assert_part(&series[1], "other series", 1.5, |step| orders[300 + step] + offset);
}
