//! The quick way through a stretch of instructions.
//!
//! Each frequent instruction has a function of its own, which ends by calling the next instruction's. The compiler
//! makes that call a jump, which the host predicts far better than it does the one jump of a `match`.

use super::frequent::handlers;
use super::{Checked, Execution, Stop, guarded_below};
use crate::s360::cpu::Cpu;
use crate::s360::instruction::Instruction;
use crate::s360::memory::Memory;
use crate::{Address, Observer, Storage, THREADED};

/// The most steps in one series of calls. It bounds the host's stack in a build that does not make them jumps.
const BURST: u64 = 512;

/// Takes an address, the steps allowed and the instruction at that address, and returns the steps left. On x86-64 this
/// order puts the instruction, which is soonest done with, in the register that shifts need.
pub(super) type Handler<O> = fn(&mut Thread<'_, O>, Address, u32, Instruction) -> u32;

pub(super) struct Thread<'a, O> {
    /// Held here for the stretch, so that one pointer reaches everything.
    cpu: Cpu,
    memory: Memory<'a, O>,
    guarded_below: Address,
    handlers: &'a [Handler<O>; 256],
    stop: Stop,
}

impl<O: Observer> Thread<'_, O> {
    /// Runs the instruction at an even address, and those that follow it.
    #[inline(always)]
    fn dispatch(&mut self, at: Address, steps: u32) -> u32 {
        match Instruction::ordinary(self.memory.bytes, at) {
            Some(instruction) => self.handlers[usize::from(instruction.code())](self, at, steps, instruction),
            None => self.stop(Stop::Declined, at, steps),
        }
    }

    /// As [`Self::dispatch`], for a host that is not [`THREADED`]. A browser changes to its optimized code only
    /// between calls, so this too runs one burst at a time.
    #[inline(never)]
    fn run_loop(&mut self, mut at: Address, mut steps: u32, is_keyed: bool) -> u32 {
        let stop = loop {
            let Some(instruction) = Instruction::ordinary(self.memory.bytes, at) else { break Stop::Declined };
            let mut execution = self.execution(at, is_keyed);
            let next = match execution.execute_if_frequent(instruction) {
                Some(done) => done.map(|()| execution.next),
                None => self.execute_apart(instruction, at),
            };
            match next {
                Ok(next) => (at, steps) = (next, steps.wrapping_sub(1)),
                Err(check) => break Stop::after(check, instruction),
            }
            if self.stepped(at) {
                break Stop::Pause;
            } else if steps == 0 {
                break Stop::Limit;
            } else if !at.is_multiple_of(2) {
                break Stop::Declined;
            }
        };
        self.stop(stop, at, steps)
    }

    #[inline(always)]
    fn execution(&mut self, at: Address, is_keyed: bool) -> Execution<'_, O> {
        let Memory { bytes, marks, observer } = &mut self.memory;
        let mut execution = Execution::new(&mut self.cpu, Memory { bytes, marks, observer: &mut **observer });
        (execution.next, execution.guarded_below, execution.consults_keys) = (at, self.guarded_below, is_keyed);
        execution
    }

    #[inline(always)]
    fn stepped(&mut self, next: Address) -> bool {
        self.memory.observer.stepped_with_registers(next, |place| self.cpu.general[place % 16])
    }

    /// Unless it is `KEYED`, a store has no code for storage keys, whose variables would cost it a frame.
    #[inline(always)]
    pub fn perform<const KEYED: bool>(
        &mut self,
        instruction: Instruction,
        at: Address,
        steps: u32,
        execute: fn(&mut Execution<'_, O>, Instruction) -> Checked,
    ) -> u32 {
        let mut execution = self.execution(at, KEYED);
        let next = execute(&mut execution, instruction).map(|()| execution.next);
        self.go_on(instruction, at, steps, next)
    }

    #[inline(always)]
    pub fn perform_infrequent(&mut self, instruction: Instruction, at: Address, steps: u32) -> u32 {
        let next = self.execute_apart(instruction, at);
        self.go_on(instruction, at, steps, next)
    }

    /// Its variables are in a frame of their own, or they would keep the caller's last call from being a jump.
    #[inline(never)]
    fn execute_apart(&mut self, instruction: Instruction, at: Address) -> Checked<Address> {
        let Memory { bytes, marks, observer } = &mut self.memory;
        let mut execution = Execution::new(&mut self.cpu, Memory { bytes, marks, observer: &mut **observer });
        execution.next = at;
        execution.execute_self_contained(instruction).map(|()| execution.next)
    }

    #[inline(always)]
    fn go_on(&mut self, instruction: Instruction, at: Address, steps: u32, next: Checked<Address>) -> u32 {
        let next = match next {
            Ok(next) => next,
            Err(check) => return self.stop(Stop::after(check, instruction), at, steps),
        };
        let steps = steps.wrapping_sub(1);
        if self.stepped(next) {
            self.stop(Stop::Pause, next, steps)
        } else if steps == 0 {
            self.stop(Stop::Limit, next, steps)
        } else if !next.wrapping_sub(at).is_multiple_of(2) {
            // Tested as a distance, which is a constant except in a branch, so that only branches pay for the test.
            self.stop(Stop::Declined, next, steps)
        } else {
            self.dispatch(next, steps)
        }
    }

    /// Its result is hidden from the compiler, which would otherwise keep `steps` across a call instead of jumping here.
    #[cold]
    #[inline(never)]
    fn stop(&mut self, stop: Stop, at: Address, steps: u32) -> u32 {
        (self.cpu.psw.address, self.stop) = (at, stop);
        std::hint::black_box(steps)
    }
}

/// Runs one of the instructions that translated code leaves out, without the cost of starting a stretch.
#[cfg(feature = "jit")]
pub(in crate::s360) fn run_infrequent(cpu: &mut Cpu, storage: &mut Storage) -> (u64, Stop) {
    let at = cpu.psw.address;
    let Some(instruction) = Instruction::ordinary(storage.bytes(), at).filter(|_| at.is_multiple_of(2)) else {
        return (0, Stop::Declined);
    };
    let mut observer = crate::Unobserved;
    let mut execution = Execution::new(cpu, Memory::new(storage, &mut observer));
    match execution.execute_self_contained(instruction) {
        Ok(()) => execution.cpu.psw.address = execution.next,
        Err(check) => return (0, Stop::after(check, instruction)),
    }
    (1, Stop::Limit)
}

/// Runs up to `limit` instructions for an observer that does not follow the flow of data, and returns how many.
pub(in crate::s360) fn run_fast<O: Observer>(
    cpu: &mut Cpu,
    storage: &mut Storage,
    observer: &mut O,
    limit: u64,
) -> (u64, Stop) {
    let is_keyed = !cpu.hosted && cpu.psw.key != 0;
    let mut thread = Thread {
        guarded_below: guarded_below(cpu),
        cpu: std::mem::take(cpu),
        memory: Memory::new(storage, observer),
        handlers: match is_keyed {
            // None is called there, and the real ones would be left in the module.
            _ if !THREADED => &[|_, _, steps, _| steps; 256],
            true => const { &handlers::<O, true>() },
            false => const { &handlers::<O, false>() },
        },
        stop: Stop::Limit,
    };
    let mut done = 0;
    while done < limit && thread.stop == Stop::Limit {
        if !thread.cpu.psw.address.is_multiple_of(2) {
            thread.stop = Stop::Declined;
            break;
        }
        let burst = BURST.min(limit - done) as u32;
        let at = thread.cpu.psw.address;
        let left = if THREADED { thread.dispatch(at, burst) } else { thread.run_loop(at, burst, is_keyed) };
        done += u64::from(burst - left);
    }
    *cpu = thread.cpu;
    (done, thread.stop)
}
