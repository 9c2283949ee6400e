//! Tables and paths across the JavaScript boundary.

use js_sys::{Array, Float64Array, Reflect};
use wasm_bindgen::prelude::*;

use crate::wasm::convert::{floats, object, to_js};
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_table::error::{Error, Result};
use scoregrad_table::{Column, Table};

pub fn parse_table(table: &JsValue) -> Result<Table> {
    let invalid =
        |_| Error::new("invalid-table", "A table needs a time array, and columns that each have a name and values.");
    let field = |object: &JsValue, name: &str| Reflect::get(object, &name.into());
    let numbers =
        |object: &JsValue, name: &str| field(object, name)?.dyn_into::<Float64Array>().map(|array| array.to_vec());
    let column = |column: JsValue| {
        let name = field(&column, "name")?.as_string().ok_or(JsValue::NULL)?;
        Ok(Column { name, values: numbers(&column, "values")? })
    };
    let columns = field(table, "columns").and_then(JsValue::dyn_into::<Array>).map_err(invalid)?;
    Ok(Table {
        time: numbers(table, "time").map_err(invalid)?,
        columns: columns.iter().map(column).collect::<std::result::Result<_, JsValue>>().map_err(invalid)?,
    })
}

pub fn forecast_to_js(forecast: &Forecast) -> JsValue {
    object(&[
        ("time", floats(&forecast.time)),
        ("frequency", forecast.frequency.to_string().into()),
        ("timeZone", to_js(&forecast.zone)),
        ("series", to_js(&forecast.series)),
        ("totals", to_js(&forecast.totals)),
        ("samples", forecast.samples.into()),
        ("paths", floats(&forecast.paths)),
        ("notes", to_js(&forecast.notes)),
    ])
}
