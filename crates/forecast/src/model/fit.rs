//! From a table to a trained model.

use rand::SeedableRng;

use super::modelled::Modelled;
pub use super::setup::{rows_needed, steps};
use super::total::Total;
use super::{pretrained, setup};
use crate::compute::{Job, Rng};
use crate::error::{Note, Result};
use crate::inputs::Part;
use crate::inputs::frame::Frame;
use crate::model::{Model, Staged, Stages};
use crate::options::{EncoderKind, FitOptions, Preset};
use crate::table::{Grid, Steps, Table};
use crate::{joint, leads, marginal, relations};

pub async fn fit(table: Table, options: &FitOptions, job: &Job<'_>) -> Result<(Model, Vec<Note>)> {
    fit_steps(steps(table, options)?, options, job).await
}

/// The times that a forecast of this table would have.
pub fn future_times(table: Table, options: &FitOptions) -> Result<Vec<f64>> {
    let steps = steps(table, options)?;
    steps.clock(options.time_zone.as_ref(), &options.holidays).following(&steps.table.time, options.horizon)
}

pub async fn fit_steps(steps: Steps, options: &FitOptions, job: &Job<'_>) -> Result<(Model, Vec<Note>)> {
    job.report("prepare", 0, 1);
    let (clock, mut notes) = (steps.clock(options.time_zone.as_ref(), &options.holidays), steps.notes.clone());
    let table = Grid::new(clock, &steps.table.time).place(&steps.table);
    let mut settings = setup::settings(&table, clock, options, &mut notes)?;
    if settings.encoder != EncoderKind::Smoothing {
        job.backend()?;
    }
    let frame = Frame::new(&settings, &table, None)?;
    if let Some(upcoming) = &options.upcoming {
        super::forecast::early::check(upcoming, options.preset, &settings, &steps.table, &frame)?;
    }
    drop(table);
    drop(steps);
    let adviser = pretrained::adviser_for(options, job).await?;

    let relations = if options.relations == Some(false) { Vec::new() } else { relations::find(&frame.series) };
    notes.extend(relations::notes(&relations, &settings, &frame));

    let rng = &mut Rng::seed_from_u64(options.seed);
    let stages = match options.preset {
        Preset::Default => {
            let (mut leads, mut drivers) = (Vec::new(), Vec::new());
            if settings.has(Part::Leads) {
                leads = leads::find(&frame.series, &settings.seasons, settings.horizon, &job.team).await;
                drivers = leads::drivers::find(&settings, &frame, &leads);
            }
            notes.extend(leads::notes(&leads::infos(&leads, &drivers, &settings.series_names(), settings.frequency)));
            let total =
                Total::choose(&settings, &frame.series, &relations, &drivers).filter(|_| settings.has(Part::Total));
            let modelled = Modelled::new(&settings, &frame, &leads, &drivers, total.as_ref(), frame.time.len());
            let (scaling, windows) =
                marginal::train(&modelled.settings, &modelled.frame, options.training, rng, job).await?;
            notes.extend(Modelled::notes(&settings, &frame, &drivers, &scaling, frame.time.len()));
            drop(frame);
            let total = total.map(|total| total.measured(&windows, &modelled.settings));
            let joint = joint::train(&mut settings, &modelled.frame, windows, options, rng, &job.alone()).await?;
            let pretrained = match adviser {
                Some(adviser) => Some(adviser.weigh(&modelled.settings, &modelled.frame, &scaling, job).await?),
                None => None,
            };
            Stages::Default(Box::new(Staged { scaling, joint, leads, drivers, total, pretrained }))
        }
        Preset::Paper => {
            Stages::Paper(job.backend()?.train_paper(&mut settings, &frame, options, rng, job.on_progress).await?)
        }
    };
    Ok((Model { settings, relations, stages, recipe: options.recipe.clone() }, notes))
}
