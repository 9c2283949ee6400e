use crate::support::*;

#[track_caller]
fn assert_times(name: &str, cells: &[&str], frequency: &str, first: &str) {
    let parsed = read(dated(name, cells));
    let found = (parsed.frequency.to_string(), parsed.times().swap_remove(0), parsed.table.time.len());
    assert_eq!(found, (frequency.into(), first.into(), cells.len()), "{cells:?}");
}

/// Each form is written with `#` replaced by each of the counts.
#[track_caller]
fn assert_forms(forms: &[&str], counts: [&str; 3], frequency: &str, first: &str) {
    for form in forms {
        assert_times(
            "when",
            &counts.map(|count| form.replace('#', count)).each_ref().map(String::as_str),
            frequency,
            first,
        );
    }
}

#[test]
fn dates() {
    let forms = [
        "2024-03-#",
        "2024/3/#",
        "2024.03.#",
        "202403#",
        "#/03/2024",
        "3/#/2024",
        "#.3.24",
        "#. 3. 2024",
        "3/#/24",
        "#-Mar-24",
        "#MAR2024",
        "March #th, 2024",
        "Mon, # Mar 2024",
        "#. März 2024",
        "# mars 2024",
        "# de marzo de 2024",
        "# марта 2024 г.",
        "2024年3月#日",
        "2024-Mar-#",
        "2024-03-#Z",
        "2024M03D#",
        "2024-03-# - 2024-03-31",
        "2024-03-#T00:00:00+09:00",
    ];
    assert_forms(&forms, ["18", "19", "20"], "P1D", "2024-03-18");
}

#[test]
fn times_of_day() {
    let forms = [
        "2024-03-18T#:30",
        "2024-03-18 #:30:00.000000",
        "2024-03-18T#:30:00Z",
        "20240318T#3000Z",
        "20240318#30",
        "18.03.2024 #.30.00",
        "18/03/2024, #h30",
        "#:30 18/03/2024",
        "Mon Mar 18 #:30:00 UTC 2024",
        "18MAR2024:#:30:00",
        "2024-03-18_#-30-00",
        "2024年3月18日 #時30分",
    ];
    assert_forms(&forms, ["13", "14", "15"], "PT1H", "2024-03-18 13:30");
    assert_times("t", &["3/18/2024 11:00 PM", "3/19/2024 12:00 AM", "3/19/2024 1 a.m."], "PT1H", "2024-03-18 23:00");
    assert_times("t", &["3/18/2024 11:00:00 AM", "3/18/2024 12:00:00 PM", "3/18/2024 1pm"], "PT1H", "2024-03-18 11:00");
    assert_times("t", &["2024-03-18 23:00", "2024-03-18 24:00", "2024-03-19 01:00"], "PT1H", "2024-03-18 23:00");
    assert_forms(&["2024-03-18 10:00:00.#"], ["25", "5", "750"], "PT0.25S", "2024-03-18 10:00:00.250");
    assert_times("time", &["23:00", "23:30", "00:00"], "PT30M", "1970-01-01 23:00");
}

#[test]
fn offsets_are_applied() {
    let forms = [
        "2024-03-18T#:00:00+02:00",
        "2024-03-18 #:00:00 +0200",
        "2024-03-18 #:00+02",
        "2024-03-18 #:00 EET",
        "Mon Mar 18 2024 #:00:00 GMT+0200 (Eastern European Time)",
        "2024-03-18T#:00+02:00[Europe/Athens]",
    ];
    assert_forms(&forms, ["13", "14", "15"], "PT1H", "2024-03-18 11:00");
    assert_forms(&["2024-03-18T#:00:00-03:30"], ["13", "14", "15"], "PT1H", "2024-03-18 16:30");
    let autumn =
        ["2024-10-27T01:00+02:00", "2024-10-27T02:00+02:00", "2024-10-27T02:00+01:00", "2024-10-27T03:00+01:00"];
    assert_times("t", &autumn, "PT1H", "2024-10-26 23:00");
}

#[test]
fn periods() {
    assert_forms(
        &["2024-0#", "2024/#", "0#/2024", "0#.2024", "2024M0#", "20240#", "2024.0#", "2024年#月"],
        ["2", "3", "4"],
        "P1M",
        "2024-02-01",
    );
    assert_forms(&["# 2024", "2024 #", "#-24", "# '24", "2024#"], ["Feb", "Mar", "Apr"], "P1M", "2024-02-01");
    assert_forms(
        &["2024Q#", "2024-Q#", "Q# 2024", "#Q24", "24Q#", "#. Quartal 2024", "2024-T#", "2024.#"],
        ["2", "3", "4"],
        "P3M",
        "2024-04-01",
    );
    assert_forms(
        &["2021-W0#", "2021W#", "KW # 2021", "Week #, 2021", "2021-W0#-1"],
        ["1", "2", "3"],
        "P1W",
        "2021-01-04",
    );
    assert_forms(&["202#", "FY202#", "202# [YR202#]", "202#.0"], ["1", "2", "3"], "P1Y", "2021-01-01");
    assert_times("t", &["2023-S2", "2024-S1", "2024-S2"], "P6M", "2023-07-01");
    assert_times("t", &["2010-11", "2011-12", "2012-13"], "P1Y", "2010-01-01");
    assert_times("t", &["1949", "1949.083", "1949.167"], "P1M", "1949-01-01");
    assert_times("t", &["2020-52", "2020-53", "2021-01"], "P1W", "2020-12-21");
    assert_times("week", &["202101", "202102", "202103"], "P1W", "2021-01-04");
}

#[test]
fn numbers_that_are_times() {
    assert_times("ts", &["1700000000", "1700000060"], "PT1M", "2023-11-14 22:13:20");
    assert_times("ts", &["1700000000000", "1700000001000"], "PT1S", "2023-11-14 22:13:20");
    assert_times("ts", &["1700000000000000000", "1700000001000000000"], "PT1S", "2023-11-14 22:13:20");
    assert_times("date", &["45292", "45292.04166667", "45292.08333333"], "PT1H", "2024-01-01 00:00");
    assert_times("date", &["30012024", "31012024", "01022024"], "P1D", "2024-01-30");
    let early = dated("t", &["0", "3600", "7200"]);
    assert_eq!(read(&early).noting("no-time-column", "`timeFormat`").times(), ["step 0", "step 1", "step 2"]);
    assert_eq!(read_with(&early, r#""timeFormat": "epoch-seconds""#).times()[1], "1970-01-01 01:00");
    assert_eq!(read_with(dated("day", &["2001", "2002"]), r#""timeFormat": "index""#).times(), ["step 0", "step 1"]);
}

#[test]
fn amounts_are_not_mistaken_for_times() {
    for amounts in ["2010,1990,2005,1998", "45000,45900,44100,47000", "1700000000,1500000000,1900000000,1600000000"] {
        let parsed = read(dated("sales", &amounts.split(',').collect::<Vec<_>>()));
        assert!(parsed.text().starts_with("index: sales, y"), "{}", parsed.text());
    }
}

#[test]
fn the_order_of_a_date_follows_from_the_calendar() {
    assert_times("t", &["11/01/2023", "12/01/2023", "01/01/2024"], "P1M", "2023-11-01");
    assert_times("t", &["01/11/2023", "01/12/2023", "01/01/2024"], "P1M", "2023-11-01");
    assert_times("t", &["05/02/2024", "12/02/2024", "19/02/2024"], "P1W", "2024-02-05");
    assert_times("t", &["24-01-30", "24-01-31", "24-02-01"], "P1D", "2024-01-30");
    assert_times("t", &["01.02.2024", "02.02.2024", "03.02.2024"], "P1D", "2024-02-01");
    assert_times("t", &["01/01/2022", "01/01/2023", "01/01/2024"], "P1Y", "2022-01-01");
}

#[test]
fn a_true_tie_is_refused_until_an_option_settles_it() {
    let file = dated("t", &["01/01/2024", "01/02/2024", "01/03/2024"]);
    let error = refusal(&file, "", "ambiguous-date");
    assert!(error.message.contains("`dateOrder`"));
    assert_eq!(place(&error), (3, "t", "01/02/2024"));
    assert_eq!(read_with(&file, r#""dateOrder": "day-first""#).times()[2], "2024-03-01");
    assert_eq!(read_with(&file, r#""dateOrder": "month-first""#).times()[2], "2024-01-03");
    assert_eq!(read_with(&file, r#""frequency": "P1M""#).times()[2], "2024-03-01");
}

#[test]
fn two_digit_years_stay_in_one_run() {
    assert_times("t", &["Dec-99", "Jan-00", "Feb-00"], "P1M", "1999-12-01");
    assert_times("t", &["Dec-49", "Jan-50", "Feb-50"], "P1M", "1949-12-01");
    let file = dated("t", &["Dec-24", "Jan-25"]);
    assert_eq!(read(&file).noting("two-digit-year", "`firstYear`").times()[0], "2024-12-01");
    assert_eq!(read_with(&file, r#""firstYear": 1900"#).times()[0], "1924-12-01");
    refusal(dated("t", &["Jan 29", "Jan 30", "Jan 31", "Feb 01", "Feb 02"]), "", "invalid-time");
}

#[test]
fn a_time_in_several_columns() {
    let hourly = "PT1H: y | 2024-02-29 22:00 = 1 | 2024-02-29 23:00 = 2 | 2024-03-01 00:00 = 3";
    for file in [
        "Date;Time;y\n29/02/2024;22.00.00;1\n29/02/2024;23.00.00;2\n01/03/2024;00.00.00;3",
        "Time,Date,y\n10:00 PM,2024-02-29,1\n11:00 PM,2024-02-29,2\n12:00 AM,2024-03-01,3",
        "date,hour,y\n2024-02-29,22,1\n2024-02-29,23,2\n2024-02-29,24,3",
        "date,time,y\n20240229,2200,1\n20240229,2300,2\n20240301,0000,3",
        "date,time,y\n2024-02-29,22:00 - 23:00,1\n,23:00 - 00:00,2\n2024-03-01,00:00 - 01:00,3",
        "year,month,day,hour,minute,y\n2024,2,29,22,0,1\n2024,2,29,23,0,2\n2024,3,1,0,0,3",
        "YEAR,DOY,HR,y\n2024,60,22,1\n2024,60,23,2\n2024,61,0,3",
        "day,month,year,hour,y\n29,Feb,2024,22,1\n29,Feb,2024,23,2\n1,Mar,2024,0,3",
    ] {
        assert_eq!(read(file).noting("time-column", "put together").text(), hourly, "{file}");
    }
    assert_eq!(
        read("Year,Quarter,y\n2023,Q3,1\n,Q4,2\n2024,Q1,3\n,Q2,4").times(),
        ["2023-07-01", "2023-10-01", "2024-01-01", "2024-04-01"]
    );
    assert_eq!(read("YEAR,WEEK,y\n2014,52,1\n2014,53,2\n2015,1,3").times(), ["2014-12-21", "2014-12-28", "2015-01-04"]);
}

#[test]
fn an_hour_in_a_daily_table_is_data() {
    assert_eq!(
        read("date,hour,peak\n2024-01-01,17,5\n2024-01-02,9,6").text(),
        "P1D: hour, peak | 2024-01-01 = 17 5 | 2024-01-02 = 9 6"
    );
}

#[test]
fn the_time_column_is_chosen_named_or_left_out() {
    let file = "exported,date,due,y\n2024-05-05,2024-01-01,2024-02-01,1\n2024-05-05,2024-01-02,2024-03-01,2\n";
    assert_eq!(read(file).noting("time-column", "\"date\"").times()[1], "2024-01-02");
    assert_eq!(read_with(file, r#""timeColumn": "due""#).times()[1], "2024-03-01");
    assert_eq!(read_with(file, r#""timeColumn": null"#).text(), "index: y | step 0 = 1 | step 1 = 2");
    assert!(refusal(file, r#""timeColumn": "paid""#, "invalid-option").message.contains("\"due\""));
}

#[test]
fn a_date_of_publication_gives_way_to_the_year() {
    assert_eq!(read("updated,year,y\n2023-03-05,2022,1\n2024-02-11,2023,2").times(), ["2022-01-01", "2023-01-01"]);
}

#[test]
fn rows_without_times_are_numbered_and_gaps_keep_their_place() {
    let expected = "index: y | step 0 = 4 | step 1 = NaN | step 2 = 6 | step 3 = 5";
    for file in ["y\n4\n\n6\n5\n", "y\n4\nNA\n6\n5\n", "name,y\na,4\nb,x\nc,6\nd,5\nTotal,15", "day,y\n1,4\n3,6\n4,5"] {
        assert_eq!(read(file).noting("no-time-column", "").text(), expected, "{file}");
    }
}
