//! `retrace replay`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use retrace_core::{Mode, STANDARD_ERROR};
use retrace_debugger::host::print_standard;
use retrace_snapshot::{Error, Printed};
use retrace_toolchain::text;

use crate::guest_screen::GuestScreen;
use crate::interrupt;
use crate::outcome::{Failure, Outcome};
use crate::progress::Progress;
use crate::{ending, recording};

/// Replay and verify a recording, printing the same output and reading nothing else
#[derive(clap::Args)]
pub struct Replay {
    /// The recording
    #[arg(value_name = "RUN.rtr")]
    file: PathBuf,
}

impl Replay {
    pub fn execute(self) -> Outcome {
        let (mut timeline, debug) = recording::open(&self.file)?;
        timeline.set_control(interrupt::control());
        let progress = Progress::start(timeline.control(), "replaying", Some(timeline.end()));
        let (output_is_terminal, error_is_terminal) = (io::stdout().is_terminal(), io::stderr().is_terminal());
        let terminals =
            if timeline.setup().mode == Mode::Bare { timeline.cursor()?.machine().terminals() } else { Vec::new() };
        let mut guest_screen = GuestScreen::new(terminals, true);
        let verified = timeline.verify(|Printed { unit, text, .. }| {
            if debug.is_attached(unit) {
                return Ok(());
            }
            progress.before_text(unit, text);
            let is_terminal = if unit == STANDARD_ERROR { error_is_terminal } else { output_is_terminal };
            Ok(print_standard(
                unit,
                &if is_terminal { guest_screen.pass(unit, text) } else { text::from_latin1(text) },
            )?)
        });
        progress.finish();
        recording::show_warnings(timeline.take_warnings());
        match verified {
            Ok(_) if timeline.is_damaged() => {
                let (name, end) = (self.file.display(), timeline.end());
                return Err(Failure::Usage(format!("{name} is damaged: it was replayed only up to step {end}")));
            }
            Ok(true) => {}
            Ok(false) => return Err(Failure::Program("the replay did not repeat the recorded run".to_owned())),
            Err(Error::Interrupted) => return Err(Failure::Interrupted(timeline.control().step())),
            Err(error) => return Err(error.into()),
        }
        ending::conclude_recorded(timeline)
    }
}
