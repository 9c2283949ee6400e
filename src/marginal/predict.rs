//! The first stage's forecast from one origin.

use super::{CellMap, Cells, MarginalNetwork, Marginals, SeriesView};
use crate::inputs::Request;

const CELLS_PER_CHUNK: usize = 32_768;

/// By series, then step. A series without history gets a placeholder, which the collector drops.
pub fn predict(request: &Request<'_>, stage: &Marginals) -> Vec<CellMap> {
    let Request { settings, frame, origin, steps, .. } = *request;
    let network = MarginalNetwork::new(settings);
    let mut marginals = vec![CellMap::default(); settings.series.len() * steps];
    let indices: Vec<_> = (0..settings.series.len()).collect();
    for chunk in indices.chunks((CELLS_PER_CHUNK / steps).max(1)) {
        let (mut cells, mut places) = (Cells::new(settings), Vec::new());
        for &index in chunk {
            if let Some(mut view) = SeriesView::new(settings, stage, frame, index, origin..=origin) {
                (0..steps).for_each(|step| view.describe(origin, origin + step, &mut cells));
                places.extend((0..steps).map(|step| (index * steps + step, *view.effects.at(origin + step))));
            }
        }
        let predicted = network.predict(&stage.weights, &cells, None);
        for ((place, effect), mut marginal) in places.into_iter().zip(predicted) {
            let (index, step) = (place / steps, place % steps);
            let doubt = effect.doubt(marginal.median);
            marginal.slopes = marginal.slopes.map(|slope| slope.hypot(doubt));
            let cell = stage.calibration.apply(marginal, step, settings.horizon, settings.series[index].whole);
            marginals[place] = CellMap::new(cell, stage.zeros[index].filter(|_| effect.gain > 0.0));
        }
    }
    marginals
}
