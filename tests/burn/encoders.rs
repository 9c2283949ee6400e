use rand::SeedableRng;
use scoregrad::backend::encoder::Encode;
use scoregrad::backend::tensors::{Params, upload};
use scoregrad_forecast::compute::Rng;
use scoregrad_forecast::options::EncoderKind::{self, Attention, Gru, Lstm, Smoothing, Tcn};
use scoregrad_kernels::nn::encoder::Encoder;
use scoregrad_kernels::nn::layers::Layout;
use serde_json::json;

use crate::BURN;
use crate::support::*;

const STEPS: usize = 11;
const WINDOWS: usize = 3;
const INPUTS: usize = 5;
const WIDTH: usize = 7;

fn build(kind: EncoderKind) -> (Encoder, Params, Vec<f32>) {
    let mut layout = Layout::default();
    let encoder = Encoder::new(&mut layout, kind, INPUTS, WIDTH, 2, STEPS);
    let params = Params::upload(&layout, &layout.initial_weights(&mut Rng::seed_from_u64(1)), &BURN.device);
    (encoder, params, normals(2, STEPS * WINDOWS * INPUTS).iter().map(|&value| value as f32).collect())
}

fn run(encoder: &Encoder, params: &Params, inputs: &[f32]) -> Vec<f64> {
    let rows = upload(inputs.to_vec(), [STEPS * WINDOWS, INPUTS], &BURN.device);
    encoder.run(params, rows, STEPS, |rows| rows).try_into_vec_as().unwrap()
}

#[test]
fn each_encoder_is_causal_and_remembers() {
    for kind in [Smoothing, Gru, Lstm, Tcn, Attention] {
        let (encoder, params, mut inputs) = build(kind);
        let before = run(&encoder, &params, &inputs);
        inputs[5 * WINDOWS * INPUTS..][..WINDOWS * INPUTS].iter_mut().for_each(|value| *value += 3.0);
        let after = run(&encoder, &params, &inputs);
        let differs = |step: usize| before.chunks(WINDOWS * WIDTH).nth(step) != after.chunks(WINDOWS * WIDTH).nth(step);
        assert!(!(0..5).any(differs), "{kind:?} saw the future");
        assert!(differs(5), "{kind:?} ignored its input");
        assert_eq!(differs(8), kind != Smoothing, "{kind:?} and its past");
    }
}

#[test]
fn stepping_equals_running_a_whole_window() {
    for kind in [Smoothing, Gru, Lstm, Tcn, Attention] {
        let (encoder, params, inputs) = build(kind);
        let mut state = encoder.start();
        let stepped = inputs.chunks(WINDOWS * INPUTS).flat_map(|rows| {
            let rows = upload(rows.to_vec(), [WINDOWS, INPUTS], &BURN.device);
            encoder.step(&params, &mut state, rows).try_into_vec_as::<f64>().unwrap()
        });
        assert_same_paths(&stepped.collect::<Vec<_>>(), &run(&encoder, &params, &inputs), 1e-5, &format!("{kind:?}"));
    }
}

#[test]
fn each_encoder_learns_a_wave_with_either_preset() {
    let table = waves(2, 200);
    let choices = [("gru", "vp"), ("lstm", "ve"), ("tcn", "sub-vp"), ("attention", "vp")];
    for ((encoder, sde), preset) in choices.into_iter().flat_map(|choice| [(choice, "default"), (choice, "paper")]) {
        let settings =
            json!({"horizon": 3, "preset": preset, "encoder": encoder, "sde": sde, "training": {"steps": 200}});
        println!("{settings}");
        assert_median_follows(&forecast(&table, &settings), 1, 1.2, |step| 20.0 + 4.0 * wave(201 + step, 7));
    }
}
