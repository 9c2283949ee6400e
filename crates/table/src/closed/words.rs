//! A week's opening times, in words.

use super::week::Week;
use crate::dates::{DAY, HOUR, MINUTE};

const WEEKDAYS: [&str; 7] = ["Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays"];
/// A day with more stretches than this is described by its first and last step.
const MOST_STRETCHES: usize = 3;

pub(super) fn describe(week: &Week) -> String {
    let hours: Vec<_> = (0..7).map(|day| week.hours(day)).collect();
    let days_with = |wanted: &[(i64, i64)]| (0..7).filter(|&day| hours[day] == wanted).collect::<Vec<_>>();
    if week.step() == DAY {
        return format!("{} have no values, so the forecast skips them as closed.", weekdays(&days_with(&[])));
    }
    let kinds = (0..7).filter(|&day| !hours[day].is_empty() && !hours[..day].contains(&hours[day]));
    let kinds = kinds.map(|day| format!("{} {}", weekdays(&days_with(&hours[day])), stretches(&hours[day])));
    let open = kinds.collect::<Vec<_>>().join("; ");
    format!("Some hours have no values, so the forecast skips them as closed. Its steps are {open}.")
}

fn weekdays(days: &[usize]) -> String {
    match *days {
        [_, _, _, _, _, _, _] => "every day".into(),
        [first, _, .., last] if last - first + 1 == days.len() => format!("{} to {}", WEEKDAYS[first], WEEKDAYS[last]),
        _ => listed(days.iter().map(|&day| WEEKDAYS[day].into()).collect()),
    }
}

fn stretches(hours: &[(i64, i64)]) -> String {
    let clock = |time: i64| format!("{:02}:{:02}", time / HOUR, time % HOUR / MINUTE);
    let stretch = |&(first, last): &(i64, i64)| {
        if first == last { format!("at {}", clock(first)) } else { format!("from {} to {}", clock(first), clock(last)) }
    };
    match hours {
        [first, .., last] if hours.len() > MOST_STRETCHES => format!("at times {}", stretch(&(first.0, last.1))),
        _ => listed(hours.iter().map(stretch).collect()),
    }
}

fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
