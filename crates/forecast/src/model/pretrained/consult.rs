//! What the pretrained forecaster is shown. `pkg/src/pretrained/cost.ts` counts its work by the same rules.

use super::{Forecaster, Quantiles};
use crate::compute::Job;
use crate::error::Result;
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::marginal::{Marginals, SeriesView};
use crate::statistics::observed;

/// Three years of days. The cost grows in step with the rows.
pub const USUAL_CONTEXT: usize = 1120;
/// The network was trained on no longer a horizon.
pub const MOST_STEPS: usize = 1024;
/// This many series attend to one another at most, which bounds the memory.
pub const LARGEST_GROUP: usize = 16;

/// A series, and the quantiles of its plain values at each step.
pub type Forecast = (usize, Vec<Quantiles>);

/// An intermittent series is left to the first stage, which keeps its share of zeros and its mean.
/// They come by name, so that the order of the columns does not decide which are grouped.
pub fn suitable(settings: &Settings, stage: &Marginals) -> Vec<usize> {
    let mut series: Vec<_> = (0..settings.series.len()).filter(|&series| stage.zeros[series].is_none()).collect();
    series.sort_by_key(|&series| &settings.series[series].name);
    series
}

pub fn report(job: &Job, share: f64) {
    job.report("pretrained", (1000.0 * share) as usize, 1000);
}

pub struct Question<'a> {
    pub settings: &'a Settings,
    pub frame: &'a Frame,
    pub stage: &'a Marginals,
    pub origin: usize,
    pub steps: usize,
}

impl Question<'_> {
    /// Leaves out a series whose context does not vary.
    pub async fn ask(
        &self,
        forecaster: &dyn Forecaster,
        series: &[usize],
        on_share: &dyn Fn(f64),
    ) -> Result<Vec<Forecast>> {
        let shown: Vec<_> = series.iter().filter_map(|&series| Some((series, self.context(series)?))).collect();
        let (groups, steps) = (shown.len().div_ceil(LARGEST_GROUP), self.steps.min(MOST_STEPS));
        let mut forecasts = Vec::new();
        for index in 0..groups {
            let group = &shown[index * shown.len() / groups..(index + 1) * shown.len() / groups];
            let starts = group.iter().filter_map(|(_, values)| values.iter().position(|value| !value.is_nan()));
            let start = starts.min().unwrap_or(0);
            let histories: Vec<_> = group.iter().map(|(_, values)| values[start..].to_vec()).collect();
            let on_share = |share: f64| on_share((index as f64 + share) / groups as f64);
            let quantiles = forecaster.forecast(&histories, steps, &on_share).await?;
            let members = group.iter().map(|(series, _)| *series);
            forecasts.extend(members.zip(quantiles.chunks_exact(steps).map(<[_]>::to_vec)));
        }
        Ok(forecasts)
    }

    /// The last rows without their effects. Stops are gaps, as each path draws its own. Shifts and shocks stay in:
    /// another reading of them is much of what a second opinion is for.
    fn context(&self, series: usize) -> Option<Vec<f64>> {
        let Self { settings, frame, stage, origin, .. } = *self;
        let view = SeriesView::new(settings, stage, frame, series, origin..=origin)?;
        let (history, steadied) = (&frame.series[series][..origin], view.truths());
        let first = origin.saturating_sub(USUAL_CONTEXT.max(3 * settings.horizon.min(MOST_STEPS)));
        let plain = |row: usize| match history[row] == 0.0 && steadied[row].is_nan() {
            true => f64::NAN,
            false => view.effects.at(row).remove(history[row]),
        };
        let context: Vec<_> = (first..origin).map(plain).collect();
        let varies = observed(&context).zip(observed(&context).skip(1)).any(|(before, after)| before != after);
        varies.then_some(context)
    }
}
