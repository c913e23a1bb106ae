//! The run loop. Stretches of instructions go through [`run_fast`] or [`walk`]; every other step is taken singly.

use super::cpu::Cpu;
use super::execute::{Break, Execution, Fault, Stop, run_fast, walk};
use super::hosted::{exception_name, explain};
use super::instruction::Instruction;
use super::interrupt::{Class, ProgramCheck, interrupt};
use super::memory::Memory;
use super::{ADDRESS_MASK, Dialect, S360, System};
use crate::monitor::Served;
use crate::{Ending, Exit, Journal, Observer, Request, Run, StepLog, Storage, Traps, Unobserved};

/// An observer, with the way to run a stretch that suits it.
pub(super) enum Watcher<'a> {
    None(Unobserved),
    Traps(&'a mut Traps),
    Log(&'a mut StepLog),
    Journal(&'a mut Journal),
    Full(&'a mut dyn Observer),
}

impl Watcher<'_> {
    fn stretch(&mut self, cpu: &mut Cpu, storage: &mut Storage, limit: u64) -> (u64, Stop) {
        match self {
            #[cfg(feature = "jit")]
            Self::None(_) if limit == 1 => super::execute::run_infrequent(cpu, storage),
            Self::None(observer) => run_fast(cpu, storage, observer, limit),
            Self::Traps(traps) => run_fast(cpu, storage, *traps, limit),
            Self::Log(log) => run_fast(cpu, storage, *log, limit),
            Self::Journal(journal) => run_fast(cpu, storage, *journal, limit),
            Self::Full(observer) => walk(cpu, storage, *observer, limit),
        }
    }

    /// The observer, and whether it follows the flow of data.
    fn observer(&mut self) -> (&mut dyn Observer, bool) {
        match self {
            Self::None(observer) => (observer, false),
            Self::Traps(traps) => (*traps, false),
            Self::Log(log) => (*log, false),
            Self::Journal(journal) => (*journal, false),
            Self::Full(observer) => (*observer, true),
        }
    }
}

impl S360 {
    pub(super) fn run_watched(&mut self, limit: u64, mut watcher: Watcher<'_>) -> Run {
        let mut steps = 0;
        while steps < limit && self.ending.is_none() {
            let (quiet, mut met) = (self.quiet_steps().min(limit - steps), None);
            if quiet > 0 {
                let (done, stop) = watcher.stretch(&mut self.cpu, &mut self.storage, quiet);
                steps += done;
                self.clock += done;
                match stop {
                    Stop::Limit => continue,
                    Stop::Pause => break,
                    Stop::Declined => {}
                    Stop::Faulted(fault)
                        if fault.check == ProgramCheck::Specification && self.allows_any_boundary() => {}
                    Stop::Faulted(fault) => met = Some(fault),
                }
            }
            let (observer, bytewise) = watcher.observer();
            match self.step(observer, bytewise, met) {
                Err(request) => return Run { steps, exit: Exit::Request(request) },
                Ok(true) => return self.paused(steps + 1),
                Ok(false) => steps += 1,
            }
        }
        self.paused(steps)
    }

    fn allows_any_boundary(&self) -> bool {
        self.cpu.hosted && !matches!(Dialect::of(self.storage.bytes()), Dialect::Os | Dialect::Assist)
    }

    fn paused(&self, steps: u64) -> Run {
        Run { steps, exit: if self.ending.is_some() { Exit::Ended } else { Exit::Paused } }
    }

    /// How many instructions can run before anything else needs attention.
    pub(super) fn quiet_steps(&self) -> u64 {
        let psw = &self.cpu.psw;
        match &self.system {
            _ if self.cpu.keys.restrict_fetching(psw.key) => 0,
            System::Hosted(_) => u64::MAX,
            System::Bare(hardware) => hardware.quiet_until(psw).saturating_sub(self.clock + 1),
        }
    }

    /// Takes one step, or finishes one whose instruction has `met` an exception. Returns whether to pause.
    fn step(&mut self, observer: &mut dyn Observer, bytewise: bool, met: Option<Fault>) -> Result<bool, Request> {
        let is_running = match &mut self.system {
            System::Hosted(_) => true,
            System::Bare(hardware) => hardware.begin_step(&self.cpu.psw, self.storage.bytes(), &mut self.clock)?,
        };
        match met {
            Some(Fault { check, length }) => self.program_check(observer, check, length.into()),
            None if is_running => self.run_instruction(observer, bytewise)?,
            None => {}
        }
        self.clock += 1;
        let has_output = match &mut self.system {
            System::Hosted(host) => host.monitor.has_output(),
            System::Bare(hardware) => {
                let ending =
                    hardware.end_step(&mut self.cpu, &mut Memory::new(&mut self.storage, observer), self.clock);
                self.ending = self.ending.take().or(ending);
                if self.ending.is_some() {
                    hardware.commit();
                }
                hardware.has_output()
            }
        };
        Ok(observer.stepped(self.cpu.psw.address) || has_output)
    }

    fn run_instruction(&mut self, observer: &mut dyn Observer, bytewise: bool) -> Result<(), Request> {
        let (start, any_boundary) = (self.cpu.psw.address, self.allows_any_boundary());
        let mut execution: Execution<'_> = Execution::new(&mut self.cpu, Memory::new(&mut self.storage, observer));
        execution.guards_fetches = execution.cpu.keys.restrict_fetching(execution.cpu.psw.key);
        execution.any_boundary = any_boundary;
        execution.bytewise = bytewise;
        let fetched = execution.fetch_instruction(start);
        // An instruction that cannot be fetched has no length, and the old PSW names it rather than the next.
        let length = fetched.map_or(0, Instruction::length);
        let outcome = match fetched {
            Ok(instruction) => execution.execute(instruction, &mut self.system, self.clock),
            Err(check) => Err(check.into()),
        };
        match outcome {
            Ok(()) | Err(Break::Monitor(Served::Done)) => self.cpu.psw.address = execution.next,
            Err(Break::Monitor(Served::Request(request))) => return Err(request),
            Err(Break::Monitor(Served::Ended(ending))) => self.ending = Some(ending),
            Err(Break::SupervisorCall(number)) => {
                self.interrupt(observer, Class::SupervisorCall, number.into(), length)
            }
            Err(Break::Check(check)) => self.program_check(observer, check, length),
        }
        Ok(())
    }

    /// Takes the interruption that an instruction of `length` bytes has caused.
    fn interrupt(&mut self, observer: &mut dyn Observer, class: Class, code: u16, length: u32) {
        self.cpu.psw.address = (self.cpu.psw.address + length) & ADDRESS_MASK;
        interrupt(&mut self.cpu.psw, &mut Memory::new(&mut self.storage, observer), class, code, length);
    }

    fn program_check(&mut self, observer: &mut dyn Observer, check: ProgramCheck, length: u32) {
        let explanation = |machine: &Self| explain(check, &machine.cpu, machine.storage.bytes());
        if self.cpu.hosted {
            let message = explanation(self);
            self.ending = crate::Machine::monitor_mut(self).map(|monitor| monitor.fail(message));
            return;
        }
        observer.exception(&format!("{} exception", exception_name(check)));
        let before = self.cpu.psw;
        self.interrupt(observer, Class::Program, check as u16, length);
        // These exceptions change nothing, so if the new PSW leads straight back the hardware would loop for ever.
        let is_suppressed =
            matches!(check, ProgramCheck::Operation | ProgramCheck::Specification | ProgramCheck::Addressing);
        if is_suppressed && self.cpu.psw == before && before.system_mask == 0 {
            let message = format!("the program new PSW leads to a program interruption itself: {}", explanation(self));
            self.ending = Some(Ending::Failed(message));
        }
    }
}
