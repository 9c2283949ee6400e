//! The published score network and the solver in WGSL: two dispatches for each move, so none is long.

use burn::tensor::Device;

use super::solver;
use crate::backend::paper::step::Step;
use crate::gpu::{Buffer, Gpu, SUM, Shader, THREADS};
use scoregrad_forecast::paper::{Block, CHANNELS, LEAK, PaperNetwork};
use scoregrad_kernels::diffusion::Move;
use scoregrad_table::error::Result;

/// Cells of the score network in one submission. A longer one could trip a driver's watchdog.
const CELLS_PER_SUBMISSION: usize = 500_000;
/// The size of the shader's `Cell`, which starts with the state.
const CELL_WORDS: usize = 3;

pub struct GpuKernel {
    gpu: Gpu,
    score: Shader,
    advance: Shader,
    weights: Buffer,
    /// The shader's `Evaluation` for the first draw, and then for each move.
    evaluations: Vec<Buffer>,
    rings_per_path: usize,
    rings_per_workgroup: usize,
}

impl GpuKernel {
    /// `level_shifts` is the network's, for each move's level.
    pub fn new(
        network: &PaperNetwork,
        weights: &[f32],
        moves: &[Move],
        level_shifts: &[f32],
        series: usize,
        device: &Device,
    ) -> Result<Self> {
        let by_block = |part: fn(&Block) -> usize| network.blocks.iter().map(part).collect::<Vec<_>>();
        let dilations = by_block(|block| block.dilation);
        // The last two layers each see one series further.
        let halo = if series > THREADS { dilations.iter().sum::<usize>() + 2 } else { 0 };
        let ring = series.min(THREADS);
        let tiles = series.div_ceil(ring - 2 * halo);
        // The encoder's weights come first, and can be far more than the score network's.
        let first = network.input.weight.offset;
        let offsets = |part| by_block(part).iter().map(|offset| offset - first).collect::<Vec<_>>();
        let source = solver::source(series)
            .counts(&[("RING", ring), ("HALO", halo), ("TILES", tiles)])
            .counts(&[("CHANNELS", CHANNELS), ("BLOCKS", dilations.len()), ("INPUT", 0)])
            .counts(&[("SKIP", network.skip.weight.offset - first), ("OUTPUT", network.output.weight.offset - first)])
            .numbers(&[("LEAK", LEAK as f32)])
            .list("DILATIONS", "u32", &dilations)
            .list("CONVOLUTIONS", "u32", &offsets(|block| block.convolution.weight.offset))
            .list("FROM_CONDITION", "u32", &offsets(|block| block.from_condition.offset))
            .list("BLOCK_OUTPUTS", "u32", &offsets(|block| block.output.weight.offset))
            .text(SUM)
            .text(include_str!("bindings.wgsl"));

        let gpu = Gpu::new(device)?;
        let shifts = level_shifts.chunks_exact(dilations.len() * CHANNELS);
        let prior =
            Move { keep: 0.0, gain: 0.0, recall: 0.0, noise: 1.0, is_predictor: false, adaptive: 0.0, ..moves[0] };
        let steps = [prior].into_iter().zip(shifts.clone()).chain(moves.iter().copied().zip(shifts));
        let evaluations = (0..).zip(steps).map(|(draw, (step, shifts))| {
            let head = solver::record(&step).map(f32::to_bits).into_iter().chain([draw]);
            gpu.words(head.chain(shifts.iter().map(|shift| shift.to_bits())))
        });
        Ok(Self {
            score: Shader::new(&source, include_str!("score.wgsl")),
            advance: Shader::new(&source, include_str!("advance.wgsl")),
            weights: gpu.floats(&weights[first..]),
            evaluations: evaluations.collect(),
            rings_per_path: tiles,
            rings_per_workgroup: THREADS / ring,
            gpu,
        })
    }

    /// `condition` and the sample are by path, then series.
    pub async fn run(&self, step: &Step, condition: &[f32]) -> Result<Vec<f32>> {
        let (gpu, paths) = (&self.gpu, condition.len() / step.streams.len());
        let mut series: Vec<_> = step.streams.iter().map(|stream| [stream.key(), 0, 0]).collect();
        step.held.iter().for_each(|&(at, value)| series[at] = [series[at][0], 1, value.to_bits()]);
        let series = gpu.words([step.groups.start as u32].into_iter().chain(series.concat()));
        let conditions = gpu.words([paths as u32].into_iter().chain(condition.iter().map(|value| value.to_bits())));
        let cells = gpu.floats(&vec![0.0; CELL_WORDS * condition.len()]);

        let workgroups = (paths * self.rings_per_path).div_ceil(self.rings_per_workgroup);
        for (draw, evaluation) in self.evaluations.iter().enumerate() {
            if draw > 0 {
                gpu.run(&self.score, workgroups, &[evaluation, &cells, &self.weights, &conditions]);
            }
            gpu.run(&self.advance, step.groups.len(), &[evaluation, &cells, &series]);
            if (draw + 1).is_multiple_of(CELLS_PER_SUBMISSION.div_ceil(condition.len())) {
                gpu.submit()?;
            }
        }
        let [cells] = gpu.read([(&cells, CELL_WORDS * condition.len())]).await?;
        Ok(cells.into_iter().step_by(CELL_WORDS).collect())
    }
}
