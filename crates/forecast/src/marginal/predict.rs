//! The first stage's forecast from one origin.

use super::changes::{Doubt, Timeline};
use super::{CellMap, Cells, MarginalNetwork, Marginals, SeriesView, Zeros};
use crate::effects::Effect;
use crate::inputs::Request;

const CELLS_PER_CHUNK: usize = 2000;

/// What is known of a cell besides the network's inputs.
struct Context {
    series: usize,
    step: usize,
    effect: Effect,
    doubt: Doubt,
    zeros: Option<Zeros>,
    chance_of_pause: f64,
}

/// By series, then step. A series without history gets a placeholder, which the collector drops.
pub fn predict(request: &Request<'_>, stage: &Marginals) -> Vec<CellMap> {
    let Request { settings, frame, origin, steps, .. } = *request;
    let (mut ensemble, timeline) =
        (MarginalNetwork::new(settings).ensemble(&stage.weights), Timeline::new(settings, frame));
    let mut maps = vec![CellMap::default(); settings.series.len() * steps];
    let indices: Vec<_> = (0..settings.series.len()).collect();
    for chunk in indices.chunks((CELLS_PER_CHUNK / steps).max(1)) {
        let (mut cells, mut contexts) = (Cells::new(settings), Vec::new());
        for &series in chunk {
            let Some(mut view) = SeriesView::new(settings, stage, frame, series, origin..=origin) else { continue };
            let chances = view.changes.chances_of_pause(origin..origin + steps, &timeline);
            for (step, chance_of_pause) in chances.into_iter().enumerate() {
                view.describe(origin, origin + step, &mut cells);
                let effect = *view.effects.at(origin + step);
                let zeros = stage.zeros[series].filter(|_| effect.gain > 0.0 && view.still_has_zeros());
                let chance_of_pause = if effect.gain > 0.0 { chance_of_pause } else { 1.0 };
                contexts.push(Context { series, step, effect, doubt: view.doubt, zeros, chance_of_pause });
            }
        }
        let predicted = ensemble.predict(&cells, None);
        for ((context, mut marginal), &centre) in contexts.into_iter().zip(predicted).zip(&cells.centres) {
            let Context { series, step, effect, doubt, zeros, chance_of_pause } = context;
            marginal.median = stage.calibration.median(centre, marginal.median, step, settings.horizon);
            let effect_doubt = effect.doubt(marginal.median).hypot(effect.gain * doubt.unsettled);
            marginal.slopes = marginal.slopes.map(|slope| slope.hypot(effect_doubt));
            let mut cell = stage.calibration.apply(marginal, step, settings.horizon, settings.series[series].whole);
            doubt.widen(&mut cell, step + 1, &effect);
            maps[series * steps + step] = CellMap::new(cell, zeros).paused(chance_of_pause);
        }
    }
    maps
}
