use scoregrad_table::Frequency;

use crate::support::*;

const MINUTELY: Frequency = Frequency::Fixed { milliseconds: 60_000 };

fn stamped(times: impl Iterator<Item = f64>) -> String {
    dated("time", &times.map(|time| MINUTELY.format_time(time)).collect::<Vec<_>>())
}

#[test]
fn rows_are_sorted_and_absent_ones_filled() {
    let parsed = read(dated("date", &["2024-01-04", "2024-01-02", "2024-01-01"])).noting("sorted", "newest");
    let expected = "P1D: y | 2024-01-01 = 3 | 2024-01-02 = 2 | 2024-01-03 = NaN | 2024-01-04 = 1";
    assert_eq!(parsed.noting("absent-rows", "2024-01-03").text(), expected);
    let shuffled = dated("date", &["2024-01-02", "2024-01-04", "2024-01-01"]);
    assert_eq!(
        read_with(shuffled, r#""absent": "zero""#).noting("sorted", "sorted").table.columns[0].values,
        [3.0, 1.0, 0.0, 2.0]
    );
}

#[test]
fn business_days_keep_their_holidays_as_gaps() {
    let parsed = read(dated("date", &["2024-03-27", "2024-03-28", "2024-04-02", "2024-04-03"]));
    assert_eq!(parsed.frequency, Frequency::BusinessDay);
    assert_eq!(parsed.times(), ["2024-03-27", "2024-03-28", "2024-03-29", "2024-04-01", "2024-04-02", "2024-04-03"]);
}

#[test]
fn a_rare_saturday_does_not_make_a_market_daily() {
    let days = (0..350).filter(|day| day % 7 < 5 || *day == 12).map(|day| time("2024-01-01") + f64::from(day) * DAY);
    let parsed = read(stamped(days)).noting("skipped-rows", "row 12");
    assert_eq!(
        (parsed.frequency, parsed.table.time.len(), parsed.table.columns[0].values[9]),
        (Frequency::BusinessDay, 250, 10.0)
    );
}

#[test]
fn months_keep_their_day() {
    for (dates, absent) in [
        (["2023-12-31", "2024-01-31", "2024-03-31", "2024-04-30"], "2024-02-29"),
        (["2023-12-15", "2024-01-15", "2024-03-15", "2024-04-15"], "2024-02-15"),
        (["2024-01-31", "2024-02-29", "2024-04-30", "2024-05-31"], "2024-03-31"),
        (["2024-03-29", "2024-04-30", "2024-06-28", "2024-07-31"], "2024-05-31"),
    ] {
        let parsed = read(dated("date", &dates));
        assert_eq!((parsed.frequency, parsed.times()[2].as_str()), (Frequency::Months(1), absent));
    }
}

#[test]
fn four_weeks_are_not_a_month_and_a_holiday_does_not_break_a_week() {
    assert_eq!(read(dated("date", &["2023-02-01", "2023-03-01", "2023-03-29"])).frequency.to_string(), "P4W");
    let parsed = read(dated("date", &["2024-05-13", "2024-05-20", "2024-05-28", "2024-06-03"]))
        .noting("moved-times", "2024-05-28");
    assert_eq!((parsed.frequency.to_string().as_str(), parsed.times()[2].as_str()), ("P1W", "2024-05-27"));
}

#[test]
fn clock_changes_in_local_times() {
    let spring = read(dated("t", &["2024-03-31 00:00", "2024-03-31 01:00", "2024-03-31 03:00", "2024-03-31 04:00"]));
    assert!(spring.noting("absent-rows", "2024-03-31 02:00").table.columns[0].values[2].is_nan());
    let autumn = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map(|clock| format!("2024-10-27 {clock}"));
    assert_eq!(
        read(dated("t", &autumn)).noting("duplicate-times", "clocks").table.columns[0].values,
        [1.0, 3.0, 4.0, 6.0]
    );
}

#[test]
fn local_midnights_given_in_utc_stay_as_they_are() {
    let parsed = read(dated("t", &["2024-03-29T23:00Z", "2024-03-30T23:00Z", "2024-03-31T22:00Z"]));
    assert_eq!(parsed.text(), "P1D: y | 2024-03-29 23:00 = 1 | 2024-03-30 23:00 = 2 | 2024-03-31 22:00 = 3");
}

#[test]
fn jittered_and_drifting_stamps_snap_to_a_round_step() {
    let start = time("2024-01-01T10:00");
    let jittered = (0..200).map(|step| start + f64::from(step * 300_000 + step * step * 7_919 % 20_000 - 10_000));
    let parsed = read(stamped(jittered)).noting("moved-times", "PT5M");
    assert_eq!(parsed.table.time, (0..200).map(|step| start + f64::from(step) * 300_000.0).collect::<Vec<_>>());
    let drifting = read(stamped((0..200).map(|step| start + f64::from(step) * 60_700.0 + f64::from(step % 3) * 40.0)));
    assert_eq!(drifting.frequency, MINUTELY);
    assert_eq!(drifting.table.columns[0].values.iter().filter(|value| !value.is_nan()).count(), 200);
}

#[test]
fn opening_hours_leave_gaps_and_keep_their_step() {
    let open = (0..24 * 14).filter(|hour| (9..17).contains(&(hour % 24)));
    assert_eq!(
        read(stamped(open.map(|hour| time("2024-01-01") + f64::from(hour) * HOUR))).frequency.to_string(),
        "PT1H"
    );
}

#[test]
fn equal_duplicates_are_dropped_and_many_unequal_ones_need_a_rule() {
    let twice =
        read("date,y\n2024-01-01,1\n2024-01-02,2\n2024-01-01,1\n2024-01-02,2\n").noting("duplicate-times", "kept once");
    assert_eq!(twice.table.columns[0].values, [1.0, 2.0]);
    let file = dated("date", &["2024-01-04", "2024-01-04", "2024-01-02", "2024-01-01", "2024-01-01"]);
    let error = refusal(&file, "", "duplicate-times");
    assert!(error.message.contains("`aggregate`"));
    assert_eq!(place(&error), (3, "date", "2024-01-04"));
    let values =
        |rule: &str| format!("{:?}", read_with(&file, &format!(r#""aggregate": "{rule}""#)).table.columns[0].values);
    assert_eq!(values("sum"), "[9.0, 3.0, 0.0, 3.0]");
    assert_eq!(values("mean"), "[4.5, 3.0, NaN, 1.5]");
    assert_eq!(values("first"), "[5.0, 3.0, NaN, 2.0]");
    assert_eq!(values("last"), "[4.0, 3.0, NaN, 1.0]");
}

#[test]
fn uneven_times_are_refused_until_resampled() {
    let file = dated(
        "t",
        &["10:03:11", "10:04:50", "10:41:07", "12:15:33", "12:22:02"].map(|clock| format!("2024-01-01 {clock}")),
    );
    assert!(refusal(&file, "", "irregular-times").message.contains("`frequency`"));
    let hourly =
        |rule: &str| read_with(&file, &format!(r#""frequency": "PT1H"{rule}"#)).noting("resampled", "PT1H").text();
    assert_eq!(hourly(""), "PT1H: y | 2024-01-01 10:00 = 2 | 2024-01-01 11:00 = NaN | 2024-01-01 12:00 = 4.5");
    assert_eq!(
        hourly(r#", "aggregate": "sum""#),
        "PT1H: y | 2024-01-01 10:00 = 6 | 2024-01-01 11:00 = 0 | 2024-01-01 12:00 = 9"
    );
    assert_eq!(read_with(&file, r#""frequency": "index""#).table.time, [0.0, 1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn fine_data_is_resampled_to_weeks_and_months() {
    let file = dated("date", &["2024-01-27", "2024-01-28", "2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01"]);
    let summed = |frequency: &str| read_with(&file, &format!(r#""frequency": "{frequency}", "aggregate": "sum""#));
    assert_eq!(summed("P1W").text(), "P1W: y | 2024-01-22 = 3 | 2024-01-29 = 18");
    assert_eq!(
        summed("P1M").noting("partial-step", "last step, 2024-02-01").text(),
        "P1M: y | 2024-01-01 = 15 | 2024-02-01 = 6"
    );
}

/// The dates that are some weeks apart, from a first one.
fn weeks_apart(first: &str, weeks: impl Iterator<Item = usize>) -> Vec<String> {
    let start = (time(first) - time("2024-01-01")) / HOUR;
    let later = weeks.scan(start, |hours, weeks| Some(std::mem::replace(hours, *hours + weeks as f64 * 168.0)));
    later.map(|hours| hours_on(hours)[..10].to_owned()).collect()
}

#[track_caller]
fn assert_continues(dates: &[String], known: usize, frequency: &str) {
    let parsed = read(dated("period", &dates[..known]));
    assert_eq!((parsed.frequency.to_string().as_str(), parsed.times()), (frequency, dates[..known].to_vec()));
    let next = parsed.frequency.following(&parsed.table.time, dates.len() - known).unwrap();
    assert_eq!(next, dates[known..].iter().map(|date| time(date)).collect::<Vec<_>>());
}

#[test]
fn periods_of_four_and_five_weeks_keep_their_dates() {
    for pattern in [[4, 4, 5], [4, 5, 4], [5, 4, 4]] {
        for known in [7, 24, 47, 96] {
            assert_continues(&weeks_apart("2019-12-30", pattern.into_iter().cycle().take(known + 9)), known, "P1M");
        }
    }
    assert_continues(&weeks_apart("2019-12-30", [4; 30].into_iter()), 26, "P4W");
}

#[test]
fn a_retail_year_has_a_53rd_week_now_and_then() {
    // The years that start on the Sunday nearest to 1 February. Those of 2012, 2017 and 2023 are long.
    let weeks =
        |at: usize| [4, 5, 4][at % 3] + usize::from(at % 12 == 11 && [2012, 2017, 2023].contains(&(2011 + at / 12)));
    let dates = weeks_apart("2011-01-30", (0..170).map(weeks));
    assert_continues(&dates, 150, "P1M");
    assert_continues(&dates.iter().step_by(3).cloned().collect::<Vec<_>>(), 50, "P3M");
}
