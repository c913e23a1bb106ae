//! Frames. From its base up, a frame holds the word that PUSHJ left, the saved accumulators, the slots and the vectors.
//! As far as it can be, it is built with PUSH and taken down with POP, which move a word and the pointer at once.

use retrace_core::pdp10::word::join;

use super::code::{Base, Operand, Suffix};
use super::{ARGUMENTS, CONVENTION, Generator, LIMIT, SCRATCH, STACK};
use crate::bcpl::backend::{Allocation, Home, Mark, Register};
use crate::bcpl::ir::{Note, Relation, Routine};
use crate::debug::{self, Formula, FrameRule};

/// A frame larger than this could carry the end of the stack past the end of the address space; see BROOF.
const SMALL_FRAME: u32 = 0o777;

pub(super) struct Frame {
    /// Words above the base.
    size: u32,
    /// The place of each slot.
    slots: Vec<u32>,
    vectors: u32,
    /// The accumulators that are saved, with their places.
    saved: Vec<(Register, u32)>,
    /// Whether some parameters arrive in the frame. The slots then come first, where the caller can find them.
    slots_first: bool,
}

impl Frame {
    pub fn new(routine: &Routine, allocation: &Allocation) -> Self {
        let registers =
            CONVENTION.preserved.iter().copied().filter(|register| allocation.preserved & 1 << register != 0);
        let slots_first = routine.parameters > ARGUMENTS.len();
        let mut size = if slots_first { 0 } else { allocation.preserved.count_ones() };
        let is_used =
            |slot: usize| slots_first || slot >= routine.parameters || matches!(allocation.homes[slot], Home::Slot(_));
        let mut place = |slot| {
            size += u32::from(is_used(slot));
            size
        };
        let slots = (0..allocation.slots as usize).map(&mut place).collect();
        let saved: Vec<_> = registers.zip(if slots_first { size + 1 } else { 1 }..).collect();
        let vectors = allocation.preserved.count_ones() * u32::from(slots_first) + size + 1;
        Self { size: vectors - 1 + routine.vector_words, slots, vectors, saved, slots_first }
    }

    fn word(&self, place: u32) -> Operand {
        Operand::indexed(i64::from(place) - i64::from(self.size), STACK)
    }

    pub fn slot(&self, slot: u32) -> Operand {
        self.word(self.slots[slot as usize])
    }

    pub fn vector(&self, word: u32) -> Operand {
        self.word(self.vectors + word)
    }
}

/// The rule while the stack pointer is `depth` words above the base, and these accumulators are saved.
pub(super) fn rule(depth: u32, saved: impl IntoIterator<Item = (Register, u32)>) -> FrameRule {
    let right_half = |value| Formula::Field { value: Box::new(value), shift: 0, bits: 18 };
    let address = |place: i64| Formula::Linear {
        value: Box::new(right_half(Formula::Register(STACK.into()))),
        times: 1,
        plus: place - i64::from(depth),
    };
    let word = |place: u32| Formula::Word(Box::new(address(place.into())));
    let saved = saved.into_iter().map(|(register, place)| (register.into(), word(place)));
    FrameRule {
        frame: address(0),
        return_address: right_half(word(0)),
        caller_registers: saved.chain([(STACK.into(), address(-1))]).collect(),
    }
}

impl Generator<'_> {
    /// Tells the debugger how deep the frame is, and how many of the saved accumulators it holds.
    fn describe(&mut self, depth: u32, saved: usize) {
        let rule = self.out.intern(rule(depth, self.frame.saved[..saved].iter().copied()));
        self.code.mark(Mark::Rule(rule));
    }

    fn settle(&mut self, variable: usize) {
        let home = match self.allocation.homes[variable] {
            Home::Register(register) => debug::Home::Register(register.into()),
            Home::Slot(slot) if let Some(&place) = self.frame.slots.get(slot as usize) => {
                debug::Home::Frame(place as i32)
            }
            // A variable that is never mentioned has no slot of its own.
            Home::Slot(_) => return,
        };
        self.code.mark(Mark::Home(variable, home));
    }

    /// Moves both halves of the stack pointer, so that its count stays right for PUSH and POP.
    fn adjust_stack(&mut self, stem: &'static str, words: u32) {
        if words > 0 {
            self.code.put(stem, STACK, Operand::at(Base::Literal(join(words, words))));
        }
    }

    fn check_stack(&mut self, parameters: usize) {
        let size = self.frame.size;
        if size <= SMALL_FRAME {
            self.code.put_with("CAI", Suffix::Skip(Relation::Greater), LIMIT, Operand::indexed(size, STACK));
        } else {
            self.code.put("MOVEI", SCRATCH, Operand::indexed(0, STACK));
            self.code.put("ADDI", SCRATCH, Operand::number(size));
            self.code.put_with("CAM", Suffix::Skip(Relation::Greater), LIMIT, Operand::number(SCRATCH));
        }
        // The call does not keep the arguments' accumulators.
        (0..parameters).for_each(|parameter| self.code.mark(Mark::Note(Note::Close(parameter))));
        self.code.put("PUSHJ", STACK, Operand::at(Base::Name("BSTACK")));
        (0..parameters).for_each(|parameter| self.code.mark(Mark::Note(Note::Open(parameter))));
    }

    /// Tells the debugger how things stand at the entry.
    pub(super) fn enter(&mut self, routine: &Routine) {
        self.describe(0, 0);
        for variable in 0..routine.variables.len() {
            let arrival = match ARGUMENTS.get(variable) {
                _ if variable >= routine.parameters => {
                    self.settle(variable);
                    continue;
                }
                Some(&register) => debug::Home::Register(register.into()),
                None => debug::Home::Frame(variable as i32 + 1),
            };
            self.code.mark(Mark::Home(variable, arrival));
        }
    }

    /// Whether POPJ alone returns from here.
    pub(super) fn can_return_at_once(&self) -> bool {
        !self.has_frame || self.frame.size == 0
    }

    pub(super) fn prologue(&mut self, routine: &Routine) {
        self.has_frame = true;
        if routine.checks_stack {
            self.check_stack(routine.parameters);
        }
        let (saved, slots_first) = (self.frame.saved.clone(), self.frame.slots_first);
        let pushed_saves = if slots_first { 0 } else { saved.len() };
        let in_slots = ARGUMENTS.into_iter().zip(&self.allocation.homes).take(routine.parameters);
        let parameters =
            in_slots.filter(|(_, home)| slots_first || matches!(home, Home::Slot(_))).map(|(register, _)| register);
        let mut depth = 0;
        for register in saved[..pushed_saves].iter().map(|&(register, _)| register).chain(parameters) {
            self.code.put("PUSH", STACK, Operand::number(register));
            depth += 1;
            self.describe(depth, pushed_saves.min(depth as usize));
        }
        self.adjust_stack("ADD", self.frame.size - depth);
        for &(register, place) in &saved[pushed_saves..] {
            self.describe(self.frame.size, 0);
            self.code.put("MOVEM", register, self.frame.word(place));
        }
        self.describe(self.frame.size, saved.len());
        for parameter in 0..routine.parameters {
            match (self.allocation.homes[parameter], ARGUMENTS.get(parameter)) {
                (Home::Register(home), Some(&arrival)) => self.copy(home, arrival),
                (Home::Register(home), None) => self.code.put("MOVE", home, self.frame.slot(parameter as u32)),
                (Home::Slot(_), _) => {}
            }
            self.settle(parameter);
        }
    }

    pub(super) fn epilogue(&mut self) {
        if self.can_return_at_once() {
            return self.code.put("POPJ", STACK, Operand::default());
        }
        let saved = self.frame.saved.clone();
        let popped = if self.frame.slots_first { 0 } else { saved.len() };
        for &(register, place) in &saved[popped..] {
            self.code.put("MOVE", register, self.frame.word(place));
        }
        self.adjust_stack("SUB", self.frame.size - popped as u32);
        for (below, &(register, _)) in saved[..popped].iter().enumerate().rev() {
            self.describe(below as u32 + 1, below + 1);
            self.code.put("POP", STACK, Operand::number(register));
        }
        self.describe(0, 0);
        self.code.put("POPJ", STACK, Operand::default());
        self.describe(self.frame.size, saved.len());
    }
}
