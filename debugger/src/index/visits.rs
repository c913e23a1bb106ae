//! Which addresses, and which lines of a language, ran in each interval.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Step};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Moment;
use crate::points::Place;
use crate::protocol::step_cells;
use crate::source::is_called;

/// Intervals are not added beyond this. At 10^10 steps it allows each 80,000 addresses.
const MOST_BYTES: usize = 32 << 20;

/// A file's name, and a line of it.
type Line = (Arc<str>, u32);

/// Addresses and lines are numbered as they are first seen, so that an interval needs one bit for each.
#[derive(Default)]
pub(super) struct Visits {
    addresses: FxHashMap<Address, usize>,
    lines: FxHashMap<Line, usize>,
    /// By the step at which each starts.
    intervals: BTreeMap<Step, Visited>,
    bytes: usize,
}

/// What ran from the start of an interval.
struct Visited {
    /// The step up to which it is known.
    end: Step,
    addresses: Bits,
    /// `None` if the language's steps were not looked at.
    lines: Option<Bits>,
}

struct Bits(Vec<u64>);

impl Bits {
    /// The numbers of some items, with new numbers for those that have none.
    fn of<Item: std::hash::Hash + Eq>(items: impl Iterator<Item = Item>, numbers: &mut FxHashMap<Item, usize>) -> Self {
        let mut words = Vec::new();
        for item in items {
            let next = numbers.len();
            let number = *numbers.entry(item).or_insert(next);
            words.resize(words.len().max(number / 64 + 1), 0);
            words[number / 64] |= 1 << (number % 64);
        }
        words.shrink_to_fit();
        Self(words)
    }

    fn has(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 != 0)
    }
}

impl Visited {
    fn bytes(&self) -> usize {
        size_of::<u64>() * (self.addresses.0.len() + self.lines.as_ref().map_or(0, |lines| lines.0.len()))
    }
}

impl Visits {
    /// What ran in an interval, if that is known for all these steps of it.
    fn covering(&self, steps: &Range<Step>) -> Option<&Visited> {
        self.intervals.range(..=steps.start).next_back().map(|(_, it)| it).filter(|it| it.end >= steps.end)
    }
}

/// Gathers what ran in an interval, while a pass replays it under traps for a purpose of its own, in any order.
pub(crate) struct Survey {
    epoch: u64,
    steps: Range<Step>,
    addresses: FxHashSet<Address>,
    /// By document and offset.
    lines: Option<FxHashMap<(usize, usize), Option<Line>>>,
}

impl Survey {
    /// For some steps from the start of an interval. `sees_language` says that the pass pauses at each language step.
    pub fn new(moment: &Moment, steps: Range<Step>, sees_language: bool) -> Self {
        let lines = sees_language.then(FxHashMap::default);
        Self { epoch: moment.timeline.epoch(), steps, addresses: FxHashSet::default(), lines }
    }

    pub fn steps(&self) -> &Range<Step> {
        &self.steps
    }

    /// Whether it is still of the current branch.
    pub fn is_current(&self, moment: &Moment) -> bool {
        self.epoch == moment.timeline.epoch()
    }

    /// Takes addresses that ran: those that the traps have seen, and each at which a replay began.
    pub fn add(&mut self, addresses: impl IntoIterator<Item = Address>) {
        self.addresses.extend(addresses);
    }

    /// Looks at an instant at which the pass has paused.
    pub fn look(&mut self, moment: &mut Moment) {
        let protocol = moment.symbols.debug.protocol;
        if let Some(protocol) = protocol.filter(|it| self.lines.is_some() && it.step == moment.machine().pc()) {
            self.add_language_step(moment, step_cells(protocol, moment.machine()));
        }
    }

    /// Takes the document and offset of a step that ran at the present instant or before it.
    pub(super) fn add_language_step(&mut self, moment: &mut Moment, place: (usize, usize)) {
        if let Some(lines) = self.lines.as_mut().filter(|lines| !matches!(lines.get(&place), Some(Some(_)))) {
            lines.insert(place, moment.written_at(place.0, place.1).map(|at| (at.file, at.line)));
        }
    }

    /// Puts it in the index, once all its steps have been replayed.
    pub fn finish(self, moment: &mut Moment) {
        let is_current = self.is_current(moment);
        let visits = &mut moment.current_index().visits;
        let known = visits.covering(&self.steps).is_some_and(|known| known.lines.is_some() || self.lines.is_none());
        if is_current && !known && visits.bytes < MOST_BYTES {
            let visited = Visited {
                end: self.steps.end,
                addresses: Bits::of(self.addresses.into_iter(), &mut visits.addresses),
                lines: self.lines.map(|lines| Bits::of(lines.into_values().flatten(), &mut visits.lines)),
            };
            visits.bytes += visited.bytes();
            visits.bytes -= visits.intervals.insert(self.steps.start, visited).map_or(0, |old| old.bytes());
        }
    }
}

impl Moment {
    /// Whether the machine may have stood at any of these addresses, at some steps that lie in one interval.
    pub(crate) fn may_have_run(&mut self, addresses: &[Address], steps: &Range<Step>) -> bool {
        // Surveys know only the addresses of storage.
        if self.has_spaces() {
            return !addresses.is_empty();
        }
        let visits = &self.current_index().visits;
        let mut numbers = addresses.iter().filter_map(|address| visits.addresses.get(address));
        !addresses.is_empty() && visits.covering(steps).is_none_or(|it| numbers.any(|&number| it.addresses.has(number)))
    }

    /// Whether it is known which addresses ran at some steps that lie in one interval.
    pub(super) fn is_surveyed(&mut self, steps: &Range<Step>) -> bool {
        self.current_index().visits.covering(steps).is_some()
    }

    /// As [`may_have_run`](Self::may_have_run), for a breakpoint's place.
    pub(crate) fn may_have_reached(&mut self, place: &Place, steps: &Range<Step>) -> bool {
        let visits = &self.current_index().visits;
        match (place, visits.covering(steps).and_then(|visited| visited.lines.as_ref())) {
            (Place::Line(file, line), Some(ran)) => {
                visits.lines.iter().any(|((name, at), &number)| at == line && ran.has(number) && is_called(name, file))
            }
            _ => self.may_have_run(&place.addresses(self), steps),
        }
    }
}
