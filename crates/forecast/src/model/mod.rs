//! A trained model, and the calls that put its parts in order.

mod columns;
pub mod explain;
pub mod fit;
pub mod forecast;
mod modelled;
pub mod pretrained;
mod seasonal_parts;
mod setup;
pub mod store;
mod total;

use serde::{Deserialize, Serialize};

use crate::diffusion::SdeKind;
use crate::inputs::Settings;
use crate::joint::Joint;
use crate::leads::{self, Driver, Lead, LeadInfo};
use crate::marginal::Marginals;
use crate::options::{EncoderKind, Preset};
use crate::paper::Paper;
use crate::relations::{Relation, RelationInfo};
use crate::table::{HolidaySource, Zone};
use pretrained::Pretrained;
use total::Total;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    pub settings: Settings,
    #[serde(default)]
    pub relations: Vec<Relation>,
    pub stages: Stages,
    /// See `FitOptions::recipe`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recipe: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stages {
    Default(Box<Staged>),
    Paper(Paper),
}

/// The default preset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Staged {
    pub scaling: Marginals,
    #[serde(default)]
    pub joint: Joint,
    #[serde(default)]
    pub leads: Vec<Lead>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drivers: Vec<Driver>,
    #[serde(default)]
    pub total: Option<Total>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pretrained: Option<Pretrained>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pretrained: Option<&'a Pretrained>,
    sde: SdeKind,
    encoder: EncoderKind,
    relations: Vec<RelationInfo<'a>>,
    leads: Vec<LeadInfo<'a>>,
    links: Vec<LinkInfo<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recipe: Option<&'a str>,
}

#[derive(Serialize)]
struct LinkInfo<'a> {
    series: [&'a str; 2],
    correlation: f64,
}

impl Model {
    pub fn preset(&self) -> Preset {
        match self.stages {
            Stages::Default(_) => Preset::Default,
            Stages::Paper(_) => Preset::Paper,
        }
    }

    pub fn pretrained(&self) -> Option<&Pretrained> {
        match &self.stages {
            Stages::Default(staged) => staged.pretrained.as_ref(),
            Stages::Paper(_) => None,
        }
    }

    fn drivers(&self) -> &[Driver] {
        match &self.stages {
            Stages::Default(staged) => &staged.drivers,
            Stages::Paper(_) => &[],
        }
    }

    /// Whether another series acts on this one as a covariate does.
    fn is_driven(&self, series: usize) -> bool {
        self.drivers().iter().any(|driver| driver.followers.contains(&series))
    }

    pub fn info(&self) -> ModelInfo<'_> {
        let settings = &self.settings;
        let names = settings.series_names();
        let (leads, links) = match &self.stages {
            Stages::Default(staged) => (&staged.leads[..], &staged.joint.strongest[..]),
            Stages::Paper(_) => (&[][..], &[][..]),
        };
        let link = |&(a, b, correlation): &(usize, usize, f32)| LinkInfo {
            series: [names[a], names[b]],
            correlation: (100.0 * f64::from(correlation)).round() / 100.0,
        };
        ModelInfo {
            relations: self.relations.iter().map(|relation| relation.info(&names)).collect(),
            leads: leads::infos(leads, self.drivers(), &names, settings.frequency),
            links: links.iter().map(link).collect(),
            horizon: settings.horizon,
            frequency: settings.frequency.to_string(),
            time_zone: settings.zone.as_ref(),
            holidays: settings.holidays.sources(),
            series: settings.series_names(),
            covariates: settings.covariates.iter().map(|covariate| covariate.name.as_str()).collect(),
            seasons: &settings.seasons,
            preset: self.preset(),
            pretrained: self.pretrained(),
            sde: settings.sde.kind,
            encoder: settings.encoder,
            recipe: self.recipe.as_deref(),
        }
    }
}
