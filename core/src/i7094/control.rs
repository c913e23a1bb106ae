//! Instructions that halt the machine, change its modes or go to the channels.

use super::I7094;
use super::execute::{DeferredInstruction, TRANSFER_TRAP, TRAP_CELL};
use super::io::{Bus, Effect, Memory};
use super::opcodes::{Operation, Operation::*};
use super::registers::Flag;
use super::word::{self, ADDRESS_FIELD};
use crate::{Address, Ending, Observer, Word};

/// Where select and copy traps store the instruction counter. They go to the two words after it.
const COMPATIBILITY_CELL: Address = 0o40000;

/// Where a protection trap stores the instruction counter. It goes to the next word.
const PROTECTION_CELL: Address = 0o32;

/// The 704's ETT and RTT, as addresses of MSE. All that they do here is trap.
const TAPE_TESTS_OF_THE_704: [Address; 2] = [0o11, 0o12];

/// What the channels may do at the end of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AfterStep {
    Ordinary,
    /// There is no trap until the next instruction is done.
    TrapsInhibited,
    /// The instruction waits for its channel, with no trap. The clock skips to the next event.
    Held,
    /// The processor is halted or spinning until a channel finishes. The clock skips to the next event, and a trap
    /// stores this location.
    Idle(Address),
}

impl I7094 {
    /// Carries out an instruction that the processor has deferred to the machine.
    pub(super) fn control(&mut self, deferred: DeferredInstruction, observer: &mut dyn Observer) -> AfterStep {
        let DeferredInstruction { word, next } = deferred;
        self.pending.held = None;
        let index = self.registers.index(word::tag(word));
        let address = word::address(word).wrapping_sub(index) & self.registers.address_mask();
        let operation = match Operation::of(word).sense(address) {
            operation if operation.needs_two_cores() && !self.has_two_cores() => Undefined,
            operation => operation,
        };
        let is_harmless = matches!(operation, Tra | Emtm | Lmtm) || matches!(operation, Pse | Mse) && address < 0o1000;
        if self.registers.mapping.is_protected() && !is_harmless {
            self.protection_trap(next, observer);
            return AfterStep::Ordinary;
        }
        let halts = matches!(operation, Htr | Hpr | Dvh | Vdh | Fdh | Dfdh);
        // The channels run on after a halt, and a trap starts the processor again.
        if halts && self.io.as_ref().is_some_and(|io| io.is_busy() || io.wants_trap() || io.awaits_timer()) {
            self.pending.held = Some(deferred);
            return AfterStep::Idle(if operation == Htr { self.registers.pc } else { next });
        }
        let here = std::mem::replace(&mut self.registers.pc, if operation == Htr { address } else { next });
        let registers = &mut self.registers;
        match operation {
            _ if halts => self.halt(here, word, operation),
            Tra => {
                registers.pc = address;
                return if address == here { AfterStep::Idle(here) } else { AfterStep::Ordinary };
            }
            Tia | Tib | Lri | Lpi | Sri | Spi | Sea | Seb | Ift | Eft => return self.map(operation, address, observer),
            Etm | Ltm => registers.set_flag(Flag::TransferTrap, operation == Etm),
            // The MQ's overflow indicator cannot stay on where spills trap.
            Eftm => {
                registers.set_flag(Flag::FloatTrap, true);
                registers.set_flag(Flag::MqOverflow, false);
            }
            Lftm => registers.set_flag(Flag::FloatTrap, false),
            Emtm | Lmtm => registers.set_flag(Flag::MultipleTag, operation == Emtm),
            Estm => registers.set_flag(Flag::SelectTrap, true),
            Ectm => registers.set_flag(Flag::CopyTrap, true),
            Lsnm => registers.set_flag(Flag::Nullify, false),
            Esnt => {
                registers.set_flag(Flag::Nullify, true);
                registers.pc = address;
            }
            Cpy | Cad | Lda if registers.flag(Flag::CopyTrap) => self.compatibility_trap(2, observer),
            Cpy | Cad | Lda => registers.set_flag(Flag::IoCheck, true),
            Undefined => self.fail(here, format!("the word {word:012o} at {here:05o} is not an instruction")),
            Mse if !TAPE_TESTS_OF_THE_704.contains(&address) => {}
            _ if registers.flag(Flag::SelectTrap) && !matches!(operation, Enb | Sch) => {
                self.compatibility_trap(1, observer);
            }
            Pse | Mse => {}
            _ => return self.input_output(operation, word, address, here, observer),
        }
        AfterStep::Ordinary
    }

    /// The instructions that choose cores, relocation and protection. Those that come just before a transfer to a user
    /// hold off traps, which would undo them.
    fn map(&mut self, operation: Operation, address: Address, observer: &mut dyn Observer) -> AfterStep {
        let (registers, mut memory) = (&mut self.registers, Memory::new(&mut self.storage));
        let (old, cell) = (registers.mapping.settings(), registers.mapping.operand(address));
        let mut new = old;
        match operation {
            Tia | Tib => (new.instructions_in_b, registers.pc) = (operation == Tib, address),
            Sea | Seb => new.operands_in_b = operation == Seb,
            Lri => new.load_relocation(memory.read(cell, observer)),
            Lpi => new.load_bounds(memory.read(cell, observer)),
            Sri => memory.write(cell, old.relocation_word(), observer),
            Spi => memory.write(cell, old.bounds_word(), observer),
            _ => {
                let is_in_b = if operation == Ift { old.instructions_in_b } else { old.operands_in_b };
                registers.pc = (registers.pc + Address::from(!is_in_b)) & registers.address_mask();
            }
        }
        registers.mapping.change(|settings| *settings = new);
        if matches!(operation, Tia | Tib | Lri | Lpi) {
            observer.remapped();
        }
        if matches!(operation, Sea | Seb | Lri | Lpi) { AfterStep::TrapsInhibited } else { AfterStep::Ordinary }
    }

    /// A user's program has gone out of bounds, or has come to an instruction that only the supervisor may do.
    fn protection_trap(&mut self, next: Address, observer: &mut dyn Observer) {
        let cores = self.registers.mapping.enter_supervisor();
        observer.remapped();
        observer.separate();
        Memory::new(&mut self.storage).write(PROTECTION_CELL, cores | Word::from(next), observer);
        self.registers.pc = PROTECTION_CELL + 1;
    }

    fn input_output(
        &mut self,
        operation: Operation,
        word: Word,
        address: Address,
        here: Address,
        observer: &mut dyn Observer,
    ) -> AfterStep {
        let Some(io) = &mut self.io else {
            let advice = "needs a data channel, and a hosted program has none: call the monitor instead";
            self.fail(here, format!("the instruction at {here:05o} {advice}"));
            return AfterStep::Ordinary;
        };
        let bus = &mut Bus::new(&mut self.storage, observer);
        let (next, mask) = (self.registers.pc, self.registers.address_mask());
        let names_storage = matches!(operation, Enb | Rch | Lch | Sch | Sdc);
        let operand = if names_storage { self.registers.mapping.operand(address) } else { address };
        match io.execute(operation, word, operand, self.clock, bus) {
            Ok(Effect::Proceed) => {}
            Ok(Effect::Check) => self.registers.set_flag(Flag::IoCheck, true),
            Ok(Effect::Skip(skip)) => self.registers.pc = (next + Address::from(skip)) & mask,
            Ok(Effect::Transfer(taken)) if self.registers.flag(Flag::TransferTrap) => {
                self.store_address(TRAP_CELL, next.wrapping_sub(1) & mask, observer);
                self.registers.pc = if taken { TRANSFER_TRAP } else { next };
            }
            Ok(Effect::Transfer(taken)) => {
                self.registers.pc = if taken { address } else { next };
                if operation == Tco && taken && address == here {
                    return AfterStep::Idle(here);
                }
            }
            Ok(Effect::Hold) => {
                (self.registers.pc, self.pending.held) = (here, Some(DeferredInstruction { word, next }));
                return AfterStep::Held;
            }
            // START then tries the instruction again, once the operator has mounted what it needs.
            Err(ending) => (self.registers.pc, self.ending) = (here, Some(ending)),
        }
        if matches!(operation, Rds | Wrs | Enb | Rct) { AfterStep::TrapsInhibited } else { AfterStep::Ordinary }
    }

    fn store_address(&mut self, cell: Address, address: Address, observer: &mut dyn Observer) {
        let mut memory = Memory::new(&mut self.storage);
        let kept = memory.read(cell, observer) & !ADDRESS_FIELD;
        memory.write(cell, kept | Word::from(address), observer);
    }

    /// The trap by which a 704 program's input and output are caught. It ends all three 704 modes.
    fn compatibility_trap(&mut self, entry: Address, observer: &mut dyn Observer) {
        self.store_address(COMPATIBILITY_CELL, self.registers.pc, observer);
        for mode in [Flag::SelectTrap, Flag::CopyTrap, Flag::Nullify] {
            self.registers.set_flag(mode, false);
        }
        self.registers.pc = COMPATIBILITY_CELL + entry;
    }

    fn halt(&mut self, here: Address, word: Word, operation: Operation) {
        let divide_check = !matches!(operation, Htr | Hpr);
        match self.monitor.is_some().then(|| self.hosted_fault(here, word, divide_check)).flatten() {
            Some((at, message)) => self.fail(at, message),
            None => {
                let cause = if divide_check { " on a divide check" } else { "" };
                let after_step =
                    self.io.as_ref().map_or(String::new(), |_| format!("; START goes on at {:05o}", self.registers.pc));
                let closed = self.monitor.as_mut().map(|monitor| monitor.exit(0));
                let failure = closed.filter(|ending| matches!(ending, Ending::Failed(_)));
                self.ending =
                    failure.or_else(|| Some(Ending::Normal(format!("halted at {here:05o}{cause}{after_step}"))));
            }
        }
    }

    /// Ends the run in failure, with the program counter at the instruction at fault.
    pub(super) fn fail(&mut self, at: Address, message: String) {
        self.registers.pc = at;
        self.ending = Some(match &mut self.monitor {
            Some(monitor) => monitor.fail(message),
            None => Ending::Failed(message),
        });
    }
}
