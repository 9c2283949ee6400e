//! Scores the forecaster on a suite of real tables, with no wasm build. `scripts/score` builds and runs it.

mod run;
mod suite;

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::Instant;

use scoregrad_forecast::inputs::Part;
use scoregrad_forecast::options::FitOptions;
use scoregrad_kernels::statistics::mean;
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: scripts/score FOLDER [TASK...] [--seeds N] [--without PART,...] [--bands FOLDER]
  FOLDER     a suite, laid out as scripts/bench --help says
  TASK       only the tasks whose names contain this
  --seeds    the mean over seeds 1 to N, and the worst seed's loss over the best one's
  --without  leaves parts of the model out; an unknown name lists them
  --bands    writes each task's forecasts there as CSV, for plotting";

#[derive(Default)]
struct Arguments {
    names: Vec<String>,
    seeds: u64,
    without: Vec<Part>,
    bands: Option<PathBuf>,
}

fn arguments() -> Result<Arguments> {
    let (mut words, mut arguments) = (std::env::args().skip(1), Arguments { seeds: 1, ..Arguments::default() });
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(USAGE);
        match word.as_str() {
            "--seeds" => arguments.seeds = value()?.parse::<std::num::NonZero<u64>>()?.get(),
            "--without" => arguments.without = serde_json::from_value(value()?.split(',').collect())?,
            "--bands" => arguments.bands = Some(value()?.into()),
            "--help" => {
                println!("{USAGE}");
                std::process::exit(0)
            }
            flag if flag.starts_with("--") => return Err(USAGE.into()),
            _ => arguments.names.push(word),
        }
    }
    Ok(arguments)
}

/// The package's own code turns holiday codes into days.
fn fit_options(task: &suite::Task) -> Result<FitOptions> {
    let mut options = task.options.clone();
    if let Some(holidays) = options.get_mut("holidays") {
        let script = std::env::var("LIST_HOLIDAYS").map_err(|_| "a task with holidays needs scripts/score")?;
        let zone = task.options.get("timeZone").and_then(Value::as_str);
        let listed = Command::new("node").arg(script).arg(holidays.to_string()).args(zone).output()?;
        *holidays = serde_json::from_slice(&listed.stdout).map_err(|_| String::from_utf8_lossy(&listed.stderr))?;
    }
    let (horizon, targets, covariates) = (task.horizon, task.targets.clone(), task.covariates.clone());
    Ok(FitOptions { horizon, targets, covariates, ..serde_json::from_value(Value::Object(options))? })
}

fn score_suite() -> Result<()> {
    let Arguments { names, seeds, without, bands } = arguments()?;
    let (folder, wanted) = names.split_first().ok_or(USAGE)?;
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|part| name.contains(part));
    let problems = suite::load(folder.as_ref(), is_wanted)?;
    if problems.is_empty() {
        return Err(format!("{folder} has no such task").into());
    }
    println!("{:28} {:>9} {:>7} {:>8} {:>7}", "task", "over peer", "spread", "coverage", "seconds");
    let mut all = Vec::new();
    for problem in &problems {
        let (options, started) = (fit_options(&problem.task)?, Instant::now());
        let outcome = |seed| run::run(problem, &FitOptions { seed, without: without.clone(), ..options.clone() });
        let outcomes = (1..=seeds).map(outcome).collect::<Result<Vec<_>>>()?;
        let losses = || outcomes.iter().map(|outcome| outcome.loss);
        let (loss, spread) = (mean(losses()), losses().fold(0.0, f64::max) / losses().fold(f64::MAX, f64::min));
        let (name, coverage) = (&problem.task.name, mean(outcomes.iter().map(|outcome| outcome.coverage)));
        println!("{name:28} {loss:9.3} {spread:7.3} {coverage:8.3} {:7.1}", started.elapsed().as_secs_f64());
        if let Some(folder) = &bands {
            std::fs::write(folder.join(format!("{name}.csv")), &outcomes[0].bands)?;
        }
        all.push([loss.ln(), spread, coverage]);
    }
    let [log_loss, _, coverage] = [0, 1, 2].map(|figure| mean(all.iter().map(|figures| figures[figure])));
    let widest = all.iter().map(|figures| figures[1]).fold(0.0, f64::max);
    println!("{:28} {:9.3} {widest:7.3} {coverage:8.3}", "all", log_loss.exp());
    Ok(())
}

fn main() -> ExitCode {
    score_suite().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
