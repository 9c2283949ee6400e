//! Fits the normal base to the first stage's held-out scores, and trains the score network on what it leaves.

use super::Joint;
use super::errors::{cells, recurs};
use super::examples::{Examples, can_read_memories};
use super::network::JointNetwork;
use super::observations::Observations;
use super::profile::{self, Profile};
use super::straight::Straight;
use crate::compute::{Job, Rng};
use crate::diffusion::largest_distance;
use crate::error::Result;
use crate::inputs::frame::Frame;
use crate::inputs::sde::set_top_sigma;
use crate::inputs::{Part, Settings};
use crate::marginal::Windows;
use crate::nn::schedule::{Patience, Schedule};
use crate::options::FitOptions;

const MOST_STEPS: usize = 3000;
/// Most tables have little for the network to learn, and stop after a few hundred steps.
const PATIENCE: Patience = Patience { steps: 200, gain: 0.003 };

pub async fn train(
    settings: &mut Settings,
    frame: &Frame,
    mut windows: Windows,
    options: &FitOptions,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Joint> {
    let count = settings.series.len();
    let profile = |series: usize| {
        // States that the first stage foresees, as an office's hours, need no more help.
        let mut states = profile::states(&frame.series[series]);
        let gap = states.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min);
        if gap.is_some_and(|gap| !recurs(&cells(&windows, series), |cell| (cell.truth - cell.median).abs() > 0.7 * gap))
        {
            states.clear();
        }
        Profile::with_states(states)
    };
    let mut seen = Observations::new(&windows, (0..count).map(profile).collect());
    let mut profiles = seen.joint.profiles[..count].to_vec();
    for (series, profile) in profiles.iter_mut().enumerate() {
        profile.straight = Straight::fit(&windows, series, profile);
        profile.straight.inspect(|straight| straight.rescore(&mut windows, series));
    }
    if profiles.iter().any(|profile| profile.straight.is_some() || profile.is_tightly_bound()) {
        seen = Observations::new(&windows, profiles);
    }
    set_top_sigma(&mut settings.sde, options, || largest_distance(&seen.sources.concat(), 1))?;

    let network = JointNetwork::new(settings);
    let examples = Examples::new(&seen, &windows, &network, &settings.sde, rng);
    // Narrow clusters go on sharpening in the samples long after they have stopped showing in the loss.
    let wait = PATIENCE.steps + (MOST_STEPS as f32 * examples.rigidity()) as usize;
    let schedule = Schedule {
        stage: "train-score",
        // Few rows cannot support many steps.
        steps: (4 * windows.distinct_rows).clamp(20, MOST_STEPS),
        peak_rate: 0.01,
        warm_up: 0.01,
        weight_decay: 0.03,
        patience: Some(Patience { steps: wait, ..PATIENCE }),
    };
    let schedule = schedule.with_options(options.training);
    let mut weights = match network.encoder {
        _ if examples.is_empty() || !settings.has(Part::ScoreNetwork) => network.layout.initial_weights(rng),
        Some(_) => job.backend()?.train_encoded(&examples, &schedule, rng, job.on_progress).await?,
        None => job.train_stack(&network.layout, &examples, &schedule, rng).await?,
    };
    drop(examples);
    if !can_read_memories(&windows) {
        network.cut_off_memories(&mut weights);
    }
    Ok(Joint { weights, ..seen.joint })
}
