//! Holds finished paths, of either preset, to the model's exact relations.

use super::collector::Collector;
use crate::error::{Error, Note, Result};
use crate::inputs::Request;
use crate::model::Model;
use crate::options::SampleOptions;
use crate::relations::{Counter, Freedom, Keeper, Relation};
use crate::statistics::{mean, observed};

/// Beside a given value, a path that is out of order by more than this many usual gaps is so for a reason.
const NOISY_CROSSING: f64 = 3.0;

pub fn hold(model: &Model, request: &Request, options: &SampleOptions, collector: &mut Collector) -> Result<()> {
    let Request { settings, frame, origin, steps, given, .. } = *request;
    let names = settings.series_names();
    let is_forecast =
        |relation: &&Relation| relation.members().iter().all(|&series| collector.column(series).is_some());
    let (mut kept, ended): (Vec<_>, Vec<_>) = model
        .relations
        .iter()
        .filter(is_forecast)
        .cloned()
        .partition(|relation| relation.still_holds(&frame.series, origin));
    let note = |relation: &Relation, code: &'static str, reason: &str| {
        let info = relation.info(&names);
        Note::new(code, format!("In training, {}. {reason}", info.description)).about(&info.series)
    };
    let ended =
        ended.iter().map(|one| note(one, "relation-ended", "The latest rows break that, so the paths may too."));
    collector.forecast.notes.extend(ended.take(3));
    let mut totals: Vec<_> = kept.iter().filter_map(Relation::total).collect();
    totals.sort_unstable();
    totals.dedup();
    collector.forecast.totals = totals.into_iter().map(|series| names[series].to_string()).collect();
    kept.retain(|relation| relation.members().iter().all(|&series| options.keeps_relations(names[series])));
    if kept.is_empty() {
        return Ok(());
    }

    let is_steered = |series: usize| {
        has_given(request, series) || model.is_driven(series) || own_covariates(request, series).next().is_some()
    };
    let (keeper, usual) = (Keeper::new(&kept, &frame.series, origin, is_steered), collector.freedoms());
    let (mut counters, mut orders) = (counters(&kept, request)?, orders(&kept, request));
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
        for &(series, column) in &members {
            values[series] = cells[column];
            freedoms[series] = given.at(series, step).map_or(usual[series], Freedom::only);
        }
        for counter in &mut counters {
            counter.bound(request, step, &mut values[counter.series], &mut freedoms[counter.series]);
        }
        let binding: Vec<_> = orders.iter_mut().filter_map(|order| order.binding(step, &values, &freedoms)).collect();
        // The user's own limits win over a relation.
        let broken = keeper.hold(&mut values, &freedoms, &binding);
        broken.and_then(|broken| refusal(broken, request, step)).map_or(Ok(()), Err)?;
        members.iter().for_each(|&(series, column)| cells[column] = values[series]);
        counters.iter_mut().for_each(|counter| counter.last = values[counter.series]);
    }
    let overruled = orders.iter().filter(|order| order.was_overruled).map(|order| {
        let reason = "The future values that were supplied break that, so the paths do too.";
        note(&Relation::Order(order.lower, order.upper), "relation-ended", reason)
    });
    collector.forecast.notes.extend(overruled.take(3));
    Ok(())
}

fn has_given(request: &Request, series: usize) -> bool {
    (0..request.steps).any(|step| request.given.at(series, step).is_some())
}

fn own_covariates<'a>(request: &'a Request, series: usize) -> impl Iterator<Item = usize> + 'a {
    request.frame.covariates_of(series).filter(|&index| request.settings.covariates[index].own)
}

/// `None` if no given value is to blame.
fn refusal(relation: &Relation, request: &Request, step: usize) -> Option<Error> {
    let Request { settings, frame, origin, given, .. } = *request;
    let names = settings.series_names();
    let (info, time) = (relation.info(&names), settings.frequency.format_time(frame.time[origin + step]));
    let culprit = relation.members().into_iter().find(|&series| given.at(series, step).is_some())?;
    let message = format!(
        "The given value of \"{}\" for {time} cannot hold, because {}. Change it, or set `relations` to false.",
        names[culprit], info.description
    );
    Some(Error::invalid_option(message).in_column(names[culprit]).with_value(time))
}

/// A series that never falls, along one path.
struct Rising {
    series: usize,
    start: Counter,
    /// At each step, the next value that is given.
    ceilings: Vec<f64>,
    last: f64,
    /// What the path gains by going on from a given value that it had not reached.
    lift: f64,
}

fn counters(relations: &[Relation], request: &Request) -> Result<Vec<Rising>> {
    let mut counters = Vec::new();
    for relation in relations {
        let Relation::NeverFalls(series) = *relation else { continue };
        let start = Counter::new(&request.frame.series[series][..request.origin]);
        let (mut ceilings, mut floor) = (Vec::new(), start.floor);
        for (step, value) in (0..request.steps).filter_map(|step| Some((step, request.given.at(series, step)?))) {
            refusal(relation, request, step).filter(|_| value < floor).map_or(Ok(()), Err)?;
            ceilings.resize(step + 1, value);
            floor = value;
        }
        counters.push(Rising { series, start, ceilings, last: 0.0, lift: 0.0 });
    }
    Ok(counters)
}

impl Rising {
    fn bound(&mut self, request: &Request, step: usize, value: &mut f64, freedom: &mut Freedom) {
        if step == 0 {
            (self.last, self.lift) = (self.start.floor, 0.0);
        } else if request.given.at(self.series, step - 1).is_some() {
            self.lift = if *value < self.last { self.last + self.start.usual_rise - *value } else { 0.0 };
        }
        *value += self.lift;
        freedom.max = self.ceilings.get(step).copied().unwrap_or(freedom.max);
        freedom.min = freedom.min.max(self.last).min(freedom.max);
    }
}

/// An order is a guess from the history, so it gives way to what the user says of the future.
struct Order {
    lower: usize,
    upper: usize,
    /// For each step, the largest crossing that is put right.
    reach: Vec<f64>,
    was_overruled: bool,
}

fn orders(relations: &[Relation], request: &Request) -> Vec<Order> {
    let Request { settings, frame, origin, steps, .. } = *request;
    let order = |lower: usize, upper: usize| {
        let gaps: Vec<_> = (0..origin).map(|row| frame.series[upper][row] - frame.series[lower][row]).collect();
        let is_free = !has_given(request, lower) && !has_given(request, upper);
        let usual = if is_free { f64::INFINITY } else { NOISY_CROSSING * mean(observed(&gaps)) };
        let is_planned = |row: usize| {
            frame.covariates_of(lower).chain(frame.covariates_of(upper)).any(|index| {
                let (covariate, value) = (&settings.covariates[index], frame.covariate(index)[row]);
                let is_new = covariate.seen.is_some_and(|seen| value < seen.range[0] || value > seen.range[1]);
                let is_shared = [lower, upper].iter().all(|&at| frame.covariates_of(at).any(|own| own == index));
                is_new || (!is_shared && value != covariate.usual())
            })
        };
        let reach = (origin..origin + steps).map(|row| if is_planned(row) { 0.0 } else { usual }).collect();
        Order { lower, upper, reach, was_overruled: false }
    };
    relations.iter().filter_map(|one| if let Relation::Order(a, b) = *one { Some(order(a, b)) } else { None }).collect()
}

impl Order {
    fn binding(&mut self, step: usize, values: &[f64], freedoms: &[Freedom]) -> Option<(usize, usize)> {
        let Self { lower, upper, .. } = *self;
        let is_overruled =
            values[lower] - values[upper] > self.reach[step] || freedoms[lower].min > freedoms[upper].max;
        self.was_overruled |= is_overruled;
        (!is_overruled).then_some((lower, upper))
    }
}
