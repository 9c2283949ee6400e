//! Dated rows of values: what every layout is turned into.

use super::keys::Keys;
use super::labels::Category;
use super::meaning::Meaning;
use super::messages::note_about;
use super::options::{Aggregate, Decimal, ReadOptions};
use super::time::fiscal::FiscalYear;
use super::time::stamp::{Period, Stamps};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;
use scoregrad_table::{Frequency, counted};

/// A column of values, and what is known of it.
pub(crate) struct Measure {
    pub name: String,
    pub values: Vec<f64>,
    /// The name of the file's column that it comes from.
    pub source: String,
    pub origin: Origin,
    pub unit: String,
    /// Set once its rows have been combined.
    pub aggregate: Option<Aggregate>,
    /// The decimal mark, if none of its cells showed it.
    pub guessed_decimal: Option<Decimal>,
    pub keys: Keys,
    /// It is one of the series that ids cut a column into.
    pub is_split: bool,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Numbers,
    /// Numbers under the name of a product or a place, which says nothing of what they measure.
    Item,
    /// 1 where a column of words has one of them.
    Label,
    /// 1 for each row.
    Count,
}

impl Measure {
    #[inline(never)]
    pub(crate) fn new(name: &str, values: Vec<f64>) -> Self {
        Self {
            name: name.into(),
            values,
            source: name.into(),
            origin: Origin::Numbers,
            unit: String::new(),
            aggregate: None,
            guessed_decimal: None,
            keys: Keys::default(),
            is_split: false,
            meaning: Meaning::default(),
        }
    }

    /// The series of one id.
    #[inline(never)]
    pub(crate) fn part(&self, name: String, keys: Keys, values: Vec<f64>) -> Self {
        let (source, unit, meaning) = (self.source.clone(), self.unit.clone(), self.meaning.clone());
        Self { name, values, source, unit, keys, is_split: true, meaning, ..*self }
    }

    /// What tells it from the other series of its measure.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.keys.id_labels().chain((self.keys.ids == 0).then_some(self.name.as_str()))
    }
}

#[derive(Default)]
pub(crate) struct Records {
    /// In the file's order, so they may repeat.
    pub times: Vec<i64>,
    /// The row that the user sees each record in.
    pub lines: Vec<u32>,
    /// Each record's place in `series_names`. Without those, all are 0.
    pub series: Vec<u32>,
    pub series_names: Vec<String>,
    pub series_keys: Vec<Keys>,
    pub fiscal_year: Option<FiscalYear>,
    /// One value for each record.
    pub columns: Vec<Measure>,
    pub time_name: Option<String>,
    /// The times are only positions.
    pub is_numbered: bool,
    /// The times are in UTC, and not readings of a local clock.
    pub are_instants: bool,
    /// The rows are events, and not one for each step. Uneven times show that too, but only later.
    pub is_list: bool,
    /// A column numbers them as orders, tickets or the like.
    pub numbers_events: bool,
    /// The names of the columns speak of orders, products or customers.
    pub lists_sales: bool,
    /// Columns of words or ids were left out.
    pub has_labels: bool,
    pub categories: Vec<Category>,
}

impl Records {
    pub(crate) fn series_count(&self) -> usize {
        self.series_names.len().max(1)
    }

    /// Whether rows that share a step are expected. Orders that are given a step need no more said.
    pub(crate) fn are_combined(&self, options: &ReadOptions) -> bool {
        options.combines_rows() || (self.numbers_events && options.frequency.is_some())
    }

    /// `None` if every series already runs forwards, or backwards.
    pub(crate) fn order_in_time(&self) -> Option<Vec<u32>> {
        let is_reversed = self.times.first() > self.times.last();
        let mut latest = vec![None; self.series_count()];
        let is_in_turn = |(&time, &series): (&i64, &u32)| {
            latest[series as usize].replace(time).is_none_or(|then| then == time || (then > time) == is_reversed)
        };
        (!self.times.iter().zip(&self.series).all(is_in_turn)).then(|| {
            let mut order: Vec<u32> = (0..self.times.len() as u32).collect();
            order.sort_unstable_by_key(|&record| self.times[record as usize]);
            order
        })
    }

    #[inline(never)]
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        retain(&mut self.times, keep);
        retain(&mut self.lines, keep);
        retain(&mut self.series, keep);
        self.columns.iter_mut().for_each(|column| retain(&mut column.values, keep));
    }

    /// Drops the times before the first value and after the last, such as dates typed in ahead.
    pub(crate) fn trim_empty_ends(&mut self, notes: &mut Vec<Note>) {
        let mut has_value = vec![false; self.times.len()];
        for column in &self.columns {
            has_value.iter_mut().zip(&column.values).for_each(|(has, value)| *has |= !value.is_nan());
        }
        let valued = || self.times.iter().zip(&has_value).filter(|(_, has)| **has).map(|(time, _)| *time);
        let span = valued().min().unwrap_or(1)..=valued().max().unwrap_or(0);
        let keep: Vec<bool> = self.times.iter().map(|time| span.contains(time)).collect();
        let dropped = distinct(self.times.iter().copied().filter(|time| !span.contains(time))).len();
        if dropped > 0 {
            self.retain(&keep);
            let message = format!("Left out {} with no values at the start or the end.", counted(dropped, "time"));
            notes.push(Note::new("empty-ends", message));
        }
    }
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

/// Statistics offices list years, quarters and months in one table. Keeps the stated kind, or else the commonest.
pub(crate) fn keep_one_period(stamps: &mut Stamps, options: &ReadOptions, notes: &mut Vec<Note>) {
    let kinds = [
        (Period::Year, "years", 12),
        (Period::Half, "half-years", 6),
        (Period::Quarter, "quarters", 3),
        (Period::Month, "months", 1),
        (Period::Week, "weeks", 0),
        (Period::Day, "dates", 0),
    ];
    let count = |period| stamps.iter().flatten().filter(|stamp| stamp.period == period).count();
    let present: Vec<_> = kinds.into_iter().filter(|kind| count(kind.0) > 0).collect();
    let merit = |kind: &&(Period, &str, u32)| (options.frequency == Some(Frequency::Months(kind.2)), count(kind.0));
    if let Some(&(kept, name, _)) = present.iter().max_by_key(merit).filter(|_| present.len() > 1) {
        stamps.iter_mut().for_each(|stamp| *stamp = stamp.filter(|stamp| stamp.period == kept));
        let dropped: Vec<&str> = present.iter().filter(|kind| kind.0 != kept).map(|kind| kind.1).collect();
        let what =
            format!("The file mixes kinds of period. Its {name} were kept (see `frequency`), and these left out");
        note_about(notes, "mixed-periods", &what, &dropped);
    }
}
