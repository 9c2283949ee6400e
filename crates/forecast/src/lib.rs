//! The forecaster. What needs a tensor library or a GPU goes through `compute::Backend`.

pub mod compute;
pub mod effects;
pub mod evaluate;
pub mod inputs;
pub mod joint;
pub mod leads;
pub mod marginal;
pub mod model;
pub mod options;
pub mod paper;
pub mod relations;
mod repeatability;

use scoregrad_kernels::{diffusion, nn, statistics, team, wgsl};
use scoregrad_table::{self as table, error};

/// zlib's CRC-32, with a table of 1 kB rather than crc32fast's 16.
static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
