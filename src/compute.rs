//! Where a job runs, and how it reports progress.

use burn::tensor::{Device, Tensor, TensorData};

use crate::error::{Error, Result};
use crate::team::Team;

/// Named rather than `SmallRng`, which differs between 32-bit and 64-bit targets.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub stage: &'static str,
    pub done: usize,
    pub total: usize,
    pub loss: Option<f32>,
}

#[derive(Clone)]
pub struct Job<'a> {
    pub device: Device,
    pub on_gpu: bool,
    pub on_progress: &'a dyn Fn(Progress),
    pub team: Team<'a>,
}

impl<'a> Job<'a> {
    #[cfg(feature = "cpu")]
    pub fn on_cpu(on_progress: &'a dyn Fn(Progress)) -> Self {
        Self { device: Device::flex(), on_gpu: false, on_progress, team: Team::ALONE }
    }

    pub fn report(&self, stage: &'static str, done: usize, total: usize) {
        (self.on_progress)(Progress { stage, done, total, loss: None });
    }

    /// For the inner parts of a job that reports its own progress.
    pub fn silent(&self) -> Job<'static> {
        Job { device: self.device.clone(), on_gpu: self.on_gpu, on_progress: &|_| {}, team: Team::ALONE }
    }

    /// For what is left once the team has handed in its work.
    pub fn alone(&self) -> Self {
        Self { team: Team::ALONE, ..self.clone() }
    }
}

pub fn upload<const RANK: usize>(values: Vec<f32>, shape: [usize; RANK], device: &Device) -> Tensor<RANK> {
    Tensor::from_data(TensorData::new(values, shape), device)
}

/// Always asynchronous, because a blocking read panics on the web.
pub async fn download<const RANK: usize>(tensor: Tensor<RANK>) -> Result<Vec<f32>> {
    let data = tensor.to_data_async().await.map_err(device_failure)?;
    data.try_into_vec().map_err(device_failure)
}

pub fn device_failure(cause: impl std::fmt::Display) -> Error {
    Error::new("webgpu-failed", format!("The GPU stopped working: {cause}"))
}
