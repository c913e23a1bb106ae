//! Opening a program in a world that is the same every time.

use std::path::PathBuf;

use retrace_core::{Blob, MachineKind, Output, Reply, Request, Step};
use retrace_debugger::host::{Console, FixedClock, StreamKeyboard};
use retrace_debugger::launch::{Launch, Live};
use retrace_debugger::{Direction, Level, Motion, Session, Stop};
use retrace_snapshot::{Host, HostError, Limits, Subject, Timeline};

/// The real host, but with a clock that stands still, and writing nothing.
struct Frozen(Box<dyn Host>);

impl Host for Frozen {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        match request {
            Request::Clock => Ok(Some(Reply::Data(Blob::new(123_456_789u64.to_le_bytes())))),
            _ => self.0.answer(request),
        }
    }

    fn output(&mut self, _: &Output) -> Result<(), HostError> {
        Ok(())
    }
}

/// A program and its input.
#[derive(Clone, Debug)]
pub struct Program {
    pub path: PathBuf,
    pub machine: Option<MachineKind>,
    pub input: &'static str,
    pub steps: Step,
    /// Under an operating system, the one space that is looked at.
    pub job: Option<&'static str>,
}

impl Program {
    /// A file, by its path from the top of the project.
    pub fn at(path: &str) -> Self {
        Self {
            path: [env!("CARGO_MANIFEST_DIR"), path].iter().collect(),
            machine: None,
            input: "",
            steps: Step::MAX,
            job: None,
        }
    }

    /// One of these tests' own.
    pub fn own(name: &str) -> Self {
        Self::at(&format!("tests/time_travel/programs/{name}"))
    }

    pub fn on(self, machine: MachineKind) -> Self {
        Self { machine: Some(machine), ..self }
    }

    pub fn given(self, input: &'static str) -> Self {
        Self { input, ..self }
    }

    pub fn load(&self) -> Live {
        let launch = Launch { machine: self.machine, ..Launch::of_file(&self.path) };
        let live =
            launch.start(Console::silent(StreamKeyboard::new(self.input.as_bytes())).with_clock(FixedClock::default()));
        let live = live.unwrap_or_else(|error| panic!("{error}"));
        // A disk needs to be told of what is written on it.
        if self.job.is_some() { live } else { Live { host: Box::new(Frozen(live.host)), ..live } }
    }

    /// A live session at its first step.
    pub fn open(&self) -> Session {
        let Live { machine, debug, host } = self.load();
        let subject = Subject { program: "test", description: &serde_json::to_vec(&debug).unwrap() };
        let mut timeline = Timeline::record_temporarily(machine, subject, host).unwrap();
        timeline.set_limits(Limits { steps: self.steps, ..Limits::default() });
        let mut session = Session::new(timeline).unwrap();
        if let Some(job) = self.job {
            session.pin_space(true);
            session.select_space(job).unwrap();
        }
        session.goto_start().unwrap();
        session
    }
}

/// The steps at which a repeated movement stops for a breakpoint or a watchpoint, until history ends.
pub fn stops(session: &mut Session, direction: Direction, motion: Motion) -> Vec<Step> {
    let mut steps = Vec::new();
    loop {
        match session.go(direction, motion).unwrap() {
            Stop::Start | Stop::End(_) => return steps,
            Stop::Step => {}
            _ => steps.push(session.step()),
        }
    }
}

/// A name's value, if it has one.
pub fn value(session: &mut Session, name: &str) -> Option<String> {
    let scope = session.scope();
    session.moment().evaluate(name, scope).ok().map(|variable| variable.value)
}

pub fn line(session: &mut Session, level: Level) -> u32 {
    session.moment().position(level).unwrap().unwrap().line
}
