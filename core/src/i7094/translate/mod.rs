//! The 7094's instructions as parts of a trace.
//!
//! Its programs store into the addresses and decrements of their own instructions all the time. A field that is seen to be
//! changed is no longer taken for a constant: the trace reads it from storage, and so stays good.

mod instructions;

use retrace_jit::{Layout, Place, Value};
use rustc_hash::FxHashMap;

use super::I7094;
use super::io::Io;
use super::mapping::Mapping;
use super::opcodes::{Form, Operation};
use super::registers::Flag;
use super::word::{self, ADDRESS, ADDRESS_FIELD, DECREMENT_FIELD, TAG_FIELD};
use crate::monitor::Monitor;
use crate::translator::{Builder, Exits, Native, Translatable, Translator};
use crate::{Address, Word};

// A trace's registers. Those from 1 to 7 are the index registers.
const AC: usize = 8;
const MQ: usize = 9;
const SI: usize = 10;
const OVERFLOW: usize = 11;

/// The modes, above those of the [`Mapping`].
const MULTIPLE_TAG: u32 = 1 << 30;

/// For each word of storage that has been translated or is stored into by a trace, its last value and the fields that change.
pub(super) type Fields = FxHashMap<Address, (Option<Word>, Word)>;

impl I7094 {
    /// The place and the word of an instruction, and those of its fields that are known to change.
    fn instruction(&mut self, place: Address) -> Option<(Address, Word, Word)> {
        let (bits, (last, changing)) = (self.storage.word(place)?, self.fields.entry(place).or_default());
        let changed = last.replace(bits).map_or(0, |last| last ^ bits);
        *changing |= [ADDRESS_FIELD, DECREMENT_FIELD].into_iter().filter(|field| changed & field != 0).sum::<Word>();
        let has_decrement = Operation::of(bits).opcode()?.form == Form::Decrement;
        Some((place, bits, *changing & if has_decrement { Word::MAX } else { ADDRESS_FIELD }))
    }
}

impl Translatable for I7094 {
    fn translator(&mut self) -> &mut Option<Box<Translator>> {
        &mut self.translator
    }

    fn layout(&self) -> Layout {
        Layout { size: self.storage.size(), has_bytes: false, table: 0 }
    }

    fn has_output(&self) -> bool {
        self.monitor.as_ref().is_some_and(Monitor::has_output) || self.io.as_ref().is_some_and(Io::has_output)
    }

    fn position(&self) -> Option<(Address, u32, u64)> {
        let registers = &self.registers;
        let has_modes = registers.flag(Flag::TransferTrap) || registers.flag(Flag::Nullify);
        let modes = registers.mapping.bits() | if registers.flag(Flag::MultipleTag) { MULTIPLE_TAG } else { 0 };
        (self.ending.is_none() && !has_modes).then(|| (registers.pc, modes, self.ordinary_steps()))
    }

    fn run_native(&mut self, mut native: Native<'_>) -> u64 {
        let (held, own) = (native.registers(), &mut self.registers);
        held.iter_mut().zip(own.index_registers()).for_each(|(held, index)| *held = index.into());
        (held[AC], held[MQ], held[SI], held[OVERFLOW]) = (own.ac, own.mq, own.si, own.flag(Flag::AcOverflow).into());
        let (bytes, marks) = self.storage.parts_mut();
        let (pc, modes, steps) = native.run(bytes, marks, &[]);
        let held = native.registers();
        own.set_index_registers(std::array::from_fn(|number| held[number] as u16));
        own.set_flag(Flag::AcOverflow, held[OVERFLOW] != 0);
        (own.pc, own.ac, own.mq, own.si) = (pc, held[AC], held[MQ], held[SI]);
        if modes & !MULTIPLE_TAG != own.mapping.bits() {
            own.mapping.change(|settings| settings.operands_in_b ^= true);
        }
        self.clock += steps;
        steps
    }

    fn translate<'t>(&mut self, builder: Builder<'t>) -> Option<Exits<'t>> {
        let (pc, mapping, trace) = (self.registers.pc, self.registers.mapping, builder.trace);
        // A trap's instruction is run out of sequence.
        let place = (self.ordinary_steps() > 0 && mapping.allows(pc)).then(|| mapping.allowed_instruction(pc))?;
        let (mut place, mut bits, mut variable) = self.instruction(place)?;
        builder.begin(place..place + 1, &bits.to_le_bytes(), !variable);
        if Operation::to_execute(bits) == Operation::Xec && variable == 0 && word::tag(bits) == 0 {
            let subject = Some(word::address(bits)).filter(|&address| mapping.allows(address))?;
            (place, bits, variable) = self.instruction(mapping.allowed_instruction(subject))?;
            trace.begin(place..place + 1);
            trace.expect_code(place, &bits.to_le_bytes(), !variable);
        }
        let operation = Operation::of(bits);
        let field = |field: Word| match variable & field {
            0 => trace.constant(bits & field),
            _ => trace.load(trace.place(trace.constant(place.into()), 1, 0), 0, 1) & field,
        };
        let (address, decrement) = (field(ADDRESS_FIELD), field(DECREMENT_FIELD) >> 18);
        let (tag, has_two_cores) = (word::tag(bits), self.has_two_cores());
        let mut translation = Translation { builder, mapping, has_two_cores, pc, bits, tag, address, decrement };
        if Operation::to_execute(bits) == Operation::Indirect {
            // The trace is made for the tag that the indirect word has now.
            let now = (bits as Address).wrapping_sub(self.registers.index(tag)) & ADDRESS;
            let tag = self.storage.word(mapping.instruction(now))? & TAG_FIELD;
            let pointer = translation.locate(translation.effective(), mapping.origins().0, 0);
            let pointer = trace.load(pointer, 0, 1);
            trace.decline_if(!(pointer & TAG_FIELD).is(tag));
            (translation.tag, translation.address) = (word::tag(tag), pointer & ADDRESS_FIELD);
        }
        if let Some((address, field)) = translation.stored_field(operation) {
            self.fields.entry(mapping.operand(address)).or_default().1 |= field;
        }
        translation.exits(operation)
    }
}

/// One instruction that is being translated.
struct Translation<'t> {
    builder: Builder<'t>,
    mapping: Mapping,
    has_two_cores: bool,
    pc: Address,
    /// The instruction as it is now.
    bits: Word,
    tag: usize,
    address: Value<'t>,
    decrement: Value<'t>,
}

impl<'t> Translation<'t> {
    fn constant(&self, number: impl Into<u64>) -> Value<'t> {
        self.builder.trace.constant(number.into())
    }

    /// The word and the field that the instruction always stores into, if it is one of those that change instructions.
    fn stored_field(&self, operation: Operation) -> Option<(Address, Word)> {
        use Operation::*;
        let field = match operation {
            Sxa | Sca => ADDRESS_FIELD,
            Sxd | Scd => DECREMENT_FIELD,
            Sta | Stl if self.tag == 0 => ADDRESS_FIELD,
            Std if self.tag == 0 => DECREMENT_FIELD,
            _ => return None,
        };
        self.address.known().map(|address| (address as Address, field))
    }

    /// The index registers that the tag selects.
    fn selected(&self) -> impl Iterator<Item = usize> + use<> {
        let (tag, is_multiple) = (self.tag, self.builder.modes & MULTIPLE_TAG != 0);
        (1..8_usize).filter(
            move |&number| if is_multiple { number.is_power_of_two() && tag & number != 0 } else { tag == number },
        )
    }

    fn index(&self) -> Value<'t> {
        self.selected().fold(self.constant(0_u32), |all, number| all | self.builder.trace.get(number))
    }

    fn set_index(&self, value: Value<'t>) {
        let value = value & ADDRESS_FIELD;
        self.selected().for_each(|number| self.builder.trace.set(number, value));
    }

    fn effective(&self) -> Value<'t> {
        (self.address - self.index()) & ADDRESS_FIELD
    }

    /// Where a program's address is, in the core whose first allowed word is at `origin`.
    fn locate(&self, address: Value<'t>, origin: Address, trapped: u8) -> Place<'t> {
        let (shift, length) = self.mapping.window();
        let distance = (address + u64::from(shift & ADDRESS)) & ADDRESS_FIELD;
        self.builder.trace.decline_if(!distance.is_below(u64::from(length)));
        self.builder.trace.place(distance + u64::from(origin), 1, trapped)
    }

    fn read(&self, address: Value<'t>) -> Value<'t> {
        self.builder.trace.load(self.locate(address, self.mapping.origins().1, self.builder.trapped(true, false)), 0, 1)
    }

    fn operand(&self) -> Value<'t> {
        self.read(self.effective())
    }

    /// Stores a function of a word in its place. The function reads it only if it must.
    fn change(&self, address: Value<'t>, change: impl FnOnce(&dyn Fn() -> Value<'t>) -> Value<'t>) {
        let trace = self.builder.trace;
        let place = self.locate(address, self.mapping.origins().1, self.builder.trapped(true, true));
        trace.store(place, 0, 1, change(&|| trace.load(place, 0, 1)));
        trace.mark(place, true);
    }

    fn after(&self, count: Address) -> Address {
        (self.pc + count) & ADDRESS
    }
}
