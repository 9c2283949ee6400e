//! The fused CPU kernels against their plain burn twins. The WGSL one is tested in the browser.

use pollster::block_on;
use scoregrad::joint::network::{LatentNetwork, SCORE_WIDTH};
use scoregrad::model::Stages;
use serde_json::{Value, json};

use crate::support::*;

fn samplers() -> [Value; 4] {
    [
        json!({"predictor": "exponential", "corrector": "langevin", "steps": 5}),
        json!({"predictor": "probability-flow", "corrector": "annealed-langevin", "steps": 7}),
        json!({"predictor": "reverse-diffusion", "steps": 13, "correctorSteps": 2}),
        json!({"predictor": "none", "steps": 6}),
    ]
}

#[test]
fn fused_samplers_match_plain_burn() {
    for (preset, series) in ["default", "paper"].into_iter().flat_map(|preset| [1, 2, 7].map(|series| (preset, series)))
    {
        let table = waves(series, 61);
        let model = fit(&table, &json!({"horizon": 5, "preset": preset, "training": {"steps": 25}}));
        for sampler in samplers() {
            let paths =
                |engine| sample(&model, &table, &json!({"samples": 23, "sampler": sampler, "engine": engine})).paths;
            assert_same_paths(&paths("fused"), &paths("plain"), 2e-4, &format!("{preset}, {series} series, {sampler}"));
            // The comparison would be empty if the score network had learned nothing.
            if preset == "default" {
                assert_ne!(paths("fused"), paths("gaussian"));
            }
        }
    }
}

/// At an unchanged noise level, the fused kernel updates its sums instead of working them out again.
#[test]
fn repeated_corrector_steps_do_not_drift_from_plain_burn() {
    let table = waves(2, 61);
    let mut model = fit(&table, &json!({"horizon": 2, "training": {"steps": 25}}));
    // A briefly trained network has so little say that its errors would pass unseen.
    let output = LatentNetwork::new(&model.settings).output.weight.offset;
    let Stages::Default { latent, .. } = &mut model.stages else { panic!("the default preset has two stages") };
    for (unit, weight) in latent.weights[output..][..SCORE_WIDTH].iter_mut().enumerate() {
        *weight = 0.05 * (unit as f32).cos();
    }
    for corrector_steps in [1, 100] {
        let sampler = json!({"steps": 4, "correctorSteps": corrector_steps});
        let paths =
            |engine| sample(&model, &table, &json!({"samples": 40, "sampler": sampler, "engine": engine})).paths;
        assert_same_paths(&paths("fused"), &paths("plain"), 1e-5, &sampler.to_string());
    }
}

#[test]
fn paths_depend_on_the_seed_and_not_on_the_split() {
    for preset in ["default", "paper"] {
        let table = waves(3, 61);
        let model = fit(&table, &json!({"horizon": 4, "preset": preset, "training": {"steps": 10}}));
        let paths = |seed: u64, first, samples: usize| {
            let options = options(&json!({"seed": seed, "samples": samples, "sampler": {"steps": 10}}));
            block_on(scoregrad::model::forecast::forecast(&model, table.clone(), None, &options, first, &job()))
                .unwrap()
                .paths
        };
        assert_eq!([paths(1, 0, 40), paths(1, 40, 13)].concat(), paths(1, 0, 53), "{preset}");
        assert_ne!(paths(1, 0, 20), paths(2, 0, 20));
    }
}
