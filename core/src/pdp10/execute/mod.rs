//! The instructions that need only the accumulators, the flags and storage.
//!
//! Nearly everything here is inlined into one function for each operation code, where tests of `code` cost nothing.

mod byte;
mod control;
mod fixed;
mod floating;
mod logic;
mod moves;
mod shift;

pub(super) use floating::{fix, float};

use super::bus::{Bus, Stop};
use super::opcodes::Operation;
use super::word::{HALF, INDEX, INDIRECT, accumulator, index, right};
use crate::{Address, Observer, Word};

/// The most links that one step follows in a chain of indirect addresses or of XCTs.
const MAX_CHAIN: u32 = 1024;

pub(super) type Done = Result<(), Stop>;

/// Cuts short a chain that is too long or has come back on itself.
#[derive(Default)]
pub(super) struct Chain {
    length: u32,
    landmark: Option<Address>,
}

impl Chain {
    #[inline(always)]
    pub fn follow(&mut self, address: Address) -> Done {
        self.length += 1;
        if self.length > MAX_CHAIN || self.landmark == Some(address) {
            return Err(Stop::Endless);
        }
        if self.length.is_power_of_two() {
            self.landmark = Some(address);
        }
        Ok(())
    }
}

/// What an instruction works on.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    pub accumulator: Address,
    /// The effective address, which the manual calls E.
    pub address: Address,
    /// The instruction or indirect word that ended the calculation of the address.
    pub last_word: Word,
}

impl Operands {
    /// The accumulator after the one named, which holds the low half of a double word.
    #[inline(always)]
    fn next_accumulator(self) -> Address {
        (self.accumulator + 1) & 0o17
    }
}

/// The last two bits of most operation codes, which choose the source and the destination.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Basic,
    Immediate,
    Memory,
    /// Called Self in the move and half-word instructions.
    Both,
}

impl Mode {
    #[inline(always)]
    fn of(code: u32) -> Self {
        match code & 3 {
            0 => Self::Basic,
            1 => Self::Immediate,
            2 => Self::Memory,
            _ => Self::Both,
        }
    }
}

/// The arithmetic processor.
pub(super) struct Processor<B> {
    pub bus: B,
    /// While an instruction is performed, the address of the one after it.
    pub pc: Address,
    pub flags: u32,
}

impl<B: Bus> Processor<B> {
    /// Calculates the effective address of an instruction or a byte pointer.
    #[inline(always)]
    pub fn operands(&mut self, instruction: Word) -> Result<Operands, Stop> {
        let mut last_word = instruction;
        let mut address = self.indexed(last_word);
        if last_word & INDIRECT != 0 {
            std::hint::cold_path();
            let mut chain = Chain::default();
            while last_word & INDIRECT != 0 {
                chain.follow(address)?;
                last_word = self.bus.fetch(address)?;
                address = self.indexed(last_word);
            }
        }
        Ok(Operands { accumulator: accumulator(instruction), address, last_word })
    }

    /// As [`operands`](Self::operands), for an instruction that is known not to be indirect.
    #[inline(always)]
    pub fn direct_operands(&self, instruction: Word) -> Operands {
        Operands { accumulator: accumulator(instruction), address: self.indexed(instruction), last_word: instruction }
    }

    #[inline(always)]
    fn indexed(&self, word: Word) -> Address {
        if word & INDEX == 0 {
            return right(word);
        }
        // Not that it is rare, but this keeps the other case free of jumps.
        std::hint::cold_path();
        right(word.wrapping_add(self.bus.pointer(index(word))))
    }

    #[inline(always)]
    pub fn perform(&mut self, operation: Operation, code: u32, operands: Operands) -> Done {
        match operation {
            Operation::Move => self.move_word(code, operands),
            Operation::HalfWord => self.move_half_word(code, operands),
            Operation::Exchange => self.exchange(operands),
            Operation::BlockTransfer => self.block_transfer(operands),
            Operation::Push => self.push(operands),
            Operation::Pop => self.pop(operands),
            Operation::Byte => self.byte(code, operands),
            Operation::Boolean => self.boolean(code, operands),
            Operation::Test => self.test(code, operands),
            Operation::Shift => self.shift(code, operands),
            Operation::ShiftCombined => self.shift_combined(code, operands),
            Operation::AddOrSubtract => self.add_or_subtract(code, operands),
            Operation::Multiply => self.multiply(code, operands),
            Operation::IntegerDivide => self.integer_divide(code, operands),
            Operation::Divide => self.divide(code, operands),
            Operation::Floating => self.floating(code, operands),
            Operation::UnnormalizedAdd => self.unnormalized_add(operands),
            Operation::DoubleNegate => self.double_negate(operands),
            Operation::Scale => self.scale(operands),
            Operation::Compare => self.compare(code, operands),
            Operation::Jump => self.jump_on_accumulator(code, operands),
            Operation::Skip => self.skip_on_memory(code, operands),
            Operation::AddOneToBoth => self.add_one_to_both(code, operands),
            Operation::FindFirstOne => self.find_first_one(operands),
            Operation::JumpOnFlags => self.jump_on_flags(operands),
            Operation::PushAndJump => self.push_and_jump(operands),
            Operation::PopAndJump => self.pop_and_jump(operands),
            Operation::JumpToSubroutine => self.jump_to_subroutine(operands),
            Operation::JumpAndSavePc => self.jump_and_save_pc(operands),
            Operation::JumpAndSaveAc => self.jump_and_save_ac(operands),
            Operation::JumpAndRestoreAc => self.jump_and_restore_ac(operands),
            Operation::JumpAndRestore if operands.accumulator == 0 => {
                self.jump(operands.address);
                Ok(())
            }
            Operation::JumpAndRestore
            | Operation::Execute
            | Operation::MonitorCall
            | Operation::Later
            | Operation::Unnamed => Err(Stop::Special),
        }
    }

    /// An accumulator as data.
    #[inline(always)]
    pub fn accumulator(&mut self, accumulator: Address) -> Word {
        self.bus.observer().read_register(accumulator as usize);
        self.bus.pointer(accumulator)
    }

    /// The effective address as data.
    #[inline(always)]
    pub fn immediate(&mut self, operands: Operands) -> Word {
        if index(operands.last_word) != 0 {
            self.bus.observer().read_register(index(operands.last_word) as usize);
        }
        operands.address.into()
    }

    /// The operand that is not the accumulator.
    #[inline(always)]
    fn operand(&mut self, mode: Mode, operands: Operands) -> Result<Word, Stop> {
        if mode == Mode::Immediate { Ok(self.immediate(operands)) } else { self.bus.read(operands.address) }
    }

    /// Stores the result of an arithmetic or Boolean instruction.
    #[inline(always)]
    fn store(&mut self, mode: Mode, operands: Operands, result: Word) -> Done {
        if matches!(mode, Mode::Memory | Mode::Both) {
            self.bus.write(operands.address, result)?;
        }
        if mode == Mode::Memory { Ok(()) } else { self.bus.write_accumulator(operands.accumulator, result) }
    }

    /// As [`store`](Self::store), with a second word that only the accumulators receive.
    #[inline(always)]
    fn store_double(&mut self, mode: Mode, operands: Operands, high: Word, low: Word) -> Done {
        self.store(mode, operands, high)?;
        if mode == Mode::Memory { Ok(()) } else { self.bus.write_accumulator(operands.next_accumulator(), low) }
    }

    /// The self modes and the skips copy their result to any accumulator but 0.
    #[inline(always)]
    fn copy_to_accumulator(&mut self, operands: Operands, result: Word) -> Done {
        if operands.accumulator == 0 { Ok(()) } else { self.bus.write_accumulator(operands.accumulator, result) }
    }

    #[inline(always)]
    pub fn skip_if(&mut self, condition: bool) {
        if condition {
            // This keeps the branch from becoming a conditional move, for which the next fetch would have to wait.
            std::hint::black_box(());
            self.pc = (self.pc + 1) & HALF;
        }
    }

    #[inline(always)]
    pub fn jump(&mut self, address: Address) {
        self.bus.note_jump(self.pc);
        self.pc = address;
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, address: Address) {
        if condition {
            std::hint::black_box(());
            self.jump(address);
        }
    }
}
