//! The fused routines for stacks of dense layers, against plain burn.

use std::cell::Cell;

use pollster::block_on;
use rand::SeedableRng;
use scoregrad::backend::optimiser::{self, optimise};
use scoregrad::backend::tensors::{Params, apply_stack, download, upload};
use scoregrad_forecast::compute::{Job, Progress, Rng};
use scoregrad_forecast::marginal::QuantileHead;
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::diffusion::{GROUP, Noise};
use scoregrad_kernels::nn::layers::Layout;
use scoregrad_kernels::nn::schedule::{Patience, Schedule};
use scoregrad_kernels::nn::stack::{self, Head, LaneStack, Rows, SquaredError, Stack, Task};

use crate::BURN;
use crate::reference::{Plain, PlainHead};
use crate::support::*;

/// Random inputs and labels, whose last two are a smooth function of the inputs and a weight.
struct Toy {
    layout: Layout,
    stack: Stack,
    head: Box<dyn PlainHead>,
}

impl Toy {
    fn new(members: usize, widths: &[usize], heads: &[usize], head: impl PlainHead + 'static) -> Self {
        let mut layout = Layout::default();
        let mut layer = |inputs, outputs| layout.ensemble("layer", members, inputs, outputs, 0.8);
        let hidden: Vec<_> = widths.windows(2).map(|pair| layer(pair[0], pair[1])).collect();
        let heads: Vec<_> = heads.iter().map(|&outputs| layer(widths[widths.len() - 1], outputs)).collect();
        Self { layout, stack: Stack::new(members, &hidden, &heads), head: Box::new(head) }
    }

    fn fill(&self, seed: u64, count: usize, batch: &mut Rows) {
        for row in normals(seed, count * (batch.width() - 2)).chunks(batch.width() - 2) {
            let row: Vec<_> = row.iter().map(|&value| 0.5 * value as f32).collect();
            batch.push(&[&row, &[(2.0 * row[0]).sin(), 1.0 + 0.2 * row[0].abs()]]);
        }
    }
}

impl Task for Toy {
    fn stack(&self) -> &Stack {
        &self.stack
    }

    fn head(&self) -> &dyn Head {
        &*self.head
    }

    fn draw(&self, _member: usize, noise: Noise, batch: &mut Rows) {
        self.fill(noise.key().into(), 7 * GROUP, batch);
    }

    fn held_out(&self, member: usize, batch: &mut Rows) {
        self.fill(member as u64, 33, batch);
    }

    fn on_gpu(&self) -> stack::GpuBatches {
        unreachable!("these tests run on the CPU")
    }
}

/// Widths that fill the SIMD tiles and widths that do not, from no hidden layer to three.
fn toys() -> [Toy; 4] {
    [
        Toy::new(1, &[28, 32, 32], &[1], SquaredError),
        Toy::new(2, &[3], &[1], SquaredError),
        Toy::new(1, &[1, 7, 2, 9], &[1], SquaredError),
        Toy::new(3, &[11, 16, 13], &[6, 1, 4], QuantileHead::new(6, 0.3)),
    ]
}

fn rng() -> Rng {
    Rng::seed_from_u64(5)
}

fn schedule(steps: usize, patience: Option<Patience>) -> Schedule {
    Schedule { stage: "train-score", steps, peak_rate: 0.01, warm_up: 0.1, weight_decay: 0.1, patience }
}

#[track_caller]
fn assert_same(found: &[f32], wanted: &[f32], tolerance: f64, what: &str) {
    let wide = |values: &[f32]| values.iter().map(|&value| f64::from(value)).collect::<Vec<_>>();
    assert!(wanted.iter().any(|value| f64::from(value.abs()) > 100.0 * tolerance), "{what} are too small to compare");
    assert_same_paths(&wide(found), &wide(wanted), tolerance, what);
}

#[test]
fn losses_and_gradients_match_plain_burn() {
    for toy in toys() {
        let weights = toy.layout.initial_weights(&mut rng());
        let (loss, gradient) = stack::gradient(&toy, &weights, &mut rng());
        let on_device = upload(weights, [toy.layout.size()], &BURN.device);
        let plain = optimiser::gradient(&toy.layout, &Plain(&toy, &*toy.head), &on_device, &mut rng());
        let [plain_loss, plain_gradient] = plain.map(|tensor| block_on(download(tensor)).unwrap());
        assert_same(&[loss], &plain_loss, 1e-5, "the losses");
        assert_same(&gradient, &plain_gradient, 1e-5, "the gradients");
    }
}

#[test]
fn training_ends_at_the_weights_of_plain_burn() {
    for toy in toys() {
        let schedule = schedule(12, None);
        let fused = block_on(job().train_stack(&toy.layout, &toy, &schedule, &mut rng())).unwrap();
        let plain =
            block_on(optimise(&toy.layout, &Plain(&toy, &*toy.head), &schedule, &mut rng(), &BURN.device, &|_| {}))
                .unwrap();
        assert_same(&fused, &plain, 2e-4, "the weights");
        let initial = toy.layout.initial_weights(&mut rng());
        assert!(fused.iter().zip(initial).any(|(weight, initial)| (weight - initial).abs() > 0.02));
    }
}

#[test]
fn a_forward_pass_matches_plain_burn_from_any_first_sums() {
    for Toy { layout, stack, .. } in toys() {
        let (weights, member, device) = (layout.initial_weights(&mut rng()), stack.members - 1, &BURN.device);
        let values: Vec<_> = normals(1, GROUP * stack.inputs()).iter().map(|&value| value as f32).collect();
        let rows = upload(values.repeat(stack.members), [stack.members, GROUP, stack.inputs()], device);
        let plain =
            apply_stack(&stack, &Params::upload(&layout, &weights, device), rows).narrow(0, member, 1).swap_dims(1, 2);
        let plain = block_on(download(plain)).unwrap();

        let column = |input: usize| Lanes::new(std::array::from_fn(|row| values[row * stack.inputs() + input]));
        let inputs: Vec<_> = (0..stack.inputs()).map(column).collect();
        let flat = |outputs: &[Lanes]| outputs.iter().flat_map(|lanes| lanes.values()).collect::<Vec<_>>();
        let (mut fused, mut sums) =
            (LaneStack::new(&stack, &weights, member), vec![Lanes::ZERO; stack.layers[0].outputs]);
        assert_same(&flat(fused.forward(&inputs)), &plain, 1e-5, "the outputs");
        let mut offsets = vec![0.0; sums.len()];
        for leading in 0..=inputs.len() {
            fused.start(&inputs[..leading], &mut sums);
            let outputs = fused.finish(&sums, &offsets, leading, &inputs[leading..]);
            assert_same(&flat(outputs), &plain, 1e-5, "the outputs from sums");
        }

        let same_rows: Vec<_> = values[..stack.inputs()].iter().map(|&value| Lanes::splat(value)).collect();
        let wanted = flat(fused.forward(&same_rows));
        fused.start(&same_rows[..1], &mut sums);
        fused.shared(1, &values[1..stack.inputs()], &mut offsets);
        assert_same(&flat(fused.finish(&sums, &offsets, inputs.len(), &[])), &wanted, 1e-5, "the outputs from offsets");
    }
}

#[test]
fn the_quick_exponential_is_right_to_rounding() {
    for value in (-800..=800).map(|tenths| tenths as f32 / 10.0) {
        let ratio = f64::from(Lanes::splat(value).exp().value(0)) / f64::from(value).exp();
        assert_near(ratio, 1.0, 3e-7 + 1e-7 * f64::from(value.abs()), &format!("exp({value}) over its true value"));
    }
}

#[test]
fn gathered_rows_are_the_rows_given() {
    let table: Vec<_> = (0..47 * 14).map(|value| value as f32).collect();
    let rows: Vec<_> = table.chunks(14).map(|row| [&row[..9], &row[9..10], &row[10..]]).collect();
    let mut batch = Rows::new(14);
    for count in [47, 40, 3, 0] {
        batch.gather(&rows[..count]);
        assert_eq!(batch.values().collect::<Vec<_>>(), table[..count * 14]);
    }
}

#[test]
fn training_stops_once_the_held_out_loss_stalls() {
    let reports = |patience| {
        let (toy, count, last) = (Toy::new(1, &[2], &[1], SquaredError), Cell::new(0), Cell::new(0));
        let on_progress = |progress: Progress| {
            count.set(count.get() + 1);
            last.set(progress.done);
        };
        let (schedule, job) = (schedule(2000, patience), Job::new(None, &on_progress));
        block_on(job.train_stack(&toy.layout, &toy, &schedule, &mut rng())).unwrap();
        assert_eq!(last.get(), 2000, "progress must reach its end");
        count.get()
    };
    assert_eq!(reports(None), 41);
    assert!((5..20).contains(&reports(Some(Patience { steps: 150, gain: 0.01 }))));
}
