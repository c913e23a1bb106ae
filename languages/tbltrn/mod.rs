//! TBLTRN, Barth's symbolic table assembler, on the PDP-10. The processor is the guest code in this folder.

pub(crate) mod reference;

use retrace_core::MachineKind;

use crate::language::lines_where;
use crate::{Form, Job, Language, LanguageOption, LoadError, Loaded, Syntax, example, protocol};

const DIALOGUE: &str = "dialogue";
/// The folder in which the dialogue finds and writes files. Attaching it is what asks for the dialogue.
const DISK: &str = "disk";
const COMMENTS: &[&str] = &["...", ",,,"];
/// The routines that only bring text or values to the step that uses them.
#[rustfmt::skip]
const CARRIERS: &[&str] = &[
    "read_string", "read_line_from", "spell_symbol", "look_up_symbol", "insert_text", "end_insertion", "lengthen",
    "save_outer_settings", "restore_outer_settings", "copy_size", "open_entries", "close_entries", "begin_words",
];

pub(crate) static TBLTRN: Language = Language {
    name: "tbltrn",
    title: "TBLTRN",
    endings: &["tbl"],
    machines: &[MachineKind::Pdp10],
    default_machine: Some(MachineKind::Pdp10),
    form: Form::TextOrSession,
    options: &[LanguageOption {
        name: DIALOGUE,
        value: None,
        help: "Ask for units and file names, and for more input at the end of each file",
    }],
    syntax: Syntax {
        keywords: OPERATORS,
        line_comments: COMMENTS,
        name_characters: &['*', '/'],
        marks: &["==", "=", "''", "'", "$"],
        step_lines: Some(step_lines),
        word_steps: true,
        ..Syntax::PLAIN
    },
    examples: &[
        example!("A price list with a bug to hunt backward: one field spills into the next", "tbltrn/prices.tbl"),
        example!(
            "A state machine in a notation of its own, and the FORTRAN program that it drives",
            "tbltrn/numbers.tbl",
            "tbltrn/numbers.f",
        ),
        example!("Primes, by recursive functions and a stack; it asks how far to go", "tbltrn/primes.tbl"),
    ],
    load,
};

#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "ACC", "ADR", "AND", "ARG", "BAC", "BIT", "BLK", "BOD", "BPR", "BSZ", "CLM", "DBG", "DEC", "DEF", "DIA", "DID",
    "DIE", "DIG", "DIGE", "DIL", "DILE", "DIN", "DINA", "DINO", "DIO", "DIU", "DMP", "DUP", "EAC", "END", "EOD", "FIL",
    "FIN", "HIA", "IFA", "IFD", "IFE", "IFG", "IFGE", "IFL", "IFLE", "IFN", "IFNA", "IFNO", "IFO", "IFU", "INC", "IOR",
    "JST", "LFT", "LMT", "LOA", "LOC", "LST", "MSK", "NEG", "NSN", "NST", "NSV", "NUL", "OCT", "PFX", "POP", "PSH",
    "RED", "RIT", "ROT", "SAV", "SFT", "SIZ", "SRX", "STK", "TEL", "TON", "TRX", "TST", "TTL", "TTY", "WID", "WRD",
    "XAD", "XOR", "XSY",
];

const PROCESSOR: &[protocol::File] = protocol::files!("tbltrn":
    "main.b", "operators.b", "storage.b", "dictionary.b", "classes.b", "devices.b", "scan.b", "reader.b", "insertion.b",
    "statement.b", "values.b", "settings.b", "packing.b", "patterns.b", "entries.b", "labels.b", "definition.b",
    "preassembly.b", "stacks.b", "conditions.b", "data.b", "comparison.b", "dump.b", "queries.b", "errors.b",
    "dialogue.b", "frames.b", "steps.b", "outline.b", "variables.b", "names.b",
);

fn load(job: &Job) -> Result<Loaded, LoadError> {
    let mut processor = protocol::compile(job, TBLTRN.name, PROCESSOR, &[])?;
    processor.debug.carriers.extend(CARRIERS.iter().map(|&name| name.to_owned()));
    let mut loaded = Loaded::new(processor, job)?;
    if job.option(DIALOGUE).is_some() && !job.attachments.iter().any(|it| it.unit.eq_ignore_ascii_case(DISK)) {
        loaded.attach(DISK, job.folder());
    }
    if job.path.is_some() {
        loaded.provide_commented(&job.source, before_comment)?;
        loaded.provide_title(&job.source);
    }
    Ok(loaded)
}

fn before_comment(line: &str) -> &str {
    &line[..COMMENTS.iter().filter_map(|comment| line.find(comment)).min().unwrap_or(line.len())]
}

/// Comments, the mark of continuation and queries are not steps.
fn step_lines(text: &str) -> Vec<u32> {
    lines_where(text, |line| before_comment(line).replace(",,", "").contains(|it: char| it > ' ' && it != '$'))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_without_a_symbol_has_no_step() {
        assert_eq!(super::step_lines("A=1 ...ONE\n ...NOTE\n,,\n,,+2\n$$\n,,,ON\n,\n\nFIN"), [1, 4, 7, 9]);
    }
}
