//! The candidates that are fitted to a series: smoothers run on it without its seasons, which are then put back.

use super::shapes::{Seasonality, Shapes};
use super::smoothers::{Outlook, Smoothers};
use super::track::Track;

/// After this many cycles, the shortest season's shape has settled.
const CYCLES_TO_SETTLE: usize = 8;

pub struct Fitted {
    seasonality: Seasonality,
    /// For each of the track's rows from `first` on.
    outlooks: Vec<Outlook>,
    first: usize,
}

impl Fitted {
    /// Covers forecasts from the track's row `first` on.
    pub fn new(track: &Track, seasons: &[usize], non_negative: bool, first: usize) -> Self {
        let values: Vec<_> = track.states.iter().map(|state| state.value).collect();
        let shapes = Shapes::new(&values, non_negative.then(|| track.zero()), seasons);
        let settled = CYCLES_TO_SETTLE * seasons.first().unwrap_or(&0);
        let mut outlooks = Vec::with_capacity(values.len() - first);
        // Early rows pass before their season is known. So the smoothers start again a few times, knowing more.
        let mut start = 0;
        while start < values.len() {
            let next = if start < settled { (start + start / 3).max(2 * seasons[0]) } else { usize::MAX };
            let end = next.min(values.len());
            if end > first {
                let mut smoothers = Smoothers::new(shapes.without(0, start));
                for row in 0..end {
                    if row > 0 {
                        smoothers.update(shapes.without(row, start), track.seen[row]);
                    }
                    if row >= start.max(first) {
                        outlooks.push(smoothers.outlook());
                    }
                }
            }
            start = end;
        }
        Self { seasonality: shapes.finish(), outlooks, first }
    }

    pub fn outlook(&self, last: usize) -> &Outlook {
        &self.outlooks[last - self.first]
    }

    /// The level moves for `followed` of the `lead` rows.
    pub fn forecasts(&self, last: usize, lead: usize, followed: usize) -> [f64; Outlook::FORECASTS] {
        let mut values = self.outlook(last).forecasts(followed);
        self.seasonality.restore(last, last + lead, &mut values);
        values
    }
}
