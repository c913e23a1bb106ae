//! Replaying under traps, and examining each instant at which they pause the machine.

use retrace_core::{Address, Exit, Machine, Run, Step, Trap, Traps};
use retrace_snapshot::{Advance, Frontier, Interval};

use super::Goal;
use super::condition::Conditions;
use super::watch::{Sample, Watch};
use crate::inspect::names::{Data, Referent};
use crate::points::{Place, Target, Watched};
use crate::spaces::ProgramTraps;
use crate::{Level, Moment, Point, PointKind, Result, Stop, Trigger};

/// The most steps that are run without looking up, where the machine pauses often and is sent straight on.
const LONGEST_RUN: Step = 1 << 18;

/// A watched value that is found to have changed.
#[derive(Clone, Debug)]
pub(super) struct Change<'a> {
    pub point: &'a Point,
    /// The value before it, and after.
    pub samples: [Sample; 2],
    /// The step at which it was noticed.
    pub step: Step,
    /// A step of this level made it.
    pub grain: Level,
}

/// What there is to stop for at one instant.
pub(super) struct Sighting<'a> {
    pub hit: Option<Stop>,
    pub change: Option<Change<'a>>,
}

pub(super) struct Scanner<'a> {
    goal: Goal<'a>,
    breakpoints: Vec<(&'a Point, &'a Place)>,
    accesses: Vec<(&'a Point, Data)>,
    pub watches: Vec<Watch<'a>>,
    /// The watchpoint for each watch.
    pub watchpoints: Vec<&'a Point>,
    /// For the goal, the breakpoints and the watched storage.
    quiet: ProgramTraps,
    /// The same, and the instants at which values are compared. It is used while one may have changed.
    alert: ProgramTraps,
    /// Whether anything but a watchpoint can stop the search short of its bound.
    has_places: bool,
    /// What the last instruction did that a read or access watchpoint is for.
    accessed: Option<(&'a Point, Data)>,
    /// Whether the machine's exceptions and its failure are stopped for.
    catches: bool,
    /// The step before the last instruction that was found to meet one, or at which a forward search began.
    raised: Option<Step>,
    pub conditions: Conditions,
    /// The addresses of the goal and the breakpoints, in rising order. Others are trapped for conditions and watches.
    places: Vec<Address>,
    /// Whether the language's steps are trapped for the conditions' sake.
    traps_steps: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(moment: &mut Moment, mut goal: Goal<'a>, points: &'a [Point], level: Level) -> Self {
        let (mut breakpoints, mut accesses, mut watches) = (Vec::new(), Vec::new(), Vec::new());
        for point in points.iter().filter(|point| point.enabled) {
            match &point.target {
                Target::Place(place) => breakpoints.push((point, place)),
                Target::Watched(Watched::Data(data)) if point.kind != PointKind::Watch => accesses.push((point, *data)),
                Target::Watched(watched) => watches.push((point, Watch::new(moment, watched, &point.space, level))),
            }
        }
        let (watchpoints, watches): (Vec<_>, Vec<_>) = watches.into_iter().unzip();
        goal.addresses.iter_mut().for_each(|addresses| addresses.sort_unstable());
        let mut places = goal.addresses.clone().unwrap_or_default();
        let (mut quiet, mut alert) = (moment.program_traps(&places), moment.program_traps(&places));
        for traps in [&mut quiet, &mut alert] {
            breakpoints.iter().for_each(|(point, it)| traps.arm_arrivals(moment, &point.space, &it.addresses(moment)));
            accesses.iter().for_each(|(point, data)| traps.arm(moment, &point.space, Trap::Read, data.cells()));
        }
        places.extend(breakpoints.iter().flat_map(|(_, place)| place.addresses(moment)));
        places.sort();
        for watch in &watches {
            alert.arm_arrivals(moment, &watch.presence.space, &watch.addresses(moment).unwrap_or_default());
            quiet.arm_arrivals(moment, &watch.presence.space, &watch.own_lines(moment));
        }
        let catches =
            moment.symbols.error_point.is_none() && breakpoints.iter().any(|(_, it)| matches!(it, Place::Error));
        [&mut quiet, &mut alert].into_iter().for_each(|traps| traps.storage.catch_exceptions(catches));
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
            conditions: Conditions::default(),
            places,
            traps_steps: false,
        };
        scanner.arm_writes(moment);
        scanner
    }

    pub fn finish(self, moment: &mut Moment) {
        moment.return_traps(self.quiet.storage);
        moment.return_traps(self.alert.storage);
    }

    pub fn bound(&self) -> Option<Step> {
        self.goal.bound
    }

    /// Whether only its bound or an end of history can stop the search.
    pub fn is_idle(&self) -> bool {
        !self.has_places && self.watches.is_empty()
    }

    /// The addresses to which the replay has come since this was last asked.
    pub fn take_visited(&mut self) -> Vec<Address> {
        [self.quiet.storage.take_visited(), self.alert.storage.take_visited()].concat()
    }

    /// Whether an interval can be passed over, because nothing in it can stop the search. `samples` are the watched
    /// values at one end of it.
    pub fn rules_out<'s>(
        &self,
        moment: &mut Moment,
        interval: Interval,
        samples: impl Iterator<Item = Option<&'s Sample>>,
    ) -> Result<bool> {
        Ok(!self.has_places && self.rules_out_changes(moment, interval, samples)?)
    }

    /// The same, for the watched values alone.
    pub fn rules_out_changes<'s>(
        &self,
        moment: &mut Moment,
        interval: Interval,
        samples: impl Iterator<Item = Option<&'s Sample>>,
    ) -> Result<bool> {
        let cells: Option<Vec<_>> = samples.map(|sample| sample?.depends_on.as_deref()).collect();
        let Some(cells) = cells.filter(|_| self.watches.iter().all(|watch| watch.presence.is_fixed)) else {
            return Ok(false);
        };
        for cells in cells.into_iter().chain(self.watches.iter().map(|watch| watch.parts.cells())) {
            if moment.may_write(interval, cells)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether nothing but a write to watched storage can stop the search from here on.
    pub fn waits_for_write(&self) -> bool {
        !self.has_places && !self.watches.iter().any(|watch| watch.hinted || !watch.presence.is_fixed)
    }

    /// Notes that the machine has changed unseen.
    pub fn suspect_all(&mut self) {
        self.watches.iter_mut().for_each(Watch::suspect_all);
        self.conditions.forget_values();
    }

    fn arm_writes(&mut self, moment: &Moment) {
        for traps in [&mut self.quiet, &mut self.alert] {
            traps.disarm(Trap::Write);
            self.watches.iter().for_each(|watch| watch.arm_writes(moment, traps));
            for (point, data) in self.accesses.iter().filter(|(point, _)| point.kind == PointKind::Access) {
                traps.arm(moment, &point.space, Trap::Write, data.cells());
            }
        }
    }

    /// Takes the values at this instant as the ones to compare with.
    pub fn start_from_here(&mut self, moment: &mut Moment) -> Result<()> {
        self.raised = Some(moment.step());
        for watch in &mut self.watches {
            watch.last = watch.sample(moment)?;
            watch.hinted = false;
            if watch.last.as_ref().is_none_or(|last| last.depends_on.is_none() || last.step != moment.step()) {
                watch.suspect_all();
            }
        }
        self.arm_writes(moment);
        Ok(())
    }

    /// Forgets the values, for a stretch that does not follow on from the last.
    pub fn start_afresh(&mut self) {
        for watch in &mut self.watches {
            (watch.first, watch.last) = (None, None);
            watch.presence.forget();
        }
        self.suspect_all();
        (self.accessed, self.raised) = (None, None);
    }

    /// Runs to the next instant that may matter, or says why history goes no further.
    pub fn advance(&mut self, moment: &mut Moment, until: Step) -> Result<Option<Frontier>> {
        // Under an operating system values are compared at instructions, which need no traps.
        let is_alert = !moment.has_spaces() && self.watches.iter().any(|watch| watch.hinted);
        let single = (self.goal.addresses.is_none() && moment.is_running())
            || self.watches.iter().any(|watch| watch.needs_single_step(moment));
        self.watches.iter_mut().for_each(|watch| watch.presence.depart(moment));
        let until = if single { moment.step() + 1 } else { until };
        let advance = self.run(moment, until, is_alert)?;
        let traps = if is_alert { &mut self.alert } else { &mut self.quiet };
        let [read, written] =
            [Trap::Read, Trap::Write].map(|trap| traps.storage.take(trap).then(|| traps.storage.last_access(trap)));
        let has_raised = self.catches && (traps.storage.take_exception() || moment.has_failed());
        if traps.take_remapping() {
            self.watches.iter_mut().for_each(Watch::note_remapping);
        }
        if let Some(written) = &written {
            self.watches.iter_mut().for_each(|watch| watch.note_write(written, moment));
        }
        self.accessed = self.accesses.iter().copied().find(|(point, data)| {
            let written = written.iter().filter(|_| point.kind == PointKind::Access);
            read.iter().chain(written).any(|access| traps.is_access_to(moment, &point.space, data.cells(), access))
        });
        if advance == Advance::Edited {
            self.suspect_all();
        }
        // The stop is before the instruction, as a breakpoint's is, but only running it shows that it is at fault.
        if let Some(before) = moment.step().checked_sub(1).filter(|&before| has_raised && self.raised != Some(before)) {
            (self.raised, self.accessed) = (Some(before), None);
            return moment.seek(before).map(|()| None);
        }
        Ok(if let Advance::Stopped(frontier) = advance { Some(frontier) } else { None })
    }

    /// Runs under one set of traps. The machine is sent straight on from a breakpoint whose condition is false, and from
    /// a line at which a watched local has nothing to report. That costs far less than examining the instant.
    fn run(&mut self, moment: &mut Moment, until: Step, is_alert: bool) -> Result<Advance> {
        let Self { goal, breakpoints, watches, watchpoints, quiet, alert, conditions, traps_steps, .. } = self;
        let (symbols, until) = (&*moment.symbols, until.min(moment.step() + LONGEST_RUN));
        let traps = if is_alert { alert } else { quiet };
        traps.follow(&moment.spaces, moment.cursor.machine());
        let (traps, has_spaces) = (&mut traps.storage, moment.has_spaces());
        let mut is_uneventful = |machine: &dyn Machine, traps: &Traps| {
            let pc = machine.pc();
            let is_false = |point: &Point| conditions.is_known_false(point, pc, symbols, machine);
            let misses = |&(point, place): &(&Point, &Place)| matches!(place, Place::Addresses(addresses) if !addresses.contains(&pc) || is_false(point));
            let is_quiet = |(watch, &point): (&mut Watch<'_>, &&Point)| match watch.hinted {
                true => watch.keep_up(machine, pc, || is_false(point)),
                false => !watch.is_resumed(symbols, machine, pc),
            };
            // The index and the conditions must see each step of a language.
            !(has_spaces || *traps_steps || traps.has_sprung() || symbols.begins_step(Level::Language, pc))
                && traps.is_armed(Trap::Execute, pc)
                && goal.addresses.as_ref().is_some_and(|addresses| addresses.binary_search(&pc).is_err())
                && breakpoints.iter().all(misses)
                && watches.iter_mut().zip(&*watchpoints).all(is_quiet)
        };
        let mut run = |machine: &mut dyn Machine, limit| {
            let mut done = 0;
            loop {
                let Run { steps, exit } = machine.run_trapped(limit - done, traps);
                done += steps;
                if steps == 0 || done == limit || !matches!(exit, Exit::Paused) || !is_uneventful(machine, traps) {
                    return Run { steps: done, exit };
                }
            }
        };
        Ok(moment.timeline.advance_by(&mut moment.cursor, until, &mut run)?)
    }

    /// What the last instruction did that a read or access watchpoint is for.
    pub fn access(&mut self, moment: &mut Moment) -> Result<Option<Change<'a>>> {
        let Some((point, data)) = self.accessed.take() else { return Ok(None) };
        if !self.conditions.allow(point, moment)? {
            return Ok(None);
        }
        let value = moment
            .in_space(&point.space, |moment| moment.variable_of("", &Referent::Data(data)))
            .map(|variable| variable.value);
        let sample = Sample::of_text(moment.step(), value);
        Ok(Some(Change { point, samples: [sample.clone(), sample], step: moment.step(), grain: Level::Machine }))
    }

    /// What there is to stop for here. `is_last` says that history goes no further.
    pub fn examine(&mut self, moment: &mut Moment, is_last: bool) -> Result<Sighting<'a>> {
        self.follow_conditions(moment)?;
        let hit = self.hit(moment)?;
        let mut change = self.access(moment)?;
        let mut moved = false;
        for watch in self.watches.iter_mut().filter(|watch| !watch.hinted) {
            watch.hinted = watch.is_resumed(&moment.symbols, moment.machine(), moment.machine().pc());
        }
        for (watch, &point) in self.watches.iter_mut().zip(&self.watchpoints).filter(|(watch, _)| watch.hinted) {
            // A stop in the middle of a step must not lose a change that the step has already made.
            let is_due = watch.is_due(moment) || (watch.is_continuous() && (hit.is_some() || is_last));
            let Some(mut sample) = is_due.then(|| watch.sample(moment)).transpose()?.flatten() else { continue };
            let (traps, frame_cell) =
                (&mut [&mut self.quiet.storage, &mut self.alert.storage], watch.frame_cell.clone());
            watch.hinted = sample.depends_on.is_none() && !watch.wait_for_call(moment, traps);
            watch.parts.arm_new(traps);
            moved |= watch.frame_cell != frame_cell;
            moved |= watch.last.as_ref().is_none_or(|last| last.depends_on != sample.depends_on);
            if let Some(mut last) = watch.last.take().filter(|_| change.is_none()) {
                sample.inherit_text(&mut last);
                if watch.may_differ(&last, &sample)
                    && self.conditions.allow(point, moment)?
                    && watch.differs(moment, &mut last, &mut sample)?
                {
                    change = Some(Change {
                        point,
                        samples: [last, sample.clone()],
                        step: moment.step(),
                        grain: watch.grain,
                    });
                }
            }
            watch.first.get_or_insert_with(|| sample.clone());
            watch.last = Some(sample);
        }
        if moved {
            self.arm_writes(moment);
        }
        Ok(Sighting { hit, change })
    }

    /// Lets the conditions see each of the language's steps, from when they first ask to.
    fn follow_conditions(&mut self, moment: &mut Moment) -> Result<()> {
        if self.conditions.need_steps() && !self.traps_steps {
            let steps = moment.symbols.whole_addresses();
            self.quiet.arm_arrivals(moment, &moment.spaces.view, &steps);
            self.alert.arm_arrivals(moment, &moment.spaces.view, &steps);
            self.traps_steps = true;
        }
        self.conditions.note_step(moment)
    }

    fn hit(&mut self, moment: &mut Moment) -> Result<Option<Stop>> {
        let (pc, has_spaces) = (moment.cursor.machine().pc(), moment.has_spaces());
        self.quiet.follow(&moment.spaces, moment.cursor.machine());
        let is_trapped =
            self.quiet.storage.is_armed(Trap::Execute, pc) && (has_spaces || self.places.binary_search(&pc).is_ok());
        let is_raised = self.catches && self.raised == Some(moment.step());
        for (point, place) in self.breakpoints.iter().filter(|_| is_trapped || is_raised) {
            let is_reached = (is_raised && matches!(place, Place::Error))
                || (is_trapped && moment.in_space(&point.space, |moment| place.is_reached(moment))?);
            if is_reached && self.conditions.allow(point, moment)? {
                return Ok(Some(Stop::Breakpoint(point.id)));
            }
        }
        let is_own = |addresses: &Vec<Address>| moment.is_running() && addresses.binary_search(&moment.pc()).is_ok();
        let is_candidate = self.goal.addresses.as_ref().is_none_or(|it| is_trapped && (!has_spaces || is_own(it)));
        let arrived = self.goal.bound == Some(moment.step()) || (is_candidate && (self.goal.test)(moment)?);
        Ok(arrived.then_some(Stop::Step))
    }
}

impl Change<'_> {
    /// The watchpoint, with the old value and the new.
    pub fn trigger(&mut self, moment: &mut Moment) -> Result<Trigger> {
        let mut trigger = Trigger { id: self.point.id, before: None, after: None };
        if let (Target::Watched(watched), [before, after]) = (&self.point.target, &mut self.samples) {
            (trigger.before, trigger.after) = (before.text(watched, moment)?, after.text(watched, moment)?);
        }
        Ok(trigger)
    }
}
