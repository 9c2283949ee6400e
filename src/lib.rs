//! The core of `scoregrad-wasm`. It is not published as a crate: the public API is the npm package's.

#[cfg(all(target_arch = "wasm32", not(target_feature = "simd128")))]
compile_error!("wasm needs `-C target-feature=+simd128`. A scalar module would be slow. Use scripts/build-wasm.");

pub mod compute;
pub mod diffusion;
pub mod effects;
pub mod evaluate;
#[cfg(feature = "webgpu")]
pub mod gpu;
pub mod inputs;
pub mod joint;
pub mod leads;
pub mod marginal;
pub mod model;
pub mod nn;
pub mod options;
pub mod paper;
pub mod relations;
pub mod statistics;
pub mod team;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use scoregrad_reader as read;
pub use scoregrad_table::{self as table, error};
