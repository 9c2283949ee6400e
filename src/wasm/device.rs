//! The device that this module computes on, and whether it has failed.

use std::cell::RefCell;

use burn::tensor::Device;

use crate::compute::{Job, Progress, device_failure};
use crate::error::{Error, Result};

thread_local! {
    static GPU: RefCell<Option<Device>> = const { RefCell::new(None) };
    static FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn job(on_progress: &dyn Fn(Progress)) -> Result<Job<'_>> {
    let job = GPU.with_borrow(Clone::clone).map(|device| Job { device, on_gpu: true, on_progress });
    #[cfg(feature = "cpu")]
    let job = job.or_else(|| Some(Job::on_cpu(on_progress)));
    job.ok_or_else(|| Error::new("webgpu-unavailable", "The GPU has not been opened."))
}

/// A failed GPU returns zeros rather than errors, so whatever it computed is discarded.
pub fn unless_failed<T>(result: Result<T>) -> Result<T> {
    FAILURE.with_borrow(Clone::clone).map_or(result, |cause| Err(device_failure(cause)))
}

#[cfg(feature = "webgpu")]
#[wasm_bindgen::prelude::wasm_bindgen(js_name = openGpu)]
pub async fn open_gpu() -> std::result::Result<(), wasm_bindgen::JsValue> {
    let unavailable = |cause| Error::new("webgpu-unavailable", format!("WebGPU is not available here: {cause}"));
    let (device, setup) = Device::wgpu_options().init_with_setup_async().await.map_err(unavailable)?;
    let fail = |cause: String| FAILURE.with_borrow_mut(|failure| _ = failure.get_or_insert(cause));
    setup.device.set_device_lost_callback(move |_, message| fail(format!("the device was lost. {message}")));
    setup.device.on_uncaptured_error(std::sync::Arc::new(move |error| fail(error.to_string())));
    GPU.set(Some(device));
    Ok(())
}
