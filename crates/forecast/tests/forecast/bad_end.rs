//! The worst of many ordinary tables, and the worst of several seeds, matter as much as the typical one.

use scoregrad_kernels::statistics::mean;
use serde_json::json;

use crate::generator::{Drawn, draw};
use crate::known::*;
use crate::support::*;

/// The error over the best possible, and the 90% band's coverage. `None` if the whole horizon is closed.
fn judged(drawn: &Drawn) -> Option<[f64; 2]> {
    let Drawn { table, origin, levels, noise, .. } = drawn;
    let (history, future) = (rows(table, 0..*origin), rows(table, *origin..levels.len()));
    levels[*origin..].iter().find(|&&level| level > 0.0)?;
    let settings = json!({"horizon": future.time.len(), "covariates": ["promotion"], "samples": 200});
    let forecast = try_sample(&fit(&history, &settings), &history, Some(future), &settings).unwrap();
    Some(error_and_coverage(&forecast, |step| (levels[origin + step], noise * levels[origin + step])))
}

#[test]
fn no_drawn_table_is_forecast_wildly() {
    let all: Vec<_> = (0..48).map(draw).filter_map(|drawn| Some((judged(&drawn)?, drawn.description))).collect();
    let bad: Vec<_> = all.iter().filter(|([error, inside], _)| *error > 3.0 || *inside < 0.5).collect();
    assert!(all.len() > 40 && bad.len() <= 2 && bad.iter().all(|([error, _], _)| *error < 8.0), "{bad:#?}");
    assert_near(mean(all.iter().map(|([error, _], _)| error.ln())).exp(), 1.15, 0.15, "the mean error");
    assert_near(mean(all.iter().map(|([_, inside], _)| *inside)), 0.9, 0.04, "the coverage");
}

#[test]
fn the_seed_hardly_matters_far_ahead() {
    let level = wandering(1, 4000, 50.0, 0.99);
    let table = table(HOUR, &[("load", noisy(2, 4000, 1.0, |row| level[row] + 6.0 * wave(row, 24)))]);
    let error = |seed: u64| {
        let forecast = forecast(&table, &json!({"horizon": 480, "samples": 200, "seed": seed}));
        let truth = |step: usize| {
            let kept = 0.99_f64.powi(step as i32 + 1);
            let spread = (1.0 + (1.0 - kept * kept) / (1.0 - 0.99 * 0.99)).sqrt();
            (50.0 + kept * (level[3999] - 50.0) + 6.0 * wave(4000 + step, 24), spread)
        };
        error_and_coverage(&forecast, truth)[0]
    };
    let errors = scoregrad_kernels::statistics::sorted([1, 2, 3].map(error));
    assert!(errors[2] < 1.15 * errors[0] && errors[2] < 1.4, "{errors:?}");
}

#[test]
fn rare_sales_keep_their_mean_beside_their_hidden_total() {
    for (count, threshold) in [(10, 1.4), (60, 1.8)] {
        let names: Vec<_> = (0..count).map(|item| format!("item {item}")).collect();
        let sales = |seed| normals(seed, 200).into_iter().map(|draw| if draw > threshold { 150.0 * draw } else { 0.0 });
        let columns: Vec<_> =
            names.iter().zip(1..).map(|(name, seed)| (name.as_str(), sales(seed).collect())).collect();
        let forecast = forecast(&table(DAY, &columns), &json!({"horizon": 28, "samples": 200}));
        let usual = 150.0 * scoregrad_kernels::statistics::normal_density(threshold);
        let shares: Vec<_> = (0..count).map(|item| mean(values(&forecast, item)) / usual).collect();
        assert!(shares.iter().all(|&share| share < 4.0), "{shares:.1?}");
        assert_near(mean(shares), 1.0, 0.3, "the mean sale over the true one");
    }
}

/// A bias that all steps share must not pass for errors that grow, which would leave the near steps no width.
#[test]
fn a_long_forecast_of_a_curve_that_levels_off_keeps_its_noise() {
    let signal = |row: usize| week(row) * (200.0 + 1000.0 / (1.0 + (4.0 - row as f64 / 100.0).exp()));
    for seed in 1..=4 {
        let forecast = forecast(&table(DAY, &[("sales", about(seed, 800, 0.18, signal))]), &json!({"horizon": 120}));
        assert_close_to_best(&forecast, 1.5, |step| (signal(800 + step), 0.18 * signal(800 + step)));
    }
}
