//! Names that a file takes from other files or from the monitor, and FAP's transfer vectors.
//!
//! In MAP an external name stands for its address. A FAP deck starts with a word for each of its external names, which
//! the loader made a `TTR` to the entry. There the name stands for that word, so data is reached indirectly.

use std::cell::RefCell;
use std::collections::BTreeMap;

use retrace_core::i7094::entries::Entry;
use rustc_hash::{FxHashMap, FxHashSet};

use super::card::Card;
use super::layout::Layout;
use super::plan::Action;
use super::scope::ScopeId;
use super::terms::is_fap_name_character;
use crate::assembler::job::Job;
use crate::assembler::link::Request;

/// The names in each deck's transfer vector, when the last pass ended.
pub(super) type Vectors = FxHashMap<usize, Vec<String>>;

/// All names here are in upper case.
pub(super) struct Externals<'s> {
    /// The entries of the program's other files, which need no declaration.
    elsewhere: &'s FxHashSet<String>,
    /// The line on which `EXTERN`, `CALL` or `$` first names each.
    declared: FxHashMap<String, u32>,
    /// The address of each word of each deck's vector.
    vectors: FxHashMap<(ScopeId, String), i64>,
    /// The value that was given to each name that was wanted.
    used: RefCell<BTreeMap<String, i64>>,
}

fn monitor_entry(name: &str) -> Option<i64> {
    Entry::ALL.into_iter().find(|entry| entry.name() == name).map(|entry| entry.address().into())
}

/// The symbols and numbers in a field of FAP, each with any `$` that it has.
pub(super) fn names_in(field: &str) -> impl Iterator<Item = &str> {
    field.split(|it: char| !u8::try_from(it).is_ok_and(|byte| is_fap_name_character(byte) || byte == b'$'))
}

impl<'s> Externals<'s> {
    pub fn new(elsewhere: &'s FxHashSet<String>) -> Self {
        Self { elsewhere, declared: FxHashMap::default(), vectors: FxHashMap::default(), used: RefCell::default() }
    }

    /// Says that a name is external, unless the file defines it.
    pub fn declare(&mut self, name: &str, line: u32) {
        self.declared.entry(name.to_ascii_uppercase()).or_insert(line);
    }

    pub fn has_vectors(&self) -> bool {
        !self.vectors.is_empty()
    }

    /// The address of a name's word in a deck's transfer vector.
    pub fn vector_word(&self, deck: ScopeId, name: &str) -> Option<i64> {
        self.has_vectors().then(|| self.vectors.get(&(deck, name.to_ascii_uppercase())).copied())?
    }

    /// The address of a name that the file does not define. It is 0 until the linker has placed it.
    pub fn address(&self, request: &Request<'_>, name: &str) -> Option<i64> {
        let name = name.to_ascii_uppercase();
        let is_expected = self.declared.contains_key(&name) || self.elsewhere.contains(&name);
        let address = request.external(&name).or_else(|| monitor_entry(&name)).or(is_expected.then_some(0))?;
        self.used.borrow_mut().insert(name, address);
        Some(address)
    }

    pub fn uses_monitor(&self) -> bool {
        self.used.borrow().iter().any(|(name, &address)| monitor_entry(name) == Some(address))
    }

    /// Tells the linker which names were used.
    pub fn import(&self, Job { interface, request, .. }: &mut Job) {
        for (name, &address) in self.used.borrow().iter() {
            match self.declared.get(name).filter(|_| monitor_entry(name).is_none()) {
                Some(&line) => interface.import(request, name, line),
                None => interface.import_or(request, name, 1, address),
            };
        }
    }
}

impl<'s> Layout<'_, 's> {
    /// Lays out the vector that the last pass found the deck to need.
    pub fn begin_vector(&mut self, line: u32) {
        for name in self.vectors.get(&self.plan.decks.len()).cloned().unwrap_or_default() {
            let card = self.generated_card(line, &name, "TTR", &name);
            self.plan.externals.vectors.insert((self.scope, name), self.here());
            self.keep(card, Action::Transfer, 1);
        }
    }

    /// Asks for another pass unless the vector holds just the names that the deck wants and does not define.
    pub fn end_vector(&mut self, line: u32) {
        let (deck, mut seen) = (self.plan.scopes.deck(self.scope), FxHashSet::default());
        let mut names = std::mem::take(&mut self.deck.vector);
        let is_own = |name: &str| self.job.symbols.get_earlier(&self.plan.scopes.key(deck, name)).is_some();
        names.retain(|name| !is_own(name) && seen.insert(name.clone()));
        let assumed = self.vectors.entry(self.plan.decks.len() - 1).or_default();
        if *assumed != names {
            *assumed = names;
            self.job.symbols.request_another_pass(line);
        }
    }

    /// Makes a name external, with a word in the vector if the deck has one.
    pub fn declare_external(&mut self, name: &str, line: u32) {
        self.plan.externals.declare(name, line);
        if self.dialect.is_fap() && !self.deck.is_absolute {
            self.deck.vector.push(name.to_ascii_uppercase());
        }
    }

    /// Declares each `$NAME` in the operands of a FAP statement.
    pub fn declare_marked_names(&mut self, card: &Card) {
        if !self.dialect.is_fap() || self.deck.is_absolute || card.operands().starts_with('=') {
            return;
        }
        for name in names_in(card.operands()).filter_map(|word| word.strip_prefix('$')) {
            if !name.is_empty() {
                self.declare_external(name, card.line);
            }
        }
    }
}
