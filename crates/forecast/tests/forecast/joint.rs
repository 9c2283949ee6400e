//! What only the SDE stage can learn.

use scoregrad_kernels::statistics::{centre_and_spread, mean};
use scoregrad_table::Table;
use serde_json::json;

use crate::support::*;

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
    let forecast = forecast(
        &table(1.0, &[("a", walk(1, 1500)), ("b", walk(2, 1500)), ("c", walk(3, 1500))]),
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

fn columns(count: usize, values: impl Fn(usize) -> Vec<f64>) -> Table {
    let names: Vec<_> = (0..count).map(|index| format!("s{index}")).collect();
    table(DAY, &names.iter().enumerate().map(|(index, name)| (name.as_str(), values(index))).collect::<Vec<_>>())
}

#[test]
fn many_small_groups_keep_their_own_links_and_get_no_others() {
    let shocks: Vec<_> = (0..40).map(|group| normals(1000 + group, 400)).collect();
    let table = columns(120, |index| noisy(index as u64, 400, 1.5, |row| 50.0 + 5.0 * shocks[index % 40][row]));
    let forecast = forecast(&table, &json!({"horizon": 3, "samples": 1000}));
    let link = |a: usize, b: usize| correlation(&cell(&forecast, 1, a), &cell(&forecast, 1, b));
    for group in 0..40 {
        assert!(link(group, group + 80) > 0.8, "group {group} correlates at {}", link(group, group + 80));
        assert_near(link(group, (group + 1) % 40), 0.0, 0.2, "the link between two groups");
    }
}

#[test]
fn unrelated_series_get_no_link_lead_or_relation() {
    let table = columns(20, |index| noisy(index as u64, 200, 5.0, |row| 100.0 + 30.0 * wave(row, 7)));
    let (model, notes) = try_fit(&table, &json!({"horizon": 7})).unwrap();
    assert_eq!(notes, []);
    let forecast = sample(&model, &table, &json!({"samples": 2000}));
    let spread = |values: Vec<f64>| centre_and_spread(values.into_iter()).1;
    let apart = (0..20).map(|column| spread(cell(&forecast, 3, column)).powi(2)).sum::<f64>().sqrt();
    let together = spread((0..2000).map(|path| (0..20).map(|column| forecast.at(path, 3, column)).sum()).collect());
    assert_near(together / apart, 1.0, 0.2, "the sum's spread over that of independent series");
}

#[test]
fn dependence_without_correlation_is_learned_among_other_series() {
    let (east, north) = (normals(1, 1000), normals(2, 1000));
    let ring = |part: &[f64], seed| noisy(seed, 1000, 0.3, |row| 10.0 * part[row] / east[row].hypot(north[row]));
    let table = columns(6, |index| match index {
        1 => ring(&east, 3),
        4 => ring(&north, 4),
        _ => noisy(10 + index as u64, 1000, 3.0, |_| 20.0),
    });
    let model = fit(&table, &json!({"horizon": 3}));
    let on_the_ring = |engine: &str| {
        let forecast = sample(&model, &table, &json!({"samples": 400, "engine": engine}));
        share(&forecast.paths.chunks(6).map(|row| row[1].hypot(row[4])).collect::<Vec<_>>(), |radius| {
            (radius - 10.0).abs() < 1.5
        })
    };
    assert!(on_the_ring("fused") > 0.75, "{} are on the ring", on_the_ring("fused"));
    assert!(on_the_ring("gaussian") < 0.5);
}

#[test]
fn sites_that_are_only_down_together_are_drawn_so() {
    let draws = normals(77, 1000);
    for sites in [6, 40] {
        let table =
            columns(sites, |index| noisy(index as u64, 1000, 5.0, |row| if draws[row] > 1.3 { 20.0 } else { 100.0 }));
        let forecast = forecast(&table, &json!({"horizon": 4, "samples": 600}));
        let down: Vec<_> = forecast.paths.chunks(sites).map(|row| share(row, |value| value < 60.0)).collect();
        assert_near(share(&down, |down| down > 0.9), 0.1, 0.05, &format!("the days with all {sites} down"));
        assert_near(
            share(&down, |down| down > 0.1 && down <= 0.9),
            0.0,
            0.04,
            &format!("the days with some of {sites} down"),
        );
    }
}

#[test]
fn a_state_lasts_and_is_never_half_reached() {
    let states = running(normals(5, 1000), 1.0, |state, draw| if draw > 1.4 { -state } else { state });
    let table = columns(1, |_| noisy(6, 1000, 2.0, |row| 50.0 + 30.0 * states[row]));
    let forecast = forecast(&table, &json!({"horizon": 12, "samples": 400}));
    assert_near(share(&forecast.paths, |value| (value - 50.0).abs() < 18.0), 0.0, 0.1, "the share that is half on");
    let switches = forecast
        .paths
        .chunks(12)
        .flat_map(|path| path.windows(2))
        .map(|pair| f64::from((pair[0] > 50.0) != (pair[1] > 50.0)));
    assert_near(mean(switches), 0.08, 0.05, "the rate of switches");
}

#[test]
fn the_langevin_corrector_keeps_the_bands_of_a_single_series() {
    let table = columns(1, |_| walk(3, 400));
    let model = fit(&table, &json!({"horizon": 6}));
    let spread = |corrector: &str| {
        let sampler = json!({"predictor": "reverse-diffusion", "corrector": corrector});
        centre_and_spread(
            cell(&sample(&model, &table, &json!({"samples": 2000, "sampler": sampler})), 5, 0).into_iter(),
        )
        .1
    };
    assert_near(spread("langevin") / spread("none"), 1.0, 0.1, "the spread with the corrector over that without");
}

#[test]
fn a_trend_that_is_faint_in_each_of_many_series_is_kept_in_their_sum() {
    let mut table = columns(300, |index| noisy(index as u64, 60, 10.0, |row| 100.0 + 0.15 * row as f64));
    table.time = (0..60).map(f64::from).collect();
    let forecast = forecast(&table, &json!({"horizon": 8}));
    let last_step = mean((0..300).flat_map(|column| cell(&forecast, 7, column)));
    assert_near(last_step, 100.0 + 0.15 * 67.0, 1.0, "the mean over series at the last step");
}

#[test]
fn a_total_that_has_beaten_its_parts_is_followed_far_from_them() {
    // A shared cycle of 60 steps, which the noise hides in each series.
    let shared = |row: usize| 100.0 + 4.0 * wave(row, 60);
    let mut table = columns(300, |index| noisy(index as u64, 195, 20.0, shared));
    table.time = (0..195).map(f64::from).collect();
    let forecast = forecast(&table, &json!({"horizon": 3, "seasons": []}));
    let first_step = mean((0..300).flat_map(|column| cell(&forecast, 0, column)));
    assert_near(first_step, shared(195), 1.6, "the mean over series at the cycle's top");
}
