use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_kernels::statistics::mean;
use scoregrad_table::{Column, Table};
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

/// Trains on all but the last `horizon` rows, and forecasts those.
fn planned(table: &Table, horizon: usize, covariates: &[&str]) -> Forecast {
    let (settings, end) = (json!({"horizon": horizon, "covariates": covariates}), table.time.len());
    let history = rows(table, 0..end - horizon);
    try_sample(&fit(&history, &settings), &history, Some(rows(table, end - horizon..end)), &settings).unwrap()
}

/// With noise of 4%.
fn about(seed: u64, rows: usize, level: impl Fn(usize) -> f64) -> Vec<f64> {
    normals(seed, rows).iter().enumerate().map(|(row, noise)| level(row) * (1.0 + 0.04 * noise)).collect()
}

#[track_caller]
fn assert_shares(forecast: &Forecast, column: usize, share: f64, truth: impl Fn(usize) -> f64) {
    for (step, median) in quantiles(forecast, column, 0.5).into_iter().enumerate() {
        assert_near(median, truth(step), share * truth(step), &format!("the median at step {step}"));
    }
}

fn unseen_notes(forecast: &Forecast) -> Vec<&str> {
    forecast.notes.iter().filter(|note| note.code == "unseen-covariate").map(|note| note.message.as_str()).collect()
}

#[test]
fn a_closed_day_sells_exactly_nothing() {
    let is_open = |row: usize| row % 7 != 6 && row % 31 != 23;
    let level = |row: usize| f64::from(is_open(row)) * (200.0 + 0.3 * row as f64);
    let open = (0..310).map(|row| f64::from(is_open(row))).collect();
    let forecast = planned(&table(DAY, &[("sales", about(1, 310, level)), ("open", open)]), 10, &["open"]);
    assert_shares(&forecast, 0, 0.06, |step| level(300 + step));
    assert!(cell(&forecast, 2, 0).iter().all(|sales| sales.abs() < 1e-3));
    assert!(unseen_notes(&forecast).is_empty());
}

#[test]
fn a_price_works_by_shares_and_is_damped_beyond_those_seen() {
    let past = (0..156).map(|row: usize| [10.0, 9.0, 10.0, 5.0, 10.0, 7.0, 8.0][row * row / 3 % 7]);
    let price: Vec<f64> = past.chain([10.0, 5.0, 12.0, 1000.0]).collect();
    let units = |row: usize| 100.0 * (price[row] / 10.0).powf(-2.5);
    let forecast =
        planned(&table(7.0 * DAY, &[("units", about(1, 160, units)), ("price", price.clone())]), 4, &["price"]);
    let (medians, highs) = (quantiles(&forecast, 0, 0.5), quantiles(&forecast, 0, 0.9));
    (0..3).for_each(|step| assert_near(medians[step] / units(156 + step), 1.0, 0.08, "the median over the truth"));
    assert!((5.0..medians[2]).contains(&medians[3]) && highs[3] > 1.5 * medians[3], "{medians:?}, {highs:?}");
    assert!(matches!(unseen_notes(&forecast)[..], [note] if note.contains("\"price\" goes to 1000")));
}

#[test]
fn a_price_that_barely_moved_says_little_of_a_large_rise() {
    let dips = [40, 90, 150];
    let price = (0..207).map(|row| if row >= 200 { 65.9 } else { 49.9 - 0.1 * f64::from(dips.contains(&row)) });
    let units = about(1, 207, |row| if dips.contains(&row) { 35.0 } else { 50.0 });
    let forecast = planned(&table(DAY, &[("units", units), ("price", price.collect())]), 7, &["price"]);
    assert_shares(&forecast, 0, 0.2, |_| 50.0);
    assert_eq!(unseen_notes(&forecast).len(), 1);
}

#[test]
fn a_covariate_that_never_moved_is_ignored_with_a_note() {
    let promotion = (0..107).map(|row| f64::from(row > 102)).collect();
    let forecast =
        planned(&table(DAY, &[("sales", about(1, 107, |_| 50.0)), ("promotion", promotion)]), 7, &["promotion"]);
    assert_shares(&forecast, 0, 0.05, |_| 50.0);
    assert!(matches!(unseen_notes(&forecast)[..], [note] if note.contains("was always 0")));
}

#[test]
fn a_promotion_that_always_fell_on_one_weekday_gets_a_note_when_it_moves() {
    let sales = about(1, 112, |row| if row % 7 == 4 { 80.0 } else { 50.0 });
    let notes = |extra: usize| {
        let promotion = (0..112).map(|row| f64::from(row % 7 == 4 || row == extra)).collect();
        unseen_notes(&planned(&table(DAY, &[("sales", sales.clone()), ("promotion", promotion)]), 7, &["promotion"]))
            .len()
    };
    assert_eq!((notes(109), notes(106)), (0, 1));
}

#[test]
fn cold_and_heat_both_raise_demand() {
    let mut temperature = noisy(2, 400, 7.0, |_| 17.0);
    temperature.extend([5.0, 17.0, 29.0]);
    let demand = |row: usize| 500.0 + 2.0 * (temperature[row] - 17.0).powi(2);
    let table = table(DAY, &[("demand", about(1, 403, demand)), ("temperature", temperature.clone())]);
    assert_shares(&planned(&table, 3, &["temperature"]), 0, 0.06, |step| demand(400 + step));
}

/// Only the first item's price is cut in the last three rows, and it never was before.
fn items(count: usize, sales: impl Fn(usize, &[bool]) -> Vec<f64>) -> Table {
    let names: Vec<_> = (0..count).map(|item| ["sales", "price"].map(|role| format!("item {item} / {role}"))).collect();
    let columns = names.iter().enumerate().flat_map(|(item, [sales_name, price_name])| {
        let past = normals(1000 + item as u64, 120).into_iter().map(|draw| item > 0 && draw > 1.3);
        let cuts: Vec<_> = past.chain([item == 0; 3]).collect();
        let price = cuts.iter().map(|&cut| (item + 3) as f64 * if cut { 0.8 } else { 1.0 });
        [(sales_name.as_str(), sales(item, &cuts)), (price_name.as_str(), price.collect())]
    });
    table(DAY, &columns.collect::<Vec<_>>())
}

fn steady_items(count: usize) -> Table {
    items(count, |item, cuts| about(item as u64, 123, |row| if cuts[row] { 180.0 } else { 100.0 }))
}

#[test]
fn a_first_price_cut_moves_its_own_item_as_it_moved_the_others() {
    let forecast = planned(&steady_items(105), 3, &["price"]);
    assert_eq!(forecast.series.len(), 105);
    (0..105).for_each(|item| assert_shares(&forecast, item, 0.06, |_| if item == 0 { 180.0 } else { 100.0 }));
    assert!(
        matches!(unseen_notes(&forecast)[..], [note] if note.contains("item 0 / price") && note.contains("other items"))
    );
}

#[test]
fn slow_sellers_share_a_response_too() {
    let sales = |item: usize, cuts: &[bool]| {
        let draws = normals(item as u64, 123).into_iter().zip(cuts);
        draws.map(|(draw, &cut)| if draw < -0.7 { 0.0 } else { 10.0 + 20.0 * f64::from(cut) }).collect()
    };
    let forecast = planned(&items(20, sales), 3, &["price"]);
    let mean_sales = |item| mean(values(&forecast, item));
    // The true lift is 3. A borrowed response is a cautious one, and without it the lift would be 1.
    let lift = mean_sales(0) / mean((1..20).map(mean_sales));
    assert!((1.5..3.8).contains(&lift), "the first cut lifts sales by {lift}");
}

#[test]
fn a_short_name_stands_for_every_item_in_the_options_and_the_future() {
    let table = steady_items(3);
    let history = rows(&table, 0..120);
    let settings = json!({"horizon": 3, "targets": ["sales"], "covariates": ["price"], "training": {"steps": 1}});
    let model = fit(&history, &settings);
    assert_eq!(model.settings.series_names(), ["item 0 / sales", "item 1 / sales", "item 2 / sales"]);
    let with_prices = |names: &[&str]| {
        let columns = names.iter().map(|name| Column { name: name.to_string(), values: vec![4.0; 3] }).collect();
        try_sample(&model, &history, Some(Table { time: table.time[120..].to_vec(), columns }), &settings)
    };
    let in_full = with_prices(&["item 0 / price", "item 1 / price", "item 2 / price"]).unwrap().paths;
    assert_eq!(with_prices(&["price"]).unwrap().paths, in_full);
    assert_eq!(with_prices(&["item 0", "item 1", "item 2"]).unwrap().paths, in_full);
    assert_refused(with_prices(&["item 0 / price"]), "missing-future", &["item 1 / price"]);

    let one = fit(
        &history,
        &json!({"horizon": 3, "targets": ["item 1 / sales"], "covariates": ["price"], "training": {"steps": 1}}),
    );
    assert!(matches!(&one.settings.covariates[..], [only] if only.name == "item 1 / price"));
}

#[test]
fn a_flag_that_is_one_or_blank_is_refused_with_its_remedy() {
    let mut table = promotions();
    table.columns[1].values.iter_mut().filter(|flag| **flag == 0.0).for_each(|flag| *flag = f64::NAN);
    let refusal = try_fit(&table, &json!({"horizon": 14, "covariates": ["promotion"]}));
    assert_refused(refusal, "missing-future", &["\"promotion\"", "write 0"]);
}
