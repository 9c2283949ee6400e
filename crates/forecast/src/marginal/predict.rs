//! The first stage's forecast from one origin.

use super::events::{Growth, Timeline};
use super::{CellMap, Cells, MarginalNetwork, Marginals, Rivals, SeriesView};
use crate::inputs::{Part, Request};

/// After this many days, the level no longer makes up for an error in the yearly pattern.
const DAYS_OF_A_LEVEL: f64 = 20.0;

/// By series, then step. A series without history gets a placeholder, which the collector drops.
pub fn predict(request: &Request<'_>, stage: &Marginals) -> Vec<CellMap> {
    let Request { settings, frame, origin, steps, .. } = *request;
    let (mut ensemble, timeline) =
        (MarginalNetwork::new(settings).ensemble(&stage.weights), Timeline::new(settings, frame));
    let mut maps = vec![CellMap::default(); settings.series.len() * steps];
    let (mut cells, days_per_step) = (Cells::new(settings), settings.days_per_step().unwrap_or(1.0));
    for (series, maps) in maps.chunks_exact_mut(steps).enumerate() {
        let Some(mut view) = SeriesView::new(settings, stage, frame, series, origin..=origin) else { continue };
        cells.clear();
        (origin..origin + steps).for_each(|target| view.describe(origin, target, &mut cells));
        let cells = ensemble.predict(&cells, None).into_iter().zip(&cells.centres);
        for (step, ((mut marginal, &centre), rivals)) in
            cells.zip(view.rivals(origin..origin + steps, &timeline)).enumerate()
        {
            let effect = view.effects.at(origin + step);
            marginal.median = stage.calibration.median(centre, marginal.median, step, settings.horizon);
            let Growth { size, variance } = view.events.growth_to(origin + step);
            marginal = marginal.grown(size.exp(), variance.sqrt());
            let remoteness = (1.0 - (-days_per_step * (step + 1) as f64 / DAYS_OF_A_LEVEL).exp()).sqrt();
            let yearly_error = remoteness * view.effects.yearly_error.doubt(marginal.median);
            let error = effect.doubt(marginal.median).hypot(effect.gain * view.unsettled.error).hypot(yearly_error);
            marginal.slopes = marginal.slopes.map(|slope| slope.hypot(error) * (1.0 + view.unsettled.widening));
            let cell = stage.calibration.apply(marginal, step, settings.horizon, settings.series[series].whole);
            let rivals = match (effect.gain > 0.0, settings.has(Part::Rivals)) {
                (false, _) => Rivals { stopped: 1.0, ..rivals },
                (true, true) => rivals,
                (true, false) => Rivals { stopped: rivals.stopped.round(), shifted: rivals.shifted.round(), ..rivals },
            };
            maps[step] =
                CellMap::new(cell, stage.zeros[series].filter(|_| effect.gain > 0.0 && view.still_has_zeros()), rivals);
        }
    }
    maps
}
