//! Names with nothing but their values, and the debug information that can be made of them.

use retrace_core::{Address, MachineKind};

use crate::debug::{DebugInfo, Format, Routine, Symbol, SymbolKind};

/// The source of a symbol that no text defines.
pub(super) const NO_SOURCE: u32 = u32::MAX;
/// Words after a name that are taken to belong to it, at most.
const LONGEST_ROUTINE: Address = 2048;

/// A name from a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Name {
    pub name: String,
    pub value: i64,
    pub kind: NameKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NameKind {
    /// An address that may hold an instruction or data, so that it can be both stopped at and watched.
    Address,
    /// The first of this many words of data.
    Words(u32),
    /// The origin of a module.
    Module,
    /// A number that is no address.
    Constant,
}

impl Name {
    pub fn new(name: &str, value: i64, kind: NameKind) -> Self {
        Self { name: name.to_owned(), value, kind }
    }
}

/// Whether a symbol came from a list or a map, and not from a source or a listing.
pub(super) fn is_from_table(symbol: &Symbol) -> bool {
    symbol.source == NO_SOURCE
}

/// The symbol kind of some words of data.
pub(super) fn words(kind: MachineKind, count: u32) -> SymbolKind {
    SymbolKind::Data { format: Format::Integer, length: kind.word_size(), count }
}

/// Debug information in which the code from each address up to the next is a routine. `origin` is added to the addresses.
pub(super) fn describe(kind: MachineKind, names: Vec<Name>, origin: Address) -> DebugInfo {
    let (mut symbols, mut starts) = (Vec::new(), Vec::new());
    for Name { name, value, kind: named } in names {
        let address = Address::try_from(value.saturating_add(origin.into())).ok();
        let address = address.filter(|&address| address < kind.address_space() && named != NameKind::Constant);
        let (symbol, symbol_kind) = match (named, address) {
            (NameKind::Address, Some(_)) => (name.clone(), words(kind, 1)),
            (NameKind::Words(count), Some(_)) => (name.clone(), words(kind, count)),
            (NameKind::Module, _) => (format!("{name}$"), SymbolKind::Constant),
            _ => (name.clone(), SymbolKind::Constant),
        };
        let value = address.map_or(value, i64::from);
        symbols.push(Symbol { name: symbol, value, kind: symbol_kind, source: NO_SOURCE });
        starts.extend(address.map(|address| (address, named, name)));
    }
    // An entry names its address better than its module does.
    starts.sort_by_key(|&(address, named, _)| (address, named == NameKind::Module));
    starts.dedup_by_key(|&mut (address, ..)| address);
    let limits: Vec<_> = starts.iter().skip(1).map(|&(address, ..)| address).chain([kind.address_space()]).collect();
    let code = starts.into_iter().zip(limits).filter(|((_, named, _), _)| !matches!(named, NameKind::Words(_)));
    let routines = code.map(|((start, _, name), limit)| {
        let end = limit.min(start + LONGEST_ROUTINE * kind.word_size());
        Routine { name, start, body: start, end, locals: Vec::new(), result: None }
    });
    DebugInfo { routines: routines.collect(), symbols, ..DebugInfo::default() }
}
