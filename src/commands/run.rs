//! `retrace run`.

use retrace_core::{Exit, Machine, Step};
use retrace_debugger::launch::Live;
use retrace_snapshot::Host;

use crate::interrupt;
use crate::limits::StepLimit;
use crate::outcome::{Failure, Outcome};
use crate::rerun::Rerun;
use crate::target::{self, Target};
use crate::{ending, screen};

/// Steps between looks at the signals: some milliseconds.
const SLICE: Step = 4_000_000;

/// Run a program, with its printer or terminal on standard output and its cards or keyboard on standard input
#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    limit: StepLimit,
    #[command(flatten)]
    target: Target,
}

impl Run {
    pub fn execute(self) -> Outcome {
        let Live { mut machine, debug, mut host, .. } = target::start(&self.target.launch())?;
        // A signal is caught so that it cannot fall in the middle of an update to the program's files.
        let control = interrupt::control();
        let (mut step, mut request, limit) = (0, None, self.limit.steps());
        let mut rerun = Some(Rerun::new(machine.as_ref()));
        loop {
            let ended = machine.ending().is_some();
            if (ended || request.is_some()) && operate(machine.as_mut(), host.as_mut())? {
                (request, rerun) = (None, None);
                continue;
            } else if ended {
                return ending::conclude(machine, &debug, step, rerun);
            } else if step >= limit {
                return Err(Failure::step_limit(limit));
            } else if control.is_interrupted() {
                return Err(Failure::Interrupted(step));
            }
            if let Some(asked) = &request {
                let Some(reply) = host.answer(asked)? else { continue };
                rerun = rerun.and_then(|rerun| rerun.with(&reply));
                machine.supply(asked, reply);
            }
            let run = machine.run((SLICE - step % SLICE).min(limit - step));
            step += run.steps;
            request = if let Exit::Request(asked) = run.exit { Some(asked) } else { None };
            machine.take_output().iter().try_for_each(|output| host.output(output))?;
            if step.is_multiple_of(SLICE) {
                screen::flush()?;
            }
        }
    }
}

/// Carries out the operator's next action, and says whether there was one.
fn operate(machine: &mut dyn Machine, host: &mut dyn Host) -> Outcome<bool> {
    let Some(event) = host.operate(machine.ending().as_ref())? else { return Ok(false) };
    machine.apply(&event).map_err(Failure::Usage)?;
    Ok(true)
}
