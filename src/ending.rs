//! What is said when a machine's run is over.

use retrace_core::{Ending, Machine, Mode, Step};
use retrace_debugger::Session;
use retrace_snapshot::Timeline;
use retrace_toolchain::debug::DebugInfo;

use crate::outcome::{Failure, Outcome};
use crate::rerun::Rerun;
use crate::{interrupt, screen};

/// Tells how a machine's run ended. A failure in the user's own code is shown at its line, with the calls that led to
/// it if the run can be repeated to find them.
pub fn conclude(machine: Box<dyn Machine>, debug: &DebugInfo, steps: Step, rerun: Option<Rerun>) -> Outcome {
    if let Some(failure) = retrace_debugger::Failure::of(machine.as_ref(), debug) {
        let rerun = rerun
            .filter(|_| failure.diagnostic.is_some() && retrace_debugger::Failure::is_worth_replaying(debug, steps));
        let with_frames = rerun.and_then(|rerun| failure_in(rerun.timeline(machine, debug)?).ok()?);
        return Err(Failure::Run(Box::new(with_frames.unwrap_or(failure))));
    }
    match machine.ending() {
        Some(Ending::Normal(message)) => announce(machine.setup().mode, &message),
        _ => Ok(()),
    }
}

/// As [`conclude`], for the run in a recording.
pub fn conclude_recorded(timeline: Timeline) -> Outcome {
    match timeline.ending().cloned() {
        Some(Ending::Failed(message)) => {
            Err(failure_in(timeline)?.map_or(Failure::Program(message), |failure| Failure::Run(Box::new(failure))))
        }
        Some(Ending::Normal(message)) => announce(timeline.setup().mode, &message),
        None => Ok(()),
    }
}

/// As [`conclude`], for a session that stands at the end of its history.
pub fn conclude_session(session: &mut Session) -> Outcome {
    match session.timeline().ending().cloned() {
        Some(Ending::Failed(message)) => {
            Err(session.failure()?.map_or(Failure::Program(message), |failure| Failure::Run(Box::new(failure))))
        }
        Some(Ending::Normal(message)) => announce(session.timeline().setup().mode, &message),
        None => Ok(()),
    }
}

fn failure_in(mut timeline: Timeline) -> retrace_debugger::Result<Option<retrace_debugger::Failure>> {
    timeline.set_control(interrupt::control());
    let mut session = Session::new(timeline)?;
    session.goto(Step::MAX)?;
    session.failure()
}

/// A hosted program that ends well says nothing; a bare machine's halt may well be a surprise.
fn announce(mode: Mode, message: &str) -> Outcome {
    if mode == Mode::Bare {
        screen::note(message);
    }
    Ok(())
}
