//! A folder of forecasting tasks, with other forecasters' scores on them. `scripts/bench --help` describes it.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use jiff::civil::DateTime;
use scoregrad_table::{Column, Table};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::Result;

/// By task, forecaster and measure.
type Peers = BTreeMap<String, BTreeMap<String, BTreeMap<String, Option<f64>>>>;

/// The last `windows` horizons are held back. `season` only scales the errors.
#[derive(Deserialize)]
pub struct Task {
    #[serde(default)]
    pub name: String,
    pub horizon: usize,
    pub windows: usize,
    pub season: usize,
    pub targets: Option<Vec<String>>,
    #[serde(default)]
    pub covariates: Vec<String>,
    #[serde(default)]
    pub options: Map<String, Value>,
    #[serde(default)]
    file: String,
}

pub struct Problem {
    pub task: Task,
    pub table: Table,
    /// A published set is judged by its weighted quantile loss over TiRex's, and a table by its scaled CRPS over the
    /// best peer's.
    pub is_published: bool,
    pub peer_loss: f64,
}

fn text(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    if path.extension().is_none_or(|extension| extension != "gz") {
        return Ok(String::from_utf8(bytes)?);
    }
    let mut text = String::new();
    flate2::read::GzDecoder::new(&bytes[..]).read_to_string(&mut text)?;
    Ok(text)
}

fn json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    Ok(serde_json::from_str(&text(path)?).map_err(|error| format!("{}: {error}", path.display()))?)
}

fn milliseconds(time: DateTime) -> f64 {
    time.duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0)).as_millis() as f64
}

pub fn load(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Problem>> {
    #[derive(Deserialize)]
    struct Tasks {
        tasks: Vec<Task>,
    }
    #[derive(Deserialize)]
    struct Sets {
        sets: Peers,
    }
    if !folder.join("tasks.json").exists() {
        let sets = json::<Sets>(&folder.join("scores.json"))?.sets.into_iter().filter(|(name, _)| is_wanted(name));
        let problem = |(name, peers): (String, BTreeMap<_, BTreeMap<_, _>>)| {
            let peer_loss = peers.get("TiRex").and_then(|scores| *scores.get("wql")?).unwrap_or(f64::NAN);
            let (task, table) = published_set(&folder.join(format!("data/{name}.json.gz")))?;
            Ok(Problem { task: Task { name, ..task }, table, is_published: true, peer_loss })
        };
        return sets.map(problem).collect();
    }
    let peers: Peers = json(&folder.join("peers.json"))?;
    let problem = |task: Task| {
        let losses = peers.get(&task.name).into_iter().flat_map(BTreeMap::values);
        let peer_loss = losses.filter_map(|scores| *scores.get("scaledCrps")?).fold(f64::NAN, f64::min);
        Ok(Problem { table: plain_csv(&folder.join("data").join(&task.file))?, task, is_published: false, peer_loss })
    };
    json::<Tasks>(&folder.join("tasks.json"))?
        .tasks
        .into_iter()
        .filter(|task| is_wanted(&task.name))
        .map(problem)
        .collect()
}

/// ISO times in the first column, and bare numbers. The reader would double this command's build.
fn plain_csv(path: &Path) -> Result<Table> {
    let text = text(path)?;
    let mut lines = text.lines().map(|line| line.split(','));
    let names = lines.next().ok_or("the file is empty")?.skip(1);
    let columns = names.map(|name| Column { name: name.into(), values: Vec::new() }).collect();
    let mut table = Table { time: Vec::new(), columns };
    for mut cells in lines {
        table.time.push(milliseconds(cells.next().unwrap_or_default().trim_end_matches('Z').parse()?));
        for (column, cell) in table.columns.iter_mut().zip(cells) {
            column.values.push(if cell.is_empty() { f64::NAN } else { cell.parse()? });
        }
    }
    Ok(table)
}

/// Series of many lengths become one table: they end together, on the longest one's calendar.
fn published_set(path: &Path) -> Result<(Task, Table)> {
    #[derive(Deserialize)]
    struct Set {
        #[serde(flatten)]
        task: Task,
        frequency: String,
        series: Vec<Series>,
    }
    #[derive(Deserialize)]
    struct Series {
        start: String,
        values: Vec<Option<f64>>,
    }
    let Set { task, frequency, series } = json(path)?;
    let longest = series.iter().rev().max_by_key(|series| series.values.len()).ok_or("the set has no series")?;
    let rows = longest.values.len();
    let time = longest.start.parse::<DateTime>()?.series(frequency.parse()?).take(rows).map(milliseconds).collect();
    let column = |(index, Series { values, .. }): (usize, &Series)| Column {
        name: format!("s{index}"),
        values: (values.len()..rows).map(|_| &None).chain(values).map(|value| value.unwrap_or(f64::NAN)).collect(),
    };
    Ok((task, Table { time, columns: series.iter().enumerate().map(column).collect() }))
}
