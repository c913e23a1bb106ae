//! Compiling a language processor together with the guest's side of the protocol; see `docs/protocol.md`.

use retrace_core::Address;
use retrace_toolchain::bcpl::{self, Apart, Options};
use retrace_toolchain::debug::{DebugInfo, Protocol, Source};
use retrace_toolchain::{Diagnostic, Program};

use crate::{Job, LoadError};

/// A file's name and its text.
pub type File<'a> = (&'a str, &'a str);

/// The [`File`]s of a processor, which lie beside the caller or `in` a folder there, named for the debugger as
/// `LANGUAGE/FILE`.
macro_rules! files {
    ($language:literal: $($name:literal),+ $(,)?) => {
        $crate::protocol::files!($language in ".": $($name),+)
    };
    ($language:literal in $folder:literal: $($name:literal),+ $(,)?) => {
        &[$((concat!($language, "/", $name), include_str!(concat!($folder, "/", $name)))),+]
    };
}
pub(crate) use files;

const GUEST_SIDE: &[File] = files!("protocol": "protocol.b", "report.b", "steps.b", "outline.b");

/// Growable texts and spans, for a processor to list among its own files if it wants them.
pub const TEXT: File = ("protocol/text.b", include_str!("text.b"));

/// The sorting of lists, likewise.
pub const SORT: File = ("protocol/sort.b", include_str!("sort.b"));

/// Compiles the processor of a language for a job's machine, from its BCPL files and any in assembler.
pub fn compile(job: &Job, language: &str, bcpl: &[File], assembler: &[File]) -> Result<Program, LoadError> {
    compile_apart(job, language, bcpl, assembler, None)
}

/// The same, with the routines of some of the files at an address of their own.
pub(crate) fn compile_apart(
    job: &Job,
    language: &str,
    bcpl: &[File],
    assembler: &[File],
    apart: Option<&Apart>,
) -> Result<Program, LoadError> {
    let source = |&(name, text): &File| Source::new(name, text);
    let guest_side = GUEST_SIDE.iter().map(|file| Source { library: true, ..source(file) });
    let assembler: Vec<Source> = assembler.iter().map(source).collect();
    let options = Options { listing: job.listing, memory: job.memory, assembler: &assembler, reader: None };
    let mut program =
        bcpl::compile_apart(job.machine, bcpl.iter().map(source).chain(guest_side).collect(), &options, apart)?;
    program.debug.protocol = Some(addresses(&program.debug, language)?);
    program.debug.language = language.to_owned();
    Ok(program)
}

fn addresses(debug: &DebugInfo, language: &str) -> Result<Protocol, Diagnostic> {
    let address = |name: &str| {
        let symbol = debug.symbols.iter().find(|symbol| symbol.name == name);
        let unused = || Diagnostic::in_file(language, format!("the processor never uses the protocol's {name}"));
        symbol.map(|symbol| symbol.value as Address).ok_or_else(unused)
    };
    Ok(Protocol {
        step: address("step_point")?,
        rest: address("rest_point")?,
        document: address("step_document")?,
        offset: address("step_offset")?,
        depth: address("step_depth")?,
        question: address("question")?,
        failed: address("step_failed").ok(),
    })
}
