//! What the words of a header say of the values under it.

use crate::units;
use crate::words::{self, Name};

/// Things that are counted as they happen. Only whole words are meant: not `Country` or `Trousers`.
const COUNTED: &str = "count cnt orders visitors visitor sessions users customers calls tickets requests queries \
    passengers trips rides bookings signups downloads demand transactions impressions pageviews takings returns \
    refunds expenses donations admissions errors footfall covers besucher kunden bestellungen visiteurs commandes pedidos";
/// What a meter or a gauge adds up.
const METERED: &str = "volume energy kwh mwh consumption usage used verbrauch rain rainfall precipitation";
const STOCKS: &str = "stock lager";
const RUNNING: &str = "cumulative ytd";
/// Levels that can be added over series, though not over time.
const LOADS: &str = "headcount employees employed employment unemployed staff fte population subscribers members \
    capacity backlog queue occupied power load mrr disk storage memory mem ram connections dau wau mau";
/// These turn what is counted into a level: `active users`, `open tickets`.
const STANDING: &str = "active open concurrent pending outstanding";
/// Either those of each step, or all there are so far.
const PEOPLE: &str = "customers users";
const READINGS: &str = "cpi margin yield occupancy utilization utilisation share wind discount cpu response p50 p90 \
    p95 p99 pm25 pm10 co2 no2 ozone aqi conversion bounce ctr cpc cpm cpa roas aov arpu nps";
/// Set by a planner, and the same for all that is sold.
const FLAGS: &str = "promo promotion holiday flag";
const RATIOS: &str = "avg average mean median per percent pct ratio";
/// Each of these claims that one value follows from the last.
const SLOW: &str = "stock lager level index state meter share power";
const SUMS: &str = "total totals sum summe gesamt totaal totale subtotal grand overall all";
/// These tell one version of a measure from another.
const VERSIONS: &str = "actual actuals budget forecast plan planned target prior previous last ly py ist incl excl";
const FILLERS: &str = "of in on the no number num unit daily weekly monthly max min value hand closing opening year \
    length time";

const MEASURES: [&str; 12] = [
    words::AMOUNT,
    words::LEVEL,
    words::BALANCE,
    words::METER,
    COUNTED,
    METERED,
    STOCKS,
    RUNNING,
    LOADS,
    READINGS,
    FLAGS,
    VERSIONS,
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    /// Sales, visits and the like, which have no row when none happen.
    Tally,
    Metered,
    /// `Total`, which may be a running one.
    Total,
    Price,
    /// A share if it stays within 1, and else an amount.
    Discount,
    Reading,
    Load,
    Stock,
    /// A meter, if it only rises.
    Meter,
    /// A running count, if it rises for long.
    People,
}

pub(super) struct Heading<'a> {
    name: Name<'a>,
    /// Without figures, units and joining words.
    telling: Vec<String>,
    /// Those of them that are words for measures.
    pub measure_words: Vec<String>,
}

impl<'a> Heading<'a> {
    pub(super) fn new(header: &'a str) -> Self {
        let is_telling = |word: &String| {
            let is_unit = units::is_known(word) || crate::number::is_currency(word);
            (word.len() > 1 && !is_unit && !word.contains(|c: char| c.is_ascii_digit()))
                && !words::listed(FILLERS, word)
                && !words::listed(SUMS, word)
        };
        let mut telling = Name::new(header.split(['(', '[']).next().unwrap_or(header)).words;
        telling.retain(is_telling);
        let is_measure = |word: &&String| {
            let word = Name::new(word);
            MEASURES.iter().any(|&list| if list == COUNTED { word.has(list) } else { word.has_part(list) })
        };
        let measure_words = telling.iter().filter(is_measure).cloned().collect();
        Self { name: Name::new(header), telling, measure_words }
    }

    /// The likeliest first. A later one stands in where the values refute an earlier one.
    pub(super) fn claims(&self) -> impl Iterator<Item = Claim> + use<> {
        let name = &self.name;
        let has = |list| name.has_part(list);
        let is_percent = has_percent_sign(name.text);
        let is_level = has(words::LEVEL) || is_percent;
        let is_standing = name.has(STANDING) && name.has(COUNTED);
        let is_amount = has(words::AMOUNT) || (name.has(COUNTED) && !is_standing);
        let is_load = (name.has(LOADS) || is_standing) && !is_amount;
        // "Stock used" is no stock.
        let ends_in_flow = self.telling.last().is_some_and(|last| words::listed(METERED, last) || last == "sold");
        let is_total = (has(words::TOTAL) || has(METERED)) && !has(LOADS);
        let total = if has(METERED) && !is_amount { Claim::Metered } else { Claim::Total };
        [
            (has(RUNNING) || ((has(words::BALANCE) || name.has(STOCKS)) && !ends_in_flow), Claim::Stock),
            (has(words::METER), Claim::Meter),
            (is_total && !name.has(RATIOS) && (!is_level || has(words::PRICE)), total),
            (has(words::PRICE) && !name.has(RATIOS), Claim::Price),
            (is_load && !is_percent && !name.has(RATIOS) && !name.has("rate"), Claim::Load),
            (is_level, Claim::Reading),
            (name.has(PEOPLE), Claim::People),
            (is_amount, Claim::Tally),
            (has("discount rabatt remise descuento"), Claim::Discount),
            (name.has(READINGS) || name.has(FLAGS), Claim::Reading),
            (name.has(VERSIONS), Claim::Metered),
        ]
        .into_iter()
        .filter_map(|(holds, claim)| holds.then_some(claim))
    }

    /// Whether it names a measure and nothing else: `Net sales`, but not `Online sales` or `Chicken stock`.
    pub(super) fn is_bare(&self) -> bool {
        self.measure_words.len() == self.telling.len()
    }

    /// `Powerade` and `United States` only start as measures' words do.
    pub(super) fn has_whole_words(&self) -> bool {
        !self.measure_words.is_empty()
            && self.measure_words.iter().all(|word| MEASURES.iter().any(|list| words::listed(list, word)))
    }

    /// The last word says what a thing is: `Milk price` is a price, and `Price tag roll` a roll.
    pub(super) fn ends_in_measure(&self) -> bool {
        self.measure_words.last() == self.telling.last()
    }

    pub(super) fn is_ratio(&self) -> bool {
        self.name.has(RATIOS) || has_percent_sign(self.name.text)
    }

    pub(super) fn claims_to_persist(&self) -> bool {
        self.name.has(SLOW)
    }

    /// `Total` or `Total sales`, but not `Total cereal`.
    pub(super) fn is_total(&self) -> bool {
        self.name.has(SUMS) && self.is_bare()
    }

    pub(super) fn is_grand_total(&self) -> bool {
        self.is_total() && !self.name.has("subtotal sub")
    }

    /// `Sales`, but not `Sales A` or `Sales 2`.
    pub(super) fn is_only_measure(&self) -> bool {
        self.name.words == self.measure_words && self.has_whole_words()
    }

    pub(super) fn names_version(&self) -> bool {
        self.is_bare() && self.name.has(VERSIONS)
    }
}

/// "Tax 5%" is an amount.
fn has_percent_sign(header: &str) -> bool {
    header.contains('%') && !header.contains(|c: char| c.is_ascii_digit())
}
