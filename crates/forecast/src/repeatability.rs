//! How much of an average over several cycles will come again. This is a one-way random-effects model, with a prior
//! that leaves room for no pattern at all.

/// Mean squares of the averages and of the departures from them, each with its degrees of freedom.
#[derive(Clone, Copy)]
pub struct Variation {
    pub between: (f64, f64),
    pub within: (f64, f64),
}

impl Variation {
    /// The share of the averages that is signal, times the chance that any is. `log_odds_against` is the prior.
    pub fn signal_share(&self, log_odds_against: f64) -> f64 {
        let ((between, top), (within, bottom)) = (self.between, self.within);
        let ratio = (between / within).min(1e12);
        if !(between > within && top > 0.0 && bottom > 0.0) {
            return 0.0;
        }
        let log_likelihood_ratio =
            0.5 * (top + bottom) * ((bottom + top * ratio) / (bottom + top)).ln() - 0.5 * top * ratio.ln();
        // The odds are squared, or many unlikely patterns would add up to noise.
        (1.0 - 1.0 / ratio) / (1.0 + (2.0 * (log_odds_against - log_likelihood_ratio)).exp())
    }
}
