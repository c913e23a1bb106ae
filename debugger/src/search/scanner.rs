//! Replaying under traps, and examining each instant at which they pause the machine.

use std::ops::Range;

use retrace_core::{Address, Step, Trap, Traps};
use retrace_snapshot::{Advance, Frontier, Interval, Watcher};

use super::Goal;
use super::watch::{Sample, Watch};
use crate::inspect::names::{Data, Referent};
use crate::moment::arm;
use crate::points::{Place, Target, Watched};
use crate::{Level, Moment, Point, PointKind, Result, Stop, Trigger};

/// A watched value that is found to have changed.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub trigger: Trigger,
    /// The step at which it was noticed.
    pub step: Step,
    /// A step of this level made it.
    pub grain: Level,
    /// The storage that held a language's variable before it.
    pub cells: Vec<Range<Address>>,
}

/// What there is to stop for at one instant.
pub(super) struct Sighting {
    pub hit: Option<Stop>,
    pub change: Option<Change>,
}

pub(super) struct Scanner<'a> {
    goal: Goal<'a>,
    breakpoints: Vec<(&'a Point, &'a Place)>,
    accesses: Vec<(&'a Point, Data)>,
    pub watches: Vec<Watch<'a>>,
    /// The watchpoint for each watch.
    pub watchpoints: Vec<&'a Point>,
    /// For the goal, the breakpoints and the watched storage.
    quiet: Traps,
    /// The same, and the instants at which values are compared. It is used while one may have changed.
    alert: Traps,
    /// Whether anything but a watchpoint can stop the search short of its bound.
    has_places: bool,
    /// What the last instruction did that a read or access watchpoint is for.
    accessed: Option<(&'a Point, Data)>,
    /// Whether the machine's exceptions and its failure are stopped for.
    catches: bool,
    /// The step before the last instruction that was found to meet one, or at which a forward search began.
    raised: Option<Step>,
}

impl<'a> Scanner<'a> {
    pub fn new(moment: &mut Moment, goal: Goal<'a>, points: &'a [Point], level: Level) -> Self {
        let (mut breakpoints, mut accesses, mut watches) = (Vec::new(), Vec::new(), Vec::new());
        for point in points.iter().filter(|point| point.enabled) {
            match &point.target {
                Target::Place(place) => breakpoints.push((point, place)),
                Target::Watched(Watched::Data(data)) if point.kind != PointKind::Watch => accesses.push((point, *data)),
                Target::Watched(watched) => watches.push((point, Watch::new(watched, level))),
            }
        }
        let (watchpoints, watches): (Vec<_>, Vec<_>) = watches.into_iter().unzip();
        let mut places = goal.addresses.clone().unwrap_or_default();
        places.extend(breakpoints.iter().flat_map(|(_, place)| place.addresses(moment)));
        let (mut quiet, mut alert) = (moment.traps_at(&places), moment.traps_at(&places));
        for traps in [&mut quiet, &mut alert] {
            accesses.iter().for_each(|(_, data)| traps.arm(Trap::Read, data.cells()));
        }
        watches.iter().filter_map(|watch| watch.addresses(moment)).for_each(|addresses| arm(&mut alert, &addresses));
        let catches =
            moment.symbols.error_point.is_none() && breakpoints.iter().any(|(_, it)| matches!(it, Place::Error));
        [&mut quiet, &mut alert].into_iter().for_each(|traps| traps.catch_exceptions(catches));
        let has_places = catches || goal.addresses.is_none() || !places.is_empty() || !accesses.is_empty();
        let mut scanner = Self {
            goal,
            breakpoints,
            accesses,
            watches,
            watchpoints,
            quiet,
            alert,
            has_places,
            accessed: None,
            catches,
            raised: None,
        };
        scanner.arm_writes();
        scanner
    }

    pub fn finish(self, moment: &mut Moment) {
        moment.return_traps(self.quiet);
        moment.return_traps(self.alert);
    }

    pub fn bound(&self) -> Option<Step> {
        self.goal.bound
    }

    /// Whether only its bound or an end of history can stop the search.
    pub fn is_idle(&self) -> bool {
        !self.has_places && self.watches.is_empty()
    }

    /// Whether an interval can be passed over, because nothing in it can stop the search. `samples` are the watched
    /// values at one end of it.
    pub fn rules_out<'s>(
        &self,
        moment: &mut Moment,
        interval: Interval,
        samples: impl Iterator<Item = Option<&'s Sample>>,
    ) -> Result<bool> {
        let cells: Option<Vec<_>> = samples.map(|sample| sample?.depends_on.as_ref()).collect();
        let Some(cells) = cells.filter(|_| !self.has_places) else { return Ok(false) };
        for cells in cells {
            if moment.may_write(interval, cells)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn arm_writes(&mut self) {
        let watched = self.watches.iter().filter_map(|watch| watch.last.as_ref()?.depends_on.as_ref()).flatten();
        let accessed = self.accesses.iter().filter(|(point, _)| point.kind == PointKind::Access);
        let cells: Vec<_> = watched.cloned().chain(accessed.map(|(_, data)| data.cells())).collect();
        for traps in [&mut self.quiet, &mut self.alert] {
            traps.disarm(Trap::Write);
            cells.iter().for_each(|cells| traps.arm(Trap::Write, cells.clone()));
        }
    }

    /// Takes the values at this instant as the ones to compare with.
    pub fn start_from_here(&mut self, moment: &mut Moment) -> Result<()> {
        self.raised = Some(moment.step());
        for watch in &mut self.watches {
            watch.last = watch.sample(moment)?;
            watch.hinted =
                watch.last.as_ref().is_none_or(|last| last.depends_on.is_none() || last.step != moment.step());
        }
        self.arm_writes();
        Ok(())
    }

    /// Forgets the values, for a stretch that does not follow on from the last.
    pub fn start_afresh(&mut self) {
        for watch in &mut self.watches {
            (watch.first, watch.last, watch.hinted) = (None, None, true);
        }
        (self.accessed, self.raised) = (None, None);
    }

    /// Runs to the next instant that may matter, or says why history goes no further.
    pub fn advance(&mut self, moment: &mut Moment, until: Step) -> Result<Option<Frontier>> {
        let mut hinted = self.watches.iter().filter(|watch| watch.hinted).peekable();
        let traps = if hinted.peek().is_some() { &mut self.alert } else { &mut self.quiet };
        let single = self.goal.addresses.is_none() || hinted.any(|watch| watch.grain == Level::Machine);
        let until = if single { moment.step() + 1 } else { until };
        let advance = moment.advance(until, Watcher::Traps(traps))?;
        let [read, written] = [Trap::Read, Trap::Write].map(|trap| traps.take(trap).then(|| traps.last_access(trap)));
        let has_raised = self.catches && (traps.take_exception() || moment.has_failed());
        if written.is_some() || advance == Advance::Edited {
            self.watches.iter_mut().for_each(|watch| watch.hinted = true);
        }
        self.accessed = self.accesses.iter().copied().find(|(point, data)| {
            let written = written.iter().filter(|_| point.kind == PointKind::Access);
            read.iter().chain(written).any(|access| access.start < data.cells().end && data.address < access.end)
        });
        // The stop is before the instruction, as a breakpoint's is, but only running it shows that it is at fault.
        if let Some(before) = moment.step().checked_sub(1).filter(|&before| has_raised && self.raised != Some(before)) {
            (self.raised, self.accessed) = (Some(before), None);
            return moment.seek(before).map(|()| None);
        }
        Ok(if let Advance::Stopped(frontier) = advance { Some(frontier) } else { None })
    }

    /// What the last instruction did that a read or access watchpoint is for.
    pub fn access(&mut self, moment: &mut Moment) -> Result<Option<Change>> {
        let Some((point, data)) = self.accessed.take() else { return Ok(None) };
        let value = moment.variable_of("", &Referent::Data(data)).map(|variable| variable.value);
        let trigger = Trigger { id: point.id, before: value.clone(), after: value };
        let change = Change { trigger, step: moment.step(), grain: Level::Machine, cells: Vec::new() };
        Ok(allows(point, moment)?.then_some(change))
    }

    /// What there is to stop for here. `is_last` says that history goes no further.
    pub fn examine(&mut self, moment: &mut Moment, is_last: bool) -> Result<Sighting> {
        let hit = self.hit(moment)?;
        let mut change = self.access(moment)?;
        let mut moved = false;
        for (watch, point) in self.watches.iter_mut().zip(&self.watchpoints).filter(|(watch, _)| watch.hinted) {
            // A stop in the middle of a step must not lose a change that the step has already made.
            let is_due = watch.is_due(moment) || (watch.is_continuous() && (hit.is_some() || is_last));
            let Some(sample) = is_due.then(|| watch.sample(moment)).transpose()?.flatten() else { continue };
            watch.hinted = sample.depends_on.is_none();
            moved |= watch.last.as_ref().is_none_or(|last| last.depends_on != sample.depends_on);
            if let Some(last) = watch.last.take().filter(|_| change.is_none())
                && watch.differs(&last, &sample)
                && allows(point, moment)?
            {
                change = Some(Change::new(point, watch, last, &sample, moment.step()));
            }
            watch.first.get_or_insert_with(|| sample.clone());
            watch.last = Some(sample);
        }
        if moved {
            self.arm_writes();
        }
        Ok(Sighting { hit, change })
    }

    fn hit(&mut self, moment: &mut Moment) -> Result<Option<Stop>> {
        let is_trapped = self.quiet.is_armed(Trap::Execute, moment.machine().pc());
        let is_raised = self.catches && self.raised == Some(moment.step());
        for (point, place) in self.breakpoints.iter().filter(|_| is_trapped || is_raised) {
            let is_reached =
                (is_raised && matches!(place, Place::Error)) || (is_trapped && place.is_reached(moment)?);
            if is_reached && allows(point, moment)? {
                return Ok(Some(Stop::Breakpoint(point.id)));
            }
        }
        let is_candidate = is_trapped || self.goal.addresses.is_none();
        let arrived = self.goal.bound == Some(moment.step()) || (is_candidate && (self.goal.test)(moment)?);
        Ok(arrived.then_some(Stop::Step))
    }
}

impl Change {
    pub fn new(point: &Point, watch: &Watch<'_>, before: Sample, after: &Sample, step: Step) -> Self {
        let trigger = Trigger { id: point.id, before: before.value, after: after.value.clone() };
        let cells = if before.cells.is_empty() { before.depends_on.unwrap_or_default() } else { before.cells };
        let is_language = matches!(watch.watched, Watched::Language(_));
        Self { trigger, step, grain: watch.grain, cells: if is_language { cells } else { Vec::new() } }
    }
}

/// Whether a point's condition holds.
pub(super) fn allows(point: &Point, moment: &mut Moment) -> Result<bool> {
    point.condition.as_ref().map_or(Ok(true), |(_, condition)| moment.holds(condition, point.scope()))
}
