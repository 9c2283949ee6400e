//! Runs of zeros that are too long to be chance: before a launch, during a closure, and after an end.

use std::ops::Range;

use super::timeline::Timeline;
use crate::statistics::rank;

const SHORTEST: usize = 3;
const MOST_PAUSES: usize = 24;
/// A pause is this many times as long as the series' ordinary runs of zeros.
const STANDS_OUT: usize = 3;
/// The negative log of the chance of such a run on a live series.
const LEAST_SURPRISE: f64 = 10.0;
/// A live spell needs more than a stray sale or two. No row counts for more than half of this.
const LEAST_SPELL: f64 = 6.0;

/// In order of time.
pub fn find(values: &[f64], timeline: &Timeline) -> Vec<Range<usize>> {
    let mut runs = zero_runs(values);
    if runs.iter().all(|run| run.len() < SHORTEST) {
        return Vec::new();
    }
    rank(&mut runs, |run| -(run.len() as f64));
    let live = || values.iter().filter(|value| value.abs() > 0.0);
    let (live_rows, whole) = (live().count() as f64, live().all(|value| value.fract() == 0.0));
    let activity: f64 = live().map(|value| if whole { value.abs() } else { f64::MAX }.min(0.5 * LEAST_SPELL)).sum();
    let (first, last) =
        (values.iter().position(|value| !value.is_nan()), values.iter().rposition(|value| !value.is_nan()));

    let are_pauses = |&count: &usize| {
        let (pauses, ordinary) = runs.split_at(count);
        let shortest = pauses[count - 1].len();
        let zeros = ordinary.iter().map(Range::len).sum::<usize>() as f64;
        let chance_of_zero = (zeros + 0.5) / (zeros + live_rows + 1.0);
        let at_ends = pauses.iter().filter(|run| Some(run.start) == first || Some(run.end - 1) == last).count();
        shortest >= timeline.rows_in(2.5)
            && shortest >= STANDS_OUT * ordinary.first().map_or(1, Range::len)
            && shortest as f64 * -chance_of_zero.ln() >= LEAST_SURPRISE
            && activity >= LEAST_SPELL * (count + 1 - at_ends) as f64
            && !pauses.iter().any(|run| is_routine(run, values, timeline))
    };
    let count = (1..=runs.len().min(MOST_PAUSES)).rfind(are_pauses).unwrap_or(0);
    runs.truncate(count);
    rank(&mut runs, |run| run.start as f64);
    runs
}

/// Missing rows between two zeros belong to the run.
fn zero_runs(values: &[f64]) -> Vec<Range<usize>> {
    let (mut runs, mut is_open) = (Vec::<Range<usize>>::new(), false);
    for (row, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        match runs.last_mut() {
            Some(run) if value == 0.0 && is_open => run.end = row + 1,
            _ if value == 0.0 => runs.push(row..row + 1),
            _ => {}
        }
        is_open = value == 0.0;
    }
    runs
}

/// Nights and weekends come round with a short season, whose candidates forecast them.
fn is_routine(run: &Range<usize>, values: &[f64], timeline: &Timeline) -> bool {
    let repeats = |first: Option<usize>| {
        let rows = first.and_then(|first| values.get(first..first + run.len()));
        rows.is_some_and(|rows| 10 * rows.iter().filter(|&&value| value == 0.0).count() >= 8 * rows.len())
    };
    let mut seasons = timeline.seasons.iter().filter(|&&season| season > run.len() && !timeline.is_yearly(season));
    seasons.any(|&season| repeats(run.start.checked_sub(season)) || repeats(Some(run.start + season)))
}

/// The chance that each of `targets` lies in a pause. They come after `span`, the rows that the series covers.
pub fn chances(pauses: &[Range<usize>], span: &Range<usize>, targets: Range<usize>, timeline: &Timeline) -> Vec<f64> {
    /// How far last year is followed, if a pause has begun or ended on about the same date twice, and if not.
    const TRUST_IN_HABIT: f64 = 0.98;
    const TRUST_IN_ONE_YEAR: f64 = 0.4;

    let last = span.end - 1;
    let holding = |row: usize| pauses.iter().find(|pause| pause.contains(&row));
    let present = holding(last);
    let edges = |edge: fn(&Range<usize>) -> usize| {
        let inner: Vec<_> = pauses.iter().map(edge).filter(|&row| row > span.start && row <= last).collect();
        inner.iter().any(|&one| inner.iter().any(|&other| timeline.is_a_year_apart(one, other)))
    };
    let is_habit = edges(|pause| pause.start) || edges(|pause| pause.end);
    let born = pauses.first().filter(|pause| pause.start == span.start).map_or(span.start, |pause| pause.end);

    // Last year leads only once it has been in the present state, so that an early opening is not closed again.
    let mut is_in_step = false;
    let chance = |target: usize| {
        let lead = (target - last) as f64;
        let staying = present.map_or(0.0, |pause| 1.0 - 0.25 * lead / (lead + pause.len() as f64));
        let [last_year, year_before] = [-1, -2].map(|years| timeline.in_other_year(target, years));
        let Some(last_year) = last_year.filter(|&row| row <= last && (row >= born || present.is_some())) else {
            return staying;
        };
        let was_paused = holding(last_year).is_some();
        is_in_step |= was_paused == present.is_some() && (holding(last_year) != present || present.is_none());
        // A closure that did not happen the year before was a one-off.
        let was_one_off = !is_habit && year_before.is_some_and(|row| row >= born && holding(row).is_none());
        if !is_in_step || (was_one_off && was_paused) {
            return staying;
        }
        let trust = if is_habit { TRUST_IN_HABIT } else { TRUST_IN_ONE_YEAR };
        staying + trust * (f64::from(was_paused) - staying)
    };
    let all: Vec<_> = (last + 1..targets.end).map(chance).collect();
    all[targets.start - last - 1..].to_vec()
}
