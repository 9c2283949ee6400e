//! What the published model makes of covariates and calendars.

use scoregrad_table::Table;
use serde_json::json;

use crate::support::*;

#[test]
fn the_paper_preset_credits_a_covariate_with_what_it_moves() {
    let settings = json!({"horizon": 14, "covariates": ["promotion"], "preset": "paper", "samples": 20, "training": {"steps": 100}});
    let series = &explained(&shop(), 300, &settings)[0];
    assert_eq!(names(series), ["level", "weekly season", "promotion"]);
    assert_part(series, "promotion", 29.0, |step| 60.0 * f64::from(is_promoted(300 + step)));
}

#[test]
fn the_paper_preset_knows_a_day_off() {
    // A day off in every fifth row, so that a short training sees many.
    let first = (START / DAY) as usize;
    let is_off = |row: usize| ((first + row).pow(2) / 7 + first + row).is_multiple_of(5);
    let level = |row: usize| if is_off(row) { 400.0 } else { 1000.0 };
    let days: Vec<_> = (0..365).filter(|&row| is_off(row)).map(|row| first + row).collect();
    let holidays = json!({"named": [{"name": "off", "public": true, "days": days}]});
    let settings = json!({"horizon": 10, "holidays": holidays, "preset": "paper", "training": {"steps": 150}});
    let values = normals(1, 273).iter().enumerate().map(|(row, noise)| level(row) * (1.0 + 0.04 * noise)).collect();
    assert!((273..283).any(is_off));
    assert_median_follows(&forecast(&table(DAY, &[("sales", values)]), &settings), 0, 250.0, |step| level(273 + step));
}

#[test]
fn the_paper_preset_skips_closed_times_and_crosses_a_clock_change() {
    // Berlin's first four hours of each day in March 2024, whose clocks go forward on the 31st.
    let last_midnight = START + 90.0 * DAY - HOUR;
    let hours = |day: i32| (0..4).map(move |hour| last_midnight + f64::from(day) * DAY + f64::from(hour) * HOUR);
    let time: Vec<_> = (-29..0).flat_map(hours).collect();
    let table = Table { columns: table(HOUR, &[("sales", noisy(1, time.len(), 2.0, |_| 100.0))]).columns, time };
    let model = fit(
        &table,
        &json!({ "horizon": 4, "timeZone": "Europe/Berlin", "preset": "paper", "training": { "steps": 2 } }),
    );
    let wanted = [0.0, 1.0, 2.0, 23.0].map(|hours| last_midnight + hours * HOUR);
    let result = sample(&model, &table, &json!({ "samples": 20, "sampler": { "steps": 4 } }));
    assert_eq!((&result.time[..], result.paths.len()), (&wanted[..], 80));
}
