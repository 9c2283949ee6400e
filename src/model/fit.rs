//! From a table to a trained model.

use rand::SeedableRng;

use super::setup;
pub use super::setup::rows_needed;
use crate::compute::{Job, Rng};
use crate::error::{Note, Result};
use crate::inputs::frame::Frame;
use crate::model::{Model, Stages};
use crate::options::{FitOptions, Preset};
use crate::table::{Regular, Table, regularize};
use crate::{joint, marginal, paper};

pub async fn fit(table: Table, options: &FitOptions, job: &Job<'_>) -> Result<(Model, Vec<Note>)> {
    fit_regular(regularize(table, None)?, options, job).await
}

pub async fn fit_regular(regular: Regular, options: &FitOptions, job: &Job<'_>) -> Result<(Model, Vec<Note>)> {
    job.report("prepare", 0, 1);
    let Regular { table, frequency, mut notes } = regular;
    let mut settings = setup::settings(&table, frequency, options, &mut notes)?;
    let frame = Frame::new(&settings, &table, None)?;
    drop(table);

    let rng = &mut Rng::seed_from_u64(options.seed);
    let stages = match options.preset {
        Preset::Default => {
            let (scaling, windows) = marginal::train(&settings, &frame, options.training, rng, job).await?;
            Stages::Default { scaling, latent: joint::train(&mut settings, windows, options, rng, job).await? }
        }
        Preset::Paper => Stages::Paper(paper::train(&mut settings, &frame, options, rng, job).await?),
    };
    Ok((Model { settings, stages }, notes))
}
