//! The functions, lines and variables that the user's language has shown so far, and their synthetic addresses.
//!
//! Nothing here is known before the run, since a language may make its names as it goes. Things are only ever added,
//! so an address keeps its meaning when GDB reloads its symbols.

mod cell;
mod explore;
mod guess;

use std::collections::HashMap;
use std::sync::Arc;

use retrace_debugger::{Frame, Moment, Position, SourceId, SourceText};

use crate::map::{self, CELL, Location, SLOT};
pub(crate) use cell::{BOOLEANS, Cell, Kind, spells_constant};
pub(crate) use explore::NameFinder;

/// The slots with which every function starts: its entry; the one that `break FUNCTION` finds; and one that is on no
/// line of the program, through which GDB is led to make it stop twice on one line.
pub(crate) const ENTRY: usize = 0;
pub(crate) const BODY: usize = 1;
pub(crate) const DETOUR: usize = 2;
/// A function has room for this many lines, unless it is an outermost one, which may have all of its document.
const MAX_LINES: u32 = 2048;
/// Room for the lines that standard input may yet get, and for steps with several names.
const LINES_TO_COME: u32 = 16_384;
const SPARE_SLOTS: u32 = 64;
const MAX_GLOBALS: usize = 100_000;

/// What a synthetic address stands for: the steps on a line, or those there that answer to a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub line: u32,
    pub name: Option<String>,
}

/// The part of a document that has run under one frame's name.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    /// `None` for the one that has every line of the document, for frames that have not been foreseen.
    pub name: Option<String>,
    pub document: usize,
    pub is_outermost: bool,
    pub start: Location,
    capacity: u32,
    pub slots: Vec<Slot>,
    places: HashMap<Slot, usize>,
    pub cells: Vec<Cell>,
}

impl Function {
    pub fn address(&self, slot: usize) -> Location {
        self.start + slot as Location * SLOT
    }

    pub fn find(&self, line: u32, name: Option<&str>) -> Option<Location> {
        self.places.get(&Slot { line, name: name.map(str::to_owned) }).map(|&slot| self.address(slot))
    }

    /// Says whether the slot is new, and there was room for it.
    fn add(&mut self, slot: Slot) -> bool {
        if self.places.contains_key(&slot) || self.slots.len() >= self.capacity as usize {
            return false;
        }
        if slot.name.is_some() && slot.name == self.name && !self.places.contains_key(&self.slots[BODY]) {
            self.slots[BODY] = slot.clone();
            self.places.insert(slot, BODY);
        } else {
            self.places.insert(slot.clone(), self.slots.len());
            self.slots.push(slot);
        }
        true
    }
}

type Key = (Option<String>, usize, bool);

#[derive(Clone, Default)]
pub(crate) struct Names {
    pub documents: Vec<Arc<SourceText>>,
    document_places: HashMap<Arc<str>, usize>,
    /// In the order of their addresses.
    pub functions: Vec<Function>,
    function_places: HashMap<Key, usize>,
    pub globals: Vec<Cell>,
    /// `None` for what a language lists but cannot be asked for, such as the heading of a group.
    global_places: HashMap<String, Option<usize>>,
    /// Rises with every change.
    pub revision: u64,
}

impl Names {
    fn function(&self, name: Option<&str>, position: &Position, is_outermost: bool) -> Option<&Function> {
        let key = (name.map(str::to_owned), *self.document_places.get(&position.file)?, is_outermost);
        Some(&self.functions[*self.function_places.get(&key)?])
    }

    /// The address of a frame's line, and whether GDB knows the frame by its name.
    pub fn locate(&self, frame: &Frame, is_outermost: bool) -> (Location, bool) {
        let find = |name, is_outermost| {
            let position = frame.position.as_ref()?;
            self.function(name, position, is_outermost)?.find(position.line, None)
        };
        match find(Some(frame.name.as_str()), is_outermost) {
            Some(address) => (address, true),
            None => (find(None, false).unwrap_or(map::UNKNOWN), false),
        }
    }

    pub fn function_at(&self, address: Location) -> Option<&Function> {
        let function = self.functions[..self.functions.partition_point(|it| it.start <= address)].last()?;
        (address < function.address(function.slots.len())).then_some(function)
    }

    /// The document and the slot of a breakpoint that the user could have set.
    pub fn slot_at(&self, address: Location) -> Option<(&SourceText, &Slot)> {
        let function = self.function_at(address).filter(|_| address.is_multiple_of(SLOT))?;
        let index = ((address - function.start) / SLOT) as usize;
        (![ENTRY, DETOUR].contains(&index)).then(|| (&*self.documents[function.document], &function.slots[index]))
    }

    /// The globals, and every function's own variables.
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.globals.iter().chain(self.functions.iter().flat_map(|function| &function.cells))
    }

    pub fn global_address(index: usize) -> Location {
        map::GLOBALS + index as Location * CELL
    }

    fn add_document(&mut self, moment: &mut Moment, id: SourceId) -> Option<usize> {
        let source = moment.source(id)?;
        let known = self.document_places.get(&source.name).copied();
        let index = known.unwrap_or(self.documents.len());
        if known.is_some_and(|index| self.documents[index].text.len() >= source.text.len()) {
            return known;
        }
        self.document_places.insert(source.name.clone(), index);
        match known {
            Some(_) => self.documents[index] = source.clone(),
            None => self.documents.push(source.clone()),
        }
        self.revision += 1;
        let function = self.add_function((None, index, false), 1)?;
        for line in (1..=source.line_count()).filter(|&it| source.line(it).is_some_and(|it| !it.trim().is_empty())) {
            self.functions[function].add(Slot { line, name: None });
        }
        Some(index)
    }

    fn add_function(&mut self, key: Key, line: u32) -> Option<usize> {
        if let Some(&index) = self.function_places.get(&key) {
            return Some(index);
        }
        let (name, document, is_outermost) = key.clone();
        let source = &self.documents[document];
        let lines = source.line_count() + if source.id == SourceId::Document(0) { LINES_TO_COME } else { 0 };
        let spare = SPARE_SLOTS + if name.is_none() { guess::MAX_GUESSES } else { 0 };
        let capacity = spare + 2 * if is_outermost || name.is_none() { lines } else { lines.min(MAX_LINES) };
        let start = self.functions.last().map_or(map::FUNCTIONS, |last| last.address(last.capacity as usize));
        if capacity > (map::GLOBALS - start) / SLOT {
            return None;
        }
        let slots = vec![Slot { line, name: name.clone() }; DETOUR + 1];
        let (places, cells) = Default::default();
        self.functions.push(Function { name, document, is_outermost, start, capacity, slots, places, cells });
        self.function_places.insert(key, self.functions.len() - 1);
        Some(self.functions.len() - 1)
    }

    /// Takes note of a frame, and returns its function.
    fn add_frame(&mut self, moment: &mut Moment, frame: &Frame, is_outermost: bool) -> Option<usize> {
        let position = frame.position.as_ref()?;
        let document = self.add_document(moment, position.source)?;
        let function = self.add_function((Some(frame.name.clone()), document, is_outermost), position.line)?;
        self.add_slot(function, Slot { line: position.line, name: None });
        frame.arguments.iter().for_each(|it| self.add_local(function, &it.name, &it.value, true));
        Some(function)
    }

    fn add_slot(&mut self, function: usize, slot: Slot) {
        self.revision += u64::from(self.functions[function].add(slot));
    }

    fn add_local(&mut self, function: usize, name: &str, value: &str, is_argument: bool) {
        let cells = &mut self.functions[function].cells;
        if cells.len() < map::MAX_FRAME_CELLS && !cells.iter().any(|cell| cell.name == name) {
            cells.push(Cell::new(name, is_argument));
            self.revision += 1;
        }
        self.revision += u64::from(cells.iter_mut().find(|cell| cell.name == name).is_some_and(|it| it.admit(value)));
    }

    /// Takes note of a variable, if it `exists` under that name, and says whether it does.
    fn add_global(&mut self, name: &str, value: &str, exists: impl FnOnce() -> bool) -> bool {
        if !self.global_places.contains_key(name) && self.global_places.len() < MAX_GLOBALS {
            let place = exists().then_some(self.globals.len());
            self.globals.extend(place.map(|_| Cell::new(name, false)));
            self.global_places.insert(name.to_owned(), place);
            self.revision += u64::from(place.is_some());
        }
        let Some(&Some(place)) = self.global_places.get(name) else { return false };
        self.revision += u64::from(self.globals[place].admit(value));
        true
    }
}
