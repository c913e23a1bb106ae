//! The processor's references to storage, which on a machine with two cores are relocated and checked.
//!
//! An instruction that would go out of bounds is deferred before it has changed anything, and the machine then traps.

use super::{Flow, Processor};
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::opcodes::{Form, INDIRECT_FLAG};
use crate::i7094::word::{self, ADDRESS, WORDS};
use crate::{Address, Observer, Word};

/// Stands for an instruction that may not be fetched. It is a halt, which traps wherever there are bounds.
pub(super) const FORBIDDEN: Word = 0;

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    pub(super) const TWO_CORES: bool = SIZE > WORDS;

    /// Whether an instruction or an indirect address is out of bounds.
    #[inline(always)]
    pub(super) fn forbids(&self, address: Address) -> bool {
        let mapping = &self.registers.mapping;
        Self::TWO_CORES && !if MODES { mapping.allows(address) } else { mapping.instructions.allows(address) }
    }

    /// The same for an operand. The answer is the same, but the fast loop gets it while finding the operand.
    #[inline(always)]
    fn forbids_operand(&self, address: Address) -> bool {
        if MODES { self.forbids(address) } else { !self.registers.mapping.operands.allows(address) }
    }

    /// Where in storage the instruction at an address is.
    #[inline(always)]
    pub(super) fn locate(&self, address: Address) -> Address {
        if Self::TWO_CORES { self.registers.mapping.instruction(address) } else { address & ADDRESS }
    }

    /// Where in storage the operand at an address is.
    #[inline(always)]
    pub(super) fn locate_operand(&self, address: Address) -> Address {
        match (Self::TWO_CORES, MODES) {
            (false, _) => address & self.mask(),
            (true, false) => self.registers.mapping.operands.place(address),
            (true, true) => self.registers.mapping.operand(address & self.mask()),
        }
    }

    /// An instruction or an indirect address.
    #[inline(always)]
    pub(super) fn fetch(&self, address: Address) -> Word {
        if self.forbids(address) {
            std::hint::cold_path();
            return FORBIDDEN;
        }
        self.memory.fetch(match (Self::TWO_CORES, MODES) {
            (false, _) => address,
            (true, false) => self.registers.mapping.instructions.place(address),
            (true, true) => self.registers.mapping.allowed_instruction(address),
        })
    }

    /// Whether an instruction's operand is out of bounds. The convert instructions check theirs as they go.
    #[inline(always)]
    pub(super) fn violates(&self, operation: Operation, word: Word) -> bool {
        if !Self::TWO_CORES {
            return false;
        }
        match operation {
            Xec | Tra | Ttr | Tze | Tnz | Tpl | Tmi | Tov | Tno | Tqp | Tqo | Tlq | Tio | Tif => false,
            Lxa | Lac | Lxd | Ldc | Sxa | Sxd | Sca | Scd => self.forbids_operand(word::address(word)),
            Vlm | Vdh | Vdp => self.direct(word) == FORBIDDEN || self.forbids(self.effective(self.direct(word))),
            Dst => self.forbids(self.effective(word)) || self.forbids(self.effective(word) + 1),
            _ => {
                operation.opcode().is_some_and(|opcode| matches!(opcode.form, Form::Indirectable))
                    && self.forbids_operand(self.effective(word))
            }
        }
    }

    /// Defers one of the instructions that only a machine with two cores has, after any indirect addressing.
    #[inline(always)]
    pub(super) fn refer_directly(&mut self, word: Word) -> Flow {
        if Self::TWO_CORES && word & INDIRECT_FLAG == INDIRECT_FLAG {
            self.again(self.direct(word))
        } else {
            Flow::Refer
        }
    }

    /// SEA and SEB, which the supervisor puts around each reference to a user's word. They hold off traps, so the fast
    /// loop defers them when they are the last step before the channels are attended to.
    #[inline(always)]
    pub(super) fn select_operand_core(&mut self, word: Word) -> Flow {
        let operation = Sea.sense(self.effective(word));
        if MODES || !Self::TWO_CORES || self.registers.mapping.is_protected() || !matches!(operation, Sea | Seb) {
            return Flow::Refer;
        }
        self.registers.mapping.change(|settings| settings.operands_in_b = operation == Seb);
        self.proceed()
    }

    /// Whether a TRA goes to itself, which is how a supervisor waits for a trap.
    #[inline(always)]
    pub(super) fn is_idle_loop(&self, word: Word) -> bool {
        Self::TWO_CORES && (self.target(word) + 1) & ADDRESS == self.next & ADDRESS && !self.traps_transfers()
    }
}
