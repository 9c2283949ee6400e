//! The file reader's exports.

use std::collections::BTreeSet;

use encoding_rs::Encoding;
use js_sys::{Array, Date, Object};
use wasm_bindgen::prelude::*;
use web_sys::{TextDecodeOptions, TextDecoder};

use super::convert::{Rejection, extended, floats, object, parse_options, to_js};
use scoregrad_reader::{self as read, Cell, Details, Parsed, Rows};
use scoregrad_table::error::{Error, Result};
use scoregrad_table::{Column, Zone};

fn decode(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    // Some releases of Node read windows-1252 as Latin-1, losing the euro sign, unless they are streaming.
    let (decoder, options) = (TextDecoder::new_with_label(encoding.name()).ok()?, TextDecodeOptions::new());
    options.set_stream(true);
    let text = decoder.decode_with_u8_array_and_options(bytes, &options).ok()?;
    Some(text + &decoder.decode().ok()?)
}

#[wasm_bindgen(js_name = readTable)]
pub fn read_table(bytes: &[u8], options: JsValue) -> std::result::Result<JsValue, Rejection> {
    Ok(parsed_to_js(read::read_table_with(bytes, &parse_options(options)?, decode)?))
}

#[wasm_bindgen(js_name = readRows)]
pub fn read_rows(header: Vec<String>, rows: Array, options: JsValue) -> std::result::Result<JsValue, Rejection> {
    let options = parse_options(options)?;
    let mut table = Rows::new(&header)?;
    for row in rows.iter() {
        let cells: Array =
            row.dyn_into().map_err(|_| Error::new("not-a-table", "Each row must be a list of cells."))?;
        cells.iter().try_for_each(|value| push_cell(&mut table, &value))?;
        table.end_row()?;
    }
    Ok(parsed_to_js(table.read(&options)?))
}

fn push_cell(table: &mut Rows, value: &JsValue) -> Result<()> {
    if let Some(number) = value.as_f64() {
        table.push(Cell::Number(number))
    } else if let Some(text) = value.as_string() {
        table.push(Cell::Text(&text))
    } else if let Some(truth) = value.as_bool() {
        table.push(Cell::boolean(truth))
    } else {
        table.push(match value.dyn_ref::<Date>().map(Date::get_time) {
            Some(time) if time.is_nan() => Cell::Text("Invalid Date"),
            Some(time) => Cell::Time(time as i64),
            None => Cell::Empty,
        })
    }
}

fn parsed_to_js(parsed: Parsed) -> JsValue {
    let (mut value_columns, mut seen, aggregates) = (Vec::new(), BTreeSet::new(), Array::new());
    for details in &parsed.details {
        if let Some(header) = details.header.as_deref().filter(|&header| seen.insert(header)) {
            value_columns.push(header.to_owned());
            if let Some(way) = details.combined_by {
                aggregates.push(&Array::of2(&header.into(), &way.code().into()));
            }
        }
    }
    let column = |(Column { name, values }, details): (Column, &Details)| {
        let keys: Array = details.keys.iter().map(|(key, label)| Array::of2(&key.into(), &label.into())).collect();
        let column = object(&[
            ("name", name.into()),
            ("values", floats(&values)),
            ("measure", details.measure.as_str().into()),
            ("aggregate", details.aggregate.code().into()),
            ("additive", details.additive.into()),
        ]);
        let known = [
            ("unit", details.unit.as_deref().map(JsValue::from)),
            ("keys", (keys.length() > 0).then(|| Object::from_entries(&keys).unwrap_or_default().into())),
            ("totalOf", (!details.total_of.is_empty()).then(|| to_js(&details.total_of))),
        ];
        with_known(column, known)
    };
    let source = object(&[
        ("sheets", to_js(&parsed.sheets)),
        ("headers", to_js(&parsed.headers)),
        ("valueColumns", to_js(&value_columns)),
        ("categories", to_js(&parsed.categories)),
        ("aggregate", Object::from_entries(&aggregates).unwrap_or_default().into()),
    ]);
    let table = object(&[
        ("time", floats(&parsed.table.time)),
        ("columns", parsed.table.columns.into_iter().zip(&parsed.details).map(column).collect::<Array>().into()),
        ("frequency", parsed.frequency.to_string().into()),
        ("notes", to_js(&parsed.notes)),
        ("guesses", to_js(&parsed.guesses)),
        ("source", source),
    ]);
    let zone = parsed.time_zone.as_ref().map(Zone::name).map(JsValue::from);
    with_known(table, [("timeZone", zone), ("fiscalYearStart", parsed.fiscal_year_start.map(JsValue::from))])
}

/// Leaves out the fields that have no value.
fn with_known<const N: usize>(object: JsValue, fields: [(&str, Option<JsValue>); N]) -> JsValue {
    extended(object, &fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect::<Vec<_>>())
}
