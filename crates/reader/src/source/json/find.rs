//! Finds the part of some JSON that has the most rows. Series side by side become one long table.

use super::value::{Entries, Json, column_length, is_keyed_by_time};
use crate::grid::{Cell, Kind};
use crate::words;

/// Fewer rows may be no table at all, but a wrapper around one.
const FEWEST_ROWS: usize = 3;

pub(super) struct Found<'a> {
    pub parts: Vec<Part<'a>>,
    rows: usize,
    /// The keys that lead to it, each with a point after it.
    pub path: String,
    /// The keys of other tables with times.
    pub passed_over: Vec<&'a str>,
}

/// A list of rows or of values, an object of columns, or an object of rows with times for keys.
pub(super) struct Part<'a> {
    pub table: &'a Json<'a>,
    /// The names for rows that are lists, from a list beside them.
    pub names: &'a [Json<'a>],
    /// A time for each row, perhaps in a list with its ids, from a list beside them.
    pub times: &'a [Json<'a>],
    /// What says which series it is.
    pub labels: Vec<(&'a str, Cell<'a>)>,
}

pub(super) fn is_time(cell: Cell) -> bool {
    cell.kind() == Kind::Time || cell.plain_number().is_some_and(|number| number >= 3e8)
}

impl<'a> Part<'a> {
    fn of(table: &'a Json<'a>) -> Self {
        Self { table, names: &[], times: &[], labels: Vec::new() }
    }

    pub(super) fn first_row(&self) -> Vec<Cell<'a>> {
        let first = |json: &'a Json<'a>| children(json).first().map_or(Cell::Empty, |child| child.1.cell());
        match self.table {
            Json::List(rows) => rows.iter().take(1).flat_map(children).map(|child| child.1.cell()).collect(),
            Json::Object(rows) if is_keyed_by_time(rows) => vec![Cell::Text(&rows[0].0)],
            columns => children(columns).into_iter().map(|column| first(column.1)).collect(),
        }
    }

    fn has_times(&self) -> bool {
        let is_year = |cell: &Cell| cell.whole_number().is_some_and(|year| (1900..2100).contains(&year));
        let row = self.first_row();
        !self.times.is_empty() || row.first().is_some_and(is_year) || row.into_iter().any(is_time)
    }

    /// The keys of its rows or columns, which are empty for rows that are lists.
    fn shape(&self) -> Vec<&'a str> {
        let keyed = match self.table {
            Json::List(rows) => &rows[0],
            Json::Object(rows) if is_keyed_by_time(rows) => &rows[0].1,
            columns => columns,
        };
        children(keyed).into_iter().map(|child| child.0).collect()
    }
}

/// The first items of a list, or an object's entries: enough to judge either by.
#[inline(never)]
fn children<'a>(json: &'a Json<'a>) -> Vec<(&'a str, &'a Json<'a>)> {
    const MOST: usize = 50;
    match json {
        Json::List(items) => items.iter().take(MOST).map(|item| ("", item)).collect(),
        Json::Object(entries) => entries.iter().take(MOST).map(|(key, value)| (key.as_ref(), value)).collect(),
        _ => Vec::new(),
    }
}

impl<'a> Found<'a> {
    fn of(parts: Vec<Part<'a>>, rows: usize) -> Option<Self> {
        (rows > 0).then_some(Self { parts, rows, path: String::new(), passed_over: Vec::new() })
    }

    fn is_series(&self) -> bool {
        self.parts[0].has_times()
    }
}

pub(super) fn rows<'a>(json: &'a Json<'a>) -> Option<Found<'a>> {
    match json {
        Json::List(items) => in_list(json, items),
        Json::Object(entries) => in_object(json, entries),
        _ => None,
    }
}

/// The table in each child, unless the first few show that the children are themselves rows.
fn in_each<'a>(children: impl Iterator<Item = (&'a str, &'a Json<'a>)>, may_be_rows: bool) -> Vec<Child<'a>> {
    let mut found: Vec<Child> = Vec::new();
    for (at, (key, json)) in children.enumerate() {
        if may_be_rows && at == 5 && !found.iter().any(Child::is_series) {
            return Vec::new();
        }
        found.extend(rows(json).map(|found| Child { key, json, found }));
    }
    found
}

struct Child<'a> {
    key: &'a str,
    json: &'a Json<'a>,
    found: Found<'a>,
}

impl Child<'_> {
    /// pandas' columns have times for keys too, but are read side by side.
    fn is_series(&self) -> bool {
        !self.json.is_column() && self.found.is_series()
    }
}

fn in_list<'a>(json: &'a Json<'a>, items: &'a [Json<'a>]) -> Option<Found<'a>> {
    let (series, others): (Vec<_>, Vec<_>) =
        in_each(items.iter().map(|item| ("", item)), true).into_iter().partition(Child::is_series);
    // Orders with a date and a short history of their own are rows all the same.
    let inner_rows: usize = series.iter().map(|child| child.found.rows).sum();
    let are_rows = Part::of(json).has_times() && inner_rows <= items.len().saturating_mul(items.len());
    let is_most = series.len() * 2 > items.len() || items.len() <= 5;
    if series.len() > 1 && is_most && !are_rows && series.iter().any(|child| child.found.rows > 1) {
        return joined(series);
    }
    let wrapped = series.into_iter().chain(others).map(|child| child.found);
    let wrapped = wrapped.filter(|found| items.len() <= 2 && found.rows >= FEWEST_ROWS).max_by_key(|found| found.rows);
    wrapped.or_else(|| as_rows(json, items))
}

/// Rows may each hold a list of their own, as a day does its stores. Those are the table if only they have numbers.
fn as_rows<'a>(json: &'a Json<'a>, items: &'a [Json<'a>]) -> Option<Found<'a>> {
    let is_table = |json: &Json| matches!(json, Json::List(rows) if matches!(rows.first(), Some(Json::Object(_))));
    let fields = || children(json).into_iter().flat_map(|row| children(row.1));
    let own = Found::of(vec![Part::of(json)], items.iter().filter(|item| item.len().is_some()).count())?;
    let Some((key, _)) = fields().find(|(key, value)| !key.is_empty() && is_table(value)) else { return Some(own) };
    if !own.is_series() || fields().any(|(key, value)| has_measure(key, value)) {
        return Some(Found { passed_over: vec![key], ..own });
    }
    let part = |row: &'a Json<'a>| {
        let fields = children(row);
        let table = fields.iter().find(|field| field.0 == key && is_table(field.1))?.1;
        let labels = fields.iter().map(|(name, value)| (*name, value.cell())).filter(|label| label.1 != Cell::Empty);
        Some(Part { labels: labels.collect(), ..Part::of(table) })
    };
    let parts: Vec<Part> = items.iter().filter_map(part).collect();
    let rows = parts.iter().filter_map(|part| part.table.len()).sum();
    Some(Found { path: format!("{key}."), ..Found::of(parts, rows)? })
}

fn has_measure<'a>(key: &str, json: &'a Json<'a>) -> bool {
    match json {
        Json::Object(entries) => entries.iter().any(|(key, value)| has_measure(key, value)),
        _ => json.cell().kind() == Kind::Number && !(is_time(json.cell()) && words::mentions_time(key)),
    }
}

fn in_object<'a>(json: &'a Json<'a>, entries: &'a Entries<'a>) -> Option<Found<'a>> {
    let is_keyed = is_keyed_by_time(entries);
    let mut inner = in_each(entries.iter().map(|(key, value)| (key.as_ref(), value)), is_keyed);
    let names = entries.iter().find_map(|(key, value)| match value {
        Json::List(names) if key.starts_with("column") || key.starts_with("header") => Some(names.as_slice()),
        _ => None,
    });
    let field = |name: &str| entries.iter().find(|entry| entry.0 == name).map(|entry| &entry.1);
    // pandas' `split`, with an index of several levels.
    if let (Some(names), Some(Json::List(times)), Some(table)) = (names, field("index"), field("data"))
        && matches!(times.first(), Some(Json::List(_)))
        && table.len() == Some(times.len())
    {
        return Found::of(vec![Part { names, times, ..Part::of(table) }], times.len());
    }
    let axis = axis(json, 3);
    for Child { json, found, .. } in &mut inner {
        if let Some(charted) = axis.and_then(|axis| charted(json, axis)) {
            *found = charted;
        } else if let [part] = found.parts.as_mut_slice() {
            part.names = names.filter(|_| found.path.is_empty()).unwrap_or(part.names);
            let is_own = |axis: &&[Json]| axis.len() == found.rows && !part.has_times();
            part.times = axis.filter(is_own).unwrap_or(part.times);
        }
    }
    let own = Found::of(vec![Part::of(json)], if is_keyed { entries.len() } else { column_length(entries) });
    let Some(largest) = inner.iter().rev().max_by_key(|child| child.found.rows) else { return own };
    let (key, most_rows, shape) = (largest.key, largest.found.rows, largest.found.parts[0].shape());
    let is_alike = |child: &Child| child.is_series() && child.found.parts[0].shape() == shape;
    let are_series = is_alike(largest) && most_rows > 1 && inner.iter().filter(|child| is_alike(child)).count() > 1;
    let is_dated = is_keyed && is_time(Cell::Text(&entries[0].0));
    if own.as_ref().is_some_and(|own| if are_series { is_dated } else { is_keyed || own.rows >= most_rows }) {
        return own;
    }
    let (mut kept, rest): (Vec<_>, Vec<_>) =
        inner.into_iter().partition(|child| if are_series { is_alike(child) } else { child.key == key });
    let mut found = match are_series {
        true => joined(kept)?,
        false => kept.pop().map(|Child { found, .. }| Found { path: format!("{key}.{}", found.path), ..found })?,
    };
    let is_table = |child: &&Child| child.is_series() && child.found.rows >= FEWEST_ROWS;
    found.passed_over.extend(rest.iter().filter(is_table).map(|child| child.key));
    Some(found)
}

/// A list of times, such as a chart's `labels` or pandas' `index`.
fn axis<'a>(json: &'a Json<'a>, depth: usize) -> Option<&'a [Json<'a>]> {
    match json {
        Json::List(items) if items.len() > 1 && is_time(items[0].cell()) && is_time(items[1].cell()) => Some(items),
        Json::List(items) if items.len() > 1 => None,
        _ => children(json).into_iter().find_map(|child| axis(child.1, depth.checked_sub(1)?)),
    }
}

/// A chart's list of series, each with a name and a value for every time of the `axis`.
fn charted<'a>(json: &'a Json<'a>, axis: &'a [Json<'a>]) -> Option<Found<'a>> {
    let Json::List(items) = json else { return None };
    let child = |json: &'a Json<'a>| {
        let is_data = |data: &&Json| data.len() == Some(axis.len()) && data.is_column();
        let table = children(json).into_iter().map(|child| child.1).find(is_data)?;
        let part = Part { times: axis, ..Part::of(table) };
        let is_axis = matches!(table, Json::List(items) if std::ptr::eq(items.as_slice(), axis));
        Some(Child { key: "", json, found: Found::of(vec![part], axis.len()).filter(|_| !is_axis)? })
    };
    joined(items.iter().map(child).collect::<Option<_>>()?)
}

/// One table of them all, in which each row has the labels of its series.
fn joined(series: Vec<Child>) -> Option<Found> {
    let (mut parts, mut rows, mut passed_over) = (Vec::new(), 0, Vec::new());
    for (at, Child { key, json, found }) in series.into_iter().enumerate() {
        let mut labels = labels(json);
        if !key.is_empty() || labels.is_empty() {
            labels.insert(0, ("series", if key.is_empty() { Cell::Number(at as f64 + 1.0) } else { Cell::Text(key) }));
        }
        for mut part in found.parts {
            let is_taken = part.labels.iter().any(|label| label.0 == "series");
            let outer =
                labels.iter().map(|&(name, label)| (if is_taken && name == "series" { "group" } else { name }, label));
            part.labels.splice(0..0, outer);
            parts.push(part);
        }
        rows += found.rows;
        passed_over.extend(found.passed_over);
    }
    Some(Found { passed_over, ..Found::of(parts, rows)? })
}

/// The words beside a series' rows, or in an object there, such as Prometheus' `metric`. Names come before colours.
fn labels<'a>(json: &'a Json<'a>) -> Vec<(&'a str, Cell<'a>)> {
    let is_keyed = |json: &Json| matches!(json, Json::Object(entries) if !is_keyed_by_time(entries));
    let own = if is_keyed(json) { children(json) } else { Vec::new() };
    let nested = own.iter().filter(|child| is_keyed(child.1)).flat_map(|child| children(child.1));
    let is_name = |key: &str| words::mentions(key, words::ID) || words::mentions(key, "label target title instance");
    let is_label = |&(key, cell): &(&str, Cell)| cell.kind() == Kind::Text || (is_name(key) && cell != Cell::Empty);
    let labels = own.iter().copied().chain(nested).map(|(key, value)| (key, value.cell())).filter(is_label);
    let (names, others): (Vec<_>, Vec<_>) = labels.partition(|label| is_name(label.0));
    [names, others].concat()
}
