//! The steps at which a breakpoint is known not to stop. This serves where [`visits`](super::visits) cannot: for a
//! place that ran while its condition was false, and for a name that only the language's processor can recognise.

use std::collections::BTreeMap;
use std::ops::Range;

use retrace_core::Step;
use rustc_hash::FxHashMap;

use crate::points::Place;
use crate::spaces::Space;
use crate::{Level, Moment};

/// All that decides where a breakpoint stops, so that one that is deleted and set again is still known.
#[derive(Clone, Copy)]
pub(crate) struct Breakpoint<'a> {
    pub place: &'a Place,
    pub space: &'a Space,
    /// With the level at which its names are looked up.
    pub condition: Option<(&'a str, Level)>,
}

type Key = (Place, Space, Option<(String, Level)>);

impl<'a> Breakpoint<'a> {
    /// One without a condition.
    pub fn always(place: &'a Place, space: &'a Space) -> Self {
        Self { place, space, condition: None }
    }

    fn key(self) -> Key {
        (self.place.clone(), self.space.clone(), self.condition.map(|(text, level)| (text.to_owned(), level)))
    }
}

/// For each breakpoint, the start and end of ranges that do not touch.
#[derive(Default)]
pub(super) struct Misses(FxHashMap<Key, BTreeMap<Step, Step>>);

impl Moment {
    /// Notes that a breakpoint does not stop at any of these steps.
    pub(crate) fn note_miss(&mut self, breakpoint: Breakpoint<'_>, mut steps: Range<Step>) {
        if steps.is_empty() {
            return;
        }
        let ranges = self.current_index().misses.0.entry(breakpoint.key()).or_default();
        while let Some((&start, &end)) = ranges.range(..=steps.end).next_back().filter(|(_, end)| **end >= steps.start)
        {
            ranges.remove(&start);
            steps = steps.start.min(start)..steps.end.max(end);
        }
        ranges.insert(steps.start, steps.end);
    }

    /// Of some steps in one interval, the earliest from which a breakpoint is known not to stop at the rest.
    pub(crate) fn clear_from(&mut self, breakpoint: Breakpoint<'_>, steps: &Range<Step>) -> Step {
        // A machine's errors have no address.
        if *breakpoint.place == Place::Error {
            return steps.end;
        } else if !self.may_have_reached(breakpoint.place, steps) {
            return steps.start;
        }
        let misses = &self.current_index().misses.0;
        let known = [breakpoint, Breakpoint::always(breakpoint.place, breakpoint.space)]
            .into_iter()
            .filter_map(|it| misses.get(&it.key()));
        let last =
            known.filter_map(|ranges| ranges.range(..steps.end).next_back()).filter(|(_, end)| **end >= steps.end);
        last.map(|(&start, _)| start.max(steps.start)).min().unwrap_or(steps.end)
    }
}
