//! The cells in which a language processor says where it is; see `docs/protocol.md`.

use retrace_core::{Address, Machine};
use retrace_toolchain::debug::{DebugInfo, Protocol, SymbolKind};

/// Added to the depth of a step that only goes on with a statement.
const WITHIN_STATEMENT: i64 = 1 << 30;

/// The version of the protocol that a program speaks, or 0 if it is no language processor.
pub(crate) fn version(debug: &DebugInfo) -> i64 {
    let stated = debug.symbols.iter().find(|symbol| symbol.name == "protocol_version");
    debug.protocol.map_or(0, |_| stated.map_or(1, |symbol| symbol.value))
}

/// The address of a cell or routine that came after version 1, if this processor has it. The compiler leaves out
/// those that a processor never uses. This goes through all the symbols, so keep the result.
pub(crate) fn optional_address(debug: &DebugInfo, name: &str) -> Option<Address> {
    let symbol = debug.symbols.iter().find(|symbol| symbol.name == name && symbol.kind != SymbolKind::Constant);
    Address::try_from(symbol.filter(|_| version(debug) >= 2)?.value).ok()
}

/// Whether the processor's data is whole, so that it can be asked about.
pub(crate) fn is_whole(protocol: Protocol, machine: &dyn Machine) -> bool {
    [protocol.step, protocol.rest].contains(&machine.pc())
}

/// The number that a cell of the protocol holds.
pub(crate) fn cell(machine: &dyn Machine, address: Address) -> i64 {
    machine.storage().word(address).map_or(0, |word| machine.setup().kind.integer(word))
}

/// Whether the last language step only goes on with a statement.
pub(crate) fn is_within_statement(protocol: Protocol, machine: &dyn Machine) -> bool {
    cell(machine, protocol.depth) & WITHIN_STATEMENT != 0
}

/// The call depth of the last language step.
pub(crate) fn step_depth(protocol: Protocol, machine: &dyn Machine) -> i64 {
    cell(machine, protocol.depth) & !WITHIN_STATEMENT
}

/// The document and offset of the last language step.
pub(crate) fn step_cells(protocol: Protocol, machine: &dyn Machine) -> (usize, usize) {
    let [document, offset] = [protocol.document, protocol.offset].map(|address| cell(machine, address).max(0) as usize);
    (document, offset)
}
