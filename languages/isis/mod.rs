//! ISIS, NASA's Interactive Software Invocation System, on the System/360.
//!
//! The processor is the guest code in this folder. This front end only says where its script and folders are.

pub(crate) mod reference;

use std::path::{Path, PathBuf};

use retrace_core::MachineKind;
use retrace_toolchain::debug::DebugInfo;
use retrace_toolchain::files::Files;
use retrace_toolchain::text;

use crate::{Environment, Form, Job, Language, LanguageOption, LoadError, Loaded, Survey, Syntax, example, protocol};

// Each of these is an option, and the unit by which the processor gets what it names.
const LIBRARY: &str = "library";
const SPOOL: &str = "spool";
const UTILITIES: [&str; 3] = ["isisgen", "isisput", "isisget"];

/// A unit that is there only if a person will type the input.
const TYPIST: &str = "typist";

/// How the names start of the routines that read and compile commands.
const CARRIERS: [&str; 8] =
    ["parse_", "scan_", "new_", "carry_", "next_character", "append_line", "reserve_text", "take_step"];
/// The files whose routines work both for those and for statements.
const HELPERS: [&str; 6] =
    [protocol::TEXT.0, "isis/core.b", "isis/strings.b", "isis/keys.b", "isis/reals.b", "isis/decimal.b"];

const COMMENT: &str = "(*";

pub(crate) static ISIS: Language = Language {
    name: "isis",
    title: "ISIS",
    endings: &["ipl"],
    machines: &[MachineKind::S360],
    default_machine: Some(MachineKind::S360),
    form: Form::TextOrSession,
    options: &[
        LanguageOption {
            name: LIBRARY,
            value: Some("DIR"),
            help: "Keep the libraries of pages in DIR, and not in the script's folder",
        },
        LanguageOption { name: SPOOL, value: Some("DIR"), help: "Put the jobs of SEND in DIR, and not in spool/" },
        LanguageOption { name: UTILITIES[0], value: Some("LIBRARY"), help: "Make an empty library" },
        LanguageOption { name: UTILITIES[1], value: Some("PAGE"), help: "Store standard input as a library page" },
        LanguageOption { name: UTILITIES[2], value: Some("PAGE"), help: "Print a library page without its keys" },
    ],
    syntax: Syntax {
        keywords: KEYWORDS,
        line_comments: &[COMMENT],
        quotes: &['\''],
        step_lines: Some(step_lines),
        ..Syntax::PLAIN
    },
    examples: &[
        example!("Edits a job's deck and loses a card: go backward to see which edit did it", "isis/deck.ipl"),
        example!("Writes a program into a frame, and executes it to tabulate a function", "isis/table.ipl"),
    ],
    load: |job| load(job, Environment::DISK),
};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ABBREV", "ACTIVE", "ADD", "ALL", "AND", "ARRAY", "ASK", "AT", "BOOL", "CHANGE", "CLEAR", "COPY", "COUNT",
    "DELETE", "DIV", "DO", "DOWNTO", "ELSE", "END", "ERASE", "EXEC", "EXITIF", "FALSE", "FOR", "FOREACH", "FRAME",
    "IF", "IN", "INSERT", "INT", "KEY", "LIST", "LOOP", "MOD", "MODIFY", "MOVE", "NOT", "OF", "OR", "PRINT",
    "PRINTLN", "PURGE", "READ", "REAL", "RECORD", "REKEY", "REPEAT", "REPLACE", "RESTORE", "RUN", "SAVE", "SEND",
    "SET", "SHOW", "STOP", "STORE", "STRING", "THEN", "TO", "TRUE", "TYPE", "UNTIL", "USE", "VAR", "VOID", "WHILE",
    "WRITE", "XEQ",
];

#[rustfmt::skip]
const BCPL: &[protocol::File] = protocol::files!("isis":
    // Commands.
    "main.b", "sources.b", "terminal.b", "attention.b", "scanner.b", "symbols.b", "core.b", "statements.b",
    // The programming language.
    "declarations.b", "types.b", "variables.b", "system.b", "control.b", "print.b",
    "expressions.b", "operators.b", "functions.b", "strings.b", "keys.b", "reals.b", "decimal.b", "elementary.b",
    // The editor.
    "frames.b", "ranges.b", "listing.b", "typing.b", "changes.b", "moving.b",
    // The library, the tools and SHOW.
    "pages.b", "library.b", "utilities.b", "tools.b", "show.b",
    // The debugger's view.
    "answers.b", "steps.b", "outline.b", "reports.b",
);

const ASSEMBLER: &[protocol::File] = protocol::files!("isis": "floating.bal");

pub(crate) fn load(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let mut processor =
        protocol::compile(job, ISIS.name, &[BCPL, &[protocol::TEXT, protocol::SORT]].concat(), ASSEMBLER)?;
    processor.debug.carriers = carriers(&processor.debug);
    let mut loaded = Loaded::new(processor, job)?;
    loaded.attach(LIBRARY, folder(job, environment.files, LIBRARY, job.folder())?);
    loaded.attach(SPOOL, folder(job, environment.files, SPOOL, &job.folder().join(SPOOL))?);
    if environment.is_interactive {
        loaded.provide(TYPIST, TYPIST, Vec::new());
    }
    let utilities: Vec<_> = UTILITIES.iter().filter_map(|&name| Some((name, job.option(name)?))).collect();
    match (&utilities[..], &job.path) {
        ([], None) => {}
        ([], Some(_)) => loaded.provide_commented(&job.source, before_comment)?,
        ([(name, operand)], None) => loaded.provide(name, &format!("--{name}"), text::to_latin1_lossy(operand)),
        ([(name, _), ..], _) => {
            return Err(LoadError::Usage(format!("--{name} is a run of its own, with no script or other utility")));
        }
    }
    Ok(loaded)
}

/// The folder that an option gives. It need not exist yet.
fn folder(job: &Job, files: &dyn Files, option: &str, default: &Path) -> Result<PathBuf, LoadError> {
    match job.option(option).map(Path::new) {
        Some(path) if files.kind(path).is_some() && !files.is_folder(path) => {
            Err(LoadError::Usage(format!("--{option} takes a folder, and {} is not one", path.display())))
        }
        given => Ok(given.unwrap_or(default).to_owned()),
    }
}

/// A line without its comment.
fn before_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let start = line.char_indices().find(|&(at, character)| {
        is_quoted ^= character == '\'';
        !is_quoted && line[at..].starts_with(COMMENT)
    });
    start.map_or(line, |(at, _)| &line[..at])
}

/// A line is read during the step before it, and a command is compiled during its first. Neither step is a cause of
/// the constants that it passes on.
fn carriers(debug: &DebugInfo) -> Vec<String> {
    let names = debug.routines.iter().map(|routine| &routine.name);
    let carriers = names.filter(|name| CARRIERS.iter().any(|start| name.starts_with(start)));
    carriers.cloned().chain(HELPERS.map(str::to_owned)).collect()
}

/// A line holds a step if a statement starts on it: not if it only closes one, or goes on with one.
fn step_lines(text: &str) -> Vec<u32> {
    read_lines(text).0
}

pub(crate) fn survey(text: &str) -> Survey {
    Survey { has_expressions: true, ..Survey::of(read_lines(text).1) }
}

/// The lines that hold steps; and those that only go on with a statement or a record, with the line that began it.
fn read_lines(text: &str) -> (Vec<u32>, Vec<(u32, u32)>) {
    let (mut steps, mut continuations, mut continued, mut open_records) = (Vec::new(), Vec::new(), false, 0_usize);
    for (number, line) in (1..).zip(text.lines()) {
        let unquoted = line.split('\'').step_by(2).collect::<Vec<_>>().join("'").to_ascii_uppercase();
        let code = unquoted.split(COMMENT).next().unwrap_or_default().replace(';', " ; ");
        let (mut has_step, goes_on) = (false, continued || open_records > 0);
        for word in code.split(|it: char| !it.is_ascii_alphanumeric() && it != ';').filter(|word| !word.is_empty()) {
            match word {
                "RECORD" => open_records += 1,
                "END" => open_records = open_records.saturating_sub(1),
                ";" | "THEN" | "ELSE" | "DO" => continued = false,
                _ => has_step |= open_records == 0 && !continued,
            }
        }
        match steps.last() {
            _ if has_step => steps.push(number),
            Some(&first) if goes_on => continuations.push((number, first)),
            _ => {}
        }
        continued = code.trim_end().ends_with('$');
    }
    (steps, continuations)
}

#[cfg(test)]
mod tests {
    #[test]
    fn closing_words_fields_and_continuations_are_not_steps() {
        let text = "(* NOTE\nVAR R: RECORD\n N: INT\nEND\nIF R.N = 0 THEN\n PRINT '(*', $\n 1\nELSE\nEND; STOP\n";
        assert_eq!(super::step_lines(text), [2, 5, 6, 9]);
    }
}
