//! Prints what the reader makes of a file: `cargo run -p scoregrad-reader --example print FILE ['{"option": ...}']`.
//! The table goes to standard output, and the notes, guesses or refusal to standard error.

use std::error::Error;
use std::io::{Write, stdout};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = std::fs::read(arguments.next().ok_or("name a file")?)?;
    let options = serde_json::from_str(&arguments.next().unwrap_or("{}".into()))?;
    let parsed = scoregrad_reader::read_table(&file, &options).unwrap_or_else(|error| {
        eprintln!("{}: {error}", error.code);
        if let Some(place) = error.place.filter(|place| !place.suggestion.is_empty()) {
            eprintln!("try: {}", serde_json::Value::Object(place.suggestion));
        }
        std::process::exit(1)
    });
    parsed.notes.iter().for_each(|note| eprintln!("{}: {}", note.code, note.message));
    for guess in &parsed.guesses {
        let chosen = guess.answers.iter().find(|answer| answer.chosen).map_or("", |answer| answer.label);
        eprintln!("{} {chosen}", guess.question);
    }
    let mut out = stdout().lock();
    for (column, it) in parsed.table.columns.iter().zip(&parsed.details) {
        let additive = if it.additive { "" } else { ", not additive" };
        let (name, way) = (&column.name, it.aggregate.code());
        writeln!(out, "{name}: {}, {way}{additive}, keys {:?}, total of {:?}", it.measure, it.keys, it.total_of)?;
    }
    for (row, &time) in parsed.table.time.iter().enumerate() {
        let values: Vec<String> = parsed.table.columns.iter().map(|column| column.values[row].to_string()).collect();
        writeln!(out, "{} = {}", parsed.frequency.format_time(time), values.join(" "))?;
    }
    Ok(())
}
