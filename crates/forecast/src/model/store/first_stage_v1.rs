//! Brings a version 1 first stage up to date. The candidates and features that it never had are switched off.

use serde_json::{Value, json};

use crate::marginal::{FITTED, FITTED_FEATURES, MEMBERS};

/// So low that no fitted candidate has a share in the mix.
const SWITCHED_OFF: f32 = -60.0;

/// The file's description as it is now. `None` if it has no version 1 first stage.
#[inline]
pub fn describe(description: &str) -> Option<String> {
    let mut description: Value = description.contains("\"far_lead\"").then(|| description.parse().ok())??;
    let scaling = description.pointer_mut("/model/stages/default/scaling")?;
    let (stride, far_lead) = (scaling["probe_stride"].as_u64()?, scaling["far_lead"].as_u64()?);
    let memory = far_lead.saturating_mul(10).max(60).max(stride.saturating_mul(24));
    let leads = if far_lead == 1 { &[1][..] } else { &[1, far_lead] };
    let probes: Vec<_> = leads.iter().map(|lead| json!({"lead": lead, "stride": stride, "memory": memory})).collect();
    scaling["scoring"] = json!({"probes": probes, "probes_alone": true});
    scaling["calibration"].as_object_mut()?.insert("reliance".into(), json!([1.0]));
    Some(description.to_string())
}

/// A tensor's shape and values as they are now. The new inputs and outputs come before the old ones.
pub fn widen(name: &str, shape: &[usize], values: Vec<f32>) -> (Vec<usize>, Vec<f32>) {
    let padded = |chunk: usize, count: usize, filler: f32| {
        values
            .chunks(chunk.max(1))
            .flat_map(|old| std::iter::repeat_n(filler, count).chain(old.iter().copied()))
            .collect()
    };
    match (name, shape) {
        _ if values.is_empty() => (shape.to_vec(), values),
        ("scaling.hidden.0.weight", &[rows, columns]) => {
            let added = FITTED_FEATURES + FITTED;
            (vec![rows + MEMBERS * added, columns], padded(values.len() / MEMBERS, added * columns, 0.0))
        }
        ("scaling.mix.weight", &[rows, columns]) => (vec![rows, columns + FITTED], padded(columns, FITTED, 0.0)),
        ("scaling.mix.bias", &[rows, columns]) => (vec![rows, columns + FITTED], padded(columns, FITTED, SWITCHED_OFF)),
        _ => (shape.to_vec(), values),
    }
}
