//! Reads a safetensors file a tensor at a time, so that the weights are never in memory twice.

use std::collections::HashMap;

use burn::tensor::{Device, Tensor};
use safetensors::tensor::{Dtype, Metadata};
use scoregrad_forecast::compute::Pending;
use scoregrad_table::error::{Error, Result};
use sha2::{Digest, Sha256};

use crate::backend::tensors::upload;

const LARGEST_HEADER: u64 = 1 << 20;

/// A file that has the size that it should, and whose contents are still to be checked.
pub trait WeightsFile {
    /// What its hash should be, in lower-case hexadecimal.
    fn sha256(&self) -> &str;

    fn size(&self) -> usize;

    fn read<'a>(&'a self, offset: usize, bytes: &'a mut [u8]) -> Pending<'a, ()>;
}

/// By name. A layer's matrix is `[inputs, outputs]`, and a vector is one row.
pub struct Weights(HashMap<String, Tensor<2>>);

impl Weights {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn take(&mut self, name: &str) -> Result<Tensor<2>> {
        self.0.remove(name).ok_or_else(|| altered(&format!("it has no tensor {name}")))
    }
}

fn altered(sign: &str) -> Error {
    Error::new("invalid-weights", format!("The file is not Chronos-2's weights as they were published: {sign}."))
}

fn zeros(count: usize, file: &dyn WeightsFile) -> Result<Vec<f32>> {
    // `vec!` clears memory far faster than `resize`, but cannot fail softly.
    let mut room = Vec::<f32>::new();
    room.try_reserve_exact(count).map_err(|_| {
        let message = format!(
            "There is not enough memory for the pretrained forecaster's {} MB of weights. Close other programs, or \
             forecast without `pretrained`.",
            file.size().div_ceil(1_000_000)
        );
        Error::new("out-of-memory", message)
    })?;
    drop(std::hint::black_box(room));
    Ok(vec![0.0; count])
}

/// In bands of rows, which stay in the cache. The inner loop has no iterator, which this crate's profile would not inline.
fn transpose(values: &[f32], columns: usize, transposed: &mut [f32]) {
    const BAND: usize = 16;
    let rows = values.len() / columns;
    for (band, values) in values.chunks(BAND * columns).enumerate() {
        for column in 0..columns {
            let (mut from, mut to) = (column, column * rows + band * BAND);
            while from < values.len() {
                transposed[to] = values[from];
                (from, to) = (from + columns, to + 1);
            }
        }
    }
}

pub async fn load(file: &dyn WeightsFile, device: &Device) -> Result<Weights> {
    let (mut hash, mut offset) = (Sha256::new(), 0);
    let mut next = async |bytes: &mut [u8]| {
        if bytes.len() > file.size() - offset {
            return Err(altered("its header does not fit its size"));
        }
        file.read(offset, bytes).await?;
        offset += bytes.len();
        hash.update(bytes);
        Ok(())
    };
    let mut length = [0; 8];
    next(&mut length).await?;
    let mut header = vec![0; u64::from_le_bytes(length).min(LARGEST_HEADER) as usize];
    next(&mut header).await?;
    let metadata: Metadata = serde_json::from_slice(&header).map_err(|_| altered("its header cannot be read"))?;

    let mut tensors = HashMap::new();
    for name in metadata.offset_keys() {
        let shape = metadata.info(&name).filter(|info| info.dtype == Dtype::F32 && info.data_offsets.1 <= file.size());
        let (outputs, inputs) = match shape.map(|info| &info.shape[..]) {
            Some(&[outputs @ 1..=usize::MAX]) => (outputs, 1),
            Some(&[outputs @ 1..=usize::MAX, inputs @ 1..=usize::MAX]) => (outputs, inputs),
            _ => return Err(altered(&format!("the tensor {name} has the wrong type or shape"))),
        };
        let (mut kept, mut stored) = (zeros(outputs * inputs, file)?, zeros(outputs * inputs, file)?);
        next(bytemuck::cast_slice_mut(&mut stored)).await?;
        transpose(&stored, inputs, &mut kept);
        drop(stored);
        tensors.insert(name, upload(kept, [inputs, outputs], device));
    }
    let found = format!("{:x}", hash.finalize());
    if found != file.sha256() {
        return Err(altered(&format!("its SHA-256 is {found}, not {}", file.sha256())));
    }
    Ok(Weights(tensors))
}
