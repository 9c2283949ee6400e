//! Finds the calendar that a list of times follows. Every list here is ascending, with no repeats.

use super::Frequency;
use super::calendar::{Calendar, median, nearest_multiple};
use super::dates::{DAY, HOUR, MEAN_MONTH, MINUTE, SECOND, WEEK};

/// The steps that people set a logger or a report to.
const ROUND_STEPS: [(i64, &[i64]); 5] = [
    (1, &[10, 20, 50, 100, 200, 250, 500]),
    (SECOND, &[1, 2, 3, 5, 10, 15, 20, 30]),
    (MINUTE, &[1, 2, 3, 4, 5, 6, 10, 15, 20, 30]),
    (HOUR, &[1, 2, 3, 4, 6, 8, 12, 24]),
    (WEEK, &[1, 2]),
];

pub fn distinct(times: impl Iterator<Item = i64>) -> Vec<i64> {
    let mut times: Vec<i64> = times.collect();
    times.dedup();
    times.sort_unstable();
    times.dedup();
    times
}

/// `strays` is how many times may be left without a slot of their own.
pub fn infer(times: &[i64], strays: usize) -> Option<Calendar> {
    let gaps: Vec<i64> = gaps(times).collect();
    let divisor = gaps.iter().fold(0, |divisor, &gap| gcd(divisor, gap));
    let usual = median(gaps);
    if usual == 0 {
        return Some(Calendar::fit(Frequency::DAILY, times));
    }
    let fit = |frequency| Calendar::fit(frequency, times);
    let fixed = |milliseconds| fit(Frequency::Fixed { milliseconds });
    if usual <= DAY / 2 && (HOUR / 2..usual).contains(&divisor) && repeats_weekly(times) {
        return Some(fixed(divisor));
    }
    let months = nearest_multiple(usual, MEAN_MONTH);
    let mut likely = Vec::new();
    if usual >= 27 * DAY {
        let divisors =
            [12, 6, 3, 1].into_iter().filter(|&step| step < months && months % step == 0 && months <= 12 * step);
        likely.extend([months].into_iter().chain(divisors).map(|step| fit(Frequency::Months(step as u32))));
    }
    likely.extend(round_step(usual).map(fixed));
    if usual >= DAY - HOUR {
        likely.push(fixed(nearest_multiple(usual, DAY) * DAY));
    }
    likely.push(fixed(usual));

    // A table with more absent rows than present ones has a usual gap of several steps.
    let sparse = [fixed(divisor), fixed(DAY), fixed(WEEK)];
    // Dates may be sparse, but scattered times of day are events, not readings.
    let is_dense_enough =
        |calendar: &Calendar| coverage(calendar, times) >= if divisor < DAY && usual < DAY { 0.4 } else { 0.1 };
    // Any scatter of dates lies close to some step of a few days.
    let may_jitter = |calendar: &Calendar| match calendar.frequency {
        Frequency::Fixed { milliseconds } => milliseconds <= DAY || milliseconds % WEEK == 0,
        _ => true,
    };
    let calendar = (likely.iter().find(|calendar| is_exact(calendar, times)))
        .or_else(|| likely.iter().find(|calendar| may_jitter(calendar) && is_close(calendar, times, strays)))
        .or_else(|| sparse.iter().rev().find(|calendar| is_exact(calendar, times) && is_dense_enough(calendar)))?;
    Some(without_weekends(calendar, times, strays).unwrap_or(*calendar))
}

fn without_weekends(daily: &Calendar, times: &[i64], strays: usize) -> Option<Calendar> {
    let business = (daily.frequency == Frequency::DAILY).then(|| Calendar::fit(Frequency::BusinessDay, times))?;
    let on_weekends = times.iter().filter(|&&time| business.error(time).abs() > DAY / 2).count();
    let weekends = (span(daily, times) - span(&business, times).min(span(daily, times))) as usize / 2;
    (weekends > 0 && on_weekends <= strays.min(weekends / 10)).then_some(business)
}

/// Whether most weeks have the same times, as sittings at 08:00, 12:00 and 19:00 do.
fn repeats_weekly(times: &[i64]) -> bool {
    let weeks = (times[times.len() - 1] - times[0]) as f64 / WEEK as f64;
    let mut phases: Vec<_> = times.iter().map(|time| time.rem_euclid(WEEK)).collect();
    phases.sort_unstable();
    let counts = || phases.chunk_by(|a, b| a == b).map(<[i64]>::len);
    // The times after a recent change of the clocks have been seen only once.
    weeks >= 3.0 && counts().all(|count| count > 1) && times.len() as f64 >= 0.8 * weeks * counts().count() as f64
}

fn gaps(times: &[i64]) -> impl Iterator<Item = i64> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn round_step(gap: i64) -> Option<i64> {
    let steps = ROUND_STEPS.iter().flat_map(|(unit, counts)| counts.iter().map(move |count| unit * count));
    steps.min_by_key(|step| (step - gap).abs()).filter(|step| (step - gap).abs() <= step / 6)
}

fn collisions(calendar: &Calendar, times: &[i64]) -> usize {
    let mut previous = None;
    let slots = times.iter().map(|&time| calendar.nearest_slot(time));
    slots.filter(|&slot| previous.replace(slot) == Some(slot)).count()
}

pub fn is_exact(calendar: &Calendar, times: &[i64]) -> bool {
    times.iter().all(|&time| calendar.daylight_shift(time).is_some()) && collisions(calendar, times) == 0
}

/// Whether the times jitter around the calendar's slots, or drift slowly past them.
pub(crate) fn is_close(calendar: &Calendar, times: &[i64], strays: usize) -> bool {
    let step = calendar.frequency.typical_step();
    let jitters = || times.iter().filter(|&&time| !calendar.is_near(time)).count() <= strays;
    let drifts = || {
        let steady = gaps(times).filter(|&gap| (gap - nearest_multiple(gap, step).max(1) * step).abs() <= step / 10);
        matches!(calendar.frequency, Frequency::Fixed { .. }) && steady.count() * 10 >= (times.len() - 1) * 9
    };
    collisions(calendar, times) <= strays && (jitters() || drifts())
}

/// The number of slots from the first time to the last.
pub fn span(calendar: &Calendar, times: &[i64]) -> u64 {
    match (times.first(), times.last()) {
        (Some(&first), Some(&last)) => (calendar.nearest_slot(last) - calendar.nearest_slot(first)) as u64 + 1,
        _ => 0,
    }
}

/// The share of those slots that have a time.
pub fn coverage(calendar: &Calendar, times: &[i64]) -> f64 {
    times.len() as f64 / span(calendar, times) as f64
}

/// A time that lies, with few others, so far from the rest that it must be a slip or a placeholder.
pub fn stray_time(times: &[i64]) -> Option<i64> {
    let few = (times.len() / 100).max(2).min(times.len().saturating_sub(1) / 2);
    let core = &times[few..times.len() - few];
    let reach = (10 * (core.last()? - core.first()?)).max(200 * median(gaps(times).collect()));
    let late = (times.len() - few..times.len()).find(|&at| times[at] - times[at - 1] > reach);
    late.or_else(|| (0..few).rfind(|&at| times[at + 1] - times[at] > reach)).map(|at| times[at])
}
