//! The default model's forecast: latent paths, mixed into each series' scores and mapped to its values.

use super::Collector;
use crate::compute::Job;
use crate::diffusion::GROUP;
use crate::error::Result;
use crate::inputs::Request;
use crate::joint;
use crate::joint::network::Latent;
use crate::marginal::{self, Marginals};
use crate::options::Engine;

pub async fn sample(
    request: &Request<'_>,
    scaling: &Marginals,
    latent: &Latent,
    collector: &mut Collector,
    job: &Job<'_>,
) -> Result<()> {
    let Request { steps, groups, .. } = request;
    let marginals = marginal::predict(request, scaling);
    let paths = joint::sample(request, latent, job).await?;
    let lanes = |series: usize, group: usize, step: usize| {
        &paths[((series * groups.len() + group - groups.start) * steps + step) * GROUP..][..GROUP]
    };

    let is_joint = request.engine != Engine::Independent;
    let factors = &latent.factors;
    for (series, marginals) in marginals.chunks_exact(*steps).enumerate() {
        let shared = factors.loadings.iter().map(|factor| factor[series] as f32).enumerate().filter(|_| is_joint);
        let own = if is_joint { factors.own_variance(series).sqrt() as f32 } else { 1.0 };
        let parts: Vec<_> = shared.chain([(factors.loadings.len() + series, own)]).collect();
        let floored = collector.is_floored_at_zero(series);
        for (step, &map) in marginals.iter().enumerate() {
            let map = if floored { map } else { map.without_zeros() };
            for group in groups.clone() {
                let mut scores = [0.0; GROUP];
                for &(part, weight) in &parts {
                    scores.iter_mut().zip(lanes(part, group, step)).for_each(|(score, value)| *score += weight * value);
                }
                collector.put(series, step, group, scores.map(|score| map.value(f64::from(score))));
            }
        }
    }
    Ok(())
}
