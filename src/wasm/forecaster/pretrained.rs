//! The pretrained forecaster, on weights that the client reads for it.

use std::rc::Rc;

use js_sys::{Float64Array, Promise, Uint8Array};
use scoregrad_forecast::compute::Pending;
use scoregrad_forecast::model::pretrained::Forecaster;
use scoregrad_table::error::{Error, Result};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::device;
use super::host::Host;
use crate::backend::chronos::{Chronos, Kept, WeightsFile};
use crate::wasm::convert::{Rejection, floats};

#[wasm_bindgen]
extern "C" {
    /// `HostWeights` in `worker/host.ts`.
    type HostWeights;

    #[wasm_bindgen(method, getter)]
    fn weights(this: &Host) -> Option<HostWeights>;

    #[wasm_bindgen(method, getter)]
    fn sha256(this: &HostWeights) -> String;

    #[wasm_bindgen(method, getter)]
    fn size(this: &HostWeights) -> usize;

    #[wasm_bindgen(method)]
    fn read(this: &HostWeights, offset: usize, length: usize) -> Promise;
}

thread_local! {
    /// A worker belongs to one configuration, and so is only ever offered one file.
    static KEPT: Rc<Kept> = Rc::default();
}

pub struct ClientFile {
    weights: HostWeights,
    sha256: String,
}

impl WeightsFile for ClientFile {
    fn sha256(&self) -> &str {
        &self.sha256
    }

    fn size(&self) -> usize {
        self.weights.size()
    }

    fn read<'a>(&'a self, offset: usize, bytes: &'a mut [u8]) -> Pending<'a, ()> {
        Box::pin(async move {
            // It never rejects: the client ends a worker whose bytes it cannot read.
            let read = JsFuture::from(self.weights.read(offset, bytes.len())).await.unwrap_throw();
            read.unchecked_into::<Uint8Array>().copy_to(bytes);
            Ok(())
        })
    }
}

/// `None` for a call that the client has offered no weights.
pub fn chronos(host: &Host) -> Result<Option<Chronos<ClientFile>>> {
    let Some(weights) = host.weights() else { return Ok(None) };
    let file = ClientFile { sha256: weights.sha256(), weights };
    Ok(Some(Chronos { file, device: device::burn()?.device, kept: KEPT.with(Rc::clone) }))
}

/// The network alone, by series, step and level. The benchmark sets it against the publishers' code.
#[wasm_bindgen(js_name = pretrainedQuantiles)]
pub async fn pretrained_quantiles(
    histories: Vec<Float64Array>,
    steps: usize,
    host: Host,
) -> std::result::Result<JsValue, Rejection> {
    let chronos = chronos(&host)?.ok_or_else(|| Error::new("internal", "The call was offered no weights."))?;
    let histories: Vec<_> = histories.iter().map(Float64Array::to_vec).collect();
    Ok(floats(chronos.forecast(&histories, steps, &|_| {}).await?.as_flattened()))
}
