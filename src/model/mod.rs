//! A trained model, and the calls that put its parts in order.

mod columns;
pub mod fit;
pub mod forecast;
mod setup;
pub mod store;

use serde::{Deserialize, Serialize};

use crate::diffusion::SdeKind;
use crate::inputs::Settings;
use crate::joint::network::Latent;
use crate::marginal::Marginals;
use crate::options::{EncoderKind, Preset};
use crate::paper::Paper;
use crate::table::{HolidaySource, Zone};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    pub settings: Settings,
    pub stages: Stages,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stages {
    Default { scaling: Marginals, latent: Latent },
    Paper(Paper),
}

#[derive(Serialize)]
pub struct ModelInfo<'a> {
    horizon: usize,
    frequency: String,
    #[serde(rename = "timeZone", skip_serializing_if = "Option::is_none")]
    time_zone: Option<&'a Zone>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    holidays: Vec<HolidaySource<'a>>,
    series: Vec<&'a str>,
    covariates: Vec<&'a str>,
    seasons: &'a [usize],
    preset: Preset,
    sde: SdeKind,
    encoder: EncoderKind,
}

impl Model {
    pub fn preset(&self) -> Preset {
        match self.stages {
            Stages::Default { .. } => Preset::Default,
            Stages::Paper(_) => Preset::Paper,
        }
    }

    pub fn info(&self) -> ModelInfo<'_> {
        let settings = &self.settings;
        ModelInfo {
            horizon: settings.horizon,
            frequency: settings.frequency.to_string(),
            time_zone: settings.zone.as_ref(),
            holidays: settings.holidays.sources(),
            series: settings.series_names(),
            covariates: settings.covariates.iter().map(|covariate| covariate.name.as_str()).collect(),
            seasons: &settings.seasons,
            preset: self.preset(),
            sde: settings.sde.kind,
            encoder: settings.encoder,
        }
    }
}
