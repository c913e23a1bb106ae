//! A session that GDBs attach to, one after another.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gdbstub::stub::GdbStub;
use gdbstub::stub::state_machine::GdbStubStateMachine as Stub;
use retrace_core::{MachineKind, Step};
use retrace_debugger::{Interpreter, Level, Session, Variable};
use retrace_snapshot::Control;
use retrace_toolchain::text;

use crate::architecture::RegisterSlot;
use crate::console::Console;
use crate::files::{FILE_NAME, Files};
use crate::link::{LONGEST_FRAMED, LONGEST_PACKET};
use crate::memory::Texts;
use crate::motion::Progress;
use crate::names::{NameFinder, Names};
use crate::points::Points;
use crate::sources::Sources;
use crate::stack::Stack;
use crate::stub::Target;
use crate::symbols::{self, Code};
use crate::{Architecture, Input, Link};

/// Why the server could not do something.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The session failed.
    #[error(transparent)]
    Session(#[from] retrace_debugger::Error),
    /// A source cannot be written to this file, for this reason.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Unwritable(PathBuf, String),
}

/// How a [`Server`] is set up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The level to start at, if not the highest.
    pub level: Option<Level>,
    /// The job whose addresses and names GDB is given, in a run that has jobs; otherwise it has the supervisor's.
    pub job: Option<String>,
    /// The architecture that GDB is told of.
    pub architecture: Architecture,
    /// The same, under its earlier name.
    #[deprecated(note = "use `architecture`")]
    pub carrier: Architecture,
    /// The folder for copies of sources, which GDB lists.
    pub cache: PathBuf,
    /// Whether the session's sources are named by the user, and not by a recording. Only then are their files looked at.
    pub has_own_sources: bool,
    /// Whether GDB is surely run by this user, who may then read and write files through `monitor`.
    pub is_local: bool,
    /// The session's keyboard.
    pub input: Input,
}

/// How a connection ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DisconnectReason {
    /// GDB detached, or went away.
    Detached,
    /// GDB's user gave `kill`.
    Killed,
    /// The client broke the protocol, or the connection failed; the text says how.
    Broken(String),
}

/// A session, as GDB sees it.
pub struct Server {
    pub(crate) session: Session,
    pub(crate) interpreter: Interpreter,
    pub(crate) console: Console,
    pub(crate) input: Input,
    pub(crate) kind: MachineKind,
    pub(crate) architecture: Architecture,
    pub(crate) register_slots: Vec<RegisterSlot>,
    /// The first step of each level.
    pub(crate) starts: BTreeMap<Level, Step>,
    pub(crate) code: Code,
    /// Whether GDB has yet to be told of that.
    has_new_code: bool,
    sources: Sources,
    name_finder: NameFinder,
    /// The names that GDB has been told of, and the file that told it, with whether that was for the script.
    pub(crate) loaded_names: Names,
    elf: Option<(Arc<[u8]>, bool)>,
    /// Whether the user has heard that there are more, or has the script to see to it.
    pub(crate) is_advised: bool,
    pub(crate) has_script: bool,
    /// Whether GDB can read a target description. If not, it is sent only the registers that it knows by itself.
    pub(crate) has_xml: bool,
    pub(crate) stack: Stack,
    /// Whether the stack is no longer of the session, and stays only because GDB has not asked again.
    pub(crate) is_stale: bool,
    /// The variables of the stack's frames, by number, as far as they have been wanted.
    pub(crate) variables: HashMap<usize, Vec<Variable>>,
    pub(crate) texts: Texts,
    pub(crate) points: Points,
    pub(crate) progress: Progress,
}

impl Server {
    /// Takes over a new session, and puts it at its first step.
    pub fn new(mut session: Session, options: Options) -> Result<Self, Error> {
        let architecture = options.chosen_architecture();
        let Options { level, job, cache, has_own_sources, is_local, input, .. } = options;
        let console = Console::default();
        let (sink, debug) = (console.clone(), session.moment().debug_info().clone());
        session.set_output_sink(move |printed| {
            if !debug.is_attached(printed.unit) {
                sink.print(&text::from_latin1(printed.text));
            }
        });
        session.pin_space(true);
        job.iter().try_for_each(|job| session.select_space(job))?;
        let mut starts = BTreeMap::new();
        for level in session.levels() {
            session.set_level(level);
            session.goto_start()?;
            starts.insert(level, session.step());
            console.mute(true);
        }
        session.goto(starts.get(&Level::Processor).copied().unwrap_or(0))?;
        let code = Code::new(session.moment());
        session.set_level(level.unwrap_or(Level::Language));
        session.goto_start()?;
        console.mute(false);

        let mut interpreter = if is_local { Interpreter::new() } else { Interpreter::remote() };
        let stream = console.clone();
        interpreter.stream_text(move |text| stream.print(text));
        let mut server = Self {
            kind: session.moment().kind(),
            register_slots: architecture.register_slots(session.moment().machine().registers()),
            stack: Stack::unknown(session.level()),
            sources: Sources::new(cache, has_own_sources),
            session,
            interpreter,
            console,
            input,
            architecture,
            starts,
            code,
            has_new_code: false,
            name_finder: NameFinder::default(),
            loaded_names: Names::default(),
            elf: None,
            is_advised: false,
            has_script: false,
            has_xml: true,
            is_stale: true,
            variables: HashMap::new(),
            texts: Texts::default(),
            points: Points::default(),
            progress: Progress::default(),
        };
        server.explore();
        Ok(server)
    }

    /// Writes the sources in a folder, for a GDB on another computer, and returns their paths. No file is replaced.
    pub fn write_sources(&mut self, folder: &Path) -> Result<Vec<PathBuf>, Error> {
        let compiled = self.session.moment().sources().into_iter();
        let compiled = compiled.filter(|source| matches!(source.id, retrace_debugger::SourceId::Compiled(_)));
        let all = self.name_finder.names.documents.iter().cloned().chain(compiled);
        all.map(|source| self.sources.export(&source, folder)).collect()
    }

    /// The instructions of the recording that have been replayed, for tests of what attaching costs.
    #[doc(hidden)]
    pub fn replayed(&self) -> u64 {
        self.session.timeline().replayed()
    }

    /// The session, between connections.
    #[doc(hidden)]
    pub fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    /// Serves one GDB until it goes. The session stays where that leaves it.
    pub fn serve(&mut self, link: &Link) -> DisconnectReason {
        self.session.set_control(link.control().clone());
        self.console.connect(Some(link.writer.clone()));
        (self.points, self.progress, self.texts) = Default::default();
        (self.is_stale, self.has_script, self.has_xml) = (true, false, true);
        let reason = self.serve_packets(link).unwrap_or_else(|error| DisconnectReason::Broken(error.to_string()));
        self.console.connect(None);
        self.session.set_control(Control::default());
        reason
    }

    fn serve_packets(&mut self, link: &Link) -> Result<DisconnectReason, Box<dyn std::error::Error>> {
        let mut target = Target { server: self, files: Files::default(), request: None };
        let stub = GdbStub::builder(link.writer.clone()).packet_buffer_size(LONGEST_PACKET).build()?;
        let mut stub = stub.run_state_machine(&mut target)?;
        while let Some(packet) = link.receive() {
            if packet.len() > LONGEST_FRAMED {
                return Err("a packet is too long".into());
            }
            // GDB lists the threads whenever it is about to show the user a stop, and at no stop before that.
            if packet.starts_with(b"$qfThreadInfo") {
                target.server.end_command();
            }
            if packet.starts_with(b"$qSupported") {
                target.server.has_xml = String::from_utf8_lossy(&packet).contains("xmlRegisters=");
            }
            for &byte in &packet {
                let Stub::Idle(idle) = stub else { return Err("a packet has bytes after its end".into()) };
                stub = idle.incoming_data(&mut target, byte)?;
            }
            link.writer.send_buffer()?;
            stub = match (stub, target.request.take()) {
                (Stub::Running(running), Some(request)) => {
                    link.writer.stop_heartbeat();
                    let reason = target.server.resume(request);
                    running.report_stop(&mut target, reason)?
                }
                (Stub::Disconnected(gone), _) if matches!(gone.get_reason(), gdbstub::stub::DisconnectReason::Kill) => {
                    return Ok(link.writer.send("OK").map(|()| DisconnectReason::Killed)?);
                }
                (Stub::Disconnected(_), _) => break,
                (stub, _) => stub,
            };
        }
        Ok(DisconnectReason::Detached)
    }

    /// The symbols, with every name that has been found by now.
    pub(crate) fn elf(&mut self) -> Arc<[u8]> {
        if let Some((elf, _)) = self.elf.as_ref().filter(|it| it.1 == self.has_script && !self.has_new_names()) {
            return elf.clone();
        }
        if self.elf.is_some() && self.has_new_names() {
            self.explore();
        }
        (self.loaded_names, self.is_stale, self.is_advised) = (self.name_finder.names.clone(), true, false);
        self.has_new_code = false;
        let elf = symbols::build(
            self.architecture,
            &self.code,
            &self.loaded_names,
            self.has_script,
            self.session.moment(),
            &mut self.sources,
        );
        self.elf.insert((elf.into(), self.has_script)).0.clone()
    }

    pub(crate) fn has_new_names(&self) -> bool {
        self.has_new_code || self.name_finder.names.revision != self.loaded_names.revision
    }

    /// Follows a change to another address space, or the loading of symbols.
    pub(crate) fn describe_code_again(&mut self) {
        self.starts =
            self.session.levels().into_iter().map(|level| (level, *self.starts.get(&level).unwrap_or(&0))).collect();
        (self.code, self.has_new_code) = (Code::new(self.session.moment()), true);
        self.advise_reloading();
    }

    /// Looks for names in the run so far, and ahead of it.
    pub(crate) fn explore(&mut self) {
        self.name_finder.explore(&mut self.session, &self.input.unread());
        self.find_names_here();
    }

    /// Looks for names where the session stands.
    pub(crate) fn find_names_here(&mut self) {
        if self.starts.contains_key(&Level::Language) {
            // A language that cannot answer here has no names to add.
            let _ = self.name_finder.look_around(&mut self.session);
        }
    }

    /// Follows a change of place or of branch that was not one of GDB's movements.
    pub(crate) fn changed(&mut self) {
        self.is_stale = true;
        self.variables.clear();
        self.progress.moved();
        self.find_names_here();
    }

    pub(crate) fn advise_reloading(&mut self) {
        if !self.has_script && !std::mem::replace(&mut self.is_advised, true) {
            let advice = format!("`symbol-file target:{FILE_NAME}`, then `maintenance flush register-cache`");
            self.console.say(&format!("The program has new names. To load them: {advice}."));
        }
    }

    pub(crate) fn print_warnings(&mut self) {
        let unwritten = self.sources.error.take().map(|error| format!("{error}; `list` will not work"));
        for warning in self.session.take_warnings().into_iter().chain(unwritten) {
            self.console.say(&format!("warning: {warning}"));
        }
    }
}
