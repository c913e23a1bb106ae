//! An operator who follows a machine file's dialogue. Only what it does to the machine is recorded, so a recording
//! needs no machine file.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use retrace_core::{Blob, Change, Ending, Event, Machine, Output, Reply, Request, STANDARD_ERROR};
use retrace_snapshot::{Host, HostError};
use retrace_toolchain::text;

use super::find_register;
use super::machine_file::{Exchange, MachineFile};
use super::medium::{Medium, device};
use crate::host::LiveHost;

/// An expected text is looked for in this much of the latest output.
const MEMORY: usize = 1 << 20;

enum Action {
    Expect(String),
    Mount(String, Medium),
    Apply(Event),
    Type(String),
}

pub(super) struct Operator {
    host: LiveHost,
    /// The name of the machine file.
    name: String,
    /// What is still to do, each with the number of its exchange.
    actions: VecDeque<(usize, Action)>,
    /// Output since the last expected text.
    unread: Vec<u8>,
    /// Whether the message of the present halt is among that output already.
    has_read_halt: bool,
    keeps_keyboard: bool,
    /// A machine like the real one, on which a medium is tried first so that a refusal can name its file.
    scratch_machine: Box<dyn Machine>,
}

impl Operator {
    pub fn new(name: String, file: MachineFile, machine: &dyn Machine, host: LiveHost) -> Result<Self, String> {
        let mut scratch_machine = machine.setup().build().map_err(|error| error.to_string())?;
        scratch_machine.restore(&machine.save()).map_err(|error| error.to_string())?;
        let keeps_keyboard = !file.dialogue.is_empty() && !file.interactive;
        let mut operator = Self {
            host,
            name,
            actions: VecDeque::new(),
            unread: Vec::new(),
            has_read_halt: false,
            keeps_keyboard,
            scratch_machine,
        };
        for (number, exchange) in (1..).zip(file.dialogue) {
            operator.warn_of_foreign(number, &exchange);
            let actions = operator.plan(exchange).map_err(|cause| operator.fault(number, &cause).0)?;
            operator.actions.extend(actions.into_iter().map(|action| (number, action)));
        }
        Ok(operator)
    }

    /// As with standard input, a character that the machine lacks gets a warning, and the run goes on.
    fn warn_of_foreign(&mut self, number: usize, exchange: &Exchange) {
        for (key, content) in [("expect", &exchange.expect), ("keys", &exchange.keys), ("send", &exchange.send)] {
            if let Some(found) = content.as_deref().and_then(|content| text::foreign(content).next()) {
                let cause = format!("`{key}`, column {}: {}", found.column, found.message());
                let HostError(warning) = self.fault(number, &cause);
                self.host.console.warn(&warning);
            }
        }
    }

    /// Checks as much of an exchange as can be checked before the run.
    fn plan(&mut self, exchange: Exchange) -> Result<Vec<Action>, String> {
        let machine = self.scratch_machine.as_mut();
        let units = machine.devices().len();
        let mut actions = Vec::from_iter(exchange.expect.map(Action::Expect));
        for (unit, medium) in exchange.mount {
            actions.push(Action::Mount(device(machine, &unit)?.unit, medium));
        }
        for (name, value) in exchange.switches {
            actions.push(Action::Apply(Event::SetRegister(find_register(machine, &name, value)?, value)));
        }
        if let Some(unit) = exchange.boot {
            actions.push(Action::Apply(Event::Boot(device(machine, &unit)?.unit)));
        }
        if machine.devices().len() != units {
            return Err("a unit that the machine does not have by default must be listed under [units]".to_owned());
        }
        actions.extend(exchange.press.map(|button| Action::Apply(Event::Press(button))));
        actions.extend(exchange.keys.into_iter().chain(exchange.send.map(|line| line + "\n")).map(Action::Type));
        Ok(actions)
    }

    fn fault(&self, exchange: usize, cause: &str) -> HostError {
        HostError(format!("{}: dialogue step {exchange}: {cause}", self.name))
    }

    /// Passes over each expectation that has been met.
    fn read_on(&mut self) {
        while let Some((_, Action::Expect(expected))) = self.actions.front() {
            let expected = text::to_latin1_lossy(expected);
            let Some(at) = (0..=self.unread.len()).find(|&at| self.unread[at..].starts_with(&expected)) else { return };
            self.unread.drain(..at + expected.len());
            self.actions.pop_front();
        }
    }

    /// The error for a machine that can go no further, if the dialogue is not over.
    fn refuse_to_stop(&self, what_happened: &str) -> Result<(), HostError> {
        let (exchange, wish) = match self.actions.front() {
            Some((exchange, Action::Expect(expected))) => (exchange, format!("it has not printed {expected:?}")),
            Some((exchange, Action::Type(keys))) => (exchange, format!("it has not read {keys:?}")),
            _ => return Ok(()),
        };
        Err(self.fault(*exchange, &format!("{what_happened}, but {wish}")))
    }
}

impl Host for Operator {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        match (request, self.actions.front()) {
            (Request::Line | Request::Poll, Some((_, Action::Type(keys)))) => {
                // A reply is one line at most.
                let (line, rest) = keys.split_at(keys.find('\n').map_or(keys.len(), |end| end + 1));
                let (reply, rest) = (Reply::Data(Blob::new(text::to_latin1_lossy(line))), rest.to_owned());
                if let Some((exchange, _)) = self.actions.pop_front().filter(|_| !rest.is_empty()) {
                    self.actions.push_front((exchange, Action::Type(rest)));
                }
                Ok(Some(reply))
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
            _ => self.host.peek(request),
        }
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
                self.unread.extend(text);
                if self.unread.len() > 2 * MEMORY {
                    self.read_on();
                    self.unread.drain(..self.unread.len().saturating_sub(MEMORY));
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
            Some(Ending::Normal(message)) if !self.has_read_halt => self.unread.extend(message.bytes()),
            _ => {}
        }
        self.has_read_halt = ending.is_some();
        loop {
            self.read_on();
            let is_manual = |(_, action): &mut (usize, Action)| matches!(action, Action::Mount(..) | Action::Apply(_));
            match self.actions.pop_front_if(is_manual) {
                Some((_, Action::Apply(event))) => {
                    self.has_read_halt &= !matches!(event, Event::Press(_) | Event::Boot(_));
                    return Ok(Some(event));
                }
                Some((exchange, Action::Mount(unit, medium))) => {
                    let event = medium.mount(self.scratch_machine.as_mut(), &unit, false, &mut self.host.console);
                    let event = event.map_err(|error| self.fault(exchange, &error.to_string()))?;
                    self.host.reattach(&unit, medium.file);
                    if event.is_some() {
                        return Ok(event);
                    }
                }
                _ => break,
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
