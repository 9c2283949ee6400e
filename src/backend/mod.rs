//! The forecaster's back end on burn: the encoders, the `paper` preset, Chronos-2, and the way to the GPU.

mod bounded;
pub mod chronos;
pub mod encoder;
mod joint;
pub mod optimiser;
pub(crate) mod paper;
pub mod solve;
pub mod tensors;

use std::ops::Range;

use burn::tensor::Device;
use scoregrad_forecast::compute::{Backend, Pending, Put};
use scoregrad_kernels::{OnProgress, Rng};

use scoregrad_forecast::inputs::frame::Frame;
use scoregrad_forecast::inputs::{Request, Settings};
use scoregrad_forecast::joint::{Examples, Guide, Rollout};
use scoregrad_forecast::options::FitOptions;
use scoregrad_forecast::paper::Paper;
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::nn::schedule::Schedule;
use scoregrad_kernels::nn::stack::Task;

#[derive(Clone)]
pub struct Burn {
    pub device: Device,
    pub on_gpu: bool,
}

#[cfg(feature = "cpu")]
impl Burn {
    pub fn on_cpu() -> Self {
        Self { device: Device::flex(), on_gpu: false }
    }
}

impl Backend for Burn {
    fn is_gpu(&self) -> bool {
        self.on_gpu
    }

    #[cfg_attr(not(feature = "webgpu"), expect(unused_variables))]
    fn train_stack<'a>(
        &'a self,
        task: &'a dyn Task,
        weights: &'a [f32],
        schedule: &'a Schedule,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Option<Vec<f32>>> {
        Box::pin(async move {
            #[cfg(feature = "webgpu")]
            if self.on_gpu
                && let Some(trainer) = crate::gpu::stack::GpuTrainer::new(task, weights.to_vec(), &self.device)?
            {
                return schedule.run(trainer, rng, on_progress).await.map(Some);
            }
            Ok(None)
        })
    }

    fn train_encoded<'a>(
        &'a self,
        examples: &'a Examples<'a>,
        schedule: &'a Schedule,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Vec<f32>> {
        Box::pin(optimiser::optimise(&examples.network.layout, examples, schedule, rng, &self.device, on_progress))
    }

    fn roll_out<'a>(
        &'a self,
        rollout: &'a Rollout<'a>,
        groups: Range<usize>,
        guide: &'a Guide,
        on_step: &'a dyn Fn(usize),
    ) -> Pending<'a, Vec<Vec<Lanes>>> {
        Box::pin(joint::rollout::scores(self, rollout, groups, guide, on_step))
    }

    fn encode_first_step<'a>(&'a self, rollout: &'a Rollout<'a>, conditions: Vec<Lanes>) -> Pending<'a, Vec<Lanes>> {
        Box::pin(joint::rollout::encode_first_step(rollout, conditions, &self.device))
    }

    fn train_paper<'a>(
        &'a self,
        settings: &'a mut Settings,
        frame: &'a Frame,
        options: &'a FitOptions,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Paper> {
        Box::pin(paper::train(settings, frame, options, rng, &self.device, on_progress))
    }

    fn sample_paper<'a>(
        &'a self,
        request: &'a Request<'a>,
        paper: &'a Paper,
        put: Put<'a>,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, ()> {
        Box::pin(paper::sample(request, paper, put, self, on_progress))
    }
}
