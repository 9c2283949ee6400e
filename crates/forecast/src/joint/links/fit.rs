//! Finds the links in held-out surprises, and keeps only what chance would not give.

use super::factors::{Factor, combine, normalised, principal_axes, shared_covariance, shared_variance};
use super::{Direction, Group, LARGEST_GROUP, Links, MOST_DIRECTIONS, mostly_positive};
use crate::statistics::linear::map_eigenvalues;
use crate::statistics::rank;
use crate::statistics::related::{add_scaled, beyond_chance, most_related, product};

/// The closest series that are looked at for each one.
const CANDIDATES: usize = 8;
const LEAST_EIGENVALUE: f64 = 1e-3;
/// A correlation of this many standard errors is halved. Smaller ones all but vanish, and larger ones stay.
const DOUBTFUL: f32 = 2.2;

impl Links {
    /// `columns` have length 1, and are worth `rows` independent rows.
    pub fn fit(columns: &[Vec<f32>], rows: usize) -> Self {
        if columns.len() <= LARGEST_GROUP {
            return one_group(columns, rows);
        }
        let least = beyond_chance(columns.len() * columns.len() / 2, rows);
        let factors = broad_factors(columns, rows, least);
        let groups = cluster(&most_related(&remainders(columns, &factors), CANDIDATES, least));
        let group = |members: Vec<usize>| {
            let covariance = |a: usize, b: usize| {
                if a == b { 1.0 - shared_variance(&factors, a) } else { own_link(columns, &factors, a, b, rows) }
            };
            rooted(members, covariance)
        };
        let groups = groups.into_iter().map(group).collect();
        Self::with_factors(groups, &factors.into_iter().map(|factor| factor.loadings).collect::<Vec<_>>())
    }
}

/// A small table has its whole matrix, shrunk towards one factor's.
fn one_group(columns: &[Vec<f32>], rows: usize) -> Links {
    let factors = principal_axes(columns, 1, rows);
    let covariance = |a: usize, b: usize| {
        if a == b { 1.0 } else { shared_covariance(&factors, a, b) + own_link(columns, &factors, a, b, rows) }
    };
    let group = rooted((0..columns.len()).collect(), covariance);
    // Among a few series, each one's own row of the network sees enough.
    let is_shared = |factor: &Factor| {
        factor.strength.powi(2) > 4.0 * factor.loadings.iter().map(|loading| loading.powi(4)).sum::<f32>()
    };
    // The root already holds the factor. Its direction is kept for the network, which learns shared shocks along it.
    let direction = |factor: Factor| Direction { weights: mostly_positive(factor.loadings), gain: 0.0 };
    Links { groups: vec![group], directions: factors.into_iter().filter(is_shared).map(direction).collect() }
}

/// The covariance of two series beyond the factors', shrunk by the doubt in it.
fn own_link(columns: &[Vec<f32>], factors: &[Factor], a: usize, b: usize, rows: usize) -> f32 {
    let link = product(&columns[a], &columns[b]) - shared_covariance(factors, a, b);
    let variance = (1.0 - shared_variance(factors, a)) * (1.0 - shared_variance(factors, b)) / rows.max(1) as f32;
    let evidence = (link * link / (variance * DOUBTFUL * DOUBTFUL)).powi(2).min(1e9);
    link * evidence / (1.0 + evidence)
}

fn rooted(members: Vec<usize>, covariance: impl Fn(usize, usize) -> f32) -> Group {
    let size = members.len();
    let matrix: Vec<_> =
        (0..size * size).map(|at| f64::from(covariance(members[at / size], members[at % size]))).collect();
    // Shrinking single entries can leave a matrix that no series could have. Mending it must keep the variances.
    let possible = map_eigenvalues(&matrix, |value| value.max(LEAST_EIGENVALUE));
    let scale = |at: usize| (matrix[at * (size + 1)] / possible[at * (size + 1)]).sqrt();
    let possible: Vec<_> = (0..size * size).map(|at| possible[at] * scale(at / size) * scale(at % size)).collect();
    let root = map_eigenvalues(&possible, |value| value.max(0.0).sqrt());
    Group { members, root: root.iter().map(|&entry| entry as f32).collect() }
}

/// The factors that reach further than a series' few closest others. A blend of small groups would invent links between them.
fn broad_factors(columns: &[Vec<f32>], rows: usize, least: f32) -> Vec<Factor> {
    let closest = most_related(columns, CANDIDATES, least);
    let mut kept = Vec::new();
    for factor in principal_axes(columns, MOST_DIRECTIONS, rows) {
        let local = |series: usize| {
            let links =
                closest[series].iter().map(|&(other, link)| (link - shared_covariance(&kept, series, other)).abs());
            factor.loadings[series].powi(2) * links.filter(|&link| link > least).sum::<f32>()
        };
        // Among many small groups, chance alone makes some blend of them this strong.
        let group = 1.0 + (0..columns.len()).map(local).sum::<f32>() / factor.strength;
        let blend = group * (1.0 + (columns.len() as f32 / group / rows as f32).sqrt()).powi(2);
        if group < 1.1 || 1.0 + factor.strength > 1.3 * blend {
            kept.push(factor);
        }
    }
    kept
}

fn remainders(columns: &[Vec<f32>], factors: &[Factor]) -> Vec<Vec<f32>> {
    let mut remainders = columns.to_vec();
    for factor in factors {
        let path = normalised(combine(&remainders, &factor.loadings));
        for column in &mut remainders {
            let overlap = product(column, &path);
            add_scaled(column, -overlap, &path);
        }
    }
    remainders.into_iter().map(normalised).collect()
}

/// Joins the most strongly linked series first, while their groups stay small.
fn cluster(related: &[Vec<(usize, f32)>]) -> Vec<Vec<usize>> {
    let pairs = related.iter().enumerate().flat_map(|(a, list)| list.iter().map(move |&(b, link)| (link.abs(), a, b)));
    let mut pairs: Vec<_> = pairs.collect();
    rank(&mut pairs, |pair| -f64::from(pair.0));
    let mut homes: Vec<_> = (0..related.len()).collect();
    let mut groups: Vec<_> = homes.iter().map(|&series| vec![series]).collect();
    for (_, a, b) in pairs {
        let (into, from) = (homes[a], homes[b]);
        if into != from && groups[into].len() + groups[from].len() <= LARGEST_GROUP {
            let moved = std::mem::take(&mut groups[from]);
            moved.iter().for_each(|&series| homes[series] = into);
            groups[into].extend(moved);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}
