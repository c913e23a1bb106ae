//! An operator who follows a machine file's dialogue. Only what it does to the machine is recorded, so a recording
//! needs no machine file.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use retrace_core::peripherals::TerminalPoll;
use retrace_core::{Blob, Change, Ending, Event, Machine, Output, Reply, Request, STANDARD_ERROR};
use retrace_snapshot::{Host, HostError, Progress};
use retrace_toolchain::text;

use super::machine_file::MachineFile;
use super::plan::{Action, Planner, Stage};
use super::unread::Unread;
use crate::host::{LiveHost, Typing};

/// A system that has been idle for this many minutes of its own time is not going to print what is expected.
const PATIENCE: u64 = 20;

pub(super) struct Operator {
    host: LiveHost,
    /// The name of the machine file.
    name: String,
    /// What is still to do.
    actions: VecDeque<(Stage, Action)>,
    /// What is to be done when input ends.
    shutdown: VecDeque<(Stage, Action)>,
    /// The machine's time when the first of the actions came up.
    since: TerminalPoll,
    unread: Unread,
    /// Whether the message of the present halt is among that output already.
    has_read_halt: bool,
    keeps_keyboard: bool,
    /// A machine like the real one, on which a medium is tried first so that a refusal can name its file.
    scratch_machine: Box<dyn Machine>,
}

impl Operator {
    pub fn new(name: String, file: MachineFile, machine: &dyn Machine, mut host: LiveHost) -> Result<Self, String> {
        let mut scratch_machine = machine.setup().build().map_err(|error| error.to_string())?;
        scratch_machine.restore(&machine.save()).map_err(|error| error.to_string())?;
        // A 7094 that has just been loaded is still reading its tape, which could then never be changed.
        if machine.setup().kind.buttons().contains(&"reset") {
            scratch_machine.apply(&Event::Press("reset".to_owned())).ok();
        }
        let keeps_keyboard = !file.dialogue.is_empty() && !file.interactive;
        let mut planner = Planner { name: &name, machine: scratch_machine.as_mut(), host: &mut host };
        let (actions, shutdown) = (planner.plan("dialogue", file.dialogue)?, planner.plan("shutdown", file.shutdown)?);
        let (since, unread) = Default::default();
        Ok(Self { host, name, actions, shutdown, since, unread, has_read_halt: false, keeps_keyboard, scratch_machine })
    }

    fn fault(&self, stage: Stage, cause: &str) -> HostError {
        HostError(stage.fault(&self.name, cause))
    }

    fn next_action(&mut self) -> Option<(Stage, Action)> {
        self.since = self.host.terminals.now();
        self.actions.pop_front()
    }

    /// Passes over each expectation that has been met, and each wait that is over.
    fn read_on(&mut self) {
        loop {
            let now = self.host.terminals.now();
            let is_done = match self.actions.front() {
                Some((_, Action::Expect(line, expected))) => self.unread.find(*line, &text::to_latin1_lossy(expected)),
                Some((_, Action::Wait(time))) => {
                    u128::from((now.idle + now.steps).saturating_sub(self.since.idle + self.since.steps))
                        >= time.as_micros()
                }
                Some((_, Action::Connect(line))) => {
                    self.host.terminals.connect(*line);
                    true
                }
                _ => false,
            };
            if !is_done {
                return;
            }
            self.next_action();
        }
    }

    /// The error for a machine that can go no further, if the dialogue is not over.
    fn refuse_to_stop(&self, what_happened: &str) -> Result<(), HostError> {
        let (stage, wish) = match self.actions.front() {
            Some((stage, Action::Expect(_, expected))) => (stage, format!("it has not printed {expected:?}")),
            Some((stage, Action::Type { keys, .. })) => (stage, format!("it has not read {keys:?}")),
            _ => return Ok(()),
        };
        Err(self.fault(*stage, &format!("{what_happened}, but {wish}")))
    }

    /// Takes the keys that are to be typed next, up to the end of a line.
    fn next_line(&mut self) -> Vec<u8> {
        let Some((stage, Action::Type { line, keys, .. })) = self.next_action() else { return Vec::new() };
        let (first, rest) = keys.split_at(keys.find('\n').map_or(keys.len(), |end| end + 1));
        if !rest.is_empty() {
            self.actions.push_front((stage, Action::Type { line, keys: rest.to_owned(), is_prompted: false }));
        }
        text::to_latin1_lossy(first)
    }

    fn poll(&mut self, poll: TerminalPoll) -> Result<Option<Reply>, HostError> {
        self.host.terminals.advance(poll);
        if let Some(&(_, Action::Type { line, is_prompted, .. })) = self.actions.front()
            && self.host.terminals.is_ready(line, is_prompted)
        {
            let keys = self.next_line();
            self.host.terminals.type_text(line, &keys);
        }
        if poll.idle.saturating_sub(self.since.idle) >= PATIENCE * 60_000_000 {
            self.refuse_to_stop(&format!("the machine has been idle for {PATIENCE} minutes of its own time"))?;
        }
        let typing = match () {
            () if !self.actions.is_empty() => Typing::Dialogue,
            () if self.keeps_keyboard => Typing::Over,
            () => Typing::Keyboard,
        };
        match self.host.poll(poll, typing)? {
            Some(Reply::End) if !self.shutdown.is_empty() => {
                self.actions = std::mem::take(&mut self.shutdown);
                (self.since, self.unread, self.keeps_keyboard) = (poll, Unread::default(), true);
                Ok(Some(Reply::Nothing))
            }
            reply => Ok(reply),
        }
    }
}

impl Host for Operator {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        match (request, self.actions.front()) {
            _ if let Some(poll) = TerminalPoll::decode(request) => self.poll(poll),
            (Request::Line | Request::Poll, Some((_, Action::Type { .. }))) => {
                Ok(Some(Reply::Data(Blob::new(self.next_line()))))
            }
            (Request::Poll, Some(_)) => Ok(Some(Reply::Nothing)),
            (Request::Line, Some(_)) => self.refuse_to_stop("the machine waits for its operator").map(|()| None),
            (Request::Line | Request::Poll, None) if self.keeps_keyboard => Ok(Some(Reply::End)),
            _ => self.host.answer(request),
        }
    }

    fn peek(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        match request {
            Request::Line | Request::Poll => self.answer(request),
            _ if let Some(poll) = TerminalPoll::decode(request).filter(|_| self.keeps_keyboard) => {
                self.host.poll(poll, Typing::Over)
            }
            _ => self.host.peek(request),
        }
    }

    fn observe_branch(&mut self, output: &Output) {
        self.host.observe_branch(output);
    }

    fn sync(&mut self, progress: Progress) -> Result<(), HostError> {
        self.host.sync(progress)
    }

    fn now(&self) -> Duration {
        self.host.now()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.host.inputs()
    }

    fn output(&mut self, output: &Output) -> Result<(), HostError> {
        match output {
            Output::Text { unit, text } if unit != STANDARD_ERROR && !self.actions.is_empty() => {
                let is_full = self.unread.push(self.host.terminals.line(unit), text);
                if is_full {
                    self.read_on();
                    self.unread.trim();
                }
            }
            // What is written on a scratch tape with no file is kept only in the machine.
            Output::Commit(changes) if matches!(&changes[..], [Change::Bytes(path, _)] if path.len() == 1 && !self.host.is_attached(&path[0])) =>
            {
                return Ok(());
            }
            _ => {}
        }
        self.host.output(output)
    }

    fn operate(&mut self, ending: Option<&Ending>) -> Result<Option<Event>, HostError> {
        match ending {
            Some(Ending::Failed(_)) => return Ok(None),
            Some(Ending::Normal(message)) if !self.has_read_halt => _ = self.unread.push(None, message.as_bytes()),
            _ => {}
        }
        self.has_read_halt = ending.is_some();
        loop {
            self.read_on();
            // No time passes while the machine is halted.
            let is_manual = |action: &Action| match action {
                Action::Wait(_) => ending.is_some(),
                action => matches!(action, Action::Mount(..) | Action::Apply(_)),
            };
            if !self.actions.front().is_some_and(|(_, action)| is_manual(action)) {
                break;
            }
            match self.next_action() {
                Some((_, Action::Apply(event))) => {
                    self.has_read_halt &= !matches!(event, Event::Press(_) | Event::Boot(_));
                    return Ok(Some(event));
                }
                Some((stage, Action::Mount(unit, medium))) => {
                    let event = medium.mount(self.scratch_machine.as_mut(), &unit, false, &mut self.host.console);
                    let event = event.map_err(|error| self.fault(stage, &error.to_string()))?;
                    self.host.reattach(&unit, medium.file);
                    if event.is_some() {
                        return Ok(event);
                    }
                }
                _ => {}
            }
        }
        match ending {
            Some(Ending::Normal(message)) => {
                self.refuse_to_stop(&format!("the run is over ({message})")).map(|()| None)
            }
            _ => Ok(None),
        }
    }
}
