//! Trains the first stage, and scores held-out windows with it for the next stage to learn from.

mod examples;
mod held_out;
mod steady;
mod truths;
mod views;

use crate::compute::{Job, Rng};
use crate::effects::Effects;
use crate::error::Result;
use crate::inputs::frame::Frame;
use crate::inputs::{Part, Settings};
use crate::marginal::{Calibration, MEMBERS, Marginals, Scoring, SeriesView};
use crate::nn::schedule::Schedule;
use crate::options::Training;
use crate::statistics::observed;
pub use held_out::Windows;
use truths::Truths;
use views::Views;

const VALUES_TO_TRUST: f32 = 40.0;

/// Only the team's leader gets to the end.
pub async fn train(
    settings: &Settings,
    frame: &Frame,
    training: Training,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<(Marginals, Windows)> {
    let (rows, reach) = (frame.time.len(), SeriesView::reach(settings));
    let mut active: Vec<_> = (0..frame.series.len()).filter(|&index| !settings.series[index].constant).collect();
    // So that the order of the columns does not change which cells are drawn.
    active.sort_by_key(|&index| &settings.series[index].name);
    let steady = steady::steadied(settings, frame);
    let effects = Effects::fit(settings, &steady);
    let counts = || active.iter().map(|&index| observed(&steady.series[index]).count());
    let (used, values) = (counts().max().unwrap_or(0).min(reach), counts().sum());
    let starts = active.iter().filter_map(|&index| steady.series[index].iter().position(|value| !value.is_nan()));
    let first_row = starts.min().unwrap_or(0).max(rows.saturating_sub(reach));
    drop(steady);

    let frame = &*effects.without_closed_rows(settings, frame);
    let mut stage = Marginals {
        effects,
        scoring: Scoring::new(settings.horizon, used, active.len(), &settings.seasons),
        calibration: Calibration::default(),
        zeros: Vec::new(),
        weights: Vec::new(),
    };
    let source = Source {
        settings,
        frame,
        active,
        first_row,
        values,
        block: (used / 40).max((2 * settings.horizon).min(used / 12)).max(1),
    };
    let mut views = Views::new(&source, &job.team);
    let examples = source.examples(&mut views, &stage, rng, job).await;
    // Many series have more to teach, and their users expect to wait longer.
    let steps = (examples.count() / 40).clamp(200, 500) + (2 * source.active.len()).min(1000);
    let schedule =
        Schedule { stage: "train-scaling", steps, peak_rate: 0.008, warm_up: 0.05, weight_decay: 0.1, patience: None };
    stage.weights = if examples.count() == 0 || !settings.has(Part::Mixing) {
        examples.network.layout.initial_weights(rng)
    } else {
        job.train_stack(&examples.network.layout, &examples, &schedule.with_options(training), rng).await?
    };
    // On a few dozen values there is little to validate with, so the outputs are shrunk towards an untrained network's.
    let boldness = values as f32 / (values as f32 + VALUES_TO_TRUST);
    for entry in examples.network.layout.entries.iter().filter(|entry| !entry.name.starts_with("hidden")) {
        stage.weights[entry.range()].iter_mut().for_each(|weight| *weight *= boldness);
    }
    if job.team.place == 0 && settings.has(Part::Calibration) {
        let cells = examples.cross_validated(&stage.weights);
        stage.calibration = Calibration::fit(&cells, settings.horizon, used, source.active.len());
    }
    drop(examples);
    let windows = held_out::windows(&source, views, &mut stage, rng, &job.team).await?;
    Ok((stage, windows))
}

/// The training rows, and how they are split.
struct Source<'a> {
    settings: &'a Settings,
    frame: &'a Frame,
    active: Vec<usize>,
    /// The first row that any series is learned from.
    first_row: usize,
    /// How many values there are to learn from.
    values: usize,
    /// The length of a held-out block of time.
    block: usize,
}

impl Source<'_> {
    /// The member that does not train on a row.
    fn held_out_by(&self, row: usize) -> usize {
        (self.frame.time.len() - 1 - row) / self.block % MEMBERS
    }

    /// Maps a uniform draw to one of `choices`, favouring the later ones, and the more so the more there is to learn from.
    fn recent(&self, draw: f64, choices: usize) -> usize {
        let plenty = self.values as f64 / (self.values as f64 + 10_000.0);
        ((draw.powf(0.7 - 0.3 * plenty) * choices as f64) as usize).min(choices - 1)
    }

    /// Origins before this have too little history to be like a real forecast's.
    fn first_origin(&self, span: &std::ops::Range<usize>) -> usize {
        let season = self.settings.seasons.iter().rfind(|&&season| 4 * season <= span.len()).unwrap_or(&0);
        span.start + (season + 4).max(span.len() / 8).min(span.len() / 3).max(1)
    }
}

/// Maps a uniform draw to a lead, up to `longest`. Near leads differ most from one another, so they are drawn most.
fn lead_of(draw: f64, longest: usize) -> usize {
    ((longest as f64 + 1.0).powf(draw.powf(0.7)) as usize).clamp(1, longest)
}
