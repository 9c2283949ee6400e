//! The paper's three forward processes.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum SdeKind {
    #[default]
    Vp,
    Ve,
    SubVp,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sde {
    pub kind: SdeKind,
    /// The range of β, or of σ for VE.
    pub min: f64,
    pub max: f64,
    /// A fixed number of noise levels makes VP into DDPM, and VE into SMLD.
    pub levels: Option<usize>,
}

/// How much noise there is at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub time: f64,
    pub alpha: f64,
    pub sigma: f64,
}

impl Level {
    pub fn norm(&self) -> f64 {
        self.alpha.hypot(self.sigma)
    }

    pub fn cos(&self) -> f64 {
        self.alpha / self.norm()
    }

    pub fn sin(&self) -> f64 {
        self.sigma / self.norm()
    }

    pub fn angle(&self) -> f64 {
        self.sigma.atan2(self.alpha)
    }
}

impl Sde {
    /// The published ranges. VE's top is a placeholder until the data has been seen.
    pub fn published(kind: SdeKind) -> Self {
        let (min, max) = match kind {
            SdeKind::Vp => (0.01, 15.0),
            SdeKind::SubVp => (0.1, 15.0),
            SdeKind::Ve => (0.01, 10.0),
        };
        Self { kind, min, max, levels: None }
    }

    /// A larger β would leave less of the signal than single precision can hold.
    pub fn largest_max(&self) -> f64 {
        if self.kind == SdeKind::Ve { 1e6 } else { 100.0 }
    }

    pub fn is_valid(&self) -> bool {
        let levels_fit = self.levels.is_none_or(|levels| (2..=2000).contains(&levels));
        self.min >= 1e-6 && self.min < self.max && self.max <= self.largest_max() && levels_fit
    }

    /// Sampling stops here, since the score is unbounded at zero.
    pub fn stop_time(&self) -> f64 {
        if self.kind == SdeKind::Ve { 1e-5 } else { 1e-3 }
    }

    /// The level a share of the way from the stop time to time 1.
    pub fn at_share(&self, share: f64) -> Level {
        self.at(self.stop_time() + (1.0 - self.stop_time()) * share)
    }

    pub fn at(&self, time: f64) -> Level {
        if self.kind == SdeKind::Ve {
            return Level { time, alpha: 1.0, sigma: self.min * (self.max / self.min).powf(time) };
        }
        let integral = self.beta_integral(time);
        let lost = -(-integral).exp_m1();
        let sigma = if self.kind == SdeKind::Vp { lost.sqrt() } else { lost };
        Level { time, alpha: (-0.5 * integral).exp(), sigma }
    }

    /// The level whose angle is a share of the way from the lowest to the highest.
    pub fn at_angle_share(&self, share: f64) -> Level {
        let (low, high) = (self.at_share(0.0).angle(), self.at(1.0).angle());
        let ratio = (low + (high - low) * share).tan();
        let integral = match self.kind {
            SdeKind::Ve => return self.at((ratio / self.min).ln() / (self.max / self.min).ln()),
            SdeKind::Vp => (ratio * ratio).ln_1p(),
            SdeKind::SubVp => 2.0 * (0.5 * ratio).asinh(),
        };
        let root = (self.min * self.min + 2.0 * (self.max - self.min) * integral).sqrt();
        self.at(2.0 * integral / (self.min + root))
    }

    /// The level to train on for a uniform draw from [0, 1), spread evenly in time or in angle.
    pub fn training_level(&self, draw: f64, even_in_angle: bool) -> Level {
        match self.levels {
            Some(count) => self.at_share(((draw * count as f64).floor() + 1.0) / count as f64),
            None if even_in_angle => self.at_angle_share(draw),
            None => self.at_share(draw),
        }
    }

    /// `(f, g²)` in `dx = f·x·dt + g·dw`.
    pub fn coefficients(&self, time: f64) -> (f64, f64) {
        let beta = self.min + (self.max - self.min) * time;
        match self.kind {
            SdeKind::Vp => (-0.5 * beta, beta),
            SdeKind::SubVp => (-0.5 * beta, -beta * (-2.0 * self.beta_integral(time)).exp_m1()),
            SdeKind::Ve => (0.0, 2.0 * self.at(time).sigma.powi(2) * (self.max / self.min).ln()),
        }
    }

    fn beta_integral(&self, time: f64) -> f64 {
        self.min * time + 0.5 * (self.max - self.min) * time * time
    }
}

/// VE's top σ: the largest distance between training points, which have `width` numbers each.
pub fn largest_distance(points: &[f32], width: usize) -> f64 {
    let count = points.len() / width;
    let sample: Vec<_> = points.chunks_exact(width).step_by(count.div_ceil(400).max(1)).collect();
    let squared =
        |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).filter(|gap| !gap.is_nan()).sum::<f32>();
    let pairs = sample.iter().enumerate().flat_map(|(index, a)| sample[..index].iter().map(move |b| squared(a, b)));
    f64::from(pairs.fold(0.0, f32::max).sqrt())
}
