//! Where a job runs, and how it reports progress.

use std::ops::Range;
use std::pin::Pin;

pub use scoregrad_kernels::{OnProgress, Progress, Rng};

use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::error::{Error, Result};
use crate::inputs::frame::Frame;
use crate::inputs::{Request, Settings};
use crate::joint::{Examples, Guide, Rollout};
use crate::model::pretrained::Adviser;
use crate::nn::layers::Layout;
use crate::nn::schedule::Schedule;
use crate::nn::stack::{LaneTrainer, Task};
use crate::options::FitOptions;
use crate::paper::Paper;
use crate::team::Team;

pub type Pending<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + 'a>>;

/// Takes the series, step and group of a set of sampled values.
pub type Put<'a> = &'a mut dyn FnMut(usize, usize, usize, [f64; GROUP]);

/// The work that needs a tensor library or a GPU. The default preset on the CPU needs none of it.
pub trait Backend {
    fn is_gpu(&self) -> bool;

    /// Trains packed weights on the GPU. `None` leaves the task to the SIMD trainer, with `rng` untouched.
    fn train_stack<'a>(
        &'a self,
        task: &'a dyn Task,
        weights: &'a [f32],
        schedule: &'a Schedule,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Option<Vec<f32>>>;

    /// Trains a score network together with its encoder.
    fn train_encoded<'a>(
        &'a self,
        examples: &'a Examples<'a>,
        schedule: &'a Schedule,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Vec<f32>>;

    /// As `Rollout::scores`.
    fn roll_out<'a>(
        &'a self,
        rollout: &'a Rollout<'a>,
        groups: Range<usize>,
        guide: &'a Guide,
        on_step: &'a dyn Fn(usize),
    ) -> Pending<'a, Vec<Vec<Lanes>>>;

    /// Puts the encoder's first feature before each row's conditions.
    fn encode_first_step<'a>(&'a self, rollout: &'a Rollout<'a>, conditions: Vec<Lanes>) -> Pending<'a, Vec<Lanes>>;

    fn train_paper<'a>(
        &'a self,
        settings: &'a mut Settings,
        frame: &'a Frame,
        options: &'a FitOptions,
        rng: &'a mut Rng,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, Paper>;

    fn sample_paper<'a>(
        &'a self,
        request: &'a Request<'a>,
        paper: &'a Paper,
        put: Put<'a>,
        on_progress: OnProgress<'a>,
    ) -> Pending<'a, ()>;
}

/// The client answers this error by running the call again in a module that has burn.
fn needs_burn() -> Error {
    Error::new("needs-backend", "This model needs a module with burn in it.")
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub backend: Option<&'a dyn Backend>,
    pub adviser: Option<&'a dyn Adviser>,
    pub on_progress: OnProgress<'a>,
    pub team: Team<'a>,
}

impl<'a> Job<'a> {
    pub fn new(backend: Option<&'a dyn Backend>, on_progress: OnProgress<'a>) -> Self {
        Self { backend, adviser: None, on_progress, team: Team::ALONE }
    }

    pub(crate) fn backend(&self) -> Result<&'a dyn Backend> {
        self.backend.ok_or_else(needs_burn)
    }

    pub(crate) fn adviser(&self) -> Result<&'a dyn Adviser> {
        self.adviser.ok_or_else(needs_burn)
    }

    pub(crate) fn on_gpu(&self) -> bool {
        self.backend.is_some_and(Backend::is_gpu)
    }

    pub(crate) fn report(&self, stage: &'static str, done: usize, total: usize) {
        (self.on_progress)(Progress { stage, done, total, loss: None });
    }

    /// For the inner parts of a job that reports its own progress.
    pub(crate) fn silent(&self) -> Self {
        Self { adviser: self.adviser, ..Self::new(self.backend, &|_| {}) }
    }

    /// For what is left once the team has handed in its work.
    pub(crate) fn alone(&self) -> Self {
        Self { team: Team::ALONE, ..*self }
    }

    /// Returns the layout's flat weights, averaged over the steps. The layout must hold the task's stack.
    pub async fn train_stack(
        &self,
        layout: &Layout,
        task: &dyn Task,
        schedule: &Schedule,
        rng: &mut Rng,
    ) -> Result<Vec<f32>> {
        let mut flat = layout.initial_weights(rng);
        let initial = task.stack().pack(&flat);
        let on_gpu = match self.backend {
            Some(backend) => backend.train_stack(task, &initial, schedule, rng, self.on_progress).await?,
            None => None,
        };
        let packed = match on_gpu {
            Some(packed) => packed,
            None => schedule.run(LaneTrainer::new(task, &initial, self.team), rng, self.on_progress).await?,
        };
        task.stack().unpack(&packed, &mut flat);
        Ok(flat)
    }
}
