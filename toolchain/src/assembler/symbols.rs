//! The symbol table.
//!
//! A symbol keeps its definition from one pass to the next, which is how a forward reference gets a value. The table
//! notes whether a pass leaned on such a value and whether any value moved: if both, the pass must be made again.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::expression::Value;
use crate::debug::SymbolKind;

/// What is known of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Definition {
    pub value: Value,
    /// What the debugger is told.
    pub kind: SymbolKind,
    /// The length attribute, where the language has one.
    pub length: u32,
    /// The type attribute, where the language has one.
    pub type_code: u8,
    /// The source line that defines it.
    pub line: u32,
}

impl Definition {
    pub fn new(value: Value, kind: SymbolKind, line: u32) -> Self {
        Self { value, kind, length: 1, type_code: b'U', line }
    }
}

struct Entry {
    definition: Definition,
    /// The last pass that defined it.
    pass: u32,
}

/// Symbols by name, without regard to case.
#[derive(Default)]
pub(super) struct SymbolTable {
    entries: FxHashMap<Box<str>, Entry>,
    pass: u32,
    looked_ahead: Cell<bool>,
    /// The first line of this pass whose symbol is new or has moved.
    moved: Option<u32>,
}

/// Calls a function with a name in upper case, which for a name of any usual length takes no allocation.
pub(super) fn in_upper_case<T>(name: &str, then: impl FnOnce(&str) -> T) -> T {
    if !name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return then(name);
    }
    let mut buffer = [0; 64];
    let Some(copy) = buffer.get_mut(..name.len()) else { return then(&name.to_ascii_uppercase()) };
    copy.copy_from_slice(name.as_bytes());
    copy.make_ascii_uppercase();
    then(str::from_utf8(copy).unwrap_or(name))
}

impl SymbolTable {
    /// A symbol's definition in this pass, or else in the one before.
    pub fn get(&self, name: &str) -> Option<&Definition> {
        let entry = in_upper_case(name, |name| self.entries.get(name));
        if entry.is_none_or(|entry| entry.pass != self.pass) {
            self.looked_ahead.set(true);
        }
        entry.map(|entry| &entry.definition)
    }

    /// A symbol's definition, if this pass has come to it.
    pub fn get_earlier(&self, name: &str) -> Option<&Definition> {
        let entry = in_upper_case(name, |name| self.entries.get(name))?;
        (entry.pass == self.pass).then_some(&entry.definition)
    }

    /// Defines a symbol, or says where this pass has defined it already.
    pub fn define(&mut self, name: &str, definition: Definition) -> Result<(), String> {
        let pass = self.pass;
        let before = in_upper_case(name, |name| match self.entries.get_mut(name) {
            Some(entry) if entry.pass == pass => {
                Err(format!("{name} is already defined, on line {}", entry.definition.line))
            }
            Some(entry) => Ok(Some(std::mem::replace(entry, Entry { definition, pass }))),
            None => Ok(self.entries.insert(name.into(), Entry { definition, pass })),
        })?;
        if before.is_none_or(|before| before.definition != definition) {
            self.moved.get_or_insert(definition.line);
        }
        Ok(())
    }

    /// Asks for another pass, because something other than a symbol was assumed at a line and turned out wrong.
    pub fn request_another_pass(&mut self, line: u32) {
        self.looked_ahead.set(true);
        self.moved.get_or_insert(line);
    }

    pub fn begin_pass(&mut self) {
        self.pass += 1;
        self.looked_ahead.set(false);
        self.moved = None;
    }

    /// Forgets the symbols that this pass did not define. If the pass must be made again, gives a line to blame.
    pub fn end_pass(&mut self) -> Option<u32> {
        self.entries.retain(|_, entry| {
            if entry.pass != self.pass {
                self.moved.get_or_insert(entry.definition.line);
            }
            entry.pass == self.pass
        });
        self.moved.filter(|_| self.looked_ahead.get())
    }

    /// Every symbol, sorted by name.
    pub fn sorted(&self) -> Vec<(String, Definition)> {
        let mut all: Vec<_> = self.entries.iter().map(|(name, entry)| (name.to_string(), entry.definition)).collect();
        all.sort_unstable_by(|left: &(String, _), right| left.0.cmp(&right.0));
        all
    }
}
