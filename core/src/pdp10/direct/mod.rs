//! The direct loop, for when nothing can interrupt.
//!
//! Each operation code has a function of its own, which ends by calling the next instruction's. The compiler makes
//! that call a jump, so a step costs one jump, and the host predicts each from the instruction before it.

mod step;

use step::Step;

use super::ACCUMULATORS;
use super::addressing::{Addressing, Memory};
use super::bus::Bus;
use super::execute::Processor;
use super::flags::BYTE_INTERRUPT;
use super::opcodes::{IBP, OPCODES, XCT, specialize};
use super::word::{HALF, INDIRECT, accumulator, code, with_address};
use crate::{Address, Observer, Revision, THREADED, Word};

/// The most steps in one series of calls. It bounds the host's stack in a build that does not make them jumps.
const BURST: u64 = 256;

/// Takes the instruction, its address, the flags, the steps allowed, and what its fetch has left for the next.
type Handler<O, A> = fn(&mut Direct<'_, O, A>, Word, Address, u32, u32, <A as Addressing>::Offset);

/// How far the loop has come.
pub(super) struct Stretch {
    pub steps: u64,
    pub pc: Address,
    pub flags: u32,
    /// The observer has asked for a pause.
    pub paused: bool,
    /// It stopped for lack of a translation, which it now has.
    pub can_go_on: bool,
}

pub(super) struct Direct<'a, O, A: Addressing> {
    pub memory: A::Memory<'a>,
    observer: &'a mut O,
    revision: Revision,
    pc: Address,
    flags: u32,
    paused: bool,
    steps_left: u32,
}

/// Gives the functions for one kind of observer a name that has no lifetime in it.
struct Handlers<O, A>(O, A);

impl<O: Observer + 'static, A: Addressing> Handlers<O, A> {
    const TABLE: &'static [Handler<O, A>; 512] = &{
        let mut table = [Self::refuse as Handler<O, A>; 512];
        specialize!(table, perform);
        table
    };

    #[inline(always)]
    fn dispatch(
        direct: &mut Direct<'_, O, A>,
        instruction: Word,
        pc: Address,
        flags: u32,
        steps: u32,
        offset: A::Offset,
    ) {
        Self::TABLE[code(instruction) as usize](direct, instruction, pc, flags, steps, offset);
    }

    fn perform<const CODE: usize>(
        direct: &mut Direct<'_, O, A>,
        instruction: Word,
        pc: Address,
        flags: u32,
        steps: u32,
        offset: A::Offset,
    ) {
        if instruction & INDIRECT != 0 {
            return Self::resolve(direct, instruction, pc, flags, steps, offset);
        }
        if CODE == XCT as usize {
            // If the other instruction is not ordinary, the complete cycle starts again from this one.
            return match Self::executed(direct, instruction, pc, flags) {
                Some(other) => Self::dispatch(direct, other, pc, flags, steps, offset),
                None => Self::stop(direct, instruction, pc, flags, steps),
            };
        }
        let (next, flags, has_jumped) = Self::execute::<CODE>(direct, instruction, pc, flags);
        let Some(next) = next else { return Self::stop(direct, instruction, pc, flags, steps) };
        let steps = steps.wrapping_sub(1);
        if has_jumped && !A::is_near(pc, next) {
            return Self::locate_next(direct, instruction, next, flags, steps);
        }
        match A::follow(next, offset) {
            Some(place) => Self::fetch_next(direct, place, next, flags, steps, offset),
            None => Self::enter_page(direct, instruction, next, flags, steps),
        }
    }

    /// Ends a step, and starts the instruction at a place.
    #[inline(always)]
    fn fetch_next(
        direct: &mut Direct<'_, O, A>,
        place: Address,
        pc: Address,
        flags: u32,
        steps: u32,
        offset: A::Offset,
    ) {
        if !direct.pauses_at(place) && steps != 0 {
            return Self::dispatch(direct, direct.memory.word(place), pc, flags, steps, offset);
        }
        Self::stop(direct, 0, pc, flags, steps);
    }

    #[inline(always)]
    fn locate_next(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        match direct.memory.locate(pc, false) {
            Some(place) => Self::fetch_next(direct, place, pc, flags, steps, A::offset(pc, place)),
            None => Self::leave(direct, instruction, pc, flags, steps),
        }
    }

    #[cold]
    #[inline(never)]
    fn enter_page(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        Self::locate_next(direct, instruction, pc, flags, steps);
    }

    fn refuse(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32, steps: u32, _: A::Offset) {
        Self::stop(direct, instruction, pc, flags, steps);
    }

    /// As [`Self::dispatch`], for a host that is not [`THREADED`].
    #[inline(never)]
    fn run_loop(direct: &mut Direct<'_, O, A>, mut pc: Address, mut flags: u32, mut steps: u32) {
        while let Some(place) = direct.memory.locate(pc, false) {
            let mut instruction = direct.memory.word(place);
            if instruction & INDIRECT != 0 {
                let Some(resolved) = Self::resolved(direct, instruction, pc, flags) else { break };
                instruction = resolved;
            }
            let next;
            (next, flags, _) =
                specialize!(code(instruction), execute(direct, instruction, pc, flags), (None, flags, false));
            let Some(next) = next else { break };
            (pc, steps) = (next, steps.wrapping_sub(1));
            let place = direct.memory.physical(pc);
            if direct.pauses_at(place) || steps == 0 {
                break;
            }
        }
        Self::stop(direct, 0, pc, flags, steps);
    }

    /// Gives the address of the next instruction, unless this one is not ordinary; the new flags; and whether it has jumped.
    #[inline(always)]
    fn execute<const CODE: usize>(
        direct: &mut Direct<'_, O, A>,
        instruction: Word,
        pc: Address,
        flags: u32,
    ) -> (Option<Address>, u32, bool) {
        // In a hosted program this is the later processors' ADJBP.
        if CODE == IBP as usize && accumulator(instruction) != 0 {
            return (None, flags, false);
        }
        let mut processor = Processor { bus: Step { direct, has_jumped: false }, pc: (pc + 1) & HALF, flags };
        let operands = processor.direct_operands(instruction);
        let done = processor.perform(const { OPCODES[CODE].0 }, CODE as u32, operands);
        if done.is_err() && A::Memory::CAN_MISS {
            // The complete cycle must find the flags as they were, since a page fault saves them.
            return (None, flags | processor.flags & BYTE_INTERRUPT, false);
        }
        (done.is_ok().then_some(processor.pc), processor.flags, processor.bus.has_jumped)
    }

    /// The instruction that an XCT executes, unless that is another XCT.
    #[inline(always)]
    fn executed(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32) -> Option<Word> {
        let mut processor = Processor { bus: Step { direct, has_jumped: false }, pc, flags };
        let address = processor.direct_operands(instruction).address;
        processor.bus.fetch(address).ok().filter(|&other| code(other) != XCT)
    }

    /// An instruction with its effective address in place of an indirect one.
    #[inline(always)]
    fn resolved(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32) -> Option<Word> {
        let operands = (Processor { bus: Step { direct, has_jumped: false }, pc, flags }).operands(instruction).ok()?;
        Some(with_address(instruction, operands.address))
    }

    /// Starts an indirect instruction again.
    #[cold]
    #[inline(never)]
    fn resolve(
        direct: &mut Direct<'_, O, A>,
        instruction: Word,
        pc: Address,
        flags: u32,
        steps: u32,
        offset: A::Offset,
    ) {
        match Self::resolved(direct, instruction, pc, flags) {
            Some(instruction) => Self::dispatch(direct, instruction, pc, flags, steps, offset),
            None => Self::stop(direct, instruction, pc, flags, steps),
        }
    }

    /// Ends a step that has led to an address which cannot be located.
    #[cold]
    #[inline(never)]
    fn leave(direct: &mut Direct<'_, O, A>, instruction: Word, pc: Address, flags: u32, steps: u32) {
        let place = direct.memory.physical(pc);
        direct.pauses_at(place);
        Self::stop(direct, instruction, pc, flags, steps);
    }

    #[cold]
    #[inline(never)]
    fn stop(direct: &mut Direct<'_, O, A>, _: Word, pc: Address, flags: u32, steps: u32) {
        (direct.pc, direct.flags, direct.steps_left) = (pc, flags, steps);
    }
}

impl<'a, O: Observer + 'static, A: Addressing> Direct<'a, O, A> {
    pub fn new(memory: A::Memory<'a>, observer: &'a mut O, revision: Revision, pc: Address, flags: u32) -> Self {
        Self { memory, observer, revision, pc, flags, paused: false, steps_left: 0 }
    }

    /// Tells the observer of a step, and returns whether it asks for a pause.
    #[inline(always)]
    fn pauses_at(&mut self, next: Address) -> bool {
        let pauses = self
            .observer
            .stepped_with_registers(next, |place| self.memory.word(place as Address % ACCUMULATORS) as u32);
        if pauses {
            self.paused = true;
        }
        pauses
    }

    /// Runs up to `limit` ordinary instructions, stopping before any other.
    pub fn run(&mut self, limit: u64) -> Stretch {
        let mut done = 0;
        while done < limit
            && !self.paused
            && let Some(place) = self.memory.locate(self.pc, false)
        {
            let burst = BURST.min(limit - done) as u32;
            if THREADED {
                Handlers::dispatch(
                    self,
                    self.memory.word(place),
                    self.pc,
                    self.flags,
                    burst,
                    A::offset(self.pc, place),
                );
            } else {
                Handlers::run_loop(self, self.pc, self.flags, burst);
            }
            done += u64::from(burst - self.steps_left);
            if self.steps_left != 0 {
                break;
            }
        }
        Stretch { steps: done, pc: self.pc, flags: self.flags, paused: self.paused, can_go_on: false }
    }
}
