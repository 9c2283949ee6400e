//! How a pretrained forecaster's quantiles join the first stage's. Simple rules stand in for the network.

use std::cell::RefCell;

use pollster::block_on;
use scoregrad_forecast::compute::{Job, Pending};
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_forecast::model::pretrained::{Forecaster, Quantiles};
use scoregrad_forecast::model::{self, Model, Stages, store};
use scoregrad_forecast::options::PretrainedName;
use scoregrad_kernels::statistics::{mean, observed};
use scoregrad_table::Table;
use scoregrad_table::error::Result;
use serde_json::{Value, json};

use crate::support::*;

const UPPER_SCORES: [f64; 11] = [0.0, 0.126, 0.253, 0.385, 0.524, 0.674, 0.842, 1.036, 1.282, 1.645, 2.326];

/// Forecasts a normal distribution about a rule's value for a history and step.
struct Rule {
    median: fn(&[f64], usize) -> f64,
    spread: f64,
    sha256: &'static str,
    shown: RefCell<Vec<Vec<Vec<f64>>>>,
}

impl Forecaster for Rule {
    fn name(&self) -> PretrainedName {
        PretrainedName::Chronos2
    }

    fn sha256(&self) -> &str {
        self.sha256
    }

    fn load(&self) -> Pending<'_, ()> {
        Box::pin(async { Ok(()) })
    }

    fn forecast<'a>(
        &'a self,
        histories: &'a [Vec<f64>],
        steps: usize,
        _: &'a dyn Fn(f64),
    ) -> Pending<'a, Vec<Quantiles>> {
        self.shown.borrow_mut().push(histories.to_vec());
        let score = |level: usize| UPPER_SCORES[level.abs_diff(10)].copysign(level as f64 - 10.0);
        let around = |median: f64| std::array::from_fn(|level| median + self.spread * score(level));
        let own = |history: &'a Vec<f64>| (0..steps).map(move |step| around((self.median)(history, step)));
        let quantiles = histories.iter().flat_map(own).collect();
        Box::pin(async { Ok(quantiles) })
    }
}

impl Rule {
    fn new(spread: f64, median: fn(&[f64], usize) -> f64) -> Self {
        Self { median, spread, sha256: "abc", shown: RefCell::default() }
    }

    fn job(&self) -> Job<'_> {
        Job { adviser: Some(self), ..job() }
    }

    fn try_fit(&self, table: &Table, mut settings: Value) -> Result<Model> {
        settings["pretrained"] = "chronos-2".into();
        Ok(block_on(model::fit::fit(table.clone(), &options(&settings), &self.job()))?.0)
    }

    fn fit_at_half(&self, table: &Table, settings: Value) -> Model {
        let mut model = self.try_fit(table, settings).unwrap();
        let Stages::Default(staged) = &mut model.stages else { unreachable!() };
        staged.pretrained.as_mut().unwrap().weight = 0.5;
        model
    }

    fn sample(&self, model: &Model, history: &Table, future: Option<Table>) -> Result<Forecast> {
        let sampling = options(&json!({"samples": 2000}));
        block_on(model::forecast::forecast(model, history.clone(), future, &sampling, 0, &self.job()))
    }
}

fn steady(rows: usize) -> Table {
    table(DAY, &[("sales", noisy(1, rows, 1.0, |_| 100.0))])
}

#[test]
fn each_quantile_is_the_weighted_mean_of_the_two() {
    let (rule, table, settings) = (Rule::new(5.0, |_, _| 120.0), steady(300), json!({"horizon": 4}));
    let both = rule.sample(&rule.fit_at_half(&table, settings.clone()), &table, None).unwrap();
    let alone = sample(&fit(&table, &settings), &table, &json!({"samples": 2000}));
    for (level, score) in [(0.05, -1.645), (0.5, 0.0), (0.8, 0.842)] {
        let wanted = 0.5 * (mean(quantiles(&alone, 0, level)) + 120.0 + 5.0 * score);
        assert_near(mean(quantiles(&both, 0, level)), wanted, 0.4, "a quantile");
    }
}

#[test]
fn the_history_sets_the_weight() {
    let weight = |rule: Rule, table: &Table| {
        rule.try_fit(table, json!({"horizon": 7, "seasons": []})).unwrap().pretrained().unwrap().weight
    };
    // The first stage is told of no season, so only the rule knows this one.
    let table = table(DAY, &[("load", noisy(1, 400, 0.5, |row| 100.0 + 20.0 * wave(row, 11)))]);
    let knowing = weight(Rule::new(0.7, |history, step| history[history.len() - 11 + step]), &table);
    let wrong = weight(Rule::new(1.0, |_, _| 130.0), &steady(400));
    let level = weight(Rule::new(1.0, |history, _| mean(observed(history))), &steady(400));
    assert!(knowing > 0.8 && wrong < 0.15 && (0.35..0.65).contains(&level), "{knowing} {wrong} {level}");
}

#[test]
fn it_is_shown_the_series_without_its_effects_and_they_are_put_back() {
    let (rule, table) = (Rule::new(1.0, |history, _| mean(observed(history))), shop());
    let (history, future) = (rows(&table, 0..300), rows(&table, 300..314));
    let model = rule.fit_at_half(&history, json!({"horizon": 14, "covariates": ["promotion"]}));
    let forecast = rule.sample(&model, &history, Some(future)).unwrap();
    let shown = rule.shown.borrow().last().unwrap()[0].clone();
    let lift = mean((0..300).filter(|&row| is_promoted(row)).map(|row| shown[row] - 30.0 * wave(row, 7) - 200.0));
    assert_near(lift, 0.0, 3.0, "the promotion in what was shown");
    let truth = |step: usize| 200.0 + 15.0 * wave(300 + step, 7) + 60.0 * f64::from(is_promoted(300 + step));
    assert_median_follows(&forecast, 0, 4.0, truth);
}

#[test]
fn wide_tables_go_in_groups_without_their_constant_and_intermittent_series() {
    let (rule, mut table) = (Rule::new(1.0, |history, _| mean(observed(history))), waves(20, 120));
    table.columns[0].values.fill(7.0);
    table.columns[1].values = normals(9, 120).iter().map(|noise| (2.0 * noise).round().max(0.0)).collect();
    let model = rule.try_fit(&table, json!({"horizon": 3})).unwrap();
    rule.shown.take();
    let forecast = rule.sample(&model, &table, None).unwrap();
    // The other 18, and their hidden total.
    assert_eq!(rule.shown.take().iter().map(Vec::len).collect::<Vec<_>>(), [9, 10]);
    assert!(values(&forecast, 0).iter().all(|&value| value == 7.0));
}

#[test]
fn a_stopped_series_stays_stopped() {
    let (rule, mut table) = (Rule::new(1.0, |_, _| 100.0), steady(300));
    table.columns[0].values[260..].fill(0.0);
    let forecast = rule.sample(&rule.fit_at_half(&table, json!({"horizon": 3})), &table, None).unwrap();
    assert_eq!(quantiles(&forecast, 0, 0.6), [0.0; 3]);
    assert!(rule.shown.borrow().last().unwrap()[0][260..].iter().all(|value| value.is_nan()));
}

#[test]
fn it_fades_out_before_the_networks_longest_horizon() {
    let (rule, table) = (Rule::new(1.0, |_, _| 140.0), table(1.0, &[("level", noisy(1, 2400, 1.0, |_| 100.0))]));
    let model = rule.fit_at_half(&table, json!({"horizon": 1100, "training": {"steps": 20}}));
    let medians = quantiles(&rule.sample(&model, &table, None).unwrap(), 0, 0.5);
    for (step, wanted) in [(0, 120.0), (890, 120.0), (960, 110.0), (1023, 100.0), (1099, 100.0)] {
        assert_near(medians[step], wanted, 1.5, "the median");
    }
}

#[test]
fn explain_gives_its_share_as_a_part() {
    let (rule, table) = (Rule::new(1.0, |_, _| 120.0), steady(300));
    let model = rule.fit_at_half(&table, json!({"horizon": 5}));
    let explained = block_on(model::explain::explain(&model, table, None, &Default::default(), &rule.job())).unwrap();
    assert_part(&explained.series[0], "second opinion", 0.5, |_| 10.0);
    assert_part(&explained.series[0], "level", 1.0, |_| 100.0);
}

#[test]
fn a_saved_model_names_the_weights_and_needs_those() {
    let (rule, table) = (Rule::new(1.0, |_, _| 101.0), steady(100));
    let model = rule.try_fit(&table, json!({"horizon": 3})).unwrap();
    let loaded = store::load(&store::save(&model).unwrap()).unwrap();
    assert_eq!(rule.sample(&loaded, &table, None).unwrap().paths, rule.sample(&model, &table, None).unwrap().paths);
    assert_refused(try_sample(&loaded, &table, None, &json!({})), "needs-backend", &[]);
    assert_refused(Rule { sha256: "def", ..rule }.sample(&loaded, &table, None), "invalid-model", &["abc", "def"]);
}

#[test]
fn the_paper_preset_takes_none() {
    let settings = json!({"horizon": 3, "preset": "paper", "pretrained": "chronos-2"});
    assert_refused(try_fit(&steady(100), &settings), "invalid-option", &["`pretrained`", "`preset`"]);
}
