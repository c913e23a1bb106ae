//! Putting a question to a language processor; see `docs/protocol.md`.
//!
//! The throwaway copy is the machine itself, with a journal of its writes that is played back afterward. That costs
//! what the answer costs, where a real copy would cost all of storage.

use std::ops::Range;

use retrace_core::monitor::QUESTION;
use retrace_core::{Address, Blob, Ending, Exit, Machine, Observer, Output, Storage, Word};
use retrace_snapshot::Control;
use retrace_toolchain::debug::Protocol;
use retrace_toolchain::text::to_latin1_lossy;
use rustc_hash::FxHashMap;

use crate::error::refused;
use crate::{Error, Moment, Result};

/// Enough to list several million characters, and a second or two if the processor loops.
const MOST_STEPS: u64 = 100_000_000;
const STEPS_BETWEEN_CHECKS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Question<'a> {
    Frames,
    Variables(usize),
    Value(&'a str),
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
            Self::Value(name) => (3, Some(format!("{name}\n"))),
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
    /// The storage on which a value depends.
    pub read: Vec<Range<Address>>,
    /// The words that an assignment changed.
    pub changed: Vec<(Address, Word)>,
    /// The instructions that it took.
    steps: u64,
}

struct Journal {
    word_size: Address,
    bytes_per_word: usize,
    follows_reads: bool,
    /// By word number: its old bytes if it was written, and whether it was read first.
    words: FxHashMap<Address, (Option<[u8; 8]>, bool)>,
}

impl Journal {
    fn numbers(&self, address: Address, length: Address) -> Range<Address> {
        address / self.word_size..(address + length).div_ceil(self.word_size)
    }

    fn bytes(&self, number: Address) -> Range<usize> {
        number as usize * self.bytes_per_word..(number as usize + 1) * self.bytes_per_word
    }

    fn read_ranges(&self) -> Vec<Range<Address>> {
        let mut numbers: Vec<_> = self.words.iter().filter(|(_, (_, read))| *read).map(|(&number, _)| number).collect();
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|one, next| one + 1 == *next);
        runs.map(|run| run[0] * self.word_size..(run[run.len() - 1] + 1) * self.word_size).collect()
    }

    fn written(&self, storage: &Storage) -> Vec<(Address, Word)> {
        let addresses =
            self.words.iter().filter(|(_, (old, _))| old.is_some()).map(|(number, _)| number * self.word_size);
        addresses.filter_map(|address| Some((address, storage.word(address)?))).collect()
    }

    fn undo(&self, storage: &mut Storage) {
        for (&number, (old, _)) in &self.words {
            if let (Some(old), Some(bytes)) = (old, storage.parts_mut().0.get_mut(self.bytes(number))) {
                bytes.copy_from_slice(&old[..self.bytes_per_word]);
            }
        }
    }
}

impl Observer for Journal {
    fn read(&mut self, address: Address, length: Address) {
        if self.follows_reads {
            for number in self.numbers(address, length) {
                // Writing part of a word leaves the rest as it was, so a later read may still depend on that.
                let entry = self.words.entry(number).or_insert((None, true));
                entry.1 |= entry.0.is_none();
            }
        }
    }

    fn write(&mut self, address: Address, length: Address, bytes: &[u8]) {
        for number in self.numbers(address, length) {
            let Some(word) = bytes.get(self.bytes(number)) else { return };
            self.words.entry(number).or_default().0.get_or_insert_with(|| {
                let mut old = [0; 8];
                old[..word.len()].copy_from_slice(word);
                old
            });
        }
    }
}

impl Moment {
    /// Asks about the last step at which the language's data was whole, or returns `None` if there has been none.
    pub(crate) fn ask(&mut self, question: Question<'_>) -> Result<Option<Answer>> {
        let (protocol, control) = (self.symbols.debug.protocol, self.timeline.control().clone());
        let asked = self.whole()?.zip(protocol);
        let answer =
            asked.map(|(cursor, protocol)| ask(cursor.machine_mut(), protocol, question, &control)).transpose()?;
        self.answering += answer.as_ref().map_or(0, |answer| answer.steps);
        Ok(answer)
    }
}

fn ask(machine: &mut dyn Machine, protocol: Protocol, question: Question<'_>, control: &Control) -> Result<Answer> {
    let kind = machine.setup().kind;
    let mut journal = Journal {
        word_size: kind.word_size(),
        bytes_per_word: Storage::bytes_per_word(kind),
        follows_reads: matches!(question, Question::Value(_)),
        words: FxHashMap::default(),
    };
    let saved = machine.save();
    let (code, text) = question.code_and_text();
    if let Some((monitor, text)) = machine.monitor_mut().zip(text) {
        monitor.provide(QUESTION, QUESTION, Blob::new(to_latin1_lossy(&text)));
    }
    if machine.storage().word(protocol.question).is_some() {
        journal.write(protocol.question, kind.word_size(), machine.storage().bytes());
        machine.storage_mut().set_word(protocol.question, code);
    }
    let ran = run(machine, &mut journal, control);
    let changed =
        if matches!(question, Question::Assign(..)) { journal.written(machine.storage()) } else { Vec::new() };
    journal.undo(machine.storage_mut());
    machine.restore(&saved).map_err(|error| refused(error.to_string()))?;
    let (words, steps) = ran?;
    Ok(Answer { words, read: journal.read_ranges(), changed, steps })
}

fn run(machine: &mut dyn Machine, journal: &mut Journal, control: &Control) -> Result<(Vec<i64>, u64)> {
    let failed = |cause: &str| refused(format!("the language processor could not answer: {cause}"));
    let (mut words, mut steps) = (Vec::new(), 0);
    while steps < MOST_STEPS {
        let run = machine.run_observed(STEPS_BETWEEN_CHECKS, journal);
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
