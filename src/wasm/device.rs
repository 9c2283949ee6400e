//! The device that this module computes on. `webgpu-worker.ts` watches a GPU for failures.

use std::cell::RefCell;

use burn::tensor::Device;

use crate::compute::{Job, Progress};
use crate::error::{Error, Result};
use crate::team::Team;

thread_local! {
    static GPU: RefCell<Option<Device>> = const { RefCell::new(None) };
}

pub fn job(on_progress: &dyn Fn(Progress)) -> Result<Job<'_>> {
    let job = GPU.with_borrow(Clone::clone).map(|device| Job { device, on_gpu: true, on_progress, team: Team::ALONE });
    #[cfg(feature = "cpu")]
    let job = job.or_else(|| Some(Job::on_cpu(on_progress)));
    job.ok_or_else(|| Error::new("webgpu-unavailable", "The GPU has not been opened."))
}

#[cfg(feature = "webgpu")]
#[wasm_bindgen::prelude::wasm_bindgen(js_name = openGpu)]
pub async fn open_gpu() -> std::result::Result<(), super::Rejection> {
    let unavailable = |cause| Error::new("webgpu-unavailable", format!("WebGPU is not available here: {cause}"));
    GPU.set(Some(Device::wgpu_options().init_async().await.map_err(unavailable)?));
    Ok(())
}
