//! What every part of a model is given: its settings, and the table arranged for it.

pub mod covariates;
pub mod cycles;
pub mod frame;
mod given;
mod parts;
mod request;
pub mod sde;
pub mod seasons;
mod settings;

pub use covariates::Covariate;
pub use given::Given;
pub use parts::Part;
pub use request::Request;
pub use settings::{Series, Settings};
