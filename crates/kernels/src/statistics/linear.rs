//! Small dense linear algebra. Matrices are square, symmetric and stored by rows.

/// Solves `matrix · x = right` by Cholesky's method. An unknown that adds nothing to those before it gets zero.
pub fn solve(matrix: &[f64], right: &[f64]) -> Vec<f64> {
    let size = right.len();
    let mut lower = vec![0.0; size * size];
    let mut solution = vec![0.0; size];
    for row in 0..size {
        for column in 0..=row {
            let rest = matrix[row * size + column]
                - super::dot(&lower[row * size..][..column], &lower[column * size..][..column]);
            let pivot = lower[column * size + column];
            lower[row * size + column] = match column == row {
                true if rest > 1e-12 * matrix[row * size + row] => rest.sqrt(),
                false if pivot > 0.0 => rest / pivot,
                _ => 0.0,
            };
        }
        if lower[row * size + row] > 0.0 {
            solution[row] = (right[row] - super::dot(&lower[row * size..][..row], &solution)) / lower[row * size + row];
        }
    }
    for row in (0..size).rev().filter(|row| lower[row * size + row] > 0.0) {
        let later: f64 = (row + 1..size).map(|other| lower[other * size + row] * solution[other]).sum();
        solution[row] = (solution[row] - later) / lower[row * size + row];
    }
    solution
}

/// The sums that a least-squares fit needs.
#[derive(Clone, Debug)]
pub struct LeastSquares {
    pub gram: Vec<f64>,
    pub moments: Vec<f64>,
    pub squares: f64,
    pub count: f64,
}

impl LeastSquares {
    pub fn new(terms: usize) -> Self {
        Self { gram: vec![0.0; terms * terms], moments: vec![0.0; terms], squares: 0.0, count: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, terms: &[f64], target: f64) {
        for ((row, moment), term) in self.gram.chunks_exact_mut(terms.len()).zip(&mut self.moments).zip(terms) {
            row.iter_mut().zip(terms).for_each(|(sum, other)| *sum += term * other);
            *moment += term * target;
        }
        self.squares += target * target;
        self.count += 1.0;
    }

    /// Adds all of another fit's rows, each counted `weight` times.
    pub fn merge(&mut self, other: &Self, weight: f64) {
        let sums = self.gram.iter_mut().chain(&mut self.moments).chain([&mut self.squares, &mut self.count]);
        let others = other.gram.iter().chain(&other.moments).chain([&other.squares, &other.count]);
        sums.zip(others).for_each(|(sum, other)| *sum += weight * other);
    }

    /// Pulls one coefficient towards `centre`, as strongly as rows whose squared terms add up to `strength`.
    pub fn shrink(&mut self, term: usize, centre: f64, strength: f64) {
        self.gram[term * self.moments.len() + term] += strength;
        self.moments[term] += strength * centre;
    }

    pub fn solve(&self) -> Vec<f64> {
        solve(&self.gram, &self.moments)
    }

    /// The sum of the squared errors that some coefficients leave.
    pub fn error(&self, coefficients: &[f64]) -> f64 {
        let rows = self.gram.chunks_exact(coefficients.len()).zip(&self.moments).zip(coefficients);
        let change: f64 =
            rows.map(|((row, moment), weight)| weight * (super::dot(row, coefficients) - 2.0 * moment)).sum();
        (self.squares + change).max(0.0)
    }
}

/// Applies a function to a matrix's eigenvalues, by Jacobi's rotations. For a few dozen rows at most.
pub fn map_eigenvalues(matrix: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let size = matrix.len().isqrt();
    let mut matrix = matrix.to_vec();
    let mut vectors: Vec<_> = (0..size * size).map(|at| f64::from(at % (size + 1) == 0)).collect();
    let pairs = || (0..size).flat_map(|b| (0..b).map(move |a| (a, b)));
    for _ in 0..30 {
        if pairs().all(|(a, b)| matrix[a * size + b].abs() < 1e-9) {
            break;
        }
        for (a, b) in pairs() {
            let (link, gap) = (matrix[a * size + b], matrix[b * size + b] - matrix[a * size + a]);
            if link.abs() < 1e-12 {
                continue;
            }
            let tan = 2.0 * link / (gap + gap.hypot(2.0 * link).copysign(gap));
            let cos = 1.0 / tan.hypot(1.0);
            let rotate = |values: &mut [f64], a: usize, b: usize| {
                (values[a], values[b]) = (cos * (values[a] - tan * values[b]), cos * (tan * values[a] + values[b]));
            };
            (0..size).for_each(|at| rotate(&mut matrix, at * size + a, at * size + b));
            (0..size).for_each(|at| rotate(&mut matrix, a * size + at, b * size + at));
            (0..size).for_each(|at| rotate(&mut vectors, at * size + a, at * size + b));
        }
    }
    let values: Vec<_> = (0..size).map(|at| function(matrix[at * (size + 1)])).collect();
    let entry =
        |a: usize, b: usize| (0..size).map(|at| vectors[a * size + at] * values[at] * vectors[b * size + at]).sum();
    (0..size * size).map(|at| entry(at / size, at % size)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_recovers_its_coefficients_and_gives_a_repeated_term_none() {
        let mut fit = LeastSquares::new(3);
        (0..9).map(f64::from).for_each(|x| fit.add(&[1.0, x, 2.0 * x], 4.0 - 3.0 * x));
        let found = fit.solve();
        assert!(found.iter().zip([4.0, -3.0, 0.0]).all(|(found, wanted)| (found - wanted).abs() < 1e-9), "{found:?}");
        assert!(fit.error(&found) < 1e-9 && (fit.error(&[5.0, -3.0, 0.0]) - 9.0).abs() < 1e-9);
    }

    #[test]
    fn a_square_root_squares_to_its_matrix() {
        let matrix = [2.0, 0.9, -0.3, 0.9, 1.0, 0.2, -0.3, 0.2, 1.0];
        let root = map_eigenvalues(&matrix, f64::sqrt);
        for (at, wanted) in matrix.iter().enumerate() {
            assert!((crate::statistics::dot(&root[at / 3 * 3..][..3], &root[at % 3 * 3..][..3]) - wanted).abs() < 1e-8);
        }
    }
}
