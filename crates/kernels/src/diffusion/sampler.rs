//! The choice of predictor and corrector, and its defaults.

use serde::{Deserialize, Serialize};

use super::{Sde, SdeKind};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Predictor {
    Exponential,
    ProbabilityFlow,
    EulerMaruyama,
    ReverseDiffusion,
    Ancestral,
    None,
}

impl Predictor {
    /// These integrate the standard-normal part of the score exactly.
    pub fn needs_few_steps(self) -> bool {
        matches!(self, Self::Exponential | Self::ProbabilityFlow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Corrector {
    Langevin,
    AnnealedLangevin,
    None,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SamplerOptions {
    pub predictor: Option<Predictor>,
    pub corrector: Option<Corrector>,
    pub steps: Option<usize>,
    pub corrector_steps: Option<usize>,
    pub snr: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Sampler {
    pub predictor: Predictor,
    pub corrector: Corrector,
    pub steps: usize,
    pub corrector_steps: usize,
    pub snr: f64,
}

impl SamplerOptions {
    /// Fills in the defaults. `usual` is the choice for a model trained on continuous noise.
    pub fn resolve(&self, sde: &Sde, usual: (Predictor, Corrector)) -> Result<Sampler> {
        let (predictor, corrector) = match (sde.levels, sde.kind) {
            (Some(_), SdeKind::Vp) => (Predictor::Ancestral, Corrector::None),
            (Some(_), SdeKind::Ve) => (Predictor::None, Corrector::AnnealedLangevin),
            _ => usual,
        };
        let predictor = self.predictor.unwrap_or(predictor);
        let corrector = self.corrector.unwrap_or(match predictor {
            Predictor::ProbabilityFlow if self.snr.is_none() && self.corrector_steps.is_none() => Corrector::None,
            Predictor::None if corrector == Corrector::None => Corrector::Langevin,
            _ => corrector,
        });
        let sampler = Sampler {
            predictor,
            corrector,
            steps: self.steps.or(sde.levels).unwrap_or(if predictor.needs_few_steps() { 8 } else { 100 }),
            // Alone, the corrector must do all the moving.
            corrector_steps: self.corrector_steps.unwrap_or(if predictor == Predictor::None { 5 } else { 1 }),
            snr: self.snr.unwrap_or(0.16),
        };
        sampler.check(sde).map_err(Error::invalid_option)?;
        Ok(sampler)
    }
}

impl Sampler {
    fn check(&self, sde: &Sde) -> std::result::Result<(), String> {
        if self.predictor == Predictor::Ancestral && sde.kind == SdeKind::SubVp {
            return Err("Ancestral sampling does not exist for the sub-VP SDE. Choose another sampler.predictor, \
                        such as \"reverse-diffusion\"."
                .into());
        }
        if self.predictor == Predictor::None && (self.corrector == Corrector::None || self.corrector_steps == 0) {
            return Err("With sampler.predictor \"none\", the sampler needs a corrector with at least one step.".into());
        }
        match sde.levels {
            Some(levels) if levels != self.steps => Err(format!(
                "This model was trained on {levels} fixed noise levels, so sampler.steps must be {levels}."
            )),
            _ => Ok(()),
        }
    }
}
