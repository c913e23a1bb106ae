//! Frames, and the code that takes them and gives them back.
//!
//! A frame holds registers 7 to 15, 0 and 1, then the slots, then the vectors. So one `STM` saves the registers and
//! puts the arguments from 2 to 5 in their slots, and the `LM` that restores register 13 also gives the frame back.
//!
//! Register 13 stands [`BIAS`] bytes below the end of the newest frame. A displacement, which cannot be negative, thus
//! reaches both that frame and the start of the next. Large vectors would put the slots out of reach, so they come
//! first instead, and the saved registers and the arguments are copied past them.

use super::code::{Literal, Operand, REACH};
use super::generator::Generator;
use super::{ARGUMENTS, BASE, ENTRY, LINK, POINTER, Register, STACK};
use crate::bcpl::backend::{Allocation, Home};
use crate::bcpl::ir::{LARGE_VECTORS, Note, Routine, Symbol};
use crate::debug::{self, Formula, FrameRule};

pub(super) const BIAS: i32 = 3828;
/// The bytes of saved registers.
pub(super) const HEADER: i32 = 44;
const FIRST_SAVED: Register = 7;
const ADDRESS_BITS: u32 = 24;

/// The layout of a frame, in bytes from its start.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    size: i32,
    /// The saved registers from which the routine returns; the slots follow them.
    header: i32,
    vectors: i32,
    /// The lowest register that is saved.
    lowest: Register,
}

impl Frame {
    /// That of a routine that does not move the stack pointer.
    pub const NONE: Self = Self { size: 0, header: 0, vectors: 0, lowest: BASE };

    pub fn new(routine: &Routine, allocation: &Allocation) -> Result<Self, String> {
        let (scalars, vectors) = (HEADER + 4 * allocation.slots as i32, 4 * routine.vector_words as i32);
        let lowest = (allocation.preserved | 1 << BASE).trailing_zeros() as Register;
        if routine.vector_words <= LARGE_VECTORS && scalars + vectors <= BIAS {
            return Ok(Self { size: scalars + vectors, header: 0, vectors: scalars, lowest });
        }
        if scalars > BIAS {
            return Err(format!("on the System/360 a routine can have at most {} variables", (BIAS - HEADER) / 4));
        }
        let arguments = HEADER + 4 * routine.parameters as i32;
        Ok(Self { size: arguments + vectors + scalars, header: arguments + vectors, vectors: arguments, lowest })
    }

    /// Whether a routine's slots all lie within reach of a stack pointer that has not moved.
    pub fn is_needless(routine: &Routine, allocation: &Allocation) -> bool {
        let passed_in_registers = &allocation.homes[..routine.parameters.min(ARGUMENTS.len())];
        (allocation.is_leaf && allocation.preserved == 0 && routine.vector_words == 0)
            && passed_in_registers.iter().all(|home| matches!(home, Home::Register(_)))
            && Self::NONE.slot(allocation.slots) <= REACH
    }

    /// The displacement of a slot from register 13.
    pub fn slot(self, slot: u32) -> i32 {
        BIAS - self.size + self.header + HEADER + 4 * slot as i32
    }

    /// The displacement of a word of the vectors from register 13, which may be negative.
    pub fn vector(self, word: u32) -> i32 {
        BIAS - self.size + self.vectors + 4 * word as i32
    }

    /// Where the debugger finds a variable.
    pub fn describe(self, home: Home) -> debug::Home {
        match home {
            Home::Register(register) => debug::Home::Register(register.into()),
            Home::Slot(slot) => debug::Home::Frame(self.header + HEADER + 4 * slot as i32),
        }
    }

    /// The rule for when register 13 has been moved by some bytes.
    fn rule(self, taken: i32) -> FrameRule {
        let saved = |register| Formula::Word(from_stack(BIAS - taken + saved_at(register)).into());
        let variables = (self.lowest..BASE).map(|register| (register.into(), saved(register)));
        FrameRule {
            frame: from_stack(BIAS - taken),
            return_address: address_in(saved(LINK)),
            caller_registers: variables.chain([(STACK.into(), from_stack(-taken))]).collect(),
        }
    }
}

fn saved_at(register: Register) -> i32 {
    4 * i32::from(register - FIRST_SAVED)
}

fn from_stack(bytes: i32) -> Formula {
    Formula::Linear { value: Formula::Register(STACK.into()).into(), times: 1, plus: bytes.into() }
}

/// `BALR` leaves the condition code and more in the top byte.
fn address_in(link: Formula) -> Formula {
    Formula::Field { value: link.into(), shift: 0, bits: ADDRESS_BITS }
}

pub(super) fn entry_rule() -> FrameRule {
    let return_address = address_in(Formula::Register(LINK.into()));
    FrameRule { frame: from_stack(BIAS), return_address, caller_registers: Vec::new() }
}

impl Generator<'_> {
    pub(super) fn prologue(&mut self, frame: Frame) {
        let homes = &self.allocation.homes[..self.routine.parameters];
        let stored = ARGUMENTS.iter().zip(homes).rfind(|(_, home)| matches!(home, Home::Slot(_)));
        let (lowest, last) = (frame.lowest, stored.map_or(LINK, |(&register, _)| register));
        self.code.instruction(4, format_args!(" STM {lowest},{last},{}({STACK})", BIAS + saved_at(lowest)));
        let first_part = if frame.header == 0 { frame.size } else { frame.vectors };
        self.code.operate("LA", STACK, &Operand::at(first_part, STACK));
        self.set_rule(frame.rule(first_part));
        self.code.keep_base(&self.routine.symbol);
        if frame.header == 0 {
            self.check_stack(STACK);
        } else {
            self.code.operate("L", POINTER, &Operand::Register(STACK));
            self.code.operate("A", POINTER, &Operand::Literal(Literal::Word(frame.size - first_part)));
            self.check_stack(POINTER);
            let (to, from) = (frame.slot(0) - HEADER, BIAS - first_part);
            self.code.instruction(6, format_args!(" MVC {to}({first_part},{POINTER}),{from}({STACK})"));
            self.code.operate("L", STACK, &Operand::Register(POINTER));
            self.set_rule(frame.rule(frame.size));
        }
        self.frame = Some(frame);
        for (parameter, &home) in homes.iter().enumerate() {
            let slot = Operand::at(frame.slot(parameter as u32), STACK);
            match (home, ARGUMENTS.get(parameter)) {
                (Home::Register(register), Some(&argument)) => self.copy(register, argument),
                (Home::Register(register), None) => self.code.operate("L", register, &slot),
                (Home::Slot(_), _) => {}
            }
        }
    }

    /// The overflow is reported by a call, so that the backtrace shows its cause.
    fn check_stack(&mut self, pointer: Register) {
        if self.routine.checks_stack {
            let safe = self.code.out.new_label();
            self.code.instruction(4, format_args!(" C {pointer},BBOUND"));
            self.code.branch("BNH", safe);
            self.code.operate("L", ENTRY, &Operand::Literal(Literal::Address(Symbol::External("BSTACK".into()))));
            // The call does not keep the arguments' registers.
            (0..self.routine.parameters).for_each(|parameter| self.code.out.note(Note::Close(parameter)));
            self.code.operate("BAL", LINK, &Operand::Register(ENTRY));
            (0..self.routine.parameters).for_each(|parameter| self.code.out.note(Note::Open(parameter)));
            self.code.label(safe);
        }
    }

    pub(super) fn epilogue(&mut self) {
        let Some(frame @ Frame { lowest, .. }) = self.frame else { return self.code.branch_to("B", LINK) };
        let saved = frame.slot(0) - HEADER + saved_at(lowest);
        // Nothing may come between the two, since the base has gone.
        self.code.out.line(format_args!(" LM {lowest},{LINK},{saved}({STACK})"));
        self.code.out.rule(self.entry_rule);
        self.code.instruction(6, format_args!(" BR {LINK}"));
        self.code.out.rule(self.rule);
    }

    fn set_rule(&mut self, rule: FrameRule) {
        self.rule = self.code.out.intern(rule);
        self.code.out.rule(self.rule);
    }
}
