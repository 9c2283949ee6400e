//! Simple forecasts of one cell, for the network to mix.

use super::fitted::Fitted;
use super::smoothers::Outlook;
use super::track::Track;
use crate::inputs::frame::Frame;
use crate::statistics::small_median;

/// The candidates come in this order: the fitted ones, the plain ones, then those of each season.
pub const FITTED: usize = Outlook::FORECASTS + 1;
const PLAIN: usize = 12;
pub const UNSEASONAL: usize = FITTED + PLAIN;
pub const PER_SEASON: usize = 14;
/// The earlier seasons that are looked at.
const SOURCES: usize = 10;
/// As a share of the slope.
const SLOPE_ERROR: f32 = 0.1;
const SLOPE_DAMPING: [f64; 2] = [0.8, 0.95];

/// The rows beyond half the history. There, a slope is followed only as far as the smoothers believe in one.
fn beyond_reach(last: usize, lead: usize) -> f32 {
    lead.saturating_sub(last / 2 + 1) as f32
}

pub fn count(seasons: usize) -> usize {
    UNSEASONAL + PER_SEASON * seasons
}

/// How much one season's candidates had to go on.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    /// Zero until it has come round.
    pub season: usize,
    pub sources: usize,
    /// The mean distance of the level-adjusted source values from their mean.
    pub scatter: f64,
}

pub struct Candidates<'a> {
    pub track: Track,
    pub fitted: Fitted,
    pub frame: &'a Frame,
    pub seasons: &'a [usize],
    pub non_negative: bool,
}

/// Weighted sums over the source rows, and over the levels at the same lead before each.
#[derive(Default)]
struct Sums {
    weight: f64,
    value: f64,
    last: f64,
    fast: f64,
    medium: f64,
    cycle: f64,
    around: f64,
}

impl Sums {
    #[inline]
    fn add(&mut self, weight: f64, source: &Sums) {
        self.weight += weight;
        self.value += weight * source.value;
        self.last += weight * source.last;
        self.fast += weight * source.fast;
        self.medium += weight * source.medium;
        self.cycle += weight * source.cycle;
        self.around += weight * source.around;
    }

    fn mean(&self) -> Self {
        let mut mean = Self::default();
        mean.add(1.0 / self.weight, self);
        mean
    }
}

impl Candidates<'_> {
    /// Forecasts `lead` rows past the track's row `last`, from the rows up to it.
    pub fn write(&self, last: usize, lead: usize, values: &mut [f64], evidence: &mut [Evidence]) {
        let followed = lead - (beyond_reach(last, lead) * (1.0 - self.fitted.outlook(last).sloping_weight())) as usize;
        let (unseasonal, seasonal) = values.split_at_mut(UNSEASONAL);
        unseasonal[..Outlook::FORECASTS].copy_from_slice(&self.fitted.forecasts(last, lead, followed));
        unseasonal[Outlook::FORECASTS] = self.latest_pace(last, followed);
        unseasonal[FITTED..].copy_from_slice(&self.plain(last, followed));
        let mut fallback = [self.track.states[last].levels[0]; PER_SEASON];
        for ((&season, values), evidence) in
            self.seasons.iter().zip(seasonal.chunks_exact_mut(PER_SEASON)).zip(evidence)
        {
            // A season that has not come round yet repeats the shorter one.
            (fallback, *evidence) = self.seasonal(last, lead, season).unwrap_or((fallback, Evidence::default()));
            values.copy_from_slice(&fallback);
        }
        if self.non_negative {
            let zero = self.track.zero();
            values.iter_mut().for_each(|value| *value = if *value < zero { zero } else { *value });
        }
    }

    /// The mean size of the error from following a slope for longer than it is known to last.
    pub fn slope_error(&self, last: usize, lead: usize) -> f64 {
        f64::from(SLOPE_ERROR * beyond_reach(last, lead) * self.fitted.outlook(last).slope().abs())
    }

    /// Goes on as fast as over the last cycle, as a running total does.
    fn latest_pace(&self, last: usize, lead: usize) -> f64 {
        let (states, back) = (&self.track.states, self.seasons.first().map_or(4, |&season| season).min(last));
        states[last].value + (states[last].value - states[last - back].value) * lead as f64 / back.max(1) as f64
    }

    fn plain(&self, last: usize, lead: usize) -> [f64; PLAIN] {
        let state = &self.track.states[last];
        let [fast, medium, slow, slowest] = state.levels;
        let damped = SLOPE_DAMPING.map(|keep| keep * (1.0 - keep.powi(lead as i32)) / (1.0 - keep));
        let steps = lead as f64;
        [
            state.raw,
            fast,
            medium,
            slow,
            slowest,
            self.track.window_median::<5>(last),
            self.track.long_median(last),
            state.value + damped[0] * state.slopes[0],
            state.value + damped[1] * state.slopes[1],
            state.value + steps * state.slopes[2],
            // An average lags a trend by a known number of rows.
            fast + (steps + 1.5) * state.slopes[2],
            medium + (steps + 5.7) * state.slopes[2],
        ]
    }

    fn seasonal(&self, last: usize, lead: usize, season: usize) -> Option<([f64; PER_SEASON], Evidence)> {
        let (track, target) = (&self.track, last + lead);
        let nearest = lead.div_ceil(season);
        let sources = (target / season + 1).saturating_sub(nearest).min(SOURCES);
        if sources == 0 {
            return None;
        }
        let (mut recent, mut long) = (Sums::default(), Sums::default());
        let [mut raw, mut adjusted, mut changes] = [[0.0; SOURCES]; 3];
        let (mut recent_weight, mut long_weight) = (1.0, 1.0);
        for source in 0..sources {
            let back = (nearest + source) * season;
            let (row, then) = (target - back, last.saturating_sub(back));
            let state = &track.states[then];
            let sums = Sums {
                weight: 1.0,
                value: track.states[row].value,
                last: state.value,
                fast: state.levels[0],
                medium: state.levels[1],
                cycle: track.window_mean(then, season, last),
                around: track.window_mean(row + season / 2, season, last),
            };
            let likeness = self.likeness(track.start + target, track.start + row);
            recent.add(recent_weight * likeness, &sums);
            long.add(long_weight * likeness, &sums);
            (recent_weight, long_weight) = (recent_weight * 0.45, long_weight * 0.87);
            (raw[source], adjusted[source]) = (sums.value, sums.value - sums.around);
            changes[source] = sums.value - sums.last;
        }

        let (recent, long, now) = (recent.mean(), long.mean(), &track.states[last]);
        let cycle = track.window_mean(last, season, last);
        let shape = long.value - long.around;
        let scatter = adjusted[..sources].iter().map(|value| (value - shape).abs()).sum::<f64>() / sources as f64;
        let values = [
            raw[0],
            recent.value,
            long.value,
            small_median(&mut raw[..sources.min(5)]),
            recent.value + now.value - recent.last,
            long.value + now.value - long.last,
            long.value + now.levels[0] - long.fast,
            recent.value + cycle - recent.cycle,
            self.rescaled(recent.value, now.levels[0], recent.fast),
            self.rescaled(long.value, now.levels[1], long.medium),
            self.rescaled(long.value, cycle, long.cycle),
            self.rescaled(long.value, cycle, long.around),
            track.window_mean(last, 3 * season, last) + shape,
            now.value + small_median(&mut changes[..sources.min(7)]),
        ];
        Some((values, Evidence { season, sources, scatter }))
    }

    /// Moves a value from one level to another: by their ratio for a positive series, else by their difference.
    fn rescaled(&self, value: f64, now: f64, then: f64) -> f64 {
        let zero = self.track.zero();
        if self.non_negative && then > zero {
            value + (value - zero) * ((now - then) / (then - zero)).clamp(-1.0, 3.0)
        } else {
            value + now - then
        }
    }

    /// Source rows count for more when their covariates and kind of day match the target's.
    #[inline]
    fn likeness(&self, target: usize, source: usize) -> f64 {
        let (wanted, found) = (self.frame.covariates(target), self.frame.covariates(source));
        let mut gap = if self.frame.weekend[target] == self.frame.weekend[source] { 0.0 } else { 2.0 };
        if !wanted.is_empty() {
            let squares: f32 = wanted.iter().zip(found).map(|(a, b)| (a - b).powi(2).min(6.0)).sum();
            gap += f64::from(squares) / (wanted.len() as f64).sqrt();
        }
        if gap == 0.0 { 1.0 } else { 1.0 / (1.0 + gap).powi(2) }
    }
}
