//! `run` and `record` for a person at an operating system's terminal, who may turn to the debugger at any time.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;

use retrace_core::Step;
use retrace_debugger::Stop;

use super::{Debugger, redraw};
use crate::outcome::{Failure, Outcome};
use crate::{ending, interrupt, recovery, screen};

impl Debugger {
    /// Runs the machine until it ends or the user leaves. Leaving ends its input, unless the run `suspends`.
    pub fn attend(mut self, suspends: bool) -> Outcome {
        let attended = self.run_and_debug(suspends);
        let session = &mut *recovery::lock(&self.session);
        session.control().resume();
        session.close()?;
        attended.and_then(|()| ending::conclude_session(session))
    }

    fn run_and_debug(&mut self, suspends: bool) -> Outcome {
        if self.run_on()? != Stop::Interrupted {
            return Ok(());
        }
        let leaving = if suspends { "stops the recording" } else { "ends its input" };
        screen::note(&format!("this is the debugger: `continue` goes back to the machine, and `quit` {leaving}"));
        self.execute("where")?;
        self.read_commands()?;
        if suspends {
            return Ok(());
        }
        self.screen_state.has_left.store(true, Relaxed);
        let mut session = recovery::lock(&self.session);
        session.control().resume();
        session.switch_branch(0)?;
        session.skip_to_end()?;
        drop(session);
        match self.run_on()? {
            Stop::Interrupted => Err(Failure::Interrupted(recovery::lock(&self.session).step())),
            _ => Ok(()),
        }
    }

    /// Runs the machine with no regard to breakpoints.
    fn run_on(&mut self) -> Outcome<Stop> {
        let mut session = recovery::lock(&self.session);
        let stop = session.goto(Step::MAX);
        *self.screen_state.raw_mode() = None;
        if io::stdout().is_terminal() && redraw::leave(&mut session)? {
            self.screen_state.line_open.store(false, Relaxed);
        }
        let has_echoed_key = !self.screen_state.has_left.load(Relaxed) && interrupt::take();
        if self.screen_state.line_open.swap(false, Relaxed) || has_echoed_key {
            screen::print("\n")?;
        }
        match stop? {
            Stop::End(frontier) => {
                Failure::of_limit(&frontier, session.timeline()).map_or(Ok(Stop::End(frontier)), Err)
            }
            stop => Ok(stop),
        }
    }
}
