//! The arithmetic processor as a device: its conditions, its clock, and protection and relocation.

use crate::pdp10::flags::{FLOATING_OVERFLOW, ONE_PROCEED, OVERFLOW, PURE, USER_IN_OUT};
use crate::pdp10::word::{HALF, WORD, left, right};
use crate::pdp10::{ACCUMULATORS, MICROSECONDS_A_STEP};
use crate::{Address, State, StateError, StateReader, Word};

/// The steps in a cycle of the 60 Hz line.
pub const CLOCK_PERIOD: u64 = 1_000_000 / 60 / MICROSECONDS_A_STEP;

// The bits of CONI.
const PUSHDOWN_OVERFLOW: u32 = 0o200_000;
const IN_OUT_ALLOWED: u32 = 0o100_000;
const ADDRESS_BREAK: u32 = 0o040_000;
const MEMORY_PROTECTION: u32 = 0o020_000;
const NONEXISTENT_MEMORY: u32 = 0o010_000;
const CLOCK_ENABLED: u32 = 0o002_000;
pub const CLOCK: u32 = 0o001_000;
const FLOATING_OVERFLOW_ENABLED: u32 = 0o000_200;
const FLOATING_OVERFLOWED: u32 = 0o000_100;
const OVERFLOW_ENABLED: u32 = 0o000_020;
const OVERFLOWED: u32 = 0o000_010;
const CHANNEL: u32 = 0o000_007;

const CLEAR_PUSHDOWN_OVERFLOW: u32 = 0o400_000;
/// CONO sets each of these with its own bit, and clears it with the bit to the left.
const ENABLES: u32 = CLOCK_ENABLED | FLOATING_OVERFLOW_ENABLED | OVERFLOW_ENABLED;
/// These interrupt without being enabled.
const FAULTS: u32 = PUSHDOWN_OVERFLOW | MEMORY_PROTECTION | NONEXISTENT_MEMORY;

/// The protection and relocation registers when the low segment is the whole address space, in its own place.
pub const WHOLE_SPACE: Word = 0o776 << 27;
const HIGH_SEGMENT: Address = 0o400_000;
/// Protection and relocation go by blocks of 1024 words.
const WITHIN_BLOCK: Address = 0o1777;

#[derive(Clone, Debug, Default)]
pub struct ProcessorConditions {
    conditions: u32,
    /// The protection and relocation registers, as DATAO loads them.
    pub segments: Word,
}

impl ProcessorConditions {
    pub fn conditions(&self, flags: u32) -> u32 {
        let shown = |flag: u32, condition: u32| if flags & flag == 0 { 0 } else { condition };
        self.conditions
            | shown(USER_IN_OUT, IN_OUT_ALLOWED)
            | shown(FLOATING_OVERFLOW, FLOATING_OVERFLOWED)
            | shown(OVERFLOW, OVERFLOWED)
    }

    pub fn control(&mut self, bits: u32, flags: &mut u32) {
        let cleared = (bits & CLEAR_PUSHDOWN_OVERFLOW) >> 1
            | bits & (ADDRESS_BREAK | MEMORY_PROTECTION | NONEXISTENT_MEMORY | CLOCK)
            | bits >> 1 & ENABLES
            | CHANNEL;
        self.conditions = self.conditions & !cleared | bits & (ENABLES | CHANNEL);
        for (condition, flag) in [(FLOATING_OVERFLOWED, FLOATING_OVERFLOW), (OVERFLOWED, OVERFLOW)] {
            if bits & condition != 0 {
                *flags &= !flag;
            }
        }
    }

    /// The channel on which the processor asks for an interrupt, or 0.
    pub fn request(&self, flags: u32) -> u32 {
        let conditions = self.conditions(flags);
        if conditions & (FAULTS | ADDRESS_BREAK) != 0 || conditions << 1 & conditions & ENABLES != 0 {
            conditions & CHANNEL
        } else {
            0
        }
    }

    /// The channel on which the clock will interrupt, or 0.
    pub fn clock_channel(&self) -> u32 {
        if self.conditions & CLOCK_ENABLED == 0 { 0 } else { self.conditions & CHANNEL }
    }

    /// Whether an ordinary instruction could cause an interrupt, though all its addresses are in order.
    pub fn needs_complete_cycle(&self, flags: u32) -> bool {
        self.conditions & (OVERFLOW_ENABLED | FLOATING_OVERFLOW_ENABLED) != 0 || flags & (PURE | ONE_PROCEED) != 0
    }

    /// What would make a monitor stop the job.
    pub fn fault(&self) -> Option<&'static str> {
        match self.conditions & FAULTS {
            0 => None,
            PUSHDOWN_OVERFLOW => Some("pushdown overflow: the stack is full, or was popped when empty"),
            _ => Some("illegal memory reference"),
        }
    }

    /// The error, if any, for which the processor asks for an interrupt on a channel.
    pub fn error_on(&self, channel: u32, flags: u32) -> Option<&'static str> {
        let conditions = self.conditions(flags);
        let overflows = conditions << 1 & conditions & (OVERFLOW_ENABLED | FLOATING_OVERFLOW_ENABLED) != 0;
        self.fault().or(overflows.then_some("arithmetic overflow")).filter(|_| conditions & CHANNEL == channel)
    }

    /// Sets the clock flag, and returns whether it was clear.
    pub fn tick(&mut self) -> bool {
        let was_clear = self.conditions & CLOCK == 0;
        self.conditions |= CLOCK;
        was_clear
    }

    pub fn note_pushdown_overflow(&mut self) {
        self.conditions |= PUSHDOWN_OVERFLOW;
    }

    pub fn note_nonexistent_memory(&mut self) {
        self.conditions |= NONEXISTENT_MEMORY;
    }

    pub fn note_protection_violation(&mut self) {
        self.conditions |= MEMORY_PROTECTION;
    }

    pub fn has_protection_violation(&self) -> bool {
        self.conditions & MEMORY_PROTECTION != 0
    }

    /// On ITS's machines the pager's quantum timer has the flag of the console's address break.
    pub fn note_quantum_overflow(&mut self) {
        self.conditions |= ADDRESS_BREAK;
    }

    /// Where a user's address lies, if the user may use it. The low segment wins where the two overlap.
    pub fn relocate(&self, address: Address, writing: bool) -> Option<Address> {
        let (protection, relocation) = (left(self.segments), right(self.segments));
        let write_protected = protection & 1 != 0;
        let base = if address < ACCUMULATORS {
            0
        } else if address <= protection | WITHIN_BLOCK {
            relocation
        } else if (HIGH_SEGMENT..=protection << 9 & HALF | WITHIN_BLOCK).contains(&address)
            && !(writing && write_protected)
        {
            relocation << 9
        } else {
            return None;
        };
        Some((address + (base & !WITHIN_BLOCK)) & HALF)
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.conditions);
        state.put(self.segments);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self { conditions: reader.at_most(HALF.into())?, segments: reader.at_most(WORD)? })
    }
}
