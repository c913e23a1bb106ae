//! An operation statement while it is compiled: its exits, and the header with which its code begins.

use std::collections::HashSet;

use super::deck::Card;
use super::error::{Fault, Parsed};
use super::map::{Line, NEXT, Output, line};
use super::objects::Names;
use super::pointers::Pointers;
use super::storage::CONSTANTS;
use super::verb::{Heading, Verb};
use super::words::{Statement, Word};

/// The words that label exits.
pub(super) const EXIT_LABELS: [&str; 7] = ["THEN", "ERR", "YES", "ELSE", "EOF", "EOT", REMOTE];
/// What an object of `DO` has in place of exits.
pub(super) const REMOTE: &str = ".EX";

/// The flags in a header's tag.
const TRACED: u8 = 1;
const IS_REMOTE: u8 = 2;

/// What the operations of a deck share.
pub(super) struct Context<'j> {
    pub names: Names,
    pub map_names: &'j HashSet<String>,
    pub files: &'j HashSet<String>,
    pub pointers: Pointers,
    /// Lists and cells that the compiler has made up.
    pub constant_labels: usize,
    /// The operand of START.
    pub start: Option<String>,
}

pub(super) struct Operation<'o, 'j> {
    pub context: &'o mut Context<'j>,
    pub statement: Statement<'o>,
    pub verb: Verb,
    pub types: [char; 2],
    pub code: Code,
}

/// What a statement compiles into. Each line of its body and exits is one word.
#[derive(Default)]
pub(super) struct Code {
    /// The Processor's name for the verb; empty if the body is instructions.
    pub routine: &'static str,
    pub body: Vec<Line>,
    pub exits: Vec<Line>,
    pub constants: Vec<Line>,
    pub is_remote: bool,
}

impl<'o, 'j> Operation<'o, 'j> {
    pub fn compile(context: &'o mut Context<'j>, heading: &Heading, statement: Statement<'o>) -> Parsed<Code> {
        use Verb::*;
        let mut operation =
            Self { context, statement, verb: heading.verb, types: heading.types, code: Code::default() };
        match heading.verb {
            Seg | Sel | Col | Omt | Inc | Mty | Ref => operation.structural()?,
            Ext | Edt | Cvt => operation.move_text()?,
            Move | Rept | Cvn => operation.move_cells()?,
            Com | Loc => operation.test_text()?,
            Find => operation.find()?,
            Read | Write | Open | Close | Rew | Wef | Bsr | Bsf => operation.input_output()?,
            Disp => operation.display()?,
            Enter | Lkp | Movad | If | Bran => operation.arithmetic()?,
            Goto | Start | Finish | Do | Exit | Return | Def | Alf => operation.control()?,
        }
        operation.statement.words.finish().map(|()| operation.code)
    }

    pub fn put(&mut self, operation: &'static str, operand: impl std::fmt::Display) {
        self.code.body.push(line(operation, operand));
    }

    /// One word of a calling sequence.
    pub fn parameter(&mut self, value: impl std::fmt::Display, remark: &'static str) {
        self.code.body.push(line("PZE", value).remark(remark));
    }

    /// The name of a statement to go to.
    pub fn exit(&mut self, after: &str) -> Parsed<String> {
        let words = &mut self.statement.words;
        let is_defined = |word: &Word| self.context.names.is_remote(&word.text).is_some();
        let name = words.take_if(|word| is_defined(word) || !EXIT_LABELS.contains(&word.text.as_str()));
        let name =
            name.ok_or_else(|| Fault::Routing.at(words.place(), format!("a statement's name must follow {after}")))?;
        let label = name.text.split(['+', '-']).next().unwrap_or_default();
        match (self.context.names.is_remote(label), self.context.names.object(label)) {
            (Some(true), _) => Err(name.error("this statement ends in .EX, and only DO can execute it")),
            (_, Some(object)) => {
                Err(name.error(format!("this is {}, and control cannot go into data", object.kind.noun())))
            }
            (None, _) if !self.context.map_names.contains(label) => Err(name.error("no statement has this name")),
            _ => Ok(name.text),
        }
    }

    /// The exits that the rest of the statement gives, for each of some labels.
    pub fn routing<const LABELS: usize>(&mut self, labels: [&str; LABELS]) -> Parsed<[Option<String>; LABELS]> {
        let mut exits = [const { None }; LABELS];
        while let Some(word) = self.statement.words.take_if(|_| true) {
            let Some(place) = labels.iter().position(|&label| label == word.text).filter(|&at| exits[at].is_none())
            else {
                let detail = format!("expected {}, not {}", labels.join(" or "), word.text);
                return Err(Fault::Routing.at(word.place, detail));
            };
            exits[place] = Some(self.exit(&word.text)?);
        }
        Ok(exits)
    }

    pub fn required_exit(&self, exit: Option<String>, label: &str) -> Parsed<String> {
        exit.ok_or_else(|| Fault::Routing.at(self.statement.words.end, format!("the {label} exit cannot be dropped")))
    }

    /// Sets the transfers through which the Processor leaves, in the order of `layout.b`.
    pub fn leave_by<const EXITS: usize>(&mut self, exits: [(String, &'static str); EXITS]) {
        self.code.exits = exits.map(|(name, label)| line("TRA", name).remark(label)).into();
    }

    /// `/THEN Y`.
    pub fn then(&mut self) -> Parsed<()> {
        let [then] = self.routing(["THEN"])?;
        if then.is_some() || !self.code.routine.is_empty() {
            self.leave_by([(or_next(then), "THEN")]);
        }
        Ok(())
    }

    /// `/ERR X THEN Y`, `/ERR X YES Y ELSE Z` or `/.EX`.
    pub fn coded_routing(&mut self, is_conditional: bool) -> Parsed<()> {
        if self.statement.words.eat(REMOTE) {
            self.code.is_remote = true;
        } else if is_conditional {
            let [error, yes, otherwise] = self.routing(["ERR", "YES", "ELSE"])?;
            let (yes, otherwise) = (self.required_exit(yes, "YES")?, or_next(otherwise));
            self.leave_by([(yes, "YES"), (error.unwrap_or_else(|| otherwise.clone()), "ERR"), (otherwise, "ELSE")]);
        } else {
            let [error, then] = self.routing(["ERR", "THEN"])?;
            self.leave_by([(or_next(then.clone()), "THEN"), (or_next(error.or(then)), "ERR")]);
        }
        Ok(())
    }
}

pub(super) fn or_next(exit: Option<String>) -> String {
    exit.unwrap_or_else(|| NEXT.into())
}

impl Code {
    /// Writes a statement that is shown under a name, and labelled with it unless `label` is empty.
    pub fn write(self, label: &str, name: &str, card: &Card, is_traced: bool, output: &mut Output) {
        let flags = if is_traced { TRACED } else { 0 } | if self.is_remote { IS_REMOTE } else { 0 };
        let routine = if self.routine.is_empty() { "0" } else { self.routine };
        let header = [
            line("TSX", ".STMT,4").labelled(label),
            line("BCI", format!("1,{name}")),
            line("DEC", card.offset),
            line("PZE", format!("*+{},{flags},{routine}", self.body.len() + 1)),
        ];
        let length = header.len() + self.body.len() + self.exits.len();
        if self.is_remote {
            output.put(line("TRA", format!("*+{}", length + 1)).remark("ONLY DO COMES TO THIS STATEMENT"));
        }
        for (index, mut line) in header.into_iter().chain(self.body).chain(self.exits).enumerate() {
            if line.operand == NEXT {
                line.operand = format!("*+{}", length - index);
            }
            output.put(line);
        }
        output.put_in(CONSTANTS, self.constants);
    }
}
