//! Checks a loaded model's settings before anything is sized or indexed by them.

use crate::model::modelled::Modelled;
use crate::model::{Model, Staged, Stages};
use crate::options::EncoderKind;
use crate::table::limits::LONGEST_SEASON;

const LONGEST_HORIZON: usize = 2000;

/// The error names the part that is wrong.
pub fn consistency(model: &Model) -> Result<(), &'static str> {
    let require = |part, holds: bool| if holds { Ok(()) } else { Err(part) };
    let settings = &model.settings;
    let series = settings.series.len();
    require("steps", (1..=LONGEST_HORIZON).contains(&settings.horizon))?;
    require("columns", series > 0 && settings.covariates.iter().all(|covariate| covariate.spread > 0.0))?;
    require(
        "seasons",
        settings.seasons.len() <= 4 && settings.seasons.iter().all(|season| (2..=LONGEST_SEASON).contains(season)),
    )?;
    require("closed times", settings.closed.is_valid(settings.frequency, &settings.holidays))?;
    require("noise levels", settings.sde.is_valid())?;
    require("relations", model.relations.iter().flat_map(|relation| relation.members()).all(|member| member < series))?;
    match &model.stages {
        Stages::Default(staged) => {
            let Staged { scaling, joint, leads, drivers, total, pretrained } = &**staged;
            require("second opinion's settings", pretrained.iter().all(|own| (0.0..1.0).contains(&own.weight)))?;
            require("leads", leads.iter().all(|lead| lead.suits(series)))?;
            require("drivers", drivers.iter().all(|driver| driver.suits(series)))?;
            require(
                "totals",
                total
                    .as_ref()
                    .is_none_or(|total| total.members.len() == series && (0.0..=1.0).contains(&total.distrust)),
            )?;
            let modelled = Modelled::settings(settings, leads, drivers, total.as_ref());
            require("intermittent series", scaling.zeros.len() == modelled.series.len())?;
            require("effects", scaling.effects.suit(&modelled))?;
            require("probes", scaling.scoring.is_valid())?;
            require("calibrations", scaling.calibration.is_valid())?;
            require("links", joint.suits(series))
        }
        Stages::Paper(paper) => {
            require(
                "lags",
                (1..=3).contains(&paper.lags.len()) && paper.lags.iter().all(|lag| (1..=LONGEST_SEASON).contains(lag)),
            )?;
            require("scales", paper.scalers.len() == series && (1..=settings.horizon).contains(&paper.context))?;
            require(
                "network settings",
                (1..=256).contains(&paper.fourier.len()) && settings.encoder != EncoderKind::Smoothing,
            )
        }
    }
}
