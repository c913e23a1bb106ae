//! The fast loop, for when no mode is on that changes transfers or addresses, other than plain relocation.
//!
//! Each operation has a function of its own, which ends by calling the next instruction's. The compiler makes that
//! call a jump, which the host predicts from the instruction before it, and the accumulator and the
//! instruction counter stay in the host's registers as its arguments.

use super::protection::FORBIDDEN;
use super::{DeferredInstruction, Flow, Processor, Stop};
use crate::i7094::opcodes::{Form, OPCODES, Operation, specialize};
use crate::i7094::registers::Registers;
use crate::i7094::word::ADDRESS;
use crate::{Address, Observer, THREADED, Word, WordMemory};

/// The most steps in one series of calls. It bounds the host's stack in a build that does not make them jumps.
const SERIES: u64 = 512;

/// Takes the instruction, the address of its successor, the accumulator, and the steps allowed.
type Handler<Watcher, const SIZE: usize> = fn(&mut Threaded<'_, Watcher, SIZE>, Word, Address, Word, u64);

struct Threaded<'a, Watcher, const SIZE: usize> {
    registers: Registers,
    memory: WordMemory<'a, SIZE>,
    observer: &'a mut Watcher,
    /// How the last series ended, and the steps that it left.
    outcome: (Stop, u64),
}

/// As [`Processor::run`].
pub(in crate::i7094) fn run<Watcher: Observer + 'static, const SIZE: usize>(
    registers: &mut Registers,
    memory: WordMemory<'_, SIZE>,
    observer: &mut Watcher,
    mut next: Address,
    budget: u64,
) -> (u64, Stop) {
    let mut threaded = Threaded { registers: *registers, memory, observer, outcome: (Stop::Spent, 0) };
    let mut done = 0;
    let stop = loop {
        let (Registers { pc, ac, .. }, allowed) = (threaded.registers, SERIES.min(budget - done));
        let word = threaded.fetch(pc);
        if THREADED {
            Handlers::<Watcher, SIZE>::dispatch(&mut threaded, word, next, ac, allowed);
        } else {
            Handlers::<Watcher, SIZE>::run_loop(&mut threaded, word, next, ac, allowed);
        }
        let (stop, left) = threaded.outcome;
        done += allowed - left;
        match stop {
            // The first instruction may be out of sequence, but any other comes just before its successor.
            Stop::Deferred(_) if left == allowed => threaded.registers.pc = pc,
            Stop::Spent if done < budget => {
                if threaded.stepped(threaded.registers.pc) {
                    break Stop::Paused;
                }
                next = threaded.registers.pc + 1;
                continue;
            }
            _ => {}
        }
        break stop;
    };
    *registers = threaded.registers;
    (done, stop)
}

/// Gives the functions for one kind of observer a name that has no lifetime in it.
struct Handlers<Watcher, const SIZE: usize>(Watcher);

/// Whether [`Operation::to_execute`] can give an operation, and the processor does it without a channel.
const fn has_handler(operation: Operation) -> bool {
    let opcode = &OPCODES[operation as usize];
    matches!(operation, Operation::Sea | Operation::Sdc)
        || !matches!(opcode.form, Form::Fixed | Form::Unit) && !opcode.names_channel()
}

impl<Watcher: Observer + 'static, const SIZE: usize> Handlers<Watcher, SIZE> {
    const TABLE: &'static [Handler<Watcher, SIZE>; 256] = &{
        let mut table = [Self::defer as Handler<Watcher, SIZE>; 256];
        specialize!(table, perform, has_handler);
        table[Operation::Indirect as usize] = Self::resolve;
        table
    };

    #[inline(always)]
    fn dispatch(threaded: &mut Threaded<'_, Watcher, SIZE>, word: Word, next: Address, ac: Word, steps: u64) {
        Self::TABLE[Operation::to_execute(word) as usize](threaded, word, next, ac, steps);
    }

    /// The machine must know if its last step holds off traps.
    #[inline(always)]
    fn is_deferred(operation: Operation, steps: u64) -> bool {
        Processor::<Watcher, false, SIZE>::TWO_CORES && operation == Operation::Sea && steps == 1
    }

    /// As [`Self::dispatch`], for a host that is not [`THREADED`].
    #[inline(never)]
    fn run_loop(
        threaded: &mut Threaded<'_, Watcher, SIZE>,
        mut word: Word,
        mut next: Address,
        mut ac: Word,
        mut steps: u64,
    ) {
        loop {
            let (operation, mut processor) = (Operation::to_execute(word), threaded.processor(word, next, ac));
            let flow =
                if Self::is_deferred(operation, steps) { Flow::Refer } else { processor.execute(operation, word) };
            (word, ac) = (processor.word, processor.ac);
            let left = steps.wrapping_sub(1);
            match flow {
                Flow::Go(pc) if left == 0 => return threaded.leave(pc, ac, Stop::Spent, 0),
                Flow::Go(pc) if threaded.stepped(pc) => return threaded.leave(pc, ac, Stop::Paused, left),
                Flow::Go(pc) => (word, next, steps) = (threaded.fetch(pc), pc + 1, left),
                Flow::Again => {}
                Flow::Refer => return Self::defer(threaded, word, next, ac, steps),
            }
        }
    }

    fn perform<const ROW: usize>(
        threaded: &mut Threaded<'_, Watcher, SIZE>,
        word: Word,
        next: Address,
        ac: Word,
        steps: u64,
    ) {
        let (operation, mut processor) = (const { OPCODES[ROW].operation }, threaded.processor(word, next, ac));
        let flow = if Self::is_deferred(operation, steps) { Flow::Refer } else { processor.execute(operation, word) };
        let (word, ac) = (processor.word, processor.ac);
        let left = steps.wrapping_sub(1);
        match flow {
            Flow::Go(pc) if left == 0 => threaded.leave(pc, ac, Stop::Spent, 0),
            Flow::Go(pc) if threaded.stepped(pc) => threaded.leave(pc, ac, Stop::Paused, left),
            Flow::Go(pc) if threaded.processor(0, 0, 0).forbids(pc) => {
                Self::defer(threaded, FORBIDDEN, pc + 1, ac, left)
            }
            Flow::Go(pc) => {
                let word = threaded.fetch(pc);
                Self::dispatch(threaded, word, pc + 1, ac, left);
            }
            Flow::Again => Self::dispatch(threaded, word, next, ac, steps),
            Flow::Refer => Self::defer(threaded, word, next, ac, steps),
        }
    }

    fn resolve(threaded: &mut Threaded<'_, Watcher, SIZE>, word: Word, next: Address, ac: Word, steps: u64) {
        let word = threaded.processor(word, next, ac).direct(word);
        Self::dispatch(threaded, word, next, ac, steps);
    }

    #[cold]
    #[inline(never)]
    fn defer(threaded: &mut Threaded<'_, Watcher, SIZE>, word: Word, next: Address, ac: Word, steps: u64) {
        threaded.leave(
            next.wrapping_sub(1),
            ac,
            Stop::Deferred(DeferredInstruction { word, next: next & ADDRESS }),
            steps,
        );
    }
}

impl<Watcher: Observer, const SIZE: usize> Threaded<'_, Watcher, SIZE> {
    #[inline(always)]
    fn stepped(&mut self, pc: Address) -> bool {
        let pc = self.processor(0, 0, 0).locate(pc);
        self.observer.stepped_with_registers(pc, |place| self.registers.index_at(place))
    }

    #[inline(always)]
    fn fetch(&mut self, pc: Address) -> Word {
        self.processor(0, 0, 0).fetch(pc)
    }

    #[inline(always)]
    fn processor(&mut self, word: Word, next: Address, ac: Word) -> Processor<'_, Watcher, false, SIZE> {
        let (registers, memory) = (&mut self.registers, self.memory.reborrow());
        Processor { ac, word, next, registers, memory, observer: self.observer }
    }

    #[inline(always)]
    fn leave(&mut self, pc: Address, ac: Word, stop: Stop, steps_left: u64) {
        std::hint::cold_path();
        (self.registers.pc, self.registers.ac) = (pc & ADDRESS, ac);
        self.outcome = (stop, steps_left);
    }
}
