//! `retrace record`.

use std::fs::File;
use std::path::{Path, PathBuf};

use indicatif::HumanBytes;
use retrace_core::Step;
use retrace_debugger::host::{Content, Disk, check_target};
use retrace_debugger::launch::Live;
use retrace_snapshot::disk::{Replacement, check_recording_target, is_stream, mark_in_use};
use retrace_snapshot::{Error, Frontier, Subject, Timeline};

use crate::ending;
use crate::interrupt;
use crate::limits::Limits;
use crate::outcome::{Failure, Outcome};
use crate::progress::Progress;
use crate::target::{self, Target};

/// Run a program, and write its recording as it goes
#[derive(clap::Args)]
pub struct Record {
    /// The recording to write
    #[arg(short, long, value_name = "RUN.rtr")]
    output: PathBuf,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

impl Record {
    pub fn execute(self) -> Outcome {
        let launch = self.target.launch();
        let Live { machine, debug, host, .. } = target::start(&launch)?;
        check_target(&Disk, &self.output, Content::Recording, &host.inputs())?;
        let description = retrace_debugger::description::encode(&debug)?;
        let subject = Subject { program: &launch.name(), description: &description };
        let (name, control) = (self.output.display().to_string(), interrupt::control());
        let progress = Progress::start(&control, "recording", None);
        let host = progress.around(host);
        let mut timeline = replace(&self.output, |file| Timeline::record(&name, file, machine, subject, host))?;
        timeline.set_control(control);
        timeline.set_limits(self.limits.get());

        let recorded = record_to_end(&mut timeline);
        progress.finish();
        timeline.close().map_err(|error| match Failure::from(error) {
            Failure::Usage(cause) => {
                Failure::Usage(format!("cannot write {cause}; what it holds so far can be opened"))
            }
            failure => failure,
        })?;
        recorded.and_then(|()| ending::conclude_recorded(timeline))
    }
}

fn record_to_end(timeline: &mut Timeline) -> Outcome {
    loop {
        match timeline.extend(Step::MAX) {
            Ok(Some(Frontier::Waiting)) => {}
            Ok(Some(Frontier::StepLimit)) => return Err(Failure::step_limit(timeline.end())),
            Ok(Some(Frontier::SizeLimit)) => {
                let (step, size) = (timeline.end(), HumanBytes(timeline.size()));
                let message =
                    format!("stopped at step {step}: the recording has reached {size}; --max-size allows more");
                return Err(Failure::Limit(message));
            }
            Ok(_) => return Ok(()),
            Err(Error::Interrupted) => return Err(Failure::Interrupted(timeline.end())),
            Err(error) => return Err(error.into()),
        }
    }
}

/// Starts a recording in a new file, which takes the place of any old one only when its first checkpoint is in it.
fn replace(path: &Path, start: impl FnOnce(File) -> Result<Timeline, Error>) -> Outcome<Timeline> {
    let unwritable = |error| Failure::unwritable(path, &error);
    if is_stream(path) {
        return Ok(start(File::create(path).map_err(unwritable)?)?);
    }
    let begun = check_recording_target(path).and_then(|()| Replacement::begin(path));
    let mut replacement = begun.map_err(|cause| cause.at(path))?;
    mark_in_use(replacement.file());
    let timeline = start(replacement.file().try_clone().map_err(unwritable)?)?;
    replacement.finish().map_err(unwritable)?;
    Ok(timeline)
}
