//! Covariates that act late, fade, or change the week, on made-up tables whose true effect is known.

use scoregrad_forecast::model::explain::Explained;
use scoregrad_table::Table;
use serde_json::json;

use crate::support::*;

const WEEK: f64 = 7.0 * DAY;

/// On in about one row in six.
fn flags(seed: u64, rows: usize) -> Vec<f64> {
    normals(seed, rows).iter().map(|&draw| f64::from(draw > 1.0)).collect()
}

/// Bursts of 20 to about 100, in a third of the rows.
fn bursts(seed: u64, rows: usize) -> Vec<f64> {
    normals(seed, rows).iter().map(|&draw| if draw > 0.4 { 50.0 * draw } else { 0.0 }).collect()
}

fn before(values: &[f64], row: usize, lag: usize) -> f64 {
    row.checked_sub(lag).map_or(0.0, |row| values[row])
}

/// The series is a plain level plus the driver's effect, with noise of 3%.
fn driven(step: f64, driver: &[f64], horizon: usize, level: impl Fn(usize) -> f64) -> Explained {
    let sales = normals(1, driver.len()).into_iter().enumerate().map(|(row, noise)| level(row) * (1.0 + 0.03 * noise));
    let table = table(step, &[("sales", sales.collect()), ("driver", driver.to_vec())]);
    explained_and_saved(&table, driver.len() - horizon, &json!({"horizon": horizon, "covariates": ["driver"]}))
}

#[test]
fn spending_sells_two_and_three_weeks_later() {
    let spend = bursts(2, 168);
    let effect = |row: usize| 6.0 * before(&spend, row, 2) + 3.0 * before(&spend, row, 3);
    assert_part(&driven(WEEK, &spend, 12, |row| 1000.0 + effect(row)), "driver", 50.0, |step| effect(156 + step));
}

#[test]
fn spending_fades_with_diminishing_returns() {
    let spend = bursts(3, 168);
    let stock = running(spend.clone(), 0.0, |stock, spend| 0.6 * stock + 50.0 * spend.sqrt());
    assert_total(&driven(WEEK, &spend, 12, |row| 1000.0 + stock[row]), 0.06, |step| 1000.0 + stock[156 + step]);
}

#[test]
fn a_promotion_steals_from_the_week_after() {
    let on = flags(4, 176);
    let effect = |row: usize| 500.0 * ((1.0 + 1.2 * on[row]) * (1.0 - 0.4 * before(&on, row, 1)) - 1.0);
    assert_part(&driven(WEEK, &on, 20, |row| 500.0 + effect(row)), "driver", 35.0, |step| effect(156 + step));
}

#[test]
fn a_late_flag_is_found_under_growth_and_spikes_at_any_frequency() {
    for (step, lag) in [(HOUR, 5), (DAY, 9), (1.0, 2)] {
        let on = flags(5, 428);
        let level = |row: usize| (500.0 + row as f64) * (1.0 + 0.5 * before(&on, row, lag));
        let found = driven(step, &on, 28, |row| level(row) * if row % 53 == 20 { 3.0 } else { 1.0 });
        assert_part(&found, "driver", 50.0, |step| level(400 + step) - (900 + step) as f64);
    }
}

#[test]
fn a_flag_that_does_nothing_gets_no_part() {
    assert_part(&driven(DAY, &flags(6, 414), 14, |row| 500.0 + 100.0 * wave(row, 7)), "driver", 0.0, |_| 0.0);
}

#[test]
fn a_shutdown_switches_the_week_off() {
    for (step, per_day) in [(DAY, 1), (HOUR, 24)] {
        let is_shut = |row: usize| (row / per_day) % 40 >= 31;
        let is_busy = |row: usize| (row / per_day) % 7 < 5 && (per_day == 1 || (7..18).contains(&(row % 24)));
        let level = |row: usize| if is_busy(row) && !is_shut(row) { 900.0 } else { 200.0 };
        let shut: Vec<_> = (0..116 * per_day).map(|row| f64::from(is_shut(row))).collect();
        assert_total(&driven(step, &shut, 7 * per_day, level), 0.1, |step| level(109 * per_day + step));
    }
}

#[test]
fn a_promotion_can_work_at_weekends_alone() {
    let on = flags(7, 535);
    let effect = |row: usize| 400.0 * on[row] * f64::from(row % 7 >= 5);
    assert_part(&driven(DAY, &on, 35, |row| 500.0 + effect(row)), "driver", 35.0, |step| effect(500 + step));
}

#[test]
fn items_together_show_a_dip_that_none_shows_alone() {
    let item = |item: u64| {
        let (mut on, noise) = (flags(100 + item, 100), normals(item, 100));
        on[96..].copy_from_slice(&[0.0, 1.0, 0.0, 0.0]);
        let level = |row: usize| 100.0 * (1.0 + on[row]) * (1.0 - 0.15 * before(&on, row, 1));
        let sales = (0..100).map(|row| level(row) * (0.3 * noise[row]).exp()).collect();
        table(WEEK, &[(&format!("{item} / sales"), sales), (&format!("{item} / promotion"), on)])
    };
    let table = Table { columns: (0..30).flat_map(|index| item(index).columns).collect(), ..item(0) };
    let found = explained_and_saved(&table, 97, &json!({"horizon": 3, "covariates": ["promotion"]}));
    let (level, parts) = (found.parts[0].values[1], &found.parts[found.parts.len() - 1].values);
    assert_near(parts[1] / level, -0.15, 0.07, "the week after the promotion");
}
