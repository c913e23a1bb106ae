//! The processor's registers, indicators, modes and switches.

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

const AC_FIELDS: &[Field] = &[field("S", 37, 1), field("Q", 36, 1), field("P", 35, 1), field("1-35", 0, 35)];
const MQ_FIELDS: &[Field] = &[field("S", 35, 1), field("1-35", 0, 35)];
const HALVES: &[Field] = &[field("left", 18, 18), field("right", 0, 18)];
const NUMBERED: [Field; 6] =
    [field("6", 5, 1), field("5", 4, 1), field("4", 3, 1), field("3", 2, 1), field("2", 1, 1), field("1", 0, 1)];

pub(super) static REGISTERS: [Register; 24] = [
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
    flags: [bool; REGISTERS.len() - FIRST_FLAG],
}

impl Registers {
    /// Clears all but the switches, as the reset key does. The 7094 then behaves as a 7090.
    pub fn reset(&mut self) {
        *self = Self { keys: self.keys, sense_switches: self.sense_switches, ..Self::default() };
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
        match place {
            PC => self.pc.into(),
            AC => self.ac,
            MQ => self.mq,
            SI => self.si,
            FIRST_INDEX..KEYS => self.index[place - INDEX].into(),
            KEYS => self.keys,
            SENSE_SWITCHES => self.sense_switches.into(),
            SENSE_LIGHTS => self.sense_lights.into(),
            _ => self.flags.get(place - FIRST_FLAG).is_some_and(|&on| on).into(),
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
            _ => self.flags[place - FIRST_FLAG] = value == 1,
        }
        self.select_by_tag();
    }

    pub fn save(&self, state: &mut State) {
        (0..REGISTERS.len()).for_each(|place| state.put(self.get(place)));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut registers = Self::default();
        for (place, register) in REGISTERS.iter().enumerate() {
            registers.set(place, reader.at_most((1 << register.bits) - 1)?);
        }
        Ok(registers)
    }
}
