//! The reads and writes of a short stretch of a run, kept so that they can be read backward.

use std::ops::Range;

use retrace_core::peripherals::Port;
use retrace_core::{Address, BitMove, Holder, MachineKind, Observer, Step, Word};
use retrace_snapshot::Watcher;

use super::characters::Refiner;
use super::ports::Ports;
use crate::{Moment, Result};

/// A trace is cut when it passes this many events: 64 MB.
const MOST_EVENTS: usize = 2 << 20;

/// An address of storage, a [port](Ports) or a register.
pub(super) type Location = u32;

/// Every bit of a location.
pub(super) const ALL: Word = Word::MAX;

/// No machine has so much storage, so the ports' numbers start here, and then the registers'.
pub(super) const FIRST_PORT: Location = 1 << 28;
pub(super) const FIRST_REGISTER: Location = Location::MAX << 16;

pub(super) fn register(index: usize) -> Location {
    FIRST_REGISTER | index as Location
}

/// Which register a location is, if it is one.
pub(super) fn register_at(location: Location) -> Option<usize> {
    location.checked_sub(FIRST_REGISTER).map(|index| index as usize)
}

pub(super) fn is_register(location: Location) -> bool {
    location >= FIRST_REGISTER
}

pub(super) fn is_port(location: Location) -> bool {
    (FIRST_PORT..FIRST_REGISTER).contains(&location)
}

/// What a location holds.
pub(super) fn contents(moment: &Moment, location: Location) -> Word {
    match register_at(location) {
        Some(index) => moment.machine().register(index),
        None => moment.cells(location..location + 1).map_or(0, |cells| cells[0]),
    }
}

/// As [`Observer`] has them. An instruction that has moves has no reads, since the moves say more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// An instruction at this address begins.
    Begin(Address),
    /// These bits of each location.
    Read(Range<Location>, Word),
    Write(Range<Location>, Word),
    Move(Move),
    Input,
    /// As `Input`, with a terminal's line and the number of a key that was typed there.
    Key(usize, u64),
    /// The instruction that has just begun picks its operand from a table by this register.
    Lookup(Location),
    Separate,
}

impl Event {
    /// The first location that it takes data from.
    pub fn source(&self) -> Option<Location> {
        match self {
            Self::Read(read, _) => Some(read.start),
            Self::Move(moved) => Some(moved.from),
            _ => None,
        }
    }
}

/// As a [`BitMove`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Move {
    pub from: Location,
    pub to: Location,
    pub bits: Word,
    pub shift: i16,
    pub inverts: bool,
}

impl Move {
    /// Where those of some bits of a location that this move brought had been.
    pub fn sources(self, location: Location, bits: Word) -> Word {
        let (bits, places) = (if location == self.to { bits & self.bits } else { 0 }, self.shift.unsigned_abs().into());
        if self.shift < 0 { bits.unbounded_shl(places) } else { bits.unbounded_shr(places) }
    }
}

/// The events of the instructions from `start` on.
pub(super) struct Trace {
    pub start: Step,
    pub events: Vec<Event>,
    kind: MachineKind,
    field: Option<Word>,
    follows_bits: bool,
    has_moves: bool,
    ports: Ports,
    /// The disk's word that the next write is a copy of.
    copied: Option<Location>,
}

impl Trace {
    /// Traces these steps, or as many of the last of them as fit.
    pub fn record(moment: &mut Moment, steps: Range<Step>) -> Result<Self> {
        Self::record_with(moment, steps, None)
    }

    /// The same, [refined](Refiner) for a search for keys if it is given the steps at which those were typed.
    pub fn record_with(moment: &mut Moment, steps: Range<Step>, typing_steps: Option<&[Step]>) -> Result<Self> {
        moment.seek(steps.start)?;
        let mut refiner = typing_steps.map(|steps| Refiner::new(moment, steps)).transpose()?;
        // A processor of version 1 may count on a shift to mix its operand's bits, so as to lead `why` to them.
        let follows_bits = moment.symbols.protocol_version != 1;
        let mut trace = Self {
            start: steps.start,
            events: Vec::new(),
            kind: moment.kind(),
            field: None,
            follows_bits,
            has_moves: false,
            ports: std::mem::take(&mut moment.ports),
            copied: None,
        };
        let mut advanced = Ok(());
        while moment.step() < steps.end && advanced.is_ok() {
            if trace.events.is_empty() || trace.events.len() >= MOST_EVENTS {
                trace = Self { start: moment.step(), events: vec![Event::Begin(moment.machine().pc())], ..trace };
            }
            let first = trace.events.len();
            let until = if refiner.is_some() { moment.step() + 1 } else { steps.end };
            advanced = moment.advance(until, Watcher::Observer(&mut trace)).map(drop);
            refiner.iter_mut().for_each(|refiner| refiner.refine(moment, &mut trace.events, first));
        }
        moment.ports = std::mem::take(&mut trace.ports);
        advanced?;
        // The last instruction to begin was not run.
        trace.events.pop();
        Ok(trace)
    }

    /// The locations that an access concerns, and which of their bits.
    fn touched(&mut self, address: Address, length: Address) -> Option<(Range<Location>, Word)> {
        let (cells, size) = (self.kind.word_size(), self.kind.word_bits() / self.kind.word_size());
        match self.field.take() {
            None => Some((address..address + length, ALL)),
            Some(0) => None,
            Some(field) if cells == 1 => Some((address..address + length, field)),
            // A word that has several addresses has its leftmost bits at the first.
            Some(field) => {
                let (highest, lowest) = (field.ilog2() / size, field.trailing_zeros() / size);
                Some((address + cells.saturating_sub(highest + 1)..address + cells.saturating_sub(lowest), ALL))
            }
        }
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
        if let Some((cells, bits)) = self.touched(address, length).filter(|_| !self.has_moves) {
            self.push(Event::Read(cells, bits));
        }
    }

    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        if let Some((cells, bits)) = self.touched(address, length) {
            if let Some(from) = self.copied.take() {
                self.push(Event::Separate);
                self.push(Event::Move(Move { from, to: cells.start, bits, shift: 0, inverts: false }));
            }
            self.push(Event::Write(cells, bits));
        }
    }

    fn field(&mut self, bits: Word) {
        self.field = Some(bits);
    }

    fn move_bits(&mut self, BitMove { from, to, bits, shift, inverts, .. }: BitMove) {
        let [from, to] = [from, to].map(|holder| match holder {
            Holder::Storage(address) => address,
            Holder::Register(index) => register(index),
        });
        self.has_moves = self.follows_bits;
        if self.has_moves && bits != 0 {
            self.push(Event::Move(Move { from, to, bits, shift: shift as i16, inverts }));
        }
    }

    fn read_register(&mut self, index: usize) {
        self.field = None;
        if !self.has_moves {
            self.push(Event::Read(register(index)..register(index) + 1, ALL));
        }
    }

    fn write_register(&mut self, index: usize) {
        self.push(Event::Write(register(index)..register(index) + 1, ALL));
    }

    fn input(&mut self) {
        self.push(Event::Input);
    }

    fn read_port(&mut self, port: Port<'_>) {
        self.copied = self.ports.location(port);
        match port {
            Port::Key { line, number } => self.push(Event::Key(line, number)),
            _ if self.copied.is_none() => self.push(Event::Input),
            _ => {}
        }
    }

    fn write_port(&mut self, port: Port<'_>) {
        let Some(to) = self.ports.location(port) else { return };
        // A disk keeps each bit of a word by itself.
        if let (Port::Disk { .. }, [.., Event::Separate | Event::Begin(_), last]) = (port, &mut self.events[..])
            && let Event::Read(cells, bits) = last
        {
            *last = Event::Move(Move { from: cells.start, to, bits: *bits, shift: 0, inverts: false });
        }
        self.push(Event::Write(to..to + 1, ALL));
    }

    fn separate(&mut self) {
        self.has_moves = false;
        self.push(Event::Separate);
    }

    fn stepped(&mut self, pc: Address) -> bool {
        (self.field, self.has_moves, self.copied) = (None, false, None);
        self.events.push(Event::Begin(pc));
        self.events.len() >= MOST_EVENTS
    }
}
