//! Fused training of a stack in WGSL. The data is sent once, and a step is five dispatches with no readback.

mod apply;

pub use apply::forward_pass;

use burn::tensor::Device;

use super::solver;
use crate::gpu::{Buffer, Gpu, MOST_WORDS_PER_BUFFER, SUM, Shader, THREADS};
use scoregrad_kernels::Rng;
use scoregrad_kernels::nn::schedule::{
    FIRST_MOMENT_DECAY, Losses, MOST_STEPS_PER_REPORT, SECOND_MOMENT_DECAY, Trainer, Update,
};
use scoregrad_kernels::nn::stack::{Layer, Rows, Task, batch_noise, batches};
use scoregrad_kernels::wgsl::Source;
use scoregrad_table::error::Result;

const ROWS_PER_WORKGROUP: usize = 8;

/// The shader's sheet, for some rows of each member.
struct Sheet {
    buffer: Buffer,
    rows: usize,
}

pub struct GpuTrainer {
    gpu: Gpu,
    members: usize,
    size: usize,
    weight_workgroups: usize,
    /// Draw, forward, backward, gradient and update.
    shaders: [Shader; 5],
    data: Buffer,
    batch: Sheet,
    held_out: Option<Sheet>,
    weights: Buffer,
    gradient: Buffer,
    moments: Buffer,
    average: Buffer,
    /// Each row's, for the steps since the last report and then for the held-out rows.
    losses: Buffer,
    unreported: usize,
    /// The average at the last report, and the best of them.
    reported: Vec<f32>,
    best: Option<Vec<f32>>,
}

impl GpuTrainer {
    /// `weights` are packed. `None` for data that outgrows a buffer, which is trained on in SIMD to the same result.
    pub fn new(task: &dyn Task, weights: Vec<f32>, device: &Device) -> Result<Option<Self>> {
        let source = task.on_gpu();
        if source.data.len() > MOST_WORDS_PER_BUFFER {
            return Ok(None);
        }
        let (gpu, stack, size) = (Gpu::new(device)?, task.stack(), weights.len());
        let units: usize = stack.layers.iter().map(|layer| layer.outputs).sum();
        let columns = stack.inputs() + task.head().labels() + 2 * units;
        let held_out = batches(task, |member, batch| task.held_out(member, batch));
        let (rows, held_out_rows) = (source.rows, held_out[0].count());
        let weight_workgroups = stack.members * stack.member_size().div_ceil(THREADS);
        Ok(Some(Self {
            members: stack.members,
            size,
            weight_workgroups,
            shaders: shaders(task, &source.source, units),
            data: gpu.words(source.data),
            batch: Sheet { buffer: gpu.empty(stack.members * rows * columns), rows },
            held_out: (held_out_rows > 0)
                .then(|| Sheet { buffer: gpu.floats(&by_columns(&held_out, columns)), rows: held_out_rows }),
            weights: gpu.floats(&weights),
            gradient: gpu.empty(size + weight_workgroups),
            moments: gpu.floats(&vec![0.0; 2 * size]),
            average: gpu.floats(&weights),
            losses: gpu.empty(stack.members * (MOST_STEPS_PER_REPORT * rows + held_out_rows)),
            unreported: 0,
            reported: weights,
            best: None,
            gpu,
        }))
    }

    /// The shader's `Pass`. Only training has a batch's noise and an update.
    fn pass(&self, sheet: &Sheet, training: Option<(u32, Update)>) -> Buffer {
        let (noise, Update { shrink, rate, epsilon, keep }) = training.unwrap_or_default();
        let first_loss = self.unreported * self.members * self.batch.rows;
        let head = [sheet.rows as u32, u32::from(training.is_some()), noise, first_loss as u32];
        self.gpu.words(head.into_iter().chain([shrink, rate, epsilon, keep].map(f32::to_bits)))
    }

    fn find_losses(&self, pass: &Buffer, sheet: &Sheet, weights: &Buffer) {
        let [_, forward, backward, ..] = &self.shaders;
        let workgroups = (self.members * sheet.rows).div_ceil(ROWS_PER_WORKGROUP);
        self.gpu.run(forward, workgroups, &[pass, &sheet.buffer, weights]);
        self.gpu.run(backward, workgroups, &[pass, &sheet.buffer, weights, &self.losses]);
    }
}

impl Trainer for GpuTrainer {
    fn step(&mut self, update: Update, rng: &mut Rng) -> Result<()> {
        let (gpu, sheet, [draw, _, _, gradient, adam]) = (&self.gpu, &self.batch, &self.shaders);
        let (pass, workgroups) = (self.pass(sheet, Some((batch_noise(rng).key(), update))), self.weight_workgroups);
        gpu.run(draw, (self.members * sheet.rows).div_ceil(THREADS), &[&pass, &sheet.buffer, &self.data]);
        self.find_losses(&pass, sheet, &self.weights);
        gpu.run(gradient, workgroups, &[&pass, &sheet.buffer, &self.gradient]);
        gpu.run(adam, workgroups, &[&pass, &self.gradient, &self.weights, &self.average, &self.moments]);
        self.unreported += 1;
        Ok(())
    }

    async fn losses(&mut self) -> Result<Losses> {
        if let Some(sheet) = &self.held_out {
            self.find_losses(&self.pass(sheet, None), sheet, &self.average);
        }
        let per_step = self.members * self.batch.rows;
        let trained = per_step * std::mem::take(&mut self.unreported);
        let count = trained + self.held_out.as_ref().map_or(0, |sheet| self.members * sheet.rows);
        let [losses, average] = self.gpu.read([(&self.losses, count), (&self.average, self.size)]).await?;
        self.reported = average;
        let mean = |losses: &[f32]| losses.iter().sum::<f32>() / losses.len() as f32;
        let steps = losses[..trained].chunks(per_step).map(mean).collect();
        Ok(Losses { steps, held_out: self.held_out.is_some().then(|| mean(&losses[trained..])) })
    }

    fn keep_as_best(&mut self) {
        self.best = Some(self.reported.clone());
    }

    async fn finish(self) -> Result<Vec<f32>> {
        Ok(self.best.unwrap_or(self.reported))
    }
}

fn shaders(task: &dyn Task, draw: &Source, units: usize) -> [Shader; 5] {
    let (stack, layers) = (task.stack(), &task.stack().layers);
    let widths: Vec<_> = [stack.inputs()].into_iter().chain(layers.iter().map(|layer| layer.outputs)).collect();
    let column = |layer: usize| task.head().labels() + widths[..=layer].iter().sum::<usize>();
    let shared = Source::default()
        .counts(&[("MEMBERS", stack.members), ("MEMBER_SIZE", stack.member_size()), ("LAYERS", layers.len())])
        .counts(&[("UNITS", units), ("ROWS_PER_WORKGROUP", ROWS_PER_WORKGROUP)])
        .counts(&[("WORKGROUPS_PER_MEMBER", stack.member_size().div_ceil(THREADS))])
        .numbers(&[("FIRST_MOMENT_DECAY", FIRST_MOMENT_DECAY), ("SECOND_MOMENT_DECAY", SECOND_MOMENT_DECAY)])
        .list("WIDTHS", "u32", &widths)
        .list("OFFSETS", "u32", &layers.iter().map(|&Layer { offset, .. }| offset).collect::<Vec<_>>())
        .list("OUTPUT_COLUMNS", "u32", &(0..layers.len()).map(column).collect::<Vec<_>>())
        .text(include_str!("sheet.wgsl"));
    [
        Shader::new(&solver::noise().with(&shared).with(draw), include_str!("draw.wgsl")),
        Shader::new(&shared, include_str!("forward.wgsl")),
        Shader::new(&task.head().wgsl().with(&shared), include_str!("backward.wgsl")),
        Shader::new(&shared.clone().text(SUM), include_str!("gradient.wgsl")),
        Shader::new(&shared, include_str!("update.wgsl")),
    ]
}

/// The members' rows as the first of a sheet's `columns`.
fn by_columns(batches: &[Rows], columns: usize) -> Vec<f32> {
    let (rows, width) = (batches.len() * batches[0].count(), batches[0].width());
    let mut sheet = vec![0.0; rows * columns];
    for (at, value) in batches.iter().flat_map(Rows::values).enumerate() {
        sheet[at % width * rows + at / width] = value;
    }
    sheet
}
