//! Ordinary kinds of series, each with a known answer.

use scoregrad_kernels::statistics::mean;
use serde_json::json;

use crate::support::*;

fn weekly(row: usize) -> f64 {
    50.0 + 10.0 * wave(row, 7)
}

#[test]
fn one_series_gets_its_signal_and_its_noise() {
    let forecast =
        forecast(&table(DAY, &[("only", noisy(1, 400, 1.0, weekly))]), &json!({"horizon": 14, "samples": 400}));
    assert_eq!((forecast.time[0], forecast.time[13]), (START + 400.0 * DAY, START + 413.0 * DAY));
    assert_median_follows(&forecast, 0, 1.2, |step| weekly(400 + step));
    let widths =
        quantiles(&forecast, 0, 0.95).into_iter().zip(quantiles(&forecast, 0, 0.05)).map(|(high, low)| high - low);
    assert_near(mean(widths), 3.3, 0.8, "the 90% interval's width");
}

#[test]
fn thousands_of_series() {
    let forecast = forecast(&waves(2500, 50), &json!({"horizon": 3, "samples": 20}));
    assert_eq!(forecast.series.len(), 2500);
    for index in [0, 1234, 2499] {
        assert_median_follows(&forecast, index, 1.0, |step| 20.0 + (3 + index % 5) as f64 * wave(50 + step + index, 7));
    }
}

#[test]
fn missing_values_are_masked_wherever_they_lie() {
    let with_gaps =
        |seed, is_gap: fn(usize) -> bool| noisy(seed, 300, 0.5, |row| if is_gap(row) { f64::NAN } else { weekly(row) });
    let columns = [
        ("holes", with_gaps(1, |row| row % 5 == 3 || (100..140).contains(&row))),
        ("late", with_gaps(2, |row| row < 240)),
        ("empty", with_gaps(3, |_| true)),
        ("early", with_gaps(4, |row| row >= 270)),
        ("last rows", with_gaps(5, |row| row >= 298)),
    ];
    let table = table(DAY, &columns);
    let (model, notes) = try_fit(&table, &json!({"horizon": 7})).unwrap();
    assert!(notes.iter().any(|note| note.code == "empty-column" && note.message.contains("\"empty\"")));
    let forecast = sample(&model, &table, &json!({}));
    assert_eq!(forecast.series, ["holes", "late", "early", "last rows"]);
    assert!(forecast.notes.iter().any(|note| note.code == "ends-early" && note.message.contains("\"early\"")));
    (0..4).for_each(|column| assert_median_follows(&forecast, column, 1.5, |step| weekly(300 + step)));
}

#[test]
fn constant_columns_keep_their_constant_and_disturb_nothing() {
    let moving = ("moving", noisy(1, 120, 1.0, weekly));
    let alone = forecast(&table(DAY, std::slice::from_ref(&moving)), &json!({"horizon": 5}));
    let among = table(DAY, &[("zero", vec![0.0; 120]), moving, ("fixed", vec![-2.5; 120])]);
    let forecast = forecast(&among, &json!({"horizon": 5}));
    assert_eq!((values(&forecast, 0), values(&forecast, 2)), (vec![0.0; 500], vec![-2.5; 500]));
    assert_same_paths(&values(&forecast, 1), &alone.paths, 0.0, "the moving series");
}

#[test]
fn huge_levels_and_tiny_sizes_side_by_side() {
    let (huge, tiny) = (|row| 1e10 + 3.0 * wave(row, 7), |row| 1e-9 * (2.0 + wave(row, 7)));
    let table = table(DAY, &[("huge", noisy(1, 200, 0.1, huge)), ("tiny", noisy(2, 200, 3e-11, tiny))]);
    let forecast = forecast(&table, &json!({"horizon": 7}));
    assert_median_follows(&forecast, 0, 0.2, |step| huge(200 + step));
    assert_median_follows(&forecast, 1, 1e-10, |step| tiny(200 + step));
}

#[test]
fn intermittent_demand_keeps_its_zeros_and_its_mean() {
    let demand = |seed, size: fn(f64) -> f64| {
        let sales = normals(seed, 800).into_iter().zip(normals(seed + 10, 800));
        sales.map(|(chance, amount)| if chance > 0.6 { size(amount) } else { 0.0 }).collect::<Vec<_>>()
    };
    let columns = [
        ("units", demand(1, |amount| (1.0 + 1.5 * amount.abs()).floor())),
        ("pallets", demand(2, |amount| (40.0 + 10.0 * amount).round())),
        ("rain", demand(3, |amount| (0.7 * amount).exp())),
    ];
    let forecast = forecast(&table(DAY, &columns), &json!({"horizon": 14, "samples": 400}));
    for (column, (name, history)) in columns.iter().enumerate() {
        let (paths, usual) = (values(&forecast, column), mean(history.iter().copied()));
        assert!(paths.iter().all(|&value| value >= 0.0 && (*name == "rain" || value.fract() == 0.0)));
        assert_near(
            share(&paths, |value| value == 0.0),
            share(history, |value| value == 0.0),
            0.07,
            &format!("the zeros of {name}"),
        );
        assert_near(mean(paths), usual, 0.25 * usual, &format!("the mean of {name}"));
    }
}

#[test]
fn bounds_and_rounding_can_be_set_or_switched_off() {
    let counts = |seed| normals(seed, 150).iter().map(|value| (1.0 + 1.5 * value).round().max(0.0)).collect();
    let table = table(DAY, &[("a", counts(1)), ("b", counts(2))]);
    let model = fit(&table, &json!({"horizon": 5}));
    let settings = json!({"limits": {"min": null, "integer": false}, "seriesLimits": {"b": {"min": 1, "max": 2}}});
    let forecast = sample(&model, &table, &settings);
    assert!(values(&forecast, 0).iter().any(|&value| value < 0.0 && value.fract() != 0.0));
    assert!(values(&forecast, 1).iter().all(|value| (1.0..=2.0).contains(value)));
    assert_refused(try_sample(&model, &table, None, &json!({"seriesLimits": {"c": {}}})), "invalid-option", &["\"c\""]);
    assert_refused(
        try_sample(&model, &table, None, &json!({"limits": {"min": 0.2, "max": 0.8}})),
        "invalid-option",
        &["whole"],
    );
}

#[test]
fn a_steady_trend_continues() {
    let line = |row| 100.0 + 2.0 * row as f64;
    let table = table(
        1.0,
        &[("noisy", noisy(1, 150, 1.0, line)), ("exact", (0..150).map(|row| -0.5 * line(row) + 0.25).collect())],
    );
    let forecast = forecast(&table, &json!({"horizon": 20}));
    assert_median_follows(&forecast, 0, 2.0, |step| line(150 + step));
    assert_median_follows(&forecast, 1, 0.2, |step| -0.5 * line(150 + step) + 0.25);
}

#[test]
fn a_multiplicative_season_grows_with_its_level() {
    let signal = |row| 1.01_f64.powi(row as i32) * (10.0 + 4.0 * wave(row, 12));
    let values = normals(1, 180).iter().enumerate().map(|(row, noise)| signal(row) * (1.0 + 0.01 * noise)).collect();
    assert_median_follows(&forecast(&table(1.0, &[("sales", values)]), &json!({"horizon": 12})), 0, 2.5, |step| {
        signal(180 + step)
    });
}

#[test]
fn a_level_shift_is_followed() {
    let signal = |row| weekly(row) + if row >= 280 { 100.0 } else { 0.0 };
    let forecast = forecast(&table(DAY, &[("shifted", noisy(1, 300, 1.0, signal))]), &json!({"horizon": 7}));
    assert_median_follows(&forecast, 0, 4.0, |step| signal(300 + step));
}

#[test]
fn wild_outliers_move_neither_the_median_nor_the_band() {
    let mut values = noisy(1, 300, 1.0, weekly);
    for (row, wild) in [(40, 1e6), (150, 5000.0), (220, -3000.0), (294, 9000.0)] {
        values[row] = wild;
    }
    let forecast = forecast(&table(DAY, &[("spiky", values)]), &json!({"horizon": 7}));
    assert_median_follows(&forecast, 0, 2.0, |step| weekly(300 + step));
    quantiles(&forecast, 0, 0.95)
        .iter()
        .enumerate()
        .for_each(|(step, &high)| assert_near(high, weekly(300 + step), 8.0, "the band's top"));
}
