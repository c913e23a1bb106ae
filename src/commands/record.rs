//! `retrace record`.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use retrace_core::Step;
use retrace_debugger::Session;
use retrace_debugger::host::{Console, Content, Disk, Keyboard, StreamKeyboard, Typed, check_target};
use retrace_debugger::launch::{Launch, Live};
use retrace_snapshot::disk::{Replacement, check_recording_target, is_stream, mark_in_use};
use retrace_snapshot::{Control, Error, Frontier, Subject, Timeline};

use crate::limits::Limits;
use crate::outcome::{Failure, Outcome};
use crate::progress::Progress;
use crate::target::Target;
use crate::terminal::Debugger;
use crate::{ending, interrupt, recording, screen};

/// Run a program, and write its recording as it goes
#[derive(clap::Args)]
pub struct Record {
    /// The recording to write
    #[arg(short, long, value_name = "RUN.rtr")]
    output: PathBuf,
    /// Stop when the machine wants more input than there is, so that --continue can go on from there
    #[arg(long)]
    suspend: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

impl Record {
    pub fn execute(self) -> Outcome {
        record(&self.target.launch(), Some(&self.output), self.limits.get(), self.suspend)
    }
}

/// Whether a person is to be given a machine's terminal, and with it a key that leads to the debugger.
pub(super) fn is_attended(launch: &Launch) -> bool {
    cfg!(unix) && io::stdin().is_terminal() && launch.gives_terminal(&Disk)
}

/// Runs a program and records it, in a file or with none temporarily.
pub(super) fn record(
    launch: &Launch,
    output: Option<&Path>,
    limits: retrace_snapshot::Limits,
    suspends: bool,
) -> Outcome {
    if is_attended(launch) {
        let open = |console| Ok(Session::new(begin(launch, launch.start(console)?, output)?)?);
        return Debugger::open_with(launch, limits, false, open)?.attend(suspends);
    }
    let (control, is_suspended) = (Control::default(), Arc::<AtomicBool>::default());
    let suspension = suspends.then(|| (control.clone(), Arc::clone(&is_suspended)));
    let console = Console::printing(Input { lines: StreamKeyboard::new(io::stdin()), suspension });
    let mut live = launch.start(console.interactive(io::stdin().is_terminal()).on_warning(screen::warning))?;
    interrupt::catch(interrupt::Catch::Termination, &control);
    let progress = Progress::start(&control, "recording", None);
    live.host = progress.around(live.host);
    let mut timeline = begin(launch, live, output)?;
    timeline.set_control(control);
    timeline.set_limits(limits);

    let recorded = record_to_end(&mut timeline);
    progress.finish();
    timeline.close().map_err(|error| match (matches!(error, Error::Host(_)), Failure::from(error)) {
        (false, Failure::Usage(cause)) => {
            Failure::Usage(format!("cannot write {cause}; what it holds so far can be opened"))
        }
        (_, failure) => failure,
    })?;
    match recorded {
        Err(Failure::Interrupted(step)) if is_suspended.load(Relaxed) => {
            screen::note(&format!("suspended at step {step}; --continue goes on from there"));
            Ok(())
        }
        recorded => recorded.and_then(|()| ending::conclude_recorded(timeline)),
    }
}

/// Starts a new recording, or goes on with a copy of an old one.
fn begin(launch: &Launch, live: Live, output: Option<&Path>) -> Outcome<Timeline> {
    let name = output.unwrap_or(Path::new("")).display().to_string();
    output.map_or(Ok(()), |path| check_target(&Disk, path, Content::Recording, &live.host.inputs()))?;
    if let Some(old) = launch.continued() {
        let mut timeline = Timeline::open(old)?;
        recording::show_warnings(timeline.take_warnings());
        let mut timeline = live.resume(timeline)?;
        output.map_or(Ok(()), |path| replace(path, |file| timeline.move_to(&name, Box::new(file))))?;
        return Ok(timeline);
    }
    let Live { machine, debug, host, .. } = live;
    let description = retrace_debugger::description::encode(&debug)?;
    let subject = Subject { program: &launch.name(), description: &description };
    match output {
        Some(path) => replace(path, |file| Timeline::record(&name, file, machine, subject, host)),
        None => Ok(Timeline::record_temporarily(machine, subject, host)?),
    }
}

fn record_to_end(timeline: &mut Timeline) -> Outcome {
    loop {
        match timeline.extend(Step::MAX) {
            Ok(Some(Frontier::Waiting)) => {}
            Ok(frontier) => return frontier.and_then(|it| Failure::of_limit(&it, timeline)).map_or(Ok(()), Err),
            Err(Error::Interrupted) => return Err(Failure::Interrupted(timeline.end())),
            Err(error) => return Err(error.into()),
        }
    }
}

/// Starts a recording in a new file, which takes the place of any old one only when its first checkpoint is in it.
fn replace<T>(path: &Path, start: impl FnOnce(File) -> Result<T, Error>) -> Outcome<T> {
    let unwritable = |error| Failure::unwritable(path, &error);
    if is_stream(path) {
        return Ok(start(File::create(path).map_err(unwritable)?)?);
    }
    let begun = check_recording_target(path).and_then(|()| Replacement::begin(path));
    let mut replacement = begun.map_err(|cause| cause.at(path))?;
    mark_in_use(replacement.file());
    let started = start(replacement.file().try_clone().map_err(unwritable)?)?;
    replacement.finish().map_err(unwritable)?;
    Ok(started)
}

/// Standard input. If the run is to be suspended, its end stops the recorder, and the machine never hears of it.
struct Input {
    lines: StreamKeyboard,
    suspension: Option<(Control, Arc<AtomicBool>)>,
}

impl Keyboard for Input {
    fn has_line(&self) -> bool {
        self.lines.has_line()
    }

    fn line(&mut self, wait: bool) -> Typed {
        match (self.lines.line(wait), &self.suspension) {
            (Typed::End, Some((control, is_suspended))) => {
                is_suspended.store(true, Relaxed);
                control.interrupt();
                Typed::Nothing
            }
            (typed, _) => typed,
        }
    }

    fn pause(&mut self, time: Duration) -> bool {
        self.lines.pause(time)
    }
}
