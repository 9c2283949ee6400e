//! The tests that need burn, in one binary so that it is linked once.

mod chronos;
mod encoders;
mod kernels;
mod paper;
mod paper_given;
#[path = "../../crates/forecast/tests/forecast/presets.rs"]
mod presets;
mod reference;
mod stacks;
#[expect(dead_code, reason = "the forecaster's own tests use the rest")]
#[path = "../../crates/forecast/tests/forecast/support.rs"]
mod support;

use std::sync::LazyLock;

use scoregrad::backend::Burn;
use scoregrad_forecast::compute::Job;

const PRESET: &str = "paper";

static BURN: LazyLock<Burn> = LazyLock::new(Burn::on_cpu);

pub fn job() -> Job<'static> {
    Job::new(Some(&*BURN), &|_| {})
}
