//! The global vector.
//!
//! Each number has a cell. A routine or label that is declared under a global's name is the cell's first value. Calls
//! of such a routine stay direct unless the program can change the cell.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::scope::Binding;
use crate::bcpl::ir::{Data, Datum, Position, Symbol};
use crate::bcpl::syntax::Name;
use crate::bcpl::syntax::tree::Identifier;

/// Globals below this number were the library's on the classic systems, whose programs may declare them again.
const LIBRARY_GLOBALS: i64 = 100;
/// The vector reaches at least this far, since a program may use words that it has given no names.
const LEAST_GLOBALS: i64 = 1000;

#[derive(Default)]
pub(super) struct Globals {
    cells: BTreeMap<i64, Symbol>,
    all_cells: FxHashSet<Symbol>,
    /// The cell of each routine that is a global, and the routine's name.
    routines: FxHashMap<Symbol, (Symbol, Name)>,
    /// Where the address of a global is first taken. Only a pointer can tell how the cells are laid out.
    addressed_at: Option<Position>,
}

impl Globals {
    pub fn cell_of(&self, routine: &Symbol) -> Option<&Symbol> {
        self.routines.get(routine).map(|(cell, _)| cell)
    }

    /// Notes that the address of a static is taken, which may be a global's cell.
    pub fn note_address(&mut self, cell: &Symbol, position: Position) {
        if self.all_cells.contains(cell) {
            self.addressed_at.get_or_insert(position);
        }
    }
}

impl Lowering<'_> {
    /// What a global's name already means: the top level's own definition, or for a low number the library's.
    pub(super) fn global_definition(&self, name: Name, number: i64, defined: Option<Binding>) -> Option<Binding> {
        let is_storable = |known: &&Binding| matches!(known, Binding::Routine(_) | Binding::Static(_));
        defined.or_else(|| self.find(name).filter(is_storable).filter(|_| number < LIBRARY_GLOBALS).cloned())
    }

    /// Makes a static that is also declared as a global the cell of its number, unless either is spoken for.
    pub(super) fn adopt_static(&mut self, number: i64, cell: &Symbol) {
        if !self.globals.cells.contains_key(&number) && self.globals.all_cells.insert(cell.clone()) {
            self.globals.cells.insert(number, cell.clone());
        }
    }

    /// Declares a global, and gives the meaning of its name. Names with one number share a cell.
    pub(super) fn global(&mut self, identifier: Identifier, number: i64, defined: Option<Binding>) -> Binding {
        let definition = self.global_definition(identifier.name, number, defined);
        if let Some(Binding::Static(cell)) = &definition {
            self.adopt_static(number, cell);
        }
        let cell = self.globals.cells.get(&number).cloned().unwrap_or_else(|| {
            let cell = self.new_data(None, identifier.position, vec![Datum::Constant(0)]);
            self.adopt_static(number, &cell);
            cell
        });
        match &definition {
            Some(Binding::Routine(routine)) => self.store_routine(cell.clone(), routine, identifier.name),
            Some(_) => {}
            None => self.name_cell(&cell, identifier.name),
        }
        definition.unwrap_or(Binding::Static(cell))
    }

    /// Makes a routine or label inside a routine the first value of the global of its name, if one is in scope.
    pub(super) fn initialise_global(&mut self, name: Name, code: &Symbol) -> bool {
        let cell = match self.scopes.spelled(name) {
            Some(Binding::Static(cell)) => self.globals.all_cells.get(cell),
            Some(Binding::Routine(routine)) if !matches!(code, Symbol::Label(_)) => self.globals.cell_of(routine),
            _ => None,
        };
        cell.cloned().map(|cell| self.store_routine(cell, code, name)).is_some()
    }

    /// Of two routines for one global, the later wins, as when a loader filled the vector.
    fn store_routine(&mut self, cell: Symbol, routine: &Symbol, name: Name) {
        let contents = &mut self.cell_data(&cell).contents;
        let is_superseded = matches!((&contents[..], routine),
            ([Datum::Address(Symbol::Routine(held))], Symbol::Routine(new)) if held > new);
        if !is_superseded {
            *contents = vec![Datum::Address(routine.clone())];
        }
        if !matches!(routine, Symbol::Label(_)) {
            self.globals.routines.entry(routine.clone()).or_insert((cell, name));
        }
    }

    /// Shows a cell to the debugger, under the first name that it is given.
    fn name_cell(&mut self, cell: &Symbol, name: Name) {
        let name = self.names[name].to_owned();
        self.cell_data(cell).name.get_or_insert(name);
    }

    fn cell_data(&mut self, cell: &Symbol) -> &mut Data {
        let Symbol::Data(number) = cell else { unreachable!("a cell is data") };
        &mut self.module.data[*number as usize]
    }

    /// Once all the text has been lowered: sends calls through the cells that may change, and lays out the vector.
    pub(super) fn finish_globals(&mut self) {
        let Globals { cells, routines, addressed_at, .. } = std::mem::take(&mut self.globals);
        if let Some(position) = addressed_at {
            self.module.written.extend(cells.values().cloned());
            self.lay_out(cells, position);
        }
        for (routine, (cell, name)) in routines {
            let is_replaced = self.cell_data(&cell).contents != [Datum::Address(routine.clone())];
            if is_replaced || self.module.written.contains(&cell) {
                self.name_cell(&cell, name);
                self.module.cells.insert(routine, cell);
            }
        }
    }

    fn lay_out(&mut self, cells: BTreeMap<i64, Symbol>, position: Position) {
        let mut next = cells.first_key_value().map_or(0, |(&lowest, _)| lowest.min(0));
        let end = cells.last_key_value().map_or(0, |(&highest, _)| highest + 1).max(LEAST_GLOBALS);
        if end - next > self.target.storage_words().into() {
            let message = format!("a global vector of {} words does not fit in storage; use lower numbers", end - next);
            return self.errors.report(position, message);
        }
        for (number, cell) in cells.into_iter().map(|(number, cell)| (number, Some(cell))).chain([(end, None)]) {
            if number > next {
                let gap = self.new_data(None, position, vec![Datum::Zeros((number - next) as u32)]);
                self.module.global_vector.push(gap);
            }
            self.module.global_vector.extend(cell);
            next = number + 1;
        }
    }
}
