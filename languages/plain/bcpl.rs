//! A user's own BCPL program.

use std::path::Path;

use retrace_core::MachineKind;
use retrace_toolchain::bcpl::{self, Options};
use retrace_toolchain::debug::Source;

use crate::{Environment, Form, Job, Language, LoadError, Loaded, Syntax, example};

pub static BCPL: Language = Language {
    name: "bcpl",
    title: "BCPL",
    endings: &["b", "bcpl"],
    machines: &MachineKind::ALL,
    default_machine: Some(MachineKind::S360),
    form: Form::Text,
    options: &[],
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
    let read = |from: &Source, name: &str| {
        let beside = job.path.as_deref().filter(|_| from.name == job.source.name).unwrap_or(Path::new(&from.name));
        let path = beside.with_file_name(name);
        let text = environment.files.read_source(&path).map_err(|error| error.to_string())?;
        Ok(Source::new(path.display().to_string(), text))
    };
    let options = Options { listing: job.listing, memory: job.memory, assembler: &[], reader: Some(&read) };
    Loaded::new(bcpl::compile(job.machine, vec![job.source.clone()], &options)?, job)
}
