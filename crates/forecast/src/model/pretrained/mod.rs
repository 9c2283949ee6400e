//! A pretrained forecaster's second opinion, whose quantiles are averaged with the first stage's.
//!
//! The rest of the crate reaches it only through `dyn Adviser`, so a module with no such forecaster links none of it.

mod blend;
mod consult;
mod weigh;

use serde::{Deserialize, Serialize};

use super::modelled::Modelled;
use super::{Model, Stages};
use crate::compute::{Job, Pending};
use crate::error::{Error, Result};
use crate::inputs::frame::Frame;
use crate::inputs::{Request, Settings};
use crate::marginal::{CellMap, Marginals};
use crate::options::{FitOptions, PretrainedName};

/// The values at 1%, at 5% to 95% in steps of 5%, and at 99%.
pub type Quantiles = [f64; 21];

/// What a saved model holds of its second opinion.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pretrained {
    pub name: PretrainedName,
    /// Of the weights' file.
    pub sha256: String,
    /// The second opinion's share in each quantile.
    pub weight: f64,
}

/// A network that forecasts any series with no training.
pub trait Forecaster {
    fn name(&self) -> PretrainedName;

    /// Of the weights' file. It is known before they are loaded.
    fn sha256(&self) -> &str;

    /// Does nothing if the weights are loaded already.
    fn load(&self) -> Pending<'_, ()>;

    /// Forecasts some series together, by series and then step. The histories have one length, and NaN in their gaps.
    /// `on_share` is told how much of the work is done.
    fn forecast<'a>(
        &'a self,
        histories: &'a [Vec<f64>],
        steps: usize,
        on_share: &'a dyn Fn(f64),
    ) -> Pending<'a, Vec<Quantiles>>;
}

/// What a `Forecaster` does for a model. The settings and frames are those of the series that the first stage works on.
pub trait Adviser {
    fn prepare(&self) -> Pending<'_, ()>;

    /// Finds how much say the forecaster should have on this table.
    fn weigh<'a>(
        &'a self,
        settings: &'a Settings,
        frame: &'a Frame,
        stage: &'a Marginals,
        job: &'a Job<'_>,
    ) -> Pending<'a, Pretrained>;

    fn consult<'a>(
        &'a self,
        pretrained: &'a Pretrained,
        request: &'a Request<'_>,
        stage: &'a Marginals,
        job: &'a Job<'_>,
    ) -> Pending<'a, Box<dyn Opinion>>;
}

/// A forecast from one origin, which holds for any future of the covariates.
pub trait Opinion {
    /// Averages it into the first stage's maps, which are by series and then step.
    fn join(&self, maps: &mut [CellMap], settings: &Settings, frame: &Frame, stage: &Marginals);
}

impl<F: Forecaster> Adviser for F {
    fn prepare(&self) -> Pending<'_, ()> {
        self.load()
    }

    fn weigh<'a>(
        &'a self,
        settings: &'a Settings,
        frame: &'a Frame,
        stage: &'a Marginals,
        job: &'a Job<'_>,
    ) -> Pending<'a, Pretrained> {
        Box::pin(async move {
            let weight = weigh::weight(self, settings, frame, stage, job).await?;
            Ok(Pretrained { name: self.name(), sha256: self.sha256().into(), weight })
        })
    }

    fn consult<'a>(
        &'a self,
        pretrained: &'a Pretrained,
        request: &'a Request<'_>,
        stage: &'a Marginals,
        job: &'a Job<'_>,
    ) -> Pending<'a, Box<dyn Opinion>> {
        Box::pin(async move {
            if pretrained.sha256 != self.sha256() {
                let (theirs, ours) = (&pretrained.sha256, self.sha256());
                let message = format!(
                    "This model was trained with pretrained weights whose SHA-256 is {theirs}, but this release reads \
                     those with {ours}. Train it again."
                );
                return Err(Error::new("invalid-model", message));
            }
            let Request { settings, frame, origin, steps, .. } = *request;
            let question = consult::Question { settings, frame, stage, origin, steps };
            let on_share = |share: f64| consult::report(job, share);
            let forecasts = question.ask(self, &consult::suitable(settings, stage), &on_share).await?;
            Ok(Box::new(blend::Weighted { forecasts, origin, weight: pretrained.weight }) as Box<dyn Opinion>)
        })
    }
}

/// The adviser that the options ask for, with its weights loaded, so that a fault in them is found before the training.
pub(super) async fn adviser_for<'a>(options: &FitOptions, job: &Job<'a>) -> Result<Option<&'a dyn Adviser>> {
    if options.pretrained.is_none() {
        return Ok(None);
    }
    let adviser = job.adviser()?;
    adviser.prepare().await?;
    Ok(Some(adviser))
}

/// `None` for a model that has no second opinion.
pub(super) async fn opinion(model: &Model, request: &Request<'_>, job: &Job<'_>) -> Result<Option<Box<dyn Opinion>>> {
    let (Stages::Default(staged), Some(pretrained)) = (&model.stages, model.pretrained()) else { return Ok(None) };
    let Request { settings, frame, origin, .. } = *request;
    let modelled = Modelled::new(settings, frame, &staged.leads, &staged.drivers, staged.total.as_ref(), origin);
    let request = request.about(&modelled.settings, &modelled.frame);
    job.adviser()?.consult(pretrained, &request, &staged.scaling, job).await.map(Some)
}
