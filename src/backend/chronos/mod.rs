//! Chronos-2 (Ansari et al., arXiv 2510.15821), a pretrained forecaster of quantiles, from its publishers' weights.

mod answers;
mod network;
mod patches;
mod weights;

use std::cell::{OnceCell, RefCell};

use burn::tensor::Device;
use scoregrad_forecast::compute::Pending;
use scoregrad_forecast::model::pretrained::{Forecaster, Quantiles};
use scoregrad_forecast::options::PretrainedName;
use scoregrad_table::error::{Error, Result};

use answers::Answers;
use network::Network;
use patches::Patches;
pub use weights::WeightsFile;

/// What outlasts a call, since each takes seconds to make again. It belongs to one file and one device.
#[derive(Default)]
pub struct Kept {
    network: OnceCell<Network>,
    answers: RefCell<Answers>,
}

pub struct Chronos<F> {
    pub file: F,
    pub device: Device,
    pub kept: std::rc::Rc<Kept>,
}

impl<F: WeightsFile> Chronos<F> {
    async fn network(&self) -> Result<&Network> {
        if let Some(network) = self.kept.network.get() {
            return Ok(network);
        }
        let network = Network::new(weights::load(&self.file, &self.device).await?)?;
        Ok(self.kept.network.get_or_init(|| network))
    }
}

impl<F: WeightsFile> Forecaster for Chronos<F> {
    fn name(&self) -> PretrainedName {
        PretrainedName::Chronos2
    }

    fn sha256(&self) -> &str {
        self.file.sha256()
    }

    fn load(&self) -> Pending<'_, ()> {
        Box::pin(async { self.network().await.map(drop) })
    }

    fn forecast<'a>(
        &'a self,
        histories: &'a [Vec<f64>],
        steps: usize,
        on_share: &'a dyn Fn(f64),
    ) -> Pending<'a, Vec<Quantiles>> {
        Box::pin(async move {
            let question = Answers::key(histories, steps);
            if let Some(answer) = self.kept.answers.borrow().get(&question) {
                return Ok(answer);
            }
            let patches = Patches::new(histories, steps);
            let outputs = self.network().await?.run(&patches, &self.device, on_share).await?;
            if !outputs.iter().all(|output| output.is_finite()) {
                return Err(Error::new(
                    "diverged",
                    "The pretrained forecaster gave a value that is not a finite number.",
                ));
            }
            let answer = patches.quantiles(&outputs);
            self.kept.answers.borrow_mut().put(question, answer.clone());
            Ok(answer)
        })
    }
}
