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
