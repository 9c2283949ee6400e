//! Turns a sampler into a list of linear moves, so that its mathematics is written once and the
//! plain, SIMD and WGSL solvers only carry the moves out.

use super::{Corrector, GROUP, Level, Predictor, Sampler, Sde, SdeKind};

/// One network evaluation at `level`, then
/// `y ← keep·y + gain·velocity + recall·(the last predictor's velocity) + noise·z`.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub level: Level,
    pub keep: f32,
    pub gain: f32,
    pub recall: f32,
    pub noise: f32,
    pub is_predictor: bool,
    /// When positive, the move is a Langevin step of size `adaptive / mean(score²)` instead.
    /// The paper's |z|² is taken at its mean, since the drawn value would widen the samples of a small block.
    pub adaptive: f32,
}

/// An adaptive step is longer where the score is small, which would leave too many paths far out. This much more
/// drift undoes that, for a block of `width` series whose paths come in mirrored pairs.
pub fn adaptive_drift(width: usize) -> f32 {
    1.0 + 2.0 / (width * GROUP / 2) as f32
}

impl Move {
    /// The score is `−y − cot·velocity`.
    pub fn cot(&self) -> f32 {
        (self.level.alpha / self.level.sigma) as f32
    }

    /// For a network that was trained evenly in angle. Its score errs by `cot` times its velocity's error, which has
    /// no bound as the noise goes, and an adaptive step would follow that error at every low level. So such steps
    /// shrink with the noise's variance, as annealed ones do.
    pub fn tempered(self) -> Self {
        Self { adaptive: self.adaptive * self.level.sin().powi(2) as f32, ..self }
    }

    fn predictor(level: Level, keep: f64, gain: f64, noise: f64) -> Self {
        let (keep, gain, noise) = (keep as f32, gain as f32, noise as f32);
        Self { level, keep, gain, recall: 0.0, noise, is_predictor: true, adaptive: 0.0 }
    }

    /// The paper's form, `x ← keep·x + step·score + noise·z`, rewritten for `y` and the velocity.
    fn from_score(from: Level, to: Level, keep: f64, step: f64, noise: f64) -> Self {
        let pull = step / from.norm() / to.norm();
        let keep = keep * from.norm() / to.norm() - pull;
        Self::predictor(from, keep, -pull * from.alpha / from.sigma, noise / to.norm())
    }
}

impl Sampler {
    pub fn plan(&self, sde: &Sde) -> Vec<Move> {
        let levels: Vec<_> = (0..=self.steps).rev().map(|step| self.level(sde, step)).collect();
        let mut moves = Vec::new();
        for step in 0..self.steps {
            let (from, to) = (levels[step], levels[step + 1]);
            // The prior is already right at the first level.
            if step > 0 || self.steps == 1 {
                moves.extend(self.correct(sde, from, to).into_iter().cycle().take(self.corrector_steps));
            }
            let earlier = step.checked_sub(1).map(|step| levels[step]);
            moves.extend(self.predict(sde, earlier, from, to, step + 1 == self.steps));
        }
        moves
    }

    fn level(&self, sde: &Sde, step: usize) -> Level {
        let share = step as f64 / self.steps as f64;
        if self.predictor.needs_few_steps() && sde.levels.is_none() {
            // Fine detail forms at low noise, so the steps are shorter there.
            sde.at_angle_share(share.powf(1.4))
        } else {
            sde.at_share(share)
        }
    }

    fn predict(&self, sde: &Sde, earlier: Option<Level>, from: Level, to: Level, last: bool) -> Option<Move> {
        // One forward step is x ← shrink·x + √variance·z. Taken from the marginals, it holds for any step count.
        let shrink = from.alpha / to.alpha;
        let variance = (from.sigma.powi(2) - (shrink * to.sigma).powi(2)).max(0.0);
        let (keep, step, noise) = match self.predictor {
            Predictor::Exponential => return Some(exponential(from, to)),
            Predictor::ProbabilityFlow => return Some(probability_flow(earlier, from, to)),
            Predictor::EulerMaruyama => {
                let (drift, diffusion) = sde.coefficients(from.time);
                let span = from.time - to.time;
                (1.0 - drift * span, diffusion * span, (diffusion * span).sqrt())
            }
            Predictor::ReverseDiffusion => (2.0 - shrink, variance, variance.sqrt()),
            Predictor::Ancestral if sde.kind == SdeKind::Ve => (1.0, variance, variance.sqrt() * to.sigma / from.sigma),
            Predictor::Ancestral => (1.0 / shrink, variance / shrink, variance.sqrt()),
            // Tweedie's formula removes the noise that the last level still holds.
            Predictor::None if last => return Some(Move::predictor(from, from.cos(), -from.sin(), 0.0)),
            Predictor::None => return None,
        };
        Some(Move::from_score(from, to, keep, step, if last { 0.0 } else { noise }))
    }

    /// Langevin dynamics, `x ← x + ε·score + √(2ε)·z`. The two correctors differ only in ε.
    fn correct(&self, sde: &Sde, level: Level, next: Level) -> Option<Move> {
        let alpha = if sde.kind == SdeKind::Vp { (level.alpha / next.alpha).powi(2) } else { 1.0 };
        let size = 2.0 * alpha * self.snr * self.snr;
        let step = size * level.sigma * level.sigma;
        let annealed = Move { is_predictor: false, ..Move::from_score(level, level, 1.0, step, (2.0 * step).sqrt()) };
        match self.corrector {
            Corrector::Langevin => Some(Move { adaptive: size as f32, ..annealed }),
            Corrector::AnnealedLangevin => Some(annealed),
            Corrector::None => None,
        }
    }
}

/// A reverse Ornstein-Uhlenbeck step, exact at any length for a normal of unit variance and any mean.
fn exponential(from: Level, to: Level) -> Move {
    let keep = from.cos() / to.cos();
    let variance = 1.0 - keep * keep;
    Move::predictor(from, keep, -variance * to.cos() / from.sin(), variance.sqrt())
}

/// The probability-flow ODE is `dy/dangle = velocity`, solved here by two-step Adams-Bashforth.
fn probability_flow(earlier: Option<Level>, from: Level, to: Level) -> Move {
    let span = to.angle() - from.angle();
    // Evenly timed levels crowd near a right angle, where extrapolating from them is unstable.
    let lean = earlier.map_or(0.0, |earlier| (0.5 * span / (from.angle() - earlier.angle())).clamp(0.0, 2.0));
    Move { recall: (-span * lean) as f32, ..Move::predictor(from, 1.0, span * (1.0 + lean), 0.0) }
}
