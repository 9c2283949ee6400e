use scoregrad_table::{Civil, Column, Frequency, Table, civil, regularize};

use crate::support::{DAY, HOUR, place, time};

fn table(time: Vec<f64>) -> Table {
    Table { columns: vec![Column { name: "y".into(), values: vec![1.0; time.len()] }], time }
}

fn times(list: &str) -> Vec<f64> {
    list.split(' ').map(time).collect()
}

#[track_caller]
fn assert_continues(history: &str, frequency: &str, next: &str) {
    let given = table(times(history));
    let regular = regularize(given.clone(), None).unwrap();
    assert_eq!((regular.frequency.to_string(), &regular.table, regular.notes), (frequency.into(), &given, vec![]));
    let following = regular.frequency.following(&given.time, times(next).len()).unwrap();
    let shown = |times: Vec<f64>| times.into_iter().map(|time| regular.frequency.format_time(time)).collect::<Vec<_>>();
    assert_eq!(shown(following), shown(times(next)));
}

#[test]
fn forecasts_continue_the_calendar() {
    assert_continues("2024-01-01T23:00 2024-01-01T23:30", "PT30M", "2024-01-02T00:00");
    assert_continues("2024-01-05 2024-01-08 2024-01-09 2024-01-10 2024-01-11", "business-day", "2024-01-12 2024-01-15");
    assert_continues("2023-11-30 2023-12-31 2024-01-31", "P1M", "2024-02-29 2024-03-31");
    assert_continues("2023-11-30 2023-12-30 2024-01-30", "P1M", "2024-02-29 2024-03-30");
    assert_continues("2024-03-29 2024-04-30 2024-05-31", "P1M", "2024-06-28");
    assert_continues("2023-06-30 2023-09-30", "P3M", "2023-12-31");
    assert_continues("2022-07-01 2023-07-01", "P1Y", "2024-07-01");
    assert_continues("2024-01-07 2024-01-14", "P1W", "2024-01-21");
}

#[test]
fn local_midnights_survive_a_clock_change() {
    assert_continues("2024-03-29T23:00 2024-03-30T23:00 2024-03-31T22:00", "P1D", "2024-04-01T22:00");
    assert_continues("2024-03-09T05:00 2024-03-10T05:00 2024-03-11T04:00", "P1D", "2024-03-12T04:00");
    assert_continues("2024-01-31T23:00 2024-02-29T23:00 2024-03-31T22:00", "P1M", "2024-04-30T22:00 2024-05-31T22:00");
    assert_continues("2024-02-01T00:00 2024-03-01T00:00 2024-03-31T23:00", "P1M", "2024-04-30T23:00");
    assert_continues("2024-01-30T23:00 2024-02-28T23:00 2024-03-30T23:00", "P1M", "2024-04-29T23:00");
    assert_continues("2024-03-27T23:00 2024-03-28T23:00 2024-03-31T22:00", "business-day", "2024-04-01T22:00");
    assert_continues("2024-03-17T23:00 2024-03-24T23:00 2024-03-31T22:00", "P1W", "2024-04-07T22:00");
}

#[test]
fn small_whole_numbers_are_an_index() {
    let regular = regularize(table(vec![1.0, 2.0, 4.0]), None).unwrap();
    assert_eq!((regular.frequency, &regular.table.time[..]), (Frequency::Index, &[1.0, 2.0, 3.0, 4.0][..]));
    assert_eq!(Frequency::Index.following(&regular.table.time, 2).unwrap(), [5.0, 6.0]);
}

#[test]
fn absent_rows_are_filled_with_a_note() {
    let regular = regularize(table(times("2024-01-01 2024-01-02 2024-01-04")), None).unwrap();
    assert_eq!(regular.table.time, times("2024-01-01 2024-01-02 2024-01-03 2024-01-04"));
    assert!(regular.table.columns[0].values[2].is_nan() && regular.notes[0].message.contains("2024-01-03"));
}

#[test]
fn times_in_seconds_are_pointed_out() {
    let regular = regularize(table(vec![1.7e9, 1.7e9 + 3_600.0, 1.7e9 + 7_200.0]), None).unwrap();
    assert!(regular.notes[0].message.contains("seconds"));
}

#[test]
fn a_models_frequency_settles_a_short_table_and_refuses_another() {
    let on = |list: &str, frequency: &str| {
        regularize(table(times(list)), frequency.parse().ok()).map(|regular| regular.table.time.len())
    };
    assert_eq!(on("2024-01-31", "P1M"), Ok(1));
    assert_eq!(on("2024-01-01 2024-01-02 2024-01-03", "business-day"), Ok(3));
    assert_eq!(on("2024-01-04 2024-01-05 2024-01-08 2024-01-09", "P1D"), Ok(6));
    for (list, expected, found) in [
        ("2024-01-01 2024-01-02 2024-01-03", "PT1H", "P1D"),
        ("2024-01-01 2024-01-02 2024-01-03", "P1W", "P1D"),
        ("2024-01-01 2024-01-02 2024-01-03", "index", "P1D"),
        ("2024-01-05 2024-01-06 2024-01-07", "business-day", "P1D"),
        ("2024-01-01 2024-04-01 2024-07-01", "P1M", "P3M"),
    ] {
        let error = on(list, expected).unwrap_err();
        assert!(
            error.code == "frequency-mismatch" && error.message.contains(expected) && error.message.contains(found),
            "{error}"
        );
    }
}

#[test]
fn faulty_tables_are_refused() {
    let good = table(vec![0.0, DAY, 2.0 * DAY]);
    let changed = |change: fn(&mut Table)| {
        let mut table = good.clone();
        change(&mut table);
        let error = regularize(table, None).unwrap_err();
        assert_eq!(error.code, "invalid-table");
        error
    };
    assert_eq!(place(&changed(|table| table.columns[0].values[1] = f64::INFINITY)), (2, "y", "Infinity"));
    assert_eq!(place(&changed(|table| table.columns[0].values.push(1.0))).1, "y");
    assert_eq!(place(&changed(|table| table.columns.push(table.columns[0].clone()))).1, "y");
    assert_eq!(place(&changed(|table| table.time[2] = DAY)).0, 3);
    assert_eq!(place(&changed(|table| table.time[0] = f64::NAN)).0, 1);
    assert_eq!(place(&changed(|table| table.time[2] = 1e18)).0, 3);
    assert_eq!(place(&changed(|table| table.time[2] = 2e6 * DAY)).0, 3);
    changed(|table| table.columns.clear());
    changed(|table| *table = self::table(vec![0.0, 61_000.0, 900_500.0, HOUR, HOUR + 7_000.0]));
}

#[test]
fn frequencies_print_as_they_parse() {
    for text in ["index", "business-day", "PT0.1S", "PT90S", "PT15M", "PT6H", "P1D", "P2W", "P1M", "P18M", "P5Y"] {
        assert_eq!(text.parse::<Frequency>().unwrap().to_string(), text);
    }
    assert_eq!("P7D".parse::<Frequency>(), "PT167H60M".parse());
    for text in ["", "P", "PT", "daily", "P0D", "P-1D", "P1M1D", "P1.5M", "P999Y", "PT1é"] {
        assert_eq!(text.parse::<Frequency>().unwrap_err().code, "invalid-option", "{text}");
    }
    assert!(Frequency::Months(12).following(&[time("9998-01-01")], 2).is_err());
}

#[test]
fn civil_places_any_time() {
    assert_eq!(civil(time("2024-07-02")), Civil { day_fraction: 0.0, weekday: 1, year_fraction: 0.5 });
    assert_eq!((civil(time("1969-12-28T18:00")).weekday, civil(-6.0 * HOUR).day_fraction), (6, 0.75));
    assert!([f64::NAN, f64::INFINITY, -1e300].map(civil).iter().all(|civil| (0.0..1.0).contains(&civil.year_fraction)));
}
