//! Finds the series that add up others, by their values.

use std::collections::BTreeMap;

use super::family::{self, UNNAMED, grouped};
use super::heading::Heading;
use crate::messages::{no_such_series, note_about, shown};
use crate::options::ReadOptions;
use crate::records::{Measure, Origin};
use scoregrad_table::error::{Error, Note, Result};

/// A sum is first tried on this many rows.
const PROBES: usize = 8;
/// Parts that may be negative never show that their sum has gone too far, so the search has an end of its own.
const MOST_SIGNED_PARTS: usize = 200;
/// Among this many columns of a wide table, every choice of parts is tried.
const MOST_SCATTERED_PARTS: usize = 12;

pub(super) fn find(series: &mut [Measure]) {
    let can_add = |one: &Measure| {
        let nature = one.meaning.nature;
        (nature.is_additive || !nature.is_named) && matches!(one.origin, Origin::Numbers | Origin::Item)
    };
    let mut pools = Vec::new();
    let mut families = family::members(series);
    families.iter_mut().for_each(|members| members.retain(|&at| can_add(&series[at])));
    for members in &families {
        // The total of one product over all regions lies among the other products.
        let ids = members.first().map_or(0, |&first| series[first].keys.ids);
        for varied in (0..ids).filter(|_| ids > 1) {
            pools.extend(grouped(members.iter().copied(), |at| series[at].keys.ids_but(varied)));
        }
    }
    let is_wide = families.len() > 1 && series.iter().all(|one| !one.is_split);
    pools.extend(families);
    pools.extend(is_wide.then(|| (0..series.len()).filter(|&at| can_add(&series[at])).collect()));
    let sizes: Vec<Size> = series.iter().map(|one| Size::of(&one.values)).collect();
    for pool in pools.iter().filter(|pool| pool.len() > 2) {
        search(series, &sizes, pool);
    }
    pools.iter().for_each(|pool| find_by_name(series, pool));
}

struct Size {
    sum: f64,
    is_signed: bool,
}

impl Size {
    fn of(values: &[f64]) -> Self {
        let sum = values.iter().filter(|value| !value.is_nan()).map(|value| value.abs()).sum();
        Self { sum, is_signed: values.iter().any(|&value| value < 0.0) }
    }
}

/// A total mostly stands after its parts, before them, or among all the others. Subtotals are smaller, and so found first.
fn search(series: &mut [Measure], sizes: &[Size], pool: &[usize]) {
    let is_signed = pool.iter().any(|&at| sizes[at].is_signed);
    let mut order: Vec<usize> = (0..pool.len()).collect();
    order.sort_by(|&a, &b| sizes[pool[a]].sum.total_cmp(&sizes[pool[b]].sum));
    let is_called_total = |one: &Measure| one.labels().any(|label| Heading::new(label).is_total());
    for (rank, &place) in order.iter().enumerate() {
        let total = pool[place];
        if !series[total].meaning.total_of.is_empty() {
            continue;
        }
        let reach = if is_signed && rank + 1 < pool.len() { MOST_SIGNED_PARTS } else { usize::MAX };
        let (before, after) = (pool[..place].iter().rev(), pool[place + 1..].iter());
        let sum = Sum::new(series, total, is_signed);
        let runs =
            [sum.longest_run(&mut before.chain(after.clone()).take(reach)), sum.longest_run(&mut after.take(reach))];
        let is_real = |parts: &Vec<usize>, fewest_rows: usize| {
            parts.iter().filter(|&&at| sizes[at].sum > 0.0).count() > 1
                && sum.agreeing_rows(parts, false) >= fewest_rows
        };
        let fewest_rows = if is_called_total(&series[total]) { 2 } else { 6 };
        let run = runs.into_iter().flatten().find(|parts| is_real(parts, fewest_rows));
        // One of so many choices would fit a few rows by chance.
        let scattered = || sum.best_choice(pool.iter().filter(|&&at| at != total)).filter(|parts| is_real(parts, 12));
        let is_narrow = !series[total].is_split && pool.len() <= MOST_SCATTERED_PARTS + 1;
        let Some(mut parts) = run.or_else(|| is_narrow.then(scattered).flatten()) else { continue };
        parts.sort_unstable();
        // Revenue is cost plus profit, and yet no total of them.
        let is_own_measure = |&at: &usize| {
            series[at].meaning.measure != series[total].meaning.measure
                && series[at].meaning.nature.is_named
                && Heading::new(&series[at].source).is_bare()
        };
        if !parts.iter().any(is_own_measure) {
            share_measure(series, total, &parts);
        } else if !is_called_total(&series[total]) {
            continue;
        }
        series[total].meaning.total_of = parts;
    }
}

/// What adds up is of one kind, whatever the headers suggested.
fn share_measure(series: &mut [Measure], total: usize, parts: &[usize]) {
    let members = || parts.iter().copied().chain([total]);
    let model = members().find(|&at| series[at].meaning.nature.is_named).unwrap_or(total);
    let (nature, mut measure) = (series[model].meaning.nature, series[model].meaning.measure.clone());
    members().for_each(|at| series[at].meaning.nature.is_additive = true);
    if members().any(|at| series[at].meaning.measure != measure) {
        if measure == series[model].name && series.iter().all(|one| one.meaning.measure != UNNAMED) {
            measure = UNNAMED.into();
        }
        for at in members() {
            series[at].meaning.measure.clone_from(&measure);
            series[at].meaning.nature.way = series[at].aggregate.unwrap_or(nature.way);
        }
    }
}

/// A series that is called a total may hold more than the file lists, but never less.
fn find_by_name(series: &mut [Measure], pool: &[usize]) {
    let may_be_total = |label: &str| label.len() < 30 && Heading::new(label).is_total();
    let is_called = |&&at: &&usize| series[at].labels().any(may_be_total);
    let mut called = pool.iter().filter(|_| pool.len() > 2).filter(is_called);
    let (Some(&total), None) = (called.next(), called.next()) else { return };
    let is_part = |&at: &usize| at != total && series[at].meaning.total_of.is_empty();
    let parts: Vec<usize> = pool.iter().copied().filter(is_part).collect();
    let is_alike = parts.iter().all(|&at| series[at].meaning.measure == series[total].meaning.measure)
        && series[total].meaning.nature.is_additive;
    if is_alike
        && series[total].meaning.total_of.is_empty()
        && Sum::new(series, total, false).agreeing_rows(&parts, true) > 1
    {
        series[total].meaning.total_of = parts;
    }
}

struct Sum<'a> {
    series: &'a [Measure],
    total: &'a [f64],
    /// Rows in which the total is not 0.
    probes: Vec<usize>,
    /// The last decimal place that the total is written to, or a hundredth.
    grain: f64,
    is_signed: bool,
}

impl<'a> Sum<'a> {
    fn new(series: &'a [Measure], total: usize, is_signed: bool) -> Self {
        let total = series[total].values.as_slice();
        let stretch = total.len().div_ceil(PROBES).max(1);
        let first_filled = |start: usize| (start..total.len().min(start + stretch)).find(|&row| total[row].abs() > 0.0);
        let probes: Vec<usize> = (0..total.len()).step_by(stretch).filter_map(first_filled).collect();
        let is_round =
            |grain: &f64| probes.iter().all(|&row| (total[row] / grain - (total[row] / grain).round()).abs() < 1e-6);
        let grain = [1.0, 0.1].into_iter().find(is_round).unwrap_or(0.01);
        Self { series, total, probes, grain, is_signed }
    }

    /// Each part may have been rounded, but small counts are exact.
    fn slack(&self, row: usize, parts: usize) -> f64 {
        let size = self.total[row].abs();
        (0.5 * self.grain * (parts + 1) as f64).min(0.005 * size) + 1e-6 * size
    }

    /// The longest start of the `candidates` that adds up to the total in most probes.
    fn longest_run(&self, candidates: &mut dyn Iterator<Item = &usize>) -> Option<Vec<usize>> {
        let (mut sums, mut parts, mut best) = ([0.0; PROBES], Vec::new(), (0, 0));
        for &part in candidates.filter(|&&at| self.series[at].meaning.total_of.is_empty()) {
            parts.push(part);
            let (mut agreeing, mut beyond) = (0, 0);
            for (sum, &row) in sums.iter_mut().zip(&self.probes) {
                *sum += Some(self.series[part].values[row]).filter(|value| !value.is_nan()).unwrap_or(0.0);
                let (excess, slack) = (*sum - self.total[row], self.slack(row, parts.len()));
                agreeing += usize::from(excess.abs() <= slack);
                beyond += usize::from(excess > slack);
            }
            if agreeing * 2 > self.probes.len() {
                best = best.max((agreeing, parts.len()));
            } else if !self.is_signed && beyond * 2 >= self.probes.len() {
                break;
            }
        }
        parts.truncate(best.1);
        (parts.len() > 1).then_some(parts)
    }

    /// Those of the `candidates`, wherever they stand, that add up to the total in most probes.
    fn best_choice<'b>(&self, candidates: impl Iterator<Item = &'b usize>) -> Option<Vec<usize>> {
        let free: Vec<usize> = candidates.copied().filter(|&at| self.series[at].meaning.total_of.is_empty()).collect();
        let parts =
            |choice: u32| free.iter().enumerate().filter(move |(bit, _)| choice >> bit & 1 == 1).map(|it| *it.1);
        let agrees = |choice: u32, row: usize| {
            let values = parts(choice).map(|part| self.series[part].values[row]).filter(|value| !value.is_nan());
            (values.sum::<f64>() - self.total[row]).abs() <= self.slack(row, choice.count_ones() as usize)
        };
        let agreeing = |choice: u32| self.probes.iter().filter(|&&row| agrees(choice, row)).count();
        let best = (1..1 << free.len()).max_by_key(|&choice| agreeing(choice))?;
        (agreeing(best) * 2 > self.probes.len()).then(|| parts(best).collect())
    }

    /// The rows that bear the sum out, or 0 if more than a few slips contradict it.
    fn agreeing_rows(&self, parts: &[usize], may_hold_more: bool) -> usize {
        let (mut sums, mut has_gap) = (vec![0.0; self.total.len()], vec![may_hold_more; self.total.len()]);
        for &part in parts {
            for (row, &value) in self.series[part].values.iter().enumerate() {
                if value.is_nan() { has_gap[row] = true } else { sums[row] += value }
            }
        }
        let (mut agreeing, mut slips) = (0, 0);
        for row in
            (0..sums.len()).filter(|&row| !self.total[row].is_nan() && (sums[row], self.total[row]) != (0.0, 0.0))
        {
            let (excess, slack) = (sums[row] - self.total[row], self.slack(row, parts.len()));
            if excess.abs() <= slack || (may_hold_more && excess < 0.0) {
                agreeing += 1;
            } else if !has_gap[row] || excess > 0.0 {
                slips += 1;
            }
        }
        if slips * 10 <= agreeing { agreeing } else { 0 }
    }
}

pub(super) fn apply_stated(series: &mut [Measure], options: &ReadOptions) -> Result<()> {
    let mut places = BTreeMap::new();
    places.extend(
        series.iter().enumerate().filter(|_| !options.totals.0.is_empty()).map(|(at, one)| (one.name.clone(), at)),
    );
    for (name, parts) in &options.totals.0 {
        let place = |name: &String| places.get(name).copied().ok_or_else(|| no_such_series("totals", name, series));
        let (total, parts) = (place(name)?, parts.iter().map(place).collect::<Result<Vec<_>>>()?);
        if parts.contains(&total) {
            return Err(Error::invalid_option(format!("`totals` lists {} among its own parts.", shown(name))));
        }
        series[total].meaning.total_of = parts;
    }
    Ok(())
}

pub(super) fn note(series: &[Measure], options: &ReadOptions, notes: &mut Vec<Note>) {
    let is_found =
        |one: &&Measure| !one.meaning.total_of.is_empty() && options.totals.0.iter().all(|(name, _)| *name != one.name);
    let names: Vec<&str> = series.iter().filter(is_found).map(|one| one.name.as_str()).collect();
    note_about(notes, "totals", "These add up other series, so sums over series leave them out (see `totals`)", &names);
    if let Some(note) = notes.pop_if(|_| !names.is_empty()) {
        notes.push(note.about(&names));
    }
}
