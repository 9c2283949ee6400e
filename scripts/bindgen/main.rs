//! Usage: bindgen MODULE FOLDER. Does what `wasm-bindgen --target web --no-typescript --out-name scoregrad` does.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = arguments.as_slice() else { return Err("usage: bindgen MODULE FOLDER".into()) };
    Ok(Bindgen::new().input_path(module).web(true)?.out_name("scoregrad").generate(folder)?)
}
