//! Following one watched value through a replay.

use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Machine, Step, Trap, Traps, Word, content_hash};
use retrace_toolchain::debug::Local;

use super::own_lines::OwnLines;
use super::presence::Presence;
use crate::inspect::names::Referent;
use crate::inspect::outline::Outline;
use crate::inspect::parts::Parts;
use crate::inspect::unwind::Activation;
use crate::points::Watched;
use crate::spaces::{ProgramTraps, Space};
use crate::symbols::Symbols;
use crate::{Error, Level, Moment, Result};

/// A watched value at one instant.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// The earliest step at which it is known to have this value.
    pub step: Step,
    /// The step at which it was taken.
    taken: Step,
    pub key: Key,
    /// The value, which is `None` while it is not defined. One that only its processor can show is left until it is
    /// wanted.
    text: Option<Option<String>>,
    /// While none of this storage is written, nor that of the watch's parts, the value stays as it is. `None` if no
    /// such thing can be said.
    pub depends_on: Option<Arc<[Range<Address>]>>,
}

/// What two samples are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    /// Their texts.
    Text,
    /// A local's value.
    Word(Word),
    /// A hash of storage, which also tells apart values that print alike, such as long arrays.
    Storage(u128),
    /// The fingerprint of a value's parts, and how many they are.
    Parts(u128, usize),
    /// A hash that differs if the texts do, and may if they do not.
    Hint(u128),
}

impl Sample {
    /// One whose text is known, and of whose storage nothing is.
    pub fn of_text(step: Step, text: Option<String>) -> Self {
        Self { step, taken: step, key: Key::Text, text: Some(text), depends_on: None }
    }

    /// The value of what is watched.
    pub fn text(&mut self, watched: &Watched, moment: &mut Moment) -> Result<Option<String>> {
        if let (None, Watched::Language(name)) = (&self.text, watched) {
            self.text = Some(moment.look_back(self.taken, |moment| moment.language_text(name))?);
        }
        if let Key::Word(word) = self.key {
            return Ok(Some(moment.kind().integer(word).to_string()));
        }
        Ok(self.text.clone().flatten())
    }

    /// Takes over an earlier sample's text, if it is of the same value.
    pub fn inherit_text(&mut self, earlier: &mut Self) {
        if self.text.is_none() && self.key == earlier.key {
            self.text = earlier.text.take();
        }
    }
}

pub(super) struct Watch<'a> {
    pub watched: &'a Watched,
    pub presence: Presence,
    /// Values are compared where the steps of this level begin.
    pub grain: Level,
    /// The first sample of the stretch that is being replayed, and the latest.
    pub first: Option<Sample>,
    pub last: Option<Sample>,
    /// Whether the value may have changed since the latest sample.
    pub hinted: bool,
    /// The parts of a large value.
    pub parts: Parts,
    /// Where a local lay in its frame when its call was last found waiting for another.
    pub frame_cell: Option<Range<Address>>,
    own_lines: OwnLines,
    /// A local's call as the last sample found it: where it may go on, and the local's word if that is in its frame.
    call: Option<(Range<Address>, Option<Range<Address>>)>,
}

impl<'a> Watch<'a> {
    pub fn new(moment: &Moment, watched: &'a Watched, space: &Space, level: Level) -> Self {
        let own_lines = match watched {
            Watched::Local { name, routine, .. } => OwnLines::new(&moment.symbols, routine.clone(), name),
            _ => OwnLines::default(),
        };
        let grain = match watched {
            Watched::Language(_) => Level::Language,
            Watched::Local { .. } => Level::Processor,
            // An operating system has source for only some of its code, if any.
            _ if moment.has_spaces() => Level::Machine,
            Watched::Data(_) | Watched::Register(_) => level,
        };
        Self {
            watched,
            presence: Presence::new(moment, watched, space),
            grain,
            first: None,
            last: None,
            hinted: true,
            parts: Parts::default(),
            frame_cell: None,
            own_lines,
            call: None,
        }
    }

    /// Whether the value can be had at any instruction, and not only where its grain's steps begin.
    pub fn is_continuous(&self) -> bool {
        matches!(self.watched, Watched::Data(_) | Watched::Register(_)) && self.presence.is_always()
    }

    /// Whether values are compared at this instant.
    pub fn is_due(&self, moment: &Moment) -> bool {
        match self.grain {
            Level::Language => moment.is_whole(),
            _ if moment.has_spaces() => self.presence.is_due(moment),
            grain => moment.begins_step(grain),
        }
    }

    /// The addresses at which values are compared; `None` is all of them.
    pub fn addresses(&self, moment: &Moment) -> Option<Vec<Address>> {
        match self.grain {
            Level::Language => Some(moment.symbols.whole_addresses()),
            grain => moment.symbols.step_addresses(grain),
        }
    }

    /// The lines of a local's routine.
    pub fn own_lines(&self, moment: &Moment) -> Vec<Address> {
        let Watched::Local { routine, .. } = self.watched else { return Vec::new() };
        moment.symbols.steps_in(routine.clone()).collect()
    }

    /// Whether this is a local whose call is not running. It then needs no comparing until that call
    /// [is resumed](Self::is_resumed) or its [`frame_cell`](Self::frame_cell) is written. Traps the call's return.
    /// It must just have been sampled.
    pub fn wait_for_call(&mut self, moment: &Moment, traps: &mut [&mut Traps]) -> bool {
        let Watched::Local { frame, routine, .. } = self.watched else { return false };
        if routine.contains(&moment.machine().pc()) && moment.innermost().frame == *frame {
            return false;
        }
        if let Some((returns, cell)) = self.call.take() {
            self.frame_cell = cell.or(self.frame_cell.take());
            for address in returns {
                let unarmed = traps.iter_mut().filter(|traps| !traps.is_armed(Trap::Execute, address));
                unarmed.for_each(|traps| traps.arm(Trap::Execute, address..address + 1));
            }
        }
        true
    }

    /// Whether a machine is in a local's call, or has left that by a jump.
    #[inline]
    pub fn is_resumed(&self, symbols: &Symbols, machine: &dyn Machine, pc: Address) -> bool {
        let Watched::Local { frame, routine, .. } = self.watched else { return false };
        routine.contains(&pc) && {
            let now = self.own_lines.at(pc).map_or_else(|| symbols.innermost(machine).frame, |it| it.frame(machine));
            now == *frame || (now < *frame && !self.is_out_of_scope())
        }
    }

    /// Brings a local's last sample up to date at a line of its own call, if it has not changed or `is_ignored` says
    /// that a change does not matter. Returns whether it did; otherwise the instant has to be examined.
    #[inline]
    pub fn keep_up(&mut self, machine: &dyn Machine, pc: Address, is_ignored: impl FnOnce() -> bool) -> bool {
        let (&Watched::Local { frame, .. }, Some(last)) = (self.watched, &mut self.last) else { return false };
        let Some(line) = self.own_lines.at(pc).filter(|line| line.frame(machine) == frame) else { return false };
        match line.value(machine, frame) {
            Some(word) if last.key == Key::Word(word) => {}
            Some(word) if is_ignored() => (last.key, last.text) = (Key::Word(word), None),
            Some(_) => return false,
            None => (last.key, last.text) = (Key::Text, Some(None)),
        }
        true
    }

    fn is_out_of_scope(&self) -> bool {
        matches!(self.watched, Watched::Local { .. }) && self.last.as_ref().is_some_and(|last| last.text == Some(None))
    }

    /// A local's call, if that is in progress, and the local, if it is in scope there.
    fn local<'m>(&self, moment: &'m Moment) -> Option<(Activation, Option<&'m Local>)> {
        let Watched::Local { name, routine, frame } = self.watched else { return None };
        let call = moment.activations().find(|call| call.frame <= *frame);
        let call = call.filter(|call| call.frame == *frame && routine.contains(&call.within))?;
        let local = moment.locals(&call).rfind(|local| local.name == *name);
        Some((call, local))
    }

    /// Traps the writes that may change it.
    pub fn arm_writes(&self, moment: &Moment, traps: &mut ProgramTraps) {
        let sampled = self.last.iter().filter_map(|last| last.depends_on.as_deref()).flatten();
        for cells in sampled.chain(self.parts.cells()).chain(&self.frame_cell) {
            traps.arm(moment, &self.presence.space, Trap::Write, cells.clone());
        }
    }

    /// Notes a write that sprang a trap.
    pub fn note_write(&mut self, addresses: &Range<Address>, moment: &Moment) {
        self.hinted |= !self.is_out_of_scope();
        self.parts.note_write(addresses, moment.kind().word_size());
    }

    /// Notes a change of side or of map, after which a program's word may be elsewhere and may have been changed.
    pub fn note_remapping(&mut self) {
        self.hinted |= !self.presence.is_fixed;
    }

    /// Whether it has to be looked at after the very next instruction.
    pub fn needs_single_step(&self, moment: &Moment) -> bool {
        self.hinted && self.grain == Level::Machine && self.presence.is_present(moment)
    }

    /// Notes that anything may have been written.
    pub fn suspect_all(&mut self) {
        self.hinted = true;
        self.parts.suspect_all();
    }

    /// The value now, or `None` if a language has not yet begun or a program's page is not in storage.
    pub fn sample(&mut self, moment: &mut Moment) -> Result<Option<Sample>> {
        if moment.has_spaces() {
            return moment.in_space(&self.presence.space.clone(), |moment| {
                if !self.presence.is_due(moment) {
                    moment.find_absent()?;
                }
                let sample =
                    Some(self.compiled_sample(moment)).filter(|it| it.text != Some(None) && !moment.has_never_run());
                // It will be looked for again when the map changes.
                self.hinted &= sample.is_some();
                Ok(sample)
            });
        }
        let Watched::Language(name) = self.watched else { return Ok(Some(self.compiled_sample(moment))) };
        let Some(step) = moment.whole()?.map(|cursor| cursor.step()) else { return Ok(None) };
        if let Some(outline) = moment.outline(name)? {
            return self.outlined_sample(moment, step, &outline).map(Some);
        }
        Ok(Some(match moment.language_value(name) {
            Ok((variable, read)) => {
                Sample { depends_on: Some(read.into()), ..Sample::of_text(step, variable.map(|it| it.value)) }
            }
            // The name may make sense again later, as when an index comes back into range.
            Err(Error::Refused(_)) => Sample::of_text(step, None),
            Err(error) => return Err(error),
        }))
    }

    fn outlined_sample(&mut self, moment: &mut Moment, step: Step, outline: &Outline) -> Result<Sample> {
        let mut sample = Sample { depends_on: Some(outline.cells.clone()), ..Sample::of_text(step, None) };
        let Some(shape) = outline.variables.first() else { return Ok(sample) };
        sample.text = shape.text(moment.whole_machine()).map(Some);
        if let Some(slots) = shape.slots {
            self.parts.refresh(moment, slots)?;
            sample.key = Key::Parts(self.parts.fingerprint, self.parts.count);
        } else if sample.text.is_none() {
            sample.key = Key::Hint(shape.fingerprint(moment.whole_machine()));
        }
        Ok(sample)
    }

    fn compiled_sample(&mut self, moment: &Moment) -> Sample {
        let mut sample = Sample::of_text(moment.step(), None);
        let variable = match self.watched {
            &Watched::Register(index) => moment.variable_of("", &Referent::Register(index)),
            &Watched::Data(data) => {
                let cells = moment.cells(data.cells()).unwrap_or_default();
                let bytes: Vec<_> = cells.into_iter().map(u64::to_le_bytes).collect();
                sample.key = Key::Storage(content_hash(bytes.as_flattened()));
                sample.depends_on = Some([data.cells()].into());
                moment.variable_of("", &Referent::Data(data))
            }
            Watched::Local { .. } => {
                let found = self.local(moment);
                self.call = found.as_ref().map(|(call, local)| {
                    let cell = local.and_then(|local| call.address(local)).map(|it| moment.word_at(it).cells());
                    (moment.return_addresses(call), cell)
                });
                return match found.and_then(|(call, local)| call.value(moment.machine(), local?)) {
                    Some(word) => Sample { key: Key::Word(word), text: None, ..sample },
                    None => sample,
                };
            }
            Watched::Language(_) => None,
        };
        Sample { text: Some(variable.map(|variable| variable.value)), ..sample }
    }

    /// Within a step that changed the value from `before`, the start of the line's stretch that did it.
    pub fn culprit(&mut self, moment: &mut Moment, steps: Range<Step>, before: &Option<String>) -> Result<Step> {
        for step in moment.resumptions(self.grain, steps.clone())?.into_iter().rev() {
            moment.seek(step)?;
            if self.compiled_sample(moment).text(self.watched, moment)? == *before {
                return Ok(step);
            }
        }
        Ok(steps.start)
    }

    /// Whether there may be a change from one sample to a later one. A local's going out of scope is none.
    pub fn may_differ(&self, before: &Sample, after: &Sample) -> bool {
        let counts = after.text != Some(None) || !matches!(self.watched, Watched::Local { .. });
        counts && (before.key != after.key || (after.key == Key::Text && before.text != after.text))
    }

    /// Whether two samples that may differ do. Finding that out can take a question to the processor.
    pub fn differs(&self, moment: &mut Moment, before: &mut Sample, after: &mut Sample) -> Result<bool> {
        Ok(match (before.key, after.key) {
            (Key::Text, Key::Text) | (Key::Storage(_), Key::Storage(_)) | (Key::Parts(..), Key::Parts(..)) => true,
            _ => before.text(self.watched, moment)? != after.text(self.watched, moment)?,
        })
    }
}

impl Moment {
    /// What `look` sees at a step at which the language's data was whole. Only the scout moves.
    fn look_back<T>(&mut self, step: Step, look: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if step == self.step() {
            return look(self);
        }
        self.timeline.seek(&mut self.scout, step)?;
        std::mem::swap(&mut self.cursor, &mut self.scout);
        let seen = look(self);
        std::mem::swap(&mut self.cursor, &mut self.scout);
        seen
    }
}
