//! Splits each forecast median into parts that add up to it.

use serde::Serialize;

use super::forecast::{Placed, medians};
use super::seasonal_parts::{YEARLY, seasonal_parts};
use super::{Model, Stages};
use crate::compute::Job;
use crate::effects::{Effects, Source};
use crate::error::Result;
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::options::SampleOptions;
use crate::table::Table;

#[derive(Serialize)]
pub struct Explanation {
    pub time: Vec<f64>,
    pub series: Vec<Explained>,
}

#[derive(Serialize)]
pub struct Explained {
    pub name: String,
    pub parts: Vec<Part>,
}

#[derive(Serialize)]
pub struct Part {
    pub name: String,
    pub values: Vec<f64>,
}

/// Named amounts, for each row of the forecast's window.
type Parts = Vec<(String, Vec<f64>)>;

pub async fn explain(
    model: &Model,
    history: Table,
    future: Option<Table>,
    options: &SampleOptions,
    job: &Job<'_>,
) -> Result<Explanation> {
    let placed = Placed::new(model, history, future, options, 0, job).await?;
    let (settings, rows) = (&model.settings, placed.window.rows.clone());
    let sampled = medians::sampled(model, &placed, options, job).await?;
    let all_parts = match (&model.stages, medians::unaided(model, &placed, options, job).await?) {
        (Stages::Default(staged), Some(medians::Unaided { modelled, medians: unaided, advised })) => {
            let aided = aided(model, &placed);
            let parts = |(series, (sampled, own)): (usize, (&Option<Vec<f64>>, &[f64]))| {
                let mut parts =
                    staged_parts(&staged.scaling.effects, &modelled.settings, &modelled.frame, series, rows.start, own);
                let advised = advised.as_ref().map(|medians| &medians[series * rows.len()..][..rows.len()]);
                parts.extend(advised.map(|advised| ("second opinion".into(), less(advised, own))));
                let aid =
                    sampled.as_ref().filter(|_| aided[series]).map(|sampled| less(sampled, advised.unwrap_or(own)));
                parts.extend(aid.map(|aid| ("other series".into(), aid)));
                parts
            };
            sampled.iter().zip(unaided.chunks_exact(rows.len())).enumerate().map(parts).collect()
        }
        _ => paper_parts(model, &placed, &sampled, options, job).await?,
    };

    let mut series = Vec::new();
    for ((trained, sampled), parts) in settings.series.iter().zip(sampled).zip(all_parts) {
        let Some(sampled) = sampled else { continue };
        let level = parts.iter().fold(sampled, |rest, (_, values)| less(&rest, values));
        let on_steps = |(name, values): (String, Vec<f64>)| Part {
            name,
            values: placed.window.places.iter().map(|&place| values[place]).collect(),
        };
        let parts = [("level".into(), level)].into_iter().chain(parts).map(on_steps).collect();
        series.push(Explained { name: trained.name.clone(), parts });
    }
    Ok(Explanation { time: placed.time, series })
}

fn less(values: &[f64], others: &[f64]) -> Vec<f64> {
    values.iter().zip(others).map(|(value, other)| value - other).collect()
}

/// Whether other series can move each one's median. Where none can, the rest is only sampling noise.
fn aided(model: &Model, placed: &Placed) -> Vec<bool> {
    let is_anything_given = placed.given.0.iter().flatten().any(|value| !value.is_nan());
    let mut aided: Vec<_> =
        (0..model.settings.series.len()).map(|at| is_anything_given || model.is_driven(at)).collect();
    let relations = model.relations.iter().map(|relation| relation.members()).filter(|members| members.len() > 1);
    relations.flatten().for_each(|series| aided[series] = true);
    if let Stages::Default(staged) = &model.stages {
        staged.leads.iter().for_each(|lead| aided[lead.follower] = true);
        let added_up = staged.total.iter().flat_map(|total| &total.members);
        aided.iter_mut().zip(added_up).for_each(|(aided, member)| *aided |= member);
    }
    aided
}

/// The seasons and effects in the first stage's medians, which start at the row `origin`.
fn staged_parts(
    effects: &Effects,
    settings: &Settings,
    frame: &Frame,
    series: usize,
    origin: usize,
    medians: &[f64],
) -> Parts {
    let on_rows = effects.of(settings, frame, series);
    let mut plain = on_rows.remove(&frame.series[series][..origin]);
    for (row, median) in (origin..).zip(medians) {
        let effect = on_rows.at(row);
        // A closed row has no plain value of its own, so it borrows the last one at its place in the season.
        let earlier = |lag: usize| plain.iter().rev().skip(lag - 1).step_by(lag).find(|value| !value.is_nan());
        let borrowed = || *settings.seasons.first().and_then(|&season| earlier(season)).or(earlier(1)).unwrap_or(&0.0);
        plain.push(if effect.gain > 0.0 { (median - effect.shift) / effect.gain } else { borrowed() });
    }
    let mut parts = seasonal_parts(settings, &plain, origin);
    let mut amounts = effects.amounts(settings, frame, series, origin, &plain[origin..]);
    let mut take =
        |source: Source| amounts.iter_mut().find(|amount| amount.0 == source).map(|(_, values)| std::mem::take(values));
    match (take(Source::Year), parts.iter_mut().find(|part| part.0 == YEARLY)) {
        (Some(curve), Some((_, season))) => season.iter_mut().zip(curve).for_each(|(sum, value)| *sum += value),
        (Some(curve), None) => parts.push((YEARLY.into(), curve)),
        (None, _) => {}
    }
    parts.extend(take(Source::Dates).map(|values| ("recurring dates".into(), values)));
    let mut always = |name: &str, source| parts.push((name.into(), take(source).unwrap_or(vec![0.0; medians.len()])));
    if !settings.holidays.is_empty() {
        always("holidays", Source::Holidays);
    }
    frame.covariates_of(series).for_each(|index| always(&settings.covariates[index].name, Source::Covariate(index)));
    parts
}

/// The published model has no effects to read. An input's part is what the median loses without it, under the same
/// noise, with the inputs set to their usual values one after another.
async fn paper_parts(
    model: &Model,
    placed: &Placed,
    sampled: &medians::Medians,
    options: &SampleOptions,
    job: &Job<'_>,
) -> Result<Vec<Parts>> {
    let (settings, origin) = (&model.settings, placed.window.rows.start);
    let (mut calmed, mut before, mut all_parts) = (placed.clone(), sampled.clone(), vec![Parts::new(); sampled.len()]);
    let names = settings.covariates.iter().map(|covariate| covariate.name.as_str());
    for (input, name) in names.chain((!settings.holidays.is_empty()).then_some("holidays")).enumerate() {
        let after = match calmed.frame.calm(settings, input, origin) {
            true => medians::sampled(model, &calmed, options, &job.silent()).await?,
            false => before.clone(),
        };
        for (parts, pair) in all_parts.iter_mut().zip(before.iter().zip(&after)) {
            if let (Some(before), Some(after)) = pair {
                parts.push((name.into(), less(before, after)));
            }
        }
        before = after;
    }
    for ((parts, history), plain) in all_parts.iter_mut().zip(&placed.frame.series).zip(before) {
        let Some(plain) = plain else { continue };
        parts.splice(0..0, seasonal_parts(settings, &[&history[..origin], &plain].concat(), origin));
    }
    Ok(all_parts)
}
