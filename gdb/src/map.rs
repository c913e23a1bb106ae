//! The address space that GDB sees. Only its first part is real.

use retrace_core::{Address, MachineKind, Storage};

/// An address as GDB has it. It counts bytes.
pub(crate) type Location = u32;

/// Storage again, with each word as the 64-bit integer that it stands for.
pub(crate) const INTEGERS: Location = 0x0800_0000;
/// Synthetic code. It starts with the routines that are the server's own.
pub(crate) const SYNTHETIC: Location = 0x1000_0000;
/// A routine that GDB is led into, to see what it does next; see `motion::stepping`.
pub(crate) const PROBE: Location = SYNTHETIC;
pub(crate) const PROBE_BODY: Location = PROBE + SLOT;
/// Stands for a place that has no source, or one that GDB has not been told of.
pub(crate) const UNKNOWN: Location = PROBE + 2 * SLOT;
/// The caller of every outermost frame.
pub(crate) const BOTTOM: Location = UNKNOWN + SLOT;
/// Stands for the run-time library after a normal end.
pub(crate) const ENDED: Location = BOTTOM + SLOT;
/// `_Unwind_DebugHook`, which is never reached. GDB has a breakpoint there, in case of a C++ exception, for as long as
/// a `step`, `next`, `nexti`, `finish` or `until` lasts.
pub(crate) const UNWIND_HOOK: Location = ENDED + 2 * SLOT;
/// The functions of the user's language.
pub(crate) const FUNCTIONS: Location = SYNTHETIC + 0x100;
/// A cell for each of the language's variables.
pub(crate) const GLOBALS: Location = 0x3000_0000;
/// The texts at which cells point. The script knows them by their addresses.
pub(crate) const TEXTS: Location = 0x4000_0000;
/// The stack, which grows down from its top.
pub(crate) const STACK: Location = 0x6000_0000;
pub(crate) const STACK_TOP: Location = 0x7000_0000;

/// The bytes of synthetic code for one place.
pub(crate) const SLOT: Location = 8;
/// The bytes that hold one variable.
pub(crate) const CELL: Location = 8;
/// The bytes of a frame: a cell for its return address, and then its variables.
pub(crate) const FRAME: Location = 1024;
pub(crate) const MAX_FRAME_CELLS: usize = (FRAME / CELL) as usize - 1;

/// The bytes that GDB sees at each storage address. A 36-bit word is at the right of eight.
pub(crate) fn scale(kind: MachineKind) -> Location {
    Storage::bytes_per_word(kind) as Location / kind.word_size()
}

/// Where GDB finds a storage address.
pub(crate) fn locate(kind: MachineKind, address: Address) -> Location {
    address.min(kind.address_space()) * scale(kind)
}
