use scoregrad_forecast::inputs::seasons::find;
use scoregrad_table::{Closed, Frequency};
use serde_json::json;

use crate::support::*;

fn found(frequency: &str, values: &[f64]) -> Vec<usize> {
    find(frequency.parse::<Frequency>().unwrap(), &Closed::default(), &[values])
}

#[test]
fn the_frequency_gives_the_seasons_that_fit_the_rows() {
    let cases: [(&str, usize, &[usize]); 8] = [
        ("PT1H", 1000, &[24, 168]),
        ("PT1H", 20_000, &[24, 168, 8736]),
        ("PT30M", 1000, &[48, 336]),
        ("P1D", 1000, &[7, 364]),
        ("business-day", 200, &[5]),
        ("P1W", 200, &[52]),
        ("P1M", 60, &[12]),
        ("P1Y", 60, &[]),
    ];
    for (frequency, rows, seasons) in cases {
        assert_eq!(found(frequency, &normals(1, rows)), seasons, "{frequency}");
    }
}

#[test]
fn the_data_gives_the_others() {
    for period in [2, 5, 11, 24, 50, 97] {
        assert_eq!(
            found(
                "index",
                &noisy(1, 600, 0.3, |row| wave(row, period) + wave(4 * row + period, 4 * period) + 0.02 * row as f64)
            ),
            [period]
        );
    }
    assert_eq!(found("P1D", &noisy(1, 300, 0.3, |row| wave(row, 7) + wave(row, 10))), [7, 10]);
    let two = found("index", &noisy(1, 1500, 0.3, |row| 2.0 * wave(row, 24) + f64::from(row % 168 >= 120)));
    assert_eq!(two, [24, 168]);
}

#[test]
fn noise_and_random_walks_have_none() {
    for seed in 0..10 {
        let walk: Vec<_> = normals(seed, 500)
            .iter()
            .scan(0.0, |level, step| Some(*level + step).inspect(|next| *level = *next))
            .collect();
        assert_eq!((found("index", &normals(seed, 500)), found("index", &walk)), (vec![], vec![]), "seed {seed}");
    }
}

#[test]
fn daily_and_weekly_seasons_are_forecast_together() {
    let signal = |row| 30.0 + 8.0 * wave(row, 24) - if row % 168 >= 120 { 12.0 } else { 0.0 };
    let forecast = forecast(&table(HOUR, &[("load", noisy(1, 1100, 0.5, signal))]), &json!({"horizon": 96}));
    assert_median_follows(&forecast, 0, 1.5, |step| signal(1100 + step));
}

#[test]
fn weekly_and_yearly_seasons_are_forecast_together() {
    let signal = |row| 100.0 + 5.0 * wave(row, 7) + 30.0 * wave(row, 365);
    let forecast = forecast(&table(DAY, &[("visits", noisy(1, 1430, 1.0, signal))]), &json!({"horizon": 60}));
    assert_median_follows(&forecast, 0, 3.5, |step| signal(1430 + step));
}

#[test]
fn a_season_can_be_given_by_hand_for_a_table_without_dates() {
    let shape = normals(5, 13);
    let table = table(1.0, &[("odd", noisy(1, 200, 0.2, |row| 5.0 * shape[row % 13]))]);
    let model = fit(&table, &json!({"horizon": 13, "seasons": [13]}));
    let forecast = sample(&model, &table, &json!({}));
    assert_eq!((&model.settings.seasons[..], forecast.time[0]), (&[13][..], 200.0));
    assert_median_follows(&forecast, 0, 0.5, |step| 5.0 * shape[(200 + step) % 13]);
}
