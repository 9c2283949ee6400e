//! Proper scores and coverage of sample paths.

use serde::Serialize;

use crate::model::forecast::Forecast;
use crate::statistics::{mean, quantile, sorted};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Figures {
    pub crps: f64,
    pub median_error: f64,
    pub coverage50: f64,
    pub coverage90: f64,
    pub energy_score: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct SeriesScores {
    pub name: String,
    #[serde(flatten)]
    pub figures: Figures,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scores {
    #[serde(flatten)]
    pub overall: Figures,
    pub crps_sum: f64,
    pub series: Vec<SeriesScores>,
}

#[derive(Clone, Default)]
struct Tally {
    pinball: f64,
    median_error: f64,
    size: f64,
    inside: [f64; 2],
    cells: f64,
    energy: f64,
    windows: f64,
}

const SUMS_PER_TALLY: usize = 8;

impl Tally {
    fn sums(&self) -> [f64; SUMS_PER_TALLY] {
        let Self { pinball, median_error, size, inside: [narrow, wide], cells, energy, windows } = *self;
        [pinball, median_error, size, narrow, wide, cells, energy, windows]
    }

    fn from_sums([pinball, median_error, size, narrow, wide, cells, energy, windows]: [f64; SUMS_PER_TALLY]) -> Self {
        Self { pinball, median_error, size, inside: [narrow, wide], cells, energy, windows }
    }

    fn add(&mut self, truth: f64, sorted: &[f64]) {
        let at = |level| quantile(sorted, level);
        let pinball = |level: f64| 2.0 * ((truth - at(level)) * (f64::from(truth <= at(level)) - level)).abs();
        self.pinball += mean((1..20).map(|twentieths| pinball(f64::from(twentieths) / 20.0)));
        self.median_error += (truth - at(0.5)).abs();
        self.size += truth.abs();
        self.inside[0] += f64::from((at(0.25)..=at(0.75)).contains(&truth));
        self.inside[1] += f64::from((at(0.05)..=at(0.95)).contains(&truth));
        self.cells += 1.0;
    }

    /// `squares` has each path's squared distance from the truth, then from another path.
    fn add_energy(&mut self, squares: &[[f64; 2]]) {
        self.energy += mean(squares.iter().map(|[truth, other]| truth.sqrt() - 0.5 * other.sqrt()));
        self.windows += 1.0;
    }

    fn figures(&self) -> Figures {
        let relative = |error: f64| if self.cells > 0.0 && error == 0.0 { 0.0 } else { error / self.size };
        Figures {
            crps: relative(self.pinball),
            median_error: relative(self.median_error),
            coverage50: self.inside[0] / self.cells,
            coverage90: self.inside[1] / self.cells,
            energy_score: self.energy / self.windows,
        }
    }
}

/// What one forecast adds to the scores. The sums of several forecasts of the same series add up, number by number.
/// `truths[column]` starts at the forecast's first step. Missing values are passed over.
pub fn sums(forecast: &Forecast, truths: &[&[f64]]) -> Vec<f64> {
    let (mut overall, mut sum) = (Tally::default(), Tally::default());
    let mut series = vec![Tally::default(); forecast.series.len()];
    let (samples, steps) = (forecast.samples, forecast.time.len());
    let mut all_squares = Vec::new();
    for (column, (truth, tally)) in truths.iter().zip(&mut series).enumerate() {
        let mut squares = Vec::new();
        for step in (0..steps).filter(|&step| !truth[step].is_nan()) {
            let sorted = forecast.sorted_cell(step, column);
            tally.add(truth[step], &sorted);
            overall.add(truth[step], &sorted);
            for squares in [&mut squares, &mut all_squares] {
                squares.resize(samples, [0.0; 2]);
                for (sample, squares) in squares.iter_mut().enumerate() {
                    // The next path mirrors this one, so the one after it stands for an independent draw.
                    let value = forecast.at(sample, step, column);
                    squares[0] += (value - truth[step]).powi(2);
                    squares[1] += (value - forecast.at((sample + 2) % samples, step, column)).powi(2);
                }
            }
        }
        if !squares.is_empty() {
            tally.add_energy(&squares);
        }
    }
    if !all_squares.is_empty() {
        overall.add_energy(&all_squares);
    }
    for step in 0..steps {
        let truth: f64 = truths.iter().map(|truth| truth[step]).sum();
        if !truth.is_nan() {
            let total = |sample| (0..truths.len()).map(|column| forecast.at(sample, step, column)).sum();
            sum.add(truth, &sorted((0..samples).map(total)));
        }
    }
    [overall, sum].iter().chain(&series).flat_map(Tally::sums).collect()
}

/// The scores for each set of `sums` in turn.
pub fn scores(series: &[String], sums: &[f64]) -> Vec<Scores> {
    let figures: Vec<_> = sums.as_chunks().0.iter().map(|&sums| Tally::from_sums(sums).figures()).collect();
    let scores = |figures: &[Figures]| {
        let named =
            |(name, figures): (&String, &Figures)| SeriesScores { name: name.clone(), figures: figures.clone() };
        Scores {
            overall: figures[0].clone(),
            crps_sum: figures[1].crps,
            series: series.iter().zip(&figures[2..]).map(named).collect(),
        }
    };
    figures.chunks_exact(2 + series.len()).map(scores).collect()
}
