//! The assemblers, and the base that they share.
//!
//! An assembler is a function over a `Job`. It repeats a pass over the source until every symbol has settled, then
//! makes one more in which it emits. The job keeps the symbols, the object code, the errors and the listing.
//! The linker (`link/`) calls it for each module of a program.

mod assembly;
mod card;
mod continuation;
mod cursor;
mod expression;
mod i7094;
mod job;
mod limits;
mod link;
mod listing;
mod object;
mod pdp10;
mod s360;
mod symbols;

use retrace_core::{Address, MachineKind};

pub use assembly::Assembly;
#[doc(hidden)]
pub use continuation::continuations;
#[doc(hidden)]
pub use link::{Linked, Linker};
pub use object::Placement;
pub use s360::S360Environment;
#[doc(hidden)]
pub use s360::{NamedFile, SECTION_OPENERS};

#[allow(deprecated)]
pub use crate::deprecated::Surroundings;

use crate::Diagnostics;
use crate::debug::Source;

/// How a source is to be assembled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether to make a listing.
    pub listing: bool,
    /// Whether the source is a compiler's output rather than cards: lines have no column limit and no continuation.
    pub free_form: bool,
    /// Where the program starts unless it says so itself. By default, where the machine loads a user's program.
    pub origin: Option<Address>,
}

/// Assembles a source in the machine's own assembler language, or reports every error in it.
pub fn assemble(kind: MachineKind, source: &Source, options: &Options) -> Result<Assembly, Diagnostics> {
    Ok(Linker::new(kind, std::slice::from_ref(source), *options).link()?.assembly)
}
