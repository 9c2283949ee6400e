//! Reading in a time zone.

use scoregrad_reader::{Cell, Rows};

use crate::support::*;

const BERLIN: &str = r#""timeZone": "Europe/Berlin""#;

fn on(date: &str, clocks: &[&str]) -> Vec<String> {
    clocks.iter().map(|clock| format!("{date} {clock}")).collect()
}

fn hourly_in_utc(start: &str, hours: usize) -> String {
    let offset = (time(start) - time("2024-01-01")) / HOUR;
    lines("time,y", 0..hours, |hour| format!("{}Z,1", hours_on(offset + hour as f64)))
}

#[test]
fn the_repeated_hour_is_two_hours() {
    let mut times = on("2024-10-27", &["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]);
    let parsed = read_with(dated("t", &times), BERLIN);
    assert_eq!(
        (&parsed.times()[0][..], values(&parsed, "y")),
        ("2024-10-26 23:30", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..])
    );
    assert_eq!((parsed.time_zone.unwrap().name(), parsed.notes), ("Europe/Berlin", vec![]));
    times.reverse();
    assert_eq!(values(&read_with(dated("t", &times), BERLIN), "y"), [6.0, 5.0, 4.0, 3.0, 2.0, 1.0]);
    times.sort();
    assert_eq!(values(&read_with(dated("t", &times), BERLIN), "y"), [1.0, 2.0, 4.0, 3.0, 5.0, 6.0]);
}

#[test]
fn each_series_repeats_the_hour_for_itself() {
    let times = on("2024-10-27", &["00:00", "01:00", "02:00", "02:00", "03:00", "04:00"]);
    let file = lines("t,id,y", 0..12, |at| format!("{},{},{at}", times[at / 2], ["a", "b"][at % 2]));
    assert_eq!(values(&read_with(file, BERLIN), "b"), [1.0, 3.0, 5.0, 7.0, 9.0, 11.0]);
}

#[test]
fn the_skipped_hour_leaves_no_gap() {
    let parsed = read_with(dated("t", &on("2024-03-31", &["00:00", "01:00", "03:00", "04:00"])), BERLIN);
    assert_eq!((values(&parsed, "y"), &parsed.notes), (&[1.0, 2.0, 3.0, 4.0][..], &vec![]));
    let parsed = read_with(dated("t", &on("2024-03-31", &["00:00", "01:00", "02:00", "03:00", "04:00"])), BERLIN);
    assert_eq!(values(&parsed.noting("time-zone", "2024-03-31 02:00 in row 4"), "y"), [1.0, 2.0, 4.0, 5.0]);
}

#[test]
fn days_weeks_and_hours_are_cut_by_the_local_clock() {
    let summed = |start: &str, hours: usize, zone: &str, frequency: &str| {
        let options = format!(r#""timeZone": "{zone}", "frequency": "{frequency}", "aggregate": "sum""#);
        read_with(hourly_in_utc(start, hours), &options).text()
    };
    let expected = "P1D: y | 2024-10-05 = 24 | 2024-10-06 = 23 | 2024-10-07 = 24";
    assert_eq!(summed("2024-10-04T14:00", 71, "Australia/Melbourne", "P1D"), expected);
    assert_eq!(
        summed("2024-10-28T04:00", 337, "America/New_York", "P1W"),
        "P1W: y | 2024-10-28 = 169 | 2024-11-04 = 168"
    );
    let expected = "PT12H: y | 2024-03-30 11:00 = 12 | 2024-03-30 23:00 = 11 | 2024-03-31 10:00 = 12";
    assert_eq!(summed("2024-03-30T11:00", 35, "Europe/Berlin", "PT12H"), expected);
    let quarters =
        dated("t", &on("2024-01-01", &["10:00", "10:15", "10:30", "10:45", "11:00", "11:15", "11:30", "11:45"]));
    let india = read_with(quarters, r#""timeZone": "Asia/Kolkata", "frequency": "PT1H", "aggregate": "sum""#);
    assert_eq!(india.text(), "PT1H: y | 2024-01-01 04:30 = 10 | 2024-01-01 05:30 = 26");
}

#[test]
fn daily_rows_are_dated_by_their_local_date() {
    let dates = ["2024-03-30", "2024-03-31", "2024-04-01"];
    for (zone, times) in [
        ("Europe/Berlin", ["2024-03-29T23:00Z", "2024-03-30T23:00Z", "2024-03-31T22:00Z"]),
        ("Europe/Berlin", ["2024-03-30 09:00", "2024-03-31 09:00", "2024-04-01 09:00"]),
        ("America/Denver", dates),
        ("America/Denver", ["2024-03-30T00:00:00Z", "2024-03-31T00:00:00Z", "2024-04-01T00:00:00Z"]),
    ] {
        assert_eq!(read_with(dated("t", &times), &format!(r#""timeZone": "{zone}""#)).times(), dates);
    }
}

#[test]
fn instants_stay_where_they_are() {
    assert_eq!(read_with(dated("time", &["1704067200", "1704070800"]), BERLIN).times()[0], "2024-01-01 00:00");
    let mut rows = Rows::new(&["t", "y"].map(String::from)).unwrap();
    for hour in [0.0, 1.0] {
        rows.push(Cell::Time((time("2024-01-01") + hour * HOUR) as i64)).unwrap();
        rows.push(Cell::Number(hour)).and_then(|()| rows.end_row()).unwrap();
    }
    let options = serde_json::from_str(&format!("{{{BERLIN}}}")).unwrap();
    assert_eq!(rows.read(&options).unwrap().times()[0], "2024-01-01 00:00");
}

#[test]
fn offsets_are_a_hint_and_an_unknown_zone_an_error() {
    let file = dated("t", &on("2024-01-01", &["10:00+11:00", "11:00+11:00"]));
    read(&file).noting("time-zone", "+11:00").noting("time-zone", "`timeZone`");
    read_with(&file, BERLIN).noting("time-zone", "which Europe/Berlin did not have");
    read_with(hourly_in_utc("2024-01-01", 48), r#""frequency": "P1D""#).noting("time-zone", "`timeZone`");
    refusal(&file, r#""timeZone": "Mars/Olympus""#, "invalid-option");
}

#[test]
fn an_abbreviation_of_several_zones_means_the_users() {
    for (name, month, zone, first) in [
        ("CST", "Jan", "Asia/Shanghai", "2024-01-10 04:00"),
        ("CST", "Jan", "America/Havana", "2024-01-10 17:00"),
        ("CST", "Jul", "America/Chicago", "2024-07-10 18:00"),
        ("CST", "Jan", "Europe/Berlin", "2024-01-10 18:00"),
        ("IST", "Jul", "Europe/Dublin", "2024-07-10 11:00"),
        ("IST", "Jan", "Asia/Jerusalem", "2024-01-10 10:00"),
        ("PST", "Jan", "Asia/Manila", "2024-01-10 04:00"),
    ] {
        let file = lines("time,y", 12..16, |hour| format!("{month} 10 {hour}:00:00 {name} 2024,1"));
        assert_eq!(read_with(&file, &format!(r#""timeZone": "{zone}""#)).times()[0], first, "{zone}");
        read(file).noting("time-zone", &format!("Several zones are called {name}"));
    }
}

#[test]
fn local_midnights_in_utc_get_a_note() {
    read(dated("date", &["2024-03-29T23:00:00Z", "2024-03-30T23:00:00Z", "2024-03-31T22:00:00Z"]))
        .noting("time-zone", "`timeZone`");
}
