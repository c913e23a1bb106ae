//! Which symbol a name stands for. Each deck has symbols of its own, and so has each qualified section in it.
//!
//! The symbol table is flat: a symbol is kept under its name, preceded by those of its deck and sections, each with
//! a `$`. The first deck adds nothing.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::assembler::expression::Value;
use crate::assembler::symbols::{SymbolTable, in_upper_case};
use crate::debug::Symbol;

/// The length of a name that has no room for a heading character, and so is the same under every heading.
pub(super) const UNHEADED_LENGTH: usize = 6;

/// A place in [`Scopes`].
pub(super) type ScopeId = usize;

struct Scope {
    prefix: String,
    /// `None` for a deck.
    outer: Option<ScopeId>,
}

#[derive(Default)]
pub(super) struct Scopes {
    scopes: Vec<Scope>,
    /// For each name that `ENTRY` or `FILE` gives to the other decks, the scope in which it is found.
    entries: FxHashMap<String, ScopeId>,
}

impl Scopes {
    pub fn open_deck(&mut self, name: &str) -> ScopeId {
        let mut prefix = if self.scopes.is_empty() { String::new() } else { format!("{name}$").to_ascii_uppercase() };
        if self.scopes.iter().any(|scope| scope.prefix == prefix) {
            prefix = format!("{name}.{}$", self.scopes.len()).to_ascii_uppercase();
        }
        self.scopes.push(Scope { prefix, outer: None });
        self.scopes.len() - 1
    }

    pub fn open_section(&mut self, outer: ScopeId, name: &str) -> ScopeId {
        self.scopes.push(Scope { prefix: self.key(outer, &format!("{name}$")).into_owned(), outer: Some(outer) });
        self.scopes.len() - 1
    }

    /// A scope, and then those around it.
    pub fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].outer)
    }

    pub fn deck(&self, scope: ScopeId) -> ScopeId {
        self.enclosing(scope).last().unwrap_or(scope)
    }

    /// The name under which a scope's own symbol is kept.
    pub fn key<'n>(&self, scope: ScopeId, name: &'n str) -> Cow<'n, str> {
        match self.scopes[scope].prefix.as_str() {
            "" => name.into(),
            prefix => format!("{prefix}{name}").into(),
        }
    }

    /// Gives a name to the other decks, unless one of them has.
    pub fn export(&mut self, scope: ScopeId, name: &str) -> Result<(), String> {
        let first = *self.entries.entry(name.to_ascii_uppercase()).or_insert(scope);
        if self.deck(first) == self.deck(scope) { Ok(()) } else { Err(format!("{name} is an entry of another deck")) }
    }

    /// The names that the decks give to one another, in upper case.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// The value of a name that is written in a scope, if its deck defines it. A `$` or `0$` before it passes over the
    /// qualified sections. `defined` looks in the symbol table.
    pub fn own(&self, scope: ScopeId, name: &str, defined: impl Fn(&str) -> Option<Value>) -> Option<Value> {
        let within = |scope, name| self.enclosing(scope).find_map(|scope| defined(&self.key(scope, name)));
        match name.split_once('$') {
            Some(("" | "0", name)) => within(self.deck(scope), name),
            Some((head, rest)) if head.len() == 1 && rest.len() >= UNHEADED_LENGTH => {
                within(scope, name).or_else(|| within(scope, rest))
            }
            _ => within(scope, name),
        }
    }

    /// The value of a name that one of the decks gives to the others.
    pub fn entry(&self, symbols: &SymbolTable, name: &str) -> Option<Value> {
        let scope = *in_upper_case(name, |name| self.entries.get(name))?;
        self.own(scope, name, |key| Some(symbols.get(key)?.value))
    }

    /// Drops the qualifiers from the name of each symbol that needs none to tell it from the others.
    pub fn shorten_names(&self, symbols: &mut [Symbol]) {
        if self.scopes.len() <= 1 {
            return;
        }
        let short = |symbol: &Symbol| symbol.name.rsplit('$').next().unwrap_or_default().to_owned();
        let mut uses: FxHashMap<String, u32> = FxHashMap::default();
        symbols.iter().for_each(|symbol| *uses.entry(short(symbol)).or_default() += 1);
        for symbol in symbols.iter_mut().filter(|symbol| uses[&short(symbol)] == 1) {
            symbol.name = short(symbol);
        }
        symbols.sort_unstable_by(|left, right| left.name.cmp(&right.name));
    }
}
