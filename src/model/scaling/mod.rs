//! The default model's first stage: a learned location and scale for each series and step, in place of
//! the paper's context mean. It maps values to standard-normal scores, on which the SDE then runs.

mod candidates;
mod cells;
pub mod effects;
mod marginal;
mod network;
mod skill;
mod track;
mod zeros;

use serde::{Deserialize, Serialize};

pub use cells::{Cells, SeriesView};
pub use marginal::{Calibrated, Calibration, Marginal};
pub use network::{MEMBERS, Outputs, ScalingNetwork};
pub use zeros::Zeros;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scaling {
    /// For each series, the additive effect of each standardised covariate.
    pub effects: Vec<Vec<f64>>,
    /// Candidates are scored on every `probe_stride`-th row, at lead 1 and at `far_lead`.
    pub probe_stride: usize,
    pub far_lead: usize,
    pub calibration: Calibration,
    /// For each series that is intermittent.
    pub zeros: Vec<Option<Zeros>>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}
