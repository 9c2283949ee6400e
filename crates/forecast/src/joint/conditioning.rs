//! Moves sampled paths through given values. For the normal base, the smallest change to the sources that does so
//! gives an exact draw given those values (Matheron's rule), for the steps before them as well as after.

use super::base::Base;
use crate::diffusion::lanes::Lanes;

/// Keeps the system solvable when given values repeat one another, as a total and all its parts do.
const SLACK: f32 = 2e-4;
const CLOSE_ENOUGH: f32 = 1e-3;
/// Cells times iterations, for one group of paths.
const EFFORT: usize = 4_000_000;

/// A weighted sum of scores, of about unit variance, that has been fixed. A cell is `step × series count + series`.
pub type Condition = Vec<(usize, f32)>;

impl Base<'_> {
    /// The change to the sources, by step and then series, that moves each condition's sum by its gap.
    pub fn shift(&self, conditions: &[Condition], gaps: Vec<Lanes>, steps: usize) -> Vec<Lanes> {
        let cells = steps * self.series();
        let sources = |pulls: &[Lanes]| {
            let mut weights = vec![Lanes::ZERO; cells];
            for (condition, &pull) in conditions.iter().zip(pulls) {
                condition.iter().for_each(|&(cell, weight)| weights[cell] = weights[cell] + pull * weight);
            }
            self.influence(weights)
        };
        let covariance = |pulls: &[Lanes]| {
            let scores = self.scores(sources(pulls));
            let moved = |(condition, &pull): (&Condition, &Lanes)| {
                condition.iter().fold(pull * SLACK, |sum, &(cell, weight)| sum + scores[cell] * weight)
            };
            conditions.iter().zip(pulls).map(moved).collect()
        };
        sources(&conjugate_gradients(covariance, gaps, (EFFORT / cells).clamp(40, 1000)))
    }
}

/// Solves `matrix · x = rest` for each lane on its own.
fn conjugate_gradients(matrix: impl Fn(&[Lanes]) -> Vec<Lanes>, mut rest: Vec<Lanes>, most: usize) -> Vec<Lanes> {
    let dot = |left: &[Lanes], right: &[Lanes]| left.iter().zip(right).fold(Lanes::ZERO, |sum, (&a, &b)| sum + a * b);
    let ratio = |top: Lanes, bottom: Lanes| top.zip(bottom + 1e-20, |top, bottom| top / bottom);
    let (mut solution, mut direction, mut size) = (vec![Lanes::ZERO; rest.len()], rest.clone(), dot(&rest, &rest));
    for _ in 0..most {
        if size.values().iter().all(|&size| size < CLOSE_ENOUGH.powi(2) * rest.len() as f32) {
            break;
        }
        let moved = matrix(&direction);
        let length = ratio(size, dot(&direction, &moved));
        solution.iter_mut().zip(&direction).for_each(|(value, &direction)| *value = *value + direction * length);
        rest.iter_mut().zip(&moved).for_each(|(value, &moved)| *value = *value - moved * length);
        let earlier = std::mem::replace(&mut size, dot(&rest, &rest));
        direction
            .iter_mut()
            .zip(&rest)
            .for_each(|(direction, &rest)| *direction = rest + *direction * ratio(size, earlier));
    }
    solution
}
