//! The default preset's second stage, where it needs tensors.

mod plain;
pub mod rollout;
mod train;
