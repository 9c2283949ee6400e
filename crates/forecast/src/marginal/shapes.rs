//! Seasonal shapes averaged over many cycles, each trusted as far as it has repeated itself.

/// No value is divided by less than this share of its level, which would blow up its noise.
const LEAST_INDEX: f64 = 0.5;
/// The least weight of a new cycle in the average.
const SLOWEST_RATE: f64 = 0.08;
/// In standard errors: how much of a shape's repeating is put down to luck.
const LUCK: f64 = 2.0;

/// One season's departures from the level, as shares of it or as amounts.
struct Shape {
    season: usize,
    /// By row: the average over that row and those whole cycles before it.
    means: Vec<f64>,
    /// By row: the part of such an average that is not noise.
    trust: Vec<f64>,
}

/// A series' shapes, shortest first. Each describes what the ones before it leave over.
pub struct Shapes<'a> {
    values: &'a [f64],
    /// The series' zero, if its seasons grow with its height above that.
    zero: Option<f64>,
    sums: Vec<f64>,
    shapes: Vec<Shape>,
}

impl<'a> Shapes<'a> {
    pub fn new(values: &'a [f64], zero: Option<f64>, seasons: &[usize]) -> Self {
        let mut shapes = Self { values, zero, sums: running_sums(values), shapes: Vec::new() };
        for &season in seasons.iter().filter(|&&season| season < values.len()) {
            let rest: Vec<_> = (0..values.len()).map(|row| shapes.without(row, season - 1)).collect();
            shapes.shapes.push(Shape::new(&rest, zero, season));
        }
        shapes
    }

    /// A row's value without its seasons, as they were known just before it, or at the row `known` if that is later.
    pub fn without(&self, row: usize, known: usize) -> f64 {
        let (value, known) = (self.values[row], known.max(row.saturating_sub(1)));
        let Some(first) = self.shapes.first() else { return value };
        let departure = departure(&self.shapes, known, row);
        let Some(zero) = self.zero else { return value - departure };
        let end = row.max(first.season).min(known + 1);
        let start = end.saturating_sub(first.season);
        let level = (self.sums[end] - self.sums[start]) / (end - start) as f64;
        level + (value - level - departure * (level - zero)) / (1.0 + departure).max(LEAST_INDEX)
    }

    pub fn finish(self) -> Seasonality {
        Seasonality { zero: self.zero, shapes: self.shapes }
    }
}

/// What is needed to put the seasons back.
pub struct Seasonality {
    zero: Option<f64>,
    shapes: Vec<Shape>,
}

impl Seasonality {
    /// Turns levels into values for the row `target`, from the rows up to `last`.
    pub fn restore(&self, last: usize, target: usize, levels: &mut [f64]) {
        let departure = departure(&self.shapes, last, target);
        for level in levels {
            *level += departure * self.zero.map_or(1.0, |zero| (*level - zero).max(0.0));
        }
    }
}

#[inline]
fn departure(shapes: &[Shape], last: usize, target: usize) -> f64 {
    shapes.iter().filter_map(|shape| shape.at(last, target)).sum()
}

impl Shape {
    fn new(values: &[f64], zero: Option<f64>, season: usize) -> Self {
        let (sums, half) = (running_sums(values), season / 2);
        let (mut means, mut trust) = (Vec::<f64>::new(), Vec::new());
        let mut repeats = Repeats::default();
        for (row, &value) in values[..values.len() - half].iter().enumerate() {
            // An even season has no middle row, so the two windows nearest to it are averaged.
            let window = |end: usize| sums[end.max(season)] - sums[end.max(season) - season];
            let level = (window(row + half + 1) + window(row + season - half)) / (2 * season) as f64;
            let departure = match zero {
                Some(zero) if level > zero => (value - level) / (level - zero),
                Some(_) => 0.0,
                None => value - level,
            };
            let rate = (1.0 / (row / season + 1) as f64).max(SLOWEST_RATE);
            let before = row.checked_sub(season).map(|row| means[row]);
            if let Some(before) = before {
                repeats.add(departure, before, 1.0 - 0.5 * SLOWEST_RATE / season as f64);
            }
            means.push(before.map_or(departure, |before| before + rate * (departure - before)));
            let signal = repeats.signal();
            trust.push(signal / (signal + rate * (1.0 - signal)));
        }
        Self { season, means, trust }
    }

    /// A row's departure needs the level around it, so it is known only half a cycle later.
    #[inline]
    fn at(&self, last: usize, target: usize) -> Option<f64> {
        let ripe = last.checked_sub(self.season / 2).filter(|&ripe| ripe >= self.season)?;
        let row = ripe - (ripe % self.season + self.season - target % self.season) % self.season;
        Some(self.trust[ripe] * self.means[row])
    }
}

/// Fading sums that compare each departure with the average of those before it.
#[derive(Default)]
struct Repeats {
    count: f64,
    squares: f64,
    products: f64,
    miss: f64,
    miss_squares: f64,
    miss_changes: f64,
}

impl Repeats {
    fn add(&mut self, departure: f64, before: f64, keep: f64) {
        let miss = departure - before;
        *self = Self {
            count: keep * self.count + 1.0,
            squares: keep * self.squares + departure * departure,
            products: keep * self.products + departure * before,
            miss,
            miss_squares: keep * self.miss_squares + miss * miss,
            miss_changes: keep * self.miss_changes + (miss - self.miss).powi(2),
        };
    }

    /// The share of the departures' variance that repeats, less what luck could give.
    fn signal(&self) -> f64 {
        if self.squares <= 0.0 {
            return 0.0;
        }
        // Misses that run together, as a wandering level's do, are few separate ones.
        let roughness = ((self.miss_changes + 1e-12) / (self.miss_squares + 1e-12)).min(2.0);
        let separate = 1.0 + self.count * roughness / (4.0 - roughness);
        let share = (self.products / self.squares).min(1.0);
        (share - LUCK * (self.miss_squares / self.squares / separate).sqrt()).max(0.0)
    }
}

/// The sum of the values before each row, and of all.
fn running_sums(values: &[f64]) -> Vec<f64> {
    let sums = values.iter().scan(0.0, |sum, value| {
        *sum += value;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}
