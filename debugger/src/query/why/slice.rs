//! Following the flow of data backward through the instructions of a run.
//!
//! The bits whose values are still to be explained are *wanted*, by the causes that read them. Reading a trace backward,
//! a write to wanted bits explains them, and makes wanted what that instruction had read.

use std::ops::Range;

use retrace_core::{Address, Step, Word};
use rustc_hash::FxHashMap;

use super::rewriting::{Rewrite, rewrite};
use super::trace::{self, ALL, Event, Location, Trace, is_port, is_register};
use super::{Cause, Origin, Why};
use crate::symbols::Symbols;
use crate::{Level, Moment, Result};

/// Instructions within which a routine of the library is taken to return.
const LONGEST_RETURN: Step = 1 << 12;

/// Who wants some bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Want {
    /// A place in [`Why::causes`], or `None` for the value that was asked about.
    reader: Option<usize>,
    /// Set if the bits were only loaded into this register, for a later step. If they turn out to have been stored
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
    wanted: FxHashMap<Location, Vec<(Want, Word)>>,
    /// The cause for the step that is being read, once it is known to be one, and where it has wanted anything.
    open: Option<(usize, Vec<Location>)>,
    /// The line of the stretch that is being read, and the earliest of its instructions so far.
    stretch: Option<((u32, u32), Step)>,
    /// Whether the instruction that is being read is the work of one of the processor's carriers.
    is_carrying: bool,
    /// Whether the routine for which any helpers are working is one.
    is_for_carrier: bool,
    /// Bits of a location that do not count where they are read, back to a step; see [`Rewrite::cancelled`].
    cancelled: Option<(Location, Word, Step)>,
    /// Causes this far from the value are not followed further.
    deepest: usize,
    most_causes: usize,
    /// The cells below this one are registers too.
    accumulators: Location,
}

impl<'a> Slice<'a> {
    pub fn new(why: &'a mut Why, deepest: usize, most_causes: usize, accumulators: Location) -> Self {
        Self {
            why,
            wanted: FxHashMap::default(),
            open: None,
            stretch: None,
            is_carrying: false,
            is_for_carrier: false,
            cancelled: None,
            deepest,
            most_causes,
            accumulators,
        }
    }

    pub fn level(&self) -> Level {
        self.why.level
    }

    pub fn wanted(&self) -> impl Iterator<Item = Location> {
        self.wanted.keys().copied()
    }

    pub fn wanted_count(&self) -> usize {
        self.wanted.len()
    }

    /// Whether a cause has been found, and not yet the start of its step.
    pub fn is_within_cause(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_busy(&self) -> bool {
        !self.wanted.is_empty() || self.is_within_cause()
    }

    /// Says that what is read next does not adjoin what was read last.
    pub fn skip(&mut self) {
        self.stretch = None;
    }

    pub fn want(&mut self, places: impl IntoIterator<Item = (Location, Word)>, want: Want) {
        for (location, bits) in places.into_iter().filter(|&(_, bits)| bits != 0) {
            let wants = self.wanted.entry(location).or_default();
            if let Some((_, known)) = wants.iter_mut().find(|(known, _)| *known == want) {
                *known |= bits;
            } else {
                wants.push((want, bits));
                self.open.iter_mut().filter(|(open, _)| Some(*open) == want.reader).for_each(|it| it.1.push(location));
            }
        }
    }

    /// Removes the wants of some bits of a location that pass a test.
    fn take(&mut self, location: Location, bits: Word, test: impl Fn(Want) -> bool) -> Vec<(Want, Word)> {
        let Some(wants) = self.wanted.get_mut(&location) else { return Vec::new() };
        let mut taken = Vec::new();
        wants.retain_mut(|(want, wanted)| {
            if *wanted & bits != 0 && test(*want) {
                taken.push((*want, *wanted & bits));
                *wanted &= !bits;
            }
            *wanted != 0
        });
        if wants.is_empty() {
            self.wanted.remove(&location);
        }
        taken
    }

    /// Makes the step in progress a cause of the value itself, which read these places.
    pub fn begin_with(&mut self, step: Step, places: impl IntoIterator<Item = (Location, Word)>) {
        let cause = self.cause_of(None, step);
        self.want(places, Want::by(Some(cause)));
    }

    /// Reads the instructions at some steps, with which a trace ends. Returns whether any wrote what was wanted.
    pub fn read_backward(&mut self, moment: &Moment, events: &[Event], steps: Range<Step>) -> bool {
        let (level, symbols) = (self.level(), &*moment.symbols);
        // Where the steps are instructions, a word is rewritten by several of them.
        let has_long_steps = level == Level::Language || (level == Level::Processor && symbols.has_frame_rules());
        let is_boundary = |pc| has_long_steps && symbols.begins_step(level, pc);
        let (mut end, mut step, mut explained) = (events.len(), steps.end, false);
        for (at, event) in events.iter().enumerate().rev() {
            let &Event::Begin(pc) = event else { continue };
            if step == steps.start || !self.is_busy() {
                break;
            }
            step -= 1;
            if let Some(line) = (level == Level::Processor).then(|| symbols.own_line(pc)).flatten()
                && let Some((_, resumed)) = self.stretch.replace((line, step)).filter(|&(later, _)| later != line)
            {
                self.close(resumed);
            }
            self.note_carrier(symbols, pc);
            let lookup = if let Some(&Event::Lookup(index)) = events[..end].get(at + 1) { Some(index) } else { None };
            let first = at + 1 + usize::from(lookup.is_some());
            for group in events[first..end].split(|event| *event == Event::Separate).rev() {
                let start = end - group.len();
                let rewrite = |write: usize, location| rewrite(&events[..start + write], location, is_boundary);
                explained |= self.read_group(group, step, lookup.filter(|_| start == first), rewrite);
                end = start - 1;
            }
            end = at;
            if symbols.begins_step(level, pc) {
                self.stretch = None;
                self.close(step);
            }
        }
        explained
    }

    /// Backward, a routine that could work for any caller is reached from the caller that it returned to.
    fn note_carrier(&mut self, symbols: &Symbols, pc: Address) {
        if let Some(carries) = (self.level() == Level::Language).then(|| symbols.carries(pc)).flatten() {
            if symbols.debug.carriers.is_empty() || !symbols.is_helper(pc) {
                self.is_for_carrier = carries;
            }
            self.is_carrying = carries || self.is_for_carrier;
        }
    }

    /// Gets ready to read backward from a step that may lie in such a routine, by looking at where that returns.
    pub fn resume_at(&mut self, moment: &mut Moment, step: Step) -> Result<()> {
        moment.seek(step)?;
        if self.level() == Level::Language && !moment.symbols.debug.carriers.is_empty() && !moment.is_whole() {
            let trace = Trace::record(moment, step..(step + LONGEST_RETURN).min(moment.timeline.end()))?;
            for event in trace.events.iter().rev() {
                if let &Event::Begin(pc) = event {
                    self.note_carrier(&moment.symbols, pc);
                }
            }
        }
        Ok(())
    }

    /// Takes events in which each write depends on the reads or moves before it. `rewrite` looks at the write to a
    /// location at a place among them. What is read from storage depends also on any `lookup`.
    fn read_group(
        &mut self,
        events: &[Event],
        step: Step,
        lookup: Option<Location>,
        rewrite: impl Fn(usize, Location) -> Rewrite,
    ) -> bool {
        let has_moves = matches!(events.first(), Some(Event::Move(_)));
        // Who wants the sources of which bits that were written.
        let mut flowing: Vec<(Want, Location, Word)> = Vec::new();
        for (at, event) in events.iter().enumerate().rev() {
            match event {
                Event::Write(written, bits) => {
                    for location in written.clone() {
                        if !self.wanted.contains_key(&location) {
                            continue;
                        }
                        let Rewrite { kept, cancelled, length } = if has_moves && !is_register(location) {
                            rewrite(at, location)
                        } else {
                            Rewrite::default()
                        };
                        if cancelled != 0 {
                            self.cancelled = Some((location, cancelled, step.saturating_sub(length)));
                        }
                        for (want, bits) in self.take(location, bits & !kept, |_| true) {
                            let want = self.explain(want, (location, bits), copied_from(&events[..at], location), step);
                            if has_moves || flowing.iter().all(|&(known, ..)| known != want) {
                                flowing.push((want, location, bits));
                            }
                        }
                    }
                }
                Event::Read(read, bits) => {
                    flowing.iter().for_each(|&(want, ..)| self.want(read.clone().map(|cell| (cell, *bits)), want));
                }
                Event::Move(moved) => {
                    let cancelled =
                        self.cancelled.filter(|&(location, _, since)| location == moved.from && step >= since);
                    let counted = cancelled.map_or(ALL, |(_, bits, _)| !bits);
                    for &(want, location, bits) in &flowing {
                        self.want([(moved.from, moved.sources(location, bits) & counted)], want);
                    }
                }
                &Event::Key(line, number) if !flowing.is_empty() => {
                    if let Some(&(open, _)) = self.open.as_ref() {
                        let cause = &mut self.why.causes[open];
                        (cause.origin, cause.read_at) = (Origin::Input, Some(step));
                        cause.read_keys.push((line, number));
                    }
                }
                Event::Input if !flowing.is_empty() && !self.is_carrying => {
                    if let Some(&(open, _)) = self.open.as_ref() {
                        let cause = &mut self.why.causes[open];
                        (cause.origin, cause.read_at) = (Origin::Input, Some(step));
                    }
                }
                _ => {}
            }
            match event.source().filter(|&source| !flowing.is_empty() && !is_register(source)) {
                Some(source) if is_port(source) => {
                    self.open.iter().for_each(|it| self.why.causes[it.0].port = Some(source))
                }
                Some(_) => flowing.iter().for_each(|&(want, ..)| self.want(lookup.map(|index| (index, ALL)), want)),
                None => {}
            }
        }
        !flowing.is_empty()
    }

    /// Deals with one want of a location that is written. Returns who wants what it was written from.
    fn explain(&mut self, want: Want, (written, bits): (Location, Word), copied: Option<Location>, step: Step) -> Want {
        let is_own = self.open.as_ref().is_some_and(|(open, _)| Some(*open) == want.reader);
        let is_register = |location| is_register(location) || location < self.accumulators;
        let reader = match (want.restores, copied) {
            _ if self.is_carrying => return Want::by(want.reader),
            (Some((register, _)), Some(source)) if source == register => return Want::by(want.reader),
            (Some(load), _) => self.why.loaded_at(want.reader, load),
            (None, Some(source)) if is_register(written) && !is_register(source) && !is_port(source) && !is_own => {
                return Want { reader: want.reader, restores: Some((written, step)) };
            }
            (None, _) => want.reader,
        };
        let cause = self.cause_of(reader, step);
        if reader != Some(cause) {
            let cause = &mut self.why.causes[cause];
            cause.stored.get_or_insert((written, step));
            cause.port = cause.port.or(is_port(written).then_some(written));
            *cause.flowed.entry(written).or_default() |= bits;
        }
        Want::by(Some(cause))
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
        let cause = &self.why.causes[index];
        let is_last =
            (cause.depth >= self.deepest && cause.port.is_none()) || self.why.causes.len() >= self.most_causes;
        (self.why.causes[index].step, self.why.causes[index].is_placed) = (step, true);
        for location in locations.into_iter().filter(|_| is_last) {
            let taken = self.take(location, ALL, |want| want.reader == Some(index));
            self.why.causes[index].unexplained.extend(taken.into_iter().map(|(_, bits)| (location, bits)));
        }
    }

    /// If the machine was changed from outside at this step, that explains whatever it changed.
    pub fn pass_edit(&mut self, moment: &mut Moment, step: Step) -> Result<()> {
        let Some(words) = moment.timeline.edit_at(step) else { return Ok(()) };
        // An edit stores whole words, though it may leave some of their bytes as they were.
        let word_of = |moment: &Moment, location: Location| {
            let size = if is_register(location) { 1 } else { moment.kind().word_size() };
            let first = location - location % size;
            (first..first + size).map(|cell| trace::contents(moment, cell)).collect::<Vec<_>>()
        };
        moment.seek(step)?;
        let after: Vec<_> = self.wanted().map(|location| (location, word_of(moment, location))).collect();
        moment.seek(step.saturating_sub(1))?;
        let mut edit = None;
        for (location, _) in after.into_iter().filter(|(location, word)| *word != word_of(moment, *location)) {
            for (want, _) in self.take(location, ALL, |_| true) {
                let (origin, stored) = (Origin::Edit(words.clone()), Some((location, step.saturating_sub(1))));
                let new = Cause { origin, stored, is_placed: true, ..Cause::within(step) };
                let cause = *edit.get_or_insert_with(|| self.why.add(new));
                let reader = want.restores.map_or(want.reader, |load| self.why.loaded_at(want.reader, load));
                self.why.link(cause, reader);
            }
        }
        Ok(())
    }

    /// Ends the search. `is_complete` says that it was not interrupted.
    pub fn finish(mut self, is_complete: bool) {
        // What ran before the first step only set the program up.
        if let Some((cause, _)) = self.open.take().filter(|_| is_complete) {
            self.why.forget(cause);
        }
        // What the run never wrote on a disk was in its image.
        let ports = self.wanted.iter().filter(|&(&location, _)| is_complete && is_port(location));
        for reader in ports.flat_map(|(_, wants)| wants).filter_map(|(want, _)| want.reader) {
            self.why.causes[reader].origin = Origin::Input;
        }
        // Loads that nothing earlier explains are causes after all: they brought in the program's constants.
        let mut loads: Vec<_> = self.wanted.drain().flat_map(|(_, wants)| wants).map(|(want, _)| want).collect();
        loads.sort_by_key(|want| (want.restores, want.reader));
        for want in loads {
            want.restores.map(|load| self.why.loaded_at(want.reader, load));
        }
    }
}

/// The one place from which an instruction fills a location, if there is just one.
fn copied_from(events: &[Event], location: Location) -> Option<Location> {
    let mut sources = events.iter().filter_map(|event| match event {
        Event::Read(read, _) => Some(read.start),
        Event::Move(moved) if moved.to == location => Some(moved.from),
        _ => None,
    });
    let source = sources.next()?;
    let is_copy = match events.last() {
        _ if matches!(events.first(), Some(Event::Move(_))) => sources.all(|other| other == source),
        last => {
            matches!(last, Some(Event::Read(..)))
                && events.iter().all(|it| !matches!(it, Event::Input | Event::Key(..)))
                && sources.next().is_none()
        }
    };
    is_copy.then_some(source)
}
