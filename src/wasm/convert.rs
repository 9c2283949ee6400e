//! Values across the JavaScript boundary.

use js_sys::{Array, Float64Array, Object, Reflect};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::error::{Error, Result};
use crate::model::forecast::Forecast;
use crate::table::{Column, Table};

/// What a call is rejected with.
pub struct Rejection(JsValue);

impl From<Rejection> for JsValue {
    fn from(rejection: Rejection) -> Self {
        rejection.0
    }
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let place = error.place.map_or_else(|| Object::new().into(), |place| to_js(&place));
        Self(extended(place, &[("code", error.code.into()), ("message", error.message.into())]))
    }
}

pub fn parse_options<T: DeserializeOwned>(options: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(options)
        .map_err(|error| Error::invalid_option(error.to_string().trim_start_matches("Error: ")))
}

pub fn to_js<T: Serialize>(value: &T) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true);
    // Our own types hold only strings, small numbers and lists, which always convert.
    value.serialize(&serializer).unwrap_throw()
}

pub fn object(fields: &[(&str, JsValue)]) -> JsValue {
    extended(Object::new().into(), fields)
}

pub fn extended(object: JsValue, fields: &[(&str, JsValue)]) -> JsValue {
    for (name, value) in fields {
        Reflect::set(&object, &(*name).into(), value).unwrap_throw();
    }
    object
}

pub fn floats(values: &[f64]) -> JsValue {
    Float64Array::from(values).into()
}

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
