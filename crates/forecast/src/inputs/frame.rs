//! A table arranged for a model: its series in order, with covariates and calendar terms for every row.

use std::collections::HashMap;
use std::ops::Range;

use super::covariates::items_in;
use super::cycles::{days_per_step, is_weekend};
use super::{Covariate, Settings};
use crate::error::{Error, Result, quoted_list};
use crate::table::dates::DAY;
use crate::table::{Column, Table};

/// Sums of squares of larger values would overflow.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone, Default)]
pub struct Frame {
    /// May run past the end of the series, into the future.
    pub time: Vec<f64>,
    pub series: Vec<Vec<f64>>,
    /// Every covariate's values, with gaps filled from the row before.
    known: Vec<Vec<f64>>,
    /// The covariates that all series share, and those that each has of its own.
    shared: Vec<usize>,
    owned: Vec<Vec<usize>>,
    covariates: Vec<f32>,
    covariate_count: usize,
    /// Empty without holidays.
    holidays: Vec<f32>,
    calendar: Vec<f32>,
    calendar_width: usize,
    pub weekend: Vec<bool>,
}

/// The named columns of a table, in the order asked for.
pub fn select<'a>(table: &'a Table, names: &[&str], table_name: &str) -> Result<Vec<&'a Column>> {
    let by_name: HashMap<_, _> = table.columns.iter().map(|column| (column.name.as_str(), column)).collect();
    let missing: Vec<_> = names.iter().filter(|name| !by_name.contains_key(**name)).collect();
    if let Some(first) = missing.first() {
        let present: Vec<_> = table.columns.iter().map(|column| &column.name).collect();
        let (missing, present) = (quoted_list(&missing), quoted_list(&present));
        let message = format!("The {table_name} has no column {missing}. Its columns are {present}.");
        return Err(Error::new("missing-column", message).in_column(**first));
    }
    Ok(names.iter().map(|name| by_name[name]).collect())
}

impl Frame {
    /// `future` extends a regular `history`, and has every covariate in the model's order.
    pub fn new(settings: &Settings, history: &Table, future: Option<&Table>) -> Result<Self> {
        let names = settings.series.iter().map(|series| series.name.as_str());
        let names: Vec<_> = names.chain(settings.covariates.iter().map(|covariate| covariate.name.as_str())).collect();
        let columns = select(history, &names, "table")?;
        columns.iter().try_for_each(|column| check_size(column))?;
        let (series, known) = columns.split_at(settings.series.len());
        let time = [&history.time[..], future.map_or(&[], |future| &future.time)].concat();

        let filled = |(index, (column, covariate)): (usize, (&&Column, &Covariate))| {
            let ahead = future.map_or(&[][..], |future| &future.columns[index].values);
            filled(column.values.iter().chain(ahead), covariate.usual())
        };
        let known: Vec<Vec<_>> = known.iter().zip(&settings.covariates).enumerate().map(filled).collect();
        let shared: Vec<_> = (0..known.len()).filter(|&index| !settings.covariates[index].own).collect();
        let inputs = |row: usize| shared.iter().map(move |&index| (index, row));
        let inputs = (0..time.len()).flat_map(inputs);
        let covariates = inputs.map(|(index, row)| settings.covariates[index].standardise(known[index][row])).collect();
        let holidays = time.iter().filter(|_| !settings.holidays.is_empty());
        let holidays = holidays.map(|&time| holiday_input(settings, time)).collect();
        let mut calendar = Vec::with_capacity(time.len() * settings.calendar.width());
        time.iter().for_each(|&time| settings.calendar.write(time, &mut calendar));
        Ok(Self {
            series: series.iter().map(|column| column.values.clone()).collect(),
            covariates,
            covariate_count: settings.shared_covariates(),
            holidays,
            known,
            shared,
            owned: owned(settings),
            calendar,
            calendar_width: settings.calendar.width(),
            weekend: time.iter().map(|&time| settings.calendar.weekly && is_weekend(time)).collect(),
            time,
        })
    }

    /// One covariate's values as they were given, with gaps filled from the row before.
    pub fn covariate(&self, index: usize) -> &[f64] {
        &self.known[index]
    }

    /// Gives a covariate other values from a row on. Effects see them, and the networks do not.
    pub fn replan(&mut self, index: usize, first: usize, values: impl Iterator<Item = f64>) {
        self.known[index][first..].iter_mut().zip(values).for_each(|(known, value)| *known = value);
    }

    /// Gives some series one more covariate, which only effects see. Gaps and later rows keep the value before.
    pub fn add_covariate(&mut self, past: &[f64], usual: f64, owners: &[usize]) {
        owners.iter().for_each(|&series| self.owned[series].push(self.known.len()));
        self.known.push(filled(past.iter().chain(std::iter::repeat(&f64::NAN)).take(self.time.len()), usual));
    }

    /// Some rows alone, with as much as effects read of them.
    pub fn cut(&self, rows: Range<usize>) -> Self {
        Self {
            time: self.time[rows.clone()].to_vec(),
            known: self.known.iter().map(|values| values[rows.clone()].to_vec()).collect(),
            shared: self.shared.clone(),
            owned: self.owned.clone(),
            ..Self::default()
        }
    }

    /// The covariates that can move a series.
    pub fn covariates_of(&self, series: usize) -> impl Iterator<Item = usize> {
        self.shared.iter().chain(self.owned.get(series).into_iter().flatten()).copied()
    }

    /// For the networks: the shared covariates, standardised.
    pub fn covariates(&self, row: usize) -> &[f32] {
        &self.covariates[row * self.covariate_count..][..self.covariate_count]
    }

    /// For the paper preset's network: whether the row holds a holiday. Empty for a model without holidays.
    pub fn holiday(&self, row: usize) -> &[f32] {
        self.holidays.get(row..=row).unwrap_or(&[])
    }

    /// Gives one of the paper preset's inputs its usual value from a row on, and says whether that changed it.
    /// The input after the last covariate is the holidays.
    pub fn calm(&mut self, settings: &Settings, input: usize, first: usize) -> bool {
        let (values, stride, usual) = match settings.covariates.get(input) {
            Some(covariate) => (
                &mut self.covariates[first * self.covariate_count + input..],
                self.covariate_count,
                covariate.standardise(covariate.usual()),
            ),
            None => (&mut self.holidays[first..], 1, 0.0),
        };
        let changes = values.iter_mut().step_by(stride).map(|value| std::mem::replace(value, usual));
        changes.filter(|&before| before != usual).count() > 0
    }

    pub fn calendar(&self, row: usize) -> &[f32] {
        &self.calendar[row * self.calendar_width..][..self.calendar_width]
    }
}

fn filled<'a>(values: impl Iterator<Item = &'a f64>, mut latest: f64) -> Vec<f64> {
    let fill = |&value: &f64| {
        latest = if value.is_nan() { latest } else { value };
        latest
    };
    values.map(fill).collect()
}

fn owned(settings: &Settings) -> Vec<Vec<usize>> {
    let mut by_item = HashMap::<_, Vec<_>>::new();
    for (index, covariate) in settings.covariates.iter().enumerate() {
        by_item.entry(covariate.item()).or_default().push(index);
    }
    let of = |name| items_in(name).filter_map(|item| by_item.get(&Some(item))).flatten().copied().collect();
    settings.series.iter().map(|series| of(&series.name)).collect()
}

fn holiday_input(settings: &Settings, time: f64) -> f32 {
    let (day, length) = ((time / DAY as f64).floor() as i64, days_per_step(settings.frequency).unwrap_or(1.0).max(1.0));
    f32::from(!settings.holidays.within(day..day + length as i64).is_empty())
}

fn check_size(column: &Column) -> Result<()> {
    let Some(value) = column.values.iter().find(|value| value.abs() > LARGEST_VALUE) else { return Ok(()) };
    let message =
        format!("\"{}\" holds {value:e}, which is too large to forecast. The limit is {LARGEST_VALUE:e}.", column.name);
    Err(Error::new("invalid-table", message).in_column(&column.name).with_value(format!("{value:e}")))
}
