//! Exact relations, found in the history and held in every path.

use scoregrad_forecast::relations::{Relation, find};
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
