//! From values to the network's tokens, and from its outputs back to quantiles.

use scoregrad_forecast::model::pretrained::Quantiles;
use scoregrad_kernels::statistics::{mean, observed};

/// The rows in one token.
pub const PATCH: usize = 16;
/// A token has its rows' times, then their values, then whether each is known.
pub const FEATURES: usize = 3 * PATCH;
pub const LEVELS: usize = size_of::<Quantiles>() / size_of::<f64>();
/// Times count rows from the origin, over this.
const TIME_SCALE: f32 = 8192.0;
/// The spread that a constant history is given.
const LEAST_SPREAD: f64 = 1e-5;
/// Bounds an output, so that its `sinh` cannot overflow.
const LARGEST_OUTPUT: f64 = 30.0;

pub struct Patches {
    pub series: usize,
    /// Tokens before the origin, and after it.
    pub past: usize,
    pub ahead: usize,
    /// By series, then token.
    pub features: Vec<f32>,
    /// By series, then token, with the separator between past and future: whether others may attend to it.
    pub visible: Vec<bool>,
    steps: usize,
    /// Each series' centre and spread.
    scales: Vec<(f64, f64)>,
}

fn scale(history: &[f64]) -> (f64, f64) {
    if observed(history).next().is_none() {
        return (0.0, 1.0);
    }
    let centre = mean(observed(history));
    let spread = mean(observed(history).map(|value| (value - centre).powi(2))).sqrt();
    (centre, if spread > 0.0 { spread } else { LEAST_SPREAD })
}

impl Patches {
    /// The histories end together, so the first token is the one that may be part empty.
    pub fn new(histories: &[Vec<f64>], steps: usize) -> Self {
        let rows = histories.iter().map(Vec::len).max().unwrap_or(0);
        let (past, ahead) = (rows.div_ceil(PATCH).max(1), steps.div_ceil(PATCH));
        let scales: Vec<_> = histories.iter().map(|history| scale(history)).collect();
        let (mut features, mut visible) = (Vec::new(), Vec::new());
        for (history, (centre, spread)) in histories.iter().zip(&scales) {
            let mut values = vec![f32::NAN; past * PATCH - history.len()];
            values.extend(history.iter().map(|value| ((value - centre) / spread).asinh() as f32));
            values.resize((past + ahead) * PATCH, f32::NAN);
            for (token, patch) in values.chunks_exact(PATCH).enumerate() {
                let first = (token * PATCH) as f32 - (past * PATCH) as f32;
                features.extend((0..PATCH).map(|row| (first + row as f32) / TIME_SCALE));
                features.extend(patch.iter().map(|&value| if value.is_nan() { 0.0 } else { value }));
                features.extend(patch.iter().map(|value| f32::from(!value.is_nan())));
            }
            visible
                .extend(values.chunks_exact(PATCH).take(past).map(|patch| patch.iter().any(|value| !value.is_nan())));
            visible.extend(std::iter::repeat_n(true, 1 + ahead));
        }
        Self { series: histories.len(), past, ahead, features, visible, steps, scales }
    }

    /// The outputs are by series, token, level and row. The network does not keep its levels in order, so they are sorted.
    pub fn quantiles(&self, outputs: &[f32]) -> Vec<Quantiles> {
        let mut all = Vec::with_capacity(self.series * self.steps);
        for (outputs, (centre, spread)) in outputs.chunks_exact(self.ahead * LEVELS * PATCH).zip(&self.scales) {
            all.extend((0..self.steps).map(|step| {
                let output = |level: usize| f64::from(outputs[(step / PATCH * LEVELS + level) * PATCH + step % PATCH]);
                let mut quantiles: Quantiles = std::array::from_fn(|level| {
                    centre + spread * output(level).clamp(-LARGEST_OUTPUT, LARGEST_OUTPUT).sinh()
                });
                quantiles.sort_unstable_by(f64::total_cmp);
                quantiles
            }));
        }
        all
    }
}
