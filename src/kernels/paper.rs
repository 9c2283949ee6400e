//! The published score network and the solver in one pass on the CPU.

use wide::f32x4;

use super::lanes::{LaneDense, Lanes};
use super::solver::Solver;
use crate::diffusion::{GROUP, Move, Noise};
use crate::model::paper::{CHANNELS, LEAK, PaperNetwork, TAPS};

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
    /// A convolution's input, in series order with the ends wrapped round.
    padded: Vec<Channels>,
}

pub struct PaperKernel<'a> {
    network: Network<'a>,
    moves: &'a [Move],
    level_shifts: Vec<f32>,
    condition: Vec<Lanes>,
    solver: Solver,
}

const PADDING: usize = 2;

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
            padded: zeros(series + 2 * PADDING),
        };
        Self { network, moves, level_shifts, condition: vec![Lanes::ZERO; series], solver: Solver::new(series) }
    }

    /// Samples one step for one group. `condition` and `sample` are by path, then series.
    pub fn run(&mut self, condition: &[f32], streams: &[Noise], group: usize, sample: &mut [f32]) {
        let series = streams.len();
        for (at, lanes) in self.condition.iter_mut().enumerate() {
            *lanes = Lanes::new(std::array::from_fn(|path| condition[path * series + at]));
        }
        let shifts_per_move = self.level_shifts.len() / self.moves.len();
        self.solver.run(self.moves, streams, group, |index, noisy, velocity| {
            self.network.apply(&self.condition, &self.level_shifts[index * shifts_per_move..], noisy, velocity);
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
            residual
                .iter_mut()
                .enumerate()
                .for_each(|(channel, out)| *out = leaky(self.input.output(channel, &[noisy])));
        }
        skips.fill([Lanes::ZERO; CHANNELS]);
        let mut taps = [Lanes::ZERO; TAPS * CHANNELS];
        let mut gated = [Lanes::ZERO; CHANNELS];
        for (block, shifts) in self.blocks.iter().zip(shifts.chunks_exact(CHANNELS)) {
            pad(residual, padded, |channel, value| value + shifts[channel]);
            for (at, (residual, skips)) in residual.iter_mut().zip(skips.iter_mut()).enumerate() {
                gather(padded, at, block.dilation, &mut taps);
                let convolved = |channel: usize| {
                    block.convolution.output(channel, &taps) + condition[at] * block.from_condition[channel]
                };
                for (channel, out) in gated.iter_mut().enumerate() {
                    *out = convolved(channel).zip(convolved(CHANNELS + channel), sigmoid_times_tanh);
                }
                for channel in 0..CHANNELS {
                    let change = leaky(block.output.output(channel, &gated));
                    residual[channel] = (residual[channel] + change) * std::f32::consts::FRAC_1_SQRT_2;
                    skips[channel] = skips[channel] + leaky(block.output.output(CHANNELS + channel, &gated));
                }
            }
        }
        let share = 1.0 / (self.blocks.len() as f32).sqrt();
        pad(skips, padded, |_, value| value * share);
        for (at, summed) in residual.iter_mut().enumerate() {
            gather(padded, at, 1, &mut taps);
            summed.iter_mut().enumerate().for_each(|(channel, out)| *out = leaky(self.skip.output(channel, &taps)));
        }
        pad(residual, padded, |_, value| value);
        for (at, velocity) in velocity.iter_mut().enumerate() {
            gather(padded, at, 1, &mut taps);
            *velocity = self.output.output(0, &taps);
        }
    }
}

#[inline(always)]
fn pad(source: &[Channels], padded: &mut [Channels], change: impl Fn(usize, Lanes) -> Lanes) {
    for (at, out) in padded.iter_mut().enumerate() {
        let source = &source[(at + PADDING * source.len() - PADDING) % source.len()];
        out.iter_mut().enumerate().for_each(|(channel, out)| *out = change(channel, source[channel]));
    }
}

#[inline(always)]
fn gather(padded: &[Channels], at: usize, dilation: usize, taps: &mut [Lanes; TAPS * CHANNELS]) {
    for (tap, out) in taps.as_chunks_mut::<CHANNELS>().0.iter_mut().enumerate() {
        *out = padded[at + PADDING + tap * dilation - dilation];
    }
}

#[inline(always)]
fn leaky(value: Lanes) -> Lanes {
    value.max(value * LEAK as f32)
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
    let value = value.fast_max(f32x4::splat(-6.1)).fast_min(f32x4::splat(6.1));
    let square = value * value;
    let top = (((square + 990.0) * square + 135_135.0) * square + 4_729_725.0) * square + 34_459_425.0;
    let bottom = (((square * 45.0 + 13_860.0) * square + 945_945.0) * square + 16_216_200.0) * square + 34_459_425.0;
    (value * top, bottom)
}
