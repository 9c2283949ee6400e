//! Made-up numbers in the shapes that well-known publishers use.

use crate::support::*;

#[test]
fn eurostat() {
    let file = "freq,unit,geo\\TIME_PERIOD\t2020-Q1 \t2020-Q2 \nQ,PC,AT\t1.2 \t3.4 p\nQ,PC,BE\t: c\t5 b\n";
    assert_eq!(read(file).text(), "P3M: Q,PC,AT, Q,PC,BE | 2020-01-01 = 1.2 NaN | 2020-04-01 = 3.4 5");
    let file = "LAST UPDATE,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n15/03/24 11:00:00,PC,AT,2021,1.5,\n\
        15/03/24 11:00:00,PC,AT,2022,2.5,p\n15/03/24 11:00:00,PC,NO,2021,3.5,\n15/03/24 11:00:00,PC,NO,2022,4.5,p\n";
    assert_eq!(read(file).text(), "P1Y: AT, NO | 2021-01-01 = 1.5 3.5 | 2022-01-01 = 2.5 4.5");
}

#[test]
fn ons_lists_years_then_quarters() {
    let file = "Title,GDP\nCDID,ABMI\nPreUnit,£\nRelease date,22-12-2023\nImportant notes,\n\
        2021,100\n2022,110\n2022 Q2,26\n2022 Q3,27\n2022 Q4,28\n";
    assert_eq!(
        read(file).noting("mixed-periods", "years").text(),
        "P3M: GDP | 2022-04-01 = 26 | 2022-07-01 = 27 | 2022-10-01 = 28"
    );
    assert_eq!(read_with(file, r#""frequency": "P1Y""#).text(), "P1Y: GDP | 2021-01-01 = 100 | 2022-01-01 = 110");
}

#[test]
fn bls_has_a_thirteenth_month() {
    let file = "Series ID,Year,Period,Value\nL1,2021,M11,1\nL1,2021,M12,2\nL1,2021,M13,9\nL1,2022,M01,3\n";
    assert_eq!(read(file).text(), "P1M: Value | 2021-11-01 = 1 | 2021-12-01 = 2 | 2022-01-01 = 3");
}

#[test]
fn destatis_leaves_year_and_month_unnamed() {
    let file = "Tabelle: 61111\n;;Index;Änderung\n;;2020=100;in (%)\n2022;Dezember;113,2;+8,1\n2023;Januar;114,3;-\n\
        2023;Februar;...;...\n______\nStand: 01.03.2023 / 10:00:00\n";
    assert_eq!(read(file).text(), "P1M: Index, Änderung | 2022-12-01 = 113.2 8.1 | 2023-01-01 = 114.3 NaN");
}

#[test]
fn noaa_buoys_are_aligned_with_spaces() {
    let file =
        "#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT m/s\n2023 01 01 00 00 120  5.1\n2023 01 01 00 10  90 12.0\n";
    assert_eq!(read(file).text(), "PT10M: WDIR, WSPD | 2023-01-01 00:00 = 120 5.1 | 2023-01-01 00:10 = 90 12");
}

#[test]
fn sunspots_have_no_header_and_a_decimal_year() {
    let row = |at: usize| format!("{};{:02};{:.3}; {at}.5\n", 1749 + at / 12, at % 12 + 1, 1749.042 + at as f64 / 12.0);
    assert!(
        read((0..30).map(row).collect::<String>())
            .text()
            .starts_with("P1M: Column 4 | 1749-01-01 = 0.5 | 1749-02-01 = 1.5")
    );
}

#[test]
fn knmi_puts_its_header_in_a_comment() {
    let file = "# TG : mean, in 0.1 degrees\n# STN,YYYYMMDD,   TG\n  260,20240101,   73\n\
          260,20240102,   99\n  260,20240103,   94\n";
    assert_eq!(read(file).text(), "P1D: TG | 2024-01-01 = 73 | 2024-01-02 = 99 | 2024-01-03 = 94");
}

#[test]
fn a_data_logger_has_four_header_rows() {
    let file = "TOA5,Stn,CR1000,1234\nTIMESTAMP,RECORD,BattV,AirTC\nTS,RN,Volts,Deg C\n,,Smp,Avg\n\
        2024-01-01 00:00:00,0,12.5,NAN\n2024-01-01 00:10:00,1,12.4,3.2\n";
    assert_eq!(read(file).text(), "PT10M: BattV, AirTC | 2024-01-01 00:00 = 12.5 NaN | 2024-01-01 00:10 = 12.4 3.2");
}

#[test]
fn a_factor_library_appends_years_to_months() {
    let file = "Made from the 202312 database.\n\n,A,B\n192607,  2.9, -2\n192608,  2.6, -1\n192609,  0.3, -3\n\n\
        Annual Factors\n,A,B\n  1927, 29.4, -2\n  1928, 35.3,  4\n\nCopyright 2023\n";
    assert_eq!(read(file).text(), "P1M: A, B | 1926-07-01 = 2.9 -2 | 1926-08-01 = 2.6 -1 | 1926-09-01 = 0.3 -3");
}

#[test]
fn a_bank_statement_is_not_split_by_payee() {
    let file = "Konto:;DE12;\nKontostand vom 31.01.2024:;\"1.234,56 EUR\";\n\nBuchungstag;Valuta;Empfänger;Betrag;\n\
        30.01.2024;30.01.2024;Bäcker;-12,50;\n30.01.2024;31.01.2024;Miete;-1.002,50;\n\
        28.01.2024;28.01.2024;Lohn;2.500,00;\n\
        27.01.2024;27.01.2024;Bäcker;-3,00;\n27.01.2024;27.01.2024;Kino;-4,00;\n";
    refusal(file, "", "duplicate-times");
    let expected = "P1D: Betrag | 2024-01-27 = -7 | 2024-01-28 = 2500 | 2024-01-29 = 0 | 2024-01-30 = -1015";
    assert_eq!(read_with(file, r#""aggregate": "sum""#).text(), expected);
}

#[test]
fn share_prices_come_newest_first_with_suffixes() {
    let file = "Date,Price,Vol.\n\"Jan 08, 2024\",\"4,763.54\",980.5K\n\"Jan 05, 2024\",\"4,697.24\",1.2M\n\
        \"Jan 04, 2024\",\"4,688.68\",\n";
    let expected = "business-day: Price, Vol. | 2024-01-04 = 4688.68 NaN | 2024-01-05 = 4697.24 1200000 | \
        2024-01-08 = 4763.54 980500";
    assert_eq!(read(file).text(), expected);
}

#[test]
fn case_counts_have_days_across_and_two_ids() {
    let file = "Province,Country,Lat,1/22/20,1/23/20,1/24/20\n,Chad,15.4,0,1,2\nOntario,Canada,51.2,3,4,5\n\
        Quebec,Canada,52.9,6,7,8\n,Peru,-9.1,0,0,1\n";
    assert!(read(file).text().starts_with("P1D: Chad, Ontario / Canada, Quebec / Canada, Peru | 2020-01-22 = 0 3 6 0"));
}

#[test]
fn a_statement_with_no_header_may_have_two_dates() {
    let row = |at: usize| format!("{:02}.01.2024;\"Shop {at}\";{:02}.01.2024;-2,50;EUR", 10 + at / 3, 9 + at / 2);
    let (parsed, _) = read_as_suggested(lines("", 0..45, row), "");
    assert_eq!((parsed.times()[0].as_str(), values(&parsed, "Column 4")), ("2024-01-10", &[-7.5; 15][..]));
}

#[test]
fn payments_that_creep_up_are_still_added() {
    let row = |at: usize| format!("{:02}.01.2024;\"Shop {at}\";-{},25", 10 + at / 3, 100 + at);
    let (parsed, _) = read_as_suggested(lines("", 0..45, row), "");
    assert_eq!(values(&parsed, "Column 3")[..2], [-303.75, -312.75]);
}

#[test]
fn analytics_counts_days_from_its_start_date() {
    let block =
        |header: &str, rows: &str| format!("# \n# Start date: 20240130\n# End date: 20240201\n{header}\n{rows}\n\n");
    let file = [
        block("Nth day,Active users", "0000,5\n0001,6\n0002,7"),
        block("Page title,Views", "a,1\nb,2\nc,3\nd,4\ne,5"),
        block("Nth day,New users", "0000,1\n0002,3"),
    ];
    let parsed = read(file.concat()).noting("skipped-rows", "Page title").noting("time-column", "2024-01-30");
    assert_eq!(
        parsed.text(),
        "P1D: Active users, New users | 2024-01-30 = 5 1 | 2024-01-31 = 6 NaN | 2024-02-01 = 7 3"
    );
    assert_eq!(read(block("N-te Woche,Nutzer", "0000,5\n0001,6")).times(), ["2024-01-28", "2024-02-04"]);
}

#[test]
fn the_index_that_pandas_writes_is_no_series() {
    for header in [",date,y", "Unnamed: 0,date,y"] {
        let file = lines(header, 1..9, |at| format!("{},2024-01-0{at},{at}", at * 5 % 13));
        assert_eq!(names(&read(file).noting("dropped-columns", "left out")), ["y"]);
    }
}
