//! A log of where each step led, which the fast loops can keep. Whoever reads it works on a batch of steps at a time.

use crate::{Address, Machine, Observer, Run};

/// Small enough to stay in the host's cache, and large enough that starting a run costs little beside it.
const CAPACITY: usize = 4096;

/// What the log says of one step.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LoggedStep {
    /// The address of the next instruction.
    pub pc: Address,
    /// The low 32 bits of the log's register after the step. It means nothing in the last step of a run.
    pub register: u32,
    /// One more than the return address, or zero.
    link: Address,
}

impl LoggedStep {
    /// A step that led to an address, and its return address if it called.
    #[inline(always)]
    pub fn new(pc: Address, call: Option<Address>) -> Self {
        Self { pc, register: 0, link: call.map_or(0, |address| address.wrapping_add(1)) }
    }

    /// The return address, if the step [called a subroutine](Observer::call).
    #[inline(always)]
    pub fn call(self) -> Option<Address> {
        self.link.checked_sub(1)
    }
}

/// The observer for [`Machine::run_logged`].
#[derive(Debug)]
pub struct StepLog {
    length: usize,
    register: usize,
    needs_register: bool,
    pauses_at_remapping: bool,
    is_remapped: bool,
    steps: [LoggedStep; CAPACITY],
}

impl StepLog {
    /// An empty log. `register` is the place in [`Machine::registers`] of a general register, an index register or one
    /// of the PDP-10's accumulators, whose value is logged too.
    pub fn new(register: Option<usize>) -> Box<Self> {
        let steps = [LoggedStep::default(); CAPACITY];
        Box::new(Self {
            length: 0,
            register: register.unwrap_or(0),
            needs_register: register.is_some(),
            pauses_at_remapping: false,
            is_remapped: false,
            steps,
        })
    }

    /// Makes a run end with any step that [changes the side or a map](Observer::remapped). Of a call and an interruption
    /// in one step, the log then has the call.
    pub fn pause_at_remapping(&mut self) {
        self.pauses_at_remapping = true;
    }

    /// The steps since it was cleared.
    #[inline]
    pub fn steps(&self) -> &[LoggedStep] {
        &self.steps[..self.length.min(CAPACITY)]
    }

    /// Empties it.
    pub fn clear(&mut self) {
        self.steps[..CAPACITY.min(self.length + 1)].fill(LoggedStep::default());
        (self.length, self.is_remapped) = (0, false);
    }

    /// A limit on the steps of a run, lowered to what the log has room for.
    pub(crate) fn room(&self, limit: u64) -> u64 {
        limit.min(CAPACITY.saturating_sub(self.length) as u64)
    }

    /// Fills the log from a machine that has no fast loop for it.
    pub(crate) fn observe(&mut self, machine: &mut (impl Machine + ?Sized), limit: u64) -> Run {
        machine.run_observed(self.room(limit), self)
    }
}

impl Observer for StepLog {
    #[inline(always)]
    fn call(&mut self, return_address: Address) {
        let step = &mut self.steps[self.length % CAPACITY];
        if !self.pauses_at_remapping || step.link == 0 {
            step.link = return_address.wrapping_add(1);
        }
    }

    #[inline(always)]
    fn remapped(&mut self) {
        self.is_remapped = self.pauses_at_remapping;
    }

    /// The register is not in reach here, so the run pauses, and the reader takes it from the machine.
    fn stepped(&mut self, pc: Address) -> bool {
        self.stepped_with_registers(pc, |_| 0) || self.needs_register
    }

    #[inline(always)]
    fn stepped_with_registers(&mut self, pc: Address, register: impl FnOnce(usize) -> u32) -> bool {
        let (length, value) = (self.length, register(self.register));
        let step = &mut self.steps[length % CAPACITY];
        (step.pc, step.register) = (pc, value);
        self.length = length.wrapping_add(1);
        self.is_remapped
    }
}
