//! Series that follow others.

use scoregrad_forecast::leads::{self, Lead};
use scoregrad_kernels::statistics::centre_and_spread;
use scoregrad_kernels::team::Team;
use serde_json::json;

use crate::support::*;

fn find(series: &[Vec<f64>], seasons: &[usize], horizon: usize) -> Vec<Lead> {
    pollster::block_on(leads::find(series, seasons, horizon, &Team::ALONE))
}

fn follower(leader: &[f64], lag: usize, seed: u64, spread: f64) -> Vec<f64> {
    noisy(seed, leader.len(), spread, |row| leader[row.saturating_sub(lag)])
}

#[test]
fn a_follower_is_known_up_to_its_lag_and_follows_each_path_beyond_it() {
    let orders = noisy(1, 500, 10.0, |row| 100.0 + 20.0 * wave(row, 7));
    let table = table(DAY, &[("deliveries", follower(&orders, 3, 2, 2.0)), ("orders", orders.clone())]);
    let (model, notes) = try_fit(&table, &json!({"horizon": 7})).unwrap();
    assert!(notes.iter().any(|note| note.message.contains("\"deliveries\" follows \"orders\" by 3 days")), "{notes:?}");
    let forecast = sample(&model, &table, &json!({"samples": 600}));
    for step in 0..3 {
        let (centre, spread) = centre_and_spread(cell(&forecast, step, 0).into_iter());
        assert_near(centre, orders[497 + step], 1.5, "a known delivery");
        assert_near(spread, 2.0, 0.7, "its spread");
    }
    assert!(correlation(&cell(&forecast, 1, 1), &cell(&forecast, 4, 0)) > 0.9);
}

#[test]
fn the_leader_is_found_among_hundreds_of_wandering_series() {
    let mut series: Vec<_> = (0..300).map(|seed| walk(seed, 400)).collect();
    series[17] = follower(&series[211], 9, 999, 0.5);
    let leads = find(&series, &[7], 14);
    assert!(!leads.is_empty() && leads.iter().all(|lead| (lead.follower, lead.leader) == (17, 211)), "{leads:?}");
    assert_eq!(leads[0].lag, 9);
}

#[test]
fn an_effect_that_fades_is_measured_whole() {
    let spend = walk(1, 300);
    let effects = running(spend.clone(), 0.0, |effect, spend| 0.7 * effect - 1.5 * spend);
    let leads = find(&[spend, noisy(2, 300, 0.2, |row| effects[row.saturating_sub(2)])], &[], 6);
    assert_eq!((leads[0].follower, leads[0].lag), (1, 2));
    assert_near(leads.iter().map(|lead| lead.weight).sum(), -5.0, 0.3, "the lasting effect");
}

#[test]
fn shared_seasons_trends_and_shocks_make_no_lead() {
    let shocks = normals(99, 600);
    let series =
        |seed| noisy(seed, 600, 2.0, |row| 0.1 * row as f64 + 10.0 * wave(row + seed as usize, 7) + 3.0 * shocks[row]);
    assert!(find(&(0..30).map(series).collect::<Vec<_>>(), &[7], 14).is_empty());
}

#[test]
fn one_leader_can_act_at_two_distant_lags() {
    let flow = running(normals(1, 800), 0.0, |level, step| 0.9 * level + 3.0 * step);
    let downstream = noisy(2, 800, 0.5, |row| 0.6 * flow[row.saturating_sub(6)] + 0.3 * flow[row.saturating_sub(14)]);
    let leads = find(&[flow, downstream], &[], 24);
    assert_eq!(leads.iter().map(|lead| lead.lag).collect::<Vec<_>>(), [6, 14]);
}

/// Sales have a weekly pattern, and answer to the day's warmth as `response` says.
fn weather_and_sales(response: impl Fn(f64) -> f64) -> scoregrad_table::Table {
    let spells = running(normals(1, 500), 0.0, |spell, draw| 0.7 * spell + 3.0 * draw);
    let warmth: Vec<_> = spells.iter().enumerate().map(|(row, spell)| 15.0 + 6.0 * wave(row, 250) + spell).collect();
    let logs = noisy(2, 500, 0.03, |row| 0.25 * wave(row, 7) + response(warmth[row]));
    table(DAY, &[("sales", logs.iter().map(|log| 100.0 * log.exp()).collect()), ("warmth", warmth)])
}

#[test]
fn a_series_acts_on_another_through_a_curve_in_each_path() {
    let response = |warmth: f64| 0.04 * (warmth - 15.0).abs();
    let table = weather_and_sales(response);
    let (model, notes) = try_fit(&table, &json!({"horizon": 4})).unwrap();
    assert!(notes.iter().any(|note| note.message.contains("\"sales\" responds to \"warmth\"")), "{notes:?}");
    let expected = |step: usize, warmth: f64| 100.0 * (0.25 * wave(500 + step, 7) + response(warmth)).exp();

    let free = sample(&model, &table, &json!({"samples": 400}));
    let misses: Vec<_> = (0..400).map(|path| free.at(path, 3, 0) / expected(3, free.at(path, 3, 1)) - 1.0).collect();
    assert!(share(&misses, |miss| miss.abs() < 0.1) > 0.9, "{misses:?}");

    let days = [22.0, 15.0, 7.0, 11.0];
    let given = sample(&model, &table, &with_given(&json!({}), &table, &[("warmth", &days)]));
    assert_median_follows(&given, 0, 8.0, |step| expected(step, days[step]));
}

#[test]
fn given_sales_tell_of_the_weather_that_drives_them() {
    let table = weather_and_sales(|warmth| 0.05 * (warmth - 15.0));
    let sales = [FREE, FREE, 100.0 * (0.25 * wave(502, 7) + 0.05 * 6.0).exp()];
    let forecast = forecast(&table, &with_given(&json!({"horizon": 3}), &table, &[("sales", &sales)]));
    assert_near(quantiles(&forecast, 1, 0.5)[2], 21.0, 1.5, "the warmth behind the given sales");
}

#[test]
fn series_that_only_share_their_shocks_do_not_drive_each_other() {
    let shocks = normals(9, 400);
    let shop = |seed, weekly: f64| noisy(seed, 400, 3.0, |row| 100.0 + weekly * wave(row, 7) + 8.0 * shocks[row]);
    for weekly in [0.0, 25.0] {
        let table = table(DAY, &[("a", shop(1, weekly)), ("b", shop(2, weekly))]);
        assert_eq!(try_fit(&table, &json!({"horizon": 3, "training": {"steps": 1}})).unwrap().1, []);
    }
}

#[test]
fn a_series_with_a_weekly_pattern_of_its_own_is_no_driver() {
    let shocks = normals(9, 400);
    let trains = noisy(1, 400, 1.0, |row| 100.0 + 15.0 * wave(row, 7) + 8.0 * shocks[row]);
    let buses = noisy(2, 400, 2.0, |row| 50.0 + (trains[row] - 100.0).abs());
    let table = table(DAY, &[("trains", trains), ("buses", buses)]);
    let notes = try_fit(&table, &json!({"horizon": 3, "training": {"steps": 1}})).unwrap().1;
    assert!(notes.iter().all(|note| !note.message.contains("responds")), "{notes:?}");
}
