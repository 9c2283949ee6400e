//! Bayesian least squares in which each group of terms must earn its place. Every coefficient starts with a prior
//! variance of zero, and the group that most raises the marginal likelihood is given some, until none does.
//! This is Tipping and Faul's fast marginal likelihood method, for groups.

use std::ops::Range;

use crate::statistics::linear::LeastSquares;

/// The gain in log likelihood that lets a group in. For one term, that takes about three standard errors.
const HURDLE: f64 = 3.0;
/// The gain that lets a group that is already in have more variance.
const LEAST_GAIN: f64 = 0.3;
/// Prior variances that are tried, as multiples of a coefficient's sampling variance.
const FREEDOMS: [f64; 7] = [0.3, 1.5, 8.0, 40.0, 300.0, 5e3, 1e6];
/// How many of the groups that get in are tested for a better set without them.
const MOST_RETRIES: usize = 3;
/// Beyond this multiple, the prior no longer matters, and rounding errors would.
const MOST_FREEDOM: f64 = 1e8;

/// Variances are in units of the noise's.
#[derive(Clone)]
pub struct Posterior {
    sums: LeastSquares,
    centres: Vec<f64>,
    variances: Vec<f64>,
    log_determinant: f64,
    /// The hurdles that the groups have cleared, together.
    hurdles: f64,
    /// An exact fit must not have an infinite likelihood.
    least_error: f64,
}

impl Posterior {
    pub fn new(sums: LeastSquares) -> Self {
        let (zeros, least_error) = (vec![0.0; sums.moments.len()], 1e-9 * sums.squares + 1e-200);
        Self { sums, centres: zeros.clone(), variances: zeros, log_determinant: 0.0, hurdles: 0.0, least_error }
    }

    /// Gives a term's prior a mean, before any term is freed.
    pub fn centre(&mut self, term: usize, centre: f64) {
        let LeastSquares { gram, moments, squares, .. } = &mut self.sums;
        let row = &gram[term * moments.len()..][..moments.len()];
        *squares += centre * (centre * row[term] - 2.0 * moments[term]);
        moments.iter_mut().zip(row).for_each(|(moment, link)| *moment -= centre * link);
        self.centres[term] += centre;
    }

    /// Adds to a term's prior variance.
    pub fn free(&mut self, term: usize, variance: f64) {
        if variance <= 0.0 {
            return;
        }
        let variance = variance.min(MOST_FREEDOM / diagonal(&self.sums, term).max(1e-90));
        let LeastSquares { gram, moments, squares, .. } = &mut self.sums;
        let (links, moment) = (gram[term * moments.len()..][..moments.len()].to_vec(), moments[term]);
        let pivot = links[term].max(0.0) + 1.0 / variance;
        for ((row, other), link) in gram.chunks_exact_mut(links.len()).zip(moments).zip(&links) {
            let share = link / pivot;
            row.iter_mut().zip(&links).for_each(|(sum, link)| *sum -= share * link);
            *other -= share * moment;
        }
        *squares -= moment * moment / pivot;
        self.log_determinant += (variance * pivot).ln();
        self.variances[term] += variance;
    }

    /// Leaves a term to the rows alone.
    pub fn release(&mut self, term: usize) {
        self.free(term, FREEDOMS[5] / diagonal(&self.sums, term).max(1e-90));
    }

    pub fn select(&mut self, groups: &[Range<usize>]) {
        self.add_greedily(groups, &vec![0.0; groups.len()]);
    }

    /// A group's surcharge adds to its hurdle, for being one of many that are tried. Such groups resemble one another,
    /// and the best single one is often a blend of two true ones. So the first that get in are also tried out.
    pub fn select_among(&mut self, groups: &[Range<usize>], surcharges: &[f64]) {
        let (start, mut surcharges) = (self.clone(), surcharges.to_vec());
        let mut chosen = self.add_greedily(groups, &surcharges);
        for turn in 0..MOST_RETRIES {
            let Some(&group) = chosen.iter().filter(|&&group| surcharges[group] > 0.0).nth(turn) else { break };
            let (mut rival, surcharge) = (start.clone(), std::mem::replace(&mut surcharges[group], f64::INFINITY));
            let others = rival.add_greedily(groups, &surcharges);
            if rival.log_likelihood() - rival.hurdles > self.log_likelihood() - self.hurdles {
                (*self, chosen) = (rival, others);
            } else {
                surcharges[group] = surcharge;
            }
        }
    }

    /// Returns the groups that got in, in order.
    fn add_greedily(&mut self, groups: &[Range<usize>], surcharges: &[f64]) -> Vec<usize> {
        let information = |group: &Range<usize>| group.clone().map(|term| diagonal(&self.sums, term)).sum::<f64>();
        let (informations, mut chosen): (Vec<_>, _) = (groups.iter().map(information).collect(), Vec::new());
        for _ in 0..2 * groups.len() + 2 {
            let mut best = (0.0, None);
            for (index, group) in groups.iter().enumerate().filter(|(index, _)| informations[*index] > 0.0) {
                let hurdle = if self.is_free(group) { LEAST_GAIN } else { HURDLE + surcharges[index] };
                if group.len() == 1 && self.most_gain(group.start) < hurdle + best.0 {
                    continue;
                }
                let mut last = f64::MIN;
                for variance in FREEDOMS.map(|freedom| freedom * group.len() as f64 / informations[index]) {
                    let gain = self.gain(group, variance) - hurdle;
                    if gain > best.0 {
                        best = (gain, Some((index, variance, hurdle)));
                    } else if gain < last {
                        break;
                    }
                    last = gain;
                }
            }
            let Some((index, variance, hurdle)) = best.1 else { break };
            if !self.is_free(&groups[index]) {
                chosen.push(index);
                self.hurdles += hurdle;
            }
            groups[index].clone().for_each(|term| self.free(term, variance));
        }
        chosen
    }

    pub fn is_free(&self, group: &Range<usize>) -> bool {
        self.variances[group.end - 1] > 0.0
    }

    /// A bound on one term's gain, which spares nearly all terms the search for a variance.
    fn most_gain(&self, term: usize) -> f64 {
        let explained = self.sums.moments[term].powi(2) / diagonal(&self.sums, term);
        0.5 * self.sums.count * explained / (self.sums.squares - explained).max(self.least_error)
    }

    /// The sums, with all that the freed terms explain taken out.
    pub fn sums(&self) -> &LeastSquares {
        &self.sums
    }

    /// What freeing a group would add to the log likelihood.
    fn gain(&self, group: &Range<usize>, variance: f64) -> f64 {
        let width = self.sums.moments.len();
        let gram = group.clone().flat_map(|row| &self.sums.gram[row * width..][group.clone()]).copied().collect();
        let mut part =
            Self::new(LeastSquares { gram, moments: self.sums.moments[group.clone()].to_vec(), ..self.sums });
        part.least_error = self.least_error;
        let before = part.log_likelihood();
        (0..group.len()).for_each(|term| part.free(term, variance));
        part.log_likelihood() - before
    }

    pub fn log_likelihood(&self) -> f64 {
        -0.5 * (self.sums.count * self.noise().ln() + self.log_determinant)
    }

    /// The noise's variance.
    pub fn noise(&self) -> f64 {
        self.sums.squares.max(self.least_error) / self.sums.count.max(1.0)
    }

    pub fn coefficients(&self) -> Vec<f64> {
        let moves = self.variances.iter().zip(&self.sums.moments).map(|(variance, moment)| variance * moment);
        moves.zip(&self.centres).map(|(moved, centre)| centre + moved).collect()
    }

    /// A coefficient's standard deviation.
    pub fn doubt(&self, term: usize) -> f64 {
        let variance = self.variances[term];
        (self.noise() * variance * (1.0 - variance * diagonal(&self.sums, term))).max(0.0).sqrt()
    }

    /// What the rows alone say of a coefficient, and the variance of that. `None` if they say nothing.
    pub fn estimate(&self, term: usize) -> Option<(f64, f64)> {
        let information = diagonal(&self.sums, term);
        let variance = self.noise() * (1.0 / information - self.variances[term]);
        (information > 0.0 && variance.is_normal() && variance > 0.0)
            .then(|| (self.centres[term] + self.sums.moments[term] / information, variance))
    }
}

fn diagonal(sums: &LeastSquares, term: usize) -> f64 {
    sums.gram[term * (sums.moments.len() + 1)]
}

/// The sums of some of the terms alone.
pub fn subset(sums: &LeastSquares, terms: &[usize]) -> LeastSquares {
    let row = |&row: &usize| terms.iter().map(move |column| sums.gram[row * sums.moments.len() + column]);
    let moments = terms.iter().map(|&term| sums.moments[term]).collect();
    LeastSquares { gram: terms.iter().flat_map(row).collect(), moments, ..*sums }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_term_that_matters_gets_a_coefficient() {
        let mut sums = LeastSquares::new(2);
        for x in (0..200).map(f64::from) {
            sums.add(&[x.sin(), (0.37 * x).cos()], 2.0 * x.sin() + 0.3 * (x * x).sin());
        }
        let mut posterior = Posterior::new(sums);
        posterior.select(&[0..1, 1..2]);
        let found = posterior.coefficients();
        assert!((found[0] - 2.0).abs() < 0.06 && found[1] == 0.0, "{found:?}");
        assert!((0.015..0.03).contains(&posterior.doubt(0)), "{}", posterior.doubt(0));
    }
}
