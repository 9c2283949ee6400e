//! Tells the user what events were found, and what the forecast makes of them.

use super::{Events, Timeline};
use crate::effects::Effects;
use crate::error::Note;
use crate::inputs::{Settings, frame::Frame};

const SHOWN: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Start,
    End,
    Pause,
    Shift,
    Shock,
    Stray,
}

/// Each kind's code, and the words before and after its list of series.
const WORDING: [(Kind, &str, &str, &str); 6] = [
    (Kind::Start, "series-start", "A start was found", "The zeros before it are left out."),
    (
        Kind::End,
        "series-end",
        "A stop was found",
        "Each path stays at zero until it resumes, as earlier stops and years suggest. If it is a stock-out and you \
         want the demand, leave those cells blank, or add an in-stock flag as a covariate.",
    ),
    (Kind::Pause, "closure", "A closure was found", "It is left out, and expected again only if it has recurred."),
    (Kind::Shift, "level-shift", "A shift was found", "The forecast follows the new level."),
    (Kind::Shock, "shock", "A one-off shock was found", "It is left out, and not expected again."),
    (
        Kind::Stray,
        "unusual-end",
        "The latest values are unusual",
        "Most paths go back to the earlier level, and some stay. If they are a typing error or an unfinished period, \
         correct them or leave them blank.",
    ),
];

/// One note for each kind of event in the frame's rows before `origin`.
pub fn notes(settings: &Settings, effects: &Effects, frame: &Frame, origin: usize) -> Vec<Note> {
    let timeline = Timeline::new(settings, frame);
    let date = |row: usize| settings.frequency.format_time(frame.time[row]);
    let mut found: Vec<(Kind, &str, String)> = Vec::new();
    for (index, series) in settings.series.iter().enumerate() {
        let history = &frame.series[index][..origin];
        let events = Events::find(history, &effects.of(settings, frame, index).remove(history), settings, &timeline);
        let (span, passing) = (&events.span, events.passing_shift().map(|shift| shift.row));
        let between = |rows: &std::ops::Range<usize>| format!("from {} to {}", date(rows.start), date(rows.end - 1));
        let stops = events.stops.iter().map(|stop| match (stop.rows.start == span.start, stop.rows.end == span.end) {
            (true, false) if stop.rows.end + 2 >= span.end => (Kind::Stray, format!("from {}", date(stop.rows.end))),
            (true, false) => (Kind::Start, format!("on {}", date(stop.rows.end))),
            (_, true) => (Kind::End, format!("from {}", date(stop.rows.start))),
            _ => (Kind::Pause, between(&stop.rows)),
        });
        let shifts = events.moves.shifts.iter().filter(|shift| shift.probability > 0.5).map(|shift| {
            let (way, day) = (if shift.change.apply(1.0) > 1.0 { "up" } else { "down" }, date(shift.row));
            match shift.every {
                1 if passing == Some(shift.row) => (Kind::Stray, format!("from {day}")),
                1 => (Kind::Shift, format!("{way} on {day}")),
                every => (Kind::Shift, format!("{way} on {day} and every {every} rows since")),
            }
        });
        let shocks = events.moves.shocks.iter().map(|rows| (Kind::Shock, between(rows)));
        let mut own: Vec<_> = stops.chain(shifts).chain(shocks).collect();
        // The latest of each kind matters most.
        while let Some((kind, when)) = own.pop() {
            own.retain(|(other, _)| *other != kind);
            found.push((kind, &series.name, format!("\"{}\" {when}", series.name)));
        }
    }
    let note = |(kind, code, opening, meaning): (Kind, &'static str, &str, &str)| {
        let (names, places): (Vec<&str>, Vec<&str>) =
            found.iter().filter(|(other, ..)| *other == kind).map(|(_, name, place)| (*name, place.as_str())).unzip();
        let more = places.len().checked_sub(SHOWN + 1).map_or(String::new(), |more| format!(" and {} more", more + 1));
        let shown = places[..places.len().min(SHOWN)].join(", ");
        (!places.is_empty()).then(|| Note::new(code, format!("{opening} in {shown}{more}. {meaning}")).about(&names))
    };
    WORDING.into_iter().filter_map(note).collect()
}
