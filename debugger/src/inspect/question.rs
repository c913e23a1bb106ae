//! Putting a question to a language processor; see `docs/protocol.md`.
//!
//! The throwaway copy is the machine itself, with a journal of its writes that is played back afterward. That costs
//! what the answer costs, where a real copy would cost all of storage.

use std::ops::Range;

use retrace_core::monitor::QUESTION;
use retrace_core::{Address, Blob, Ending, Exit, Journal, Machine, Observer, Output, Word};
use retrace_snapshot::Control;
use retrace_toolchain::debug::Protocol;
use retrace_toolchain::text::to_latin1_lossy;

use crate::error::refused;
use crate::protocol::cell;
use crate::{Error, Moment, Result};

/// Enough to list several million characters, and a second or two if the processor loops.
const MOST_STEPS: u64 = 100_000_000;
const STEPS_BETWEEN_CHECKS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Question<'a> {
    Frames,
    /// At most this many of the innermost frames.
    InnerFrames(u32),
    Outline(&'a str),
    Slots {
        handle: u32,
        first: u32,
        last: u32,
    },
    /// The variables of a slot.
    Listing(u32),
    /// The same as `Value`, while noting what the processor reads.
    ValueAndReads(&'a str),
    Variables(usize),
    Value(&'a str),
    Print(&'a str),
    Assign(&'a str, &'a str),
    StepNames,
    /// With the source, from where the step was written.
    Step(&'a str),
    Result {
        token: &'a str,
        is_scanned: bool,
    },
    Error,
}

impl Question<'_> {
    fn code_and_text(self) -> (Word, Option<String>) {
        match self {
            Self::Frames => (1, None),
            Self::Variables(frame) => (2, Some(format!("{frame}\n"))),
            Self::Outline(name) => (6, Some(format!("{name}\n"))),
            Self::Slots { handle, first, last } => (7, Some(format!("{handle} {first} {last}\n"))),
            Self::Listing(slot) => (8, Some(format!("{slot}\n"))),
            Self::InnerFrames(most) => (9, Some(format!("{most}\n"))),
            Self::Value(name) | Self::ValueAndReads(name) => (3, Some(format!("{name}\n"))),
            Self::Print(name) => (20, Some(format!("{name}\n"))),
            Self::Assign(name, value) => (4, Some(format!("{name}\n{value}"))),
            Self::StepNames => (5, None),
            Self::Step(source) => (10, Some(source.to_owned())),
            Self::Result { token, is_scanned } => (11 + Word::from(is_scanned), Some(token.to_owned())),
            Self::Error => (13, None),
        }
    }
}

#[derive(Default)]
pub(crate) struct Answer {
    /// What the processor reported.
    pub words: Vec<i64>,
    /// The storage that it read, if that was asked for.
    pub read: Vec<Range<Address>>,
    /// The words that an assignment changed.
    pub changed: Vec<(Address, Word)>,
    /// The instructions that it took.
    steps: u64,
}

impl Moment {
    /// Asks about the last step at which the language's data was whole, or returns `None` if there has been none.
    pub(crate) fn ask(&mut self, question: Question<'_>) -> Result<Option<Answer>> {
        let (Some(protocol), Some(_)) = (self.symbols.debug.protocol, self.whole()?) else { return Ok(None) };
        self.journal.follows_reads = matches!(question, Question::ValueAndReads(_));
        let scratch = if self.journal.follows_reads { self.free_stack() } else { 0..0 };
        let cursor = if self.is_whole() { &mut self.cursor } else { &mut self.scout };
        let answer =
            ask(cursor.machine_mut(), &mut self.journal, protocol, question, &scratch, self.timeline.control())?;
        self.answering += answer.steps;
        self.questions += 1;
        Ok(Some(answer))
    }

    /// The storage between the processor's stack and its heap. What is left there means nothing to an answer.
    fn free_stack(&self) -> Range<Address> {
        let (machine, word_size) = (self.whole_machine(), i64::from(self.kind().word_size()));
        let heap = self.symbols.heap_bottom.map_or(0, |address| cell(machine, address) * word_size);
        match [self.symbols.innermost(machine).frame, heap].map(Address::try_from) {
            [Ok(stack @ 1..), Ok(heap)] => {
                // A compiled program may lie between the two, as a TEMAC deck does.
                let lines = &self.symbols.debug.lines;
                let code = lines.get(lines.partition_point(|row| row.start < stack));
                stack..code.map_or(heap, |row| row.start.min(heap))
            }
            _ => 0..0,
        }
    }

    /// How many questions the language's processor has been asked, and the instructions that it has run to answer.
    #[doc(hidden)]
    pub fn questions_asked(&self) -> (u64, u64) {
        (self.questions, self.answering)
    }
}

fn ask(
    machine: &mut dyn Machine,
    journal: &mut Journal,
    protocol: Protocol,
    question: Question<'_>,
    scratch: &Range<Address>,
    control: &Control,
) -> Result<Answer> {
    let saved = machine.save();
    let (code, text) = question.code_and_text();
    if let Some((monitor, text)) = machine.monitor_mut().zip(text) {
        monitor.provide(QUESTION, QUESTION, Blob::new(to_latin1_lossy(&text)));
    }
    if machine.storage().word(protocol.question).is_some() {
        journal.write(protocol.question, machine.setup().kind.word_size(), machine.storage().bytes());
        machine.storage_mut().set_word(protocol.question, code);
    }
    let ran = run(machine, journal, control);
    let changed =
        if matches!(question, Question::Assign(..)) { journal.written(machine.storage()) } else { Vec::new() };
    let read = journal.read_ranges(scratch);
    journal.undo(machine.storage_mut());
    machine.restore(&saved).map_err(|error| refused(error.to_string()))?;
    let (words, steps) = ran?;
    Ok(Answer { words, read, changed, steps })
}

fn run(machine: &mut dyn Machine, journal: &mut Journal, control: &Control) -> Result<(Vec<i64>, u64)> {
    let failed = |cause: &str| refused(format!("the language processor could not answer: {cause}"));
    let (mut words, mut steps) = (Vec::new(), 0);
    while steps < MOST_STEPS {
        let run = match journal.follows_reads {
            true => machine.run_observed(STEPS_BETWEEN_CHECKS, journal),
            false => machine.run_journaled(STEPS_BETWEEN_CHECKS, journal),
        };
        steps += run.steps.max(1);
        for output in machine.take_output() {
            if let Output::Report(report) = output {
                words = report;
            }
        }
        match (run.exit, machine.ending()) {
            (_, Some(Ending::Normal(_))) => return Ok((words, steps)),
            (_, Some(Ending::Failed(message))) => return Err(failed(&message)),
            (Exit::Request(_), _) => return Err(failed("it would have to read something first")),
            _ if control.is_interrupted() => return Err(Error::INTERRUPTED),
            _ => {}
        }
    }
    Err(failed("it took too long"))
}
