//! Following the flow of data backward through the instructions of a run.
//!
//! Each location whose value is still to be explained is *wanted*, by the causes that read it. Reading a trace backward,
//! a write to a wanted location explains it, and makes wanted what that instruction had read.

use std::ops::Range;

use retrace_core::Step;
use rustc_hash::FxHashMap;

use super::trace::{self, Event, Location, Trace, is_register};
use super::why::{Cause, Origin, Why};
use crate::search::Windows;
use crate::{Level, Moment, Result, Session};

/// Steps traced at once: the widest spacing of the timeline's snapshots.
const WIDEST: Step = 1 << 17;

/// Who wants a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Want {
    /// A place in [`Why::causes`], or `None` for the value that was asked about.
    pub reader: Option<usize>,
    /// Set if the location was only loaded into this register, for a later step. If it turns out to have been stored
    /// from the same one, the register was merely saved and restored, and neither step is a cause.
    restores: Option<(Location, Step)>,
}

impl Want {
    pub fn by(reader: Option<usize>) -> Self {
        Self { reader, restores: None }
    }
}

pub(super) struct Slice<'a> {
    why: &'a mut Why,
    level: Level,
    wanted: FxHashMap<Location, Vec<Want>>,
    /// The cause for the step that is being read, once it is known to be one, and what it has wanted.
    open: Option<(usize, Vec<Location>)>,
    /// The line of the stretch that is being read, and the earliest of its instructions so far.
    stretch: Option<((u32, u32), Step)>,
    /// Whether the instruction that is being read is the work of one of the processor's carriers.
    is_carrying: bool,
    /// Causes this far from the value are not followed further.
    deepest: usize,
    most_causes: usize,
}

impl<'a> Slice<'a> {
    pub fn new(why: &'a mut Why, deepest: usize, most_causes: usize) -> Self {
        Self {
            level: why.level,
            why,
            wanted: FxHashMap::default(),
            open: None,
            stretch: None,
            is_carrying: false,
            deepest,
            most_causes,
        }
    }

    pub fn want(&mut self, locations: impl IntoIterator<Item = Location>, want: Want) {
        for location in locations {
            let wants = self.wanted.entry(location).or_default();
            if !wants.contains(&want) {
                wants.push(want);
                self.open.iter_mut().filter(|(open, _)| Some(*open) == want.reader).for_each(|it| it.1.push(location));
            }
        }
    }

    /// Makes the step in progress a cause of the value itself, which read these locations.
    pub fn begin_with(&mut self, step: Step, locations: impl IntoIterator<Item = Location>) {
        let cause = self.cause_of(None, step);
        self.want(locations, Want::by(Some(cause)));
    }

    /// Explains all that is wanted at a step.
    pub async fn run(&mut self, session: &mut Session, from: Step) -> Result<()> {
        let mut windows = Windows::new(0..from).at_most(WIDEST);
        while !self.wanted.is_empty() || self.open.is_some() {
            session.yield_if_due().await?;
            let moment = &mut *session.moment;
            self.pass_edit(moment, windows.left.end)?;
            let Some(last) = windows.left.clone().next_back() else { break };
            let interval = moment.timeline.interval(last);
            if self.open.is_none() && !self.wanted.keys().any(|&location| is_register(location)) {
                let addresses = self.wanted.keys().map(|&location| trace::address(moment.kind(), location));
                let cells: Vec<_> = addresses.map(|address| address..address + 1).collect();
                if !moment.may_write(interval, &cells)? {
                    (windows.left.end, self.stretch) = (interval.start, None);
                    continue;
                }
            }
            let Some(window) = windows.next(&moment.timeline) else { break };
            let trace = Trace::record(moment, window.clone())?;
            windows.left.end = trace.start;
            self.read_backward(moment, &trace.events, window.end);
        }
        // What ran before the first step only set the program up.
        if let Some((cause, _)) = self.open.take() {
            self.why.forget(cause);
        }
        Ok(())
    }

    fn read_backward(&mut self, moment: &Moment, events: &[Event], mut step: Step) {
        let mut end = events.len();
        for (at, event) in events.iter().enumerate().rev() {
            let &Event::Begin(pc) = event else { continue };
            step -= 1;
            if let Some(line) = (self.level == Level::Processor).then(|| moment.symbols.own_line(pc)).flatten()
                && let Some((_, resumed)) = self.stretch.replace((line, step)).filter(|&(later, _)| later != line)
            {
                self.close(resumed);
            }
            if self.level == Level::Language {
                // Backward, a routine that could work for any caller is reached from the caller that it returned to.
                self.is_carrying = moment.symbols.carries(pc).unwrap_or(self.is_carrying);
            }
            for group in events[at + 1..end].split(|event| *event == Event::Separate).rev() {
                if self.is_carrying { self.look_through(group) } else { self.read_group(group, step) }
            }
            end = at;
            if moment.symbols.begins_step(self.level, pc) {
                self.stretch = None;
                self.close(step);
            }
            if self.wanted.is_empty() && self.open.is_none() {
                return;
            }
        }
    }

    /// Passes the wants of what a carrier wrote on to what it read.
    fn look_through(&mut self, events: &[Event]) {
        let mut wants = Vec::new();
        for event in events.iter().rev() {
            match event {
                Event::Write(written) => {
                    wants.extend(written.clone().filter_map(|it| self.wanted.remove(&it)).flatten())
                }
                Event::Read(read) => wants.iter().for_each(|want| self.want(read.clone(), Want::by(want.reader))),
                _ => {}
            }
        }
    }

    /// Takes events in which each write depends on the reads before it.
    fn read_group(&mut self, events: &[Event], step: Step) {
        let mut cause = None;
        for (at, event) in events.iter().enumerate().rev() {
            match (event, cause) {
                (Event::Write(written), _) => {
                    let copied = copied_from(&events[..at]);
                    for location in written.clone() {
                        for want in self.wanted.remove(&location).unwrap_or_default() {
                            cause = self.explain(want, location, copied.clone(), step).or(cause);
                        }
                    }
                }
                (Event::Read(read), Some(cause)) => self.want(read.clone(), Want::by(Some(cause))),
                (Event::Input, Some(cause)) => self.why.causes[cause].origin = Origin::Input,
                _ => {}
            }
        }
    }

    /// Deals with one want of a location that is written. Returns the cause that now wants what was read, if any.
    fn explain(&mut self, want: Want, written: Location, copied: Option<Range<Location>>, step: Step) -> Option<usize> {
        let is_own = self.open.as_ref().is_some_and(|(open, _)| Some(*open) == want.reader);
        let reader = match (want.restores, copied) {
            (Some((register, _)), Some(source)) if source.start == register => {
                self.want([register], Want::by(want.reader));
                return None;
            }
            (Some((_, loaded)), _) => self.why.loaded_at(want.reader, loaded),
            (None, Some(source)) if is_register(written) && !is_register(source.start) && !is_own => {
                self.want(source, Want { reader: want.reader, restores: Some((written, step)) });
                return None;
            }
            (None, _) => want.reader,
        };
        Some(self.cause_of(reader, step))
    }

    /// The cause for the step that is being read, which gave something to `reader`.
    fn cause_of(&mut self, reader: Option<usize>, step: Step) -> usize {
        let why = &mut *self.why;
        let cause = self.open.get_or_insert_with(|| (why.add(Cause::within(step)), Vec::new())).0;
        why.link(cause, reader);
        cause
    }

    /// The step that was being read began here.
    fn close(&mut self, step: Step) {
        let Some((index, locations)) = self.open.take() else { return };
        let is_last = self.why.causes[index].depth >= self.deepest || self.why.causes.len() >= self.most_causes;
        let cause = &mut self.why.causes[index];
        (cause.step, cause.is_placed) = (step, true);
        for location in locations.into_iter().filter(|_| is_last) {
            let Some(wants) = self.wanted.get_mut(&location) else { continue };
            if wants.extract_if(.., |want| want.reader == Some(index)).count() > 0 {
                cause.unexplained.push(location);
            }
            if wants.is_empty() {
                self.wanted.remove(&location);
            }
        }
    }

    /// If the machine was changed from outside at this step, that explains whatever it changed.
    fn pass_edit(&mut self, moment: &mut Moment, step: Step) -> Result<()> {
        let Some(words) = moment.timeline.edit_at(step) else { return Ok(()) };
        let values = |moment: &Moment| -> Vec<_> {
            self.wanted.keys().map(|&location| (location, trace::whole(moment, location))).collect()
        };
        moment.seek(step)?;
        let after = values(moment);
        moment.seek(step.saturating_sub(1))?;
        let mut edit = None;
        for ((location, _), _) in values(moment).into_iter().zip(after).filter(|(before, after)| before != after) {
            for want in self.wanted.remove(&location).unwrap_or_default() {
                let origin = Origin::Edit(words.clone());
                let cause =
                    *edit.get_or_insert_with(|| self.why.add(Cause { origin, is_placed: true, ..Cause::within(step) }));
                let reader = want.restores.map_or(want.reader, |(_, loaded)| self.why.loaded_at(want.reader, loaded));
                self.why.link(cause, reader);
            }
        }
        Ok(())
    }

    /// Loads that nothing earlier explains are causes after all: they brought in the program's constants.
    pub fn finish(mut self) {
        let mut loads: Vec<_> = self.wanted.drain().flat_map(|(_, wants)| wants).collect();
        loads.sort_by_key(|want| (want.restores, want.reader));
        for want in loads {
            want.restores.map(|(_, step)| self.why.loaded_at(want.reader, step));
        }
    }
}

/// The one place that an instruction had read, if it had read just one.
fn copied_from(events: &[Event]) -> Option<Range<Location>> {
    let mut sources = events.iter().rev().take_while(|event| !matches!(event, Event::Write(_)));
    match (sources.next(), sources.next()) {
        (Some(Event::Read(source)), None) if events.iter().filter(|it| matches!(it, Event::Read(_))).count() == 1 => {
            Some(source.clone())
        }
        _ => None,
    }
}
