//! Bounds that turn a runaway source into a quick error. Each is far beyond what a real program needs.

/// Passes in which the symbols must settle. A chain of forward references takes a pass a link.
pub(super) const PASSES: u32 = 24;

/// Brackets and signs around a term. Evaluation recurses, so this also guards the host's stack.
pub(super) const EXPRESSION_DEPTH: u32 = 64;

/// Macro calls within macro calls.
pub(super) const MACRO_DEPTH: usize = 100;

/// Characters that macros and repetition may go through in one pass: about half a million statements.
pub(super) const EXPANSION: usize = 32 << 20;

/// What a statement counts towards [`EXPANSION`] besides its characters, so that short ones are bounded too.
pub(super) const STATEMENT_COST: usize = 48;

/// Addresses filled, counting those filled twice: the whole of the largest machine.
pub(super) const CELLS: usize = 1 << 24;

/// Errors reported, after which the rest are unlikely to be read.
pub(super) const ERRORS: usize = 100;

/// Statements in a source for the 360, with those that it copies. All are kept in memory between the passes.
pub(super) const STATEMENTS: usize = 500_000;

/// Modules in one program.
pub(super) const MODULES: usize = 2000;

/// Times that the linker goes through the modules. It takes two, unless a size depends on an external name.
pub(super) const LINK_ROUNDS: u32 = 8;

/// Modules that are found by name, each because the one before it calls it.
pub(super) const LIBRARY_DEPTH: u32 = 16;
