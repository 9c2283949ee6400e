//! Every sampler, on the closed-form score of a Gaussian mixture and on a trained model.

use scoregrad_kernels::diffusion::lane_solver::Solver;
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::diffusion::{Corrector, GROUP, Level, Noise, Predictor, SamplerOptions, Sde, SdeKind};
use scoregrad_kernels::statistics::{centre_and_spread, mean};
use serde_json::{Value, json};

use crate::support::*;

const WEIGHTS: [f64; 2] = [0.3, 0.7];
const MEANS: [[f64; 2]; 2] = [[-1.2, 0.8], [0.8, -0.2]];
/// Shared by both modes.
const COVARIANCE: [[f64; 2]; 2] = [[0.1, 0.05], [0.05, 0.15]];
const USUAL: (Predictor, Corrector) = (Predictor::Exponential, Corrector::Langevin);
const GROUPS: usize = 200;
const KINDS: [SdeKind; 3] = [SdeKind::Vp, SdeKind::Ve, SdeKind::SubVp];

fn exact_velocity(point: [f64; 2], level: Level) -> [f64; 2] {
    let (cos, sin) = (level.cos(), level.sin());
    let [[a, b], [_, d]] = COVARIANCE.map(|row| row.map(|entry| cos * cos * entry));
    let (a, d) = (a + sin * sin, d + sin * sin);
    let modes = [0, 1].map(|mode| {
        let gap = [0, 1].map(|axis| point[axis] - cos * MEANS[mode][axis]);
        let pull = [d * gap[0] - b * gap[1], a * gap[1] - b * gap[0]].map(|part| part / (a * d - b * b));
        (WEIGHTS[mode].ln() - 0.5 * (gap[0] * pull[0] + gap[1] * pull[1]), pull)
    });
    let first = 1.0 / (1.0 + (modes[1].0 - modes[0].0).exp());
    [0, 1].map(|axis| (first * modes[0].1[axis] + (1.0 - first) * modes[1].1[axis] - point[axis]) * sin / cos)
}

fn draw(sde: &Sde, choice: SamplerOptions) -> Vec<[f64; 2]> {
    let (moves, mut solver) = (choice.resolve(sde, USUAL).unwrap().plan(sde), Solver::new(2));
    let point = |state: &[Lanes], path: usize| [0, 1].map(|axis| f64::from(state[axis].value(path)));
    let group = |group: usize| {
        solver.run(&moves, &[0, 1].map(|axis| Noise::new(7).child(axis)), group, |at, state, velocity| {
            for path in 0..GROUP {
                let exact = exact_velocity(point(state, path), moves[at].level);
                velocity.iter_mut().zip(exact).for_each(|(lanes, value)| lanes.set(path, value as f32));
            }
        });
        std::array::from_fn::<_, GROUP, _>(|path| point(&solver.state, path))
    };
    (0..GROUPS).flat_map(group).collect()
}

fn assert_recovers_mixture(sde: &Sde, choice: SamplerOptions) {
    let (points, name) = (draw(sde, choice), format!("{:?} with {choice:?}", sde.kind));
    let centre = [0, 1].map(|axis| WEIGHTS[0] * MEANS[0][axis] + WEIGHTS[1] * MEANS[1][axis]);
    let (left, right): (Vec<[f64; 2]>, Vec<_>) = points.iter().partition(|point| point[0] - 0.5 * point[1] < -0.35);
    assert_near(left.len() as f64 / points.len() as f64, WEIGHTS[0], 0.035, &format!("{name}: a mode's weight"));
    for axis in 0..2 {
        assert_near(mean(points.iter().map(|point| point[axis])), centre[axis], 0.07, &format!("{name}: the mean"));
        for other in 0..2 {
            let moment = |points: &[[f64; 2]], about: [f64; 2]| {
                mean(points.iter().map(|p| (p[axis] - about[axis]) * (p[other] - about[other])))
            };
            let between = WEIGHTS[0] * moment(&MEANS[..1], centre) + WEIGHTS[1] * moment(&MEANS[1..], centre);
            assert_near(
                moment(&points, centre),
                COVARIANCE[axis][other] + between,
                0.08,
                &format!("{name}: the covariance"),
            );
            assert_near(
                moment(&right, MEANS[1]),
                COVARIANCE[axis][other],
                0.025,
                &format!("{name}: a mode's covariance"),
            );
        }
    }
}

fn choice(predictor: Predictor, corrector: Corrector, steps: usize) -> SamplerOptions {
    SamplerOptions { predictor: Some(predictor), corrector: Some(corrector), steps: Some(steps), ..Default::default() }
}

#[test]
fn every_sde_predictor_and_corrector_recovers_a_mixture() {
    use Predictor::{Ancestral, EulerMaruyama, Exponential, ProbabilityFlow, ReverseDiffusion};
    for kind in KINDS {
        for (predictor, steps) in
            [(EulerMaruyama, 200), (ReverseDiffusion, 200), (Ancestral, 200), (Exponential, 50), (ProbabilityFlow, 16)]
        {
            for corrector in [Corrector::None, Corrector::Langevin, Corrector::AnnealedLangevin] {
                if (kind, predictor) != (SdeKind::SubVp, Ancestral) {
                    assert_recovers_mixture(&Sde::published(kind), choice(predictor, corrector, steps));
                }
            }
        }
    }
}

#[test]
fn every_sde_and_sampler_gives_a_trained_model_bands_of_one_width() {
    let table = waves(6, 150);
    for sde in ["vp", "ve", "sub-vp"] {
        let model = fit(&table, &json!({"horizon": 2, "sde": sde}));
        let width = |sampler: &Value| {
            let forecast = sample(&model, &table, &json!({"samples": 600, "sampler": sampler}));
            mean((0..12).map(|at| centre_and_spread(cell(&forecast, at / 6, at % 6).into_iter()).1))
        };
        let usual = width(&json!({}));
        assert_near(usual, 0.55, 0.12, &format!("{sde}: the spread of noise of 0.5"));
        for predictor in ["exponential", "probability-flow", "euler-maruyama", "reverse-diffusion", "ancestral", "none"]
        {
            for corrector in ["none", "langevin", "annealed-langevin"] {
                if (sde, predictor) != ("sub-vp", "ancestral") && (predictor, corrector) != ("none", "none") {
                    let sampler = json!({"predictor": predictor, "corrector": corrector});
                    assert_near(width(&sampler) / usual, 1.0, 0.12, &format!("{sde} with {sampler}: the width"));
                }
            }
        }
    }
}

#[test]
fn the_default_sampler_has_a_corrector() {
    let table = waves(2, 60);
    let model = fit(&table, &json!({"horizon": 2, "training": {"steps": 5}}));
    let paths = |sampler: Value| sample(&model, &table, &json!({"sampler": sampler})).paths;
    assert_eq!(paths(json!({})), paths(json!({"predictor": "exponential", "corrector": "annealed-langevin"})));
    assert_ne!(paths(json!({})), paths(json!({"corrector": "none"})));
}

#[test]
fn a_corrector_alone_recovers_a_mixture() {
    for kind in KINDS {
        for corrector in [Corrector::Langevin, Corrector::AnnealedLangevin] {
            let alone = SamplerOptions { corrector_steps: Some(30), ..choice(Predictor::None, corrector, 100) };
            assert_recovers_mixture(&Sde::published(kind), alone);
        }
    }
}

#[test]
fn ddpm_and_smld_use_their_own_samplers_and_levels() {
    for (kind, predictor, corrector) in [
        (SdeKind::Vp, Predictor::Ancestral, Corrector::None),
        (SdeKind::Ve, Predictor::None, Corrector::AnnealedLangevin),
    ] {
        let sde = Sde { levels: Some(300), ..Sde::published(kind) };
        let sampler = SamplerOptions::default().resolve(&sde, USUAL).unwrap();
        assert_eq!((sampler.predictor, sampler.corrector, sampler.steps), (predictor, corrector, 300));
        let trained: Vec<_> =
            (0..300).map(|index| sde.training_level((f64::from(index) + 0.5) / 300.0, true)).collect();
        assert!(sampler.plan(&sde).iter().all(|step| trained.contains(&step.level)));
        assert_recovers_mixture(&sde, SamplerOptions::default());
        assert_refused(choice(predictor, corrector, 20).resolve(&sde, USUAL), "invalid-option", &["300"]);
    }
}

#[test]
fn the_ode_solver_is_of_second_order() {
    let sde = Sde::published(SdeKind::Vp);
    let solved = |steps| draw(&sde, choice(Predictor::ProbabilityFlow, Corrector::None, steps));
    let exact = solved(400);
    let error = |steps| mean(solved(steps).iter().zip(&exact).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])));
    let ratio = error(20) / error(40);
    assert!(ratio > 3.2, "twice the steps cut the error by only {ratio}");
}

#[test]
fn very_few_steps_stay_finite() {
    for kind in KINDS {
        for (predictor, steps) in
            [(Predictor::ReverseDiffusion, 1), (Predictor::ReverseDiffusion, 5), (Predictor::Exponential, 1)]
        {
            let points = draw(&Sde::published(kind), choice(predictor, Corrector::Langevin, steps));
            assert!(points.iter().flatten().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn impossible_samplers_are_refused() {
    let resolve = |kind, predictor| choice(predictor, Corrector::None, 10).resolve(&Sde::published(kind), USUAL);
    assert_refused(resolve(SdeKind::SubVp, Predictor::Ancestral), "invalid-option", &["Ancestral", "sub-VP"]);
    assert_refused(resolve(SdeKind::Vp, Predictor::None), "invalid-option", &["corrector"]);
}

#[test]
fn noise_is_standard_normal_and_streams_are_independent() {
    let stream = |index| {
        (0..20_000)
            .flat_map(|group| Noise::new(1).child(index).normals(group))
            .step_by(2)
            .map(f64::from)
            .collect::<Vec<_>>()
    };
    let (first, second) = (stream(0), stream(1));
    assert_near(mean(first.iter().copied()), 0.0, 0.01, "the mean");
    assert_near(mean(first.iter().map(|value| value * value)), 1.0, 0.01, "the variance");
    assert_near(share(&first, |value| value.abs() > 3.0), 0.0027, 0.0004, "the share beyond 3");
    assert_near(mean(first.iter().zip(&second).map(|(a, b)| a * b)), 0.0, 0.01, "the correlation of two streams");
}
