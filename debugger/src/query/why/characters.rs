//! Following characters more closely than a machine reports them, for a search for keys.
//!
//! Programs translate characters through tables, and pack them by adding. A machine reports no flow from an index, and
//! mixes all the bits of a sum, so the first would lose a key and the second would bring in its neighbours.

use retrace_core::i7094::opcodes::INDIRECT_FLAG;
use retrace_core::{Address, Machine, MachineKind, Step, Word};

use super::trace::{self, ALL, Event, FIRST_PORT, Location, Move, register_at};
use crate::{Moment, Result};

/// A table that a character is looked up in has fewer entries than this.
const LONGEST_TABLE: u64 = 512;

/// With a lower address than this in an instruction, it is the index register that points to the table.
const LOWEST_TABLE: u64 = 64;

/// The bits that have the same place in every register and word. The 7094's sign has not.
const LOW_BITS: Word = (1 << 35) - 1;

/// Corrects the events of each instruction of a trace, as it is run.
pub(super) struct Refiner {
    /// The registers before the instruction, and its index if it may read a table.
    registers: Vec<Word>,
    index: Option<Location>,
}

impl Refiner {
    /// For a trace from the present step. The scout goes to the last step at which a key was typed: a table is what
    /// has not changed since then, as a buffer would have.
    pub fn new(moment: &mut Moment, typing_steps: &[Step]) -> Result<Self> {
        let earlier = typing_steps.partition_point(|&step| step <= moment.step());
        let typed = typing_steps.get(earlier.saturating_sub(1)).copied().unwrap_or(0);
        moment.timeline.seek(&mut moment.scout, typed)?;
        let machine = moment.machine();
        let registers = (0..machine.registers().len()).map(|index| machine.register(index)).collect();
        Ok(Self { registers, index: table_index(machine) })
    }

    /// Takes the instruction that has just run, whose events are those from `start` on.
    pub fn refine(&mut self, moment: &Moment, events: &mut Vec<Event>, start: usize) {
        let machine = moment.machine();
        let end =
            start + events[start..].iter().take_while(|it| !matches!(it, Event::Separate | Event::Begin(_))).count();
        if let Some(moves) = self.as_moves(moment, &events[start..end]) {
            let reads = events[start..end].iter().take_while(|event| matches!(event, Event::Read(..))).count();
            events.splice(start..start + reads, moves.into_iter().map(Event::Move));
        }
        let is_constant = |event: &Event| {
            let source = event.source().filter(|&source| source < FIRST_PORT);
            source.is_some_and(|source| machine.storage().word(source) == moment.scout.machine().storage().word(source))
        };
        let index = std::mem::replace(&mut self.index, table_index(machine));
        if let Some(index) = index.filter(|_| events[start..].iter().any(is_constant)) {
            events.insert(start, Event::Lookup(index));
        }
        for event in &events[start..] {
            if let Event::Write(cells, _) = event
                && let Some((index, value)) =
                    register_at(cells.start).and_then(|it| Some((it, self.registers.get_mut(it)?)))
            {
                *value = machine.register(index);
            }
        }
    }

    /// The moves that some reads amount to, if what is then written is just their bits side by side.
    fn as_moves(&self, moment: &Moment, events: &[Event]) -> Option<Vec<Move>> {
        let (reads, writes) = events.split_at(events.iter().position(|event| !matches!(event, Event::Read(..)))?);
        let whole = |event: &Event, is_write: bool| match event {
            Event::Read(cells, ALL) if !is_write && cells.len() == 1 => Some(cells.start),
            Event::Write(cells, ALL) if is_write && cells.len() == 1 && !trace::is_port(cells.start) => {
                Some(cells.start)
            }
            _ => None,
        };
        let targets: Vec<_> = writes.iter().map(|event| whole(event, true)).collect::<Option<_>>()?;
        let (mut joined, mut moves) = (0, Vec::new());
        for from in reads.iter().map(|event| whole(event, false)) {
            let from = from?;
            let value = match register_at(from) {
                Some(index) => *self.registers.get(index)?,
                None => Some(trace::contents(moment, from)).filter(|_| !targets.contains(&from))?,
            };
            joined = Some(joined | value & LOW_BITS).filter(|_| joined & value == 0)?;
            moves.extend(targets.iter().map(|&to| Move { from, to, bits: ALL, shift: 0, inverts: false }));
        }
        let is_joined = |&to: &Location| trace::contents(moment, to) & LOW_BITS == joined;
        (!moves.is_empty() && targets.iter().all(is_joined)).then_some(moves)
    }
}

/// The index register by which the next instruction picks an entry of a short table, if it does. A system translates a
/// terminal's code so, and the entry is then as much the key's doing as a copy would be.
fn table_index(machine: &dyn Machine) -> Option<Location> {
    let word = machine.storage().word(machine.pc())?;
    let (name, base, size) = match machine.setup().kind {
        MachineKind::I7094 => {
            let word = direct_7094(machine, word)?;
            (format!("xr{}", word >> 15 & 7), word & 0o77777, 1 << 15)
        }
        MachineKind::Pdp10 if word >> 18 & 0o17 != 0 => (format!("ac{}", word >> 18 & 0o17), word & 0o777777, 1 << 18),
        _ => return None,
    };
    let index = machine.registers().iter().position(|register| register.name == name)?;
    let is_short = |value: u64| value.min(size - value) < LONGEST_TABLE;
    (is_short(machine.register(index) % size) && base >= LOWEST_TABLE).then(|| trace::register(index))
}

/// The word that has a 7094 instruction's final address and tag. CTSS reaches each terminal's table indirectly.
fn direct_7094(machine: &dyn Machine, word: Word) -> Option<Word> {
    let has_decrement = word >> 33 & 3 != 0;
    if has_decrement || word & INDIRECT_FLAG != INDIRECT_FLAG {
        return Some(word);
    }
    let name = format!("xr{}", word >> 15 & 7);
    let index = machine.registers().iter().position(|register| register.name == name);
    let address = (word.wrapping_sub(index.map_or(0, |index| machine.register(index))) & 0o77777) as Address;
    machine.storage().word(machine.side().map_or(Some(address), |side| machine.translate(side, address))?)
}
