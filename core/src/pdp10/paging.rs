//! What the ITS pager adds to the instruction cycle: its instructions, its traps, and the null job.

use super::bus::{Bus, Mapped, Stop};
use super::cycle::AfterStep;
use super::devices::pager::{ADDRESS_MATCHED, FAULT, NO_MEMORY, PROCEEDED};
use super::execute::{Operands, Processor};
use super::flags::{BYTE_INTERRUPT, ONE_PROCEED, PURE, USER};
use super::word::{HALF, WORD, join, short_count};
use crate::{Address, Word};

// The operation codes.
pub const LPM: u32 = 0o102;
pub const XCTR: u32 = 0o103;
pub const CIRC: u32 = 0o247;

// The functions of LPM, in its accumulator field.
const STORE: Address = 1;
const CLEAR: Address = 2;
const INTERRUPT: Address = 4;
/// The bit of XCTR's accumulator field that makes a fault skip, and not interrupt.
const SKIP_ON_FAULT: Address = 4;

/// ITS's null job counts in accumulator 0 with one instruction in the last accumulator, and has halts in the others.
pub const NULL_JOB: Address = 0o17;
const COUNT_FOR_EVER: Word = 0o344_000_000_017;
const HALT: u32 = 0o254_200;

impl Processor<Mapped<'_>> {
    /// Runs an instruction, and then asks for an interrupt if it faulted, met the address break or was the one to proceed.
    pub fn paged_instruction(&mut self) -> Result<AfterStep, Stop> {
        let (address, flags) = (self.pc, self.flags);
        self.flags &= !ONE_PROCEED;
        let fetched = self.bus.fetch_instruction(address, flags & PURE != 0);
        let after_step = fetched.and_then(|instruction| self.perform_fetched(instruction, false));
        let skips = std::mem::take(&mut self.bus.crossing) & SKIP_ON_FAULT != 0;
        let has_matched = self.bus.devices.pager.as_mut().is_some_and(|pager| std::mem::take(&mut pager.has_matched));
        let mut causes =
            if has_matched { ADDRESS_MATCHED } else { 0 } | if flags & ONE_PROCEED == 0 { 0 } else { PROCEEDED };
        let mut old_flags = flags & !BYTE_INTERRUPT;
        match after_step {
            Err(Stop::PageFault) if skips => {
                (self.pc, self.flags) = ((address + 2) & HALF, flags & !ONE_PROCEED | self.flags & BYTE_INTERRUPT);
            }
            Err(stop) => {
                self.flags = flags | self.flags & BYTE_INTERRUPT;
                (causes, old_flags) = (if stop == Stop::PageFault { FAULT } else { 0 }, self.flags);
            }
            Ok(_) => {}
        }
        if causes != 0 {
            self.bus.devices.note_instruction(old_flags, address);
            self.trap(causes);
        }
        if after_step == Err(Stop::PageFault) { Ok(AfterStep::Attention) } else { after_step }
    }

    fn trap(&mut self, causes: u32) {
        self.bus.devices.pager.iter_mut().for_each(|pager| pager.status |= causes);
        self.bus.devices.processor.note_protection_violation();
    }

    /// LPM and SPM, whose address is never mapped.
    pub fn move_state_block(&mut self, operands: Operands) {
        let (function, first) = (operands.accumulator, operands.address);
        self.bus.devices.note_instruction(self.flags, self.pc.wrapping_sub(1) & HALF);
        let (devices, mut memory) = self.bus.parts();
        let Some(pager) = &mut devices.pager else { return };
        if memory.fetch(first + 7).is_none() {
            return self.trap(NO_MEMORY);
        }
        if function & STORE == 0 {
            pager.load(std::array::from_fn(|offset| memory.read(first + offset as Address).unwrap_or(0)));
        } else {
            for (place, word) in (first..).zip(pager.state_block(devices.time)) {
                memory.write_status(place, word);
            }
        }
        if function & CLEAR != 0 {
            pager.clear_associative_memory();
        }
        if function != STORE {
            pager.loads += 1;
            memory.observer.remapped();
        }
        devices.note_activity();
        if function & INTERRUPT != 0 {
            self.trap(0);
        }
    }

    /// CIRC, which is ROTC with the second accumulator turned end for end.
    pub fn circulate(&mut self, operands: Operands) -> Result<(), Stop> {
        let turned = |word: Word| word.reverse_bits() >> 28;
        let (first, second) = (operands.accumulator, (operands.accumulator + 1) & 0o17);
        let pair = u128::from(self.accumulator(first)) << 36 | u128::from(turned(self.accumulator(second)));
        let count = short_count(operands.address).rem_euclid(72);
        let pair = pair << count | pair >> (72 - count);
        self.bus.write_accumulator(first, (pair >> 36) as Word & WORD)?;
        self.bus.write_accumulator(second, turned(pair as Word & WORD))
    }

    /// Whether the next instruction is that of ITS's null job.
    pub fn is_in_null_job(&self) -> bool {
        self.pc == NULL_JOB
            && self.flags & USER != 0
            && self.bus.devices.pager.is_some()
            && self.bus.pointer(NULL_JOB) == COUNT_FOR_EVER
            && (1..NULL_JOB).all(|accumulator| self.bus.pointer(accumulator) == join(HALT, 0))
    }
}
