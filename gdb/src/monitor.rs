//! `monitor`: the terminal debugger's commands, the program's keyboard, and what the script asks.

use std::collections::BTreeSet;

use retrace_debugger::{Level, Stop};
use retrace_snapshot::Frontier;

use crate::conditions::Conditions;
use crate::map::{self, Location};
use crate::motion::Command;
use crate::names::{Cell, Kind};
use crate::symbols::{self, FORMATS};
use crate::{SCRIPT, Server};

const HELP: &str = "\
From GDB
  type TEXT                        give the program a line of input
  eof                              end its input
  script                           print the Python that gives GDB the machine's disassembly and registers
";

/// Names as expressions have them, each once, with spaces between.
fn identifiers<'a>(names: impl Iterator<Item = &'a String>) -> String {
    Vec::from_iter(names.map(|name| symbols::identifier(name)).collect::<BTreeSet<_>>()).join(" ")
}

impl Server {
    pub(crate) fn monitor(&mut self, line: &str) {
        let (command, argument) = line.trim_start().split_once(' ').unwrap_or((line.trim(), ""));
        if command == "script" {
            let answer =
                self.answer_script(argument).unwrap_or_else(|| "error: that is not what the script asks\n".to_owned());
            return self.console.answer(&answer);
        }
        self.console.open();
        match command {
            "type" => self.type_line(argument),
            // For a program that is waiting, there is no old future to branch from.
            "input" if *self.session.last_stop() == Stop::End(Frontier::Waiting) => self.type_line(argument),
            "eof" => self.input.end(),
            "" | "help" if argument.is_empty() => {
                self.interpret("help");
                self.console.say(HELP);
            }
            _ => self.interpret(line),
        }
        self.print_warnings();
        self.console.close();
    }

    fn type_line(&mut self, line: &str) {
        self.input.type_text(&format!("{line}\n"));
        self.explore();
        if self.has_new_names() {
            self.advise_reloading();
        }
    }

    fn interpret(&mut self, line: &str) {
        let place = |Self { session, .. }: &Self| (session.step(), session.level(), session.timeline().epoch());
        let (before, symbols) = (place(self), self.session.moment().symbols_revision());
        let response = self.interpreter.execute(&mut self.session, line);
        self.console.say(&format!("{}{}", if response.failed { "error: " } else { "" }, response.text));
        if response.quit {
            self.console.say("Leave with GDB's own `quit` or `detach`.");
        }
        let has_new_code = self.session.moment().symbols_revision() != symbols;
        if has_new_code {
            self.describe_code_again();
        }
        if place(self) != before || has_new_code {
            self.console.resume();
            self.changed();
            if !self.has_script {
                self.console.say("For GDB to see this: `maintenance flush register-cache`.");
            }
        }
    }

    /// The script itself, or the answer to one of its questions. No answer is ever run as a command.
    fn answer_script(&mut self, question: &str) -> Option<String> {
        let kind = self.kind;
        match *question.split_whitespace().collect::<Vec<_>>() {
            [] => Some(SCRIPT.to_owned()),
            ["news"] => {
                let is_first = !std::mem::replace(&mut self.has_script, true);
                let is_bare = is_first && !self.starts.contains_key(&Level::Processor);
                // With the script, these have another type.
                let has_new_types = is_first && self.loaded_names.cells().any(Cell::is_ambiguous);
                let news = [
                    (self.has_new_names() || has_new_types, "names\n"),
                    (self.progress.condition_error.is_some(), "error\n"),
                    (self.is_stale, "place\n"),
                    (is_bare, "no-lines\n"),
                    (is_first && !self.has_xml, "no-xml\n"),
                ];
                Some(news.into_iter().filter_map(|(is_so, word)| is_so.then_some(word)).collect())
            }
            ["command", "print"] => {
                self.progress.conditions.take_if(|it| it.is_print);
                self.progress.conditions.get_or_insert_with(Conditions::of_print);
                Some(String::new())
            }
            ["printed"] => {
                let error = self.progress.conditions.take_if(|it| it.is_print).and_then(|it| it.error(true));
                let error = error.or(self.progress.condition_error.take());
                Some(error.map_or(String::new(), |error| error + "\n"))
            }
            ["command", ref command @ ..] => {
                self.progress.announced = Some(match *command {
                    ["step" | "next"] => Command::Lines,
                    ["stepi" | "nexti"] => Command::Instructions,
                    ["finish", frame] => Command::Finish(self.stack.height().saturating_sub(frame.parse().ok()?)),
                    _ => return None,
                });
                Some(String::new())
            }
            ["variables"] => {
                let texts = self.loaded_names.cells().filter(|cell| cell.kind == Kind::Text).map(|cell| &cell.name);
                let others = self.loaded_names.cells().filter(|cell| cell.kind != Kind::Text).map(|cell| &cell.name);
                let formatted = symbols::formatted(self.session.moment().debug_info(), map::scale(kind));
                Some(format!("{}\n{}\n", identifiers(texts.chain(formatted)), identifiers(others)))
            }
            ["instruction", location] => Some(self.instruction(location.parse().ok()?)),
            ["show", format, ref cells @ ..] => {
                let (_, format) = FORMATS.into_iter().find(|(name, _)| *name == format)?;
                let mask = u64::MAX >> (64 - kind.word_bits() / kind.word_size());
                let cells =
                    cells.iter().map(|cell| Some(cell.parse::<u64>().ok()? & mask)).collect::<Option<Vec<_>>>()?;
                Some(format.show(self.session.moment().machine(), &cells) + "\n")
            }
            _ => None,
        }
    }

    /// The bytes from a place to the next instruction, and the text of the one that it is in.
    fn instruction(&mut self, location: Location) -> String {
        let (kind, scale, moment) = (self.kind, map::scale(self.kind), self.session.moment());
        let disassemble = |address, shows_address: bool| {
            let instruction = moment.disassemble(address);
            let label = instruction.target.and_then(|it| moment.label(it)).map(|label| format!("  <{label}>"));
            let address = shows_address.then(|| kind.format_address(address) + "  ");
            let [address, label] = [address, label].map(Option::unwrap_or_default);
            (instruction.length.max(1) * scale, format!("{address}{}{label}", instruction.text))
        };
        let (length, text) = match location / scale {
            // GDB's own column counts bytes in hexadecimal, which is not the address that the operands use.
            address if address < moment.address_count() => {
                let (length, text) = disassemble(address, scale > 1);
                (length - location % scale, text)
            }
            // In the language's synthetic code, what is about to run is the processor's instruction.
            _ if location == self.stack.pc() => (map::SLOT - location % map::SLOT, disassemble(moment.pc(), true).1),
            _ => (map::SLOT - location % map::SLOT, "(a step of the language)".to_owned()),
        };
        format!("{length} {text}\n")
    }
}
