//! The default model's first stage: a distribution for each series and step, from that series' own past, in place
//! of the paper's context mean. It maps values to standard-normal scores, on which the SDE then runs.

mod candidates;
mod cell_map;
mod cells;
mod distribution;
mod head;
mod network;
mod predict;
mod skill;
mod track;
mod train;
mod zeros;

use serde::{Deserialize, Serialize};

use crate::effects::Effects;
pub use cell_map::CellMap;
pub use cells::{Cells, SeriesView};
pub use distribution::{Calibrated, Calibration, Marginal};
pub use head::QuantileHead;
pub use network::{MEMBERS, MarginalNetwork};
pub use predict::predict;
pub use train::{Windows, train};
pub use zeros::Zeros;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marginals {
    pub effects: Effects,
    /// Candidates are scored on every `probe_stride`-th row, at lead 1 and at `far_lead`.
    pub probe_stride: usize,
    pub far_lead: usize,
    pub calibration: Calibration,
    /// For each series that is intermittent.
    pub zeros: Vec<Option<Zeros>>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}
