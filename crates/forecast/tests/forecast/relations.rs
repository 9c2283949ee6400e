//! Exact relations, found in the history and held in every path.

use scoregrad_forecast::relations::{Relation, find};
use scoregrad_kernels::statistics::mean;
use serde_json::json;

use crate::support::*;

#[test]
fn relations_can_be_switched_off_and_end_when_the_history_breaks_them() {
    let adds_up = |paths: &[f64]| paths.chunks(6).all(|row| row[3] == row[1] + row[2]);
    assert!(fit(&hierarchy(), &json!({"horizon": 3, "relations": false})).relations.is_empty());
    let model = fit(&hierarchy(), &json!({"horizon": 3}));
    for settings in [json!({"relations": false}), json!({"seriesLimits": {"north": {"relations": false}}})] {
        assert!(!adds_up(&sample(&model, &hierarchy(), &settings).paths));
    }
    let mut later = hierarchy();
    later.columns[3].values[119] += 40.0;
    assert!(adds_up(&sample(&model, &later, &json!({})).paths), "one stray row ends no total");
    later.columns[3].values[118] += 40.0;
    let forecast = sample(&model, &later, &json!({}));
    assert!(!adds_up(&forecast.paths) && forecast.notes.iter().any(|note| note.code == "relation-ended"));
}

#[test]
fn rounded_shares_make_their_fixed_total() {
    let parts: Vec<_> = (0..3).map(|seed| part(seed, 200)).collect();
    let all = added(&parts);
    let shares =
        |at: usize| parts[at].iter().zip(&all).map(|(part, all)| (1000.0 * part / all).round() / 10.0).collect();
    let forecast =
        forecast(&table(DAY, &[("a", shares(0)), ("b", shares(1)), ("c", shares(2))]), &json!({"horizon": 6}));
    forecast.paths.chunks(3).for_each(|row| assert_near(row.iter().sum(), 100.0, 1e-9, "the shares' total"));
    assert!(forecast.totals.is_empty());
}

#[test]
fn a_difference_is_found_through_rounding_and_gaps() {
    let (revenue, cost) = (noisy(1, 60, 40.0, |_| 500.0), noisy(2, 60, 30.0, |_| 480.0));
    let profit: Vec<_> = revenue.iter().zip(&cost).map(|(revenue, cost)| revenue - cost).collect();
    let mut series =
        [profit, part(3, 60), revenue, cost].map(|values| values.iter().map(|value| value.round()).collect::<Vec<_>>());
    series[2][20] = f64::NAN;
    let found = find(&series);
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(found[0].info(&["profit", "other", "revenue", "cost"]).series, ["revenue", "profit", "cost"]);
}

#[test]
fn totals_are_found_in_a_table_with_more_columns_than_rows() {
    let mut series: Vec<_> = (0..90).map(|seed| part(seed, 60)).collect();
    let totals: Vec<_> = series.chunks(10).map(added).chain([added(&series)]).collect();
    series.extend(totals);
    assert_eq!(find(&series).iter().filter_map(Relation::total).count(), 10);
}

#[test]
fn no_relation_is_invented() {
    let walks = (0..40).map(|seed| walk(seed, 300).iter().map(|step| 100.0 + 3.0 * seed as f64 + step).collect());
    let counts = (100..130).map(|seed| normals(seed, 300).iter().map(|draw| (draw - 0.5).max(0.0).round()).collect());
    let sizes = (1..6).map(|size| {
        noisy(200 + size, 300, 0.1, |row| 1.0 + 0.3 * wave(row, 7))
            .iter()
            .map(|value| value * 3_f64.powi(size as i32))
            .collect()
    });
    for series in [walks.collect::<Vec<Vec<_>>>(), counts.collect(), sizes.collect()] {
        assert_eq!(find(&series), []);
    }
}

#[test]
fn wide_tables_of_shops_that_share_a_week_have_no_order() {
    for (rows, noise) in [(60, 0.02), (140, 0.02), (400, 0.05)] {
        let shop = |shop: u64| {
            let size = 100.0 * 1.02_f64.powi(shop as i32);
            let week = |row: usize| size * (1.0 + (0.2 + 0.05 * (shop % 3) as f64) * wave(row, 7));
            let shares = noisy(shop, rows, noise, |row| f64::from(row % 23 != 22));
            shares.iter().enumerate().map(|(row, share)| if *share > 0.5 { share * week(row) } else { 0.0 }).collect()
        };
        assert_eq!(find(&(0..150).map(shop).collect::<Vec<_>>()), [], "{rows} rows");
    }
}

#[test]
fn real_orders_are_found_among_unrelated_series() {
    let mut series: Vec<_> = (0..30).map(|seed| part(seed, 250)).collect();
    let sold = series[3].iter().zip(normals(99, 250)).map(|(stock, left)| stock - (6.0 * left).abs().round());
    series.push(sold.collect());
    assert_eq!(find(&series), [Relation::Order(30, 3)]);
}

#[test]
fn two_years_of_growth_are_seldom_a_counter() {
    let account = |seed| running(normals(seed, 24), 100.0, |size, draw| size * (1.02 + 0.012 * draw));
    let found = find(&(0..200).map(account).collect::<Vec<_>>());
    assert!(found.len() <= 2, "{found:?}");
}

#[test]
fn series_that_often_differ_by_one_are_not_equal() {
    let first = part(1, 200);
    let second = first.iter().enumerate().map(|(row, value)| value + f64::from(row % 5 == 0)).collect();
    assert!(!find(&[first, second]).iter().any(|relation| matches!(relation, Relation::Sum(_))));
}

#[test]
fn a_total_that_differs_in_a_few_rows_is_still_one() {
    let mut table = hierarchy();
    [30, 77, 110].into_iter().for_each(|row| table.columns[0].values[row] += 250.0);
    let (model, notes) = try_fit(&table, &json!({"horizon": 3})).unwrap();
    assert_eq!(sample(&model, &table, &json!({})).totals, ["all", "north"]);
    let note = notes.iter().find(|note| note.code == "total-differs").unwrap();
    assert!(note.series == ["all"] && note.message.contains("3 rows: 2024-01-31, 2024-03-18"), "{note:?}");
    assert!(notes.iter().any(|note| note.code == "relation" && note.series == ["north", "a", "b"]));
}

#[test]
fn a_total_follows_a_part_that_is_promoted_or_given() {
    let is_on = |row: usize| f64::from(is_promoted(row));
    let (a, b) = (noisy(1, 307, 10.0, |row| 300.0 + 600.0 * is_on(row)), noisy(2, 307, 20.0, |_| 400.0));
    let columns = [("all", added(&[a.clone(), b.clone()])), ("a / sales", a), ("b / sales", b)];
    let table = table(DAY, &[&columns[..], &[("a / promo", (0..307).map(is_on).collect())]].concat());
    let (history, future) = (rows(&table, 0..300), Some(rows(&table, 300..307)));
    let model = fit(&history, &json!({"horizon": 7, "covariates": ["promo"]}));
    for settings in [json!({}), with_given(&json!({}), &history, &[("a / sales", &[2000.0])])] {
        assert_median_follows(&try_sample(&model, &history, future.clone(), &settings).unwrap(), 2, 25.0, |_| 400.0);
    }
}

#[test]
fn an_order_gives_way_to_a_closure_and_to_given_values() {
    let open = |closed: usize| (0..143).map(|row| f64::from(row % 23 != 22 && row != closed)).collect::<Vec<_>>();
    let sales = |seed, size: f64, open: Vec<f64>| {
        noisy(seed, 143, 20.0, |_| size).iter().zip(open).map(|(sales, open)| sales * open).collect()
    };
    let (a, b) = (sales(1, 1160.0, open(142)), sales(2, 1000.0, open(22)));
    let table = table(DAY, &[("a / sales", a), ("b / sales", b), ("a / open", open(142)), ("b / open", open(22))]);
    let (history, future) = (rows(&table, 0..140), Some(rows(&table, 140..143)));
    let mut model = fit(&history, &json!({"horizon": 3, "covariates": ["open"]}));
    // As an earlier release would have saved it.
    model.relations = vec![Relation::Order(1, 0)];
    let settings = with_given(&json!({}), &history, &[("a / sales", &[100.0])]);
    let forecast = try_sample(&model, &history, future, &settings).unwrap();
    assert_median_follows(&forecast, 1, 80.0, |_| 1000.0);
    assert!(cell(&forecast, 2, 0).iter().all(|&sales| sales == 0.0));
    assert!(forecast.notes.iter().any(|note| note.code == "relation-ended"));
}

#[test]
fn a_meter_goes_on_from_a_given_jump_and_doubts_an_extra_digit() {
    let mut table = table(DAY, &[("meter", running(normals(1, 200), 5000.0, |sum, draw| sum + 20.0 + 4.0 * draw))]);
    let (model, last) = (fit(&table, &json!({"horizon": 11})), table.columns[0].values[199]);
    let forecast = sample(&model, &table, &with_given(&json!({}), &table, &[("meter", &[last + 500.0])]));
    assert_near(mean(cell(&forecast, 10, 0)), last + 700.0, 50.0, "the meter ten days after its jump");

    table.columns[0].values[199] *= 10.0;
    let forecast = sample(&model, &table, &json!({}));
    assert!(share(&cell(&forecast, 5, 0), |value| value < 2.0 * last) > 0.05);
}
