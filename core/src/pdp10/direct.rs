//! The direct loop, for when there are all 256K words, nothing is relocated, and nothing can interrupt.
//!
//! Each operation code has a function of its own, which ends by calling the next instruction's. The compiler makes
//! that call a jump, so a step costs one jump, and the host predicts each from the instruction before it.

use super::bus::{Bus, Stop};
use super::execute::Processor;
use super::opcodes::{IBP, OPCODES, specialize};
use super::word::{HALF, INDIRECT, accumulator, code, with_address};
use super::{ACCUMULATORS, WORDS};
use crate::{Address, Observer, Revision, THREADED, Word, WordMemory};

/// The most steps in one series of calls. It bounds the host's stack in a build that does not make them jumps.
const BURST: u64 = 256;

/// Takes the instruction, its address, the flags and the steps allowed.
type Handler<O> = fn(&mut Direct<'_, O>, Word, Address, u32, u32);

pub(super) struct Direct<'a, O> {
    memory: WordMemory<'a, WORDS>,
    observer: &'a mut O,
    revision: Revision,
    pub pc: Address,
    pub flags: u32,
    /// The observer has asked for a pause.
    pub paused: bool,
    steps_left: u32,
}

/// Gives the functions for one kind of observer a name that has no lifetime in it.
struct Handlers<O>(O);

impl<O: Observer + 'static> Handlers<O> {
    const TABLE: &'static [Handler<O>; 512] = &{
        let mut table = [Self::stop as Handler<O>; 512];
        specialize!(table, perform);
        table
    };

    #[inline(always)]
    fn dispatch(direct: &mut Direct<'_, O>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        Self::TABLE[code(instruction) as usize](direct, instruction, pc, flags, steps);
    }

    fn perform<const CODE: usize>(direct: &mut Direct<'_, O>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        if instruction & INDIRECT != 0 {
            return Self::resolve(direct, instruction, pc, flags, steps);
        }
        let (next, flags) = Self::execute::<CODE>(direct, instruction, pc, flags);
        let Some(next) = next else { return Self::stop(direct, instruction, pc, flags, steps) };
        let steps = steps.wrapping_sub(1);
        if !direct.pauses_at(next) && steps != 0 {
            return Self::dispatch(direct, direct.memory.fetch(next), next, flags, steps);
        }
        Self::stop(direct, instruction, next, flags, steps);
    }

    /// As [`Self::dispatch`], for a host that is not [`THREADED`].
    #[inline(never)]
    fn run_loop(direct: &mut Direct<'_, O>, mut pc: Address, mut flags: u32, mut steps: u32) {
        loop {
            let mut instruction = direct.memory.fetch(pc);
            if instruction & INDIRECT != 0 {
                let Some(resolved) = Self::resolved(direct, instruction, pc, flags) else { break };
                instruction = resolved;
            }
            let next;
            (next, flags) = specialize!(code(instruction), execute(direct, instruction, pc, flags), (None, flags));
            let Some(next) = next else { break };
            (pc, steps) = (next, steps.wrapping_sub(1));
            if direct.pauses_at(pc) || steps == 0 {
                break;
            }
        }
        Self::stop(direct, 0, pc, flags, steps);
    }

    /// Gives the address of the next instruction, unless this one is not ordinary, and the new flags.
    #[inline(always)]
    fn execute<const CODE: usize>(
        direct: &mut Direct<'_, O>,
        instruction: Word,
        pc: Address,
        flags: u32,
    ) -> (Option<Address>, u32) {
        // In a hosted program this is the later processors' ADJBP.
        if CODE == IBP as usize && accumulator(instruction) != 0 {
            return (None, flags);
        }
        let mut processor = Processor { bus: direct, pc: (pc + 1) & HALF, flags };
        let operands = processor.direct_operands(instruction);
        let done = processor.perform(const { OPCODES[CODE].0 }, CODE as u32, operands);
        (done.is_ok().then_some(processor.pc), processor.flags)
    }

    /// An instruction with its effective address in place of an indirect one.
    #[inline(always)]
    fn resolved(direct: &mut Direct<'_, O>, instruction: Word, pc: Address, flags: u32) -> Option<Word> {
        let operands = (Processor { bus: direct, pc, flags }).operands(instruction).ok()?;
        Some(with_address(instruction, operands.address))
    }

    /// Starts an indirect instruction again.
    #[cold]
    #[inline(never)]
    fn resolve(direct: &mut Direct<'_, O>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        match Self::resolved(direct, instruction, pc, flags) {
            Some(instruction) => Self::dispatch(direct, instruction, pc, flags, steps),
            None => Self::stop(direct, instruction, pc, flags, steps),
        }
    }

    #[cold]
    #[inline(never)]
    fn stop(direct: &mut Direct<'_, O>, _: Word, pc: Address, flags: u32, steps: u32) {
        (direct.pc, direct.flags, direct.steps_left) = (pc, flags, steps);
    }
}

impl<'a, O: Observer + 'static> Direct<'a, O> {
    pub fn new(
        memory: WordMemory<'a, WORDS>,
        observer: &'a mut O,
        revision: Revision,
        pc: Address,
        flags: u32,
    ) -> Self {
        Self { memory, observer, revision, pc, flags, paused: false, steps_left: 0 }
    }

    /// Tells the observer of a step, and returns whether it asks for a pause.
    #[inline(always)]
    fn pauses_at(&mut self, next: Address) -> bool {
        let pauses = self.observer.stepped_with_registers(next, |place| self.memory.fetch(place as Address) as u32);
        if pauses {
            self.paused = true;
        }
        pauses
    }

    /// Runs up to `limit` ordinary instructions, stopping before any other, and returns how many.
    pub fn run(&mut self, limit: u64) -> u64 {
        let mut done = 0;
        while done < limit && !self.paused {
            let burst = BURST.min(limit - done) as u32;
            if THREADED {
                Handlers::dispatch(self, self.memory.fetch(self.pc), self.pc, self.flags, burst);
            } else {
                Handlers::run_loop(self, self.pc, self.flags, burst);
            }
            done += u64::from(burst - self.steps_left);
            if self.steps_left != 0 {
                break;
            }
        }
        done
    }
}

impl<O: Observer> Bus for &mut Direct<'_, O> {
    type Observer = O;

    #[inline(always)]
    fn observer(&mut self) -> &mut O {
        self.observer
    }

    #[inline(always)]
    fn revision(&self) -> Revision {
        self.revision
    }

    #[inline(always)]
    fn pointer(&self, accumulator: Address) -> Word {
        self.memory.fetch(accumulator)
    }

    #[inline(always)]
    fn fetch(&mut self, address: Address) -> Result<Word, Stop> {
        Ok(self.memory.fetch(address))
    }

    #[inline(always)]
    fn read(&mut self, address: Address) -> Result<Word, Stop> {
        if address >= ACCUMULATORS {
            self.observer.read(address, 1);
        }
        Ok(self.memory.fetch(address))
    }

    #[inline(always)]
    fn write(&mut self, address: Address, word: Word) -> Result<(), Stop> {
        self.memory.write(address, word, self.observer);
        Ok(())
    }

    #[inline(always)]
    fn physical(&self, address: Address) -> Address {
        address
    }

    #[inline(always)]
    fn pushdown_overflow(&mut self) -> Result<(), Stop> {
        Err(Stop::Special)
    }
}
