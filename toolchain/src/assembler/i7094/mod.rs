//! MAP, the 7094's assembler, and FAP, which came before it; see `docs/languages/map.md`.
//!
//! The layout pass reads cards, expands macros and gives every statement its location. Generation then turns the
//! statements that it kept into words, without reading the source again.

mod card;
mod conditional;
mod constant;
mod counters;
mod data;
mod deck;
mod definition;
mod dialect;
mod directive;
mod externals;
mod file;
mod generate;
mod input;
mod insertion;
mod layout;
mod linkage;
mod literals;
mod macros;
mod mnemonics;
mod operation;
mod plan;
mod scope;
mod terms;

use std::cell::RefCell;

use retrace_core::i7094::entries::Entry;
use retrace_core::{Address, MachineKind};
use rustc_hash::FxHashSet;

use super::Assembly;
use super::job::Job;
use super::link::{Assembler, Linked, Linker, Request};
use crate::Diagnostics;
use counters::Origins;
use dialect::Dialect;
use externals::Vectors;
pub(super) use input::continuations;
use layout::Layout;

/// Where a program goes: above the cells that the traps use.
const LOAD_POINT: Address = 0o100;
/// Addresses count modulo this.
const STORAGE: i64 = 1 << 15;

pub(super) fn link(linker: &Linker<'_>) -> Result<Linked, Diagnostics> {
    // A deck may use another's entry without declaring it. An attempt that fails for that still finds the entries.
    let found = RefCell::default();
    let attempt = |known: &FxHashSet<String>| {
        let assemble = |request: &Request<'_>| assemble(request, known, &mut found.borrow_mut());
        let endings = if linker.options.free_form { &[][..] } else { &[".map", ".fap"] };
        linker.combine(&Assembler {
            load_point: LOAD_POINT,
            split: |_| Vec::new(),
            endings,
            built_in: &[],
            assemble: &assemble,
        })
    };
    let mut linked = match attempt(&FxHashSet::default()) {
        Err(_) if linker.sources.len() > 1 => attempt(&found.take()),
        outcome => outcome,
    }?;
    // As if the program had been called from the word before EXIT, so that its `TRA 1,4` ends the job.
    linked.assembly.registers = vec![("xr4", (STORAGE + 1 - i64::from(Entry::Exit.address())) as u64)];
    Ok(linked)
}

/// `known` is the entries of the program's files, and this one's are added to `found`.
fn assemble<'s>(
    request: &Request<'s>,
    known: &'s FxHashSet<String>,
    found: &mut FxHashSet<String>,
) -> Result<Assembly, Diagnostics> {
    let mut job = Job::new(MachineKind::I7094, request, generate::HEADING);
    let (dialect, mut origins, mut vectors) = (Dialect::of(request), Origins::default(), Vectors::default());
    let plan = job.run_passes(|job| Layout::new(job, dialect, known, &mut origins, &mut vectors).read());
    found.extend(plan.scopes.entries().map(str::to_owned));
    let mode = generate::generate(&mut job, &plan);
    let mut assembly = Assembly { mode, ..job.finish()? };
    plan.scopes.shorten_names(&mut assembly.symbols);
    Ok(assembly)
}
