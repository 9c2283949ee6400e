//! The file reader's exports.

use encoding_rs::Encoding;
use js_sys::{Array, Date};
use wasm_bindgen::prelude::*;

use super::convert::{floats, object, parse_options, to_js};
use crate::error::{Error, Result};
use crate::table::Column;
use crate::table::read::{self, Cell, Parsed, Rows};

#[wasm_bindgen]
extern "C" {
    type TextDecoder;

    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str) -> std::result::Result<TextDecoder, JsValue>;

    #[wasm_bindgen(method, catch)]
    fn decode(this: &TextDecoder, bytes: &[u8], options: JsValue) -> std::result::Result<String, JsValue>;
}

fn decode(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    // Some releases of Node read windows-1252 as Latin-1, losing the euro sign, unless they are streaming.
    let decoder = TextDecoder::new(encoding.name()).ok()?;
    let text = decoder.decode(bytes, object(&[("stream", true.into())])).ok()?;
    Some(text + &decoder.decode(&[], JsValue::UNDEFINED).ok()?)
}

#[wasm_bindgen(js_name = readTable)]
pub fn read_table(bytes: &[u8], options: JsValue) -> std::result::Result<JsValue, JsValue> {
    Ok(parsed_to_js(read::read_table_with(bytes, &parse_options(options)?, decode)?))
}

#[wasm_bindgen(js_name = readRows)]
pub fn read_rows(header: Vec<String>, rows: Array, options: JsValue) -> std::result::Result<JsValue, JsValue> {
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

fn parsed_to_js(Parsed { table, frequency, notes, sheets, headers }: Parsed) -> JsValue {
    let column = |Column { name, values }| object(&[("name", JsValue::from(name)), ("values", floats(&values))]);
    object(&[
        ("time", floats(&table.time)),
        ("columns", table.columns.into_iter().map(column).collect::<Array>().into()),
        ("frequency", frequency.to_string().into()),
        ("notes", to_js(&notes)),
        ("source", object(&[("sheets", to_js(&sheets)), ("headers", to_js(&headers))])),
    ])
}
