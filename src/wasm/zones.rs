//! Time zone rules from the host's `Intl`, which is kept up to date and costs no download.

use std::cell::RefCell;

use js_sys::{Array, Function, Reflect};
use wasm_bindgen::prelude::*;

use super::convert::object;
use scoregrad_table::dates::{HOUR, MINUTE, SECOND};

thread_local! {
    /// The formatter of the zone that was used last. Making one takes far longer than using it.
    static FORMATTER: RefCell<Option<(String, Function)>> = const { RefCell::new(None) };
}

pub fn offset(zone: &str, time: i64) -> Option<i64> {
    let text = FORMATTER.with_borrow_mut(|kept| {
        if kept.as_ref().is_none_or(|(name, _)| name != zone) {
            *kept = Some((zone.into(), formatter(zone).ok()?));
        }
        kept.as_ref()?.1.call1(&JsValue::UNDEFINED, &(time as f64).into()).ok()?.as_string()
    })?;
    // The text ends in "GMT", "GMT+05:30" or "GMT-00:44:30".
    let (_, signed) = text.rsplit_once("GMT")?;
    let parts = signed.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse::<i64>().ok());
    let size: i64 = parts.zip([HOUR, MINUTE, SECOND]).map(|(count, unit)| count * unit).sum();
    Some(if signed.starts_with('+') { size } else { -size })
}

fn formatter(zone: &str) -> Result<Function, JsValue> {
    let intl = Reflect::get(&js_sys::global(), &"Intl".into())?;
    let class: Function = Reflect::get(&intl, &"DateTimeFormat".into())?.dyn_into()?;
    let options = object(&[("timeZone", zone.into()), ("timeZoneName", "longOffset".into())]);
    let instance = Reflect::construct(&class, &Array::of2(&"en-US".into(), &options))?;
    Reflect::get(&instance, &"format".into())?.dyn_into()
}
