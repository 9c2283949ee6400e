//! The parts of the default model that an ablation can leave out. They are no option of the package, and are not saved.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The first stage's mixing network, which leaves its prior weights.
    Mixing,
    Calibration,
    Leads,
    /// The forecast of the table's sum.
    Total,
    ScoreNetwork,
}
