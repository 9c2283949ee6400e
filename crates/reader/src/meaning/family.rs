//! Gives one `measure` to the columns of a wide table that hold the same thing, such as `North` and `South`.

use std::collections::BTreeMap;

use super::heading::Heading;
use super::nature::{Nature, Subject};
use crate::header::unique;
use crate::keys::SECTION;
use crate::messages::no_such_series;
use crate::options::{Aggregate, ReadOptions, by_name};
use crate::records::{Measure, Origin};
use scoregrad_table::error::Result;

/// The measure of columns that the file has no word for.
pub(super) const UNNAMED: &str = "value";

/// What columns must share: the words for their measure, their unit, their way, and whether they can be added.
type Kind<'a> = (String, &'a str, u8, bool);

/// One for each subject. A column with no like keeps its header.
pub(super) fn names(subjects: &[Subject], natures: &[Nature], may_be_items: bool) -> Vec<String> {
    if !may_be_items {
        return subjects.iter().map(|subject| subject.header.to_owned()).collect();
    }
    let mut families: BTreeMap<Kind, Vec<usize>> = BTreeMap::new();
    for (at, (subject, nature)) in subjects.iter().zip(natures).enumerate() {
        let words = match subject.origin {
            Origin::Count | Origin::Label => format!("{} ", subject.header),
            _ if nature.is_named => Heading::new(subject.header).measure_words.join(" "),
            _ => String::new(),
        };
        families.entry((words, subject.unit, nature.way as u8, nature.is_additive)).or_default().push(at);
    }
    join_unnamed(&mut families, subjects);
    let name = |(kind, members): (&Kind, &Vec<usize>)| match (&subjects[members[0]], kind.0.trim()) {
        (first, _) if members.len() == 1 || first.origin == Origin::Label => first.header.to_owned(),
        (_, "") => UNNAMED.into(),
        (_, words) => words.into(),
    };
    let mut measures = vec![String::new(); subjects.len()];
    for (name, members) in unique(families.iter().map(name).collect()).into_iter().zip(families.values()) {
        members.iter().for_each(|&at| measures[at].clone_from(&name));
    }
    measures
}

/// Beside `Online sales` and `Store sales`, `Wholesale` is one more kind of sales. Beside a plain `Sales` it need not be.
fn join_unnamed(families: &mut BTreeMap<Kind, Vec<usize>>, subjects: &[Subject]) {
    let is_part = |&at: &usize| {
        let heading = Heading::new(subjects[at].header);
        subjects[at].origin == Origin::Numbers && (!heading.is_bare() || heading.is_total())
    };
    let unnamed: Vec<Kind> =
        families.keys().filter(|kind| kind.0.is_empty() && kind.2 == Aggregate::Sum as u8).cloned().collect();
    for kind in unnamed {
        let is_like = |other: &Kind| !other.0.is_empty() && (other.1, other.2, other.3) == (kind.1, kind.2, kind.3);
        let mut hosts = families.iter().filter(|(other, members)| is_like(other) && members.iter().all(is_part));
        if let (Some((host, _)), None) = (hosts.next(), hosts.next()) {
            let (host, members) = (host.clone(), families.remove(&kind).unwrap_or_default());
            families.entry(host).or_default().extend(members);
        }
    }
}

/// Gives a measure of its own to a column that the sum of its family would count twice, or that the file's own total
/// leaves out: `Sales` beside `Online sales`, a `Total` of unknown parts, or `Covers` beside `Bar`, `Food` and their `Total`.
pub(super) fn set_apart(series: &mut [Measure]) {
    let mut is_related = vec![false; series.len()];
    for (at, one) in series.iter().enumerate().filter(|(_, one)| !one.meaning.total_of.is_empty()) {
        one.meaning.total_of.iter().chain([&at]).for_each(|&member| is_related[member] = true);
    }
    for members in members(series).into_iter().filter(|members| members.len() > 1) {
        if members.iter().any(|&at| series[at].is_split || series[at].origin != Origin::Numbers) {
            continue;
        }
        let headings: Vec<Heading> = members.iter().map(|&at| Heading::new(&series[at].source)).collect();
        let columns = || members.iter().copied().zip(&headings);
        let is_grand = |(at, heading): &(usize, &Heading)| heading.is_grand_total() && is_related[*at];
        let (is_closed, has_parts) = (columns().filter(is_grand).count() == 1, headings.iter().any(|it| !it.is_bare()));
        let stands_apart = |(at, heading): &(usize, &Heading)| {
            let is_whole = heading.is_total() || (has_parts && heading.is_only_measure());
            !is_related[*at] && (is_whole || (is_closed && heading.measure_words.is_empty()))
        };
        let apart: Vec<usize> = columns().filter(stands_apart).map(|column| column.0).collect();
        for at in apart {
            let Measure { name, meaning, .. } = &mut series[at];
            let is_taken = name.eq_ignore_ascii_case(&meaning.measure);
            meaning.measure = if is_taken { format!("{name} alone") } else { name.clone() };
        }
    }
}

/// A budget is not added to the actual figures, whether a key or a section tells them apart.
pub(super) fn part_versions(series: &mut [Measure]) {
    let Some(first) = series.first() else { return };
    let is_version = |label: &str| Heading::new(label).names_version();
    let tells_versions = |(key, label): &&(String, String)| {
        let labels = || series.iter().filter_map(|one| one.keys.get(key));
        let is_name = !first.is_split && key != SECTION && first.keys.pairs.len() == 1;
        !is_name && labels().any(|other| other != label) && labels().all(is_version)
    };
    let Some((key, _)) = first.keys.pairs.iter().find(tells_versions).cloned() else { return };
    for one in series {
        if let Some(version) = one.keys.get(&key) {
            one.meaning.measure = format!("{} ({version})", one.meaning.measure);
        }
    }
}

pub(super) fn apply_stated(series: &mut [Measure], options: &ReadOptions) -> Result<()> {
    let stated = &options.measures.0;
    let is_known = |name: &str| {
        series.iter().any(|one| [&one.name, &one.source].iter().any(|own| own.eq_ignore_ascii_case(name.trim())))
    };
    if let Some((name, _)) = stated.iter().find(|(name, _)| !is_known(name)) {
        return Err(no_such_series("measures", name, series));
    }
    for one in series {
        if let Some(measure) = by_name(stated, &one.name).or_else(|| by_name(stated, &one.source)) {
            one.meaning.measure.clone_from(measure);
        }
    }
    Ok(())
}

/// The places of each measure's series, in the order that the measures first appear.
pub(super) fn members(series: &[Measure]) -> Vec<Vec<usize>> {
    grouped(0..series.len(), |at| series[at].meaning.measure.clone())
}

#[inline(never)]
pub(super) fn grouped(places: impl Iterator<Item = usize>, key: impl Fn(usize) -> String) -> Vec<Vec<usize>> {
    let (mut known, mut groups) = (BTreeMap::new(), Vec::new());
    for at in places {
        let group = *known.entry(key(at)).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(at);
    }
    groups
}
