//! Turning the steps of a machine file into an operator's actions, with all the checks that can be made before the run.

use std::collections::VecDeque;
use std::time::Duration;

use chrono::{DateTime, Datelike, Timelike};
use retrace_core::{Event, Machine, MediumKind};
use retrace_snapshot::Host;
use retrace_toolchain::text;

use super::machine_file::Exchange;
use super::medium::{Medium, device};
use super::{alternatives, find_register};
use crate::host::LiveHost;

pub(super) enum Action {
    /// Dials in on a terminal's line, if nobody has.
    Connect(usize),
    /// Waits for a text on one line, or with none on any unit.
    Expect(Option<usize>, String),
    /// Waits for so much of the machine's own time.
    Wait(Duration),
    Mount(String, Medium),
    Apply(Event),
    Type {
        line: usize,
        keys: String,
        /// Whether the step has waited for a prompt or a time, so that it need not wait for the system to be ready too.
        is_prompted: bool,
    },
}

/// Which step of a machine file an action comes from: the name of its list, and its number there.
#[derive(Clone, Copy)]
pub(super) struct Stage(&'static str, usize);

impl Stage {
    /// A message about it, in the file with this name.
    pub fn fault(self, name: &str, cause: &str) -> String {
        format!("{name}: {} step {}: {cause}", self.0, self.1)
    }
}

pub(super) struct Planner<'a> {
    /// The name of the machine file.
    pub name: &'a str,
    pub machine: &'a mut dyn Machine,
    pub host: &'a mut LiveHost,
}

impl Planner<'_> {
    pub fn plan(&mut self, list: &'static str, steps: Vec<Exchange>) -> Result<VecDeque<(Stage, Action)>, String> {
        let mut actions = VecDeque::new();
        for (stage, exchange) in (1..).map(|number| Stage(list, number)).zip(steps) {
            self.warn_of_foreign(stage, &exchange);
            let planned = match list == "shutdown" && self.machine.terminals().is_empty() {
                true => Err("only a machine with terminals is shut down when its input ends".to_owned()),
                false => self.actions(exchange),
            };
            actions.extend(planned.map_err(|cause| stage.fault(self.name, &cause))?.into_iter().map(|it| (stage, it)));
        }
        Ok(actions)
    }

    /// As with standard input, a character that the machine lacks gets a warning, and the run goes on.
    fn warn_of_foreign(&mut self, stage: Stage, exchange: &Exchange) {
        for (key, content) in [("expect", &exchange.expect), ("keys", &exchange.keys), ("send", &exchange.send)] {
            if let Some(found) = content.as_deref().and_then(|content| text::foreign(content).next()) {
                let cause = format!("`{key}`, column {}: {}", found.column, found.message());
                self.host.console.warn(&stage.fault(self.name, &cause));
            }
        }
    }

    fn actions(&mut self, exchange: Exchange) -> Result<Vec<Action>, String> {
        let machine = &mut *self.machine;
        let units = machine.devices().len();
        let line = exchange.terminal.map(|name| terminal(machine, &name)).transpose()?;
        if exchange.wait.is_some() && machine.terminals().is_empty() {
            return Err("`wait` needs a machine with terminals".to_owned());
        }
        let is_prompted = exchange.expect.is_some() || exchange.wait.is_some();
        let mut actions = Vec::from_iter(line.map(Action::Connect));
        actions.extend(exchange.expect.map(|expected| Action::Expect(line, expected)));
        actions.extend(exchange.wait.map(Action::Wait));
        for (unit, medium) in exchange.mount {
            let unit = device(machine, &unit)?.unit;
            if machine.medium_kind(&unit) == Some(MediumKind::Disk) {
                return Err(format!("the disk of unit {unit} cannot be changed during a run: list it under [units]"));
            }
            medium.check_presence(&unit, &self.host.console)?;
            actions.push(Action::Mount(unit, medium));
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
        let line = line.unwrap_or(self.host.terminals.user());
        let typed = exchange.keys.into_iter().chain(exchange.send.map(|line| line + "\n"));
        for keys in typed {
            actions.push(Action::Type { line, keys: with_dates(&keys, self.host.now())?, is_prompted });
        }
        Ok(actions)
    }
}

/// Keys with each `{date:PATTERN}` filled in. `now` is the local time, from the start of 1970.
fn with_dates(keys: &str, now: Duration) -> Result<String, String> {
    let time = DateTime::from_timestamp(now.as_secs() as i64, 0).unwrap_or_default();
    let year = time.year_ce().1;
    let fields = [year / 100, year % 100, time.month(), time.day(), time.hour(), time.minute(), time.second()];
    let mut pieces = keys.split("{date:");
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (pattern, rest) = piece.split_once('}').ok_or("`{date:` has no `}`")?;
        let codes = ["%C", "%y", "%m", "%d", "%H", "%M", "%S"].into_iter().zip(fields);
        let date = codes.fold(pattern.to_owned(), |date, (code, field)| date.replace(code, &format!("{field:02}")));
        if date.contains('%') {
            return Err(format!("`{{date:{pattern}}}` may use only %C, %y, %m, %d, %H, %M and %S"));
        }
        filled.extend([&date, rest]);
    }
    Ok(filled)
}

/// The number of the terminal with a name.
pub(super) fn terminal(machine: &dyn Machine, name: &str) -> Result<usize, String> {
    let names = machine.terminals();
    names.iter().position(|known| known.eq_ignore_ascii_case(name)).ok_or_else(|| match names.is_empty() {
        true => format!("there is no terminal {name}: list the machine's terminals under [units]"),
        false => format!("there is no terminal {name}: choose {}", alternatives(&names)),
    })
}
