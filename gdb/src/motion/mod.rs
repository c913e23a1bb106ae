//! Answering GDB's requests to move.
//!
//! GDB never sends `next` or `finish`. It makes each command out of single steps and runs to breakpoints of its own,
//! and the server works out from those what the session is to do.

mod code;
mod landing;
mod stepping;
mod until;

use std::collections::BTreeSet;

use gdbstub::common::Signal;
use gdbstub::stub::SingleThreadStopReason;
use gdbstub::target::ext::base::reverse_exec::ReplayLogPosition;
use retrace_debugger::{Direction, Level, Result, Stop};
use retrace_snapshot::Frontier;

use crate::Server;
use crate::conditions::Conditions;
use crate::map::{self, Location};
use crate::points::Watch;
use crate::stack::Stack;

/// What GDB is told when the machine stops.
pub(crate) type Reason = SingleThreadStopReason<u64>;

/// For a stop that GDB did not ask for. It says "Program stopped." and shows the place.
const UNEXPECTED: Reason = Reason::Signal(Signal::SIGZERO);
const INTERRUPTED: Reason = Reason::Signal(Signal::SIGINT);
const BREAK: Reason = Reason::SwBreak(());

/// How far GDB asks to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Instruction,
    /// For `step` and `next`. Forward, GDB says so by asking for a range of addresses; see [`Server::resume`].
    Line,
    Run,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub direction: Direction,
    pub extent: Extent,
}

/// The user's command, as the script announces it. GDB's requests do not tell `reverse-next` from `reverse-nexti`, nor
/// which call of a recursive routine is to be finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    /// `step` or `next`.
    Lines,
    /// `stepi` or `nexti`.
    Instructions,
    /// `finish`, from the frame at this height.
    Finish(usize),
}

/// What is remembered between requests.
#[derive(Default)]
pub(crate) struct Progress {
    /// The last request of the user's command, and the breakpoints that it had; `None` between commands.
    last: Option<(Request, BTreeSet<Location>)>,
    /// The breakpoints that have been seen to be the user's, and not GDB's own.
    users: BTreeSet<Location>,
    exits: Vec<code::Exit>,
    stepping: stepping::Stepping,
    /// GDB has been shown a return, but the session has gone on to the caller's next step.
    is_ahead: bool,
    pub announced: Option<Command>,
    /// GDB may be stepping off a breakpoint.
    is_single_step: bool,
    /// What GDB has read to test the conditions of the stop that it has just been shown.
    pub conditions: Option<Conditions>,
    /// Why the condition of the last stop may have been wrongly true, until the script asks.
    pub condition_error: Option<String>,
}

impl Progress {
    /// Forgets all that depends on where the session stood.
    pub fn moved(&mut self) {
        self.is_ahead = false;
    }

    /// The height of the call that is to be left, as far as is known.
    fn height_to_leave(&self, stack: &Stack) -> usize {
        match self.announced {
            Some(Command::Finish(height @ 1..)) => height.min(stack.height()),
            _ => stack.height(),
        }
    }
}

impl Server {
    /// Makes the movement that a request stands for.
    ///
    /// Backward, GDB can ask only for single instructions. What shows that it wants a line is its breakpoint on
    /// [`map::UNWIND_HOOK`], which `reverse-stepi` and `reverse-continue` do not set.
    pub(crate) fn resume(&mut self, mut request: Request) -> Reason {
        self.console.open();
        let has_lines = self.starts.contains_key(&Level::Processor);
        let is_single_step = request.extent == Extent::Instruction;
        self.progress.is_single_step = is_single_step && !(map::PROBE..map::UNKNOWN).contains(&self.stack.pc());
        let wants_line = self.progress.announced.map_or(self.points.has_unwind_hook, |it| it == Command::Lines);
        if has_lines && is_single_step && request.direction == Direction::Backward && wants_line {
            request.extent = Extent::Line;
        }
        let steps_a_line = request.extent == Extent::Line && has_lines;
        let reason = if let Some(error) = self.end_conditions() {
            self.console.say(&error);
            self.progress.stepping = Default::default();
            self.show_session();
            Ok(UNEXPECTED)
        } else if self.console.take_interruption() {
            Ok(self.report_stop(&Stop::Interrupted))
        } else if self.session.level() == Level::Language || steps_a_line || self.progress.stepping.is_under_way() {
            self.resume_stepping(request)
        } else {
            self.resume_code(request)
        };
        let reason = reason.unwrap_or_else(|error| self.failed(&error));
        self.progress.last = Some((request, self.points.breaks.clone()));
        if matches!(reason, Reason::SwBreak(()) | Reason::Watch { .. }) || self.points.breaks.contains(&self.stack.pc())
        {
            self.progress.conditions =
                Some(Conditions::new(self.points.watches.iter().map(|it| it.location).collect()));
        }
        self.print_warnings();
        if !self.stack.is_known && self.stack.pc() >= map::FUNCTIONS {
            self.advise_reloading();
        }
        self.console.close();
        reason
    }

    /// GDB has tested the conditions of a stop. Returns the error, if it has misread a variable.
    fn end_conditions(&mut self) -> Option<String> {
        self.progress.conditions.take().filter(|it| !it.is_print)?.error(self.has_script)
    }

    /// The user's command is over, and GDB is about to show where it ended.
    pub(crate) fn end_command(&mut self) {
        self.console.take_interruption();
        if let Some(error) = self.end_conditions() {
            self.progress.condition_error = Some(error);
        }
        if self.progress.last.take().is_some() {
            self.progress.stepping = Default::default();
            self.progress.exits.clear();
            self.progress.announced = None;
            // A breakpoint in another level's code takes the user to that level.
            if (self.stack.level == Level::Language) != (self.session.level() == Level::Language) {
                self.session.set_level(self.stack.level);
            }
            self.find_names_here();
        }
    }

    fn failed(&mut self, error: &retrace_debugger::Error) -> Reason {
        if error.is_interruption() {
            return self.report_stop(&Stop::Interrupted);
        }
        self.console.say(&format!("error: {error}"));
        self.show_session();
        UNEXPECTED
    }

    /// Shows a stop that GDB did not ask for, and says what it is if GDB cannot.
    fn report_stop(&mut self, stop: &Stop) -> Reason {
        self.show_session();
        let end = match stop {
            Stop::Interrupted => return INTERRUPTED,
            Stop::Start => Some(ReplayLogPosition::Begin),
            Stop::End(_) => Some(ReplayLogPosition::End),
            _ => None,
        };
        if *stop != Stop::Start {
            self.describe_stop(stop);
        }
        match end {
            // A GDB that meets an end of history while it steps off a breakpoint never sends another movement.
            Some(_) if self.progress.is_single_step => {
                self.console.say("No more reverse-execution history.");
                UNEXPECTED
            }
            Some(pos) => Reason::ReplayLog { tid: None, pos },
            None => UNEXPECTED,
        }
    }

    fn describe_stop(&mut self, stop: &Stop) {
        let report = self.interpreter.execute(&mut self.session, "where");
        let message = report.json.get("message").and_then(|message| message.as_str());
        self.console.say(message.or(report.text.lines().next()).unwrap_or_default());
        if *stop == Stop::End(Frontier::Waiting) {
            self.console.say("Give it a line with `monitor type TEXT`, or end its input with `monitor eof`.");
        }
    }

    /// Goes to a step that has been passed already, without printing the program's output again.
    fn go_quietly(&mut self, step: retrace_core::Step) -> Result<()> {
        self.console.mute(true);
        let stop = self.session.goto(step);
        self.console.mute(false);
        stop.map(drop)
    }

    /// Whether a request would go back beyond the first step of the level.
    fn is_at_start(&self, request: Request) -> bool {
        request.direction == Direction::Backward
            && self.starts.get(&self.session.level()).is_some_and(|&start| self.session.step() <= start)
    }
}

fn watched(watch: Watch) -> Reason {
    Reason::Watch { tid: (), kind: watch.kind, addr: watch.location.into() }
}
