//! TEMAC, the text macro compiler of the 7094; see `docs/languages/temac.md`.
//!
//! The compiler turns a deck into MAP. That is assembled above the TEMAC Processor, which it calls.

mod compiler;
pub(crate) mod reference;

use retrace_core::codes::bcd;
use retrace_core::i7094::entries::MONITOR_AREA;
use retrace_core::monitor::PROGRAM;
use retrace_core::{Address, MachineKind, Word};
use retrace_toolchain::assembler::{Assembly, Options, assemble};
use retrace_toolchain::bcpl::Apart;
use retrace_toolchain::debug::{DebugInfo, Line, Symbol, SymbolKind};
use retrace_toolchain::{Program, Segment, text};

use crate::{Form, Job, Language, LoadError, Loaded, Syntax, example, protocol};
use compiler::Compiled;
pub(crate) use compiler::survey;

pub static TEMAC: Language = Language {
    name: "temac",
    title: "TEMAC",
    endings: &["temac"],
    machines: &[MachineKind::I7094],
    default_machine: Some(MachineKind::I7094),
    form: Form::Text,
    options: &[],
    syntax: Syntax {
        keywords: KEYWORDS,
        comment_lines: &["* ", "**"],
        marks: &["*T", "$", "/"],
        step_lines: Some(compiler::step_lines),
        ..Syntax::PLAIN
    },
    examples: &[
        example!(
            "Counts the words of a text tape (--attach TEXT=harbour.txt)",
            "temac/frequency.temac",
            "temac/harbour.txt"
        ),
        example!("Cleans up garbled teletype copy", "temac/garble.temac"),
    ],
    load,
};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ALF", "DEFP", "DEFS", "DEFW", "DEFM", "DEFL", "DEFC", "SEGLP", "SEGLS", "SEGHP", "SEGHS", "SELPP", "SELSS",
    "SELWW", "SELMM", "SELLL", "COLSP", "COLWS", "COLLM", "OMTP", "OMTS", "OMTW", "INCP", "INCS", "INCW", "MTYP",
    "MTYS", "MTYM", "REFP", "REFS", "REFW", "REFM", "REFL", "EXTWL", "EXTHL", "EXTHW", "EXTHH", "EXTWW", "EXTWH",
    "EXTFW", "EXTFH", "EXTSL", "EXTSH", "EXTSS", "EDTWL", "EDTHL", "EDTHW", "EDTHH", "EDTWW", "EDTWH", "EDTFW", "EDTFH",
    "CVTCW", "CVTCH", "CVTCL", "CVTLS", "CVTLH", "CVTLL", "MOVELL", "MOVEMM", "REPTCL", "REPTLM", "CVNWC", "CVNHC",
    "CVNSL", "ENTER", "LKP", "COMWW", "COMWF", "COMFW", "COMHH", "COMFH", "COMHF", "COMHW", "COMWH", "LOCWS", "LOCHS",
    "LOCHH", "LOCWH", "LOCWF", "LOCHF", "LOCFS", "LOCLS", "LOCLH", "LOCWM", "LOCHM", "FINDCL", "READ", "WRITE", "OPEN",
    "CLOSE", "REW", "WEF", "BSR", "BSF", "MOVAD", "IF", "BRANI", "BRANL", "GOTO", "START", "FINISH", "DO", "EXIT",
    "RETURN", "DISPC", "DISPI", "DISPL", "FILE", "END", "ONE", "SEQ", "SET", "ALL", "AS", "TO", "INTO", "IN", "ON",
    "BY", "FROM", "BOX", "THEN", "YES", "ELSE", "ERR", "EOF", "EOT",
];

/// The files from `answers.b` on are only for the debugger.
const PROCESSOR: &[protocol::File] = protocol::files!("temac" in "processor":
    "layout.b", "statements.b", "operands.b", "structure.b", "text.b", "cells.b", "compare.b", "print.b", "tape.b",
    "files.b", "show.b", "answers.b", "names.b", "steps.b", "outline.b",
);

/// The unit whose text the Processor copies to standard error before the deck starts.
const WARNINGS: &str = "compiler-warnings";
/// Where the Processor finds the deck, as `layout.b` describes it. The Processor and its stack lie below.
const MAILBOX: Address = 0o25000;
const DECK_ORIGIN: Address = 0o26000;
/// Ample for the Processor, which recurses only from a paragraph down to its words.
const STACK_WORDS: usize = 500;

/// The letters from 0xC0 on in ISO 8859-1, and again from 0xE0 on, without their accents.
const UNACCENTED: &[u8; 32] = b"AAAAAAACEEEEIIIIDNOOOOO OUUUUYTS";

fn load(job: &Job) -> Result<Loaded, LoadError> {
    let compiled = compiler::compile(job)?;
    let options = Options { listing: job.listing, free_form: true, origin: Some(DECK_ORIGIN) };
    let deck = assemble(job.machine, &compiled.map, &options).map_err(|errors| compiled.blame(errors, &job.source))?;
    let mut program = processor(job, end_of_deck(&deck))?;
    let end = |segment: &Segment| segment.address as usize + segment.cells.len();
    let mut below = program.segments.iter().filter(|segment| segment.address < MAILBOX);
    debug_assert!(below.all(|segment| end(segment) + STACK_WORDS <= MAILBOX as usize));
    let free = program.segments.iter().map(end).max().unwrap_or_default() as Word;
    program.segments.push(mailbox(&deck, free.max(end_of_deck(&deck))));
    let Compiled { map, data, readers, mut warnings, .. } = compiled;
    if program.debug.protocol.is_none() {
        warnings += &format!(
            "{}: warning: the job leaves only {} words of storage, too few for the routines that answer the debugger; \
             it runs, but can be debugged only as MAP, with no language level\n",
            job.source.name,
            Word::from(MONITOR_AREA).saturating_sub(end_of_deck(&deck)),
        );
    }
    add_deck(&mut program, deck.into_program(map, TEMAC.name)?);

    let mut loaded = Loaded::new(program, job)?;
    loaded.provide(PROGRAM, &job.source.name, text::to_latin1_lossy(&job.source.text));
    if !warnings.is_empty() {
        loaded.provide(WARNINGS, WARNINGS, text::to_latin1_lossy(&warnings));
        if job.listing {
            loaded.listing += &warnings;
        }
    }
    for file in readers {
        loaded.provide(&file, &job.source.name, text::to_latin1_lossy(&data));
    }
    Ok(loaded)
}

/// The Processor. Its answers to the debugger go after the deck, whose addresses therefore never depend on them.
fn processor(job: &Job, end_of_deck: Word) -> Result<Program, LoadError> {
    let first = PROCESSOR.iter().position(|(name, _)| name.ends_with("answers.b")).unwrap_or_default();
    let job = Job { listing: false, ..job.clone() };
    let compile = |origin| {
        protocol::compile_apart(
            &job,
            TEMAC.name,
            PROCESSOR,
            &[],
            Some(&Apart { sources: first..PROCESSOR.len(), origin }),
        )
    };
    compile((end_of_deck as Address).max(DECK_ORIGIN)).or_else(|_| {
        // The deck leaves no room for them. It runs all the same, and has no language level.
        let mut program = compile(DECK_ORIGIN)?;
        let DebugInfo { lines, routines, symbols, frame_rows, protocol, .. } = &mut program.debug;
        program.segments.retain(|segment| segment.address < MAILBOX);
        lines.retain(|line| line.start < MAILBOX);
        routines.retain(|routine| routine.start < MAILBOX);
        symbols.retain(|symbol| symbol.kind != SymbolKind::Code || symbol.value < MAILBOX.into());
        frame_rows.retain(|&(address, _)| address < MAILBOX);
        *protocol = None;
        Ok(program)
    })
}

/// The first word that the deck does not use.
fn end_of_deck(deck: &Assembly) -> Word {
    let data_ends = deck.symbols.iter().filter_map(|symbol| match symbol.kind {
        SymbolKind::Data { length, count, .. } => Some(symbol.value as Word + Word::from(length * count)),
        _ => None,
    });
    let free = deck.placements.iter().map(|placement| Word::from(placement.end));
    // Blank common fills nothing, and the monitor's entries are no part of the deck.
    let limit = Word::from(MONITOR_AREA);
    free.chain(data_ends.filter(|&end| end <= limit)).max().unwrap_or(limit)
}

fn mailbox(deck: &Assembly, free: Word) -> Segment {
    let link = deck.symbol(".LINK").unwrap_or_default() as Word;
    let graphics = (0..64).map(|code| (code, bcd::decode(code)));
    let plain = |character: u8| if character < 0xC0 { character } else { UNACCENTED[usize::from(character % 32)] };
    let codes = (0..=u8::MAX).map(|character| (character, bcd::encode(plain(character)).unwrap_or(bcd::BLANK)));
    let difference = |(from, to): (u8, u8)| MachineKind::I7094.word(i64::from(to) - i64::from(from));
    Segment { address: MAILBOX, cells: [link, free].into_iter().chain(graphics.chain(codes).map(difference)).collect() }
}

/// Puts the deck above the Processor. At the processor level its MAP is one more source.
fn add_deck(program: &mut Program, deck: Program) {
    let debug = &mut program.debug;
    let source = debug.sources.len() as u32;
    debug.sources.extend(deck.debug.sources);
    debug.lines.extend(deck.debug.lines.into_iter().map(|line| Line { source, ..line }));
    debug.symbols.extend(deck.debug.symbols.into_iter().map(|symbol| Symbol { source, ..symbol }));
    debug.routines.extend(deck.debug.routines);
    // A deck's own ORG may have put code anywhere.
    debug.lines.sort_by_key(|line| line.start);
    debug.routines.sort_by_key(|routine| routine.start);
    program.segments.extend(deck.segments);
    program.listing = deck.listing;
}
