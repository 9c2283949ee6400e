//! Tables are compared as text: the frequency and the names, then one line for each row.

use jiff::civil::DateTime;
use scoregrad_reader::{Parsed, read_table};
use scoregrad_table::error::{Error, Result};
use scoregrad_table::{Frequency, regularize};
use serde_json::{Map, Value};

pub const HOUR: f64 = 3_600_000.0;
pub const DAY: f64 = 24.0 * HOUR;

/// `options` is JSON without its braces. Every table that is read must also suit the model as it is.
pub fn try_read(file: impl AsRef<[u8]>, options: &str) -> Result<Parsed> {
    let parsed = read_table(file.as_ref(), &serde_json::from_str(&format!("{{{options}}}")).unwrap())?;
    let regular = regularize(parsed.table.clone(), None).unwrap();
    assert_eq!((regular.frequency, &regular.table.time, regular.notes), (parsed.frequency, &parsed.table.time, vec![]));
    Ok(parsed)
}

#[track_caller]
pub fn read(file: impl AsRef<[u8]>) -> Parsed {
    read_with(file, "")
}

#[track_caller]
pub fn read_with(file: impl AsRef<[u8]>, options: &str) -> Parsed {
    let file = file.as_ref();
    try_read(file, options).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file)))
}

#[track_caller]
pub fn refusal(file: impl AsRef<[u8]>, options: &str, code: &str) -> Error {
    let error = try_read(file, options).map(|parsed| parsed.text()).unwrap_err();
    assert_eq!(error.code, code, "{error}");
    error
}

/// The row, the column and the value.
pub fn place(error: &Error) -> (usize, &str, &str) {
    let place = error.place.as_ref().unwrap();
    (place.row.unwrap_or(0), place.column.as_deref().unwrap_or(""), place.value.as_deref().unwrap_or(""))
}

pub fn time(iso: &str) -> f64 {
    iso.parse::<DateTime>().unwrap().duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0)).as_millis() as f64
}

pub trait Inspect {
    fn times(&self) -> Vec<String>;
    fn text(&self) -> String;
    /// Asserts that a note with this code says this.
    fn noting(self, code: &str, words: &str) -> Self;
}

impl Inspect for Parsed {
    fn times(&self) -> Vec<String> {
        self.table.time.iter().map(|&time| self.frequency.format_time(time)).collect()
    }

    fn text(&self) -> String {
        let columns = &self.table.columns;
        let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();
        let mut lines = vec![format!("{}: {}", self.frequency, names.join(", "))];
        for (row, time) in self.times().iter().enumerate() {
            let values: Vec<String> = columns.iter().map(|column| column.values[row].to_string()).collect();
            lines.push(format!("{time} = {}", values.join(" ")));
        }
        lines.join(" | ")
    }

    #[track_caller]
    fn noting(self, code: &str, words: &str) -> Self {
        assert!(self.notes.iter().any(|note| note.code == code && note.message.contains(words)), "{:#?}", self.notes);
        self
    }
}

/// A file with these times, and the values 1, 2, 3...
pub fn dated<T: AsRef<str>>(name: &str, times: &[T]) -> String {
    let rows = times.iter().enumerate().map(|(row, time)| format!("\"{}\",{}\n", time.as_ref(), row + 1));
    format!("{name},y\n{}", rows.collect::<String>())
}

/// Passes back each refusal's suggestion, as the package does. Also gives the options that read the file.
#[track_caller]
pub fn read_as_suggested(file: impl AsRef<[u8]>, options: &str) -> (Parsed, Value) {
    let mut options: Map<String, Value> = serde_json::from_str(&format!("{{{options}}}")).unwrap();
    loop {
        let json = Value::Object(options.clone());
        let text = json.to_string();
        let error = match try_read(&file, &text[1..text.len() - 1]) {
            Ok(parsed) => return (parsed, json),
            Err(error) => error,
        };
        options.extend(error.place.clone().unwrap_or_default().suggestion);
        assert_ne!(Value::Object(options.clone()), json, "{error}");
    }
}

pub fn names(parsed: &Parsed) -> Vec<&str> {
    parsed.table.columns.iter().map(|column| column.name.as_str()).collect()
}

#[track_caller]
pub fn values<'a>(parsed: &'a Parsed, name: &str) -> &'a [f64] {
    &parsed.table.columns.iter().find(|column| column.name == name).unwrap().values
}

/// `2024-01-01 08:30`, some hours after the start of that Monday.
pub fn hours_on(hours: f64) -> String {
    let second = (hours * 3_600.0).round() * 1_000.0;
    Frequency::Fixed { milliseconds: 1 }.format_time(time("2024-01-01") + second)
}

/// A header, and a line for each of some numbers.
pub fn lines(header: &str, rows: impl IntoIterator<Item = usize>, line: impl Fn(usize) -> String) -> String {
    rows.into_iter().fold(format!("{header}\n"), |file, row| file + &line(row) + "\n")
}

/// Scatters numbers from 0 up to 1.
pub fn scatter(at: usize) -> f64 {
    ((at as f64 + 1.0).sin() * 43_758.545_3).abs().fract()
}
