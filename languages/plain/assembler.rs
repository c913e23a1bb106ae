//! Programs in a machine's own assembler language.

use retrace_core::MachineKind;
use retrace_toolchain::assembler::{Linker, Options, continuations};
use retrace_toolchain::debug::Source;
use retrace_toolchain::text;

use super::bal::{self, DIALECT};
use super::sources::{INCLUDE, LINK, Sources};
use crate::{Environment, Form, Job, Language, LanguageOption, LoadError, Loaded, Survey, Syntax, example};

/// Cards on which a star in column 1 makes a comment.
const CARDS: Syntax = Syntax { comment_lines: &["*"], fields: true, ..Syntax::PLAIN };

pub static MAP: Language = Language {
    name: "map",
    title: "MAP",
    endings: &["map", "fap"],
    machines: &[MachineKind::I7094],
    default_machine: Some(MachineKind::I7094),
    form: Form::Text,
    options: &[LINK, INCLUDE],
    syntax: Syntax { name_characters: &['.', '_', '$'], ..CARDS },
    examples: &[example!("Primes by the sieve, with a macro and a subroutine in a second deck", "map/primes.map")],
    load: |job| load_map(job, Environment::DISK),
};

pub static BAL: Language = Language {
    name: "bal",
    title: "System/360 assembler",
    endings: &["bal", "asm", "mlc", "jcl", "job"],
    machines: &[MachineKind::S360],
    default_machine: Some(MachineKind::S360),
    form: Form::Text,
    options: &[
        LINK,
        INCLUDE,
        LanguageOption {
            name: DIALECT,
            value: Some("SYSTEM"),
            help: "The system that the program was written for: os, mvs, assist, z390 or pc370",
        },
    ],
    syntax: Syntax { quotes: &['\''], name_characters: &['@', '#', '$', '_', '&'], ..CARDS },
    examples: &[example!("A sales report from data cards, with a macro, packed decimal and its JCL", "bal/sales.jcl")],
    load: |job| bal::load(job, Environment::DISK),
};

pub static MACRO_10: Language = Language {
    name: "macro10",
    title: "MACRO-10",
    endings: &["mac"],
    machines: &[MachineKind::Pdp10],
    default_machine: Some(MachineKind::Pdp10),
    form: Form::Text,
    options: &[LINK, INCLUDE],
    syntax: Syntax {
        line_comments: &[";"],
        quotes: &['"'],
        name_characters: &['.', '$', '%'],
        marks: &["[", "]", "<", ">", "@"],
        fields: true,
        ..Syntax::PLAIN
    },
    examples: &[example!(
        "Counts letters, with byte pointers, a macro and a recursive subroutine",
        "macro10/words.mac"
    )],
    load: |job| load_macro_10(job, Environment::DISK),
};

pub fn survey_map(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::I7094, text))
}

pub fn survey_bal(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::S360, text))
}

pub fn survey_macro_10(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::Pdp10, text))
}

/// The assembler language of a machine.
pub(super) fn language_of(kind: MachineKind) -> &'static Language {
    match kind {
        MachineKind::I7094 => &MAP,
        MachineKind::S360 => &BAL,
        MachineKind::Pdp10 => &MACRO_10,
    }
}

/// A linker for a job's sources. A listing can be made of a program that lacks some of its modules.
pub(super) fn linker<'a>(job: &Job, sources: &'a [Source], read: &'a dyn Fn(&str) -> Option<Source>) -> Linker<'a> {
    let mut linker = Linker::new(job.machine, sources, Options { listing: job.listing, ..Options::default() });
    (linker.read, linker.allows_unresolved) = (read, job.listing);
    linker
}

fn load(job: &Job, environment: Environment<'_>, language: &Language) -> Result<Loaded, LoadError> {
    let sources = Sources::read(job, environment.files)?;
    sources.require(&[language])?;
    let linked = linker(job, &sources.given, &|name| sources.find(name)).link()?;
    Loaded::new(linked.into_program(sources.given, language.name)?, job)
}

pub(crate) fn load_macro_10(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    load(job, environment, &MACRO_10)
}

/// The cards after `$DATA` or an end-of-file card are the program's input, up to the next such card.
pub(crate) fn load_map(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let is_separator = |card: &&str| {
        let name = card.split_ascii_whitespace().next().filter(|name| card.starts_with(name)).unwrap_or_default();
        ["$DATA", "$EOF", "~"].iter().any(|separator| separator.eq_ignore_ascii_case(name))
    };
    let cards = job.source.text.split_inclusive('\n').skip_while(|card| !is_separator(card));
    let data: String = cards.skip_while(is_separator).take_while(|card| !is_separator(card)).collect();
    let mut loaded = load(job, environment, &MAP)?;
    if !data.is_empty() {
        loaded.provide_input(text::to_latin1_lossy(&data));
    }
    Ok(loaded)
}
