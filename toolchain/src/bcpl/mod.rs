//! The BCPL compiler; see `docs/languages/bcpl.md`.
//!
//! `sources` reads and parses the files, `lower` makes their trees into the `ir`, `link` keeps what is used, and a
//! `backend` writes assembler text. The marks left in that text become `debug_info` once it has been assembled.

mod backend;
mod debug_info;
mod errors;
mod ir;
mod limits;
mod link;
mod listing;
mod lower;
mod modules;
mod sources;
mod syntax;

use retrace_core::{Address, MachineKind, Mode, Setup};

use crate::assembler::{self, Assembly, Linker};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics, Program};
use backend::{BackEnd, Emitter, Mark, emit};
use errors::Errors;
use link::Linked;
use lower::Target;
use modules::Modules;

/// Reads the file that `GET` names, given the source that names it; or says why it cannot.
pub type Reader<'a> = &'a dyn Fn(&Source, &str) -> Result<Source, String>;

/// How a program is to be compiled.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// Whether to make a listing.
    pub listing: bool,
    /// The size of storage in addresses; by default, all that the machine can have.
    pub memory: Option<Address>,
    /// Texts in the machine's assembler language, which `EXTERNAL` declarations can name.
    pub assembler: &'a [Source],
    /// Without one, `GET` finds only the library and the sources that were given.
    pub reader: Option<Reader<'a>>,
}

/// Sources whose routines are placed at an address of their own, away from the rest. Only the 7094 has this.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Apart {
    /// Their places in the list of sources.
    pub sources: std::ops::Range<usize>,
    /// The first address of their routines.
    pub origin: Address,
}

/// Compiles some sources as one program, the main one first, and links it with the library.
pub fn compile(kind: MachineKind, sources: Vec<Source>, options: &Options) -> Result<Program, Diagnostics> {
    compile_apart(kind, sources, options, None)
}

/// As [`compile`], for a program that must leave a stretch of storage to another.
#[doc(hidden)]
pub fn compile_apart(
    kind: MachineKind,
    sources: Vec<Source>,
    options: &Options,
    apart: Option<&Apart>,
) -> Result<Program, Diagnostics> {
    build(sources, options, apart, Linker::new(kind, &[], assembler::Options::default()))
}

/// As [`compile`], for a program that is linked with the modules in assembler that `linker` has, if it has any.
#[doc(hidden)]
pub fn compile_linked(sources: Vec<Source>, options: &Options, linker: Linker<'_>) -> Result<Program, Diagnostics> {
    build(sources, options, None, linker)
}

fn build(
    sources: Vec<Source>,
    options: &Options,
    apart: Option<&Apart>,
    linker: Linker<'_>,
) -> Result<Program, Diagnostics> {
    let kind = linker.kind;
    let Some(main) = sources.first().map(|main| main.name.clone()) else {
        return Err(Diagnostic::in_file("BCPL", "there is no source to compile").into());
    };
    let convention = backend::for_machine(kind).convention();
    let target = Target { kind, memory: options.memory.unwrap_or(kind.address_space()), scratch: convention.scratch };
    let (mut names, mut errors) = (syntax::Names::new(), Errors::default());

    let (mut sources, files) = sources::read(sources, options.reader, &mut names, &mut errors);
    errors.finish(&sources)?;
    let module = lower::lower(&files, target, &mut names, &mut errors);
    errors.finish(&sources)?;
    let linked = link::link(module, &sources, convention);

    let first_text = sources.len();
    let (name, text) = convention.runtime;
    sources.push(Source { library: true, ..Source::new(name, text) });
    sources.extend_from_slice(options.assembler);
    let texts = sources.len();
    let mut modules = Modules::new(linker, &linked, &sources, convention.origin)?;
    let mut assemble = |modules: &Modules<'_>| {
        sources.truncate(texts);
        sources.extend(modules.room(&linked));
        let mut back_end = backend::for_machine(kind);
        let mut out = generate(back_end.as_mut(), &linked, &sources, first_text, apart, &mut errors);
        errors.finish(&sources)?;
        let text = Source::new(&main, std::mem::take(&mut out.text));
        let options = assembler::Options { listing: false, free_form: true, origin: Some(convention.origin) };
        let assembly = assembler::assemble(kind, &text, &options)
            .map_err(|diagnostics| debug_info::blame(diagnostics, &out.marks, &linked, &sources))?;
        Ok::<_, Diagnostics>((out.intern(back_end.entry_rule()), out, text, assembly))
    };
    let mut assembled = assemble(&modules)?;
    if modules.relink(&linked, &assembled.3)? {
        assembled = assemble(&modules)?;
    }
    let (entry_rule, out, text, assembly) = assembled;
    check_room(&assembly, &linked, target).map_err(|message| Diagnostic::in_file(&main, message))?;

    let debug = debug_info::describe(&assembly, out, &linked, sources, convention);
    let listing = if options.listing { listing::list(&text, &assembly, &debug) } else { String::new() };
    let mut registers = assembly.registers;
    registers.extend(assembly.entry.map(|entry| ("pc", entry.into())));
    let setup = Setup { memory: target.memory, ..Setup::new(kind, Mode::Hosted) };
    let mut program = Program { setup, segments: assembly.segments, registers, debug, listing };
    modules.add_to(&mut program, entry_rule)?;
    Ok(program)
}

/// Writes the program as assembler text. The sources from `first_text` on are in assembler already.
fn generate(
    back_end: &mut dyn BackEnd,
    linked: &Linked,
    sources: &[Source],
    first_text: usize,
    apart: Option<&Apart>,
    errors: &mut Errors,
) -> Emitter {
    let mut out = Emitter::new(linked.labels);
    back_end.begin(&mut out);
    if let Some(apart) = apart {
        emit!(out, " BEGIN APART,{}", apart.origin);
    }
    for data in &linked.data {
        linked.aliases(&data.symbol).for_each(|name| back_end.alias(name, &mut out));
        back_end.data(data, &mut out);
    }
    for (index, (routine, allocation)) in linked.routines.iter().enumerate() {
        let is_apart = apart.is_some_and(|apart| apart.sources.contains(&(routine.position.source as usize)));
        if is_apart {
            emit!(out, " USE APART");
        }
        linked.aliases(&routine.symbol).for_each(|name| back_end.alias(name, &mut out));
        out.mark(Mark::Routine(index));
        if let Err(message) = back_end.routine(routine, allocation, &mut out) {
            errors.report(routine.position, message);
        }
        out.mark(Mark::End);
        if is_apart {
            emit!(out, " USE");
        }
    }
    let rule = out.intern(back_end.entry_rule());
    for (index, source) in sources.iter().enumerate().skip(first_text) {
        out.mark(Mark::Text(index as u32));
        out.rule(rule);
        source.text.lines().for_each(|line| emit!(out, "{line}"));
        out.mark(Mark::End);
    }
    back_end.end(&mut out);
    out
}

/// Checks that the stack can at least hold the routines that never check it.
fn check_room(assembly: &Assembly, linked: &Linked, target: Target) -> Result<(), String> {
    let end = assembly.placements.iter().map(|placement| placement.end).max().unwrap_or_default();
    let needed = u64::from(end / target.kind.word_size()) + linked.stack_reserve;
    if needed > target.storage_words().into() {
        return Err(format!("the program needs {needed} words of storage, and there are {}", target.storage_words()));
    }
    Ok(())
}
