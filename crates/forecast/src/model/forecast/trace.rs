//! The sampler at work on a forecast's first step, for showing how the method works.

use serde::Serialize;

use super::collector::Collector;
use super::staged::Prepared;
use super::values::Values;
use crate::compute::Job;
use crate::error::{Error, Result};
use crate::inputs::Request;
use crate::joint::Rollout;
use crate::model::{Model, Stages, pretrained};

const MOST_VALUES: usize = 20_000_000;

#[derive(Serialize)]
pub struct Moment {
    /// The kind of move that led here: `prior`, `predictor` or `corrector`.
    pub kind: &'static str,
    /// The share of the values' spread that is still noise.
    pub noise: f64,
    /// By path, then chosen series.
    #[serde(skip)]
    pub values: Vec<f64>,
}

pub async fn moments(
    model: &Model,
    request: &Request<'_>,
    names: &[String],
    collector: &Collector<'_>,
    job: &Job<'_>,
) -> Result<Vec<Moment>> {
    let Stages::Default(staged) = &model.stages else {
        return Err(Error::invalid_option("Only the default preset's sampler can be traced."));
    };
    let index = |name: &String| {
        let found = request
            .settings
            .series
            .iter()
            .position(|series| series.name == *name)
            .filter(|&at| collector.column(at).is_some());
        found.ok_or_else(|| Error::invalid_option(format!("\"{name}\" is not a forecast series.")).in_column(name))
    };
    let (chosen, samples) = (names.iter().map(index).collect::<Result<Vec<_>>>()?, collector.forecast.samples);
    if request.moves.len().saturating_mul(samples).saturating_mul(chosen.len().max(20)) > MOST_VALUES {
        return Err(Error::new(
            "too-large",
            "This trace is too large. Ask for fewer samples, series or sampler.steps.",
        ));
    }
    let kinds = request.moves.iter().map(|step| if step.is_predictor { "predictor" } else { "corrector" });
    let levels = request.moves.iter().map(|step| step.level.sin()).chain([0.0]);
    let mut moments: Vec<_> = ["prior"]
        .into_iter()
        .chain(kinds)
        .zip(levels)
        .map(|(kind, noise)| Moment { kind, noise, values: Vec::new() })
        .collect();

    let opinion = pretrained::opinion(model, request, job).await?;
    let prepared = Prepared::new(request, staged, collector, opinion.as_deref());
    let rollout = Rollout::new(request, &staged.joint, &prepared.maps);
    let values = Values::new(request, &prepared, staged, collector.freedoms());
    for group in request.groups.clone() {
        for (moment, mut scores) in moments.iter_mut().zip(rollout.trace(group, job).await?) {
            staged.joint.centre(&mut scores, &[]);
            let values = &values.of(&scores, group);
            moment.values.extend(
                (0..crate::diffusion::GROUP).flat_map(|path| chosen.iter().map(move |&series| values[series][path])),
            );
            moment.values.truncate(samples * chosen.len());
        }
    }
    Ok(moments)
}
