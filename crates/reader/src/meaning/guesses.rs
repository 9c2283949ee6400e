//! The guesses that move a total, as questions with the options that answer them.

use serde::Serialize;
use serde_json::Value;

use super::family;
use crate::messages::{cut, shown};
use crate::options::{Aggregate, Aggregates, Decimal, NamedBy, ReadOptions, by_name};
use crate::records::{Measure, Origin};
use crate::time::fiscal::{FiscalYear, month_name};
use scoregrad_table::Frequency;
use scoregrad_table::dates::{DAY, HOUR, WEEK};
use scoregrad_table::error::quoted_list;

/// Of each kind. Nobody answers more, and the options reach every column.
const MOST_QUESTIONS: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Guess {
    pub option: &'static str,
    pub question: String,
    pub series: Vec<String>,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Answer {
    pub label: &'static str,
    pub chosen: bool,
    /// The option's value. For an option that goes by name, a list of `[name, value]` to set, where null unsets.
    pub value: Value,
}

#[inline(never)]
fn guess(option: &'static str, question: String, series: &[&Measure], answers: Vec<Answer>) -> Guess {
    Guess { option, question, series: series.iter().map(|one| one.name.clone()).collect(), answers }
}

fn answer(label: &'static str, chosen: bool, value: impl Into<Value>) -> Answer {
    Answer { label, chosen, value: value.into() }
}

fn entry(name: &str, value: impl Into<Value>) -> Value {
    Value::Array(vec![name.into(), value.into()])
}

fn listed(series: &[&Measure]) -> String {
    quoted_list(&series.iter().map(|one| cut(&one.name)).collect::<Vec<_>>())
}

fn families(series: &[Measure]) -> impl Iterator<Item = Vec<&Measure>> {
    family::members(series).into_iter().map(|members| members.into_iter().map(|at| &series[at]).collect())
}

pub(crate) fn about_absent_rows(series: &[Measure], frequency: Frequency, are_zeros: bool, are_blank: bool) -> Guess {
    let step = match frequency {
        Frequency::Fixed { milliseconds: HOUR } => "an hour",
        Frequency::Fixed { milliseconds: DAY } | Frequency::BusinessDay => "a day",
        Frequency::Fixed { milliseconds: WEEK } => "a week",
        Frequency::Months(1) => "a month",
        _ => "a step",
    };
    let sums: Vec<&Measure> = series.iter().filter(|one| one.meaning.nature.way == Aggregate::Sum).collect();
    let answers =
        vec![answer("Yes, it is zero", are_zeros, "zero"), answer("No, it is unknown", !are_zeros, "missing")];
    let lacking = if are_blank { "value" } else { "row" };
    guess("absent", format!("Is {step} with no {lacking} a zero?"), &sums, answers)
}

/// Takes the series before `measures` is applied, so that the question stays once it is answered.
pub(crate) fn about_measures(series: &[Measure], options: &ReadOptions) -> Vec<Guess> {
    let is_guessed = |members: &Vec<&Measure>| {
        let is_column =
            |one: &&Measure| !one.is_split && one.origin == Origin::Numbers && one.meaning.nature.is_additive;
        members.len() > 1 && members.iter().all(is_column)
    };
    let ask = |members: Vec<&Measure>| {
        let is_apart = members.iter().any(|one| by_name(&options.measures.0, &one.name).is_some());
        let entries = |value: &dyn Fn(&Measure) -> Value| -> Vec<Value> {
            members.iter().map(|one| entry(&one.name, value(one))).collect()
        };
        let answers = vec![
            answer("Yes, they are like things", !is_apart, entries(&|_| Value::Null)),
            answer("No, keep them apart", is_apart, entries(&|one| one.name.as_str().into())),
        ];
        let parts: Vec<&Measure> = members.iter().copied().filter(|one| one.meaning.total_of.is_empty()).collect();
        guess("measures", format!("Can {} be added together?", listed(&parts)), &members, answers)
    };
    families(series).filter(is_guessed).take(MOST_QUESTIONS).map(ask).collect()
}

pub(crate) fn about_totals(series: &[Measure], options: &ReadOptions) -> Vec<Guess> {
    let is_asked = |one: &&Measure| !one.meaning.total_of.is_empty() || by_name(&options.totals.0, &one.name).is_some();
    let ask = |one: &Measure| {
        let is_total = !one.meaning.total_of.is_empty();
        let answers = vec![
            answer("Yes, it is their total", is_total, vec![entry(&one.name, Value::Null)]),
            answer("No, it is a series of its own", !is_total, vec![entry(&one.name, Value::Array(Vec::new()))]),
        ];
        guess("totals", format!("Is {} a total of other series?", shown(&one.name)), &[one], answers)
    };
    series.iter().filter(is_asked).take(MOST_QUESTIONS).map(ask).collect()
}

pub(crate) fn about_ways(series: &[Measure], options: &ReadOptions) -> Vec<Guess> {
    let families: Vec<Vec<&Measure>> = families(series).filter(|members| members[0].origin != Origin::Count).collect();
    // Rows are combined before the last measures are settled, so then the file's columns must be named too.
    let entries = |members: &[&Measure], way: Aggregate| -> Vec<Value> {
        let is_column = |one: &&&Measure| one.aggregate.is_some() && !one.is_split;
        let columns = members.iter().filter(is_column).map(|one| &one.source);
        columns.chain([&members[0].meaning.measure]).map(|name| entry(name, way.code())).collect()
    };
    // Naming one column would otherwise leave the rest to a new guess.
    let pins_all =
        matches!(options.aggregate, Some(Aggregates::All(_))) || series.iter().any(|one| one.aggregate.is_some());
    let pinned: Vec<Value> = families
        .iter()
        .filter(|_| pins_all)
        .flat_map(|members| entries(members, members[0].meaning.nature.way))
        .collect();
    let ask = |members: &Vec<&Measure>| {
        let (first, chosen) = (members[0], members[0].meaning.nature.way);
        let mut ways = vec![Aggregate::Sum, Aggregate::Mean, Aggregate::Last];
        ways.extend((!ways.contains(&chosen)).then_some(chosen));
        let label =
            |way| ["Added", "Averaged", "The first value", "The last value", "The lowest", "The highest"][way as usize];
        let answers = ways
            .into_iter()
            .map(|way| answer(label(way), way == chosen, [pinned.clone(), entries(members, way)].concat()));
        let subject = if first.is_split { shown(&first.meaning.measure) } else { listed(members) };
        let verb = if first.is_split || members.len() == 1 { "is" } else { "are" };
        guess(
            "aggregate",
            format!("Over a longer period, {verb} {subject} added or averaged?"),
            members,
            answers.collect(),
        )
    };
    families.iter().take(MOST_QUESTIONS).map(ask).collect()
}

pub(crate) fn about_decimal_mark(series: &[Measure], options: &ReadOptions) -> Option<Guess> {
    let unsure: Vec<&Measure> = series.iter().filter(|one| one.guessed_decimal.is_some()).collect();
    let mark = options.decimal.or(unsure.first().and_then(|one| one.guessed_decimal))?;
    let answers = vec![
        answer("A point: 1,250 is over a thousand", mark == Decimal::Point, "."),
        answer("A comma: 1.250 is over a thousand", mark == Decimal::Comma, ","),
    ];
    let about = if unsure.is_empty() { series.iter().collect() } else { unsure };
    Some(guess("decimal", "Which is the decimal mark?".into(), &about, answers))
}

pub(crate) fn about_fiscal_years(series: &[Measure], year: FiscalYear) -> Vec<Guess> {
    let all: Vec<&Measure> = series.iter().collect();
    let months = (1..=12).map(|month| answer(month_name(month), month == year.start, month)).collect();
    let mut asked = vec![guess("fiscalYearStart", "In which month does the fiscal year begin?".into(), &all, months)];
    asked.extend(year.named_by.filter(|_| year.start > 1).map(|named_by| {
        let answers = vec![
            answer("The year in which it ends", named_by == NamedBy::End, "end"),
            answer("The year in which it starts", named_by == NamedBy::Start, "start"),
        ];
        guess("fiscalYearNamedBy", "Which year is a fiscal year named after?".into(), &all, answers)
    }));
    asked
}
