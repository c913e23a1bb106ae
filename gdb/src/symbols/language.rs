//! The synthetic program that stands for the user's language.

use std::collections::HashSet;

use super::{Home, Routine, Row, Type, Unit, Variable, identifier, printable, with_aliases};
use crate::map::{self, Location, SLOT};
use crate::names::{BODY, Cell, DETOUR, ENTRY, Function, Kind, Names};
use crate::sources::Sources;

/// GDB makes a symbol for each variable in each function that shows it. This is the most that it is asked to.
const MAX_SHARED: usize = 500_000;
/// No program has this line.
const NO_LINE: u32 = 1 << 30;

/// The source of the server's own routines.
const NOTICE: &str = "\
This place has no source that GDB knows of: try `monitor where`, or `symbol-file target:/retrace.elf`.
GDB is between two steps: try `step`.
GDB is between two steps: try `step` again.
";

/// A unit for each document, after one for the server's own routines and all the globals.
pub(super) fn units(names: &Names, has_script: bool, sources: &mut Sources) -> Vec<Unit> {
    let mut units = vec![own_routines(sources)];
    units.extend(names.documents.iter().map(|document| Unit::new(sources.file(document))));
    let globals = names.globals.iter().enumerate();
    let globals: Vec<_> =
        globals.map(|(index, it)| variable(it, Home::Fixed(Names::global_address(index)), has_script)).collect();
    let shared = &globals[..globals.len().min(MAX_SHARED / names.functions.len().max(1))];
    let shared_names: HashSet<_> = shared.iter().map(|variable| &variable.name).collect();
    let named = names.functions.iter().filter(|function| function.name.is_some());
    let seen: HashSet<_> = named.flat_map(|it| it.slots.iter().map(|slot| (it.document, slot.line))).collect();
    for function in &names.functions {
        let unit = &mut units[function.document + 1];
        // A line that has been seen to run should not get a second breakpoint, in the function without a name.
        add_slots(unit, function, |line| function.name.is_some() || !seen.contains(&(function.document, line)));
        let mut routine = routine(function, has_script);
        routine.shows_shared = !routine.variables.iter().any(|variable| shared_names.contains(&variable.name));
        unit.routines.push(routine);
    }
    units.iter_mut().skip(1).for_each(|unit| unit.shared = shared.to_vec());
    units[0].globals = with_aliases(globals);
    units
}

fn row(start: Location, line: u32, is_step: bool, is_body: bool) -> Row {
    Row { code: start..start + SLOT, file: 0, line, is_step, is_body }
}

fn own_routines(sources: &mut Sources) -> Unit {
    let routine = |name: &str, code| Routine { name: name.to_owned(), code, line: 1, ..Routine::default() };
    Unit {
        rows: vec![
            row(map::PROBE, 2, false, false),
            row(map::PROBE_BODY, 3, false, true),
            row(map::UNKNOWN, 1, true, true),
        ],
        routines: vec![
            routine("(between steps)", map::PROBE..map::UNKNOWN),
            routine("(unknown)", map::UNKNOWN..map::BOTTOM),
            Routine { is_outermost: true, ..routine("(start of the run)", map::BOTTOM..map::ENDED) },
            Routine { is_outermost: true, ..routine("(end of the run)", map::ENDED..map::ENDED + SLOT) },
        ],
        labels: vec![("_Unwind_DebugHook".to_owned(), map::UNWIND_HOOK)],
        ..Unit::new(sources.cached("retrace".to_owned(), NOTICE))
    }
}

/// Each slot's last byte is on no line, so that no GDB takes two slots for parts of one line. The entry has no such
/// byte, since a GDB that does not read where a prologue ends takes the second row for the body.
fn add_slots(unit: &mut Unit, function: &Function, stops_at: impl Fn(u32) -> bool) {
    for (index, slot) in function.slots.iter().enumerate() {
        let (address, is_named) = (function.address(index), index <= DETOUR || slot.name.is_some());
        let line = if index == DETOUR { NO_LINE } else { slot.line };
        let row = row(address, line, !is_named && stops_at(line), index == BODY);
        let (last, end) = (row.code.end - 1, row.code.end);
        match index {
            ENTRY | DETOUR => unit.rows.push(row),
            _ => unit.rows.extend([
                Row { code: address..last, ..row },
                Row { code: last..end, line: NO_LINE, is_step: false, is_body: false, ..row },
            ]),
        }
    }
    unit.labels.extend(labels(function).filter(|_| function.name.is_some()));
}

fn labels(function: &Function) -> impl Iterator<Item = (String, Location)> {
    let slots = function.slots.iter().enumerate().skip(DETOUR + 1);
    slots.filter_map(|(index, slot)| Some((printable(slot.name.as_ref()?), function.address(index))))
}

/// The names that have only been guessed, as labels.
pub(super) fn guesses(names: &Names) -> impl Iterator<Item = (String, Location)> {
    names.functions.iter().filter(|function| function.name.is_none()).flat_map(labels)
}

fn routine(function: &Function, has_script: bool) -> Routine {
    let code = function.start..function.address(function.slots.len());
    let local = |(index, cell): (usize, &Cell)| match cell.is_argument {
        true => Variable { name: identifier(&cell.name), ..variable(cell, Home::Argument(index), has_script) },
        false => variable(cell, Home::Local(index, code.clone()), has_script),
    };
    Routine {
        name: function.name.as_deref().map_or("??".to_owned(), printable),
        variables: function.cells.iter().enumerate().map(local).collect(),
        code,
        line: function.slots[BODY].line,
        is_outermost: function.is_outermost,
        ..Routine::default()
    }
}

fn variable(cell: &Cell, home: Home, has_script: bool) -> Variable {
    let kind = match cell.kind {
        Kind::Number => Type::Number,
        Kind::Real => Type::Real,
        Kind::Boolean => Type::Boolean,
        // Only the script can tell the user that an address has been compared.
        Kind::Text if cell.is_ambiguous() && !has_script => {
            Type::Opaque("text", "text", Box::new(Type::Text), Location::BITS / 8)
        }
        Kind::Text => Type::Text,
    };
    Variable { name: printable(&cell.name), kind, home }
}
