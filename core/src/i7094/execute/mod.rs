//! The processor at work: fetching, forming addresses, and the loop that runs instructions in any mode.
//!
//! Nothing is decoded ahead, so there is nothing to go stale when a program, a channel or the debugger changes
//! storage. Every method of [`Processor`] is inlined, so that the [`threaded`] loop can make of it one small function
//! for each operation, and long computations are functions of plain values.

mod bit_flow;
mod convert;
mod dispatch;
mod double;
mod fixed;
mod floating;
mod index;
mod protection;
mod sense;
mod shift;
pub(super) mod threaded;

use super::hosted::describe_spill;
use super::mapping::CORE_FLAGS;
use super::opcodes::{INDIRECT_FLAG, Operation};
use super::registers::{AC, Flag, MQ, Registers, SI};
use super::word::{self, AC_MAGNITUDE, ADDRESS, ADDRESS_FIELD, DECREMENT_FIELD, LOGICAL, Pair, RIGHT_HALF};
use crate::{Address, Observer, Word, WordMemory};

/// Where the processor's own traps store the instruction counter.
pub(super) const TRAP_CELL: Address = 0;
/// Where a transfer goes in trapping mode.
pub(super) const TRANSFER_TRAP: Address = 1;
/// Where STR goes.
pub(super) const STORE_AND_TRAP: Address = 2;
/// Where a floating-point spill goes.
pub(super) const FLOATING_TRAP: Address = 0o10;

/// The most XECs that one step follows. A longer chain is taken to be endless, and the step does nothing.
const MAX_EXECUTES: u32 = 256;

/// Why [`Processor::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The observer asked for a pause.
    Paused,
    /// The last step allowed is done, but the observer has not been told so.
    Spent,
    /// A step has come to an instruction that concerns the rest of the machine. It is not counted, and the
    /// instruction counter still names it.
    Deferred(DeferredInstruction),
}

/// An instruction that the processor does not complete by itself: a halt, a change of mode, or input-output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DeferredInstruction {
    /// The instruction, after any XEC and any indirect addressing.
    pub word: Word,
    /// The address of the instruction that would follow.
    pub next: Address,
}

/// What comes after an instruction.
#[derive(Clone, Copy)]
enum Flow {
    Go(Address),
    /// The instruction register has been loaded afresh, and the step goes on.
    Again,
    Refer,
}

/// Keeps the choice of the code around it a branch, which the host predicts, and not a conditional move, for which the
/// next fetch would have to wait.
#[inline(always)]
fn keep_branch() {
    std::hint::black_box(());
}

/// The processor, lent its registers and storage. Only if `MODES` is set does it heed transfer trapping and storage
/// nullification, which few programs use and all would otherwise pay for. `SIZE` is the words of storage: one core, or two.
pub(super) struct Processor<'a, Watcher: ?Sized, const MODES: bool, const SIZE: usize> {
    ac: Word,
    /// The instruction register.
    word: Word,
    /// The instruction counter, which has already been stepped past the instruction being run.
    next: Address,
    registers: &'a mut Registers,
    memory: WordMemory<'a, SIZE>,
    observer: &'a mut Watcher,
}

impl<'a, Watcher: Observer + ?Sized, const SIZE: usize> Processor<'a, Watcher, true, SIZE> {
    /// Runs up to `budget` steps, which must be at least one, and returns how many. The first is the instruction at
    /// the program counter, with `next` as its successor.
    pub fn run(
        registers: &'a mut Registers,
        memory: WordMemory<'a, SIZE>,
        observer: &'a mut Watcher,
        next: Address,
        budget: u64,
    ) -> (u64, Stop) {
        let mut processor = Self { ac: registers.ac, word: 0, next, registers, memory, observer };
        processor.word = processor.fetch(processor.registers.pc);
        let mut remaining = budget;
        let (pc, stop) = loop {
            let pc = match processor.execute(Operation::to_execute(processor.word), processor.word) {
                Flow::Go(address) => address & processor.mask(),
                Flow::Again => continue,
                Flow::Refer => {
                    let pc = if remaining == budget { processor.registers.pc } else { processor.next - 1 };
                    let deferred =
                        DeferredInstruction { word: processor.word, next: processor.next & processor.mask() };
                    break (pc, Stop::Deferred(deferred));
                }
            };
            remaining -= 1;
            if remaining == 0 {
                break (pc, Stop::Spent);
            }
            if processor.observer.stepped(processor.locate(pc)) {
                break (pc, Stop::Paused);
            }
            (processor.word, processor.next) = (processor.fetch(pc), pc + 1);
        };
        let Self { ac, registers, .. } = processor;
        (registers.pc, registers.ac) = (pc, ac);
        (budget - remaining, stop)
    }
}

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// XEC, which may name another XEC.
    #[inline(always)]
    fn execute_subject(&mut self, mut word: Word) -> Flow {
        for _ in 0..MAX_EXECUTES {
            if Operation::of(word) != Operation::Xec {
                return self.again(word);
            }
            word = self.direct(word);
            if word != protection::FORBIDDEN {
                word = self.fetch(self.effective(word));
            }
        }
        Flow::Go(self.next.wrapping_sub(1) & ADDRESS)
    }

    #[inline(always)]
    fn mask(&self) -> Address {
        if MODES { self.registers.address_mask() } else { ADDRESS }
    }

    /// The effective address: the address less the index.
    #[inline(always)]
    fn effective(&self, word: Word) -> Address {
        (word as Address).wrapping_sub(self.registers.index(word::tag(word))) & self.mask()
    }

    /// The same for a transfer, which seldom has a tag. The next fetch then need not wait for an index register.
    #[inline(always)]
    fn target(&self, word: Word) -> Address {
        if word::tag(word) != 0 {
            keep_branch();
            return self.effective(word);
        }
        word as Address & self.mask()
    }

    /// An instruction as it would be without indirect addressing, which goes one level only: if it has the flag,
    /// it takes the tag and address of the word that it names.
    #[inline(always)]
    fn direct(&self, word: Word) -> Word {
        if word & INDIRECT_FLAG != INDIRECT_FLAG {
            return word;
        }
        if self.forbids(self.effective(word)) {
            return protection::FORBIDDEN;
        }
        word & !(INDIRECT_FLAG | RIGHT_HALF) | self.fetch(self.effective(word)) & RIGHT_HALF
    }

    #[inline(always)]
    fn read(&mut self, address: Address) -> Word {
        self.memory.read(self.locate_operand(address), self.observer)
    }

    #[inline(always)]
    fn write(&mut self, address: Address, value: Word) {
        self.memory.write(self.locate_operand(address), value, self.observer);
    }

    #[inline(always)]
    fn operand(&mut self, word: Word) -> Word {
        self.read(self.effective(word))
    }

    #[inline(always)]
    fn store(&mut self, word: Word, value: Word) {
        self.write(self.effective(word), value);
    }

    /// Replaces some bits of a word of storage.
    #[inline(always)]
    fn write_field(&mut self, address: Address, field: Word, value: Word) {
        let old = self.read(address);
        self.write(address, old & !field | value & field);
    }

    #[inline(always)]
    fn ac(&mut self) -> Word {
        self.observer.read_register(AC);
        self.ac
    }

    /// Bits P and 1 to 35 of the accumulator.
    #[inline(always)]
    fn logical_ac(&mut self) -> Word {
        self.ac() & LOGICAL
    }

    #[inline(always)]
    fn ac_is_zero(&mut self) -> bool {
        self.ac() & AC_MAGNITUDE == 0
    }

    #[inline(always)]
    fn set_ac(&mut self, value: Word) {
        self.observer.write_register(AC);
        self.ac = value;
    }

    #[inline(always)]
    fn mq(&mut self) -> Word {
        self.observer.read_register(MQ);
        self.registers.mq
    }

    #[inline(always)]
    fn set_mq(&mut self, value: Word) {
        self.observer.write_register(MQ);
        self.registers.mq = value;
    }

    #[inline(always)]
    fn pair(&mut self) -> Pair {
        Pair { ac: self.ac(), mq: self.mq() }
    }

    #[inline(always)]
    fn set_pair(&mut self, pair: Pair) {
        self.set_ac(pair.ac);
        self.set_mq(pair.mq);
    }

    #[inline(always)]
    fn indicators(&mut self) -> Word {
        self.observer.read_register(SI);
        self.registers.si
    }

    #[inline(always)]
    fn set_indicators(&mut self, value: Word) {
        self.observer.write_register(SI);
        self.registers.si = value;
    }

    #[inline(always)]
    fn signal(&mut self, flag: Flag, condition: bool) {
        if condition {
            self.registers.set_flag(flag, true);
        }
    }

    #[inline(always)]
    fn again(&mut self, word: Word) -> Flow {
        std::hint::cold_path();
        self.word = word;
        Flow::Again
    }

    #[inline(always)]
    fn proceed(&self) -> Flow {
        Flow::Go(self.next)
    }

    #[inline(always)]
    fn skip_if(&self, condition: bool) -> Flow {
        self.branch(condition, self.next + 1)
    }

    #[inline(always)]
    fn branch(&self, condition: bool, target: Address) -> Flow {
        if condition {
            keep_branch();
            return Flow::Go(target);
        }
        self.proceed()
    }

    #[inline(always)]
    fn traps_transfers(&self) -> bool {
        MODES && self.registers.flag(Flag::TransferTrap)
    }

    /// A transfer. In trapping mode it leaves its own address in cell 0, taken or not, and goes to cell 1 if taken.
    #[inline(always)]
    fn transfer(&mut self, taken: bool, target: Address) -> Flow {
        if self.traps_transfers() {
            self.observer.separate();
            self.write_field(TRAP_CELL, ADDRESS_FIELD, (self.next.wrapping_sub(1) & self.mask()).into());
            return self.branch(taken, TRANSFER_TRAP);
        }
        self.branch(taken, target)
    }

    /// Stores the instruction counter in cell 0, with a code in the decrement if there is one, and goes to `target`.
    /// Both are in core A.
    #[inline(always)]
    fn trap(&mut self, code: Option<u8>, target: Address) -> Flow {
        let mut field = if code.is_some() { DECREMENT_FIELD | ADDRESS_FIELD } else { ADDRESS_FIELD };
        if let Some(code) = code {
            self.observer.exception(describe_spill(code.into()));
        }
        let mut value = Word::from(code.unwrap_or(0)) << 18 | Word::from(self.next & self.mask());
        if Self::TWO_CORES {
            (field, value) = (field | CORE_FLAGS, value | self.registers.mapping.enter_supervisor());
            self.observer.remapped();
        }
        self.observer.separate();
        self.write_field(TRAP_CELL, field, value);
        Flow::Go(target)
    }
}
