//! The published score network and the solver in one pass on the CPU.

use wide::{f32x4, u32x4};

use super::lane_dense::LaneDense;
use super::step::{Step, towards};
use scoregrad_forecast::paper::{CHANNELS, LEAK, PaperNetwork, TAPS};
use scoregrad_kernels::diffusion::lane_solver::Solver;
use scoregrad_kernels::diffusion::lanes::{Lanes, VECTORS};
use scoregrad_kernels::diffusion::{GROUP, Move};

type Channels = [Lanes; CHANNELS];

struct Block<'a> {
    dilation: usize,
    convolution: LaneDense<{ TAPS * CHANNELS }>,
    from_condition: &'a [f32],
    output: LaneDense<CHANNELS>,
}

struct Network<'a> {
    input: LaneDense<1>,
    blocks: Vec<Block<'a>>,
    skip: LaneDense<{ TAPS * CHANNELS }>,
    output: LaneDense<{ TAPS * CHANNELS }>,
    residual: Vec<Channels>,
    skips: Vec<Channels>,
    /// A convolution's input, with the ends wrapped round.
    padded: Vec<Channels>,
}

pub struct PaperKernel<'a> {
    network: Network<'a>,
    moves: &'a [Move],
    level_shifts: Vec<f32>,
    condition: Vec<Lanes>,
    solver: Solver,
}

const LARGEST_DILATION: usize = 2;

impl<'a> PaperKernel<'a> {
    /// `level_shifts` is the network's, for each move's level.
    pub fn new(
        network: &PaperNetwork,
        weights: &'a [f32],
        moves: &'a [Move],
        level_shifts: Vec<f32>,
        series: usize,
    ) -> Self {
        let blocks = network.blocks.iter().map(|block| Block {
            dilation: block.dilation,
            convolution: LaneDense::new(&block.convolution, weights),
            from_condition: &weights[block.from_condition.offset..][..2 * CHANNELS],
            output: LaneDense::new(&block.output, weights),
        });
        let zeros = |count| vec![[Lanes::ZERO; CHANNELS]; count];
        let network = Network {
            input: LaneDense::new(&network.input, weights),
            blocks: blocks.collect(),
            skip: LaneDense::new(&network.skip, weights),
            output: LaneDense::new(&network.output, weights),
            residual: zeros(series),
            skips: zeros(series),
            padded: zeros((series + 2 * LARGEST_DILATION).next_multiple_of(LARGEST_DILATION)),
        };
        Self { network, moves, level_shifts, condition: vec![Lanes::ZERO; series], solver: Solver::new(series) }
    }

    /// `condition` and the sample are by path, then series.
    pub fn run(&mut self, step: &Step, condition: &[f32]) -> Vec<f32> {
        let (mut sample, size) = (vec![0.0; condition.len()], GROUP * step.streams.len());
        for (group, (condition, sample)) in step.groups.clone().zip(condition.chunks(size).zip(sample.chunks_mut(size)))
        {
            self.run_group(step, condition, group, sample);
        }
        sample
    }

    fn run_group(&mut self, step: &Step, condition: &[f32], group: usize, sample: &mut [f32]) {
        let series = step.streams.len();
        for (at, lanes) in self.condition.iter_mut().enumerate() {
            *lanes = Lanes::new(std::array::from_fn(|path| condition[path * series + at]));
        }
        let shifts_per_move = self.level_shifts.len() / self.moves.len();
        self.solver.run(self.moves, &step.streams, group, |index, noisy, velocity| {
            self.network.apply(&self.condition, &self.level_shifts[index * shifts_per_move..], noisy, velocity);
            for &(series, value) in &step.held {
                let [slope, offset] = towards(value, self.moves[index].level);
                velocity[series] = noisy[series] * slope + offset;
            }
        });
        for (at, lanes) in self.solver.state.iter().enumerate() {
            (0..GROUP).zip(lanes.values()).for_each(|(path, value)| sample[path * series + at] = value);
        }
    }
}

impl Network<'_> {
    fn apply(&mut self, condition: &[Lanes], shifts: &[f32], noisy: &[Lanes], velocity: &mut [Lanes]) {
        let Self { residual, skips, padded, .. } = self;
        for (residual, &noisy) in residual.iter_mut().zip(noisy) {
            self.input.apply(&[noisy], residual);
            residual.iter_mut().for_each(|value| *value = leaky(*value));
        }
        skips.fill([Lanes::ZERO; CHANNELS]);

        let mut gated = [Lanes::ZERO; CHANNELS];
        let mut halves = [Lanes::ZERO; 2 * CHANNELS];
        for (block, shifts) in self.blocks.iter().zip(shifts.chunks_exact(CHANNELS)) {
            pad(residual, padded, block.dilation, |channel, value| value + shifts[channel]);
            for (at, (residual, skips)) in residual.iter_mut().zip(skips.iter_mut()).enumerate() {
                block.convolution.apply(taps(padded, at, block.dilation), &mut halves);
                gate(&halves, &condition[at], block.from_condition, &mut gated);
                block.output.apply(&gated, &mut halves);
                carry_forward(&halves, residual, skips);
            }
        }

        let share = 1.0 / (self.blocks.len() as f32).sqrt();
        pad(skips, padded, 1, |_, value| value * share);
        for (at, summed) in residual.iter_mut().enumerate() {
            self.skip.apply(taps(padded, at, 1), summed);
        }
        pad(residual, padded, 1, |_, value| leaky(value));
        for (at, velocity) in velocity.iter_mut().enumerate() {
            self.output.apply(taps(padded, at, 1), std::array::from_mut(velocity));
        }
    }
}

/// This and `carry_forward` finish one vector before they load the next. On whole lanes, V8 runs out of registers.
#[inline(never)]
fn gate(halves: &[Lanes; 2 * CHANNELS], condition: &Lanes, from_condition: &[f32], gated: &mut Channels) {
    for (channel, out) in gated.iter_mut().enumerate() {
        for (vector, out) in out.0.iter_mut().enumerate() {
            let conditioned =
                |channel: usize| halves[channel].0[vector] + condition.0[vector] * from_condition[channel];
            *out = sigmoid_times_tanh(conditioned(channel), conditioned(CHANNELS + channel));
        }
    }
}

#[inline(never)]
fn carry_forward(halves: &[Lanes; 2 * CHANNELS], residual: &mut Channels, skips: &mut Channels) {
    for channel in 0..CHANNELS {
        for vector in 0..VECTORS {
            let (residual, skip) = (&mut residual[channel].0[vector], &mut skips[channel].0[vector]);
            *residual = (*residual + leaky_vector(halves[channel].0[vector])) * std::f32::consts::FRAC_1_SQRT_2;
            *skip += leaky_vector(halves[CHANNELS + channel].0[vector]);
        }
    }
}

/// Series that are `dilation` apart become neighbours, so that each convolution reads one unbroken slice.
#[inline(always)]
fn pad(source: &[Channels], padded: &mut [Channels], dilation: usize, change: impl Fn(usize, Lanes) -> Lanes) {
    for at in 0..source.len() + 2 * dilation {
        let source = &source[(at + dilation * source.len() - dilation) % source.len()];
        let out = &mut padded[place(padded, at, dilation)];
        out.iter_mut().enumerate().for_each(|(channel, out)| *out = change(channel, source[channel]));
    }
}

#[inline(always)]
fn place(padded: &[Channels], at: usize, dilation: usize) -> usize {
    at % dilation * (padded.len() / dilation) + at / dilation
}

#[inline(always)]
fn taps(padded: &[Channels], at: usize, dilation: usize) -> &[Lanes] {
    padded[place(padded, at, dilation)..][..TAPS].as_flattened()
}

#[inline(always)]
fn leaky(value: Lanes) -> Lanes {
    value.zip(value, |value, _| leaky_vector(value))
}

#[inline(always)]
fn leaky_vector(value: f32x4) -> f32x4 {
    value.fast_max(value * LEAK as f32)
}

/// Both functions from one ratio of polynomials each, with a single division: σ(x) = (1 + tanh(x/2)) / 2.
#[inline(always)]
fn sigmoid_times_tanh(gate: f32x4, filter: f32x4) -> f32x4 {
    let ((gate_top, gate_bottom), (filter_top, filter_bottom)) = (tanh_ratio(gate * 0.5), tanh_ratio(filter));
    (gate_top + gate_bottom) * filter_top / (gate_bottom * filter_bottom * 2.0)
}

/// The 9/8 convergent of Lambert's continued fraction for tanh, within 7e-6 of it everywhere.
#[inline(always)]
fn tanh_ratio(value: f32x4) -> (f32x4, f32x4) {
    // Sizes sort as their bits do, and an integer minimum is one instruction where a float clamp is eight.
    let (bits, sign) = (value.to_bits(), u32x4::splat(1 << 31));
    let value = f32x4::from_bits((bits & !sign).min(u32x4::splat(6.1_f32.to_bits())) | (bits & sign));
    let square = value * value;
    let top = (((square + 990.0) * square + 135_135.0) * square + 4_729_725.0) * square + 34_459_425.0;
    let bottom = (((square * 45.0 + 13_860.0) * square + 945_945.0) * square + 16_216_200.0) * square + 34_459_425.0;
    (value * top, bottom)
}
