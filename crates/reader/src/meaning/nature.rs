//! Tells amounts from levels. A header is believed where it is a measure's own, and the values do not refute it.

use super::course::{Course, Look};
use super::heading::{Claim, Heading};
use crate::options::Aggregate;
use crate::records::Origin;
use scoregrad_table::Frequency;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Nature {
    /// How values combine over time.
    pub way: Aggregate,
    /// Whether two such series can be added.
    pub is_additive: bool,
    /// Its header or its unit settled this.
    pub is_named: bool,
    /// It counts what happens, so a file may have no row where nothing did.
    pub is_tally: bool,
}

impl Default for Nature {
    fn default() -> Self {
        Self::of(Look::Amounts)
    }
}

impl Nature {
    fn of(look: Look) -> Self {
        let way = match look {
            Look::Amounts => Aggregate::Sum,
            Look::Level | Look::Reading => Aggregate::Mean,
            Look::Meter => Aggregate::Last,
        };
        Self { way, is_additive: look != Look::Reading, is_named: false, is_tally: false }
    }

    fn named(look: Look) -> Self {
        Self { is_named: true, ..Self::of(look) }
    }

    fn tally() -> Self {
        Self { is_tally: true, ..Self::named(Look::Amounts) }
    }

    pub(crate) fn combine_by(&mut self, way: Aggregate) {
        self.way = way;
        self.is_additive |= way == Aggregate::Sum;
    }
}

/// A column, with the course of each of its series.
pub(super) struct Subject<'a> {
    pub header: &'a str,
    pub unit: &'a str,
    pub origin: Origin,
    pub courses: Vec<Course>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    /// `None` in a list of events.
    pub step: Option<Frequency>,
    /// The headers may be the names of products or places, as in a wide table.
    pub may_be_items: bool,
    pub has_labels: bool,
    /// Many rows of one series share a time.
    pub has_repeats: bool,
    pub lists_sales: bool,
}

impl Subject<'_> {
    /// Whether this holds for the series that have most of the values.
    fn mostly(&self, test: impl Fn(&Course) -> bool) -> bool {
        let count = |course: &Course| course.count;
        let passing: usize = self.courses.iter().filter(|course| test(course)).map(count).sum();
        passing * 2 > self.courses.iter().map(count).sum()
    }

    fn look(&self, step: Option<Frequency>) -> Option<Look> {
        commonest(self.courses.iter().map(|course| course.look(step)))
    }
}

fn commonest(looks: impl Iterator<Item = Option<Look>>) -> Option<Look> {
    const LOOKS: [Look; 4] = [Look::Amounts, Look::Level, Look::Reading, Look::Meter];
    let mut votes = [0; 4];
    looks.flatten().for_each(|look| votes[look as usize] += 1);
    LOOKS.into_iter().rev().filter(|&look| votes[look as usize] > 0).max_by_key(|&look| votes[look as usize])
}

pub(super) fn judge(subjects: &[Subject], setting: Setting) -> Vec<Nature> {
    const FEWEST_ITEMS: usize = 5;
    let headings: Vec<Heading> = subjects.iter().map(|subject| Heading::new(subject.header)).collect();
    let plain = headings.iter().filter(|heading| heading.measure_words.is_empty()).count();
    let is_amount = |(subject, heading): (&Subject, &Heading)| {
        let claims = || heading.claims();
        subject.origin == Origin::Numbers
            && claims().any(|claim| matches!(claim, Claim::Tally | Claim::Total))
            && claims().all(|claim| claim != Claim::Price)
    };
    let table = Table {
        setting,
        lists_items: setting.may_be_items && subjects.len() >= FEWEST_ITEMS && plain * 3 > subjects.len() * 2,
        // In a list of sales with neither quantities nor amounts, the price is what each one came to.
        is_price_paid: setting.step.is_none() && setting.lists_sales && !subjects.iter().zip(&headings).any(is_amount),
        has_one_column: subjects.len() == 1,
        has_large_values: subjects.iter().any(|subject| subject.mostly(|course| course.mean.abs() > 10.0)),
    };
    let named: Vec<Option<Nature>> =
        subjects.iter().zip(&headings).map(|(subject, heading)| table.by_header(subject, heading)).collect();
    // Like things are judged together, so that one steady product stays among the others.
    let unnamed = subjects.iter().zip(&named).filter(|(_, named)| named.is_none());
    let common = commonest(unnamed.map(|(subject, _)| subject.look(setting.step)));
    let natures = subjects.iter().zip(named);
    natures.map(|(subject, named)| named.unwrap_or_else(|| Nature::of(table.by_values(subject, common)))).collect()
}

struct Table {
    setting: Setting,
    /// Many columns, of which few have a measure's word in their header.
    lists_items: bool,
    is_price_paid: bool,
    has_one_column: bool,
    has_large_values: bool,
}

impl Table {
    fn by_values(&self, subject: &Subject, common: Option<Look>) -> Look {
        let Setting { step, may_be_items, has_labels, has_repeats, .. } = self.setting;
        // A statement may lack its balance but never its amounts, however steady they are.
        let is_statement = has_labels && has_repeats && self.has_one_column;
        let look = match () {
            _ if self.lists_items => common,
            _ if is_statement && common == Some(Look::Level) && subject.mostly(|course| course.has_hundredths) => None,
            _ if step.is_some() && self.has_large_values && subject.mostly(Course::is_flag) => Some(Look::Reading),
            _ => subject.look(step).or(common.filter(|_| may_be_items)),
        };
        look.unwrap_or(if step.is_some() || has_labels { Look::Amounts } else { Look::Level })
    }

    fn by_header(&self, subject: &Subject, heading: &Heading) -> Option<Nature> {
        let is_list = self.setting.step.is_none();
        match subject.origin {
            Origin::Count => return Some(Nature::tally()),
            Origin::Label if is_list => return Some(Nature::tally()),
            Origin::Label => return Some(Nature { way: Aggregate::Max, ..Nature::named(Look::Reading) }),
            Origin::Item => return None,
            Origin::Numbers => {}
        }
        if ["%", "ms"].contains(&subject.unit) || subject.unit.starts_with('°') {
            return Some(Nature::named(Look::Reading));
        }
        let is_running = |is_total: bool| match is_list {
            true => is_total && subject.mostly(|course| course.only_rises(10, 50)),
            false if is_total => subject.look(self.setting.step) == Some(Look::Meter),
            false => subject.mostly(Course::accumulates),
        };
        let nature = |claim| {
            Some(match claim {
                Claim::Meter if !subject.mostly(|course| course.only_rises(2, 10)) => return None,
                Claim::People if !subject.mostly(|course| course.only_rises(11, 10)) => return None,
                Claim::Stock | Claim::Meter | Claim::People => Nature::named(Look::Meter),
                Claim::Total | Claim::Metered if is_running(true) => Nature::named(Look::Meter),
                Claim::Tally if is_running(false) => Nature::named(Look::Meter),
                Claim::Price if self.is_price_paid => Nature::tally(),
                Claim::Discount if !subject.mostly(Course::is_within_one) && is_list => Nature::tally(),
                Claim::Tally | Claim::Total => Nature::tally(),
                Claim::Metered => Nature::named(Look::Amounts),
                Claim::Load => Nature::named(Look::Level),
                Claim::Price | Claim::Discount | Claim::Reading => Nature::named(Look::Reading),
            })
        };
        let is_power = ["W", "kW", "MW", "GW"].contains(&subject.unit);
        let believed = heading.claims().filter_map(nature).find(|nature| self.believes(subject, heading, nature));
        is_power.then(|| Nature::named(Look::Level)).or(believed)
    }

    /// `Chicken stock` and `Spirit level` are items, which their values show by behaving as amounts do.
    fn believes(&self, subject: &Subject, heading: &Heading, nature: &Nature) -> bool {
        let Setting { step, may_be_items, .. } = self.setting;
        let is_sum = nature.way == Aggregate::Sum;
        // A lone "Total" beside North and South says nothing of what they measure.
        if is_sum && may_be_items && !self.has_one_column && heading.measure_words.is_empty() && heading.is_total() {
            return false;
        }
        if step.is_none()
            || heading.is_ratio()
            || (heading.is_bare() && (!self.lists_items || heading.has_whole_words()))
        {
            return true;
        }
        match () {
            _ if is_sum => !self.lists_items,
            _ if self.lists_items || (may_be_items && !heading.has_whole_words()) => {
                subject.look(step).is_some_and(|look| look != Look::Amounts)
            }
            _ if heading.claims_to_persist() => !subject.mostly(Course::starts_afresh),
            _ if !may_be_items || heading.ends_in_measure() => true,
            _ => !subject.mostly(|course| course.starts_afresh() && course.is_whole()),
        }
    }
}
