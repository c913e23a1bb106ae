//! Instruction execution.
//!
//! Instructions are decoded from storage each time they run. The formats are regular enough to make that cheap, and
//! with no decoded copy there is nothing to go stale when a program or the debugger changes storage.

mod branch;
mod characters;
mod decimal;
mod dispatch;
mod edit;
mod fixed;
mod floating;
mod frequent;
mod later;
mod logical;
mod long;
mod operands;
mod stretch;
mod strings;
mod system;
mod threaded;

pub(super) use decimal::is_packed;
pub(super) use stretch::{Fault, Stop, walk};
pub(super) use threaded::run_fast;
#[cfg(feature = "jit")]
pub(super) use threaded::run_infrequent;

use super::cpu::Cpu;
use super::interrupt::ProgramCheck;
use super::memory::Memory;
use super::{ADDRESS_MASK, Dialect, MONITOR_STORAGE};
use crate::monitor::Served;
use crate::{Address, Observer};

/// What an instruction yields, unless it meets an exception.
pub(super) type Checked<T = ()> = Result<T, ProgramCheck>;

/// Why an instruction did not simply lead to the next.
#[derive(Debug)]
pub(super) enum Break {
    Check(ProgramCheck),
    SupervisorCall(u8),
    Monitor(Served),
}

impl From<ProgramCheck> for Break {
    fn from(check: ProgramCheck) -> Self {
        Self::Check(check)
    }
}

/// The processor at work on storage.
pub(super) struct Execution<'a, O: ?Sized = dyn Observer + 'a> {
    pub cpu: &'a mut Cpu,
    pub memory: Memory<'a, O>,
    /// The instruction address, which is kept out of the PSW so that it can stay in a register of the host.
    pub next: Address,
    /// Stores below this address may be protected, so that one comparison clears all the others.
    guarded_below: Address,
    /// Whether such a store is judged by the keys. If not, it is refused.
    consults_keys: bool,
    /// Whether fetches may be protected.
    pub guards_fetches: bool,
    /// Whether an operand may be off its boundary. That is never so in a stretch, which is spared the test.
    pub any_boundary: bool,
    /// Whether the observer follows the flow of data, and so wants a move told byte by byte.
    pub bytewise: bool,
    /// Whether the instruction is the subject of EXECUTE.
    is_subject: bool,
    /// If so, its address.
    subject: Address,
}

#[inline(always)]
fn guarded_below(cpu: &Cpu) -> Address {
    match (cpu.hosted, cpu.psw.key) {
        (true, _) => MONITOR_STORAGE,
        (false, 0) => 0,
        (false, _) => ADDRESS_MASK + 1,
    }
}

impl<'a, O: Observer + ?Sized> Execution<'a, O> {
    #[inline(always)]
    pub fn new(cpu: &'a mut Cpu, memory: Memory<'a, O>) -> Self {
        Self {
            next: cpu.psw.address,
            guarded_below: guarded_below(cpu),
            consults_keys: !cpu.hosted,
            cpu,
            memory,
            guards_fetches: false,
            any_boundary: false,
            bytewise: false,
            is_subject: false,
            subject: 0,
        }
    }

    pub fn follows(&self, dialect: Dialect) -> bool {
        self.cpu.hosted && Dialect::of(self.memory.bytes) == dialect
    }

    #[inline(always)]
    pub fn set_condition(&mut self, code: u8) {
        self.cpu.psw.condition_code = code;
    }

    /// Sets the condition code to 0, 1 or 2 as `first` is equal, low or high.
    #[inline(always)]
    pub fn set_comparison<T: PartialOrd>(&mut self, first: T, second: T) {
        self.set_condition(u8::from(first != second) + u8::from(first > second));
    }

    /// Raises an exception if the program mask lets it interrupt.
    #[inline(always)]
    fn raise_unless_masked(&self, mask: u8, check: ProgramCheck) -> Checked {
        if self.cpu.psw.program_mask & mask == 0 { Ok(()) } else { Err(check) }
    }
}
