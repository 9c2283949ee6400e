//! The marginal network's inputs. A cell is one series, forecast from one origin for one later row.

use super::bounds::Cuts;
use super::candidates::{self, Candidates, Evidence, FITTED, PER_SEASON, UNSEASONAL};
use super::events::{Events, Timeline, Unsettled};
use super::fitted::Fitted;
use super::prior::Prior;
use super::skill::{self, Skill};
use super::track::Track;
use super::{Marginals, Rivals};
use crate::effects::SeriesEffects;
use crate::inputs::frame::Frame;
use crate::inputs::{Series, Settings};

/// Candidates further from their mix than this many units are cut off.
const WIDEST_CANDIDATE: f64 = 12.0;
/// These come first, then one for each candidate, the general ones, and those of each season.
pub const FITTED_FEATURES: usize = 7;
const GENERAL_FEATURES: usize = 13;
const SEASON_FEATURES: usize = 3;
/// About how many rows the errors at the next step are averaged over.
const ROWS_OF_AN_ERROR: usize = 100;
/// Older rows add little, and would make long tables slow.
const ROWS_USED: usize = 30_000;

/// Network inputs, by rows, and what is needed to turn the outputs back into the data's units.
pub struct Cells {
    pub feature_count: usize,
    pub candidate_count: usize,
    pub features: Vec<f32>,
    /// Each candidate's distance from the centre, in units.
    pub candidates: Vec<f32>,
    /// Each candidate's merit, less 1.
    pub priors: Vec<f32>,
    pub centres: Vec<f64>,
    pub units: Vec<f64>,
}

impl Cells {
    pub fn new(settings: &Settings) -> Self {
        let seasons = settings.seasons.len();
        let candidate_count = candidates::count(seasons);
        let known = settings.calendar.width() + 2 * settings.shared_covariates();
        Self {
            feature_count: FITTED_FEATURES + candidate_count + GENERAL_FEATURES + SEASON_FEATURES * seasons + known,
            candidate_count,
            features: Vec::new(),
            candidates: Vec::new(),
            priors: Vec::new(),
            centres: Vec::new(),
            units: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        [&mut self.features, &mut self.candidates, &mut self.priors].into_iter().for_each(Vec::clear);
        [&mut self.centres, &mut self.units].into_iter().for_each(Vec::clear);
    }

    pub fn count(&self) -> usize {
        self.centres.len()
    }
}

/// One series, ready to describe any of its cells.
pub struct SeriesView<'a> {
    candidates: Candidates<'a>,
    skill: Skill,
    pub effects: SeriesEffects,
    pub events: Events,
    pub unsettled: Unsettled,
    /// The sum of the yearly noise levels before each row.
    noise_sums: Vec<f64>,
    history: &'a [f64],
    series: Series,
    horizon: usize,
    probes_alone: bool,
    values: Vec<f64>,
    merits: Vec<f32>,
    evidence: Vec<Evidence>,
}

impl<'a> SeriesView<'a> {
    /// Sees the frame's rows before `origins.end()`. `None` when they hold no value of this series.
    pub fn new(
        settings: &'a Settings,
        stage: &Marginals,
        frame: &'a Frame,
        index: usize,
        origins: std::ops::RangeInclusive<usize>,
    ) -> Option<Self> {
        let (values, effects) = (&frame.series[index][..*origins.end()], stage.effects.of(settings, frame, index));
        let series = settings.series[index].updated(values);
        let plain = effects.remove(&Cuts::new(&series, values).uncut(values));
        let events = Events::find(values, &plain, settings, &Timeline::new(settings, frame));
        let adjusted = events.steadied(&plain);
        let track = Track::new(&adjusted, &settings.seasons, Self::reach(settings))?;
        let first_needed = origins.start().saturating_sub(track.start).min(track.states.len());
        let first_needed = track.last_seen_before(first_needed);
        let non_negative = series.non_negative && adjusted.iter().all(|value| value.is_nan() || *value >= 0.0);
        let fitted = Fitted::new(&track, &settings.seasons, non_negative, stage.scoring.first_row(first_needed));
        let candidates = Candidates { track, fitted, frame, seasons: &settings.seasons, non_negative };
        let count = candidates::count(settings.seasons.len());
        let mut noise_sums = vec![0.0];
        (0..values.len()).for_each(|row| noise_sums.push(noise_sums[row] + effects.at(row).noise));
        Some(Self {
            skill: Skill::new(&candidates, &stage.scoring, first_needed),
            candidates,
            effects,
            unsettled: events.unsettled(&adjusted),
            events,
            noise_sums,
            history: values,
            series,
            horizon: settings.horizon,
            probes_alone: stage.scoring.probes_alone,
            values: vec![0.0; count],
            merits: vec![0.0; count],
            evidence: vec![Evidence::default(); settings.seasons.len()],
        })
    }

    /// The history as it would have been without its events, which is what the cells forecast.
    pub fn truths(&self) -> Vec<f64> {
        let plain = self.effects.remove(self.history);
        let (steadied, mut truths) = (self.events.steadied(&plain), self.history.to_vec());
        for (row, truth) in truths.iter_mut().enumerate() {
            if !plain[row].is_nan() && steadied[row] != plain[row] {
                *truth = self.effects.at(row).restore(steadied[row]);
            }
        }
        truths
    }

    /// For some rows after the history.
    pub fn rivals(&self, targets: std::ops::Range<usize>, timeline: &Timeline) -> Vec<Rivals> {
        self.events.rivals(targets, self.history, &self.effects, timeline)
    }

    /// How noisy the target's time of year is, over the rows whose errors were measured.
    fn seasonal_noise(&self, last: usize, target: usize) -> f64 {
        let first = (last + 1).saturating_sub((10 * (target - last)).max(ROWS_OF_AN_ERROR));
        self.effects.at(target).noise * (last + 1 - first) as f64 / (self.noise_sums[last + 1] - self.noise_sums[first])
    }

    /// Whether a correction for the zeros that the series had in training still suits it.
    pub fn still_has_zeros(&self) -> bool {
        self.candidates.track.states.last().is_some_and(|state| state.zero_share > 0.01)
    }

    /// How many rows back the model looks.
    pub fn reach(settings: &Settings) -> usize {
        ROWS_USED.max(3 * settings.seasons.last().unwrap_or(&0))
    }

    /// The frame's rows from the first observed value to the last.
    pub fn span(&self) -> std::ops::Range<usize> {
        let track = &self.candidates.track;
        track.start..track.start + track.states.len()
    }

    /// Adds the cell for the row `target`, from the rows before `origin`, which must be past the span's start.
    pub fn describe(&mut self, origin: usize, target: usize, cells: &mut Cells) {
        let (track, frame) = (&self.candidates.track, self.candidates.frame);
        // After missing rows, the forecast starts from the last observed one and looks further ahead.
        let last = track.last_seen_before(origin - track.start);
        let lead = target - track.start - last;
        let state = &track.states[last];
        self.candidates.write(last, lead, &mut self.values, &mut self.evidence);
        let outlook = self.candidates.fitted.outlook(last);
        let prior = Prior { evidence: &self.evidence, outlook, last, lead, probes_alone: self.probes_alone };
        let errors = self.skill.write(&prior, &mut self.merits);
        let centre = prior.mix(&mut self.merits, &self.values);
        let one = if self.series.whole { 1.0 / track.magnitude } else { 0.0 };
        let theory_over_probed = ((outlook.error(lead) + 1e-6) / (errors.usual + 1e-6)).clamp(0.2, 5.0).ln();
        let usual = f64::from(errors.usual * (prior.share_of_theory() * theory_over_probed).exp());
        let usual =
            (usual * self.seasonal_noise(track.start + last, target)).hypot(self.candidates.slope_error(last, lead));
        let unit = usual.max((0.02 + 0.4 * state.zero_share) * state.mean_change).max(0.2 * one).max(1e-3);

        cells.features.extend::<[f32; FITTED_FEATURES]>([
            2.0 * theory_over_probed,
            0.7 * log_ratio(errors.over_next_row),
            2.0 * outlook.returning_weight() - 0.5,
            2.0 * outlook.sloping_weight() - 0.5,
            2.0 * self.merits[0] - 1.0,
            2.0 * self.merits[FITTED - 1] - 1.0,
            4.0 / (last as f32 + 4.0).sqrt(),
        ]);
        let first = cells.candidates.len();
        let scale = 1.0 / unit;
        cells.candidates.extend(
            self.values
                .iter()
                .map(|value| ((value - centre) * scale).clamp(-WIDEST_CANDIDATE, WIDEST_CANDIDATE) as f32),
        );
        cells.priors.extend(self.merits.iter().map(|merit| merit - 1.0));
        let distances = &cells.candidates[first..];
        cells.features.extend(distances.iter().map(|&distance| squash(distance)));

        let weights = || self.merits.iter().map(|&merit| skill::weight(merit));
        let spread =
            weights().zip(distances).map(|(weight, gap)| weight * gap.abs()).sum::<f32>() / weights().sum::<f32>();
        let height = |value: f64| {
            if self.candidates.non_negative { ((value - track.zero()) * scale).clamp(0.0, 1e3) as f32 } else { 1e3 }
        };
        let known_lead = lead.min(self.horizon) as f32;
        let (effect, plain) = (self.effects.at(target), track.offset + centre * track.magnitude);
        let effect_change = effect.change_since(self.effects.at(track.start + last), plain);
        let general: [f32; GENERAL_FEATURES] = [
            2.0 * known_lead.ln() / (self.horizon as f32 + 1.0).ln() - 1.0,
            2.0 / known_lead,
            (spread + 0.1).ln() + 0.7,
            log_ratio(errors.lately_over_usual) * 2.0,
            log_ratio(errors.early_growth),
            log_ratio((state.mean_change * scale) as f32),
            3.0 / (1.0 + height(centre)),
            2.0 * log_ratio((height(centre) + 0.3) / (height(state.levels[2]) + 0.3)),
            2.0 * state.zero_share as f32,
            0.5 * (one * scale) as f32,
            2.0 * self.merits[FITTED] - 1.0,
            2.0 * self.merits[FITTED + 3] - 1.0,
            squash((effect_change / track.magnitude * scale) as f32),
        ];
        cells.features.extend(general);
        for (evidence, merits) in self.evidence.iter().zip(self.merits[UNSEASONAL..].chunks_exact(PER_SEASON)) {
            let scatter = if evidence.sources > 1 { log_ratio((evidence.scatter * scale) as f32 + 0.1) } else { 0.0 };
            let best = merits.iter().copied().fold(0.0, f32::max);
            cells.features.extend::<[f32; SEASON_FEATURES]>([
                2.0 / (1.0 + evidence.sources as f32),
                scatter,
                3.0 * (best - 1.0),
            ]);
        }
        cells.features.extend(frame.calendar(target).iter().map(|term| 0.7 * term));
        for (&now, &before) in frame.covariates(target).iter().zip(frame.covariates(track.start + last)) {
            cells.features.extend([squash(now), squash(now - before)]);
        }
        cells.centres.push(effect.restore(plain));
        cells.units.push(effect.restore_spread(unit * track.magnitude));
    }
}

/// Nearly the identity around zero, and never beyond ±4.
fn squash(value: f32) -> f32 {
    let value = value.clamp(-1e6, 1e6);
    value / (1.0 + 0.25 * value.abs())
}

fn log_ratio(ratio: f32) -> f32 {
    ratio.clamp(0.05, 20.0).ln()
}
