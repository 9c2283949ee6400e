//! Values that are held while the published model samples the rest.

use pollster::block_on;
use scoregrad_forecast::compute::Backend;
use scoregrad_forecast::inputs::frame::Frame;
use scoregrad_forecast::inputs::{Given, Request};
use scoregrad_forecast::model::{Model, Stages};
use scoregrad_forecast::options::Engine;
use scoregrad_kernels::diffusion::{GROUP, Noise, SamplerOptions};
use scoregrad_kernels::statistics::mean;
use scoregrad_table::Table;
use serde_json::{Value, json};

use crate::support::*;

/// The last step of two series, for 60 paths.
fn last_step(model: &Model, table: &Table, given: &Given, sampler: &Value, engine: Engine) -> [Vec<f64>; 2] {
    let (settings, Stages::Paper(paper)) = (&model.settings, &model.stages) else { panic!("not the paper preset") };
    let sampler = options::<SamplerOptions>(sampler).resolve(&settings.sde, model.preset().usual_sampler()).unwrap();
    let (frame, origin) = (&Frame::new(settings, table, None).unwrap(), table.time.len() - 1);
    let (moves, noise) = (sampler.plan(&settings.sde), Noise::new(1));
    let request = Request { settings, frame, origin, steps: 1, given, groups: 0..3, moves, noise, engine };
    let mut values = [Vec::new(), Vec::new()];
    let put = &mut |series: usize, _, _, paths: [f64; GROUP]| values[series].extend(paths);
    block_on(crate::BURN.sample_paper(&request, paper, put, &|_| {})).unwrap();
    values
}

#[test]
fn a_twin_follows_the_held_series_in_every_sampler() {
    let first = noisy(1, 600, 5.0, |_| 100.0);
    let twins = table(1.0, &[("a", first.clone()), ("b", noisy(2, 600, 0.5, |row| first[row]))]);
    let model = fit(&twins, &json!({"horizon": 1, "preset": "paper", "training": {"steps": 250}}));
    for sampler in [
        json!({"steps": 30}),
        json!({"predictor": "exponential", "corrector": "annealed-langevin"}),
        json!({"predictor": "probability-flow"}),
        json!({"predictor": "euler-maruyama", "corrector": "none", "steps": 30}),
        json!({"predictor": "none"}),
    ] {
        let [low, high] = [93.0, 107.0].map(|value| {
            let given = Given(vec![vec![value]]);
            let [held, twin] = last_step(&model, &twins, &given, &sampler, Engine::Fused);
            assert_eq!(held, [value; 3 * GROUP]);
            let [_, plain] = last_step(&model, &twins, &given, &sampler, Engine::Plain);
            assert_same_paths(&twin, &plain, 2e-4, &sampler.to_string());
            mean(twin)
        });
        // The model is briefly trained, and holding a cell only approximates conditioning on it.
        assert!(high - low > 5.0, "{sampler}: the twin moved from {low} to {high}, when the held series moved by 14");
    }
}
