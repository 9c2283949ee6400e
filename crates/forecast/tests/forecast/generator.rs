//! Makes a table from a number: a trend, a week, a year, one past event and a promotion, each drawn at random.
//! The future is normal around a known level, so the best possible forecast is known too.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use scoregrad_forecast::compute::Rng;
use scoregrad_table::Table;

use crate::known::{about, week};
use crate::support::*;

pub struct Drawn {
    /// With the future rows, whose `promotion` is the plan.
    pub table: Table,
    pub origin: usize,
    /// For every row.
    pub levels: Vec<f64>,
    /// As a share of the level.
    pub noise: f64,
    pub description: String,
}

pub fn draw(number: u64) -> Drawn {
    let rng = &mut Rng::seed_from_u64(number);
    let (days, horizon) = [(1.0, 21), (1.0, 45), (7.0, 10), (7.0, 20)][rng.random_range(0..4)];
    let years: f64 = rng.random_range(0.8..5.0);
    let origin = (years * 365.25 / days) as usize;
    let [growth, peak_date, noise] = [-0.5..1.2, 0.0..1.0, 0.05..0.18].map(|range| rng.random_range(range));
    let trend = ["flat", "straight", "compound"][rng.random_range(0..3)];
    let year = if years < 2.5 { "no year" } else { ["wave", "peak", "closed season"][rng.random_range(0..3)] };
    let event = ["no event", "launch", "shift", "shock", "stock-out"][rng.random_range(0..5)];
    let first = (origin as f64 * rng.random_range(0.15..0.55)) as usize;
    let spell = first..first + 3 + origin / rng.random_range(10..30);
    let (factor, lag) = (2_f64.powf(rng.random_range(-1.5..1.5)), rng.random_range(0..3));
    let promotion: Vec<_> = (0..origin + horizon).map(|_| f64::from(rng.random_bool(0.2))).collect();

    let level = |row: usize| {
        let (age, phase) = (row as f64 / origin as f64, (row as f64 * days / 365.25 - peak_date).rem_euclid(1.0));
        let trend = match trend {
            "straight" => 1.0 + growth * age,
            "compound" => (growth * age).exp(),
            _ => 1.0,
        };
        let year = match year {
            "wave" => 1.0 + 0.35 * (TAU * phase).cos(),
            "peak" => 1.0 + 1.5 * (-((phase - 0.5) / 0.05).powi(2)).exp(),
            "closed season" => f64::from(phase < 0.6),
            _ => 1.0,
        };
        let event = match event {
            "launch" if row < origin / 7 => 0.0,
            "shift" if row < first => factor,
            "shock" if spell.contains(&row) => factor,
            "stock-out" if spell.contains(&row) => 0.0,
            _ => 1.0,
        };
        let promoted = row.checked_sub(lag).map_or(0.0, |row| promotion[row]);
        800.0 * trend * year * event * (1.0 + 0.6 * promoted) * if days == 1.0 { week(row) } else { 1.0 }
    };
    let levels: Vec<_> = (0..origin + horizon).map(level).collect();
    let sales = about(number, levels.len(), noise, |row| levels[row]);
    let description = format!("{number}: {origin} rows of {days} days, {trend}, {year}, {event}, lag {lag}");
    Drawn {
        table: table(days * DAY, &[("sales", sales), ("promotion", promotion)]),
        origin,
        levels,
        noise,
        description,
    }
}
