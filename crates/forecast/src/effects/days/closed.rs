//! Kinds of day on which a series is zero all day.

use super::calendar::Days;
use crate::effects::kinds::Kind;
use crate::effects::rule::Rule;

/// A zero counts only with a sale this near on both sides. Otherwise the series was dormant.
const LIVE_REACH: usize = 12;
/// The log of the odds against so many zeros by chance, after the kind's prior odds.
const LEAST_ODDS: f64 = 2.5;

/// For each of the kinds, whether it closes the series. `None` for one that the series has never met.
pub fn verdicts(days: &Days, values: &[f64], trades: [bool; 7]) -> Vec<Option<bool>> {
    let is_zero = |day: usize| {
        let mut seen = values[days.rows(day)].iter().filter(|value| !value.is_nan()).peekable();
        let is_telling = trades[days.weekday(day)] && seen.peek().is_some();
        is_telling.then(|| seen.all(|&value| value == 0.0))
    };
    let raw: Vec<_> = (0..days.count()).map(is_zero).collect();
    let sells = |near: &[Option<bool>]| near.len() < LIVE_REACH || near.contains(&Some(false));
    let is_live = |day: usize| {
        sells(&raw[day.saturating_sub(LIVE_REACH)..day]) && sells(&raw[day + 1..raw.len().min(day + 1 + LIVE_REACH)])
    };
    let zeros: Vec<_> = (0..raw.len()).map(|day| raw[day].filter(|&zero| !zero || is_live(day))).collect();
    let count = |days: &mut dyn Iterator<Item = usize>| {
        days.filter_map(|day| zeros[day]).fold((0.0, 0.0), |(shut, all), zero| (shut + f64::from(zero), all + 1.0))
    };
    let surprise = |weekday: Option<usize>| {
        let is_like = |&day: &usize| !days.is_named[day] && weekday.is_none_or(|weekday| days.weekday(day) == weekday);
        let (shut, all) = count(&mut (0..days.count()).filter(is_like));
        -f64::ln((shut + 0.5) / (all + 1.0))
    };
    let (on_any_day, on_weekdays) = (surprise(None), [0, 1, 2, 3, 4, 5, 6].map(|weekday| surprise(Some(weekday))));

    let mut closes_on_days_off = false;
    let verdict = |(kind, its_days): &(Kind, Vec<usize>)| {
        if !can_close(*kind) {
            return Some(false);
        }
        let surprise = if kind.keeps_its_weekday() { on_weekdays[days.weekday(its_days[0])] } else { on_any_day };
        let (shut, all) = count(&mut its_days.iter().copied());
        // Days off as a whole speak only for holidays that have not been seen, so most of them are enough.
        let needed = if *kind == Kind::DayOff { 0.7 } else { 0.9 };
        let is_clear = shut * surprise + kind.prior_odds() > LEAST_ODDS && shut >= kind.fewest_days() as f64;
        let is_usual = closes_on_days_off && matches!(kind, Kind::Named(_) | Kind::InLieu);
        let closes = shut >= needed * all && (is_clear || is_usual) && (surprise > 1.0 || shut == all);
        closes_on_days_off |= *kind == Kind::DayOff && closes && all > 0.0;
        (all > 0.0).then_some(closes)
    };
    days.kinds.iter().map(verdict).collect()
}

/// A closure is certain, so it is left to the plainest kinds. A date that moves off weekends, for one, has often
/// had the same days as the date itself.
fn can_close(kind: Kind) -> bool {
    match kind {
        Kind::Monthly(rule) => matches!(rule, Rule::Day(-3..) | Rule::Working(-1 | 1) | Rule::Weekday(..)),
        Kind::Yearly(_, rule) => matches!(rule, Rule::Day(_) | Rule::Weekday(..)),
        _ => kind.is_of_holidays(),
    }
}
