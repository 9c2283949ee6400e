//! Future values that the user fixes, and columns that are published late.

use scoregrad_kernels::statistics::{centre_and_spread, mean};
use serde_json::json;

use crate::support::*;

#[test]
fn a_walk_makes_its_way_to_a_later_given_value() {
    let table = table(DAY, &[("price", walk(1, 800))]);
    let (last, mut values) = (table.columns[0].values[799], [FREE; 16]);
    values[15] = last + 6.0;
    let forecast =
        forecast(&table, &with_given(&json!({"horizon": 16, "samples": 600}), &table, &[("price", &values)]));
    let (halfway, before) =
        (centre_and_spread(cell(&forecast, 7, 0).into_iter()), centre_and_spread(cell(&forecast, 14, 0).into_iter()));
    assert_near(halfway.0 - last, 3.0, 1.0, "the rise halfway");
    assert_near(halfway.1, 2.0, 0.6, "the spread halfway");
    assert_near(before.1, 1.0, 0.35, "the spread one step before");
}

#[test]
fn a_given_follower_tells_of_its_leader_and_the_other_way_round() {
    let orders = noisy(1, 400, 10.0, |_| 100.0);
    let table =
        table(DAY, &[("deliveries", noisy(2, 400, 2.0, |row| orders[row.saturating_sub(2)])), ("orders", orders)]);
    let given = with_given(
        &json!({"horizon": 5}),
        &table,
        &[("deliveries", &[FREE, FREE, 115.0]), ("orders", &[FREE, 80.0, FREE])],
    );
    let forecast = forecast(&table, &given);
    assert_near(mean(cell(&forecast, 0, 1)), 114.5, 2.5, "the orders behind the given delivery");
    assert_near(mean(cell(&forecast, 3, 0)), 80.0, 2.0, "the delivery of the given orders");
}

#[test]
fn one_site_given_as_down_takes_the_others_down() {
    let draws = normals(77, 1000);
    let names = ["a", "b", "c", "d", "e", "f"];
    let site = |seed| (names[seed], noisy(seed as u64, 1000, 5.0, |row| if draws[row] > 1.3 { 20.0 } else { 100.0 }));
    let table = table(DAY, &(0..6).map(site).collect::<Vec<_>>());
    let forecast = forecast(&table, &with_given(&json!({"horizon": 2}), &table, &[("a", &[20.0])]));
    assert!(share(&cell(&forecast, 0, 3), |value| value < 60.0) > 0.75);
}

#[test]
fn an_unknown_series_a_late_time_and_a_falling_meter_are_named() {
    let table = table(DAY, &[("meter", (0..60).map(|row| f64::from(row * 10 + row % 3)).collect())]);
    let model = fit(&table, &json!({"horizon": 2, "training": {"steps": 1}}));
    let refusal = |name, values| try_sample(&model, &table, None, &with_given(&json!({}), &table, &[(name, values)]));
    assert_refused(refusal("metre", &[700.0]), "invalid-option", &["\"metre\"", "\"meter\""]);
    assert_refused(
        refusal("meter", &[FREE, FREE, 700.0]),
        "invalid-option",
        &["2024-03-03", "2024-03-01 to 2024-03-02"],
    );
    assert_refused(refusal("meter", &[FREE, 100.0]), "invalid-option", &["never falls", "2024-03-02"]);
    assert!(refusal("meter", &[FREE, 593.0, FREE]).unwrap().paths.iter().all(|value| (592.0..=593.0).contains(value)));
}

#[test]
fn a_late_column_is_filled_from_its_twin_and_not_from_a_stranger() {
    let mut level = walk(1, 600);
    (595..600).for_each(|row| level[row] = level[row - 1] + 1.2);
    let late = |mut values: Vec<f64>| {
        values[595..].fill(f64::NAN);
        values
    };
    let twin = late(noisy(3, 600, 0.3, |row| level[row] + 50.0));
    let table = table(
        DAY,
        &[("early", noisy(2, 600, 0.3, |row| level[row])), ("late", twin), ("stranger", late(walk(4, 600)))],
    );
    let forecast = forecast(&table, &json!({"horizon": 4, "samples": 400}));
    let (centre, spread) = centre_and_spread(cell(&forecast, 0, 1).into_iter());
    assert_near(centre, level[599] + 50.0, 1.2, "the late column's next value");
    assert_near(spread, 1.3, 0.5, "its spread");
    let note = forecast.notes.iter().find(|note| note.code == "late-column").unwrap();
    assert!(note.message.contains("\"late\"") && !note.message.contains("stranger"), "{note:?}");
}

#[test]
fn an_absurd_given_value_gets_a_note() {
    let table = waves(2, 100);
    let forecast = forecast(&table, &with_given(&json!({"horizon": 2}), &table, &[("s0", &[1e99])]));
    assert!(forecast.notes.iter().any(|note| note.code == "given-unlikely" && note.series == ["s0"]));
    assert!(values(&forecast, 1).iter().all(|value| (10.0..30.0).contains(value)));
}
