//! The default model's first stage: a distribution for each series and step, from that series' own past, in place
//! of the paper's context mean. It maps values to standard-normal scores, on which the SDE then runs.

mod bounds;
mod calibration;
mod candidates;
mod cell_map;
mod cells;
mod distribution;
mod events;
mod fitted;
pub mod head;
mod network;
mod predict;
mod prior;
mod shapes;
mod skill;
mod smoothers;
mod track;
mod train;
mod zeros;

use serde::{Deserialize, Serialize};

use crate::effects::Effects;
pub use bounds::touched_bounds;
pub use calibration::{Calibrated, Calibration};
pub use candidates::FITTED;
pub use cell_map::{CellMap, Rivals};
pub use cells::{Cells, FITTED_FEATURES, SeriesView};
pub use distribution::Marginal;
pub use events::notes;
pub use head::QuantileHead;
pub use network::{MEMBERS, MarginalNetwork};
pub use predict::predict;
pub use skill::{Probe, Scoring};
pub use train::{Windows, train};
pub use zeros::Zeros;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marginals {
    pub effects: Effects,
    pub scoring: Scoring,
    pub calibration: Calibration,
    /// For each series that is intermittent.
    pub zeros: Vec<Option<Zeros>>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}
