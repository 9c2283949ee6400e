//! How the series' surprises at one step go together: a few directions that many share, and small groups.
//!
//! The SDE runs on sources with no correlation, and these links mix them into the series' surprises. An untrained
//! network then samples the right normal distribution under any solver, where a few steps along the correlated
//! values themselves would leave a strong factor, and with it every total, too narrow.

pub mod factors;
mod fit;

use serde::{Deserialize, Serialize};

use crate::diffusion::lanes::Lanes;
use crate::statistics::linear::map_eigenvalues;
use crate::statistics::related::{add_scaled, product};

pub const LARGEST_GROUP: usize = 32;
pub const MOST_DIRECTIONS: usize = 12;

/// The mixing matrix is `groups · (I + Σ gain·weights·weightsᵀ)`. Each of its rows has length 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Links {
    /// Every series is in one.
    pub groups: Vec<Group>,
    pub directions: Vec<Direction>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Group {
    pub members: Vec<usize>,
    /// The symmetric square root of what the directions leave of the members' covariance.
    pub root: Vec<f32>,
}

/// The directions are of length 1, and at right angles.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Direction {
    pub weights: Vec<f32>,
    pub gain: f32,
}

impl Direction {
    pub fn read(&self, values: &[Lanes]) -> Lanes {
        weighted_sum(&self.weights, values)
    }

    pub fn add(&self, amount: Lanes, values: &mut [Lanes]) {
        values.iter_mut().zip(&self.weights).for_each(|(value, &weight)| *value = *value + amount * weight);
    }
}

pub fn weighted_sum(weights: &[f32], values: &[Lanes]) -> Lanes {
    weights.iter().zip(values).fold(Lanes::ZERO, |sum, (&weight, &value)| sum + value * weight)
}

impl Group {
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[f32])> {
        self.members.iter().copied().zip(self.root.chunks_exact(self.members.len()))
    }

    fn inverse(&self) -> Self {
        let root: Vec<_> = self.root.iter().map(|&entry| f64::from(entry)).collect();
        let inverse = map_eigenvalues(&root, |value| 1.0 / value.max(1e-3));
        Self { members: self.members.clone(), root: inverse.iter().map(|&entry| entry as f32).collect() }
    }
}

impl Links {
    /// From sources to surprises. The sources are overwritten.
    pub fn mix(&self, sources: &mut [Lanes], surprises: &mut [Lanes]) {
        self.stretch(sources);
        self.mix_groups(sources, surprises);
    }

    pub fn mix_transposed(&self, surprises: &[Lanes], sources: &mut [Lanes]) {
        self.mix_groups(surprises, sources);
        self.stretch(sources);
    }

    fn stretch(&self, values: &mut [Lanes]) {
        for direction in self.directions.iter().filter(|direction| direction.gain != 0.0) {
            direction.add(direction.read(values) * direction.gain, values);
        }
    }

    fn mix_groups(&self, from: &[Lanes], to: &mut [Lanes]) {
        for group in &self.groups {
            for (series, row) in group.rows() {
                to[series] = group
                    .members
                    .iter()
                    .zip(row)
                    .fold(Lanes::ZERO, |sum, (&other, &weight)| sum + from[other] * weight);
            }
        }
    }

    /// The inverse of `mix`, on whole columns.
    pub fn unmix(&self, surprises: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let mut sources = apply_groups(self.groups.iter().map(Group::inverse), surprises);
        for Direction { weights, gain } in &self.directions {
            let along = factors::combine(&sources, weights);
            let columns = sources.iter_mut().zip(weights);
            columns.for_each(|(column, weight)| add_scaled(column, -weight * gain / (1.0 + gain), &along));
        }
        sources
    }

    /// The mixing matrix's entries: the weight of a series' (first) on a source (second).
    pub fn entries(&self) -> impl Fn(usize, usize) -> f32 {
        let mut places = vec![(0, 0); self.groups.iter().map(|group| group.members.len()).sum()];
        for (index, group) in self.groups.iter().enumerate() {
            group.members.iter().enumerate().for_each(|(at, &series)| places[series] = (index, at));
        }
        move |series, source| {
            let ((index, row), (other, column)) = (places[series], places[source]);
            let Group { members, root } = &self.groups[index];
            let row = &root[row * members.len()..][..members.len()];
            let through = |Direction { weights, gain }: &Direction| {
                gain * weights[source]
                    * members.iter().zip(row).map(|(&member, entry)| entry * weights[member]).sum::<f32>()
            };
            self.directions.iter().map(through).sum::<f32>() + if index == other { row[column] } else { 0.0 }
        }
    }

    /// The links that give the series these groups' covariances, plus those of some factors (by factor, then series).
    pub fn with_factors(groups: Vec<Group>, loadings: &[Vec<f32>]) -> Self {
        let count = loadings.first().map_or(0, Vec::len);
        if count == 0 {
            return Self { groups, directions: Vec::new() };
        }
        let by_series: Vec<Vec<_>> =
            (0..count).map(|series| loadings.iter().map(|factor| factor[series]).collect()).collect();
        let whitened = apply_groups(groups.iter().map(Group::inverse), &by_series);
        let mut axes: Vec<Vec<_>> =
            (0..loadings.len()).map(|at| whitened.iter().map(|row| row[at]).collect()).collect();
        make_orthogonal(&mut axes);
        let direction = |axis: Vec<f32>| Direction {
            gain: (1.0 + product(&axis, &axis)).sqrt() - 1.0,
            weights: mostly_positive(axis),
        };
        Self { groups, directions: axes.into_iter().map(direction).filter(|direction| direction.gain > 1e-3).collect() }
    }
}

fn mostly_positive(axis: Vec<f32>) -> Vec<f32> {
    let sign = axis.iter().sum::<f32>().signum();
    factors::normalised(axis.iter().map(|weight| sign * weight).collect())
}

fn apply_groups(groups: impl Iterator<Item = Group>, columns: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut mixed = vec![vec![0.0; columns[0].len()]; columns.len()];
    for group in groups {
        for (series, row) in group.rows() {
            group
                .members
                .iter()
                .zip(row)
                .for_each(|(&other, &weight)| add_scaled(&mut mixed[series], weight, &columns[other]));
        }
    }
    mixed
}

/// Turns pairs of axes until all are at right angles. The sum of their outer products does not change.
fn make_orthogonal(axes: &mut [Vec<f32>]) {
    for _ in 0..8 {
        for later in 1..axes.len() {
            let (earlier, rest) = axes.split_at_mut(later);
            for a in earlier {
                let b = &mut rest[0];
                let (sin, cos) = (0.5 * (2.0 * product(a, b)).atan2(product(a, a) - product(b, b))).sin_cos();
                a.iter_mut().zip(b).for_each(|(a, b)| (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a));
            }
        }
    }
}
