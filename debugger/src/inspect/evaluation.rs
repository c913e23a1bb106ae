//! A language step as it was evaluated, and its result; see `docs/protocol.md`.

use std::ops::Range;
use std::sync::Arc;

use retrace_core::Address;
use retrace_snapshot::Watcher;
use rustc_hash::FxHashMap;

use super::answer::{self, NAME, VALUE, VARIABLE};
use super::question::Question;
use crate::protocol::{cell, step_cells};
use crate::{Error, Level, Moment, Position, Result, SourceId, Variable};

/// Tags that are followed by two numbers.
pub(super) const EXTENT: i64 = -20;
const ROUTINE: i64 = -21;
const CODE: i64 = -22;
const UNTIL: i64 = -23;
pub(super) const TOKEN: i64 = -24;
/// Tags that are followed by a name.
const OPERAND: i64 = -25;
const TARGET: i64 = -26;
/// A tag by itself.
const FIXED: i64 = -27;

/// Characters of source that a processor is given, from the start of the step.
const SOURCE_GIVEN: usize = 255;
/// Characters of a value that a line of text shows.
const LONGEST_SHOWN: usize = 40;
/// Arguments that it shows.
const MOST_SHOWN: usize = 12;

/// The answers that a processor has said hold for every step at their place.
#[derive(Default)]
pub(crate) struct FixedSteps {
    /// A document's number names the same text only within a branch.
    branch: usize,
    by_place: FxHashMap<(usize, usize), Arc<[i64]>>,
}

/// A language step, with the values on which it works.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The function that is called, or the statement's label or verb.
    pub name: String,
    /// A call's arguments, which have no names, or the variables that a statement reads.
    pub arguments: Vec<Variable>,
    /// One line: `MU(17295, 45)`, or `ADD @WC1 1 (@WC1 = 3)`.
    pub text: String,
    /// Where it was written.
    pub position: Option<Position>,
    /// Its last character, if the processor knows that.
    pub end: Option<Position>,
    /// The variable whose value after the step is its result.
    pub target: Option<String>,
    /// The processor's routines that may perform it. The first of them that runs does so.
    pub(crate) routines: Vec<Address>,
    /// The instructions that a compiler made of it.
    pub(crate) code: Option<Range<Address>>,
    /// The call goes on until the word at this address holds more than this number.
    until: Option<(Address, i64)>,
    /// What the processor needs in order to find the result, a number to a line.
    token: String,
}

impl Evaluation {
    /// Whether its value is worked on by later steps, as a TTM string's is, before the call is over.
    pub(crate) fn outlasts_step(&self) -> bool {
        self.until.is_some()
    }
}

/// The first characters of a value, and the dots that follow them if there are more.
pub(crate) fn truncated(value: &str, most: usize) -> (&str, &'static str) {
    value.char_indices().nth(most).map_or((value, ""), |(end, _)| (&value[..end], "..."))
}

/// A value as a line of text shows it: short, and in quotes if it could not be told from its neighbours otherwise.
pub(crate) fn brief(value: &str) -> String {
    let (start, more) = truncated(value, LONGEST_SHOWN);
    let shown = format!("{start}{more}");
    let is_plain =
        !shown.is_empty() && shown.trim() == shown && !shown.contains(|it: char| it == ',' || it.is_control());
    if is_plain { shown } else { format!("{shown:?}") }
}

/// `NAME(1, 2)`, with the names of those arguments that have one.
pub(crate) fn call_text(name: &str, arguments: &[Variable]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", listed(arguments)) }
}

/// `1, 2` or `A = 1, B = 2`.
pub(crate) fn listed(arguments: &[Variable]) -> String {
    let shown = arguments.iter().take(MOST_SHOWN).map(|argument| match argument.name.as_str() {
        "" => brief(&argument.value),
        name => format!("{name} = {}", brief(&argument.value)),
    });
    shown.chain((arguments.len() > MOST_SHOWN).then(|| "...".to_owned())).collect::<Vec<_>>().join(", ")
}

/// A statement without the blanks that lay it out. Those in a quoted string stay.
fn on_one_line(text: &str) -> String {
    let (mut line, mut is_quoted) = (String::new(), false);
    for character in text.trim().chars() {
        is_quoted ^= character == '\'';
        if !character.is_whitespace() {
            line.push(character);
        } else if is_quoted || !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}

impl Moment {
    /// The language step that begins here, if one does.
    pub fn evaluation(&mut self) -> Result<Option<Evaluation>> {
        let Some(protocol) = self.symbols.debug.protocol.filter(|_| self.begins_step(Level::Language)) else {
            return Ok(None);
        };
        let (document, offset) = step_cells(protocol, self.machine());
        let position = self.written_at(document, offset);
        let mut evaluation = Evaluation { position, ..Evaluation::default() };
        if self.symbols.protocol_version < 2 {
            return self.as_written(evaluation).map(Some);
        }
        let words = self.ask_about_step(document, offset)?;

        let address = |number: usize| (number % self.kind().address_space() as usize) as Address;
        let (mut statement, mut operands, mut end, mut is_argument) = (None, Vec::new(), None, false);
        for (tag, [first, second], text) in answer::items(&words) {
            match tag {
                // The step is so faulty that the processor cannot read it, which it will say when it tries.
                answer::ERROR => return self.as_written(evaluation).map(Some),
                NAME => evaluation.name = text,
                VALUE if is_argument => evaluation.arguments.push(Variable::new("", text)),
                VALUE => statement = Some(text),
                EXTENT => end = (first == document && second > offset).then(|| second - 1),
                ROUTINE => evaluation.routines.push(address(first)),
                CODE => evaluation.code = Some(address(first)..address(second)),
                UNTIL => evaluation.until = Some((address(first) * self.kind().word_size(), second as i64)),
                TOKEN => evaluation.token += &format!("{first}\n{second}\n"),
                OPERAND if !operands.contains(&text) => operands.push(text),
                TARGET => _ = evaluation.target.get_or_insert(text),
                _ => {}
            }
            is_argument = tag == VARIABLE;
        }
        evaluation.end = end.and_then(|end| self.written_at(document, end));
        for name in operands {
            evaluation.arguments.extend(self.operand(&name)?.map(|value| Variable::new(name, value)));
        }
        evaluation.text = match statement {
            Some(statement) => call_text(&(on_one_line(&statement) + " "), &evaluation.arguments),
            None => call_text(&brief(&evaluation.name), &evaluation.arguments),
        };
        evaluation.text.truncate(evaluation.text.trim_end().len());
        Ok(Some(evaluation))
    }

    fn ask_about_step(&mut self, document: usize, offset: usize) -> Result<Arc<[i64]>> {
        if self.fixed_steps.branch != self.timeline.branch() {
            self.fixed_steps = FixedSteps { branch: self.timeline.branch(), ..FixedSteps::default() };
        }
        if let Some(words) = self.fixed_steps.by_place.get(&(document, offset)) {
            return Ok(words.clone());
        }
        let source = self.machine().monitor().and_then(|monitor| monitor.document(document));
        let source = source.iter().flat_map(|source| source.text.get(offset..).unwrap_or_default());
        let source: String = source.take(SOURCE_GIVEN).map(|&byte| char::from(byte)).collect();
        let words = self.ask(Question::Step(&source))?.unwrap_or_default().words;
        let words: Arc<[i64]> = words.into();
        if words.last() == Some(&FIXED) {
            self.fixed_steps.by_place.insert((document, offset), words.clone());
        }
        Ok(words)
    }

    /// What can be told of a step without the processor's account of it.
    fn as_written(&mut self, mut evaluation: Evaluation) -> Result<Evaluation> {
        evaluation.name = self.step_names()?.into_iter().next().unwrap_or_default();
        let words = self.ask(Question::Frames)?.unwrap_or_default().words;
        // Where a step is a call, it is the innermost frame.
        match self.trees(&words)?.into_iter().next().filter(|frame| frame.internal && frame.name == evaluation.name) {
            Some(call) => {
                evaluation.arguments = call.children.into_iter().map(|it| Variable::new("", it.value)).collect();
                evaluation.text = call_text(&brief(&evaluation.name), &evaluation.arguments);
            }
            None => {
                let written = evaluation.position.as_ref().and_then(|position| self.step_excerpt(position));
                evaluation.text = written.unwrap_or_else(|| evaluation.name.clone());
            }
        }
        Ok(evaluation)
    }

    /// The value of a name in a statement, unless it has none: a subscript may be out of range, for one.
    fn operand(&mut self, name: &str) -> Result<Option<String>> {
        match self.language_text(name) {
            Err(Error::Refused(_)) => Ok(None),
            value => value,
        }
    }

    /// A step's source, from its first character to its last, on one line.
    pub fn written(&mut self, evaluation: &Evaluation) -> Option<String> {
        let start = evaluation.position.as_ref()?;
        let Some(end) = &evaluation.end else { return self.step_excerpt(start) };
        let source = self.source(start.source).filter(|source| matches!(source.id, SourceId::Document(_)))?;
        let lines = (start.line..=end.line).map(|number| {
            let limit = if number == end.line { end.column as usize } else { usize::MAX };
            let first = if number == start.line { start.column as usize - 1 } else { 0 };
            source.line(number).unwrap_or_default().chars().take(limit).skip(first).collect::<String>()
        });
        Some(on_one_line(&lines.collect::<Vec<_>>().join(" ")))
    }

    /// Moves from the start of a step to its end, where the language's data is next whole, and gives its own result:
    /// a call's value before anything more is done with it, or what a statement left in its target.
    pub(crate) fn run_to_result(&mut self, evaluation: &Evaluation) -> Result<Option<String>> {
        let mut traps = self.traps_at(&self.symbols.whole_addresses());
        let (start, end) = (self.step(), self.timeline.end());
        while self.step() < end && (self.step() == start || !self.is_whole()) {
            self.advance(end, Watcher::Traps(&mut traps))?;
        }
        self.return_traps(traps);
        if self.step() > start && self.is_whole() { self.result(evaluation, false) } else { Ok(None) }
    }

    /// Whether a call that began earlier is over. The language's data must be whole.
    pub(crate) fn is_over(&self, evaluation: &Evaluation) -> bool {
        let has_passed = |(address, bound)| cell(self.machine(), address) > bound;
        evaluation.until.is_none_or(has_passed) || !self.begins_step(Level::Language)
    }

    /// A step's own result, if this is its end; or, with `is_final`, what a call came to, if this is where it is first
    /// [over](Self::is_over).
    pub(crate) fn result(&mut self, evaluation: &Evaluation, is_final: bool) -> Result<Option<String>> {
        if let Some(target) = &evaluation.target {
            return self.operand(target);
        }
        if evaluation.token.is_empty() {
            return Ok(None);
        }
        let is_scanned = is_final && evaluation.outlasts_step();
        let words = self.ask(Question::Result { token: &evaluation.token, is_scanned })?.unwrap_or_default().words;
        Ok(answer::items(&words).find(|&(tag, ..)| tag == VALUE).map(|(.., value)| value))
    }
}
