//! Tells the user what changes were found, and what the forecast makes of them.

use super::jumps::Jump;
use super::{Changes, Timeline};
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
    (Kind::End, "series-end", "A stop was found", "The forecast stays at zero, unless earlier years show a reopening."),
    (Kind::Pause, "closure", "A closure was found", "It is left out, and expected again only if it comes every year."),
    (Kind::Shift, "level-shift", "A shift was found", "The forecast follows the new level."),
    (Kind::Shock, "shock", "A one-off shock was found", "It is left out, and not expected again."),
    (
        Kind::Stray,
        "unusual-end",
        "The latest values are unusual",
        "It is too early to tell if that will last, so the band allows for both.",
    ),
];

/// One note for each kind of change in the frame's rows before `origin`.
pub fn notes(settings: &Settings, effects: &Effects, frame: &Frame, origin: usize) -> Vec<Note> {
    let timeline = Timeline::new(settings, frame);
    let date = |row: usize| settings.frequency.format_time(frame.time[row]);
    let mut found: Vec<(Kind, String)> = Vec::new();
    for (index, series) in settings.series.iter().enumerate() {
        let plain = effects.of(settings, frame, index).remove(&frame.series[index][..origin]);
        let Changes { pauses, jumps, span } = Changes::find(&plain, &timeline);
        let between = |rows: &std::ops::Range<usize>| format!("from {} to {}", date(rows.start), date(rows.end - 1));
        let pauses = pauses.iter().map(|pause| match (pause.start == span.start, pause.end == span.end) {
            (true, _) => (Kind::Start, format!("on {}", date(pause.end))),
            (_, true) => (Kind::End, format!("from {}", date(pause.start))),
            _ => (Kind::Pause, between(pause)),
        });
        let jumps = jumps.iter().map(|jump| match *jump {
            Jump::Shock(ref rows) => (Kind::Shock, between(rows)),
            Jump::Shift { row, size, .. } => {
                (Kind::Shift, format!("{} on {}", if size > 0.0 { "up" } else { "down" }, date(row)))
            }
            Jump::Stray { row, .. } => (Kind::Stray, format!("from {}", date(row))),
        });
        let mut own: Vec<_> = pauses.chain(jumps).collect();
        // The latest of each kind matters most.
        while let Some((kind, when)) = own.pop() {
            own.retain(|(other, _)| *other != kind);
            found.push((kind, format!("\"{}\" {when}", series.name)));
        }
    }
    let note = |(kind, code, opening, meaning): (Kind, &'static str, &str, &str)| {
        let places: Vec<_> =
            found.iter().filter(|(other, _)| *other == kind).map(|(_, place)| place.as_str()).collect();
        let more = places.len().checked_sub(SHOWN + 1).map_or(String::new(), |more| format!(" and {} more", more + 1));
        let shown = places[..places.len().min(SHOWN)].join(", ");
        (!places.is_empty()).then(|| Note::new(code, format!("{opening} in {shown}{more}. {meaning}")))
    };
    WORDING.into_iter().filter_map(note).collect()
}
