//! Warns when a floor at zero that only the data suggests hides a real risk, as with a balance that is running out.

use super::collector::Collector;
use crate::error::{Note, quoted_list};
use crate::inputs::Request;
use crate::marginal::CellMap;
use crate::statistics::{mean, observed};

/// The normal score below which a twentieth of the paths lie.
const REAL_SHARE: f64 = -1.645;

/// `maps` are by series, then step.
pub fn note(request: &Request, maps: &[CellMap], collector: &Collector) -> Option<Note> {
    let is_cut_off = |series: usize, maps: &[CellMap]| {
        let history = &request.frame.series[series][..request.origin];
        let recent = &history[history.len().saturating_sub(4 * request.steps.max(14))..];
        let (before, lately) = recent.split_at(recent.len() / 2);
        // A series that has been at zero has shown that it stops there.
        collector.has_guessed_floor(series)
            && observed(history).all(|value| value > 0.0)
            && mean(observed(lately)) < mean(observed(before))
            && maps.iter().any(|map| map.steadied().value(REAL_SHARE) < 0.0)
    };
    let all = request.settings.series.iter().zip(maps.chunks_exact(request.steps)).enumerate();
    let names: Vec<_> = all.filter(|(at, (_, maps))| is_cut_off(*at, maps)).map(|(_, (one, _))| &one.name).collect();
    let message = || {
        format!(
            "The forecast of {} falls to zero in some paths, and is held there because the history was never negative. \
             If it can go below zero, as a balance can, set limits to {{ min: null }}.",
            quoted_list(&names)
        )
    };
    (!names.is_empty()).then(|| Note::new("floor-at-zero", message()).about(&names))
}
