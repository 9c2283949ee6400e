//! Values across the JavaScript boundary.

use js_sys::{Float64Array, Object, Reflect};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use scoregrad_table::error::{Error, Result};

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
