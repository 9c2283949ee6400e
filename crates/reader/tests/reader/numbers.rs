use scoregrad_reader::Parsed;

use crate::support::*;

fn file(delimiter: char, cells: &[&str]) -> String {
    let rows = cells.iter().enumerate().map(|(row, cell)| format!("2024-01-{:02}{delimiter}\"{cell}\"\n", row + 1));
    format!("date{delimiter}y\n{}", rows.collect::<String>())
}

#[track_caller]
fn assert_reads(delimiter: char, cells: &[&str], values: &[f64]) -> Parsed {
    let parsed = read(file(delimiter, cells));
    assert_eq!(format!("{:?}", parsed.table.columns[0].values), format!("{values:?}"), "{cells:?}");
    parsed
}

#[test]
fn every_spelling_of_a_number() {
    let spellings: [(f64, &[&str]); 9] = [
        (
            1_234_567.5,
            &["1,234,567.5", "1.234.567,5", "1 234 567,5", "1\u{202F}234\u{202F}567,5", "1'234'567.5", "12,34,567.5"],
        ),
        (
            1_234.5,
            &[
                "$1,234.50",
                "1.234,50 €",
                "USD 1234.5",
                "R$ 1.234,50",
                "1234,5 kr",
                "+1234.5",
                "  1234.5 ",
                "１２３４．５",
            ],
        ),
        (
            -12.5,
            &[
                "(12.5)",
                "($12.50)",
                "$(12.50)",
                "-$12.50",
                "$-12.50",
                "\u{2212}12.5",
                "–12,5",
                "12.5-",
                "12.50 DR",
                "- 12.5",
            ],
        ),
        (12.5, &["12.5%", "12,5 %", "12.5 p", "12.5*", "12.5 (P)", "12.5[r]", "1.25e1", "1,25E+01", "~12.5", ">12.5"]),
        (1_100.0, &["1.1K", "1.1k", "1,1 Tsd.", "0.0011M", "1100.", "1100,-"]),
        (2.5e9, &["2.5B", "$2.5bn", "2500 Mio.", "2.5e9"]),
        (0.5, &[".5", ",5", "<1", "< 1"]),
        (0.1 + 0.2, &["0.30000000000000004", "0,30000000000000004"]),
        (1.0, &["TRUE", "yes"]),
    ];
    for (value, cells) in spellings {
        for cell in cells {
            assert_reads('\t', &["0", cell], &[0.0, value]);
        }
    }
}

#[test]
fn every_spelling_of_missing() {
    let spellings =
        ["", "NA", "n/a", "#N/A", "null", "NaN", ".", "..", "-", "—", "***", "?", ":", ": c", "#DIV/0!", "inf", "None"];
    for cell in spellings {
        assert_eq!(assert_reads(',', &["0", cell, "2"], &[0.0, f64::NAN, 2.0]).notes, [], "{cell}");
    }
}

#[test]
fn what_is_no_number_is_missing_with_a_note() {
    for cell in ["closed", "1O", "1,23,4", "1.2.3", "12-15", "(5", "--5", "1e999", "1 2"] {
        let parsed = assert_reads(',', &["1", cell, "2", "3"], &[1.0, f64::NAN, 2.0, 3.0]);
        parsed.noting("unreadable-values", &format!("\"{cell}\" in row 3 of \"y\""));
    }
}

#[test]
fn a_bound_is_named_and_can_be_made_missing() {
    assert_reads(',', &["3", "<1"], &[3.0, 0.5]).noting("number-format", "\"<1\"");
    assert!(read_with(file(',', &["3", "<1", "4"]), r#""missing": ["<1"]"#).table.columns[0].values[1].is_nan());
}

#[test]
fn units_are_converted_to_the_commonest() {
    let cases: [(&[&str], &[f64], &str); 9] = [
        (&["900 W", "950W", "0"], &[900.0, 950.0, 0.0], "W"),
        (&["900 W", "1.2 kW", "800 W", "2 MW"], &[900.0, 1_200.0, 800.0, 2e6], "W"),
        (&["850 ms", "1.10 s", "900 ms", "500 µs"], &[850.0, 1_100.0, 900.0, 0.5], "ms"),
        (&["1.5 s", "2 s", "250 ms"], &[1.5, 2.0, 0.25], "s"),
        (&["30s", "5m", "45s", "1.5 hours"], &[30.0, 300.0, 45.0, 5_400.0], "s"),
        (&["512 MiB", "1.5 GiB", "2 GiB"], &[0.5, 1.5, 2.0], "GiB"),
        (&["512 B", "1.5 kB", "100 B"], &[512.0, 1_500.0, 100.0], "B"),
        (&["2 Mb/s", "500 kb/s", "3 Mb/s"], &[2.0, 0.5, 3.0], "Mb/s"),
        (&["800 m", "1,5 km", "2,25 km"], &[0.8, 1.5, 2.25], "km"),
    ];
    for (cells, values, unit) in cases {
        assert_eq!(assert_reads(';', cells, values).details[0].unit.as_deref(), Some(unit));
    }
    assert_reads(',', &["850 ms", "1.10 s"], &[850.0, 1_100.0]).noting("number-format", "is 1100 ms");
    assert_reads(',', &["1.5B", "900M", "2 B"], &[1.5e9, 9e8, 2e9]);
}

#[test]
fn a_unit_of_another_quantity_is_not_converted() {
    assert_reads(',', &["1 kW", "2 kWh", "3 kW", "4 kW"], &[1.0, f64::NAN, 3.0, 4.0])
        .noting("unreadable-values", "kWh");
    refusal(file(',', &["900 W", "1.2 kg"]), "", "no-numeric-column");
}

#[test]
fn each_column_keeps_its_unit_or_currency() {
    let file =
        "date,a,b,c,d,Power (kW),visit(s),mixed\n2024-01-01,$1,2 €,3%,-R$ 4,5,6,$7\n2024-01-02,$1,2 €,3%,R$ 4,5,6,€7";
    let parsed = read(file).noting("number-format", "Different currencies");
    let units: Vec<&str> = parsed.details.iter().map(|details| details.unit.as_deref().unwrap_or("")).collect();
    assert_eq!(units, ["$", "€", "%", "R$", "kW", "", ""]);
}

#[test]
fn any_short_mark_after_a_number_is_a_flag() {
    for cell in ["2.5#", "2.5 ^", "2.5**", "2.5!", "2.5¹", "2.5a", "2.5 A", "2.5 est", "2.5 s"] {
        assert_reads(',', &["1", cell, "3"], &[1.0, 2.5, 3.0]).noting("number-format", "Flags");
    }
    for cell in ["2.5G", "2.5 Md", "2.5万", "2.5 kW"] {
        assert_reads(',', &["1", cell, "3", "4"], &[1.0, f64::NAN, 3.0, 4.0]).noting("unreadable-values", cell);
    }
}

#[test]
fn a_dash_may_mean_zero() {
    for dash in ["-", "–", "$ -"] {
        let cells = ["5", dash, "7"];
        assert_reads(',', &cells, &[5.0, f64::NAN, 7.0]).noting("possible-zero", "`dash`");
        let parsed = read_with(file(',', &cells), r#""dash": "zero""#);
        assert_eq!((&parsed.table.columns[0].values[..], parsed.notes), (&[5.0, 0.0, 7.0][..], vec![]));
    }
}

#[test]
fn durations_in_text_are_hours() {
    assert_reads(',', &["37:30", "8:15"], &[37.5, 8.25]);
    let calls = "date,duration,wake\n2024-01-01,0:45:00,06:30\n2024-01-02,0:22:30,07:00";
    assert_eq!(read(calls).text(), "P1D: duration | 2024-01-01 = 0.75 | 2024-01-02 = 0.375");
}

#[test]
fn three_digits_after_a_mark_are_settled_by_the_rest() {
    assert_reads(',', &["1,234", "2,5"], &[1.234, 2.5]);
    assert_reads(';', &["1.234", "2,5"], &[1234.0, 2.5]);
    assert_reads(';', &["1.234", "1.000.000"], &[1234.0, 1e6]);
    assert_reads(';', &["1,234", "987"], &[1234.0, 987.0]);
    assert_reads(',', &["1.234", "987"], &[1234.0, 987.0]).noting("decimal", "`decimal`");
    assert_eq!(read("date;a;b\n2024-01-01;1.234;0,5\n2024-01-02;2.345;1\n").table.columns[0].values, [1234.0, 2345.0]);
    assert_eq!(read("date;a\n30.01.2024;1.234\n31.01.2024;2.345\n").table.columns[0].values, [1234.0, 2345.0]);
}

#[test]
fn failing_that_custom_decides_or_the_user_must() {
    assert_eq!(assert_reads(',', &["1.234", "2.345"], &[1.234, 2.345]).notes, []);
    assert_reads(',', &["1,234", "2,345"], &[1234.0, 2345.0]).noting("decimal", "\"1,234\"");
    assert_reads(';', &["1,234", "2,345"], &[1.234, 2.345]).noting("decimal", "\"1,234\"");
    let open = file(';', &["1.234", "2.345"]);
    let error = refusal(&open, "", "ambiguous-number");
    assert!(error.message.contains("`decimal`"));
    assert_eq!(place(&error), (2, "y", "1.234"));
    assert_eq!(read_with(&open, r#""decimal": ",""#).table.columns[0].values, [1234.0, 2345.0]);
    assert_eq!(read_with(&open, r#""decimal": ".""#).table.columns[0].values, [1.234, 2.345]);
}

#[test]
fn a_sentinel_is_named_but_kept_until_listed() {
    for (code, value) in [("-200", -200.0), ("-999.0", -999.0), ("9999", 9999.0), ("-99.99", -99.99)] {
        let cells = ["-1.5", code, "20", "14"];
        assert_reads(',', &cells, &[-1.5, value, 20.0, 14.0]).noting("possible-sentinel", &format!("{value} looks"));
        for listed in [value.to_string(), format!("\"{value}\"")] {
            let parsed = read_with(file(',', &cells), &format!(r#""missing": [{listed}]"#));
            assert!(parsed.table.columns[0].values[1].is_nan() && parsed.notes.is_empty());
        }
    }
    assert_eq!(assert_reads(',', &["-150", "-200", "99", "40"], &[-150.0, -200.0, 99.0, 40.0]).notes, []);
}

#[test]
fn three_digits_after_a_mark_are_settled_by_the_files_customs() {
    for (header, date, cell, expected) in [
        ("Datum\tPrijs", "#-01-2025\t", "€ 1,789", 1.789),
        ("Fecha\tPrecio", "#/01/2025\t", "1,789", 1.789),
        ("date\tsales", "2025-01-#\t", "1.250 €", 1_250.0),
        ("date,sales", "2025-01-#,", "1.250 €", 1_250.0),
        ("Datum;Besucher", "2025-01-#;", "1.250", 1_250.0),
        ("date;sales", "01/#/2025;", "1,789", 1_789.0),
        ("date;sales", "2025-01-#;", "$1,789", 1_789.0),
        ("date\tsales", "#-01-2025\t", "€1,789", 1_789.0),
        ("date\tprice", "#-01-2025\t", "1,789", 1_789.0),
        ("date,visitors", "2025-01-#,", "1.250", 1.25),
    ] {
        let parsed = read(lines(header, 13..17, |day| date.replace('#', &day.to_string()) + cell));
        assert_eq!(parsed.noting("decimal", "set `decimal`").table.columns[0].values[0], expected, "{header} {cell}");
    }
}

#[test]
fn german_takings_between_commas_have_no_thousandths() {
    let parsed = read("Datum,Umsatz\n30.01.2024,1.250\n31.01.2024,2.317\n").noting("decimal", "1250");
    assert_eq!(values(&parsed, "Umsatz"), [1_250.0, 2_317.0]);
}
