//! The TEMAC compiler: a job's decks to MAP.
//!
//! After the job's own decks come two of the compiler's: one for the files, and the linkage to the Processor.

mod arithmetic;
mod calls;
mod control;
mod deck;
mod define;
mod error;
mod map;
mod moving;
mod objects;
mod operand;
mod operation;
mod pointers;
mod program;
mod storage;
mod structural;
mod survey;
mod testing;
mod verb;
mod warnings;
mod words;

use std::collections::HashSet;

use retrace_core::monitor::is_tape_image;
use retrace_toolchain::debug::Source;
use retrace_toolchain::{Diagnostic, Diagnostics, text};

use crate::{Job, LoadError};
use deck::{Card, JobCards, LONGEST_JOB};
use error::Error;
use map::{Output, line};
use objects::{Kind, SYSTEM_CELLS};
use program::DeckCompiler;
use storage::{DBUG_KIND, end_of_directory, entry, labelled};
pub(super) use survey::step_lines;
pub(crate) use survey::survey;

const LINKAGE: &str = include_str!("../processor/linkage.map");
/// The file that every job has, whether or not it has a card for it.
const RUNLOG: &str = "RUNLOG FILE    ,OU1,OUTPUT,BLK=22";
/// The library's routines, which a job's own labels hide.
const LIBRARY: [(&str, &str); 4] = [("SNAP", ".SNAP"), ("PDUMP", ".PDUMP"), ("DUMP", ".DUMP"), ("EXIT", ".STOP")];
/// Words that the Processor keeps for a file, beyond those that MAP provides.
const FILE_STATE: usize = 4;
/// Errors reported, after which the rest are unlikely to be read.
const MOST_ERRORS: usize = 100;

/// Where a file's blocks are kept. Numbered as in `tape.b`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    Text,
    Image,
    Reader,
    Printer,
}

pub(super) struct Compiled {
    pub map: Source,
    /// The data cards, and the files that read them.
    pub data: String,
    pub readers: Vec<String>,
    pub warnings: String,
    origins: Vec<(u32, bool)>,
}

impl Compiled {
    /// The assembler's errors, at the cards that caused them.
    pub fn blame(&self, Diagnostics(errors): Diagnostics, source: &Source) -> Diagnostics {
        let origin = |line: u32| self.origins.get(line.checked_sub(1)? as usize).copied();
        let blame = |error: Diagnostic| {
            let message = match error
                .message
                .rsplit_once("on line ")
                .and_then(|(head, line)| Some((head, origin(line.parse().ok()?)?)))
            {
                Some((head, (line, _))) => format!("{head}on line {line}"),
                None => error.message,
            };
            match origin(error.line) {
                Some((line, true)) => Diagnostic::on_card(source, line, error.column, message),
                Some((line, false)) => Diagnostic::new(source, line, 1, message),
                None => Diagnostic::in_file(&source.name, message),
            }
        };
        let mut errors: Vec<Diagnostic> = errors.into_iter().map(blame).collect();
        errors.sort_by_key(|error| error.line);
        errors.dedup();
        Diagnostics(errors)
    }
}

pub(super) fn compile(job: &Job) -> Result<Compiled, LoadError> {
    let mut cards = JobCards::read(&job.source.text);
    if let Some(line) = cards.excess_line {
        let message = format!("a job can have {LONGEST_JOB} characters before its data cards");
        return Err(Diagnostic::new(&job.source, line, 1, message).into());
    }
    cards.files.push(Card { line: 1, offset: 0, text: RUNLOG.into() });
    let mut files = HashSet::new();
    cards.files.retain(|card| files.insert(card.fields()[0].to_owned()));

    let (mut output, mut errors, mut warnings) = (Output::default(), Vec::new(), Vec::new());
    let mut compiler = DeckCompiler {
        map_names: &cards.map_names,
        files: &files,
        output: &mut output,
        errors: &mut errors,
        warnings: &mut warnings,
    };
    let starts: Vec<bool> = cards.decks.iter().zip(0..).map(|(deck, number)| compiler.compile(deck, number)).collect();
    if cards.entry.is_none() && starts.first() != Some(&true) && errors.is_empty() {
        let message = "the program has no START statement; begin it with one such as *T NAME START FIRST$".into();
        errors.push(Error { place: (1, 1), message });
    }
    let in_data =
        text::foreign(&job.source.text).filter(|found| cards.data_line.is_some_and(|line| found.line >= line));
    let mut errors = diagnostics(errors, &job.source);
    errors.0.extend(in_data.take(MOST_ERRORS).map(|found| found.diagnostic(&job.source)));
    if !errors.0.is_empty() {
        return Err(errors.into());
    }
    if let Some(stray) =
        job.attachments.iter().find(|attachment| !files.contains(&attachment.unit.to_ascii_uppercase()))
    {
        return Err(LoadError::Usage(format!("no FILE card defines {}, so nothing can be attached to it", stray.unit)));
    }
    let readers = write_files(job, &cards, &mut output);
    write_linkage(&cards, &mut output);
    let map = Source::new(format!("{}.map", job.source.name), output.text);
    let warnings = warnings::text(&warnings[..warnings.len().min(MOST_ERRORS)], &job.source);
    Ok(Compiled { map, data: cards.data, readers, warnings, origins: output.origins })
}

fn diagnostics(mut errors: Vec<Error>, source: &Source) -> Diagnostics {
    errors.sort();
    errors.dedup();
    let located =
        |Error { place: (line, column), message }: &Error| Diagnostic::on_card(source, *line, *column, message);
    let mut all: Vec<Diagnostic> = errors.iter().take(MOST_ERRORS).map(located).collect();
    if errors.len() > MOST_ERRORS {
        all.push(Diagnostic::in_file(
            &source.name,
            format!("{} more errors are not shown", errors.len() - MOST_ERRORS),
        ));
    }
    Diagnostics(all)
}

/// Writes the deck of the files, and gives the names of those that are to read the data cards.
fn write_files(job: &Job, cards: &JobCards, output: &mut Output) -> Vec<String> {
    let mut readers = Vec::new();
    output.verbatim("$IBMAP FILES");
    output.put(line("ENTRY", ".FILES,.FILEN"));
    output.put(line("EQU", cards.files.len()).labelled(".FILEN"));
    output.put(line("NULL", "").labelled(".FILES"));
    for card in &cards.files {
        let [name, _, operands] = card.fields();
        let attached = job.attachments.iter().rfind(|attachment| attachment.unit.eq_ignore_ascii_case(name));
        let medium = match (operands.split(',').nth(1).unwrap_or_default().trim_start_matches("SYS"), attached) {
            ("OU1" | "OU", None) => Medium::Printer,
            (_, Some(attachment)) if is_tape_image(&attachment.path.to_string_lossy()) => Medium::Image,
            ("IN1" | "IN", None) if cards.data.is_empty() => Medium::Reader,
            ("IN1" | "IN", None) => {
                readers.push(name.to_owned());
                Medium::Text
            }
            _ => Medium::Text,
        };
        output.copy(card);
        output.put(line("BSS", FILE_STATE));
        output.put(line("DEC", medium as u8).remark("TEXT, IMAGE, READER OR PRINTER"));
        output.put(line("DEC", u8::from(card.text.contains("MULTIREEL"))).remark("WHETHER IT IS MULTIREEL"));
    }
    let directory = format!(".DIR{}", cards.decks.len());
    let cells = SYSTEM_CELLS.into_iter().zip([DBUG_KIND, Kind::Cell as usize]);
    let entries =
        cells.flat_map(|(name, kind)| entry(name, name, false, kind)).chain(end_of_directory(".FILES", "*+2", "0"));
    output.put(line("ENTRY", &directory));
    labelled(&directory, entries).into_iter().for_each(|entry| output.put(entry));
    output.put(line("END", ""));
    readers
}

fn write_linkage(cards: &JobCards, output: &mut Output) {
    output.verbatim("$IBMAP LINK");
    let main = cards.entry.as_ref().map_or_else(
        || ".MAIN0".into(),
        |card| {
            output.source_line = card.line;
            let name = card.fields()[1];
            cards.decks.iter().position(|deck| deck.name == name).map_or(name.into(), |number| format!(".MAIN{number}"))
        },
    );
    output.put(line("EQU", main).labelled(".MAIN"));
    for (name, routine) in LIBRARY.into_iter().filter(|(name, _)| !cards.map_names.contains(*name)) {
        output.put(line("ENTRY", name));
        output.put(line("EQU", routine).labelled(name));
    }
    output.verbatim(LINKAGE);
    output.put(line("END", ""));
}
