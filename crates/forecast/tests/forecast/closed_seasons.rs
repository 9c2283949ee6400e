//! Products that are sold for part of each year: when they open and close, and the level at which they come back.

use scoregrad_table::civil;
use serde_json::json;

use crate::known::*;
use crate::support::*;

const WEEK: f64 = 7.0 * DAY;

/// From 0 to 1.
fn date(step: f64, row: usize) -> f64 {
    civil(START + row as f64 * step).year_fraction
}

fn in_season(step: f64, row: usize) -> f64 {
    f64::from((0.3..0.62).contains(&date(step, row)))
}

#[test]
fn growth_from_season_to_season_goes_on() {
    for yearly in [1.3, 0.75] {
        let signal = |row: usize| 900.0 * in_season(WEEK, row) * f64::powf(yearly, row as f64 / 52.18);
        let table = table(WEEK, &[("sales", about(1, 220, 0.08, signal))]);
        let medians = quantiles(&forecast(&table, &json!({"horizon": 20, "samples": 400})), 0, 0.5);
        (7..19).for_each(|step| assert_near(medians[step] / signal(220 + step), 1.0, 0.15, "a median in season"));
    }
}

#[test]
fn seasons_that_have_differed_widen_the_next_ones_band() {
    let width = |levels: [f64; 5]| {
        let sales = about(2, 272, 0.05, |row| levels[(row / 52).min(4)] * in_season(WEEK, row));
        let forecast = forecast(&table(WEEK, &[("sales", sales)]), &json!({"horizon": 12, "samples": 400}));
        let [low, median, high] = [0.05, 0.5, 0.95].map(|level| quantiles(&forecast, 0, level)[8]);
        (high - low) / median
    };
    let (steady, uneven) = (width([800.0; 5]), width([800.0, 1200.0, 700.0, 1100.0, 800.0]));
    assert!(steady < 0.35 && uneven > 0.5, "the bands are {steady} and {uneven} of the median");
}

#[test]
fn an_opening_date_that_moves_is_in_doubt() {
    let opens = [100, 120, 100, 120];
    let signal = |row: usize| 300.0 * f64::from((opens[(row / 365).min(3)]..240).contains(&(row % 365)));
    let forecast =
        forecast(&table(DAY, &[("sales", about(3, 1550, 0.1, signal))]), &json!({"horizon": 45, "samples": 400}));
    let closed = |step: usize| share(&cell(&forecast, step, 0), |value| value == 0.0);
    assert!(closed(3) > 0.9 && closed(40) < 0.1, "{} before and {} after", closed(3), closed(40));
    assert_near(closed(20), 0.55, 0.2, "the share of closed paths between the two dates");
}

#[test]
fn a_season_that_has_begun_stays_open_and_then_closes() {
    let opens = [100, 100, 160, 100];
    let signal = |row: usize| 300.0 * f64::from((opens[(row / 365).min(3)]..240).contains(&(row % 365)));
    let table = table(DAY, &[("sales", about(4, 1205, 0.1, signal))]);
    let medians = quantiles(&forecast(&table, &json!({"horizon": 160})), 0, 0.5);
    (0..120).for_each(|step| assert_near(medians[step], 300.0, 45.0, "a median in season"));
    assert!(medians[140..].iter().all(|&median| median == 0.0), "{medians:?}");
}

#[test]
fn a_closed_season_is_found_beside_an_effect_that_is_an_amount() {
    let spend: Vec<_> = (0..300).map(|row| f64::from(row % 5 == 1 || row % 7 == 3) * 50.0).collect();
    let level = |row: usize| 200.0 + 3.0 * row as f64 + 8.0 * spend[row];
    let sales = noisy(5, 300, 10.0, level).into_iter().enumerate().map(|(row, sales)| sales * in_season(WEEK, row));
    let whole = table(WEEK, &[("sales", sales.collect()), ("spend", spend.clone())]);
    let (history, settings) = (rows(&whole, 0..280), json!({"horizon": 20, "covariates": ["spend"]}));
    let forecast = try_sample(&fit(&history, &settings), &history, Some(rows(&whole, 280..300)), &settings).unwrap();
    assert!(quantiles(&forecast, 0, 0.9)[15..].iter().all(|&high| high == 0.0));
}
