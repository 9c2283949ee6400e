//! Holidays, dates that recur and the yearly curve, on made-up tables whose true level is known.

use std::f64::consts::TAU;

use jiff::civil::Date;
use scoregrad_forecast::effects::{Effects, SeriesEffects};
use scoregrad_forecast::inputs::Part;
use scoregrad_forecast::inputs::frame::Frame;
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_table::{Column, Table};
use serde_json::{Value, json};

use crate::support::*;

const EASTERS: [&str; 9] = [
    "2016-03-27",
    "2017-04-16",
    "2018-04-01",
    "2019-04-21",
    "2020-04-12",
    "2021-04-04",
    "2022-04-17",
    "2023-04-09",
    "2024-03-31",
];

/// Days since 1970.
pub fn day(text: &str) -> i64 {
    text.parse::<Date>().unwrap().duration_since(Date::constant(1970, 1, 1)).as_hours() / 24
}

pub fn date(day: i64) -> Date {
    Date::constant(1970, 1, 1) + jiff::Span::new().days(day)
}

pub fn is_on(day: i64, month: i8, place: i8) -> bool {
    (date(day).month(), date(day).day()) == (month, place)
}

pub fn is_weekend(day: i64) -> bool {
    (day + 3) % 7 >= 5
}

pub fn weekly(day: i64) -> f64 {
    [0.9, 0.9, 0.95, 1.0, 1.2, 1.35, 0.7][((day + 3) % 7) as usize]
}

pub fn from_easter(today: i64) -> i64 {
    EASTERS.iter().map(|easter| today - day(easter)).min_by_key(|offset| offset.abs()).unwrap()
}

/// Which of a made-up country's holidays a day is.
fn holiday(day: i64) -> Option<usize> {
    let moving = [-2, 1, 39, 50].map(|offset| from_easter(day) == offset);
    let fixed = [(1, 1), (5, 1), (10, 3), (12, 25), (12, 26)].map(|(month, place)| is_on(day, month, place));
    moving.into_iter().chain(fixed).position(|is_today| is_today)
}

fn is_working(day: i64) -> bool {
    !is_weekend(day) && holiday(day).is_none()
}

pub fn with_holidays(horizon: usize) -> Value {
    let all: Vec<_> = (day("2016-01-01")..day("2025-01-01")).filter_map(|day| Some((day, holiday(day)?))).collect();
    let named = |name: usize| {
        let days: Vec<_> = all.iter().filter(|found| found.1 == name).map(|found| found.0).collect();
        json!({"name": format!("holiday {name}"), "public": true, "days": days})
    };
    json!({"horizon": horizon, "holidays": {"named": (0..9).map(named).collect::<Vec<_>>()}})
}

fn office(day: i64) -> f64 {
    if is_working(day) { 1000.0 } else { 400.0 }
}

/// `level` takes a time in days. The noise is 4% of it.
pub fn column(seed: u64, time: &[f64], level: impl Fn(f64) -> f64) -> Column {
    let values =
        time.iter().zip(normals(seed, time.len())).map(|(time, noise)| level(time / DAY) * (1.0 + 0.04 * noise));
    Column { name: format!("s{seed}"), values: values.collect() }
}

pub fn times(first: &str, end: &str, step: f64) -> Vec<f64> {
    let all = (0..).map(|row| day(first) as f64 * DAY + f64::from(row) * step);
    all.take_while(|&time| time < day(end) as f64 * DAY).collect()
}

#[track_caller]
fn assert_within(forecast: &Forecast, share: f64, level: impl Fn(f64) -> f64) {
    for (time, median) in forecast.time.iter().zip(quantiles(forecast, 0, 0.5)) {
        let (wanted, when) = (level(time / DAY), date((time / DAY) as i64));
        assert_near(median, wanted, share * wanted, &format!("the median on {when}"));
    }
}

#[track_caller]
fn assert_learned(time: Vec<f64>, settings: &Value, share: f64, level: impl Fn(f64) -> f64) {
    let table = Table { columns: vec![column(1, &time, &level)], time };
    assert_within(&forecast(&table, settings), share, level);
}

#[track_caller]
fn assert_learned_daily(first: &str, end: &str, settings: &Value, level: impl Fn(i64) -> f64) {
    assert_learned(times(first, end, DAY), settings, 0.1, |time| level(time as i64));
}

/// The effects on a table's own rows, and how many those are.
pub fn fitted_effects(table: &Table, without: &[Part]) -> (SeriesEffects, usize) {
    let mut settings = fit(table, &json!({"horizon": 1, "training": {"steps": 1}})).settings;
    settings.without.extend(without);
    let frame = Frame::new(&settings, table, None).unwrap();
    (Effects::fit(&settings, &frame).of(&settings, &frame, 0), frame.time.len())
}

#[test]
fn a_moving_holiday_and_the_rush_before_it_are_learned() {
    let easter = |day| match from_easter(day) {
        -3 | -1 => 1.8,
        -2 | 1 => 0.1,
        _ => 1.0,
    };
    assert_learned_daily("2020-01-01", "2024-03-22", &with_holidays(14), |day| 300.0 * weekly(day) * easter(day));
}

#[test]
fn a_holiday_never_seen_is_like_the_other_days_off() {
    assert_learned_daily("2023-01-02", "2023-09-28", &with_holidays(10), office);
}

#[test]
fn a_holiday_without_effect_does_no_harm() {
    assert_learned_daily("2023-01-02", "2023-12-20", &with_holidays(14), |day| 300.0 * weekly(day));
}

#[test]
fn a_shop_that_closes_on_holidays_closes_on_a_new_one() {
    let level = |day| if holiday(day).is_some() { 0.0 } else { 300.0 * weekly(day) };
    assert_learned_daily("2023-01-02", "2023-12-20", &with_holidays(14), level);
}

#[test]
fn a_bridge_day_is_quiet() {
    // Monday, 2 October 2023 lies between a weekend and a holiday, and no earlier 2 October here did.
    let level = |day| if is_working(day) && !is_working(day - 1) && !is_working(day + 1) { 650.0 } else { office(day) };
    assert_learned_daily("2020-01-06", "2023-09-28", &with_holidays(7), level);
}

#[test]
fn a_new_series_borrows_christmas_from_the_others() {
    let level = |time: f64| 200.0 * weekly(time as i64) * if is_on(time as i64, 12, 23) { 2.0 } else { 1.0 };
    let time = times("2021-06-01", "2023-12-18", DAY);
    let mut columns: Vec<_> = (0..4).map(|seed| column(seed, &time, level)).collect();
    columns[0].values[..time.len() - 60].fill(f64::NAN);
    // The 25th and 26th are holidays, which the others show to have no effect.
    assert_within(&forecast(&Table { time, columns }, &with_holidays(10)), 0.08, level);
}

#[test]
fn an_hourly_holiday_takes_the_shape_of_a_sunday() {
    let level = |time: f64| if is_working(time as i64) && (0.32..0.7).contains(&time.fract()) { 1000.0 } else { 200.0 };
    assert_learned(times("2023-04-20", "2023-05-28", HOUR), &with_holidays(72), 0.15, level);
}

#[test]
fn weeks_and_months_count_their_working_days() {
    let working_days = |days: std::ops::Range<i64>| days.filter(|&day| is_working(day)).count() as f64;
    // Weeks that are dated by their first day, and by their last.
    for (first, before) in [("2021-01-04", 0), ("2021-01-03", 6)] {
        let level = |time: f64| 100.0 * working_days(time as i64 - before..time as i64 - before + 7);
        assert_learned(times(first, "2024-03-16", 7.0 * DAY), &with_holidays(10), 0.1, level);
    }
    let months = times("2016-01-01", "2024-01-01", DAY).into_iter().filter(|time| date((time / DAY) as i64).day() == 1);
    let level =
        |time: f64| working_days(time as i64..time as i64 + i64::from(date(time as i64).days_in_month())).powi(2);
    assert_learned(months.collect(), &with_holidays(6), 0.07, level);
}

#[test]
fn the_week_before_easter_moves_with_it() {
    let level = |time: f64| if from_easter(time as i64) == -6 { 500.0 } else { 300.0 };
    assert_learned(times("2020-01-06", "2024-03-01", 7.0 * DAY), &with_holidays(9), 0.1, level);
}

#[test]
fn dates_recur_without_any_option() {
    let level = |day| {
        let christmas = if is_on(day, 12, 25) { 0.0 } else { 1.0 + f64::from(is_on(day, 12, 23)) };
        let month_turn = 1.0 + 2.0 * f64::from(date(day).day() == 1) - 0.4 * f64::from(date(day + 1).day() == 1);
        300.0 * weekly(day) * christmas * month_turn
    };
    assert_learned_daily("2020-06-01", "2023-12-20", &json!({"horizon": 16}), level);
}

#[test]
fn a_yearly_curve_shows_after_a_year_and_a_half() {
    let level = |day: i64| 300.0 * weekly(day) * (1.0 + 0.4 * (TAU * day as f64 / 365.25).sin());
    assert_learned_daily("2022-01-01", "2023-07-15", &json!({"horizon": 120}), level);
}

#[test]
fn one_odd_day_or_month_is_not_repeated() {
    let is_odd = |today: i64| today == day("2022-12-06") || (day("2023-01-02")..day("2023-02-06")).contains(&today);
    let level = |day| 300.0 * weekly(day) * if is_odd(day) { 0.3 } else { 1.0 };
    assert_learned_daily("2021-06-01", "2023-12-01", &json!({"horizon": 60}), level);
}

#[test]
fn a_shock_in_the_part_of_the_year_seen_once_does_not_bend_the_curve() {
    let is_shock = |time: f64| (day("2022-10-03")..day("2022-11-14")).contains(&(time as i64));
    let curve = |time: f64| 1.0 + 0.3 * (TAU * time / 365.25).sin();
    let level = |time: f64| curve(time) * (1.0 + f64::from(is_shock(time)));
    assert_learned(times("2022-01-03", "2023-09-04", 7.0 * DAY), &json!({"horizon": 13}), 0.12, level);
}

#[test]
fn outages_that_fall_on_one_date_by_chance_do_not_recur() {
    let (time, draws) = (times("2021-01-01", "2023-10-01", DAY), normals(7, 1100));
    let level = |time: f64| if draws[(time as i64 - day("2021-01-01")) as usize] > 1.4 { 20.0 } else { 100.0 };
    let (effects, rows) = fitted_effects(&Table { columns: vec![column(1, &time, level)], time }, &[]);
    (0..rows).for_each(|row| assert_near(effects.at(row).gain, 1.0, 0.15, &format!("the gain on row {row}")));
}

#[test]
fn a_quiet_christmas_raises_an_alarm_only_without_holidays() {
    let time = times("2022-11-01", "2024-01-04", DAY);
    let table = Table { columns: vec![column(1, &time, |time| office(time as i64))], time };
    let christmas = day("2023-12-25") as f64 * DAY;
    let is_flagged = |mut settings: Value| {
        (settings["from"], settings["minDuration"]) = (json!(christmas - 7.0 * DAY), json!(2));
        let found = crate::evaluation::anomalies(None, &table, &settings).unwrap();
        found.alarms.iter().any(|alarm| (alarm.start..=alarm.end).contains(&christmas))
    };
    assert!(is_flagged(json!({"horizon": 7})));
    assert!(!is_flagged(with_holidays(7)));
}
