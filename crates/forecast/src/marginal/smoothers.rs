//! A bank of exponential smoothers, weighted by how well each has forecast the next row.
//!
//! Errors at a far lead overlap, so a history holds few separate ones and picks a winner by luck. Errors at the next
//! row are many, and tell a level that wanders from one that comes back or drifts.
//!
//! Each smoother forecasts `level + lead × slope + fade^lead × passing`, and adds a share of every error to each part.

use std::sync::LazyLock;

use wide::f32x8;

const LANES: usize = 8;
const LEVEL_GAINS: [f32; LANES] = [0.0, 0.02, 0.06, 0.14, 0.28, 0.48, 0.72, 1.0];
/// The leads at which the spread of the errors is tabulated are 4, 16, 64 and 256.
const SPREAD_LEADS: usize = 4;
/// Errors beyond this many usual ones count in proportion, and then not at all.
const LARGE_ERROR: f32 = 2.0;
const WILD_ERROR: f32 = 6.0;
/// From one row to the next.
const LOSS_KEPT: f32 = 0.997;

/// Smoothers that differ only in their gains.
struct Family {
    level: [f32; LANES],
    passing: [f32; LANES],
    fade: f32,
    /// `None` for no slope. A gain of zero leaves the mean slope of the whole history.
    slope: Option<[f32; LANES]>,
}

impl Family {
    /// A level with departures that fade.
    const fn returning(fade: f32) -> Self {
        let level = [0.0, 0.0, 0.0, 0.03, 0.03, 0.03, 0.15, 0.15];
        Self { level, passing: [1.0, 0.6, 0.25, 0.97, 0.6, 0.25, 0.85, 0.45], fade, slope: None }
    }

    /// A trend that dies away. It has a fixed way left to go, which the level takes at once and `passing` holds back.
    const fn damped(fade: f32) -> Self {
        let (mut level, mut passing) = (TREND_LEVEL_GAINS, [0.0; LANES]);
        let mut lane = 0;
        while lane < LANES {
            passing[lane] = -TREND_SLOPE_GAINS[lane] * fade / (1.0 - fade);
            level[lane] -= passing[lane];
            lane += 1;
        }
        Self { level, passing, fade, slope: None }
    }
}

const TREND_LEVEL_GAINS: [f32; LANES] = [1.0, 1.0, 1.0, 1.0, 0.6, 0.6, 0.3, 0.15];
const TREND_SLOPE_GAINS: [f32; LANES] = [0.7, 0.3, 0.1, 0.03, 0.15, 0.04, 0.03, 0.008];

/// The flat families, then those with a trend.
const FAMILIES: [Family; 7] = [
    Family { level: LEVEL_GAINS, passing: [0.0; LANES], fade: 0.0, slope: None },
    Family::returning(0.5),
    Family::returning(0.8),
    Family::returning(0.94),
    Family::damped(0.85),
    Family { level: LEVEL_GAINS, passing: [0.0; LANES], fade: 0.0, slope: Some([0.0; LANES]) },
    Family { level: TREND_LEVEL_GAINS, passing: [0.0; LANES], fade: 0.0, slope: Some(TREND_SLOPE_GAINS) },
];
const COUNT: usize = FAMILIES.len();
/// Each smoother's weight before any row. Going all the way back to the mean counts double, and a trend that turns for less.
const PRIORS: [[f32; LANES]; COUNT] = {
    let returning = [2.0, 2.0, 2.0, 1.0, 1.0, 1.0, 1.0, 1.0];
    [[1.0; LANES], returning, returning, returning, [0.5; LANES], [1.0; LANES], [0.2; LANES]]
};
const WANDERING: usize = 0;
const RETURNING: std::ops::Range<usize> = 1..4;
const DRIFTING: usize = 5;
const TRENDING: usize = 6;

/// For each tabulated lead and family, the log of the errors' variance over that at the next row. An average of the
/// variances themselves would be ruled by the trends, however unlikely they are.
static LOG_VARIANCES: LazyLock<[[f32x8; COUNT]; SPREAD_LEADS]> = LazyLock::new(|| {
    let variance = |family: &Family, lead: i32| {
        let [level, passing, slope] = [family.level, family.passing, family.slope.unwrap_or_default()].map(f32x8::from);
        let echoes = (1..lead).map(|age| level + passing * family.fade.powi(age) + slope * age as f32);
        echoes.fold(f32x8::ONE, |sum, echo| sum + echo * echo).ln()
    };
    std::array::from_fn(|rung| FAMILIES.each_ref().map(|family| variance(family, 4 << (2 * rung))))
});

#[derive(Clone, Copy, Default)]
struct Lanes {
    level: f32x8,
    /// The passing part or the slope: no family has both.
    motion: f32x8,
    /// The negative log-likelihood, with old rows fading.
    loss: f32x8,
}

pub struct Smoothers {
    families: [Lanes; COUNT],
    rows: usize,
    /// The mean size of the best smoother's errors, lately and over a long time.
    error: [f32; 2],
}

/// What the smoothers expect after one row.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    weights: [f32; COUNT],
    levels: [f32; COUNT],
    motions: [f32; COUNT],
    log_variances: [f32; SPREAD_LEADS],
    error: f32,
    latest: f32,
    mean: f32,
}

impl Smoothers {
    pub fn new(first: f64) -> Self {
        let lanes = Lanes { level: f32x8::splat(narrow(first)), ..Lanes::default() };
        Self { families: [lanes; COUNT], rows: 1, error: [1.0; 2] }
    }

    /// A value that was filled in moves the smoothers, but says nothing of their skill.
    pub fn update(&mut self, value: f64, seen: bool) {
        self.rows += 1;
        let (value, rows) = (f32x8::splat(narrow(value)), self.rows as f32);
        // With these least gains, the slowest smoothers are the mean and the least-squares line.
        let young = rows + 3.0;
        let (line_level, line_slope) = (4.0 / young, 6.0 / (young * young));
        let scale = 0.8 / self.error[0].max(1e-4);
        let (mut least_loss, mut its_error) = (f32x8::splat(f32::MAX), f32x8::ZERO);
        for (lanes, family) in self.families.iter_mut().zip(&FAMILIES) {
            let gain = f32x8::from(family.level);
            let error;
            if let Some(slope) = family.slope {
                error = value - lanes.level - lanes.motion;
                lanes.level += lanes.motion + error * gain.fast_max(f32x8::splat(line_level.min(1.0)));
                lanes.motion += error * f32x8::from(slope).fast_max(gain / young).fast_max(f32x8::splat(line_slope));
            } else {
                let (passing, level_gain) = (lanes.motion * family.fade, gain.fast_max(f32x8::splat(1.0 / rows)));
                error = value - lanes.level - passing;
                lanes.level += error * level_gain;
                lanes.motion = passing + error * f32x8::from(family.passing).fast_min(1.0 - level_gain);
            }
            if seen {
                let is_better = lanes.loss.simd_lt(least_loss);
                (least_loss, its_error) = (lanes.loss.fast_min(least_loss), is_better.select(error, its_error));
                let size = (error.abs() * scale).fast_min(f32x8::splat(WILD_ERROR));
                let inner = size.fast_min(f32x8::splat(LARGE_ERROR));
                lanes.loss = lanes.loss * LOSS_KEPT + inner * (size - inner * 0.5);
            }
        }
        if seen {
            let pairs = least_loss.to_array().into_iter().zip(its_error.to_array());
            let size = pairs.fold((f32::MAX, 0.0), |best, pair| if pair.0 < best.0 { pair } else { best }).1.abs();
            let size = size.min(WILD_ERROR * self.error[0].max(0.1));
            self.error[0] += (1.0 / rows).max(0.05) * (size - self.error[0]);
            self.error[1] += (1.0 / rows).max(0.007) * (size - self.error[1]);
        }
    }

    pub fn outlook(&self) -> Outlook {
        let mut outlook = Outlook {
            error: self.error[0].sqrt() * self.error[1].sqrt(),
            mean: self.families[WANDERING].level.to_array()[0],
            latest: self.families[WANDERING].level.to_array()[LANES - 1],
            ..Outlook::default()
        };
        let least = self.families.map(|lanes| crate::statistics::least(&lanes.loss.to_array()));
        let best = crate::statistics::least(&least);
        let mut variances = [f32x8::ZERO; SPREAD_LEADS];
        for (family, lanes) in self.families.iter().enumerate() {
            let weights = likelihood(lanes.loss - least[family]) * f32x8::from(PRIORS[family]);
            let total = weights.reduce_add();
            outlook.levels[family] = (weights * lanes.level).reduce_add() / total;
            outlook.motions[family] = (weights * lanes.motion).reduce_add() / total;
            let standing = likelihood(f32x8::splat(least[family] - best)).to_array()[0];
            outlook.weights[family] = total * standing;
            variances
                .iter_mut()
                .zip(&*LOG_VARIANCES)
                .for_each(|(sum, table)| *sum += weights * table[family] * standing);
        }
        let total: f32 = outlook.weights.iter().sum();
        outlook.weights = outlook.weights.map(|weight| weight / total);
        outlook.log_variances = variances.map(|sum| sum.reduce_add() / total);
        outlook
    }
}

/// Close to `exp(−loss)` for small losses, quicker, and never zero.
#[inline]
fn likelihood(loss: f32x8) -> f32x8 {
    let root = 1.0 / (1.0 + loss.fast_min(f32x8::splat(100.0)) * 0.125);
    let fourth = (root * root) * (root * root);
    fourth * fourth
}

fn narrow(value: f64) -> f32 {
    value.clamp(-1e15, 1e15) as f32
}

impl Outlook {
    pub const FORECASTS: usize = 8;
    /// Places among the forecasts.
    pub const ALL: usize = 0;
    pub const RETURNING: usize = 3;
    pub const MEAN: usize = 7;

    /// The weighted forecast of all the smoothers, then some that each stand for one view of the series.
    pub fn forecasts(&self, lead: usize) -> [f64; Self::FORECASTS] {
        let each: [f32; COUNT] = std::array::from_fn(|at| {
            let family = &FAMILIES[at];
            let reach = if family.slope.is_some() { lead as f32 } else { family.fade.powi(lead as i32) };
            self.levels[at] + reach * self.motions[at]
        });
        let weighted = |families: std::ops::Range<usize>| {
            let weights = &self.weights[families.clone()];
            weights.iter().zip(&each[families]).map(|(weight, value)| weight * value).sum::<f32>()
                / weights.iter().sum::<f32>()
        };
        [
            weighted(0..COUNT),
            weighted(0..DRIFTING),
            each[WANDERING],
            weighted(RETURNING),
            each[DRIFTING],
            each[TRENDING],
            self.latest,
            self.mean,
        ]
        .map(f64::from)
    }

    /// The mean size of the errors at a lead, if the smoothers are right about the series.
    pub fn error(&self, lead: usize) -> f32 {
        let position = 0.5 * (lead as f32).log2();
        let rung = (position as usize).min(SPREAD_LEADS - 1);
        let below = rung.checked_sub(1).map_or(0.0, |rung| self.log_variances[rung]);
        self.error * (0.5 * (below + (self.log_variances[rung] - below) * (position - rung as f32))).exp()
    }

    pub fn returning_weight(&self) -> f32 {
        self.weights[RETURNING].iter().sum()
    }

    pub fn slope(&self) -> f32 {
        self.weights[DRIFTING] * self.motions[DRIFTING] + self.weights[TRENDING] * self.motions[TRENDING]
    }

    pub fn sloping_weight(&self) -> f32 {
        self.weights[DRIFTING] + self.weights[TRENDING]
    }
}
