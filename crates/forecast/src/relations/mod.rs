//! Exact relations between series: found in the training rows, and held in every path.

mod counters;
mod evidence;
mod hold;
mod orders;
mod sums;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::{Note, quoted_list};
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::statistics::{mean, observed, rank};
use crate::table::counted;
pub use counters::Counter;
pub use hold::{Freedom, Keeper};

/// A relation that these last rows do not bear out has ended.
const ROWS_CHECKED: usize = 60;
/// A total has ended if it misses more than one of this many of them.
const ROWS_PER_MISS: usize = 10;
/// Beyond this many of one kind, relations share a note.
const MOST_NOTES: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Relation {
    Sum(Sum),
    /// The first is never above the second.
    Order(usize, usize),
    NeverFalls(usize),
}

/// `result = constant + Σ added − Σ subtracted`. A result is no term of any sum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sum {
    pub result: usize,
    pub added: Vec<usize>,
    pub subtracted: Vec<usize>,
    pub constant: f64,
    /// What rounding in the data can leave over.
    pub tolerance: f64,
}

/// A relation as `model.info` shows it.
#[derive(Serialize)]
pub struct RelationInfo<'a> {
    pub kind: &'static str,
    pub series: Vec<&'a str>,
    pub description: String,
}

impl Sum {
    /// Each series with its sign, such that they add up to the constant. The result is first.
    fn terms(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let plus = std::iter::once(&self.result).chain(&self.subtracted).map(|&series| (series, 1.0));
        plus.chain(self.added.iter().map(|&series| (series, -1.0)))
    }

    /// How far the result is above what the others give. The sum runs in the columns' order, as a user's own would.
    fn excess(&self, value: impl Fn(usize) -> f64) -> f64 {
        value(self.result) - self.expected(value)
    }

    fn expected(&self, value: impl Fn(usize) -> f64) -> f64 {
        let total = |terms: &[usize]| terms.iter().map(|&series| value(series)).sum::<f64>();
        self.constant + total(&self.added) - total(&self.subtracted)
    }

    /// Whether a row is further off than rounding explains. One with a gap is not.
    fn misses(&self, series: &[Vec<f64>], row: usize) -> bool {
        self.excess(|at| series[at][row]).abs() > self.tolerance
    }

    /// A total outlives a stray row, but not two at the end.
    fn holds_in(&self, series: &[Vec<f64>], rows: Range<usize>) -> bool {
        let allowed = if self.total().is_some() { rows.len() / ROWS_PER_MISS } else { 0 };
        let misses = |rows: Range<usize>| rows.filter(|&row| self.misses(series, row)).count();
        misses(rows.end.saturating_sub(2)..rows.end) < 2 && misses(rows) <= allowed
    }

    /// The series that is the plain sum of two or more others.
    fn total(&self) -> Option<usize> {
        match (&self.added[..], self.subtracted.len()) {
            _ if self.constant != 0.0 => None,
            ([_, _, ..], 0) => Some(self.result),
            (&[total], 1..) => Some(total),
            _ => None,
        }
    }
}

impl Relation {
    pub fn members(&self) -> Vec<usize> {
        match self {
            Self::Sum(sum) => sum.terms().map(|(series, _)| series).collect(),
            Self::Order(lower, upper) => vec![*lower, *upper],
            Self::NeverFalls(series) => vec![*series],
        }
    }

    pub fn total(&self) -> Option<usize> {
        if let Self::Sum(sum) = self { sum.total() } else { None }
    }

    /// Whether the latest rows before `origin` bear it out. Gaps do not count against it.
    pub fn still_holds(&self, series: &[Vec<f64>], origin: usize) -> bool {
        let rows = latest(origin);
        match self {
            Self::Sum(sum) => sum.holds_in(series, rows),
            Self::Order(lower, upper) => !rows.into_iter().any(|row| series[*lower][row] > series[*upper][row]),
            Self::NeverFalls(at) => changes(&series[*at][rows]).all(|change| change >= 0.0),
        }
    }

    pub fn info<'a>(&self, names: &[&'a str]) -> RelationInfo<'a> {
        let mut members = self.members();
        match self.total() {
            Some(total) => rank(&mut members, |&series| if series == total { -1.0 } else { series as f64 }),
            None if matches!(self, Self::Sum(_)) => members.sort_unstable(),
            None => {}
        }
        let series: Vec<_> = members.iter().map(|&series| names[series]).collect();
        let listed = |members: &[usize]| quoted_list(&members.iter().map(|&series| names[series]).collect::<Vec<_>>());
        let (kind, description) = match self {
            Self::NeverFalls(_) => ("never-falls", format!("\"{}\" never falls", series[0])),
            Self::Order(..) => ("order", format!("\"{}\" is never above \"{}\"", series[0], series[1])),
            Self::Sum(sum) if sum.total().is_some() => {
                ("sum", format!("\"{}\" is the sum of {}", series[0], listed(&members[1..])))
            }
            Self::Sum(sum) if sum.added.is_empty() => {
                ("fixed-total", format!("{} add up to {}", listed(&members), sum.constant))
            }
            Self::Sum(sum) if members.len() == 2 && sum.constant == 0.0 => {
                ("equal", format!("\"{}\" equals \"{}\"", series[0], series[1]))
            }
            Self::Sum(sum) => {
                let mut text =
                    format!("\"{}\" equals {}", names[sum.result], listed(&sum.added).replace("\", \"", "\" plus \""));
                if !sum.subtracted.is_empty() {
                    text += &format!(", less {}", listed(&sum.subtracted));
                }
                if sum.constant != 0.0 {
                    text += &format!(", {} {}", if sum.constant > 0.0 { "plus" } else { "less" }, sum.constant.abs());
                }
                ("balance", text)
            }
        };
        RelationInfo { kind, series, description }
    }
}

pub fn find(series: &[Vec<f64>]) -> Vec<Relation> {
    let sums = sums::find(series);
    let orders = orders::find(series, &sums).into_iter().map(|(lower, upper)| Relation::Order(lower, upper));
    let counters = counters::find(series).into_iter().map(Relation::NeverFalls);
    sums.iter().cloned().map(Relation::Sum).chain(orders).chain(counters).collect()
}

pub fn notes(relations: &[Relation], settings: &Settings, frame: &Frame) -> Vec<Note> {
    let names = settings.series_names();
    let infos: Vec<_> = relations.iter().map(|relation| relation.info(&names)).collect();
    let note = |text: &str, series: &[&str]| {
        Note::new("relation", format!("{text} in the history, and every path keeps to that.")).about(series)
    };
    let mut notes = Vec::new();
    for alike in infos.chunk_by(|a, b| a.kind == b.kind) {
        let (named, rest) = alike.split_at(if alike.len() > MOST_NOTES { 1 } else { alike.len() });
        notes.extend(named.iter().map(|info| note(&info.description, &info.series)));
        if !rest.is_empty() {
            let firsts: Vec<_> = rest.iter().map(|info| info.series[0]).collect();
            notes.push(note(&format!("A relation of the same kind holds for {}", quoted_list(&firsts)), &firsts));
        }
    }
    let strays = |relation: &Relation| {
        let Relation::Sum(sum) = relation else { return None };
        let (total, rows) = (names[sum.total()?], 0..frame.series[0].len());
        let rows = rows.filter(|&row| sum.misses(&frame.series, row));
        let times: Vec<_> = rows.map(|row| settings.frequency.format_time(frame.time[row])).collect();
        let (count, listed) = (counted(times.len(), "row"), quoted_list(&times).replace('"', ""));
        let message =
            format!("\"{total}\" is taken as a total, although it differs from its parts in {count}: {listed}.");
        (!times.is_empty()).then(|| Note::new("total-differs", message).about(&[total]))
    };
    notes.extend(relations.iter().filter_map(strays).take(MOST_NOTES));
    notes
}

fn latest(origin: usize) -> Range<usize> {
    origin.saturating_sub(ROWS_CHECKED)..origin
}

fn changes(values: &[f64]) -> impl Iterator<Item = f64> + Clone {
    observed(values).zip(observed(values).skip(1)).map(|(before, after)| after - before)
}

/// The root mean square of a series' steps.
fn usual_change(values: &[f64]) -> f64 {
    mean(changes(values).map(|change| change * change)).sqrt().max(0.0)
}
