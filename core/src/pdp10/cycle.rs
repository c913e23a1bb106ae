//! The complete instruction cycle: XCT, UUOs, user mode, in-out instructions and interrupts.

use super::bus::{Bus, Mapped, Stop};
use super::devices::APR;
use super::execute::{Chain, Done, Operands, Processor};
use super::flags::{ONE_PROCEED, PURE, UNPRIVILEGED, USER, USER_IN_OUT};
use super::opcodes::{IBP, IN_OUT, OPCODES, Operation};
use super::paging::{CIRC, LPM, NULL_JOB, XCTR};
use super::word::{HALF, ONE_IN_EACH_HALF, WORD, code, device, index, left, right, with_address};
use crate::{Address, Word};

/// Where a UUO is stored. The instruction after it is executed.
const UUO_TRAP: Address = 0o40;
/// The same for the unassigned codes, 100 to 127.
const UNASSIGNED_TRAP: Address = 0o60;

/// The flags that a trap or an interrupt clears, once they are saved.
const LEFT_BEHIND: u32 = USER | PURE | ONE_PROCEED;

// The functions of JRST, in its accumulator field.
const DISMISS: Address = 0o10;
const HALT: Address = 0o4;
const RESTORE_FLAGS: Address = 0o2;
const ENTER_USER_MODE: Address = 0o1;

// The in-out instructions, in bits 10 to 12.
const BLKI: Address = 0;
const DATAI: Address = 1;
const BLKO: Address = 2;
const DATAO: Address = 3;
const CONO: Address = 4;
const CONI: Address = 5;
const CONSZ: Address = 6;

/// What an instruction leaves to be done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AfterStep {
    Nothing,
    /// A device or the interrupt system was tested or changed.
    Attention,
    /// A data word was transferred, and it was not the last of a block.
    Transferred,
    /// BLKI or BLKO transferred the last word of its block.
    BlockEnded,
    Halt,
    /// The hosted monitor is to deal with this UUO or illegal instruction, which has its effective address in it.
    Monitor(Word),
}

/// Where an instruction came from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Program,
    Trap,
    Interrupt,
}

impl Processor<Mapped<'_>> {
    /// Runs the instruction at the program counter, with those that it executes in its turn.
    pub fn instruction(&mut self, hosted: bool) -> Result<AfterStep, Stop> {
        if self.bus.devices.pager.is_some() {
            return self.paged_instruction();
        }
        let instruction = self.bus.fetch(self.pc)?;
        self.perform_fetched(instruction, hosted)
    }

    pub fn perform_fetched(&mut self, instruction: Word, hosted: bool) -> Result<AfterStep, Stop> {
        let address = self.pc;
        self.pc = (address + 1) & HALF;
        let after_step = self.execute(instruction, Origin::Program, hosted);
        if after_step == Err(Stop::Endless) {
            self.pc = address;
        }
        after_step
    }

    /// Starts an interrupt. A data transfer dismisses it at once, unless it ends a block; anything else holds it.
    pub fn interrupt(&mut self, channel: u32) -> Result<AfterStep, Stop> {
        self.bus.relocating = false;
        self.bus.observer.separate();
        self.bus.devices.note_instruction(self.flags, self.pc);
        let first = self.bus.devices.interrupt_location(channel);
        for location in [first, first + 1] {
            let instruction = self.bus.fetch(location)?;
            match self.execute(instruction, Origin::Interrupt, false)? {
                AfterStep::Transferred => break,
                AfterStep::BlockEnded => {}
                after_step => {
                    self.bus.devices.interrupts.hold(channel);
                    return Ok(after_step);
                }
            }
        }
        self.bus.devices.interrupts.withdraw(channel);
        Ok(AfterStep::Nothing)
    }

    fn execute(&mut self, mut instruction: Word, mut origin: Origin, hosted: bool) -> Result<AfterStep, Stop> {
        let mut chain = Chain::default();
        loop {
            let operands = self.operands(instruction)?;
            let (code, operation) = (code(instruction), OPCODES[code(instruction) as usize].0);
            let restricted = origin == Origin::Program && self.flags & (USER | USER_IN_OUT) == USER;
            let has_pager = self.bus.devices.pager.is_some();
            let may_page = has_pager && (origin != Origin::Program || self.flags & USER == 0);
            let next = match operation {
                Operation::Unnamed if code == XCTR && may_page => {
                    self.bus.crossing = operands.accumulator;
                    operands.address
                }
                Operation::Unnamed if code == LPM && may_page => {
                    self.move_state_block(operands);
                    return Ok(AfterStep::Attention);
                }
                Operation::Unnamed if code == CIRC && has_pager => {
                    return self.circulate(operands).map(|()| AfterStep::Nothing);
                }
                Operation::Execute => operands.address,
                Operation::Byte if hosted && code == IBP && operands.accumulator != 0 => {
                    return Ok(AfterStep::Monitor(with_address(instruction, operands.address)));
                }
                Operation::JumpAndRestore if !restricted || operands.accumulator & (DISMISS | HALT) == 0 => {
                    return Ok(self.jump_and_restore(operands, origin));
                }
                Operation::Unnamed if code >= IN_OUT && !restricted => {
                    return self.in_out(device(instruction), operands, origin);
                }
                // These two were kept for instructions that a customer might add.
                Operation::Unnamed if matches!(code, 0o247 | 0o257) => return Ok(AfterStep::Nothing),
                Operation::Unnamed | Operation::MonitorCall | Operation::Later | Operation::JumpAndRestore => {
                    let uuo = with_address(instruction, self.immediate(operands) as Address);
                    if !(0o001..=0o037).contains(&code) {
                        if hosted {
                            return Ok(AfterStep::Monitor(uuo));
                        }
                        if !(0o040..=0o077).contains(&code) {
                            self.bus.observer.exception("illegal instruction");
                        }
                        self.bus.relocating = false;
                        origin = if origin == Origin::Program { Origin::Trap } else { origin };
                    }
                    let trap = if (0o100..=0o127).contains(&code) { UNASSIGNED_TRAP } else { UUO_TRAP };
                    self.bus.crossing = 0;
                    self.bus.write(trap, uuo)?;
                    trap + 1
                }
                _ => return self.ordinary(operation, code, operands, origin).map(|()| AfterStep::Nothing),
            };
            chain.follow(next)?;
            instruction = self.bus.fetch(next)?;
        }
    }

    fn ordinary(&mut self, operation: Operation, code: u32, operands: Operands, origin: Origin) -> Done {
        use Operation::{JumpAndSaveAc, JumpAndSavePc, JumpToSubroutine, PushAndJump};
        let flags = self.flags;
        self.perform(operation, code, operands)?;
        if matches!(operation, PushAndJump | JumpToSubroutine | JumpAndSavePc | JumpAndSaveAc) {
            if origin != Origin::Program {
                self.flags &= !LEFT_BEHIND;
            }
        } else if origin == Origin::Interrupt {
            // Arithmetic in an interrupt location must not disturb the program that was interrupted.
            self.flags &= flags;
        }
        Ok(())
    }

    /// JRST. A user program cannot leave user mode or gain in-out privileges by restoring flags.
    fn jump_and_restore(&mut self, operands: Operands, origin: Origin) -> AfterStep {
        let function = operands.accumulator;
        if origin != Origin::Program {
            self.flags &= !LEFT_BEHIND;
        }
        if function & DISMISS != 0 {
            self.bus.devices.interrupts.dismiss();
            self.bus.devices.note_activity();
        }
        if function & RESTORE_FLAGS != 0 {
            let saved = left(match index(operands.last_word) {
                0 => operands.last_word,
                register => self.bus.pointer(register).wrapping_add(right(operands.last_word).into()),
            });
            let in_out = if self.flags & USER == 0 { USER_IN_OUT } else { self.flags & USER_IN_OUT };
            let paging = if self.bus.devices.pager.is_some() { PURE | ONE_PROCEED } else { 0 };
            self.flags = self.flags & USER | saved & (UNPRIVILEGED | USER | in_out | paging);
        }
        if function & ENTER_USER_MODE != 0 {
            self.flags |= USER;
        }
        self.jump(operands.address);
        match function & (HALT | DISMISS) {
            0 if self.pc == NULL_JOB && function != 0 && self.is_in_null_job() => AfterStep::Attention,
            0 => AfterStep::Nothing,
            DISMISS => AfterStep::Attention,
            _ => AfterStep::Halt,
        }
    }

    fn in_out(&mut self, device: u32, operands: Operands, origin: Origin) -> Result<AfterStep, Stop> {
        let address = operands.address;
        match operands.accumulator & 7 {
            function @ (BLKI | BLKO) => {
                let pointer = self.bus.read(address)?.wrapping_add(ONE_IN_EACH_HALF);
                self.bus.write(address, pointer & WORD)?;
                self.bus.observer.separate();
                self.transfer(device, function == BLKI, right(pointer))?;
                self.skip_if(pointer <= WORD && origin != Origin::Interrupt);
                return Ok(if pointer > WORD { AfterStep::BlockEnded } else { AfterStep::Transferred });
            }
            function @ (DATAI | DATAO) => {
                return self.transfer(device, function == DATAI, address).map(|()| AfterStep::Transferred);
            }
            CONO => self.bus.devices.conditions_out(device, address, &mut self.flags),
            CONI => {
                let conditions = self.bus.devices.conditions_in(device, self.flags, HALF);
                self.bus.observer.input();
                self.bus.write(address, conditions.into())?;
            }
            function => {
                let conditions = self.bus.devices.conditions_in(device, self.flags, address);
                self.skip_if((conditions == 0) == (function == CONSZ));
            }
        }
        Ok(AfterStep::Attention)
    }

    fn transfer(&mut self, device: u32, inward: bool, address: Address) -> Done {
        if inward {
            match self.bus.devices.source(device) {
                Some(port) => self.bus.observer.read_port(port),
                None => self.bus.observer.input(),
            }
            let word = self.bus.devices.data_in(device);
            self.bus.write(address, word)
        } else {
            let word = self.bus.read(address)?;
            if let Some(port) = self.bus.devices.destination(device, word) {
                self.bus.observer.write_port(port);
            }
            self.bus.devices.data_out(device, word);
            if device == APR {
                self.bus.observer.remapped();
            }
            Ok(())
        }
    }
}
