//! The run loops.

use super::Pdp10;
use super::addressing::Unmapped;
use super::bus::{Mapped, Stop};
use super::cycle::AfterStep;
use super::direct::{Direct, Stretch};
use super::execute::Processor;
use super::flags::{self, USER};
use super::hosted::Job;
use super::translation::ByTable;
use crate::monitor::Served;
use crate::{Address, Ending, Exit, Machine, Observer, Request, Run, Side, WordMemory};

impl Pdp10 {
    /// Runs in the direct loop as far as it can go, and in the complete cycle wherever it cannot. Each observer costs a copy
    /// of that loop, and another if it `TRANSLATES`; one that does not follows a mapped program in the complete cycle.
    pub(super) fn run_quickly<O: Observer + 'static, const TRANSLATES: bool>(
        &mut self,
        limit: u64,
        observer: &mut O,
    ) -> Run {
        let mut steps = 0;
        while steps < limit && self.ending.is_none() {
            let mut quiet = self.devices.quiet_steps(self.flags).min(limit - steps);
            if quiet > 0
                && !self.devices.processor.needs_complete_cycle(self.flags)
                && let Some(stretch) = self.run_directly::<O, TRANSLATES>(quiet, observer)
            {
                (self.pc, self.flags) = (stretch.pc, stretch.flags);
                steps += stretch.steps;
                self.devices.time += stretch.steps;
                if stretch.paused || steps == limit {
                    break;
                }
                if stretch.can_go_on {
                    continue;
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

    fn run_directly<O: Observer + 'static, const TRANSLATES: bool>(
        &mut self,
        limit: u64,
        observer: &mut O,
    ) -> Option<Stretch> {
        let (side, revision) = (flags::side(self.flags), self.devices.revision);
        if self.devices.is_unmapped(side)
            && let Some(memory) = WordMemory::new(&mut self.storage)
        {
            return Some(Direct::<O, Unmapped>::new(memory, observer, revision, self.pc, self.flags).run(limit));
        }
        if !TRANSLATES {
            return None;
        }
        let memory = self.translations.memory(side, &mut self.storage, &self.devices)?;
        let mut direct = Direct::<O, ByTable>::new(memory, observer, revision, self.pc, self.flags);
        let stretch = direct.run(limit);
        let (missed, jump) = (direct.memory.missed, direct.memory.last_jump());
        if let (Some(pager), Some(jump), Side::User) = (&mut self.devices.pager, jump, side) {
            pager.jump_pc = jump;
        }
        let can_go_on =
            missed.is_some_and(|address| self.translations.fill(side, address, &self.devices, self.storage.size()));
        Some(Stretch { can_go_on, ..stretch })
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
        let bus = Mapped { bytes, marks, observer, devices: &mut self.devices, relocating: false, crossing: 0 };
        let mut processor = Processor { bus, pc: self.pc, flags: self.flags };
        let (last, hosted) = (*steps + quiet, self.job.is_some());
        let after_step = loop {
            processor.bus.relocating = processor.flags & USER != 0;
            let after_step = processor.instruction(hosted);
            let Mapped { bytes, devices, observer, .. } = &mut processor.bus;
            if *steps == last || after_step != Ok(AfterStep::Nothing) || devices.is_disturbed(processor.flags) {
                break after_step;
            }
            if (self.flags ^ processor.flags) & USER != 0 {
                observer.remapped();
            }
            (self.pc, self.flags) = (processor.pc, processor.flags);
            (*steps, devices.time) = (*steps + 1, devices.time + 1);
            if observer.stepped(devices.physical(flags::side(self.flags), self.pc, bytes)) {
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
        if self.ending.is_some() {
            self.devices.flush();
        }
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
        Served::Done => {
            job.take_trap(processor);
            processor.bus.devices.processor.fault().map(|fault| job.fail(fault, address))
        }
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
    let may_be_idle = after_step == Ok(AfterStep::Attention) || processor.bus.devices.is_probing();
    let (devices, mut memory) = processor.bus.parts();
    if let Some(ending) = devices.advance(processor.pc, processor.flags, &mut memory) {
        return Some(ending);
    }
    let Some(channel) = devices.interrupt_to_start(processor.flags) else {
        return (may_be_idle && processor.is_in_null_job()).then(|| processor.bus.devices.wait_in_null_job())?;
    };
    devices.note_activity();
    if let Some(cause) = devices.error_on(channel, processor.flags) {
        memory.observer.exception(cause);
    }
    let after_interrupt = processor.interrupt(channel);
    processor.bus.devices.follow_quantum();
    // The address break is for programs, and not for interrupt instructions.
    processor.bus.devices.pager.iter_mut().for_each(|pager| pager.has_matched = false);
    if after_interrupt == Ok(AfterStep::Halt) { halted() } else { None }
}
