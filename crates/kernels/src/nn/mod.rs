//! Layers, encoders, and the training of dense stacks.

pub mod encoder;
pub mod layers;
pub mod schedule;
pub mod stack;
