//! What a trained model holds, and the networks and features that it is made of.

pub mod calendar;
pub mod encoder;
pub mod factors;
pub mod frame;
pub mod latent;
pub mod layers;
pub mod paper;
pub mod scaling;
pub mod seasons;
mod settings;

use serde::{Deserialize, Serialize};

use crate::diffusion::SdeKind;
use crate::options::{EncoderKind, Preset};
pub use settings::{Covariate, Series, Settings};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    pub settings: Settings,
    pub stages: Stages,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stages {
    Default { scaling: scaling::Scaling, latent: latent::Latent },
    Paper(paper::Paper),
}

#[derive(Serialize)]
pub struct ModelInfo<'a> {
    horizon: usize,
    frequency: String,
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
            series: settings.series.iter().map(|series| series.name.as_str()).collect(),
            covariates: settings.covariates.iter().map(|covariate| covariate.name.as_str()).collect(),
            seasons: &settings.seasons,
            preset: self.preset(),
            sde: settings.sde.kind,
            encoder: settings.encoder,
        }
    }
}
