//! What an operating system adds to a launch: its terminals, and going on from the end of a recording.

use std::path::Path;

use retrace_core::Machine;
use retrace_snapshot::Timeline;
use retrace_toolchain::files::Files;

use super::machine_file::MachineFile;
use super::{Launch, Live, plan};
use crate::error::refused;
use crate::host::{LiveHost, Terminals};
use crate::{Result, description};

impl Launch {
    /// The key in [`options`](Self::options) for the `[ADDRESS:]PORT` on which the other terminals are served by telnet.
    pub const TERMINALS: &str = "terminals";
    /// The key in [`options`](Self::options) for a recording from whose end the run goes on.
    pub const CONTINUE: &str = "continue";
    pub(super) const SYSTEM_OPTIONS: [&str; 3] = [Self::SYMBOLS, Self::TERMINALS, Self::CONTINUE];

    /// The recording from whose end the run goes on, if it is not a new run. [`Live::resume`] does that.
    pub fn continued(&self) -> Option<&Path> {
        self.options.get(Self::CONTINUE).map(Path::new)
    }

    /// Whether it is a machine file that hands the user a terminal which is read a key at a time.
    pub fn gives_terminal(&self, files: &dyn Files) -> bool {
        let gives = |file: MachineFile| file.terminal.is_some() && (file.interactive || file.dialogue.is_empty());
        self.machine_file(files).ok().flatten().is_some_and(gives)
    }

    /// Sets up the host's side of a machine's terminals and disks.
    pub(super) fn connect(
        &self,
        file: Option<&mut MachineFile>,
        machine: &dyn Machine,
        host: &mut LiveHost,
    ) -> std::result::Result<(), String> {
        let (mut user, mut ready_after) = (0, None);
        if let Some(file) = file {
            let named = file.terminal.as_ref().map_or(Ok(0), |name| plan::terminal(machine, name));
            (user, ready_after) = (named.map_err(|cause| format!("{}: {cause}", self.name()))?, file.ready_after);
            host.console.drives.write_back = file.write_back;
            if self.continued().is_some() {
                file.dialogue.clear();
            }
        }
        host.terminals = Terminals::new(machine.terminals(), user, ready_after);
        if let Some(place) = self.options.get(Self::TERMINALS) {
            let address = host.terminals.serve(place)?;
            if !address.ip().is_loopback() {
                host.console
                    .warn(&format!("whoever can reach {address} can use this machine, and nothing is encrypted"));
            }
            host.console.note(&format!("for another terminal: telnet {} {}", address.ip(), address.port()));
        }
        Ok(())
    }
}

impl Live {
    /// Makes a recording of an earlier run go on in this one's world. The machine that was just loaded is not used.
    pub fn resume(self, mut timeline: Timeline) -> Result<Timeline> {
        let units = |machine: &dyn Machine| Vec::from_iter(machine.devices().into_iter().map(|it| (it.unit, it.model)));
        if timeline.setup() != self.machine.setup()
            || units(timeline.cursor()?.machine()) != units(self.machine.as_ref())
        {
            let program = timeline.program();
            return Err(refused(format!(
                "the recording is of another machine: continue it with {program}, as it was then"
            )));
        }
        timeline.resume(self.host)?;
        Ok(timeline)
    }
}

/// The terminals of a recording's machine, on which a new branch can be typed to.
pub(super) fn recorded_terminals(timeline: &mut Timeline) -> Result<Terminals> {
    let (names, debug) = (timeline.cursor()?.machine().terminals(), description::decode(&timeline.description()?)?);
    let user = names.iter().position(|name| !debug.is_attached(name)).unwrap_or(0);
    Ok(Terminals::new(names, user, None))
}
