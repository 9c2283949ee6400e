//! The saved-model format, which `docs/model-format.md` describes. Every later release must read versions 1 to 3.

mod check;
mod drift_v1;
mod first_stage_v1;
mod second_stage_v1;

use std::collections::HashMap;

use safetensors::tensor::{Dtype, SafeTensors, TensorView};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::joint::network::JointNetwork;
use crate::marginal::MarginalNetwork;
use crate::model::{Model, Stages};
use crate::nn::layers::Layout;
use crate::paper::PaperNetwork;

const FORMAT_VERSION: u32 = 3;
/// The metadata has this one key, because several would be written in a random order.
const METADATA_KEY: &str = "scoregrad";
/// The checksum is the last tensor, so its four bytes end the file and cover all that comes before.
const CHECKSUM_NAME: &str = "~checksum";
const LARGEST_HEADER: u64 = 128 << 20;

#[derive(Serialize, Deserialize)]
struct Description<M> {
    version: u32,
    model: M,
}

/// Each stage's tensor prefix, layout and weights.
fn stages(model: &mut Model) -> Vec<(&'static str, Layout, &mut Vec<f32>)> {
    let settings = &model.settings;
    match &mut model.stages {
        Stages::Default(staged) => vec![
            ("scaling", MarginalNetwork::new(settings).layout, &mut staged.scaling.weights),
            ("joint", JointNetwork::new(settings).layout, &mut staged.joint.weights),
        ],
        Stages::Paper(paper) => vec![("paper", PaperNetwork::new(settings, paper).layout, &mut paper.weights)],
    }
}

// `inline`, here and below, leaves serde's bulk to the calling crate, which is compiled for size.
#[inline]
pub fn save(model: &Model) -> Result<Vec<u8>> {
    let unsavable =
        |cause: &dyn std::fmt::Display| Error::new("internal", format!("The model could not be saved: {cause}"));
    let description =
        serde_json::to_string(&Description { version: FORMAT_VERSION, model }).map_err(|error| unsavable(&error))?;
    let mut tensors = vec![(CHECKSUM_NAME.to_string(), Dtype::U8, vec![4], vec![0; 4])];
    for (prefix, layout, weights) in stages(&mut model.clone()) {
        for entry in layout.entries {
            let bytes = weights[entry.range()].iter().flat_map(|weight| weight.to_le_bytes()).collect();
            tensors.push((format!("{prefix}.{}", entry.name), Dtype::F32, entry.shape.to_vec(), bytes));
        }
    }
    let views = tensors
        .iter()
        .map(|(name, dtype, shape, bytes)| TensorView::new(*dtype, shape.clone(), bytes).map(|view| (name, view)));
    let views = views.collect::<std::result::Result<Vec<_>, _>>().map_err(|error| unsavable(&error))?;
    let mut file = safetensors::serialize(views, Some(HashMap::from([(METADATA_KEY.into(), description)])))
        .map_err(|error| unsavable(&error))?;
    file.truncate(file.len() - 4);
    file.extend(crate::CRC.checksum(&file).to_le_bytes());
    Ok(file)
}

#[inline]
pub fn load(file: &[u8]) -> Result<Model> {
    let description = read_description(file)?;
    let version = serde_json::from_str::<Description<serde::de::IgnoredAny>>(&description).map_err(damaged)?.version;
    if version > FORMAT_VERSION {
        let message = format!(
            "This model was saved in format version {version}, but this release reads versions up to {FORMAT_VERSION}. \
             Update scoregrad-wasm to open it."
        );
        return Err(Error::new("newer-model", message));
    }
    if file
        .split_last_chunk()
        .is_none_or(|(content, checksum)| crate::CRC.checksum(content) != u32::from_le_bytes(*checksum))
    {
        return Err(damaged("its checksum does not match, so it was cut short or altered"));
    }
    let old_first_stage = first_stage_v1::describe(&description);
    let description = old_first_stage.as_ref().unwrap_or(&description);
    let mut model = serde_json::from_str::<Description<Model>>(description).map_err(damaged)?.model;
    let tensors = SafeTensors::deserialize(file).map_err(damaged)?;
    if let (1, Stages::Default(staged)) = (version, &mut model.stages) {
        let old = serde_json::from_str::<Description<second_stage_v1::Model>>(description).map_err(damaged)?.model;
        staged.joint = second_stage_v1::migrate(old, &model.settings, drift_v1::Drift::read(&tensors))
            .ok_or_else(|| damaged("its factors are out of range"))?;
    }
    check::consistency(&model).map_err(|part| damaged(format!("its {part} are out of range")))?;

    for (prefix, layout, weights) in stages(&mut model) {
        if (version, prefix) == (1, "joint") {
            weights.resize(layout.size(), 0.0);
            continue;
        }
        for entry in layout.entries {
            let name = format!("{prefix}.{}", entry.name);
            let tensor = tensors.tensor(&name).ok().filter(|tensor| tensor.dtype() == Dtype::F32);
            let tensor = tensor.map(|tensor| {
                let values = tensor.data().as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
                match old_first_stage {
                    Some(_) => first_stage_v1::widen(&name, tensor.shape(), values),
                    None => (tensor.shape().to_vec(), values),
                }
            });
            let (_, values) = tensor
                .filter(|(shape, values)| *shape == entry.shape && values.len() == entry.range().len())
                .ok_or_else(|| damaged(format!("the tensor {name} is missing or has the wrong shape")))?;
            weights.extend(values);
        }
        if !weights.iter().all(|weight| weight.is_finite()) {
            return Err(damaged("a weight is not a finite number"));
        }
    }
    Ok(model)
}

/// Reads the header alone, so that a foreign, cut or newer file can each be told apart.
#[inline]
fn read_description(file: &[u8]) -> Result<String> {
    #[derive(Deserialize)]
    struct Header {
        #[serde(rename = "__metadata__", default)]
        metadata: HashMap<String, String>,
    }
    let foreign = || Error::new("invalid-model", "This file is not a saved ScoreGrad model.");
    let (length, rest) = file.split_first_chunk().ok_or_else(foreign)?;
    let length = u64::from_le_bytes(*length);
    if length > LARGEST_HEADER || rest.first() != Some(&b'{') {
        return Err(foreign());
    }
    let header = rest.get(..length as usize).ok_or_else(|| damaged("it was cut short"))?;
    serde_json::from_slice::<Header>(header).map_err(damaged)?.metadata.remove(METADATA_KEY).ok_or_else(foreign)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new("invalid-model", format!("The saved model is damaged: {cause}."))
}
