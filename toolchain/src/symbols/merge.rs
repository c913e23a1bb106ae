//! Adding what one file says of a program to what others have said.

use std::ops::Range;
use std::path::Path;

use retrace_core::Address;
use rustc_hash::FxHashMap;

use super::names::{NO_SOURCE, is_from_table};
use crate::debug::{DebugInfo, Routine, Symbol, SymbolKind};

/// What goes before those names of a file's module that another has too, as the linker writes it: `MODULE$`.
pub(super) fn qualifier(file: &str) -> String {
    format!("{}$", Path::new(file).file_stem().unwrap_or_default().to_string_lossy().to_ascii_uppercase())
}

/// Adds a file's names and lines. Where its code lies over earlier lines it replaces them, but a table never replaces a
/// source's routines.
pub fn merge(whole: &mut DebugInfo, mut more: DebugInfo) {
    let first = whole.sources.len() as u32;
    more.lines.iter_mut().for_each(|row| row.source = row.source.saturating_add(first));
    more.symbols.iter_mut().for_each(|symbol| symbol.source = symbol.source.saturating_add(first));
    more.lines.sort_by_key(|row| row.start);
    let code = more.lines.first().zip(more.lines.last()).map(|(first, last)| first.start..last.end);
    let qualifier = more.sources.first().map(|source| qualifier(&source.name));

    whole.lines.retain(|row| !code.as_ref().is_some_and(|code| overlap(code, &(row.start..row.end))));
    whole.lines.append(&mut more.lines);
    whole.lines.sort_by_key(|row| row.start);
    let has_lines = |routine: &Routine| {
        let next = whole.lines.partition_point(|row| row.end <= routine.start);
        whole.lines.get(next).is_some_and(|row| row.start <= routine.start)
    };
    match &code {
        Some(code) => whole.routines.retain(|routine| !code.contains(&routine.start)),
        None => more.routines.retain(|routine| !has_lines(routine)),
    }
    whole.routines.append(&mut more.routines);
    whole.routines.sort_by_key(|routine| routine.start);
    whole.routines.dedup_by(|next, kept| {
        kept.end = if next.start > kept.start { kept.end.min(next.start) } else { kept.end };
        next.start == kept.start
    });

    if let Some((name, code)) = qualifier.clone().zip(code).filter(|_| !whole.symbols.is_empty()) {
        let start = Symbol { name, value: code.start.into(), kind: SymbolKind::Constant, source: first };
        more.symbols.extend(whole.symbols.iter().all(|known| known.name != start.name).then_some(start));
    }
    merge_symbols(&mut whole.symbols, more.symbols, qualifier.as_deref());
    whole.sources.append(&mut more.sources);
}

fn overlap(one: &Range<Address>, other: &Range<Address>) -> bool {
    one.start < other.end && other.start < one.end
}

/// A name keeps its first value. A source says better than a table what is at that address.
fn merge_symbols(all: &mut Vec<Symbol>, more: Vec<Symbol>, qualifier: Option<&str>) {
    let places: FxHashMap<String, usize> = all.iter().enumerate().rev().map(|(at, it)| (it.name.clone(), at)).collect();
    for mut symbol in more {
        match (places.get(&symbol.name).map(|&at| &mut all[at]), qualifier) {
            (Some(known), _) if known.value == symbol.value => {
                if is_from_table(known) && symbol.source != NO_SOURCE && symbol.kind != SymbolKind::Constant {
                    *known = symbol;
                }
            }
            (Some(_), Some(qualifier)) => {
                symbol.name.insert_str(0, qualifier);
                all.push(symbol);
            }
            _ => all.push(symbol),
        }
    }
}
