//! The only module that knows about JavaScript. It keeps no model between calls, so the client may
//! discard an instance at any time.

mod convert;
#[cfg(feature = "forecaster")]
mod forecaster;
#[cfg(feature = "reader")]
mod reader;
mod zones;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
    scoregrad_table::Zone::use_rules(zones::offset);
}
