//! Holds finished paths, of either preset, to the model's exact relations.

use super::collector::Collector;
use crate::error::{Error, Note, Result};
use crate::inputs::Request;
use crate::options::SampleOptions;
use crate::relations::{Freedom, Keeper, Relation};
use crate::statistics::observed;

/// A relation that any of these last rows breaks has ended.
const ROWS_CHECKED: usize = 60;

pub fn hold(
    relations: &[Relation],
    request: &Request,
    options: &SampleOptions,
    collector: &mut Collector,
) -> Result<()> {
    let Request { settings, frame, origin, steps, given, .. } = *request;
    let names = settings.series_names();
    let is_forecast =
        |relation: &&Relation| relation.members().iter().all(|&series| collector.column(series).is_some());
    let recent = origin.saturating_sub(ROWS_CHECKED)..origin;
    let (mut kept, ended): (Vec<_>, Vec<_>) = relations
        .iter()
        .filter(is_forecast)
        .cloned()
        .partition(|relation| relation.holds_in(&frame.series, recent.clone()));
    collector.forecast.notes.extend(ended.iter().take(3).map(|relation| {
        let message = format!(
            "In training, {}. The latest rows break that, so the paths may too.",
            relation.info(&names).description
        );
        Note::new("relation-ended", message)
    }));
    let mut totals: Vec<_> = kept.iter().filter_map(Relation::total).collect();
    totals.sort_unstable();
    totals.dedup();
    collector.forecast.totals = totals.into_iter().map(|series| names[series].to_string()).collect();
    kept.retain(|relation| relation.members().iter().all(|&series| options.keeps_relations(names[series])));
    if kept.is_empty() {
        return Ok(());
    }

    let refusal = |relation: &Relation, step: usize| {
        let (info, time) = (relation.info(&names), settings.frequency.format_time(frame.time[origin + step]));
        let culprit = relation.members().into_iter().find(|&series| given.at(series, step).is_some())?;
        let message = format!(
            "The given value of \"{}\" for {time} cannot hold, because {}. Change it, or set `relations` to false.",
            names[culprit], info.description
        );
        Some(Error::invalid_option(message).in_column(names[culprit]).with_value(time))
    };
    // For each series that never falls: its last value, and at each step the next that is given.
    let mut counters = Vec::new();
    for relation in &kept {
        let Relation::NeverFalls(series) = *relation else { continue };
        let last = observed(&frame.series[series][..origin]).last().unwrap_or(f64::MIN);
        let (mut ceilings, mut floor) = (Vec::new(), last);
        for (step, value) in (0..steps).filter_map(|step| Some((step, given.at(series, step)?))) {
            refusal(relation, step).filter(|_| value < floor).map_or(Ok(()), Err)?;
            ceilings.resize(step + 1, value);
            floor = value;
        }
        counters.push((series, last, ceilings));
    }

    let (keeper, usual) = (Keeper::new(&kept, &frame.series, origin), collector.freedoms());
    let mut members: Vec<_> = kept
        .iter()
        .flat_map(Relation::members)
        .filter_map(|series| Some((series, collector.column(series)?)))
        .collect();
    members.sort_unstable();
    members.dedup();
    let (width, mut values, mut freedoms) = (collector.forecast.series.len(), vec![0.0; usual.len()], usual.clone());
    for (row, cells) in collector.forecast.paths.chunks_exact_mut(width).enumerate() {
        let step = row % steps;
        members.iter().for_each(|&(series, _)| freedoms[series] = usual[series]);
        for (series, last, ceilings) in &counters {
            let freedom = &mut freedoms[*series];
            freedom.max = ceilings.get(step).copied().unwrap_or(freedom.max);
            freedom.min = freedom.min.max(if step == 0 { *last } else { values[*series] }).min(freedom.max);
        }
        for &(series, column) in &members {
            values[series] = cells[column];
            freedoms[series] = given.at(series, step).map_or(freedoms[series], Freedom::only);
        }
        // The user's own limits win over a relation.
        keeper.hold(&mut values, &freedoms).and_then(|broken| refusal(broken, step)).map_or(Ok(()), Err)?;
        members.iter().for_each(|&(series, column)| cells[column] = values[series]);
    }
    Ok(())
}
