//! A user's own BCPL program.

use std::path::Path;

use retrace_core::MachineKind;
use retrace_toolchain::bcpl::{self, Options};
use retrace_toolchain::debug::Source;

use super::assembler::{language_of, linker};
use super::sources::{INCLUDE, LINK, Sources};
use crate::{Environment, Form, Job, Language, LoadError, Loaded, Syntax, example};

pub static BCPL: Language = Language {
    name: "bcpl",
    title: "BCPL",
    endings: &["b", "bcpl"],
    machines: &MachineKind::ALL,
    default_machine: Some(MachineKind::S360),
    form: Form::Text,
    options: &[LINK, INCLUDE],
    syntax: Syntax {
        keywords: KEYWORDS,
        line_comments: &["//", "||"],
        block_comment: Some(("/*", "*/")),
        quotes: &['"', '\''],
        escape: Some('*'),
        name_characters: &['_', '.'],
        marks: &[":=", "->", "$(", "$)", "!", "%", "@"],
        ..Syntax::PLAIN
    },
    examples: &[
        example!("The eight queens, by recursion and bit patterns", "bcpl/queens.b"),
        example!("A sort with a bug, to be found backward", "bcpl/sort.b"),
    ],
    load: |job| load(job, Environment::DISK),
};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ABS", "AND", "BE", "BREAK", "BY", "CASE", "DEFAULT", "DO", "ELSE", "ENDCASE", "EQV", "EXTERNAL", "FALSE", "FINISH",
    "FOR", "GET", "GLOBAL", "GOTO", "IF", "INTO", "LET", "LOOP", "MANIFEST", "MOD", "NEQV", "NOT", "OF", "OR", "REM",
    "REPEAT", "REPEATUNTIL", "REPEATWHILE", "RESULTIS", "RETURN", "SLCT", "STATIC", "SWITCHON", "TABLE", "TEST", "THEN",
    "TO", "TRUE", "UNLESS", "UNTIL", "VALOF", "VEC", "WHILE", "XOR",
];

pub(crate) fn load(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let (sources, assembler) = (Sources::read(job, environment.files)?, language_of(job.machine));
    sources.require(&[&BCPL, assembler])?;
    let is_module = |source: &Source| {
        source.name != job.source.name
            && Language::of_file(Path::new(&source.name)).is_some_and(|it| it.name != BCPL.name)
    };
    let (modules, texts): (Vec<_>, Vec<_>) = sources.given.iter().cloned().partition(is_module);
    let read = |from: &Source, name: &str| {
        let beside = job.path.as_deref().filter(|_| from.name == job.source.name).unwrap_or(Path::new(&from.name));
        let path = beside.with_file_name(name);
        let elsewhere = if environment.files.is_file(&path) { None } else { sources.locate(name) };
        sources.open(&elsewhere.unwrap_or(path)).map_err(|error| error.to_string())
    };
    let options = Options { listing: job.listing, memory: job.memory, assembler: &[], reader: Some(&read) };
    Loaded::new(bcpl::compile_linked(texts, &options, linker(job, &modules, &|name| sources.find(name)))?, job)
}
