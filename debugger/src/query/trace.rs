//! The reads and writes of a short stretch of a run, kept so that they can be read backward.

use std::ops::Range;

use retrace_core::{Address, MachineKind, Observer, Step, Word};
use retrace_snapshot::Watcher;

use crate::{Moment, Result};

/// A trace is cut when it passes this many events: 48 MB.
const MOST_EVENTS: usize = 4 << 20;

/// A quarter of a word of storage, which on the 360 is a byte; or a register.
pub(super) type Location = u32;

/// No machine has so much storage, so the registers' numbers start here.
const FIRST_REGISTER: Location = 1 << 31;

pub(super) fn register(index: usize) -> Location {
    FIRST_REGISTER | index as Location
}

pub(super) fn is_register(location: Location) -> bool {
    location >= FIRST_REGISTER
}

pub(super) fn storage(kind: MachineKind, addresses: Range<Address>) -> Range<Location> {
    let quarters = 4 / kind.word_size();
    addresses.start * quarters..addresses.end * quarters
}

pub(super) fn address(kind: MachineKind, location: Location) -> Address {
    location / (4 / kind.word_size())
}

/// The register or the word of which a location is part.
pub(super) fn whole(moment: &Moment, location: Location) -> Word {
    if is_register(location) {
        return moment.machine().register((location - FIRST_REGISTER) as usize);
    }
    let word = location / 4 * moment.kind().word_size();
    let cells = moment.cells(word..word + moment.kind().word_size()).unwrap_or_default();
    cells.into_iter().fold(0, |word, cell| word << 8 | cell)
}

/// What a location holds, as a character.
pub(super) fn character(moment: &Moment, location: Location) -> u8 {
    (whole(moment, location) >> bits(moment.kind(), location).trailing_zeros()) as u8
}

/// The bits of its word that a location of storage is.
fn bits(kind: MachineKind, location: Location) -> Word {
    let size = kind.word_bits() / 4;
    ((1 << size) - 1) << ((3 - location % 4) * size)
}

/// As [`Observer`] has them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// An instruction at this address begins.
    Begin(Address),
    Read(Range<Location>),
    Write(Range<Location>),
    Input,
    Separate,
}

/// The events of the instructions from `start` on.
pub(super) struct Trace {
    pub start: Step,
    pub events: Vec<Event>,
    kind: MachineKind,
    field: Option<Word>,
}

impl Trace {
    /// Traces these steps, or as many of the last of them as fit.
    pub fn record(moment: &mut Moment, steps: Range<Step>) -> Result<Self> {
        moment.seek(steps.start)?;
        let mut trace = Self { start: steps.start, events: Vec::new(), kind: moment.kind(), field: None };
        while moment.step() < steps.end {
            if trace.events.is_empty() || trace.events.len() >= MOST_EVENTS {
                trace = Self { start: moment.step(), events: vec![Event::Begin(moment.machine().pc())], ..trace };
            }
            moment.advance(steps.end, Watcher::Observer(&mut trace))?;
        }
        // The last instruction to begin was not run.
        trace.events.pop();
        Ok(trace)
    }

    /// The locations that an access concerns.
    fn touched(&mut self, address: Address, length: Address) -> Range<Location> {
        let all = storage(self.kind, address..address + length);
        let Some(field) = self.field.take() else { return all };
        let mut touched = all.filter(|&location| bits(self.kind, location) & field != 0);
        touched.next().map_or(0..0, |first| first..touched.next_back().unwrap_or(first) + 1)
    }

    fn push(&mut self, event: Event) {
        // One instruction can move all of storage. The end of such a move is not followed.
        if self.events.len() < 2 * MOST_EVENTS {
            self.events.push(event);
        }
    }
}

impl Observer for Trace {
    fn read(&mut self, address: Address, length: Address) {
        let read = self.touched(address, length);
        if !read.is_empty() {
            self.push(Event::Read(read));
        }
    }

    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        let (kind, field) = (self.kind, self.field);
        let written = self.touched(address, length);
        if let Some(field) = field {
            // A quarter that is written only in part keeps something of what it held.
            let kept = written.clone().filter(|&location| bits(kind, location) & !field != 0);
            kept.for_each(|location| self.push(Event::Read(location..location + 1)));
        }
        self.push(Event::Write(written));
    }

    fn field(&mut self, bits: Word) {
        self.field = Some(bits);
    }

    fn read_register(&mut self, index: usize) {
        self.field = None;
        self.push(Event::Read(register(index)..register(index) + 1));
    }

    fn write_register(&mut self, index: usize) {
        self.push(Event::Write(register(index)..register(index) + 1));
    }

    fn input(&mut self) {
        self.push(Event::Input);
    }

    fn separate(&mut self) {
        self.push(Event::Separate);
    }

    fn stepped(&mut self, pc: Address) -> bool {
        self.field = None;
        self.events.push(Event::Begin(pc));
        self.events.len() >= MOST_EVENTS
    }
}
