//! One series' held-out forecasts, in its own units.

use crate::marginal::Windows;

/// Something that has happened fewer times is a one-off, such as a Christmas, and no shape to learn.
const LEAST_EPISODES: usize = 10;

pub struct Cell {
    pub step: usize,
    row: usize,
    pub median: f64,
    pub truth: f64,
}

/// The step and the row of each of the windows' cells.
pub fn places(windows: &Windows) -> impl Iterator<Item = (usize, usize)> + use<> {
    windows.spans.clone().into_iter().flat_map(Iterator::enumerate)
}

/// Those whose truth is known.
pub fn cells(windows: &Windows, series: usize) -> Vec<Cell> {
    let cells = places(windows).zip(windows.maps[series].iter().zip(&windows.columns[series]));
    let known = cells.filter(|(_, (_, score))| !score.is_nan());
    known
        .map(|((step, row), (map, &score))| Cell { step, row, median: map.value(0.0), truth: map.value(score) })
        .collect()
}

/// Whether odd cells come in many separate spells.
pub fn recurs(cells: &[Cell], is_odd: impl Fn(&Cell) -> bool) -> bool {
    let begins = |pair: &&[Cell]| is_odd(&pair[1]) && (pair[1].step == 0 || !is_odd(&pair[0]));
    let mut rows: Vec<_> = cells.windows(2).filter(begins).map(|pair| pair[1].row).collect();
    rows.sort_unstable();
    rows.chunk_by(|a, b| b - a <= 1).count() >= LEAST_EPISODES
}
