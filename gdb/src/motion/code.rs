//! Moving at the processor and machine levels, where GDB steps through the real instructions. Only steps by line are
//! made otherwise.
//!
//! To leave a call, GDB runs to a breakpoint on its return address, or back to one on its routine's first instruction.
//! That goes wrong for a routine that skips on return, is entered in the middle, or calls itself. So such breakpoints
//! are recognised, and the session leaves the call by its own means.

use std::collections::BTreeSet;

use gdbstub::target::ext::breakpoints::WatchKind;
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Level, Motion, Result, Stop};

use super::{BREAK, Extent, Reason, Request, UNEXPECTED, watched};
use crate::Server;
use crate::map::{self, Location};
use crate::points::StopCause;
use crate::stack::Stack;

/// A breakpoint by which GDB means to leave a call.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    location: Location,
    /// The height of the call.
    height: usize,
    /// It came in the middle of a command, so it is surely not the user's as well.
    is_certain: bool,
}

impl Server {
    pub(super) fn resume_code(&mut self, request: Request) -> Result<Reason> {
        if self.is_at_start(request) {
            return Ok(self.report_stop(&Stop::Start));
        }
        if let Some(awaited) = self.awaited_in_library(request) {
            return self.step_through(request, awaited);
        }
        self.find_exit(request);
        let before = self.watched_bytes();
        let reason = if request.extent == Extent::Run { self.run(request)? } else { self.step(request)? };
        // The session compares values from line to line, and so misses what changes when it starts or stops in one.
        let changed = self.changed_since(before).filter(|_| [BREAK, Reason::DoneStep].contains(&reason));
        Ok(changed.map_or(reason, watched))
    }

    /// The stop that GDB is running to, if a step began by stepping off a breakpoint on a call into the library.
    fn awaited_in_library(&self, request: Request) -> Option<Stack> {
        let (stack, (_, earlier)) = (&self.stack, self.progress.last.as_ref()?);
        let is_gdbs =
            |it: &Location| *it < map::INTEGERS && !self.progress.users.contains(it) && !self.code.is_own(*it);
        let mut new = self.points.breaks.difference(earlier).copied().filter(is_gdbs);
        let location = new.find(|&it| stack.frames[..stack.height()].iter().all(|frame| frame.pc != it))?;
        (request.direction == Forward).then(|| stack.clone().calling(map::PROBE).calling(location))
    }

    /// Takes note of a new breakpoint that is where GDB would put one to leave a call.
    fn find_exit(&mut self, request: Request) {
        let (stack, breaks) = (&self.stack, &self.points.breaks);
        let (mut candidates, height) = (Vec::new(), self.progress.height_to_leave(stack));
        match request.direction {
            Forward => candidates.extend((1..=height).rev().map(|height| (stack.frames[height - 1].pc, height))),
            // Whatever GDB takes for the start of the routine, which may be a mere label.
            Backward if self.progress.last.is_some() => candidates.extend(breaks.iter().map(|&it| (it, height))),
            Backward => candidates.extend(self.entry(stack).map(|entry| (entry, height))),
        }
        let progress = &mut self.progress;
        let is_new = |location: &Location| match &progress.last {
            Some((last, earlier)) => {
                !earlier.contains(location) && (last.extent == Extent::Line || !progress.users.contains(location))
            }
            None => !progress.users.contains(location),
        };
        let found = candidates.into_iter().find(|(location, _)| breaks.contains(location) && is_new(location));
        let is_certain = progress.last.is_some();
        if !is_certain {
            // GDB takes out a breakpoint that it is standing on, until it has stepped off it.
            progress.users.retain(|&location| location == stack.pc());
            progress.users.extend(breaks.iter().filter(|&&it| Some(it) != found.map(|(location, _)| location)));
        }
        progress.exits.retain(|exit| breaks.contains(&exit.location) && exit.height <= stack.height());
        let exit = found.map(|(location, height)| Exit { location, height, is_certain });
        progress.exits.extend(exit.filter(|exit| exit.height > 0));
    }

    fn step(&mut self, request: Request) -> Result<Reason> {
        let watches: Vec<_> = self.points.watches.iter().copied().filter(|it| it.kind != WatchKind::Write).collect();
        let cause = self.travel(&BTreeSet::new(), &watches, |it| it.go(request.direction, Motion::Instruction))?;
        Ok(self.report_code(cause, Reason::DoneStep))
    }

    fn run(&mut self, Request { direction, .. }: Request) -> Result<Reason> {
        let (mut breaks, watches) = (self.points.breaks.clone(), self.points.watches.clone());
        let Some(exit) = self.progress.exits.last().copied().filter(|_| !self.is_stale) else {
            let cause = self.travel(&breaks, &watches, |session| session.go(direction, Motion::Continue))?;
            return Ok(self.report_code(cause, BREAK));
        };
        if exit.is_certain || direction == Backward {
            breaks.remove(&exit.location);
        }
        let frame = self.stack.height() - exit.height;
        let cause = self.travel(&breaks, &watches, |session| {
            session.select_frame(frame)?;
            session.go(direction, Motion::Finish)
        })?;
        let may_have_left = matches!(cause, StopCause::Arrived | StopCause::Break(Level::Processor));
        let reason = self.report_code(cause, BREAK);
        if !may_have_left || self.stack.height() >= exit.height {
            return Ok(reason);
        }
        self.progress.exits.pop();
        if direction == Forward {
            return Ok(if self.points.breaks.contains(&self.stack.pc()) { BREAK } else { UNEXPECTED });
        }
        // The session has gone back to the call. GDB takes that last step itself.
        self.go_quietly(self.session.step() + 1)?;
        let entered = self.current_stack().at(exit.location);
        self.show(entered);
        Ok(BREAK)
    }

    fn report_code(&mut self, cause: StopCause, usual: Reason) -> Reason {
        match cause {
            StopCause::Other(stop) => return self.report_stop(&stop),
            StopCause::Break(Level::Language) => {
                let stack = self.stack_at(Level::Language);
                let pc = self.breaks_here(stack.pc()).first().copied().unwrap_or(stack.pc());
                self.show(stack.at(pc));
            }
            _ => self.show_session(),
        }
        if let StopCause::Watch(watch) = cause { watched(watch) } else { usual }
    }
}
