//! The PDP-10's instructions as parts of a trace.
//!
//! The flags are among a trace's modes, so it never changes them: an instruction that would is left to the interpreter. They
//! stay set once they are, so that is rare. The accumulators are the trace's registers, and are reached only by constant
//! addresses.

mod instructions;

use retrace_jit::{Layout, Place, Value};

use super::flags::{self, BYTE_INTERRUPT};
use super::translation::{GROUP, GROUPS};
use super::word::{HALF, INDIRECT, accumulator, code, index, right};
use super::{ACCUMULATORS, Pdp10, WORDS};
use crate::translator::{Builder, Exits, Native, Translatable, Translator};
use crate::{Address, Side, Word};

/// The register for the address of the last instruction that jumped, which the pager keeps.
const JUMP_PC: usize = 16;
/// The modes beside the flags: that addresses go through the table, and that jumps are noted.
const MAPPED: u32 = 1 << 18;
const NOTES_JUMPS: u32 = 1 << 19;

impl Pdp10 {
    fn is_mapped(&self) -> bool {
        !self.devices.is_unmapped(flags::side(self.flags)) || self.storage.size() as usize != WORDS
    }
}

impl Translatable for Pdp10 {
    fn translator(&mut self) -> &mut Option<Box<Translator>> {
        &mut self.translator
    }

    fn layout(&self) -> Layout {
        Layout { size: self.storage.size(), has_bytes: false, table: 2 * GROUPS }
    }

    fn has_output(&self) -> bool {
        self.devices.has_output() || self.job.as_ref().is_some_and(|job| job.monitor.has_output())
    }

    fn position(&self) -> Option<(Address, u32, u64)> {
        let breaks_on_accumulator =
            self.devices.address_break(flags::side(self.flags)).is_some_and(|at| at < ACCUMULATORS);
        let is_special = breaks_on_accumulator
            || self.flags & BYTE_INTERRUPT != 0
            || self.devices.processor.needs_complete_cycle(self.flags);
        let notes_jumps = self.devices.pager.is_some() && flags::side(self.flags) == Side::User;
        let modes = self.flags | if self.is_mapped() { MAPPED } else { 0 } | if notes_jumps { NOTES_JUMPS } else { 0 };
        (self.ending.is_none() && !is_special).then(|| (self.pc, modes, self.devices.quiet_steps(self.flags)))
    }

    fn run_native(&mut self, mut native: Native<'_>) -> u64 {
        const COUNT: usize = ACCUMULATORS as usize;
        if native.traps_any_below(COUNT) {
            return 0;
        }
        let table = if self.is_mapped() {
            self.translations.offsets(flags::side(self.flags), &self.devices).as_flattened()
        } else {
            &[]
        };
        let (bytes, marks) = self.storage.parts_mut();
        let registers = native.registers();
        registers
            .iter_mut()
            .zip(&bytes.as_chunks().0[..COUNT])
            .for_each(|(held, word)| *held = Word::from_le_bytes(*word));
        registers[JUMP_PC] = self.devices.pager.as_ref().map_or(0, |pager| pager.jump_pc.into());
        let (pc, _, steps) = native.run(bytes, marks, table);
        if steps > 0 {
            let registers = native.registers();
            bytes.as_chunks_mut().0[..COUNT]
                .iter_mut()
                .zip(*registers)
                .for_each(|(word, held)| *word = held.to_le_bytes());
            // Marking a word that was not written only makes a search look at an interval that it could have skipped.
            marks[..COUNT].fill(1);
            self.devices.pager.iter_mut().for_each(|pager| pager.jump_pc = registers[JUMP_PC] as Address);
            (self.pc, self.devices.time) = (pc, self.devices.time + steps);
        }
        steps
    }

    fn translate<'t>(&mut self, builder: Builder<'t>) -> Option<Exits<'t>> {
        let offsets =
            self.is_mapped().then(|| self.translations.offsets(flags::side(self.flags), &self.devices).as_flattened());
        let (pc, size) = (Some(self.pc).filter(|&pc| pc >= ACCUMULATORS)?, self.storage.size());
        let offset = |address: Address| offsets.map_or(0, |offsets| offsets[(address / GROUP) as usize]);
        let at = |address: Address| self.storage.word(address.wrapping_add(offset(address)));
        let (place, word) = (pc.wrapping_add(offset(pc)), at(pc)?);
        let base = if index(word) == 0 { 0 } else { at(index(word))? };
        let index_of_pointer =
            at(right(word + base)).filter(|_| word & INDIRECT == 0).map(|pointer| index(pointer) as usize);
        builder.begin(place..place + 1, &word.to_le_bytes(), u64::MAX);
        offsets.inspect(|_| builder.trace.expect_entry((pc / GROUP) as usize, offset(pc)));
        let mut translation = Translation {
            builder,
            offsets,
            size,
            flags: self.flags,
            pc,
            code: code(word),
            accumulator: accumulator(word) as usize,
            index_of_pointer,
            address: builder.trace.constant(0),
        };
        translation.address = translation.effective(word)?;
        (place >= ACCUMULATORS).then(|| translation.exits())?
    }
}

/// An operand.
#[derive(Clone, Copy)]
enum Cell<'t> {
    Accumulator(usize),
    Storage(Place<'t>),
}

/// One instruction that is being translated.
struct Translation<'t, 'm> {
    builder: Builder<'t>,
    /// The table, if addresses go through it.
    offsets: Option<&'m [Address]>,
    size: Address,
    flags: u32,
    pc: Address,
    code: u32,
    accumulator: usize,
    /// The index field that the operand has now, which matters if it is a byte pointer.
    index_of_pointer: Option<usize>,
    /// The effective address.
    address: Value<'t>,
}

impl<'t> Translation<'t, '_> {
    fn constant(&self, number: impl Into<u64>) -> Value<'t> {
        self.builder.trace.constant(number.into())
    }

    /// It follows one indirect word, which must have no index and not be indirect itself.
    fn effective(&self, word: Word) -> Option<Value<'t>> {
        let trace = self.builder.trace;
        let address = match index(word) {
            0 => self.constant(right(word)),
            index => (trace.get(index as usize) + u64::from(right(word))) & u64::from(HALF),
        };
        if word & INDIRECT == 0 {
            Some(address)
        } else {
            Some(self.plain_address(self.read(self.cell(address, false)?)))
        }
    }

    /// The address in an indirect word or a byte pointer, which is declined if it is indexed or indirect.
    fn plain_address(&self, word: Value<'t>) -> Value<'t> {
        self.builder.trace.decline_if(word.has_any(INDIRECT | super::word::INDEX));
        word & u64::from(HALF)
    }

    /// The word at an address, to be read, and if it `writes` also written. `None` if its page is not at hand.
    fn cell(&self, address: Value<'t>, writes: bool) -> Option<Cell<'t>> {
        let (trace, first) = (self.builder.trace, usize::from(writes) * GROUPS);
        let place = match (address.known(), self.offsets) {
            (Some(number), _) if number < ACCUMULATORS.into() => return Some(Cell::Accumulator(number as usize)),
            (Some(number), Some(offsets)) => {
                let group = first + number as usize / GROUP as usize;
                let place =
                    Some((number as Address).wrapping_add(offsets[group])).filter(|&place| place < self.size)?;
                trace.expect_entry(group, offsets[group]);
                self.constant(place)
            }
            (None, Some(_)) => {
                (address + trace.look_up((address >> u64::from(GROUP.ilog2())) + first as u64))
                    & u64::from(Address::MAX)
            }
            (_, None) => address,
        };
        trace.decline_if(place.is_below(u64::from(ACCUMULATORS)));
        Some(Cell::Storage(trace.place(place, 1, self.builder.trapped(true, writes))))
    }

    fn read(&self, cell: Cell<'t>) -> Value<'t> {
        match cell {
            Cell::Accumulator(number) => self.builder.trace.get(number),
            Cell::Storage(place) => self.builder.trace.load(place, 0, 1),
        }
    }

    fn write(&self, cell: Cell<'t>, word: Value<'t>) {
        match cell {
            Cell::Accumulator(number) => self.builder.trace.set(number, word),
            Cell::Storage(place) => {
                self.builder.trace.store(place, 0, 1, word);
                self.builder.trace.mark(place, true);
            }
        }
    }

    fn after(&self, count: Address) -> Address {
        (self.pc + count) & HALF
    }

    fn skip_if(&self, condition: retrace_jit::Condition<'t>) -> Exits<'t> {
        self.builder.branch(condition, self.constant(self.after(2)), self.after(1))
    }

    fn jump_if(&self, condition: retrace_jit::Condition<'t>, target: Value<'t>) -> Exits<'t> {
        let trace = self.builder.trace;
        if self.builder.modes & NOTES_JUMPS != 0 {
            let old = if condition.known() == Some(true) { self.constant(0_u32) } else { trace.get(JUMP_PC) };
            trace.set(JUMP_PC, condition.select(u64::from(self.pc), old));
        }
        self.builder.branch(condition, target, self.after(1))
    }
}
