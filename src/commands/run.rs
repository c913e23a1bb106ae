//! `retrace run`.

use retrace_core::{Exit, Machine, Step, run_printing};
use retrace_debugger::host::Console;
use retrace_debugger::launch::Live;
use retrace_snapshot::{Host, Limits, Progress};

use super::record::{is_attended, record};
use crate::interrupt;
use crate::limits::StepLimit;
use crate::outcome::{Failure, Outcome};
use crate::rerun::Rerun;
use crate::target::Target;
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
        let (launch, limit) = (self.target.launch(), self.limit.steps());
        if launch.continued().is_some() || is_attended(&launch) {
            return record(&launch, None, Limits { steps: limit, ..Limits::default() }, false);
        }
        let Live { mut machine, debug, mut host, .. } =
            launch.start(Console::standard().on_warning(screen::warning))?;
        // An idle system polls its terminals for ever, and every reply would have to be kept.
        let mut rerun = machine.terminals().is_empty().then(|| Rerun::new(machine.as_ref()));
        let ran = run_to_end(machine.as_mut(), host.as_mut(), limit, &mut rerun);
        let synced = host.sync(Progress::at_rest(machine.ending().as_ref().filter(|_| ran.is_ok())));
        let steps = ran?;
        synced?;
        ending::conclude(machine, &debug, steps, rerun)
    }
}

/// Returns the steps that the run took.
fn run_to_end(machine: &mut dyn Machine, host: &mut dyn Host, limit: Step, rerun: &mut Option<Rerun>) -> Outcome<Step> {
    // A signal is caught so that it cannot fall in the middle of an update to the program's files.
    let control = interrupt::control();
    let (mut step, mut request) = (0, None);
    loop {
        let ended = machine.ending().is_some();
        if (ended || request.is_some()) && operate(machine, host)? {
            (request, *rerun) = (None, None);
            continue;
        } else if ended {
            return Ok(step);
        } else if step >= limit {
            return Err(Failure::step_limit(limit));
        } else if control.is_interrupted() {
            return Err(Failure::Interrupted(step));
        }
        if let Some(asked) = &request {
            let Some(reply) = host.answer(asked)? else { continue };
            *rerun = rerun.take().and_then(|rerun| rerun.with(&reply));
            machine.supply(asked, reply);
        }
        let (run, outputs) = run_printing(machine, (SLICE - step % SLICE).min(limit - step), Step::MAX, |_, _, _| {});
        step += run.steps;
        request = if let Exit::Request(asked) = run.exit { Some(asked) } else { None };
        outputs.iter().try_for_each(|output| host.output(output))?;
        if step.is_multiple_of(SLICE) {
            screen::flush()?;
            host.sync(Progress::Running)?;
        }
    }
}

/// Carries out the operator's next action, and says whether there was one.
fn operate(machine: &mut dyn Machine, host: &mut dyn Host) -> Outcome<bool> {
    let Some(event) = host.operate(machine.ending().as_ref())? else { return Ok(false) };
    machine.apply(&event).map_err(Failure::Usage)?;
    Ok(true)
}
