//! Sudden, large and rare moves of a series' level: shocks, which came back, and shifts, which have not.
//!
//! A series that often jumps keeps its jumps. They are its nature, and its bands must allow for the next one.

use std::ops::Range;

use super::timeline::Timeline;
use crate::statistics::{mean, median, observed, rank};

/// The next three are in deviations of the change over one cycle. A row this far out may begin an episode.
const TRIGGER: f64 = 2.0;
const LEAST_SIZE: f64 = 2.5;
/// A jump is larger still, also beside the changes just before it.
const LEAST_JUMP: f64 = 4.0;
/// What a jump needs on top of that, on a log scale.
const LEAST_SHARE: f64 = 0.1;
const SHORTEST: usize = 3;
/// A level is measured on at least this many rows, where there are so many.
const ROWS_OF_A_LEVEL: usize = 14;
const MOST_JUMPS: usize = 3;
/// A jump outweighs the series' ordinary episodes this many times.
const STANDS_OUT: f64 = 2.0;
const MOST_EPISODES: usize = 300;

#[derive(Clone, Debug)]
pub enum Jump {
    Shock(Range<usize>),
    /// An earlier value would now be `gain × value + lift`, which has moved the level by `size`.
    Shift {
        row: usize,
        gain: f64,
        lift: f64,
        size: f64,
    },
    /// The last row or two lie this far from the level, and it is too early to say why.
    Stray {
        row: usize,
        size: f64,
    },
}

impl Jump {
    /// `end` is that of the series.
    pub fn rows(&self, end: usize) -> Range<usize> {
        match *self {
            Self::Shock(ref rows) => rows.clone(),
            Self::Shift { row, .. } | Self::Stray { row, .. } => row..end,
        }
    }
}

/// Rows that stayed on one side of the level before them.
struct Episode {
    rows: Range<usize>,
    /// On the scale of the search.
    size: f64,
    came_back: bool,
    /// What it is, if it stands out. `None` for a move that is neither a shock nor a clean step.
    jump: Option<Jump>,
}

/// A series on the scale on which its changes are most alike, with earlier episodes undone as they are found.
struct Search {
    values: Vec<f64>,
    is_log: bool,
    /// Rows are compared with those a whole number of these before them.
    cycle: usize,
    drift: f64,
    deviation: f64,
}

/// In order of time.
pub fn find(values: &[f64], timeline: &Timeline) -> Vec<Jump> {
    let Some(mut search) = Search::new(values, timeline.seasons) else { return Vec::new() };
    let Some(episodes) = search.episodes(timeline) else { return Vec::new() };
    let weight = |episode: &Episode| episode.size.abs() * (episode.rows.len().min(2 * ROWS_OF_A_LEVEL) as f64).sqrt();
    let mut weights: Vec<_> = episodes.iter().map(weight).chain([0.0]).collect();
    rank(&mut weights, |weight| -weight);
    let standing_out = weights.windows(2).take(MOST_JUMPS).rfind(|pair| pair[0] >= STANDS_OUT * pair[1]);
    let least_weight = standing_out.map_or(f64::INFINITY, |pair| pair[0]);

    let is_one_off = |episode: &&Episode| {
        let is_alike = |other: &&Episode| other.rows != episode.rows && other.size / episode.size > 0.4;
        let mut alike = episodes.iter().filter(is_alike);
        match episode.jump {
            Some(Jump::Stray { .. }) => alike.next().is_none(),
            _ if weight(episode) < least_weight => false,
            Some(Jump::Shock(_)) => {
                !alike.any(|other| timeline.is_a_year_apart(other.rows.start, episode.rows.start))
                    && !may_be_a_season(&episode.rows, values, timeline)
            }
            // Until it has outlasted the earlier episodes of its kind, it is likely to end as they did.
            _ => !alike.any(|other| other.came_back && other.rows.len() >= episode.rows.len()),
        }
    };
    episodes.iter().filter(is_one_off).filter_map(|episode| episode.jump.clone()).collect()
}

/// Whether the model has a yearly season, and no other year shows what these dates are usually like.
fn may_be_a_season(rows: &Range<usize>, values: &[f64], timeline: &Timeline) -> bool {
    let other_years = [-1, 1].map(|years| timeline.in_other_year(rows.start.midpoint(rows.end), years));
    timeline.seasons.iter().any(|&season| timeline.is_yearly(season))
        && !other_years.into_iter().flatten().any(|row| values.get(row).is_some_and(|value| !value.is_nan()))
}

impl Search {
    fn new(values: &[f64], seasons: &[usize]) -> Option<Self> {
        let is_log = observed(values).all(|value| value >= 0.0);
        // Rounding hides changes of less than one.
        let one = if observed(values).all(|value| value.fract() == 0.0) { 1.0 } else { 0.0 };
        let least = if is_log { one / mean(observed(values).filter(|&value| value > 0.0)) } else { one };
        let scaled = |&value: &f64| {
            if !is_log {
                value
            } else if value > 0.0 {
                value.ln()
            } else {
                f64::NAN
            }
        };
        let values: Vec<_> = values.iter().map(scaled).collect();

        let fit = |cycle: usize| {
            // Every change would be slow to sort, and an odd stride meets all phases of the usual seasons.
            let pairs = values.iter().skip(cycle).zip(&values).step_by((values.len() / 500) | 1);
            let mut changes: Vec<_> = pairs.map(|(now, then)| now - then).filter(|change| !change.is_nan()).collect();
            (changes.len() >= 12.max(2 * cycle).min(100)).then(|| {
                let drift = median(&mut changes);
                changes.iter_mut().for_each(|change| *change = (*change - drift).abs());
                // Half of a normal's values lie within 0.674 deviations, and 80% within 1.28.
                let wide = changes.len() * 4 / 5;
                let wide = *changes.select_nth_unstable_by(wide, f64::total_cmp).1 / 1.28;
                // Over a long pause, even the noise in the drift would add up to a shift.
                let drift = if drift.abs() * (changes.len() as f64).sqrt() > 3.0 * wide { drift } else { 0.0 };
                (cycle, drift, wide.min(2.0 * median(&mut changes) / 0.674).max(0.5 * wide).max(least))
            })
        };
        let cycles = std::iter::once(1).chain(seasons.iter().copied().filter(|season| 3 * season <= values.len()));
        let (cycle, drift, deviation) = cycles.filter_map(fit).min_by(|a, b| a.2.total_cmp(&b.2))?;
        let deviation = deviation.max(1e-9 * if is_log { 1.0 } else { mean(observed(&values).map(f64::abs)) });
        (deviation > 0.0).then_some(Self { values, is_log, cycle, drift, deviation })
    }

    /// `None` if there are too many.
    fn episodes(&mut self, timeline: &Timeline) -> Option<Vec<Episode>> {
        let (mut episodes, mut row) = (Vec::new(), self.cycle.max(SHORTEST));
        while row < self.values.len() {
            let change = self.values[row] - self.values[row - self.cycle] - self.drift;
            let is_suspect = !self.values[row].is_nan() && (change.is_nan() || change.abs() > TRIGGER * self.deviation);
            let Some(episode) = is_suspect.then(|| self.episode(row, timeline)).flatten() else {
                row += 1;
                continue;
            };
            if episode.came_back {
                self.values[episode.rows.clone()].fill(f64::NAN);
                row = episode.rows.end;
            } else {
                self.values[..row].iter_mut().for_each(|value| *value += episode.size);
                row += SHORTEST.max(self.cycle);
            }
            episodes.push(episode);
            if episodes.len() > MOST_EPISODES {
                return None;
            }
        }
        Some(episodes)
    }

    /// What `row` would be if nothing had happened from `start` on. NaN if the rows before do not say.
    fn expected(&self, row: usize, start: usize) -> f64 {
        let nearest = (row - start) / self.cycle + 1;
        // Without a season, a level that wanders is told best by its last few rows.
        let cycles = if self.cycle == 1 { SHORTEST } else { ROWS_OF_A_LEVEL.div_ceil(self.cycle) };
        let earlier =
            (nearest..=row / self.cycle).map(|back| self.values[row - back * self.cycle] + self.drift * back as f64);
        mean(earlier.take(400).filter(|value| !value.is_nan()).take(cycles))
    }

    fn episode(&self, start: usize, timeline: &Timeline) -> Option<Episode> {
        let gap = |row: usize| (row, self.values[row] - self.expected(row, start));
        let gaps = || {
            (start..self.values.len())
                .filter(|&row| !self.values[row].is_nan())
                .map(gap)
                .take_while(|(_, gap)| !gap.is_nan())
        };
        let mut first: Vec<_> = gaps().take(SHORTEST).map(|(_, gap)| gap).collect();
        let opening = *first.first().filter(|gap| gap.abs() > TRIGGER * self.deviation)?;
        let side = opening.signum();
        let early = median(&mut first) * side;
        if first.len() < SHORTEST || early < (LEAST_SIZE - 0.5) * self.deviation {
            return self.spike(start, opening, first.len() < SHORTEST && first.iter().all(|gap| gap / opening > 0.5));
        }
        if opening.abs() < 0.3 * early {
            return None;
        }

        // It is over when three rows running are most of the way back. After a year, a return is a change of its own.
        let longest = (self.values.len() / 3).min(timeline.rows_in(365.0).max(12 * ROWS_OF_A_LEVEL));
        let back_below = (0.25 * early).max(self.deviation);
        let (mut inside, mut calm) = (Vec::new(), 0);
        for (row, gap) in gaps().take(longest + SHORTEST) {
            inside.push((row, gap));
            calm = if gap * side < back_below { calm + 1 } else { 0 };
            if calm == SHORTEST {
                break;
            }
        }
        let came_back = calm == SHORTEST
            || (calm > 0
                && inside[inside.len() - 1].0 + 1 == self.values.len()
                && early > 2.0 * LEAST_SIZE * self.deviation);
        let end = if came_back { inside[inside.len() - calm].0 } else { self.values.len() };
        inside.truncate((inside.len() - if came_back { calm } else { 0 }).min(ROWS_OF_A_LEVEL.max(self.cycle)));
        let size = mean(inside.iter().map(|&(_, gap)| gap));
        if size * side < LEAST_SIZE * self.deviation {
            return None;
        }
        // A single odd day is no more than a holiday.
        let is_long = inside.len() >= SHORTEST && end - start >= timeline.rows_in(1.5);
        let jump = if came_back { Some(Jump::Shock(start..end)) } else { self.step(start, &inside, size) };
        Some(Episode {
            rows: start..end,
            size,
            came_back,
            jump: jump.filter(|_| is_long && self.is_sudden(start, opening, size)),
        })
    }

    /// Whether a move came at once, out of calm. A level that wanders gets as far, given time.
    fn is_sudden(&self, row: usize, opening: f64, size: f64) -> bool {
        let change = |row: usize| (self.values[row] - self.values[row - self.cycle] - self.drift).abs();
        let before: Vec<_> =
            (self.cycle..row).rev().map(change).filter(|change| !change.is_nan()).take(2 * ROWS_OF_A_LEVEL).collect();
        // A normal's deviation is 1.25 times its mean size, and few rows tell it poorly.
        let deviation = (1.25 * mean(before.iter().copied())).max(self.deviation)
            * (1.0 + 4.0 / before.len() as f64 - 2.0 / ROWS_OF_A_LEVEL as f64);
        // On a smooth series, a move of a few percent is many deviations, and still no new level.
        let least = LEAST_JUMP * deviation + if self.is_log { LEAST_SHARE } else { 0.0 };
        opening / size > 0.5
            && size.abs() > least
            && before.iter().take(SHORTEST).all(|change| *change < 0.6 * size.abs())
    }

    fn spike(&self, row: usize, size: f64, is_latest: bool) -> Option<Episode> {
        let value = self.values[row];
        let jump = (is_latest && self.is_sudden(row, size, size / 1.5))
            .then(|| Jump::Stray { row, size: self.unscaled(value) - self.unscaled(value - size) });
        (size.abs() > LEAST_JUMP * self.deviation).then_some(Episode {
            rows: row..row + 1,
            size,
            came_back: true,
            jump,
        })
    }

    /// The shift that turns the expected rows into those found, by a factor or by an amount. `None` if neither fits.
    fn step(&self, row: usize, gaps: &[(usize, f64)], size: f64) -> Option<Jump> {
        let pairs =
            || gaps.iter().map(|&(row, gap)| (self.unscaled(self.values[row] - gap), self.unscaled(self.values[row])));
        let amount = mean(pairs().map(|(expected, found)| found - expected));
        let miss = |gain: f64, lift: f64| mean(pairs().map(|(expected, found)| (gain * expected + lift - found).abs()));
        // Most positive series change by a factor, so an amount must fit clearly better.
        let by_factor = self.is_log && (gaps.len() < 7 || 0.7 * miss(size.exp(), 0.0) <= miss(1.0, amount));
        let (gain, lift) = if by_factor { (size.exp(), 0.0) } else { (1.0, amount) };
        let scatter = mean(gaps.iter().map(|(_, gap)| (gap - size).abs()));
        let is_clean = scatter < (0.25 * size.abs()).max(1.2 * self.deviation);
        is_clean.then_some(Jump::Shift { row, gain, lift, size: amount })
    }

    fn unscaled(&self, value: f64) -> f64 {
        if self.is_log { value.exp() } else { value }
    }
}
