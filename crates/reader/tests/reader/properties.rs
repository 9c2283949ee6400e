//! Seeded, so that a failure can be run again.

use jiff::ToSpan;
use jiff::civil::{DateTime, date};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use scoregrad_reader::read_table;
use scoregrad_table::{Column, Table, regularize};

use crate::support::*;
use crate::xlsx;

#[derive(Clone, Debug)]
struct Sample {
    frequency: &'static str,
    times: Vec<DateTime>,
    /// Hundredths, for each series.
    series: Vec<Vec<Option<i64>>>,
}

const NAMES: [&str; 4] = ["north", "Zürich, \"Süd\"", "a;b|c", "load (kW)"];

fn sample() -> impl Strategy<Value = Sample> {
    let frequency = select(&["PT15M", "PT1H", "P1D", "business-day", "P1W", "P1M", "P3M", "P1Y"][..]);
    (frequency, 0..9_000i32, 15..40usize, 1..=NAMES.len()).prop_flat_map(|(frequency, day, rows, width)| {
        let start = (date(1985, 1, 1) + day.days()).at(0, 0, 0, 0);
        let times: Vec<DateTime> = match frequency {
            "business-day" => {
                start.series(1.day()).filter(|time| time.weekday().to_monday_zero_offset() < 5).take(rows).collect()
            }
            "P1M" | "P3M" | "P1Y" => start.first_of_month().series(frequency.parse().unwrap()).take(rows).collect(),
            _ => start.series(frequency.parse().unwrap()).take(rows).collect(),
        };
        let value = prop_oneof![-999..999i64, -999_999_999..999_999_999i64];
        vec(vec(proptest::option::weighted(0.9, value), rows), width).prop_map(move |mut series| {
            // Rows with no values are dropped at either end.
            for values in &mut series {
                values[0].get_or_insert(25);
                values[rows - 1].get_or_insert(-50);
            }
            Sample { frequency, times: times.clone(), series }
        })
    })
}

#[derive(Clone, Debug)]
struct Dialect {
    delimiter: &'static str,
    line_end: &'static str,
    encoding: &'static str,
    layout: &'static str,
    date: &'static str,
    clock: &'static str,
    /// The decimal mark and the grouping mark.
    marks: (&'static str, &'static str),
    /// Around a positive number and a negative one.
    signs: (&'static str, &'static str),
    missing: &'static str,
    /// Quotes everywhere, a title, a footnote, trailing separators, the newest first.
    habits: [bool; 5],
}

fn dialect() -> impl Strategy<Value = Dialect> {
    let pick = |choices: &'static [&'static str]| select(choices);
    let file = (
        pick(&[",", ";", "\t", "|"]),
        pick(&["\n", "\r\n", "\r"]),
        pick(&["utf-8", "utf-8 with a mark", "utf-16", "windows-1252"]),
        pick(&["wide", "long", "across"]),
    );
    let cells = (
        pick(&["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%-m/%-d/%Y", "%d %b %Y", "%B %-d, %Y"]),
        pick(&[" %H:%M", " %H:%M:%S", " %-I:%M %p"]),
        select(&[(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u{A0}"), (".", "'")][..]),
        select(&[("#", "-#"), ("$#", "($#)"), ("# €", "-# €"), ("+#%", "-#%"), (" # ", " #- ")][..]),
        pick(&["", "NA", "#N/A", "-", "null"]),
    );
    (file, cells, any::<[bool; 5]>()).prop_map(
        |((delimiter, line_end, encoding, layout), (date, clock, marks, signs, missing), habits)| Dialect {
            delimiter,
            line_end,
            encoding,
            layout,
            date,
            clock,
            marks,
            signs,
            missing,
            habits,
        },
    )
}

impl Dialect {
    fn number(&self, hundredths: Option<i64>) -> String {
        let Some(hundredths) = hundredths else { return self.missing.into() };
        let mut digits = (hundredths.abs() / 100).to_string();
        for at in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert_str(at, self.marks.1);
        }
        let pattern = if hundredths < 0 { self.signs.1 } else { self.signs.0 };
        pattern.replace('#', &format!("{digits}{}{:02}", self.marks.0, hundredths.abs() % 100))
    }

    fn cells(&self, sample: &Sample) -> Vec<Vec<String>> {
        let format = format!("{}{}", self.date, if sample.frequency.starts_with("PT") { self.clock } else { "" });
        let time = |row: usize| sample.times[row].strftime(&format).to_string();
        let mut rows: Vec<usize> = (0..sample.times.len()).collect();
        if self.habits[4] {
            rows.reverse();
        }
        let line =
            |first: String, rest: &mut dyn Iterator<Item = String>| [first].into_iter().chain(rest).collect::<Vec<_>>();
        let named = || NAMES.iter().map(|name| name.to_string()).zip(&sample.series);
        let mut lines = Vec::new();
        match self.layout {
            "wide" => {
                lines.push(line("Date".into(), &mut named().map(|(name, _)| name)));
                lines.extend(
                    rows.iter().map(|&row| line(time(row), &mut named().map(|(_, values)| self.number(values[row])))),
                );
            }
            "long" => {
                lines.push(["Shop", "Date", NAMES[0]].map(String::from).to_vec());
                for (name, values) in named() {
                    lines.extend(rows.iter().map(|&row| vec![name.clone(), time(row), self.number(values[row])]));
                }
            }
            _ => {
                lines.push(line("Shop".into(), &mut rows.iter().map(|&row| time(row))));
                lines.extend(
                    named().map(|(name, values)| line(name, &mut rows.iter().map(|&row| self.number(values[row])))),
                );
            }
        }
        lines
    }

    fn write(&self, sample: &Sample) -> Vec<u8> {
        let [quotes, title, footnote, trailing, _] = self.habits;
        let quoted = |cell: &String| match quotes || cell.contains(self.delimiter) || cell.contains('"') {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        let end = if trailing { self.delimiter } else { "" };
        let line = |cells: &Vec<String>| cells.iter().map(quoted).collect::<Vec<_>>().join(self.delimiter) + end;
        let mut lines: Vec<String> = self.cells(sample).iter().map(line).collect();
        lines.splice(0..0, ["Report 7: sales, by shop", ""].map(String::from).into_iter().filter(|_| title));
        lines.extend(footnote.then(|| "Source: own figures (2024)".into()));
        let text = lines.join(self.line_end);
        match self.encoding {
            "utf-8" => text.into_bytes(),
            "utf-8 with a mark" => format!("\u{FEFF}{text}").into_bytes(),
            "utf-16" => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        }
    }
}

const OPTIONS: [&str; 12] = [
    "",
    "",
    "",
    "",
    r#""headerRow": 0, "decimal": ",""#,
    r#""headerRow": 2, "dateOrder": "year-first", "firstYear": 9900"#,
    r#""layout": "long", "aggregate": "last""#,
    r#""layout": "periods-across", "timeFormat": "excel""#,
    r#""layout": "year-by-month", "timeFormat": "year""#,
    r#""frequency": "P1M", "aggregate": "sum", "timeFormat": "epoch-seconds""#,
    r#""frequency": "business-day", "missing": [1, "x"], "timeFormat": "digits""#,
    r#""timeColumn": null, "idColumns": ["Column 1"], "delimiter": " ""#,
];

const SCRAPS: [&str; 48] = [
    ",",
    ",",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\n",
    "\n",
    "\r",
    "\"",
    "0",
    "1",
    "12",
    "31",
    "53",
    "2023",
    "2024",
    "9999",
    "0001",
    "-",
    "/",
    ".",
    ":",
    "2024-01-31",
    "9999-12-31 24:00",
    "01/02/03",
    "1e308",
    "1700000000",
    "99999999999999999999",
    "Q1",
    "W",
    "Jan",
    "Feb",
    "T",
    "PM",
    "+14:00",
    "date",
    "year",
    "month",
    "hour",
    "id",
    "Total",
    "(",
    ")",
    "€",
    "月",
    "\u{2212}",
];

/// Either a refusal, or a table that is whole.
fn survives(file: &[u8], options: &str) {
    let Ok(parsed) = read_table(file, &serde_json::from_str(&format!("{{{options}}}")).unwrap()) else { return };
    let regular = regularize(parsed.table.clone(), Some(parsed.frequency)).unwrap();
    assert_eq!(regular.table.time, parsed.table.time);
}

fn damaged(mut bytes: Vec<u8>, edits: &[(Index, &str)]) -> Vec<u8> {
    for (place, scrap) in edits {
        let at = place.index(bytes.len());
        bytes.splice(at..=at, scrap.bytes());
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(Index, &'static str)>> {
    vec((any::<Index>(), select(&SCRAPS[..])), 0..6)
}

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn options() -> impl Strategy<Value = &'static str> {
    select(&OPTIONS[..])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_dialect_reads_back_equal(sample in sample(), dialect in dialect()) {
        // Within one or two early days of a month, nothing can show the order.
        let is_open = sample.frequency.starts_with("PT") && sample.times.iter().all(|time| time.day() <= 12);
        let options = match dialect.date {
            "%d/%m/%Y" if is_open => r#""dateOrder": "day-first""#,
            "%-m/%-d/%Y" if is_open => r#""dateOrder": "month-first""#,
            _ => "",
        };
        let parsed = read_with(dialect.write(&sample), options);
        let column = |(name, values): (&&str, &Vec<Option<i64>>)| Column {
            name: name.to_string(),
            values: values.iter().map(|value| value.map_or(f64::NAN, |value| value as f64 / 100.0)).collect(),
        };
        let time = sample.times.iter().map(|stamp| time(&stamp.to_string())).collect();
        let expected = Table { time, columns: NAMES.iter().zip(&sample.series).map(column).collect() };
        prop_assert_eq!(parsed.frequency.to_string(), sample.frequency);
        prop_assert_eq!(format!("{:?}", parsed.table), format!("{expected:?}"));
    }

    #[test]
    fn random_bytes_never_panic(bytes in vec(any::<u8>(), 0..300), options in options()) {
        survives(&bytes, options);
    }

    #[test]
    fn random_scraps_never_panic(scraps in vec(select(&SCRAPS[..]), 0..80), options in options()) {
        survives(scraps.concat().as_bytes(), options);
    }

    #[test]
    fn random_cells_never_panic(rows in vec(vec(vec(select(&SCRAPS[11..]), 0..3), 1..6), 1..9), options in options()) {
        let line = |row: &Vec<Vec<&str>>| row.iter().map(|cell| cell.concat()).collect::<Vec<_>>().join(",") + "\n";
        survives(rows.iter().map(line).collect::<String>().as_bytes(), options);
    }

    #[test]
    fn cut_and_damaged_files_never_panic(
        sample in sample(), dialect in dialect(), edits in edits(), end: Index, options in options(),
    ) {
        let bytes = damaged(dialect.write(&sample), &edits);
        survives(&bytes, options);
        survives(&bytes[..end.index(bytes.len())], options);
    }

    #[test]
    fn cut_and_damaged_workbooks_never_panic(edits in edits(), part: Index, end: Index, options in options()) {
        let sheet = xlsx::sheet_data("date,time,y\n@45292,@0,1\n@45292,@0.5,#N/A\n@45293,@0,3");
        let mut parts = xlsx::parts(&[("S", sheet)], false);
        let whole = xlsx::zipped(&parts);
        survives(&whole[..end.index(whole.len())], options);
        survives(&damaged(whole, &edits), options);
        // Damage inside the archive gets past its checksums.
        for at in [part.index(parts.len()), 0] {
            parts[at].1 = damaged(parts[at].1.clone(), &edits);
            survives(&xlsx::zipped(&parts), options);
        }
    }

    #[test]
    fn any_times_are_refused_or_continued(
        start in -6e13..2.6e14f64, unit in select(&[1.0, 1e3, HOUR, DAY, 30.0 * DAY][..]), gaps in vec(1..9u8, 0..20),
    ) {
        let later = gaps.iter().scan(start, |time, &gap| {
            *time += f64::from(gap) * unit;
            Some(*time)
        });
        let time: Vec<f64> = [start].into_iter().chain(later).collect();
        let columns = vec![Column { name: "y".into(), values: vec![0.0; time.len()] }];
        if let Ok(regular) = regularize(Table { time, columns }, None) {
            let next = regular.frequency.following(&regular.table.time, 3).unwrap_or_default();
            prop_assert!([regular.table.time, next].concat().is_sorted_by(|a, b| a < b));
        }
    }
}
