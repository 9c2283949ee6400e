//! A forecast's medians, beside those that the first stage gives each series by itself.

use super::collector::Collector;
use super::staged::Prepared;
use super::{Placed, request, sample};
use crate::compute::Job;
use crate::error::Result;
use crate::model::modelled::Modelled;
use crate::model::pretrained::{self, Opinion};
use crate::model::{Model, Stages};
use crate::options::SampleOptions;
use crate::statistics::quantile;

/// For each of the model's series and each row of the window. `None` for a series with no history.
pub type Medians = Vec<Option<Vec<f64>>>;

pub async fn sampled(model: &Model, placed: &Placed, options: &SampleOptions, job: &Job<'_>) -> Result<Medians> {
    let request = request(model, &placed.frame, placed.window.rows.clone(), &placed.given, options, 0)?;
    let (forecast, columns) =
        (sample(model, &request, &placed.scenarios, options, job).await?, Collector::new(&request, options)?);
    let medians = |column| (0..request.steps).map(|step| quantile(&forecast.sorted_cell(step, column), 0.5)).collect();
    Ok((0..model.settings.series.len()).map(|series| columns.column(series).map(medians)).collect())
}

/// The first stage's medians, by series and then row.
pub struct Unaided {
    /// The series that it works on.
    pub modelled: Modelled,
    pub medians: Vec<f64>,
    /// The same once a second opinion has joined them.
    pub advised: Option<Vec<f64>>,
}

/// `None` without a first stage.
pub async fn unaided(
    model: &Model,
    placed: &Placed,
    options: &SampleOptions,
    job: &Job<'_>,
) -> Result<Option<Unaided>> {
    let Stages::Default(staged) = &model.stages else { return Ok(None) };
    let request = request(model, &placed.frame, placed.window.rows.clone(), &placed.given, options, 0)?;
    let collector = Collector::new(&request, options)?;
    let first_stage = |opinion: Option<&dyn Opinion>| {
        let Prepared { modelled, maps, .. } = Prepared::new(&request, staged, &collector, opinion);
        let mut medians: Vec<_> = maps.iter().map(|map| map.value(0.0)).collect();
        for (series, (medians, limits)) in medians.chunks_exact_mut(request.steps).zip(collector.freedoms()).enumerate()
        {
            if staged.leads.iter().all(|lead| lead.follower != series) {
                let rounded = |median: f64| if limits.whole { median.round_ties_even() } else { median };
                medians.iter_mut().for_each(|median| *median = limits.nearest(rounded(*median)));
            }
        }
        (modelled, medians)
    };
    let opinion = pretrained::opinion(model, &request, &job.silent()).await?;
    let (modelled, medians) = first_stage(None);
    Ok(Some(Unaided { modelled, medians, advised: opinion.map(|opinion| first_stage(Some(&*opinion)).1) }))
}
