//! The SDE that the options ask for.

use crate::diffusion::{Sde, SdeKind};
use crate::error::{Error, Result};
use crate::options::FitOptions;

pub fn chosen_sde(options: &FitOptions) -> Result<Sde> {
    let (published, range) = (Sde::published(options.sde), options.noise_range);
    let sde = Sde {
        min: range.min.unwrap_or(published.min),
        max: range.max.unwrap_or(published.max),
        levels: options.noise_levels,
        ..published
    };
    if sde.kind != SdeKind::Ve || range.max.is_some() {
        check_range(&sde)?;
    }
    Ok(sde)
}

/// VE's top σ comes from the training points, unless it was given.
pub fn set_top_sigma(sde: &mut Sde, options: &FitOptions, largest_distance: impl FnOnce() -> f64) -> Result<()> {
    if sde.kind == SdeKind::Ve && options.noise_range.max.is_none() {
        // The prior must drown the data, even when a small sample has no two points far apart.
        sde.max = largest_distance().max(5.0);
    }
    check_range(sde)
}

fn check_range(sde: &Sde) -> Result<()> {
    if sde.is_valid() {
        return Ok(());
    }
    let (min, max, top) = (sde.min, sde.max, sde.largest_max());
    Err(Error::invalid_option(format!(
        "noiseRange must have 0.000001 ≤ min < max ≤ {top}, but it runs from {min} to {max}."
    )))
}
