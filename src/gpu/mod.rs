//! Hand-written WGSL on burn's WebGPU device.

pub mod joint;
pub mod paper;
mod solver;
pub mod stack;

use std::sync::Arc;

use burn::tensor::Device;
use burn_wgpu::{CubeDim, KernelSource, SourceKernel, SourceTemplate, Wgpu};
use cubecl::client::Client;
use cubecl::prelude::{CubeCount, KernelId};
pub use cubecl::server::Handle as Buffer;
use cubecl::server::KernelArguments;

use scoregrad_kernels::wgsl::Source;

use crate::backend::tensors::{device_failure, upload};
use scoregrad_table::error::Result;

/// Every shader's workgroup size, `THREADS` in WGSL. This and the next two are what every adapter must offer.
pub const THREADS: usize = 128;
pub const MOST_WORKGROUPS: usize = 65_535;
pub const MOST_WORDS_PER_BUFFER: usize = 32 << 20;

/// The function `workgroup_sum`.
pub const SUM: &str = include_str!("sum.wgsl");

impl Shader {
    /// `main` holds the entry point, which must use every binding that it is given.
    pub fn new(source: &Source, main: &str) -> Self {
        Self(source.clone().counts(&[("THREADS", THREADS)]).text(main).as_str().into())
    }
}

#[derive(Clone)]
pub struct Shader(Arc<str>);

impl KernelSource for Shader {
    fn source(&self) -> SourceTemplate {
        SourceTemplate::new(&*self.0)
    }

    /// Compiled shaders are cached by their text.
    fn id(&self) -> KernelId {
        KernelId::new::<Self>().info(self.0.clone())
    }

    fn lang(&self) -> &'static str {
        "wgsl"
    }
}

pub struct Gpu(Client);

impl Gpu {
    pub fn new(device: &Device) -> Result<Self> {
        // burn shows its client only through a tensor.
        let tensor = upload(vec![0.0], [1], device).try_into_primitive::<Wgpu>();
        Ok(Self(tensor.map_err(|error| device_failure(format!("{error:?}")))?.client))
    }

    pub fn words(&self, words: impl IntoIterator<Item = u32>) -> Buffer {
        self.0.create_from_slice(&words.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>())
    }

    pub fn floats(&self, values: &[f32]) -> Buffer {
        self.words(values.iter().map(|value| value.to_bits()))
    }

    /// Room for `words` numbers, which may hold anything.
    pub fn empty(&self, words: usize) -> Buffer {
        self.0.empty(4 * words)
    }

    /// One dispatch, with the buffers as bindings 0, 1 and so on.
    pub fn run(&self, shader: &Shader, workgroups: usize, buffers: &[&Buffer]) {
        self.0.launch(
            Box::new(SourceKernel::new(shader.clone(), CubeDim::new_1d(THREADS as u32))),
            CubeCount::Static(workgroups as u32, 1, 1),
            KernelArguments::new().with_buffers(buffers.iter().map(|&buffer| buffer.clone().binding()).collect()),
        );
    }

    /// Submits the dispatches so far. A driver's watchdog times each submission as a whole.
    pub fn submit(&self) -> Result<()> {
        self.0.flush().map_err(device_failure)
    }

    /// The first so many numbers of each buffer.
    pub async fn read<const BUFFERS: usize>(&self, parts: [(&Buffer, usize); BUFFERS]) -> Result<[Vec<f32>; BUFFERS]> {
        let bytes = self.0.read_async(parts.iter().map(|(buffer, _)| (*buffer).clone()).collect());
        let bytes = bytes.await.map_err(device_failure)?;
        Ok(std::array::from_fn(|at| {
            bytes[at].as_chunks().0[..parts[at].1].iter().map(|&word| f32::from_le_bytes(word)).collect()
        }))
    }
}
