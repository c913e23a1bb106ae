//! TTM, Caine and Gordon's macro language, on the System/360. The processor is the guest code in this folder.

pub(crate) mod reference;

use retrace_core::MachineKind;
use retrace_core::codes::ebcdic;
use retrace_core::media::COLUMNS;
use retrace_toolchain::debug::Source;
use retrace_toolchain::{Diagnostic, text};

use crate::language::lines_where;
use crate::{Form, Job, Language, LanguageOption, LoadError, Loaded, Survey, Syntax, example, protocol};

const CARDS: &str = "cards";
const LIBRARY: &str = "library";

pub(crate) static TTM: Language = Language {
    name: "ttm",
    title: "TTM",
    endings: &["ttm"],
    machines: &[MachineKind::S360],
    default_machine: Some(MachineKind::S360),
    form: Form::Text,
    options: &[
        LanguageOption { name: CARDS, value: None, help: "Read the file as a deck of cards, under the batch monitor" },
        LanguageOption { name: LIBRARY, value: Some("FILE"), help: "Keep the library of STORE and COPY in FILE" },
    ],
    syntax: Syntax {
        keywords: BUILT_INS,
        escape: Some('@'),
        name_characters: &['?'],
        marks: &["##<", "#<", "<", ">", ";"],
        step_lines: Some(lines_with_calls),
        ..Syntax::PLAIN
    },
    examples: &[
        example!("An invoice with a bug to hunt backward: the tax is far too high", "ttm/invoice.ttm"),
        example!("The towers of Hanoi, by recursion", "ttm/hanoi.ttm"),
        example!("Counts the words of standard input, with classes and residual pointers", "ttm/words.ttm"),
        example!("A deck that writes assembler from its data cards; run it with --cards", "ttm/deck.ttm"),
    ],
    load,
};

#[rustfmt::skip]
const BUILT_INS: &[&str] = &[
    "ABS", "AD", "AP", "BREAK", "CC", "CCL", "CD", "CDSW", "CF", "CN", "COPY", "CP", "CR", "CS", "DCL", "DELETE",
    "DES", "DNCL", "DS", "DV", "DVR", "ECL", "EOS", "EQ", "EQ?", "ES", "FLIP", "FM", "FMSW", "FOR", "FORSW", "GN",
    "GT", "GT?", "INSW", "ISC", "LIBS", "LT", "LT?", "MU", "NAMES", "NDF", "NORM", "PAGE", "PDF", "PK", "PKSW",
    "PS", "RRP", "SC", "SCC", "SCL", "SCN", "SN", "SP", "SS", "STORE", "SU", "TABS", "TCL", "TF", "THD", "TIME",
    "TN", "TRL", "TTMSW", "XTIME", "ZLC", "ZLCP",
];

const BCPL: &[protocol::File] = protocol::files!("ttm":
    "main.b", "text.b", "storage.b", "scan.b", "call.b", "expansions.b", "dictionary.b", "built_ins.b", "strings.b",
    "selection.b", "utilities.b", "arithmetic.b", "library.b", "library_copies.b", "library_file.b", "input.b",
    "output.b", "format.b", "errors.b", "names.b", "frames.b", "steps.b", "outline.b", "variables.b",
);

const ASSEMBLER: &[protocol::File] = protocol::files!("ttm": "decimal.bal", "text.bal");

fn load(job: &Job) -> Result<Loaded, LoadError> {
    let collation = collation();
    let bcpl = [BCPL, &[protocol::SORT, ("ttm/collation.b", &collation)]].concat();
    let mut processor = protocol::compile(job, TTM.name, &bcpl, ASSEMBLER)?;
    processor.debug.carriers.push("scan_program".to_owned());
    let mut loaded = Loaded::new(processor, job)?;
    loaded.provide_program(&job.source)?;
    loaded.provide_title(&job.source);
    if job.option(CARDS).is_some() {
        check_deck(&job.source)?;
        loaded.provide(CARDS, CARDS, Vec::new());
    }
    if let Some(path) = job.option(LIBRARY) {
        loaded.attach(LIBRARY, path);
    }
    Ok(loaded)
}

fn lines_with_calls(text: &str) -> Vec<u32> {
    lines_where(text, |line| line.contains("#<"))
}

/// A line with no call of its own goes on with the call that is open at its start. One that is in brackets does not:
/// it is text to be scanned later.
pub(crate) fn survey(text: &str) -> Survey {
    let (mut continuations, mut open) = (Vec::new(), Vec::<Option<u32>>::new());
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(&Some(first)) = open.last().filter(|_| !line.contains("#<")) {
            continuations.push((number, first));
        }
        let (mut characters, mut previous) = (line.chars(), None);
        while let Some(character) = characters.next() {
            match character {
                '@' => _ = characters.next(),
                '<' => open.push((previous == Some('#')).then_some(number)),
                '>' => _ = open.pop(),
                _ => {}
            }
            previous = Some(character);
        }
    }
    Survey::of(continuations)
}

/// The table by which the processor, whose characters are ISO 8859-1, collates as EBCDIC does.
fn collation() -> String {
    let row = |codes: &[u8]| codes.iter().map(|code| format!("#X{code:02X}")).collect::<Vec<_>>().join(", ");
    let rows: Vec<String> = ebcdic::FROM_LATIN1.chunks(16).map(row).collect();
    format!("// The EBCDIC code of each character.\nSTATIC\n{{ ebcdic = TABLE\n    {}\n}}\n", rows.join(",\n    "))
}

/// Refuses a deck with a line that no card could hold.
fn check_deck(deck: &Source) -> Result<(), Diagnostic> {
    let too_long = |line: &str| text::card_image(line).trim_end_matches(' ').chars().count() > COLUMNS;
    let Some((number, line)) = (1..).zip(deck.text.lines()).find(|(_, line)| too_long(line)) else { return Ok(()) };
    let column = line.chars().count().min(COLUMNS + 1) as u32;
    let message = "a card has 80 columns; continue the program with a mark in column 72, or leave out --cards";
    Err(Diagnostic::new(deck, number, column, message))
}
