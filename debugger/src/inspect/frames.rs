//! The frames and variables of each level.

use std::ops::Range;

use retrace_core::Address;
use retrace_toolchain::debug::SymbolKind;

use super::answer;
use super::question::Question;
use super::unwind::Activation;
use crate::protocol::step_depth;
use crate::{Level, Moment, Position, Result, Scope, Variable};

/// The innermost frame that a language's depth counts is nearly always among this many.
const NEAR_FRAMES: usize = 8;

/// A call in progress.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// What was called.
    pub name: String,
    /// Where it stands.
    pub position: Option<Position>,
    /// Its arguments.
    pub arguments: Vec<Variable>,
    /// What the language says of it besides; often empty.
    pub note: String,
    /// Below the language level, the address of its next instruction.
    pub pc: Option<Address>,
}

impl Moment {
    /// The calls in progress, innermost first.
    pub fn frames(&mut self, level: Level) -> Result<Vec<Frame>> {
        self.inner_frames(level, usize::MAX)
    }

    /// The frame of a scope, if there is one.
    pub fn frame(&mut self, scope: Scope) -> Result<Option<Frame>> {
        Ok(self.inner_frames(scope.level, scope.frame.saturating_add(1))?.into_iter().nth(scope.frame))
    }

    /// At most this many of the innermost calls. The rest of the stack costs nothing.
    pub fn inner_frames(&mut self, level: Level, most: usize) -> Result<Vec<Frame>> {
        if level == Level::Language {
            let words = self.ask_for_frames(most)?;
            let frames = self.trees(&words)?.into_iter().map(|Variable { name, position, children, note, .. }| Frame {
                name,
                position,
                arguments: children,
                note,
                pc: None,
            });
            return Ok(frames.take(most).collect());
        }
        if self.symbols.has_frame_rules() {
            let frame = |call: &Activation| Frame {
                arguments: self.local_variables(call, true),
                ..self.frame_at(call.pc, call.within, None)
            };
            return Ok(self.unwind(most).iter().map(frame).collect());
        }
        if self.has_never_run() {
            return Ok(Vec::new());
        }
        let calls = self.call_stack()?.calls.clone();
        let pc = self.pc();
        let places = [(pc, pc)].into_iter().chain(calls.iter().rev().map(|call| (*call.returns.start(), call.site)));
        let entries = calls.iter().rev().map(|call| Some(call.entry)).chain([None]);
        Ok(places.zip(entries).map(|((pc, within), entry)| self.frame_at(pc, within, entry)).take(most).collect())
    }

    /// An answer that holds the innermost frames of the language, and from version 1 all the others too.
    fn ask_for_frames(&mut self, most: usize) -> Result<Vec<i64>> {
        let most = i32::try_from(most).ok().filter(|_| self.symbols.protocol_version >= 2);
        let question = most.map_or(Question::Frames, |most| Question::InnerFrames(most.unsigned_abs()));
        Ok(self.ask(question)?.unwrap_or_default().words)
    }

    fn frame_at(&self, pc: Address, within: Address, entry: Option<Address>) -> Frame {
        Frame {
            name: self.frame_name(within, entry),
            position: self.line_at(within),
            arguments: Vec::new(),
            note: String::new(),
            pc: Some(pc),
        }
    }

    /// What to call a call that has reached an address, given where it was entered if that is known.
    pub(crate) fn frame_name(&self, within: Address, entry: Option<Address>) -> String {
        let routine = || self.symbols.routine(within).map(|routine| routine.name.as_str());
        let name = entry.and_then(|entry| self.label(entry)).or_else(routine).map(str::to_owned);
        name.or(entry.map(|entry| self.kind().format_address(entry))).unwrap_or_else(|| "main".to_owned())
    }

    /// `NAME+3` for an address in a routine, in the machine's radix, or else the address.
    pub(crate) fn code_name(&self, address: Address) -> String {
        let kind = self.kind();
        match self.symbols.routine(address) {
            Some(routine) if routine.start == address => routine.name.clone(),
            Some(routine) => {
                format!("{}+{}", routine.name, kind.format_address(address - routine.start).trim_start_matches('0'))
            }
            None => kind.format_address(address),
        }
    }

    /// The name of the innermost frame that the language's call depth counts.
    pub(crate) fn routine_name(&mut self) -> Result<String> {
        let mut name = None;
        for most in [NEAR_FRAMES, usize::MAX] {
            if name.is_none() {
                let words = self.ask_for_frames(most)?;
                name = self.trees(&words)?.into_iter().find(|frame| !frame.internal).map(|frame| frame.name);
            }
        }
        Ok(name.filter(|name| !name.is_empty()).unwrap_or_else(|| "main".to_owned()))
    }

    /// A number that is greater in a routine than in its caller. At the language level it is the call depth.
    pub fn depth(&mut self, level: Level) -> Result<i64> {
        match self.symbols.debug.protocol {
            Some(protocol) if level == Level::Language => {
                Ok(self.whole()?.map_or(0, |cursor| step_depth(protocol, cursor.machine())))
            }
            _ if self.symbols.has_frame_rules() => Ok(self.innermost().frame),
            _ => Ok(self.call_stack()?.depth() as i64),
        }
    }

    /// The variables of a scope: all that the language lists, or a routine's parameters and locals.
    pub fn variables(&mut self, scope: Scope) -> Result<Vec<Variable>> {
        if scope.level == Level::Language {
            let words = self.ask(Question::Variables(scope.frame))?.unwrap_or_default().words;
            return self.trees(&words);
        }
        Ok(self.activation(scope.frame).map_or_else(Vec::new, |call| self.local_variables(&call, false)))
    }

    /// The statics, globals and labelled data of the BCPL or assembler program, without the library's.
    pub fn globals(&self) -> Vec<Variable> {
        let symbols = self.symbols.debug.symbols.iter().filter(|symbol| !self.symbols.is_library(symbol.source));
        let data = symbols.filter(|symbol| matches!(symbol.kind, SymbolKind::Data { .. }));
        data.filter_map(|symbol| self.symbol_variable(symbol)).collect()
    }

    /// The labels of the BCPL or assembler program whose data touches some addresses, with that data's addresses.
    pub fn data_labels(&self, addresses: Range<Address>) -> Vec<(String, Range<Address>)> {
        let labels = self.symbols.debug.symbols.iter().filter_map(|symbol| {
            let SymbolKind::Data { length, count, .. } = symbol.kind else { return None };
            let start = Address::try_from(symbol.value).ok()?;
            let end = start.saturating_add(length.saturating_mul(count.max(1)));
            (start < addresses.end && addresses.start < end).then(|| (symbol.name.clone(), start..end))
        });
        labels.collect()
    }

    /// The names by which `break NAME` stops at the language step that begins here.
    pub fn step_names(&mut self) -> Result<Vec<String>> {
        Ok(answer::texts(&self.ask(Question::StepNames)?.unwrap_or_default().words, answer::NAME).collect())
    }

    pub(crate) fn activation(&self, frame: usize) -> Option<Activation> {
        self.unwind(frame.saturating_add(1)).into_iter().nth(frame)
    }

    pub(crate) fn local_variables(&self, call: &Activation, only_parameters: bool) -> Vec<Variable> {
        let mut variables: Vec<Variable> = Vec::new();
        let locals = self.locals(call).filter(|local| local.parameter || !only_parameters);
        for variable in locals.filter_map(|local| self.local_variable(call, local)) {
            match variables.iter_mut().find(|hidden| hidden.name == variable.name) {
                Some(hidden) => *hidden = variable,
                None => variables.push(variable),
            }
        }
        variables
    }
}
