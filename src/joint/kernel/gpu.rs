//! Launches `latent.wgsl`, which does the whole rollout of the default model in one dispatch.

use burn::tensor::Device;
use burn_wgpu::{CubeDim, KernelSource, SourceKernel, SourceTemplate, Wgpu};
use cubecl::prelude::{CubeCount, KernelId};
use cubecl::server::KernelArguments;

use super::{LatentKernel, Strand};
use crate::compute::{device_failure, upload};
use crate::diffusion::GROUP;
use crate::error::Result;
use crate::joint::network::{GATE_GAIN, LARGEST_VALUE, LOG_SCALE_RANGE, RECENT_RATE};

const STRANDS_PER_WORKGROUP: usize = 3;
/// Evaluations of the score network in one dispatch. A longer one could trip a driver's watchdog.
const EVALUATIONS_PER_DISPATCH: usize = 8_000_000;
/// The limits that every WebGPU adapter must offer.
const MOST_WORKGROUPS: usize = 65_535;
const LARGEST_BINDING_BYTES: usize = 128 << 20;

struct Shader(String);

impl KernelSource for Shader {
    fn source(&self) -> SourceTemplate {
        SourceTemplate::new(self.0.clone())
    }

    fn id(&self) -> KernelId {
        KernelId::new::<Self>()
    }

    fn lang(&self) -> &'static str {
        "wgsl"
    }
}

impl LatentKernel<'_> {
    /// The same values as `run_on_cpu`, read back once.
    pub async fn run_on_gpu(&self, strands: &[Strand], device: &Device) -> Result<Vec<f32>> {
        let on_device = |values: Vec<f32>| {
            let shape = [values.len()];
            upload(values, shape, device)
                .try_into_primitive::<Wgpu>()
                .map_err(|error| device_failure(format!("{error:?}")))
        };
        let (weights, moves) = (on_device(self.weights.to_vec())?, on_device(self.move_records())?);
        let client = &weights.client;
        let strand_bytes = self.horizon * GROUP * size_of::<f32>();
        let per_dispatch = (EVALUATIONS_PER_DISPATCH / (self.horizon * GROUP * self.moves.len()))
            .min(LARGEST_BINDING_BYTES / strand_bytes)
            .clamp(1, MOST_WORKGROUPS * STRANDS_PER_WORKGROUP);

        // Many dispatches write into one buffer, so that there is one readback for each full binding.
        let mut paths = Vec::with_capacity(strands.len() * self.horizon * GROUP);
        for buffered in strands.chunks(LARGEST_BINDING_BYTES / strand_bytes) {
            let output = client.empty(buffered.len() * strand_bytes);
            for (index, part) in buffered.chunks(per_dispatch).enumerate() {
                let job = client.create_from_slice(&self.job_record(part, index * per_dispatch));
                let buffers = [weights.handle.clone(), moves.handle.clone(), job, output.clone()];
                client.launch(
                    Box::new(SourceKernel::new(
                        self.shader(),
                        CubeDim::new_2d(GROUP as u32, STRANDS_PER_WORKGROUP as u32),
                    )),
                    CubeCount::Static(part.len().div_ceil(STRANDS_PER_WORKGROUP) as u32, 1, 1),
                    KernelArguments::new().with_buffers(buffers.map(|buffer| buffer.binding()).to_vec()),
                );
                client.flush().map_err(device_failure)?;
            }
            for bytes in client.read_async(vec![output]).await.map_err(device_failure)? {
                paths.extend(
                    bytes[..buffered.len() * strand_bytes].as_chunks().0.iter().map(|&word| f32::from_le_bytes(word)),
                );
            }
        }
        Ok(paths)
    }

    /// The shader's `Move` structs.
    fn move_records(&self) -> Vec<f32> {
        let records = self.moves.iter().zip(&self.level_terms).flat_map(|(step, level_term)| {
            let head = [
                step.keep,
                step.gain,
                step.recall,
                step.noise,
                f32::from(step.is_predictor),
                step.adaptive,
                step.cot(),
            ];
            head.into_iter().chain(*level_term)
        });
        records.collect()
    }

    /// The shader's `Job` struct.
    fn job_record(&self, strands: &[Strand], first: usize) -> Vec<u8> {
        let head = [self.horizon, self.moves.len(), strands.len(), first].map(|count| count as u32);
        let strands = strands.iter().flat_map(|Strand { series, noise, group }| {
            [noise.key(), *group as u32, series.persistence.to_bits(), f32::from(series.is_factor).to_bits()]
        });
        head.into_iter().chain(strands).flat_map(u32::to_le_bytes).collect()
    }

    /// The network's shape is the same for every model, so one compiled shader serves them all.
    fn shader(&self) -> Shader {
        let network = self.network;
        let layers = [
            ("ENCODER", self.encoder),
            ("GATES", network.gates),
            ("LOG_SCALE", network.log_scale),
            ("FROM_FEATURE", network.from_feature),
            ("HIDDEN", network.hidden),
            ("OUTPUT", network.output),
        ];
        let mut source = format!("const FROM_NOISY = {}u;\n", network.from_noisy.offset);
        for (name, layer) in layers {
            source +=
                &format!("const {name} = {}u;\nconst {name}_BIAS = {}u;\n", layer.weight.offset, layer.bias.offset);
        }
        let numbers = [
            ("GATE_GAIN", GATE_GAIN),
            ("RECENT_RATE", RECENT_RATE),
            ("LARGEST_VALUE", LARGEST_VALUE),
            ("LEAST_LOG_SCALE", LOG_SCALE_RANGE.0),
            ("MOST_LOG_SCALE", LOG_SCALE_RANGE.1),
        ];
        for (name, value) in numbers {
            source += &format!("const {name}: f32 = {value:?};\n");
        }
        Shader(source + include_str!("latent.wgsl"))
    }
}
