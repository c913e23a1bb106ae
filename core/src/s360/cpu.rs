//! The processor's registers, and the names by which the debugger knows them.

use super::instruction::Designation;
use super::keys::Keys;
use super::psw::Psw;
use super::{ADDRESS_MASK, Dialect};
use crate::machine::{field, register};
use crate::{Address, Correction, Field, Register, Revision, State, StateError, StateReader};

/// Places in [`REGISTERS`]. The general registers come first, at their own numbers.
const FIRST_FLOATING: usize = 16;
const PC: usize = 20;
const CONDITION_CODE: usize = 21;
const PROGRAM_MASK: usize = 22;
const PROBLEM_STATE: usize = 23;
const PSW: usize = 24;
const FIRST_ADDITIONAL: usize = 25;

/// The numbers of the floating-point registers that later machines added, and the section of the state that holds them.
const ADDITIONAL: [usize; 12] = [1, 3, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const ADDITIONAL_SECTION: &str = "floating";

/// The place of a floating-point register, by its number.
pub(super) fn floating_index(number: usize) -> usize {
    let additional = ADDITIONAL.iter().position(|&additional| additional == number);
    additional.map_or(FIRST_FLOATING + number / 2, |place| FIRST_ADDITIONAL + place)
}

/// The registers, with or without the additional ones.
pub(super) fn registers(has_additional: bool) -> &'static [Register] {
    if has_additional { REGISTERS } else { &REGISTERS[..FIRST_ADDITIONAL] }
}

const fn floating(name: &'static str) -> Register {
    Register { fields: FLOATING_FIELDS, ..register(name, 64) }
}

const FLOATING_FIELDS: &[Field] = &[field("sign", 63, 1), field("characteristic", 56, 7), field("fraction", 0, 56)];
const MASK_FIELDS: &[Field] = &[
    field("fixed-point overflow", 3, 1),
    field("decimal overflow", 2, 1),
    field("exponent underflow", 1, 1),
    field("significance", 0, 1),
];
const PSW_FIELDS: &[Field] = &[
    field("system mask", 56, 8),
    field("key", 52, 4),
    field("ASCII", 51, 1),
    field("machine-check mask", 50, 1),
    field("wait", 49, 1),
    field("problem state", 48, 1),
    field("condition code", 28, 2),
    field("program mask", 24, 4),
    field("instruction address", 0, 24),
];

const REGISTERS: &[Register] = &[
    register("r0", 32),
    register("r1", 32),
    register("r2", 32),
    register("r3", 32),
    register("r4", 32),
    register("r5", 32),
    register("r6", 32),
    register("r7", 32),
    register("r8", 32),
    register("r9", 32),
    register("r10", 32),
    register("r11", 32),
    register("r12", 32),
    register("r13", 32),
    register("r14", 32),
    register("r15", 32),
    floating("f0"),
    floating("f2"),
    floating("f4"),
    floating("f6"),
    register("pc", 24),
    register("cc", 2),
    Register { fields: MASK_FIELDS, ..register("program_mask", 4) },
    register("problem_state", 1),
    Register { fields: PSW_FIELDS, ..register("psw", 64) },
    floating("f1"),
    floating("f3"),
    floating("f5"),
    floating("f7"),
    floating("f8"),
    floating("f9"),
    floating("f10"),
    floating("f11"),
    floating("f12"),
    floating("f13"),
    floating("f14"),
    floating("f15"),
];

#[derive(Clone, Debug, Default)]
pub(super) struct Cpu {
    pub general: [u32; 16],
    pub floating: [u64; 16],
    pub psw: Psw,
    pub keys: Keys,
    /// Whether the monitor stands behind the program. It is part of the set-up, so it is not saved.
    pub hosted: bool,
    /// Whether it has the instructions of later machines, which is also part of the set-up.
    pub has_later_instructions: bool,
}

impl Cpu {
    pub fn new(hosted: bool, revision: Revision) -> Self {
        Self {
            hosted,
            has_later_instructions: hosted && revision.has(Correction::LaterInstructions),
            ..Self::default()
        }
    }

    /// The address that a base, a displacement and an index designate.
    #[inline(always)]
    pub fn address(&self, designation: Designation, index: usize) -> Address {
        let mut address = designation.displacement;
        if designation.base != 0 {
            address = address.wrapping_add(self.general[designation.base]);
        }
        if index != 0 {
            address = address.wrapping_add(self.general[index]);
        }
        address & ADDRESS_MASK
    }

    pub fn registers(&self) -> &'static [Register] {
        registers(self.has_later_instructions)
    }

    /// Whether the program in this storage has sixteen floating-point registers, and not four.
    pub fn has_all_floating(&self, storage: &[u8]) -> bool {
        self.has_later_instructions && matches!(Dialect::of(storage), Dialect::Z390 | Dialect::Mvs)
    }

    pub fn register(&self, index: usize) -> u64 {
        match index {
            0..FIRST_FLOATING => self.general[index].into(),
            FIRST_FLOATING..PC => self.floating[2 * (index - FIRST_FLOATING)],
            PC => self.psw.address.into(),
            CONDITION_CODE => self.psw.condition_code.into(),
            PROGRAM_MASK => self.psw.program_mask.into(),
            PROBLEM_STATE => self.psw.problem_state.into(),
            PSW => self.psw.bits(),
            _ => ADDITIONAL.get(index - FIRST_ADDITIONAL).map_or(0, |&number| self.floating[number]),
        }
    }

    pub fn set_register(&mut self, index: usize, value: u64) {
        match index {
            0..FIRST_FLOATING => self.general[index] = value as u32,
            FIRST_FLOATING..PC => self.floating[2 * (index - FIRST_FLOATING)] = value,
            PC => self.psw.address = value as Address & ADDRESS_MASK,
            CONDITION_CODE => self.psw.condition_code = value as u8 & 3,
            PROGRAM_MASK => self.psw.program_mask = value as u8 & 15,
            PROBLEM_STATE => self.psw.problem_state = value & 1 != 0,
            PSW => self.psw = Psw::from_bits(value),
            _ if index < self.registers().len() => self.floating[ADDITIONAL[index - FIRST_ADDITIONAL]] = value,
            _ => {}
        }
    }

    pub fn save(&self, state: &mut State) {
        (0..PC).chain([PSW]).for_each(|index| state.put(self.register(index)));
        self.keys.save(state);
    }

    pub fn save_additional(&self, state: &mut State) {
        let values = ADDITIONAL.map(|number| self.floating[number]);
        if values != [0; _] {
            state.put_section(ADDITIONAL_SECTION, |state| values.into_iter().for_each(|value| state.put(value)));
        }
    }

    pub fn restore_additional(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        if let Some(mut section) = reader.section(ADDITIONAL_SECTION)? {
            for number in ADDITIONAL {
                self.floating[number] = section.get()?;
            }
        }
        Ok(())
    }

    pub fn restore(reader: &mut StateReader<'_>, hosted: bool) -> Result<Self, StateError> {
        let mut cpu = Self::new(hosted, reader.revision);
        for index in (0..PC).chain([PSW]) {
            cpu.set_register(index, reader.get()?);
        }
        cpu.keys = Keys::restore(reader)?;
        Ok(cpu)
    }
}
