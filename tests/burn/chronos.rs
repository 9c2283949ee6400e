//! Chronos-2's network against the publishers' code, on a tiny configuration with random weights.

use std::cell::Cell;

use burn::tensor::Device;
use pollster::block_on;
use scoregrad::backend::chronos::{Chronos, WeightsFile};
use scoregrad_forecast::compute::Pending;
use scoregrad_forecast::model::pretrained::{Forecaster, Quantiles};
use scoregrad_kernels::statistics::{centre_and_spread, observed};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::support::{assert_near, assert_refused};

const WEIGHTS: &[u8] = include_bytes!("../fixtures/chronos/model.safetensors");

struct InMemory {
    bytes: Vec<u8>,
    sha256: String,
    read: Cell<usize>,
}

impl WeightsFile for InMemory {
    fn sha256(&self) -> &str {
        &self.sha256
    }

    fn size(&self) -> usize {
        self.bytes.len()
    }

    fn read<'a>(&'a self, offset: usize, bytes: &'a mut [u8]) -> Pending<'a, ()> {
        bytes.copy_from_slice(&self.bytes[offset..][..bytes.len()]);
        self.read.set(self.read.get() + bytes.len());
        Box::pin(async { Ok(()) })
    }
}

fn chronos(bytes: &[u8]) -> Chronos<InMemory> {
    let file = InMemory { bytes: bytes.into(), sha256: format!("{:x}", Sha256::digest(WEIGHTS)), read: Cell::new(0) };
    Chronos { file, device: Device::flex(), kept: Default::default() }
}

#[derive(Deserialize)]
struct Case {
    name: String,
    histories: Vec<Vec<Option<f64>>>,
    steps: usize,
    checked: Vec<usize>,
    /// By series, then checked step.
    quantiles: Vec<Vec<Quantiles>>,
}

#[test]
fn the_quantiles_are_the_reference_codes() {
    let cases: Vec<Case> = serde_json::from_str(include_str!("../fixtures/chronos/reference.json")).unwrap();
    assert_eq!(cases.len(), 4);
    for Case { name, histories, steps, checked, quantiles } in cases {
        let with_gaps = |values: &Vec<Option<f64>>| values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        let histories: Vec<Vec<_>> = histories.iter().map(with_gaps).collect();
        let found = block_on(chronos(WEIGHTS).forecast(&histories, steps, &|_| {})).unwrap();
        assert_eq!(found.len(), histories.len() * steps);
        for (series, wanted) in quantiles.iter().enumerate() {
            let tolerance = 1e-3 * centre_and_spread(observed(&histories[series])).1;
            for (step, wanted) in checked.iter().zip(wanted) {
                let pairs = found[series * steps + step].iter().zip(wanted);
                pairs.for_each(|(&found, &wanted)| assert_near(found, wanted, tolerance, &name));
            }
        }
    }
}

#[test]
fn the_file_is_read_once_and_a_repeated_question_is_not_worked_out_again() {
    let chronos = chronos(WEIGHTS);
    let ask = |last: f64, steps: usize| {
        let has_worked = Cell::new(false);
        let answer = block_on(chronos.forecast(&[vec![1.0, 3.0, last]], steps, &|_| has_worked.set(true))).unwrap();
        (answer, has_worked.get())
    };
    let (first, has_worked) = ask(2.0, 4);
    assert!(has_worked && ask(2.5, 4).1 && ask(2.0, 5).1);
    assert_eq!(ask(2.0, 4), (first, false));
    assert_eq!(chronos.file.read.get(), WEIGHTS.len());
}

#[test]
fn a_changed_byte_anywhere_is_refused() {
    let header = 8 + usize::from(u16::from_le_bytes([WEIGHTS[0], WEIGHTS[1]]));
    for place in (0..8).chain((8..header).step_by(97)).chain([header, WEIGHTS.len() - 1]) {
        let mut altered = WEIGHTS.to_vec();
        altered[place] ^= 1;
        assert_refused(block_on(chronos(&altered).load()), "invalid-weights", &["as they were published"]);
    }
}
