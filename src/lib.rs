//! The core of `scoregrad-wasm`. It is not published as a crate: the public API is the npm package's.

pub mod compute;
pub mod diffusion;
pub mod error;
pub mod evaluate;
pub mod forecast;
pub mod kernels;
pub mod model;
pub mod options;
pub mod read;
pub mod statistics;
pub mod store;
pub mod table;
pub mod train;
#[cfg(target_arch = "wasm32")]
mod wasm;
