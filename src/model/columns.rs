//! Which of a table's columns are forecast, and which are covariates.

use std::collections::HashSet;

use crate::error::{Error, Note, Result};
use crate::inputs::frame::select;
use crate::options::FitOptions;
use crate::statistics::observed;
use crate::table::{Column, Table};

const MOST_COVARIATES: usize = 100;

pub fn columns<'a>(table: &'a Table, options: &FitOptions) -> Result<(Vec<&'a Column>, Vec<&'a Column>)> {
    let covariates: Vec<_> = options.covariates.iter().map(String::as_str).collect();
    let targets: Vec<_> = match &options.targets {
        Some(targets) => targets.iter().map(String::as_str).collect(),
        None => {
            table.columns.iter().map(|column| column.name.as_str()).filter(|name| !covariates.contains(name)).collect()
        }
    };
    let mut seen = HashSet::new();
    if let Some(name) = targets.iter().chain(&covariates).find(|name| !seen.insert(**name)) {
        return Err(Error::invalid_option(format!("\"{name}\" is listed more than once in targets and covariates."))
            .in_column(*name));
    }
    if covariates.len() > MOST_COVARIATES {
        return Err(Error::invalid_option(format!(
            "There are {} covariates; the most is {MOST_COVARIATES}.",
            covariates.len()
        )));
    }
    Ok((select(table, &targets, "table")?, select(table, &covariates, "table")?))
}

pub fn with_data<'a>(columns: Vec<&'a Column>, notes: &mut Vec<Note>) -> Vec<&'a Column> {
    let (kept, empty): (Vec<_>, Vec<_>) =
        columns.into_iter().partition(|column| observed(&column.values).next().is_some());
    if !empty.is_empty() {
        let names: Vec<_> = empty.iter().map(|column| &column.name).collect();
        notes.push(Note::empty_columns(&names));
    }
    kept
}
