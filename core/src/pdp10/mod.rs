//! The DEC PDP-10, as a KA10. See `docs/machines/pdp10.md`.
//!
//! The accumulators are words 0 to 17 of storage, as they are to a program. One executor serves two loops. The
//! direct loop runs while nothing can fault or interrupt, and hands whatever is unusual to the complete cycle, which
//! has traps, page faults, devices and the monitor.

mod addressing;
mod bus;
mod cycle;
mod devices;
mod direct;
mod disassemble;
mod execute;
mod flags;
mod hosted;
mod machine;
mod meaning;
mod opcodes;
#[doc(hidden)]
pub mod packing;
mod paging;
mod paper;
mod run;
mod saved;
#[cfg(test)]
mod tests;
#[cfg(feature = "jit")]
mod translate;
mod translation;
pub mod word;

pub use disassemble::disassemble;
pub(crate) use machine::Pdp10;
pub use opcodes::{CALLI_NAMES, DEVICES, JSYS_FUNCTIONS, mnemonics};
#[doc(hidden)]
pub use saved::SavedProgram;

/// The accumulators, which are the first registers and the first words of storage.
pub const ACCUMULATORS: crate::Address = 16;

/// The size of the address space.
const WORDS: usize = 1 << 18;
/// The virtual clock counts instructions, each of which takes about this long on a KA10.
const MICROSECONDS_A_STEP: u64 = 3;
