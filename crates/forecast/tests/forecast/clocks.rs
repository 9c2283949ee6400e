//! Time zones and closed times: which steps a forecast has, and that seasons follow the local clock.

use pollster::block_on;
use scoregrad_forecast::evaluate::detect_anomalies;
use scoregrad_forecast::model::fit::{future_times, steps};
use scoregrad_forecast::model::store::{load, save};
use scoregrad_table::{Column, Table, Zone};
use serde_json::{Value, json};

use crate::evaluation::backtest;
use crate::support::*;

const MINUTE: f64 = HOUR / 60.0;
const BERLIN: &str = "Europe/Berlin";

/// Takes `2024-03-31` or `2024-03-31T01:00`.
fn utc(text: &str) -> f64 {
    let time: jiff::civil::DateTime = text.parse().unwrap();
    jiff::tz::Offset::UTC.to_timestamp(time).unwrap().as_millisecond() as f64
}

fn local(zone: &str, time: f64) -> f64 {
    Zone::named(zone).unwrap().to_local(time as i64) as f64
}

fn real(zone: &str, local: f64) -> f64 {
    Zone::named(zone).unwrap().to_utc(local as i64) as f64
}

fn weekday(time: f64) -> usize {
    ((time - START) / DAY).floor().rem_euclid(7.0) as usize
}

fn hour(time: f64) -> f64 {
    time.rem_euclid(DAY) / HOUR
}

fn every(step: f64, first: &str, end: &str) -> impl Iterator<Item = f64> {
    let (first, end) = (utc(first), utc(end));
    (0..).map(move |row| first + f64::from(row) * step).take_while(move |&time| time < end)
}

/// A column of sales with 2% of noise.
fn sales(time: impl Iterator<Item = f64>, level: impl Fn(f64) -> f64) -> Table {
    let time: Vec<_> = time.collect();
    let noise = normals(1, time.len());
    let values = time.iter().zip(noise).map(|(&time, noise)| level(time) * (1.0 + 0.02 * noise)).collect();
    Table { time, columns: vec![Column { name: "sales".into(), values }] }
}

fn flat(time: impl Iterator<Item = f64>) -> Table {
    sales(time, |_| 100.0)
}

fn next(table: &Table, settings: &Value) -> Vec<f64> {
    future_times(table.clone(), &options(settings)).unwrap()
}

fn note(table: &Table, settings: &Value, code: &str) -> Option<String> {
    let notes = steps(table.clone(), &options(settings)).unwrap().notes;
    notes.into_iter().find(|note| note.code == code).map(|note| note.message)
}

fn office(local: f64) -> f64 {
    if weekday(local) < 5 && (8.0..17.0).contains(&hour(local)) { 1000.0 } else { 200.0 }
}

fn shop(time: f64) -> f64 {
    [300.0, 200.0, 250.0, 400.0, 500.0, 800.0, 100.0][weekday(time)]
}

fn no_sundays(end: &str) -> Table {
    sales(every(DAY, "2024-01-01", end).filter(|&time| weekday(time) != 6), shop)
}

fn days_off(named: &[(&str, &[&str])]) -> Value {
    let days = |dates: &[&str]| dates.iter().map(|date| (utc(date) / DAY) as i32).collect::<Vec<_>>();
    let named = named.iter().map(|(name, dates)| json!({ "name": name, "public": true, "days": days(dates) }));
    json!({ "named": named.collect::<Vec<_>>() })
}

#[track_caller]
fn assert_follows(table: &Table, settings: &Value, level: impl Fn(f64) -> f64) -> Vec<f64> {
    let result = forecast(table, settings);
    for (&time, median) in result.time.iter().zip(quantiles(&result, 0, 0.5)) {
        assert_near(median / level(time), 1.0, 0.15, &format!("the median at {time} over the truth"));
    }
    assert_eq!(result.time, next(table, settings));
    result.time
}

#[test]
fn a_zone_knows_its_skipped_and_repeated_hours() {
    let zone = Zone::named(BERLIN).unwrap();
    let at = |text| utc(text) as i64;
    assert_eq!(
        [at("2024-03-31T01:00") - 1, at("2024-03-31T01:00")].map(|time| zone.offset(time)),
        [3_600_000, 7_200_000]
    );
    assert_eq!(zone.instants(at("2024-03-31T02:30")), None);
    assert_eq!(zone.to_utc(at("2024-03-31T02:30")), at("2024-03-31T01:30"));
    assert_eq!(zone.instants(at("2024-10-27T02:30")), Some((at("2024-10-27T00:30"), at("2024-10-27T01:30"))));
    assert_refused(Zone::named("Europe/Atlantis"), "invalid-option", &["Europe/Atlantis"]);
}

#[test]
fn office_hours_follow_the_clocks_ahead_and_behind() {
    for (zone, step, first, end) in [
        (BERLIN, HOUR, "2024-02-20", "2024-03-30T12:00"),
        (BERLIN, HOUR, "2024-02-20", "2024-04-02"),
        ("America/New_York", HOUR, "2024-09-25", "2024-11-02T16:00"),
        // Its offset is 9½ hours, or 10½ in summer.
        ("Australia/Adelaide", HOUR, "2024-03-01T00:30", "2024-04-06"),
        // Its clocks move by half an hour.
        ("Australia/Lord_Howe", HOUR / 2.0, "2024-09-05", "2024-10-05"),
    ] {
        let table = sales(every(step, first, end), |time| office(local(zone, time)));
        let steps = (3.0 * DAY / step) as usize;
        let result = forecast(&table, &json!({ "horizon": steps, "timeZone": zone }));
        assert_eq!(
            result.time,
            every(step, first, "2025-01-01").skip(table.time.len()).take(steps).collect::<Vec<_>>()
        );
        // Each opening and closing is the forecast's largest move for hours around.
        let (median, level) = (quantiles(&result, 0, 0.5), |step: usize| office(local(zone, result.time[step])));
        let moved = |step: usize| (median[step] - median[step - 1]).abs();
        let changes: Vec<_> = (5..steps - 4).filter(|&step| level(step) != level(step - 1)).collect();
        assert!(changes.len() >= 2, "{zone} has no working day ahead");
        for step in changes {
            assert!((step - 4..=step + 4).all(|near| moved(near) <= moved(step)), "{zone}, step {step}: {median:?}");
        }
    }
}

#[test]
fn a_history_may_end_anywhere_in_a_repeated_hour() {
    let table = flat(every(15.0 * MINUTE, "2024-10-24", "2024-10-27T02:15"));
    let model = fit(&table, &json!({ "horizon": 2, "timeZone": BERLIN, "training": { "steps": 20 } }));
    for end in table.time.len() - 12..table.time.len() {
        let result = sample(&model, &rows(&table, 0..end), &json!({}));
        assert_eq!(result.time, [1.0, 2.0].map(|step| table.time[end - 1] + step * 15.0 * MINUTE));
        assert_median_follows(&result, 0, 10.0, |_| 100.0);
    }
}

#[test]
fn future_times_keep_to_the_clock_of_the_history() {
    for (zone, step, first, end) in [
        (BERLIN, DAY, "2024-01-01", "2024-03-29"),
        (BERLIN, DAY, "2024-01-01T09:00", "2024-10-25"),
        (BERLIN, 7.0 * DAY, "2023-01-02", "2024-03-20"),
        (BERLIN, 6.0 * HOUR, "2024-03-01", "2024-03-30"),
        // These clocks skip one of the stamps: 02:00 in Berlin, and midnight in Santiago.
        (BERLIN, 2.0 * HOUR, "2024-03-01", "2024-04-05"),
        ("America/Santiago", DAY, "2024-06-01", "2024-09-09"),
    ] {
        let table = flat(every(step, first, end).map(|time| real(zone, time)));
        let after = every(step, first, "2026-01-01").skip(table.time.len()).take(10);
        let wanted: Vec<_> = after.map(|time| real(zone, time)).collect();
        assert_eq!(next(&table, &json!({ "horizon": 10, "timeZone": zone })), wanted, "every {step} in {zone}");
    }
    for step in [DAY, 6.0 * HOUR] {
        let table = flat(every(step, "2024-03-01", "2024-03-30"));
        let wanted: Vec<_> = every(step, "2024-03-30", "2025-01-01").take(10).collect();
        assert_eq!(next(&table, &json!({ "horizon": 10, "timeZone": BERLIN })), wanted, "every {step} in UTC");
    }
}

#[test]
fn rows_at_local_midnight_belong_to_their_local_date() {
    let zone = "Australia/Melbourne";
    let days = every(DAY, "2024-01-01", "2024-04-04").filter(|&day| weekday(day) != 6);
    let level = |time| shop(local(zone, time));
    let (table, settings) = (sales(days.map(|day| real(zone, day)), level), json!({ "horizon": 6, "timeZone": zone }));
    assert!(note(&table, &settings, "closed-times").unwrap().starts_with("Sundays have no values"));
    let time = assert_follows(&table, &settings, level);
    assert_eq!(time[2..4], [utc("2024-04-05T13:00"), utc("2024-04-07T14:00")]);
}

#[test]
fn closed_weekdays_are_skipped_whether_absent_or_blank() {
    let blank =
        sales(every(DAY, "2024-01-01", "2024-05-06"), |time| if weekday(time) == 6 { f64::NAN } else { shop(time) });
    for table in [no_sundays("2024-05-06"), blank] {
        let time = assert_follows(&table, &json!({ "horizon": 12 }), shop);
        assert_eq!(time, no_sundays("2024-05-20").time[108..]);
        assert_eq!(note(&table, &json!({}), "absent-rows"), None);
    }
}

#[test]
fn market_days_are_a_daily_table_with_closed_days() {
    for open in [&[1, 3, 5][..], &[0, 2, 4], &[5, 6], &[0, 3], &[0, 1, 3, 4]] {
        let days = |first, end| every(DAY, first, end).filter(|&time| open.contains(&weekday(time)));
        let table = sales(days("2024-01-01", "2024-05-06"), shop);
        let model = fit(&table, &json!({ "horizon": 2 * open.len(), "training": { "steps": 20 } }));
        assert_eq!((model.settings.frequency.to_string(), model.settings.seasons[0]), ("P1D".into(), open.len()));
        let result = sample(&load(&save(&model).unwrap()).unwrap(), &table, &json!({}));
        assert_eq!(result.time, days("2024-05-06", "2024-05-20").collect::<Vec<_>>());
    }
}

#[test]
fn opening_hours_are_skipped_on_the_local_clock() {
    let is_open = |time: &f64| {
        let local = local(BERLIN, *time);
        (9.0..[19.0, 19.0, 19.0, 19.0, 19.0, 13.0, 0.0][weekday(local)]).contains(&hour(local))
    };
    let level = |time| shop(local(BERLIN, time)) * hour(local(BERLIN, time));
    let table = sales(every(HOUR, "2024-01-29", "2024-03-28").filter(is_open), level);
    let settings = json!({ "horizon": 54, "timeZone": BERLIN });
    let wanted: Vec<_> = every(HOUR, "2024-03-28", "2024-04-04").filter(is_open).collect();
    assert_eq!(assert_follows(&table, &settings, level), wanted);
    let said = note(&table, &settings, "closed-times").unwrap();
    assert!(said.ends_with("Mondays to Fridays from 09:00 to 18:00; Saturdays from 09:00 to 12:00."), "{said}");
}

#[test]
fn nights_and_odd_sittings_are_found() {
    for (hours, end) in [
        (&[9.0, 10.0, 11.0, 12.0, 14.0, 15.0][..], "2024-01-06"),
        (&[8.0, 12.0, 19.0], "2024-02-01"),
        (&[9.0, 16.0], "2024-02-01"),
    ] {
        let times = |first, end| every(HOUR, first, end).filter(|&time| hours.contains(&hour(time)));
        let wanted: Vec<_> = times(end, "2025-01-01").take(9).collect();
        assert_eq!(next(&flat(times("2024-01-01", end)), &json!({ "horizon": 9 })), wanted);
    }
}

#[test]
fn a_change_of_the_clocks_is_not_taken_for_new_opening_hours() {
    for end in ["2024-04-01", "2024-04-06", "2024-04-10", "2024-04-20"] {
        let table = flat(every(6.0 * HOUR, "2023-12-01", end).map(|time| real(BERLIN, time)));
        assert_eq!(steps(table, &options(&json!({}))).unwrap().frequency.to_string(), "PT6H");
    }
}

#[test]
fn gaps_that_may_be_chance_close_nothing() {
    let is_closed = |table: Table| note(&table, &json!({}), "closed-times").is_some();
    assert!(!is_closed(no_sundays("2024-01-20")));
    assert!(is_closed(no_sundays("2024-01-27")));
    let weekdays = |end| flat(every(HOUR, "2024-01-01", end).filter(|&time| weekday(time) < 5));
    assert!(!is_closed(weekdays("2024-01-13")));
    assert!(is_closed(weekdays("2024-01-20")));
    let outage = utc("2024-01-03")..utc("2024-01-28");
    assert!(!is_closed(flat(every(HOUR, "2024-01-01", "2024-01-31").filter(|time| !outage.contains(time)))));
    for seed in 0..20 {
        let mut draws = normals(seed, 1000).into_iter();
        let level =
            every(HOUR, "2024-01-01", "2024-02-05").map(|_| if draws.next() > Some(0.5) { f64::NAN } else { 1.0 });
        assert!(!is_closed(table(HOUR, &[("sales", level.collect())])), "seed {seed}");
    }
}

#[test]
fn a_day_that_opens_by_exception_or_no_longer_is_closed() {
    let is_closed = |opens: &dyn Fn(f64) -> bool| {
        let table = flat(every(DAY, "2023-01-01", "2024-06-01").filter(|&time| weekday(time) != 6 || opens(time)));
        note(&table, &json!({}), "closed-rows").is_some()
    };
    assert!(is_closed(&|time| time == utc("2023-12-17")));
    assert!(is_closed(&|time| time < utc("2024-02-01")));
    assert!(!is_closed(&|time| time > utc("2024-05-15")));
    assert!(!is_closed(&|time| (utc("2023-06-01")..utc("2023-09-01")).contains(&time) || time < utc("2023-01-10")));
}

#[test]
fn a_later_row_at_a_closed_time_is_left_out_with_a_note() {
    let model = fit(&no_sundays("2024-04-01"), &json!({ "horizon": 6 }));
    let once = every(DAY, "2024-01-01", "2024-04-15").filter(|&time| weekday(time) != 6 || time == utc("2024-04-14"));
    let result = sample(&model, &sales(once, shop), &json!({}));
    assert_eq!(result.paths, sample(&model, &no_sundays("2024-04-15"), &json!({})).paths);
    assert!(result.notes.iter().any(|note| note.code == "closed-rows" && note.message.contains("2024-04-14")));
    let weekly = flat(every(7.0 * DAY, "2024-01-01", "2024-06-01"));
    assert_refused(try_sample(&model, &weekly, None, &json!({})), "frequency-mismatch", &["P1W"]);
}

#[test]
fn business_days_skip_the_holidays_that_their_history_skips() {
    let shut = ["2024-01-15", "2024-02-19", "2024-03-29", "2024-05-27", "2024-05-29"];
    let holidays = days_off(&[
        ("Kept", &["2024-01-15", "2024-05-27"]),
        ("Kept too", &["2024-02-19", "2024-03-29"]),
        ("Worked", &["2024-03-05", "2024-05-28"]),
        ("New", &["2024-05-29"]),
    ]);
    let settings = json!({ "horizon": 5, "holidays": holidays });
    let weekdays = || every(DAY, "2024-01-01", "2024-05-24").filter(|&time| weekday(time) < 5);
    let table = sales(weekdays().filter(|time| !shut.map(utc).contains(time)), shop);
    let wanted = ["2024-05-24", "2024-05-28", "2024-05-30", "2024-05-31", "2024-06-03"].map(utc);
    assert_eq!(assert_follows(&table, &settings, shop), wanted);
    assert!(note(&table, &settings, "closed-holidays").unwrap().contains("\"New\""));
    assert_eq!(next(&flat(weekdays()), &settings)[1], utc("2024-05-27"));
}

#[test]
fn covariates_are_matched_on_real_times() {
    let lit = |time: f64| f64::from((time / HOUR * 0.618).fract() < 0.3);
    let with_lamp = |time: Vec<f64>| {
        let mut table = sales(time.into_iter(), |time| 100.0 + 100.0 * lit(time));
        table.columns.push(Column { name: "lamp".into(), values: table.time.iter().map(|&time| lit(time)).collect() });
        table
    };
    let history = with_lamp(every(HOUR, "2024-03-01", "2024-03-30T18:00").collect());
    let model = fit(&history, &json!({ "horizon": 24, "timeZone": BERLIN, "covariates": ["lamp"] }));
    let future = with_lamp(every(HOUR, "2024-03-30T18:00", "2024-03-31T18:00").collect());
    let result = try_sample(&model, &history, Some(future.clone()), &json!({})).unwrap();
    assert_median_follows(&result, 0, 25.0, |step| 100.0 + 100.0 * lit(result.time[step]));
    let short = try_sample(&model, &history, Some(rows(&future, 0..23)), &json!({}));
    assert_refused(short, "missing-future", &["2024-03-31 19:00"]);
}

#[test]
fn both_passes_of_a_repeated_hour_keep_their_given_values() {
    let history = flat(every(HOUR, "2024-10-20", "2024-10-26T23:00"));
    let model = fit(&history, &json!({ "horizon": 4, "timeZone": BERLIN, "training": { "steps": 20 } }));
    let (time, values) = (every(HOUR, "2024-10-26T23:00", "2024-10-27T03:00"), [98.0, 99.0, 101.0, 102.0]);
    let given = json!({ "time": time.collect::<Vec<_>>(), "columns": [{ "name": "sales", "values": values }] });
    assert_eq!(sample(&model, &history, &json!({ "samples": 3, "given": given })).paths, values.repeat(3));
}

#[test]
fn a_saved_model_with_impossible_closed_times_is_refused() {
    let model = fit(&no_sundays("2024-03-01"), &json!({ "horizon": 2, "training": { "steps": 2 } }));
    let week = |step: f64, end: u32| json!({ "step": step as i64, "phase": 0, "open": [{ "start": 0, "end": end }] });
    for (week, holidays) in
        [(week(0.0, 6), vec![]), (week(DAY, 0), vec![]), (week(DAY, 8), vec![]), (Value::Null, vec![0])]
    {
        let mut damaged = model.clone();
        damaged.settings.closed = options(&json!({ "week": week, "holidays": holidays }));
        assert_refused(load(&save(&damaged).unwrap()), "invalid-model", &["closed times"]);
    }
}

#[test]
fn backtests_and_alarms_work_on_real_times() {
    let odd = utc("2024-10-29T09:00")..utc("2024-10-29T13:00");
    let is_open = |time: &f64| weekday(local(BERLIN, *time)) != 5;
    let level = |time| office(local(BERLIN, time)) * if odd.contains(&time) { 0.3 } else { 1.0 };
    let table = sales(every(HOUR, "2024-09-09", "2024-10-31").filter(is_open), level);
    let settings = json!({ "horizon": 48, "timeZone": BERLIN, "windows": 3, "from": utc("2024-10-24") });
    let (fitting, sampling) = (options(&settings), options(&settings));

    let tested = backtest(&table, &settings).unwrap();
    let time: Vec<_> = tested.windows.iter().flat_map(|window| window.time.clone()).collect();
    assert_eq!(time, table.time[table.time.len() - 144..]);
    assert!(tested.scores.overall.median_error < 0.08, "{}", tested.scores.overall.median_error);

    let found = block_on(detect_anomalies(None, table, &fitting, &sampling, &options(&settings), &job())).unwrap();
    let severe: Vec<_> = found.alarms.iter().filter(|alarm| alarm.severity > 5.0).collect();
    assert!(matches!(severe[..], [alarm] if alarm.start <= odd.start && alarm.end >= odd.end - HOUR), "{severe:?}");
}

#[test]
fn holidays_need_dates() {
    let settings = json!({ "horizon": 2, "holidays": days_off(&[("Feast", &["2024-01-01"])]) });
    assert_refused(try_fit(&table(1.0, &[("a", normals(0, 50))]), &settings), "invalid-option", &["numbered"]);
}
