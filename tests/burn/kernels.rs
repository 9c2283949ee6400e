//! The fused CPU kernels against their plain burn twins. The WGSL one is tested in the browser.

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

/// Groups, directions, neighbours, states and given values all have their own wiring.
#[test]
fn the_fused_sampler_matches_plain_burn_on_a_table_with_every_kind_of_link() {
    let mut table = waves(40, 300);
    let (shocks, pair, sizes) = (normals(90, 300), normals(91, 300), normals(92, 300));
    for row in 0..300 {
        table.columns.iter_mut().for_each(|column| column.values[row] += 0.4 * shocks[row]);
        [0, 9].into_iter().for_each(|at| table.columns[at].values[row] += pair[row]);
        // A ring, since a series that was a function of another would get it as a driver.
        table.columns[3].values[row] += 12.0 * (10.0 * sizes[row]).cos();
        table.columns[4].values[row] += 12.0 * (10.0 * sizes[row]).sin();
        table.columns[5].values[row] += 60.0 * f64::from(row % 23 > 14);
    }
    let given = json!({"time": [table.time[299] + 2.0 * DAY], "columns": [{"name": "s9", "values": [24.0]}]});
    for encoder in ["smoothing", "gru"] {
        let model = fit(&table, &json!({"horizon": 3, "encoder": encoder, "training": {"steps": 60}}));
        let scoregrad_forecast::model::Stages::Default(staged) = &model.stages else {
            panic!("not the default preset")
        };
        let joint = &staged.joint;
        assert!(!joint.links.directions.is_empty() && joint.links.groups.len() < 40);
        assert!(!joint.profiles[3].neighbours.is_empty() && !joint.profiles[5].states.is_empty());
        let paths = |engine| sample(&model, &table, &json!({"samples": 40, "given": given, "engine": engine})).paths;
        assert_same_paths(&paths("fused"), &paths("plain"), 1e-3, encoder);
        assert_ne!(paths("fused"), paths("gaussian"));
    }
}
