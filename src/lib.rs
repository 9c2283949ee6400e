//! The wasm modules of `scoregrad-wasm`, and their back end on burn. The public API is the npm package's.

#[cfg(all(target_arch = "wasm32", not(target_feature = "simd128")))]
compile_error!("wasm needs `-C target-feature=+simd128`. A scalar module would be slow. Use scripts/build-wasm.");

#[cfg(feature = "burn")]
pub mod backend;
#[cfg(feature = "webgpu")]
mod gpu;
#[cfg(target_arch = "wasm32")]
mod wasm;
