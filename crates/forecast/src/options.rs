//! The options of `fit` and `forecast`, as in `pkg/src/types.ts`, which documents and range-checks them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};

use crate::diffusion::{Corrector, Predictor, SamplerOptions, SdeKind};
pub use crate::nn::encoder::EncoderKind;
pub use crate::nn::schedule::Training;
use crate::table::{Holidays, Zone};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Preset {
    #[default]
    Default,
    Paper,
}

impl Preset {
    pub fn usual_sampler(self) -> (Predictor, Corrector) {
        match self {
            Self::Default => (Predictor::Exponential, Corrector::AnnealedLangevin),
            Self::Paper => (Predictor::ReverseDiffusion, Corrector::Langevin),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum PretrainedName {
    #[serde(rename = "chronos-2")]
    Chronos2,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct FitOptions {
    pub horizon: usize,
    pub targets: Option<Vec<String>>,
    pub covariates: Vec<String>,
    pub seasons: Option<Vec<usize>>,
    #[cfg_attr(feature = "typescript", ts(as = "crate::table::HolidayList"))]
    pub holidays: Holidays,
    pub time_zone: Option<Zone>,
    pub preset: Preset,
    pub pretrained: Option<PretrainedName>,
    pub sde: SdeKind,
    pub noise_range: NoiseRange,
    pub noise_levels: Option<usize>,
    pub encoder: Option<EncoderKind>,
    pub training: Training,
    pub relations: Option<bool>,
    pub upcoming: Option<Upcoming>,
    pub seed: u64,
    /// The client's record of how to train such a model again (`pkg/src/recipe.ts`). It is saved, and never read here.
    pub recipe: Option<String>,
    #[serde(skip)]
    pub without: Vec<crate::inputs::Part>,
}

/// The forecast that is to follow training, so that its faults are refused before the wait.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Upcoming {
    pub options: SampleOptions,
    pub future: Option<GivenTable>,
    /// A backtest and a search for alarms take the covariates from the table itself.
    #[serde(skip)]
    pub is_within_table: bool,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct NoiseRange {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SampleOptions {
    pub samples: usize,
    pub sampler: SamplerOptions,
    pub limits: LimitOptions,
    pub series_limits: BTreeMap<String, LimitOptions>,
    pub seed: u64,
    pub engine: Engine,
    pub given: Option<GivenTable>,
    pub forecast_covariates: bool,
    pub relations: Option<bool>,
}

impl SampleOptions {
    pub fn keeps_relations(&self, series: &str) -> bool {
        let own = self.series_limits.get(series).and_then(|limits| limits.relations);
        own.or(self.limits.relations).or(self.relations).unwrap_or(true)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(type = "PackedTable"))]
pub struct GivenTable {
    pub time: Vec<f64>,
    pub columns: Vec<GivenColumn>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct GivenColumn {
    pub name: String,
    pub values: Vec<Option<f64>>,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self {
            samples: 100,
            sampler: SamplerOptions::default(),
            limits: LimitOptions::default(),
            series_limits: BTreeMap::new(),
            seed: 0,
            engine: Engine::Fused,
            given: None,
            forecast_covariates: false,
            relations: None,
        }
    }
}

/// A bound is `None` when it is left to the data, and `Some(None)` when it is switched off.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct LimitOptions {
    #[serde(deserialize_with = "given")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<f64>"))]
    pub min: Option<Option<f64>>,
    #[serde(deserialize_with = "given")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<f64>"))]
    pub max: Option<Option<f64>>,
    pub integer: Option<bool>,
    pub relations: Option<bool>,
}

fn given<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<f64>>, D::Error> {
    Option::deserialize(value).map(Some)
}

/// For tests and the benchmark only; the public API always uses `Fused`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Engine {
    Fused,
    /// Stock burn operations.
    Plain,
    /// The default model without its score network's correction.
    Gaussian,
    /// The default model's first stage alone, with independent noise in each cell.
    Independent,
}
