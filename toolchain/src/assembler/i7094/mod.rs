//! MAP, the 7094's assembler, which also reads the common spellings of FAP; see `docs/languages/map.md`.
//!
//! The layout pass reads cards, expands macros and gives every statement its location. Generation then turns the
//! statements that it kept into words, without reading the source again.

mod card;
mod conditional;
mod constant;
mod counters;
mod directive;
mod file;
mod generate;
mod input;
mod layout;
mod linkage;
mod macros;
mod operation;
mod scope;
mod terms;

use retrace_core::i7094::entries::Entry;
use retrace_core::{Address, MachineKind};

use super::Assembly;
use super::job::Job;
use super::link::{Assembler, Linked, Linker, Request};
use crate::Diagnostics;
use counters::Origins;
pub(super) use input::continuations;
use layout::Layout;

/// Where a program goes: above the cells that the traps use.
const LOAD_POINT: Address = 0o100;
/// Addresses count modulo this.
const STORAGE: i64 = 1 << 15;

pub(super) fn link(linker: &Linker<'_>) -> Result<Linked, Diagnostics> {
    let assembler = Assembler { load_point: LOAD_POINT, split: |_| Vec::new(), endings: &[], assemble: &assemble };
    let mut linked = linker.combine(&assembler)?;
    // As if the program had been called from the word before EXIT, so that its `TRA 1,4` ends the job.
    linked.assembly.registers = vec![("xr4", (STORAGE + 1 - i64::from(Entry::Exit.address())) as u64)];
    Ok(linked)
}

fn assemble(request: &Request<'_>) -> Result<Assembly, Diagnostics> {
    let mut job = Job::new(MachineKind::I7094, request, generate::HEADING);
    let origin = request.options.origin.unwrap_or(LOAD_POINT);
    let mut origins = Origins::default();
    let plan = job.run_passes(|job| Layout::new(job, origin.into(), &mut origins).read());
    generate::generate(&mut job, &plan);
    let mut assembly = job.finish()?;
    plan.scopes.shorten_names(&mut assembly.symbols);
    Ok(assembly)
}
