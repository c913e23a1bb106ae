//! The processor's registers, indicators, modes and switches.

use std::ops::Range;

use super::mapping::Mapping;
use super::word::ADDRESS;
use crate::machine::{field, register};
use crate::{Address, Field, Register, State, StateError, StateReader, Word};

/// Places in [`REGISTERS`]. Index register *n* is at `INDEX + n`.
pub(super) const PC: usize = 0;
pub(super) const AC: usize = 1;
pub(super) const MQ: usize = 2;
pub(super) const SI: usize = 3;
pub(super) const INDEX: usize = 3;
const FIRST_INDEX: usize = INDEX + 1;
pub(super) const KEYS: usize = 11;
const SENSE_SWITCHES: usize = 12;
const SENSE_LIGHTS: usize = 13;
const FIRST_FLAG: usize = 14;
/// The registers from here on are only in a machine with two cores.
pub(super) const FIRST_OF_CTSS: usize = 24;
const SPEED: usize = 31;

const AC_FIELDS: &[Field] = &[field("S", 37, 1), field("Q", 36, 1), field("P", 35, 1), field("1-35", 0, 35)];
const MQ_FIELDS: &[Field] = &[field("S", 35, 1), field("1-35", 0, 35)];
const HALVES: &[Field] = &[field("left", 18, 18), field("right", 0, 18)];
const NUMBERED: [Field; 6] =
    [field("6", 5, 1), field("5", 4, 1), field("4", 3, 1), field("3", 2, 1), field("2", 1, 1), field("1", 0, 1)];

pub(super) static REGISTERS: [Register; 32] = [
    register("pc", 15),
    Register { fields: AC_FIELDS, ..register("ac", 38) },
    Register { fields: MQ_FIELDS, ..register("mq", 36) },
    Register { fields: HALVES, ..register("si", 36) },
    register("xr1", 15),
    register("xr2", 15),
    register("xr3", 15),
    register("xr4", 15),
    register("xr5", 15),
    register("xr6", 15),
    register("xr7", 15),
    Register { switches: true, ..register("keys", 36) },
    Register { switches: true, fields: &NUMBERED, ..register("sense_switches", 6) },
    Register { fields: NUMBERED.split_at(2).1, ..register("sense_lights", 4) },
    register("ac_overflow", 1),
    register("mq_overflow", 1),
    register("divide_check", 1),
    register("io_check", 1),
    register("multiple_tag", 1),
    register("float_trap", 1),
    register("transfer_trap", 1),
    register("select_trap", 1),
    register("copy_trap", 1),
    register("nullify", 1),
    register("instruction_core", 1),
    register("operand_core", 1),
    register("relocate", 1),
    register("protect", 1),
    register("relocation", 15),
    register("lower_bound", 15),
    register("upper_bound", 15),
    Register { switches: true, ..register("speed", 12) },
];

/// An indicator or a mode, in the order of [`REGISTERS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flag {
    AcOverflow,
    MqOverflow,
    DivideCheck,
    IoCheck,
    MultipleTag,
    FloatTrap,
    TransferTrap,
    SelectTrap,
    CopyTrap,
    Nullify,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Registers {
    pub pc: Address,
    pub ac: Word,
    pub mq: Word,
    /// The sense indicators.
    pub si: Word,
    pub keys: Word,
    pub sense_switches: u8,
    pub sense_lights: u8,
    /// Index registers 1 to 7. Place 0 stays zero.
    index: [u16; 8],
    /// What each tag selects in the present mode, so that forming an address need not ask which mode that is.
    by_tag: [u16; 8],
    flags: [bool; FIRST_OF_CTSS - FIRST_FLAG],
    pub mapping: Mapping,
    /// How many times faster than a real 7094 the clocks take this one to be. Zero counts as one.
    pub speed: u16,
}

impl Registers {
    /// Clears all but the switches, as the reset key does. The 7094 then behaves as a 7090.
    pub fn reset(&mut self) {
        *self = Self { keys: self.keys, sense_switches: self.sense_switches, speed: self.speed, ..Self::default() };
        self.set_flag(Flag::MultipleTag, true);
        self.set_flag(Flag::FloatTrap, true);
    }

    #[inline(always)]
    pub fn flag(&self, flag: Flag) -> bool {
        self.flags[flag as usize]
    }

    #[inline(always)]
    pub fn set_flag(&mut self, flag: Flag, on: bool) {
        self.flags[flag as usize] = on;
        if flag == Flag::MultipleTag {
            self.select_by_tag();
        }
    }

    /// Tests an indicator and turns it off.
    #[inline(always)]
    pub fn take_flag(&mut self, flag: Flag) -> bool {
        std::mem::take(&mut self.flags[flag as usize])
    }

    /// The bits that an address has. Storage nullification hides the upper half of storage.
    #[inline(always)]
    pub fn address_mask(&self) -> Address {
        ADDRESS >> u32::from(self.flag(Flag::Nullify))
    }

    /// The value that a tag selects: zero for no tag, and the OR of its registers in multiple-tag mode.
    #[inline(always)]
    pub fn index(&self, tag: usize) -> Address {
        self.by_tag[tag].into()
    }

    /// An index register, by its place among all the registers.
    #[inline(always)]
    pub fn index_at(&self, place: usize) -> Address {
        self.index[place.wrapping_sub(INDEX) % self.index.len()].into()
    }

    /// Loads every register that a tag selects.
    #[inline(always)]
    pub fn set_index(&mut self, tag: usize, value: Address) {
        let value = (value & ADDRESS) as u16;
        if self.flag(Flag::MultipleTag) {
            let load = |number: usize| if tag & number == 0 { self.index[number] } else { value };
            (self.index[1], self.index[2], self.index[4]) = (load(1), load(2), load(4));
            self.combine_tags();
        } else if tag != 0 {
            (self.index[tag], self.by_tag[tag]) = (value, value);
        }
    }

    /// The index registers, behind a zero.
    #[cfg(feature = "jit")]
    pub fn index_registers(&self) -> [u16; 8] {
        self.index
    }

    #[cfg(feature = "jit")]
    pub fn set_index_registers(&mut self, index: [u16; 8]) {
        self.index = index;
        self.select_by_tag();
    }

    /// Whether a tag selects index register `number`.
    #[inline(always)]
    pub fn selects(&self, tag: usize, number: usize) -> bool {
        if self.flag(Flag::MultipleTag) { number.is_power_of_two() && tag & number != 0 } else { tag == number }
    }

    #[inline(always)]
    fn combine_tags(&mut self) {
        let (a, b, c) = (self.index[1], self.index[2], self.index[4]);
        self.by_tag = [0, a, b, a | b, c, a | c, b | c, a | b | c];
    }

    fn select_by_tag(&mut self) {
        if self.flag(Flag::MultipleTag) { self.combine_tags() } else { self.by_tag = self.index }
    }

    /// A register, by its place in [`REGISTERS`].
    pub fn get(&self, place: usize) -> u64 {
        let settings = self.mapping.settings();
        match place {
            PC => self.pc.into(),
            AC => self.ac,
            MQ => self.mq,
            SI => self.si,
            FIRST_INDEX..KEYS => self.index[place - INDEX].into(),
            KEYS => self.keys,
            SENSE_SWITCHES => self.sense_switches.into(),
            SENSE_LIGHTS => self.sense_lights.into(),
            FIRST_FLAG..FIRST_OF_CTSS => self.flags[place - FIRST_FLAG].into(),
            SPEED => self.speed.into(),
            _ => match place - FIRST_OF_CTSS {
                0 => settings.instructions_in_b.into(),
                1 => settings.operands_in_b.into(),
                2 => settings.relocates.into(),
                3 => settings.protects.into(),
                4 => settings.relocation.into(),
                5 => settings.lower_bound.into(),
                6 => settings.upper_bound.into(),
                _ => 0,
            },
        }
    }

    pub fn set(&mut self, place: usize, value: u64) {
        let Some(register) = REGISTERS.get(place) else { return };
        let value = value & ((1 << register.bits) - 1);
        match place {
            PC => self.pc = value as Address,
            AC => self.ac = value,
            MQ => self.mq = value,
            SI => self.si = value,
            FIRST_INDEX..KEYS => self.index[place - INDEX] = value as u16,
            KEYS => self.keys = value,
            SENSE_SWITCHES => self.sense_switches = value as u8,
            SENSE_LIGHTS => self.sense_lights = value as u8,
            FIRST_FLAG..FIRST_OF_CTSS => self.flags[place - FIRST_FLAG] = value == 1,
            SPEED => self.speed = value as u16,
            _ => self.mapping.change(|settings| match place - FIRST_OF_CTSS {
                0 => settings.instructions_in_b = value == 1,
                1 => settings.operands_in_b = value == 1,
                2 => settings.relocates = value == 1,
                3 => settings.protects = value == 1,
                4 => settings.relocation = value as Address,
                5 => settings.lower_bound = value as Address,
                _ => settings.upper_bound = value as Address,
            }),
        }
        self.select_by_tag();
    }

    pub fn save(&self, places: Range<usize>, state: &mut State) {
        places.for_each(|place| state.put(self.get(place)));
    }

    pub fn restore(&mut self, places: Range<usize>, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        for place in places {
            self.set(place, reader.at_most((1 << REGISTERS[place].bits) - 1)?);
        }
        Ok(())
    }
}
