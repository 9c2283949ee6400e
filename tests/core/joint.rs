//! What only the SDE stage can learn.

use scoregrad::statistics::{centre_and_spread, mean};
use serde_json::json;

use crate::support::*;

fn correlation(left: &[f64], right: &[f64]) -> f64 {
    let [(a, a_spread), (b, b_spread)] = [left, right].map(|values| centre_and_spread(values.iter().copied()));
    mean(left.iter().zip(right).map(|(left, right)| (left - a) * (right - b))) / (a_spread * b_spread)
}

#[test]
fn the_score_network_learns_two_modes() {
    let coins = normals(1, 1500);
    let table = table(1.0, &[("coin", noisy(2, 1500, 0.3, |row| 3.0_f64.copysign(coins[row])))]);
    let model = fit(&table, &json!({"horizon": 4}));
    let paths = |engine| sample(&model, &table, &json!({"samples": 1000, "engine": engine})).paths;
    let (learned, between) = (paths("fused"), |values: &[f64]| share(values, |value| value.abs() < 1.5));
    assert_near(share(&learned, |value| value > 0.0), 0.5, 0.08, "the upper mode's weight");
    assert!(between(&learned) < 0.08, "{} lie between the modes", between(&learned));
    assert!(between(&paths("gaussian")) > 0.2, "the modes should come from the score network");
}

#[test]
fn a_negative_correlation_between_distant_columns_is_learned() {
    let mut table = waves(6, 500);
    for (row, shock) in normals(99, 500).into_iter().enumerate() {
        table.columns[1].values[row] += shock;
        table.columns[4].values[row] -= shock;
    }
    let forecast = forecast(&table, &json!({"horizon": 3, "samples": 2000}));
    let at_second_step = |column| (0..2000).map(|sample| forecast.at(sample, 1, column)).collect::<Vec<_>>();
    assert_near(correlation(&at_second_step(1), &at_second_step(4)), -0.8, 0.1, "the linked pair's correlation");
    assert_near(correlation(&at_second_step(1), &at_second_step(2)), 0.0, 0.2, "an unrelated pair's correlation");
}

#[test]
fn paths_of_a_random_walk_wander_as_it_does() {
    let walk = |seed| {
        normals(seed, 1500).iter().scan(0.0, |level, step| Some(*level + step).inspect(|next| *level = *next)).collect()
    };
    let forecast = forecast(
        &table(1.0, &[("a", walk(1)), ("b", walk(2)), ("c", walk(3))]),
        &json!({"horizon": 16, "samples": 2000}),
    );
    let spread = |value: &dyn Fn(usize) -> f64| centre_and_spread((0..2000).map(value)).1;
    assert_near(spread(&|path| forecast.at(path, 0, 0)), 1.0, 0.25, "the first step's spread");
    assert_near(spread(&|path| forecast.at(path, 15, 0)), 4.0, 1.0, "the last step's spread");
    assert_near(
        spread(&|path| forecast.at(path, 12, 0) - forecast.at(path, 11, 0)),
        1.0,
        0.35,
        "a later change's spread",
    );
}

#[test]
fn a_total_over_many_series_has_the_spread_of_their_common_shock() {
    let mut table = waves(200, 200);
    let shocks = normals(999, 200);
    table
        .columns
        .iter_mut()
        .for_each(|column| column.values.iter_mut().zip(&shocks).for_each(|(value, shock)| *value += 0.5 * shock));
    let forecast = forecast(&table, &json!({"horizon": 2, "samples": 400}));
    let averages = forecast.paths.chunks(200).step_by(2).map(|row| mean(row.iter().copied()));
    assert_near(centre_and_spread(averages).1, 0.55, 0.15, "the spread of the mean over series");
}
