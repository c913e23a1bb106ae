//! The errors at which `catch error` stops, and how a run has failed.

use retrace_core::{Address, Ending, Machine, Observer, Operand, Step};
use retrace_snapshot::Watcher;
use retrace_toolchain::debug::{DebugInfo, Line, Protocol, Source};
use retrace_toolchain::{Diagnostic, text};

use super::answer;
use super::evaluation::{brief, call_text, listed};
use super::question::Question;
use crate::protocol::{cell, step_cells};
use crate::symbols::Symbols;
use crate::{Error, Evaluation, Frame, Level, Moment, PointKind, Position, Result, Session, Stop, Variable};

/// An assembler program's calls are followed from its start, so those of a longer run are not shown unasked.
const LONGEST_FOLLOWED: Step = 200_000_000;
/// Calls that are shown from each end of a deep stack.
const CALLS_SHOWN: usize = 8;

/// How a run has failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The cause, with the program's names for what it concerns.
    pub message: String,
    /// The same at its place in the user's source, if it has one.
    pub diagnostic: Option<Diagnostic>,
    /// The calls that led to it, innermost first, where they are known.
    pub frames: Vec<Frame>,
    /// The variables that a language's failing statement reads, where they are known.
    pub operands: Vec<Variable>,
}

impl Failure {
    /// What a machine that has failed can tell by itself, which is all but the frames and the operands.
    pub fn of(machine: &dyn Machine, debug: &DebugInfo) -> Option<Self> {
        Self::with(machine, &Symbols::new(debug.clone()))
    }

    fn with(machine: &dyn Machine, symbols: &Symbols) -> Option<Self> {
        let Some(Ending::Failed(message)) = machine.ending() else { return None };
        let (message, diagnostic) = match symbols.debug.protocol {
            Some(protocol) => (message.clone(), locate_step(machine, protocol, &message)),
            None => {
                let message = name_operands(machine, symbols, message);
                (message.clone(), locate_line(machine, symbols, message))
            }
        };
        Some(Self { message, diagnostic, frames: Vec::new(), operands: Vec::new() })
    }

    /// Whether it is reasonable to replay a run of this many steps, only to learn its frames.
    pub fn is_worth_replaying(debug: &DebugInfo, steps: Step) -> bool {
        steps <= if debug.frame_rules.is_empty() { LONGEST_FOLLOWED } else { 10 * LONGEST_FOLLOWED }
    }

    /// A line for its operands, and one for each call that led to it unless it was in the main program.
    pub fn backtrace(&self) -> String {
        let (count, mut text) = (self.frames.len(), String::new());
        if !self.operands.is_empty() {
            text += &format!("  with {}\n", listed(&self.operands));
        }
        for (number, frame) in self.frames.iter().enumerate().filter(|_| count > 1) {
            if number < CALLS_SHOWN || count - number <= CALLS_SHOWN {
                let place = frame.position.as_ref().map(|at| format!(" at {}:{}:{}", at.file, at.line, at.column));
                let mut arguments = frame.arguments.clone();
                arguments.iter_mut().filter(|it| it.name.parse::<u32>().is_ok()).for_each(|it| it.name.clear());
                text += &format!("  in {}{}\n", call_text(&brief(&frame.name), &arguments), place.unwrap_or_default());
            } else if number == CALLS_SHOWN {
                text += &format!("  ... {} more calls\n", count - 2 * CALLS_SHOWN);
            }
        }
        text
    }
}

/// Puts names in place of the addresses and the instruction in a machine's message, or else adds the operands to it.
fn name_operands(machine: &dyn Machine, symbols: &Symbols, mut message: String) -> String {
    let (kind, pc) = (machine.setup().kind, machine.pc());
    let operands = machine.meaning(pc).map(|meaning| meaning.operands).unwrap_or_default();
    let is_blamed = message.contains(&kind.format_address(pc));
    let mut unmentioned = Vec::new();
    for operand in operands.into_iter().filter(|_| is_blamed) {
        let Operand::Storage(address, length) = operand else { continue };
        let Some(name) = symbols.name_of(address, length) else { continue };
        let at = format!("at {},", kind.format_address(address));
        if message.contains(&format!(", {at}")) {
            message = message.replace(&at, &format!("{name},"));
        } else if message.contains(&at) {
            message = message.replace(&at, &format!("{name}, {at}"));
        } else {
            unmentioned.push(format!("{name} = {}", brief(&symbols.operand(machine, operand, &|place| place).value)));
        }
    }
    if unmentioned.is_empty() { message } else { format!("{message} ({})", unmentioned.join(", ")) }
}

fn locate_line(machine: &dyn Machine, symbols: &Symbols, message: String) -> Option<Diagnostic> {
    let (row, message) = match symbols.line_in_program(machine) {
        Some(row) => (row, message),
        None => match line_before_data(machine.pc(), &symbols.debug)? {
            row if row.end == machine.pc() => (row, message),
            row => (row, format!("{message}; that address is in the data after this line, so is a return missing?")),
        },
    };
    Some(Diagnostic::new(symbols.debug.sources.get(row.source as usize)?, row.line, row.column, message))
}

/// The instruction off which an assembler program has run into data, some of which may have passed for instructions.
fn line_before_data(pc: Address, debug: &DebugInfo) -> Option<Line> {
    const FURTHEST: Address = 1024;
    let row = debug.lines.iter().rfind(|row| row.start <= pc).filter(|_| debug.frame_rules.is_empty())?;
    (pc.checked_sub(row.end)? <= FURTHEST).then_some(*row)
}

/// The place of a language's step, if its processor blames the failure on that.
fn locate_step(machine: &dyn Machine, protocol: Protocol, message: &str) -> Option<Diagnostic> {
    protocol.failed.filter(|&failed| cell(machine, failed) != 0)?;
    let (document, offset) = step_cells(protocol, machine);
    let document = machine.monitor()?.document(document)?;
    let lines_before = || document.text.get(..offset).map(|text| text.split(|&byte| byte == b'\n'));
    let (line, column) = (lines_before()?.count(), lines_before()?.next_back()?.len() + 1);
    let source = Source::new(document.name, text::from_latin1(&document.text));
    Some(Diagnostic::new(&source, line as u32, column as u32, message))
}

/// The observer that notes an exception.
struct Exception(Option<String>);

impl Observer for Exception {
    fn exception(&mut self, cause: &str) {
        self.0 = Some(cause.to_owned());
    }
}

impl Moment {
    /// Whether a language processor has just met an error in the user's program.
    pub(crate) fn is_at_error_point(&self) -> bool {
        self.symbols.error_point == Some(self.machine().pc()) && !self.has_ended()
    }

    /// Whether the run is over here, and has failed.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_ended() && matches!(self.timeline.ending(), Some(Ending::Failed(_)))
    }

    /// Goes back to the language step that began last, and evaluates it if the processor can.
    fn last_evaluation(&mut self) -> Result<Option<Evaluation>> {
        let Some(start) = self.step_start(Level::Language, self.step())? else { return Ok(None) };
        self.seek(start)?;
        match self.evaluation() {
            Err(Error::Refused(_)) => Ok(None),
            evaluation => evaluation,
        }
    }

    /// The error for which `catch error` stops here: a language's, or one that the next instruction meets.
    pub fn error(&mut self) -> Result<Option<String>> {
        if self.is_at_error_point() {
            let words = self.ask(Question::Error)?.unwrap_or_default().words;
            return Ok(answer::items(&words).next().map(|(.., message)| message));
        }
        let (step, mut exception) = (self.step(), Exception(None));
        if self.symbols.error_point.is_some() || step >= self.timeline.end() {
            return Ok(None);
        }
        self.timeline.seek(&mut self.scout, step)?;
        self.timeline.advance(&mut self.scout, step + 1, Watcher::Observer(&mut exception))?;
        let failure = Failure::with(self.scout.machine(), &self.symbols).map(|failure| failure.message);
        let at = self.kind().format_address(self.pc());
        Ok(failure
            .or(exception.0.map(|cause| name_operands(self.machine(), &self.symbols, format!("{cause}, at {at}")))))
    }
}

impl Session {
    /// The error for which the last movement stopped, if it stopped at a catchpoint.
    pub fn caught_error(&mut self) -> Result<Option<String>> {
        let is_catching = |id: u32| self.points.iter().any(|point| point.id == id && point.kind == PointKind::Catch);
        if matches!(*self.last_stop(), Stop::Breakpoint(id) if is_catching(id)) {
            self.moment.error()
        } else {
            Ok(None)
        }
    }

    /// How the run has failed, if the session stands at the end of one that has.
    pub async fn failure_async(&mut self) -> Result<Option<Failure>> {
        let Some(mut failure) = Failure::with(self.moment.machine(), &self.moment.symbols) else { return Ok(None) };
        let (level, symbols) = (self.levels()[0], self.moment.symbols.clone());
        // A language that does not blame a step has gone on since its errors, and its last calls are not to blame.
        let is_placed = level != Level::Language || failure.diagnostic.is_some();
        if is_placed && (symbols.has_frame_rules() || self.step() <= LONGEST_FOLLOWED) {
            failure.frames = match self.frames_async(level).await {
                // A processor that has failed may be past answering.
                Err(Error::Refused(_)) => Vec::new(),
                frames => frames?,
            };
        }
        if let Some(place) = failure.diagnostic.as_ref().filter(|_| level == Level::Language) {
            let evaluation = self.excursion(async |session| session.moment.last_evaluation()).await?;
            // An error in compiling may lie in another statement than the one that was begun.
            let is_blamed = |at: &Position| (at.line, at.column) == (place.line, place.column);
            let blamed = evaluation.filter(|it| it.position.as_ref().is_some_and(is_blamed));
            failure.operands =
                blamed.into_iter().flat_map(|it| it.arguments).filter(|it| !it.name.is_empty()).collect();
        }
        let is_library = |frame: &Frame| {
            let line = frame.pc.and_then(|pc| symbols.line(pc).or(symbols.line(pc.saturating_sub(1))));
            line.is_some_and(|line| symbols.is_library(line.source))
        };
        failure.frames.retain(|frame| !is_library(frame));
        Ok(Some(failure))
    }

    /// [`failure_async`](Self::failure_async), in one piece.
    pub fn failure(&mut self) -> Result<Option<Failure>> {
        self.block_on(Self::failure_async)
    }
}
