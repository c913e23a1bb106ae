//! What a backward search takes from the index, so as to skip steps, and what it leaves there for the next.

use std::ops::Range;

use retrace_core::{Address, Step};

use super::Goal;
use super::scanner::Scanner;
use crate::index::{BackgroundSurvey, Breakpoint, Survey};
use crate::points::Target;
use crate::{Moment, Point, PointKind, Result, Session};

/// A search that ends within this many steps, as most do, is not worth surveying.
const NEAR: Step = 1 << 14;

pub(super) struct Skipper<'a> {
    epoch: u64,
    /// The step at which the search began.
    origin: Step,
    breakpoints: Vec<Breakpoint<'a>>,
    /// The goal's addresses, or `None` if the search can stop for something that has no address.
    addresses: Option<Vec<Address>>,
    sees_language: bool,
    survey: Option<Survey>,
    /// The survey has seen all its steps from this one on.
    surveyed: Step,
    /// Whether the last interval that was surveyed reached none of the places. The next will probably not either, so
    /// a second core can rule it out without looking at conditions.
    is_far: bool,
    allows_threads: bool,
    background: Option<BackgroundSurvey>,
}

impl<'a> Skipper<'a> {
    pub fn new(session: &Session, goal: &Goal<'_>, points: &'a [Point]) -> Self {
        let moment = &*session.moment;
        let enabled = || points.iter().filter(|point| point.enabled);
        let places = enabled().filter_map(|point| match &point.target {
            Target::Place(place) => Some(Breakpoint {
                place,
                space: &point.space,
                condition: point.condition().map(|text| (text, point.scope().level)),
            }),
            _ => None,
        });
        let breakpoints: Vec<_> = places.collect();
        let has_addresses = enabled().all(|point| matches!(point.kind, PointKind::Break | PointKind::Watch));
        let sees_language = moment.symbols.debug.protocol.is_some_and(|protocol| {
            goal.addresses.as_ref().is_some_and(|addresses| addresses.contains(&protocol.step))
                || breakpoints.iter().any(|it| it.place.addresses(moment).contains(&protocol.step))
        });
        let (epoch, origin) = (moment.timeline.epoch(), moment.step());
        let addresses = goal.addresses.clone().filter(|_| has_addresses);
        Self {
            epoch,
            origin,
            breakpoints,
            addresses,
            sees_language,
            survey: None,
            surveyed: origin,
            is_far: false,
            allows_threads: session.files.allows_threads(),
            background: None,
        }
    }

    /// Of some steps in one interval, the earliest from which it is known that only a change of value can stop the search.
    pub fn clear_from(&self, moment: &mut Moment, steps: Range<Step>) -> Step {
        if self.addresses.as_ref().is_none_or(|addresses| moment.may_have_run(addresses, &steps)) {
            return steps.end;
        }
        self.breakpoints.iter().map(|&it| moment.clear_from(it, &steps)).fold(steps.start, Step::max)
    }

    /// The machine stands at the start of a window, which is about to be replayed.
    pub fn begin_window(&mut self, moment: &mut Moment, scanner: &mut Scanner<'_>, window: &Range<Step>) -> Result<()> {
        // Steps that were skipped have not been seen.
        self.survey.take_if(|_| self.surveyed != window.end);
        if self.survey.is_none() && self.origin - window.start > NEAR && !moment.has_spaces() {
            scanner.take_visited();
            let start = moment.timeline.interval(window.start).start;
            self.survey = Some(Survey::new(moment, start..window.end, self.sees_language));
        }
        self.survey.iter_mut().for_each(|survey| survey.add([moment.machine().pc()]));
        let interval = moment.timeline.interval(window.start);
        let is_worthwhile = self.allows_threads && self.is_far;
        if is_worthwhile && scanner.watches.is_empty() && *window == (interval.start..interval.end) && window.start > 0
        {
            let earlier = moment.timeline.interval(window.start - 1);
            self.background = BackgroundSurvey::start(moment, earlier, self.sees_language)?;
        }
        Ok(())
    }

    /// Looks at an instant at which the replay has paused.
    pub fn look(&mut self, moment: &mut Moment) {
        self.survey.iter_mut().for_each(|survey| survey.look(moment));
    }

    pub fn end_window(&mut self, moment: &mut Moment, scanner: &mut Scanner<'_>, window: &Range<Step>) {
        self.surveyed = window.start;
        if let Some(mut survey) = self.survey.take_if(|survey| survey.steps().start == window.start) {
            survey.add(scanner.take_visited());
            let steps = survey.steps().clone();
            survey.finish(moment);
            self.is_far = self.clear_from(moment, steps) == window.start;
        }
        self.background.take().into_iter().for_each(|background| background.finish(moment));
    }

    /// No breakpoint stops from this step to where the search began.
    pub fn finish(self, moment: &mut Moment, clear_from: Step) {
        if self.epoch == moment.timeline.epoch() {
            self.breakpoints.iter().for_each(|&it| moment.note_miss(it, clear_from..self.origin));
        }
    }
}
