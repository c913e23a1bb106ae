//! The run loops.

use super::Pdp10;
use super::bus::{Mapped, Stop};
use super::cycle::AfterStep;
use super::direct::Direct;
use super::execute::Processor;
use super::flags::USER;
use super::hosted::Job;
use crate::monitor::Served;
use crate::{Address, Ending, Exit, Machine, Observer, Request, Run, WordMemory};

impl Pdp10 {
    /// Runs in the direct loop as far as it can go, and in the complete cycle wherever it cannot.
    pub(super) fn run_quickly<O: Observer + 'static>(&mut self, limit: u64, observer: &mut O) -> Run {
        let mut steps = 0;
        while steps < limit && self.ending.is_none() {
            let mut quiet = self.devices.quiet_steps(self.flags).min(limit - steps);
            if quiet > 0
                && !self.devices.processor.needs_complete_cycle(self.flags)
                && let Some(memory) = WordMemory::new(&mut self.storage)
            {
                let mut direct = Direct::new(memory, observer, self.devices.revision, self.pc, self.flags);
                let done = direct.run(quiet);
                (self.pc, self.flags) = (direct.pc, direct.flags);
                steps += done;
                self.devices.time += done;
                if direct.paused || steps == limit {
                    break;
                }
                quiet = 0;
            }
            match self.cycle(quiet.min(limit - steps - 1), &mut steps, observer) {
                Ok(true) => break,
                Ok(false) => {}
                Err(request) => return Run { steps, exit: Exit::Request(request) },
            }
        }
        self.paused_after(steps)
    }

    /// Runs every step through the complete cycle.
    pub(super) fn run_completely(&mut self, limit: u64, observer: &mut dyn Observer) -> Run {
        let (mut steps, mut paused) = (0, false);
        while steps < limit && !paused && self.ending.is_none() {
            let quiet = self.devices.quiet_steps(self.flags).min(limit - steps - 1);
            match self.cycle(quiet, &mut steps, observer) {
                Ok(pause) => paused = pause,
                Err(request) => return Run { steps, exit: Exit::Request(request) },
            }
        }
        self.paused_after(steps)
    }

    fn paused_after(&self, steps: u64) -> Run {
        Run { steps, exit: if self.ending.is_some() { Exit::Ended } else { Exit::Paused } }
    }

    /// Runs the complete cycle for up to `quiet` steps that do not concern the devices or the monitor, and for one
    /// more that may. Adds them to `steps`, and returns whether to pause.
    fn cycle(&mut self, quiet: u64, steps: &mut u64, observer: &mut dyn Observer) -> Result<bool, Request> {
        if let Some(request) = self.devices.request() {
            return Err(request);
        }
        let (bytes, marks) = self.storage.parts_mut();
        let bus = Mapped { bytes, marks, observer, devices: &mut self.devices, relocating: false };
        let mut processor = Processor { bus, pc: self.pc, flags: self.flags };
        let (last, hosted) = (*steps + quiet, self.job.is_some());
        let after_step = loop {
            processor.bus.relocating = processor.flags & USER != 0;
            let after_step = processor.instruction(hosted);
            let Mapped { devices, observer, .. } = &mut processor.bus;
            if *steps == last || after_step != Ok(AfterStep::Nothing) || devices.is_disturbed(processor.flags) {
                break after_step;
            }
            if (self.flags ^ processor.flags) & USER != 0 {
                observer.remapped();
            }
            (self.pc, self.flags) = (processor.pc, processor.flags);
            (*steps, devices.time) = (*steps + 1, devices.time + 1);
            if observer.stepped(devices.processor.physical(self.pc, self.flags & USER != 0)) {
                return Ok(true);
            }
        };
        self.ending = match &mut self.job {
            Some(job) => finish_hosted(&mut processor, job, after_step, self.pc)?,
            None => finish_bare(&mut processor, after_step, self.pc),
        };
        if (self.flags ^ processor.flags) & USER != 0 {
            processor.bus.observer.remapped();
        }
        (self.pc, self.flags, *steps) = (processor.pc, processor.flags, *steps + 1);
        let output = self.devices.has_output() || self.job.as_ref().is_some_and(|it| it.monitor.has_output());
        Ok(observer.stepped(self.pc()) || output)
    }
}

/// Does what the instruction at `address` has left to the monitor.
fn finish_hosted(
    processor: &mut Processor<Mapped<'_>>,
    job: &mut Job,
    after_step: Result<AfterStep, Stop>,
    address: Address,
) -> Result<Option<Ending>, Request> {
    let served = match after_step {
        Ok(AfterStep::Monitor(uuo)) => job.serve(processor, uuo, address),
        Ok(AfterStep::Halt) => job.halt(address),
        Err(Stop::Protection) => {
            processor.bus.devices.processor.note_protection_violation();
            Served::Done
        }
        _ => Served::Done,
    };
    let ending = match served {
        Served::Request(request) => return Err(request),
        Served::Ended(ending) => Some(ending),
        Served::Done => processor.bus.devices.processor.fault().map(|fault| job.fail(fault, address)),
    };
    if matches!(ending, Some(Ending::Failed(_))) {
        processor.pc = address;
    }
    processor.bus.devices.time += 1;
    Ok(ending)
}

/// Lets the devices act after the instruction at `address`, and starts any interrupt.
fn finish_bare(
    processor: &mut Processor<Mapped<'_>>,
    after_step: Result<AfterStep, Stop>,
    address: Address,
) -> Option<Ending> {
    let halted = || Some(Ending::Normal(format!("the processor halted at {address:06o}")));
    match after_step {
        Ok(AfterStep::Halt) => return halted(),
        Err(Stop::Protection) => processor.bus.devices.processor.note_protection_violation(),
        _ => {}
    }
    if let Some(ending) = processor.bus.devices.advance(processor.pc, processor.flags) {
        return Some(ending);
    }
    let channel = processor.bus.devices.interrupt_to_start(processor.flags)?;
    processor.bus.devices.note_activity();
    if let Some(cause) = processor.bus.devices.processor.error_on(channel, processor.flags) {
        processor.bus.observer.exception(cause);
    }
    if processor.interrupt(channel) == Ok(AfterStep::Halt) { halted() } else { None }
}
