//! The series that one worker describes cells of, first to train on and then to score.

use std::ops::Range;

use rand::{RngExt, SeedableRng};

use super::{Source, Truths};
use crate::compute::Rng;
use crate::marginal::{Marginals, SeriesView};
use crate::team::Team;

/// Views of this many rows in all, at about 300 bytes a row, are kept between the passes. The rest are made again.
const ROWS_KEPT: usize = 300_000;

pub struct Views<'a> {
    source: &'a Source<'a>,
    /// Places among the source's active series.
    pub share: Range<usize>,
    kept: Vec<Option<(SeriesView<'a>, Truths)>>,
}

impl<'a> Views<'a> {
    pub fn new(source: &'a Source<'a>, team: &Team) -> Self {
        let rows = source.frame.time.len().min(SeriesView::reach(source.settings));
        let share = team.share(source.active.len());
        let kept = (0..share.len().min(ROWS_KEPT / team.size / rows)).map(|_| None).collect();
        Self { source, share, kept }
    }

    /// Visits the share's series that have values. Each has draws of its own, whichever worker takes it.
    pub fn visit(
        &mut self,
        stage: &Marginals,
        rng: &mut Rng,
        visit: &mut dyn FnMut(usize, &mut SeriesView, &Truths, &mut Rng),
    ) {
        let (Source { settings, frame, active, .. }, seed) = (self.source, rng.random::<u64>());
        for (at, place) in self.share.clone().enumerate() {
            let (index, mut passing) = (active[place], None);
            let slot = self.kept.get_mut(at).unwrap_or(&mut passing);
            if slot.is_none() {
                *slot = SeriesView::new(settings, stage, frame, index, 0..=frame.time.len()).map(|view| {
                    let truths = Truths::new(&settings.series[index], view.truths());
                    (view, truths)
                });
            }
            if let Some((view, truths)) = slot {
                visit(index, view, truths, &mut Rng::seed_from_u64(seed.wrapping_add(place as u64)));
            }
        }
    }
}
