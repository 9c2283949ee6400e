//! The default model's forecast: latent paths, mixed into each series' scores and mapped to its values.

use super::{Collector, Request, latent};
use crate::compute::Job;
use crate::diffusion::GROUP;
use crate::error::Result;
use crate::model::latent::Latent;
use crate::model::scaling::{Cells, Marginal, Scaling, ScalingNetwork, SeriesView};
use crate::options::Engine;

const CELLS_PER_CHUNK: usize = 32_768;

pub async fn sample(
    request: &Request<'_>,
    scaling: &Scaling,
    latent: &Latent,
    collector: &mut Collector,
    job: &Job<'_>,
) -> Result<()> {
    let Request { steps, groups, .. } = request;
    let settings = &request.model.settings;
    let marginals = marginals(request, scaling, job).await?;
    let paths = latent::sample(request, latent, job).await?;
    let lanes = |series: usize, group: usize, step: usize| {
        &paths[((series * groups.len() + group - groups.start) * steps + step) * GROUP..][..GROUP]
    };

    let is_joint = request.engine != Engine::Independent;
    let factors = &latent.factors;
    for (series, marginals) in marginals.chunks_exact(*steps).enumerate() {
        let shared = factors.loadings.iter().map(|factor| factor[series] as f32).enumerate().filter(|_| is_joint);
        let own = if is_joint { factors.own_variance(series).sqrt() as f32 } else { 1.0 };
        let parts: Vec<_> = shared.chain([(factors.loadings.len() + series, own)]).collect();
        let zeros = scaling.zeros[series].filter(|_| collector.is_floored_at_zero(series));
        for (step, &marginal) in marginals.iter().enumerate() {
            let cell = scaling.calibration.apply(marginal, step, settings.horizon, settings.series[series].whole);
            let zeros = zeros.map(|zeros| (zeros, zeros.threshold(&cell)));
            let value = |score: f64| {
                zeros.map_or_else(|| cell.value(score), |(zeros, threshold)| zeros.value(&cell, threshold, score))
            };
            for group in groups.clone() {
                let mut scores = [0.0; GROUP];
                for &(part, weight) in &parts {
                    scores.iter_mut().zip(lanes(part, group, step)).for_each(|(score, value)| *score += weight * value);
                }
                collector.put(series, step, group, scores.map(|score| value(f64::from(score))));
            }
        }
    }
    Ok(())
}

/// By series, then step. A series without history gets a placeholder, which the collector drops.
async fn marginals(request: &Request<'_>, scaling: &Scaling, job: &Job<'_>) -> Result<Vec<Marginal>> {
    let Request { model, frame, origin, steps, .. } = *request;
    let settings = &model.settings;
    let network = ScalingNetwork::new(settings);
    let params = network.layout.upload(&scaling.weights, &job.device);
    let mut marginals = vec![Marginal::default(); settings.series.len() * steps];
    let indices: Vec<_> = (0..settings.series.len()).collect();
    for chunk in indices.chunks((CELLS_PER_CHUNK / steps).max(1)) {
        let (mut cells, mut places) = (Cells::new(settings), Vec::new());
        for &index in chunk {
            if let Some(mut view) = SeriesView::new(settings, scaling, frame, index, origin..=origin) {
                (0..steps).for_each(|step| view.describe(origin, origin + step, &mut cells));
                places.extend(index * steps..(index + 1) * steps);
            }
        }
        let predicted = network.predict(&params, &cells, None, &job.device).await?;
        places.into_iter().zip(predicted).for_each(|(place, marginal)| marginals[place] = marginal);
    }
    Ok(marginals)
}
