//! The device that this module computes on. `webgpu-worker.ts` watches a GPU for failures.

use scoregrad_forecast::compute::Backend;

use scoregrad_table::error::Result;

#[cfg(not(feature = "burn"))]
pub fn backend() -> Result<Option<Box<dyn Backend>>> {
    Ok(None)
}

#[cfg(feature = "burn")]
pub fn backend() -> Result<Option<Box<dyn Backend>>> {
    Ok(Some(Box::new(burn()?)))
}

#[cfg(all(feature = "cpu", not(feature = "webgpu")))]
pub fn burn() -> Result<crate::backend::Burn> {
    Ok(crate::backend::Burn::on_cpu())
}

#[cfg(feature = "webgpu")]
pub use gpu::burn;

#[cfg(feature = "webgpu")]
mod gpu {
    use std::cell::RefCell;

    use burn::tensor::Device;

    use super::Result;
    use crate::backend::Burn;
    use crate::wasm::convert::Rejection;
    use scoregrad_table::error::Error;

    thread_local! {
        static GPU: RefCell<Option<Device>> = const { RefCell::new(None) };
    }

    pub fn burn() -> Result<Burn> {
        let device = GPU.with_borrow(Clone::clone);
        let device = device.ok_or_else(|| Error::new("webgpu-unavailable", "The GPU has not been opened."))?;
        Ok(Burn { device, on_gpu: true })
    }

    #[wasm_bindgen::prelude::wasm_bindgen(js_name = openGpu)]
    pub async fn open_gpu() -> std::result::Result<(), Rejection> {
        let unavailable = |cause| Error::new("webgpu-unavailable", format!("WebGPU is not available here: {cause}"));
        GPU.set(Some(Device::wgpu_options().init_async().await.map_err(unavailable)?));
        Ok(())
    }
}
