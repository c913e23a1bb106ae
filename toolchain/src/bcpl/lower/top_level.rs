//! The top level, where every name is visible everywhere. So all are declared before any is defined.

use rustc_hash::FxHashMap;

use super::constant::{Manifest, Progress};
use super::scope::Binding;
use super::{Lowering, Realm};
use crate::bcpl::ir::{Position, Symbol};
use crate::bcpl::syntax::Name;
use crate::bcpl::syntax::tree::{Declaration, Definition, Expression, File, Identifier, ListKind, Routine};
use crate::debug::{self, SymbolKind};

/// What is left to do for a name once all are declared.
enum Pending<'a> {
    Static(Symbol, &'a Expression),
    Routine(Symbol, &'a Routine),
}

/// A global's number, or an external's label.
enum Shared<'a> {
    Global(i64),
    External(Option<&'a Expression>),
}

#[derive(Default)]
struct Worklist<'a> {
    /// Each with the number of manifests that are declared before it.
    pending: Vec<(Realm, usize, Pending<'a>)>,
    /// The line on which each name was defined.
    lines: FxHashMap<(bool, Name), Position>,
}

impl<'a> Lowering<'a> {
    pub(super) fn top_level(&mut self, files: &'a [(Realm, File)]) {
        self.predefine();
        let all = || files.iter().flat_map(|(realm, file)| file.declarations.iter().map(|each| (*realm, each)));
        let mut worklist = Worklist::default();
        for (realm, declaration) in all() {
            self.scopes.enter(realm);
            self.declare_at_top_level(realm, declaration, &mut worklist);
        }
        for index in 0..self.manifests.len() {
            self.publish_manifest(index);
        }
        self.share(all());
        let start = self.names.intern("start");
        if !matches!(self.find(start), Some(Binding::Routine(_))) {
            let message = "there is no routine start, at which to begin: declare one with LET start() BE";
            self.errors.report(Position::default(), message);
            self.scopes.enter(Realm::Library);
            self.bind_at_top_level(start, Binding::Constant(0));
        }
        for (realm, manifests_before, pending) in worklist.pending {
            self.manifests_before = manifests_before;
            self.scopes.enter(realm);
            match pending {
                Pending::Static(symbol, value) => self.initialise(&symbol, value),
                Pending::Routine(symbol, routine) => self.routine(symbol, routine),
            }
        }
        self.module.stack_reserve = self.library_symbol("stack_reserve");
    }

    fn predefine(&mut self) {
        let bits = self.target.kind.word_bits();
        self.scopes.enter(Realm::Library);
        for (name, value) in
            [("bitsperword", bits), ("bitsperbyte", bits / 4), ("storagewords", self.target.storage_words())]
        {
            let name = self.names.intern(name);
            self.bind_at_top_level(name, Binding::Constant(value.into()));
        }
    }

    pub(super) fn library_symbol(&mut self, name: &str) -> Option<Symbol> {
        match self.scopes.defined_in(Realm::Library, self.names.intern(name))? {
            Binding::Static(symbol) | Binding::Routine(symbol) => Some(symbol.clone()),
            _ => None,
        }
    }

    fn declare_at_top_level(&mut self, realm: Realm, declaration: &'a Declaration, worklist: &mut Worklist<'a>) {
        match declaration {
            Declaration::Let(definitions) => {
                for definition in definitions {
                    match definition {
                        Definition::Routine(routine) => {
                            let symbol = self.new_routine();
                            self.define(realm, routine.identifier, Binding::Routine(symbol.clone()), worklist);
                            worklist.pending.push((realm, self.manifests.len(), Pending::Routine(symbol, routine)));
                        }
                        Definition::Variables(variables) => {
                            variables
                                .iter()
                                .for_each(|(name, value)| self.define_static(realm, *name, Some(value), worklist));
                        }
                    }
                }
            }
            Declaration::List(ListKind::Static, items) => {
                items.iter().for_each(|(name, value)| self.define_static(realm, *name, value.as_ref(), worklist));
            }
            Declaration::List(ListKind::Manifest, items) => {
                let (mut base, mut offset) = (None, -1);
                for &(identifier, ref value) in items {
                    (base, offset) = value.as_ref().map_or((base, offset + 1), |value| (Some(value), 0));
                    let index = self.manifests.len();
                    match self.scopes.defined_in(realm, identifier.name) {
                        Some(&Binding::Manifest(first)) => self.redeclarations.entry(first).or_default().push(index),
                        _ => self.define(realm, identifier, Binding::Manifest(index), worklist),
                    }
                    self.manifests.push(Manifest { identifier, realm, base, offset, progress: Progress::Waiting });
                }
            }
            Declaration::List(..) => {}
        }
    }

    fn define_static(
        &mut self,
        realm: Realm,
        name: Identifier,
        value: Option<&'a Expression>,
        worklist: &mut Worklist<'a>,
    ) {
        let symbol = self.new_static(name);
        self.define(realm, name, Binding::Static(symbol.clone()), worklist);
        worklist.pending.extend(value.map(|value| (realm, self.manifests.len(), Pending::Static(symbol, value))));
    }

    fn define(
        &mut self,
        realm: Realm,
        Identifier { name, position }: Identifier,
        meaning: Binding,
        worklist: &mut Worklist,
    ) {
        match worklist.lines.insert((realm == Realm::Library, name), position) {
            None => self.bind_at_top_level(name, meaning),
            Some(earlier) => {
                let file = if earlier.source == position.source { "" } else { " of another file" };
                let message = format!("{} is already defined, on line {}{file}", &self.names[name], earlier.line);
                self.errors.report(position, message);
            }
        }
    }

    fn publish_manifest(&mut self, index: usize) {
        let Identifier { name, position } = self.manifests[index].identifier;
        let word = self.declared_value(index, position);
        let value = self.target.kind.integer(self.errors.check(word).unwrap_or_default());
        // The debugger knows a name by its last declaration.
        if let Some(Binding::Manifest(first)) = self.scopes.defined_in(self.manifests[index].realm, name)
            && self.redeclarations.get(first).is_some_and(|later| later.last() != Some(&index))
        {
            return;
        }
        let name = self.names[name].to_owned();
        self.module.constants.push(debug::Symbol { name, value, kind: SymbolKind::Constant, source: position.source });
    }

    /// Declares the globals and externals, which yield to a definition of the same name, wherever that stands.
    fn share(&mut self, declarations: impl Iterator<Item = (Realm, &'a Declaration)>) {
        let mut shared = Vec::new();
        for (realm, declaration) in declarations {
            if let Declaration::List(ListKind::Manifest, items) = declaration {
                self.manifests_before += items.len();
            }
            let Declaration::List(kind @ (ListKind::Global | ListKind::External), items) = declaration else {
                continue;
            };
            self.scopes.enter(realm);
            let mut number = -1;
            for (identifier, value) in items {
                if *kind == ListKind::External {
                    shared.push((realm, *identifier, Shared::External(value.as_ref())));
                    continue;
                }
                number = value.as_ref().map_or(number + 1, |value| self.integer(value));
                shared.push((realm, *identifier, Shared::Global(number)));
                // A static must have its number before another name makes a new cell for that.
                let defined = self.scopes.defined_in(realm, identifier.name).cloned();
                if let Some(Binding::Static(cell)) = self.global_definition(identifier.name, number, defined) {
                    self.adopt_static(number, &cell);
                }
            }
        }
        for (realm, identifier, kind) in shared {
            self.scopes.enter(realm);
            let defined = self.scopes.defined_in(realm, identifier.name).cloned();
            match kind {
                Shared::Global(number) => {
                    let binding = self.global(identifier, number, defined);
                    self.bind_at_top_level(identifier.name, binding);
                }
                Shared::External(label) => self.external(identifier, label, defined),
            }
        }
    }

    fn external(&mut self, identifier: Identifier, label: Option<&Expression>, defined: Option<Binding>) {
        let label = self.external_label(identifier, label);
        match defined {
            None => self.bind_at_top_level(identifier.name, Binding::Routine(Symbol::External(label))),
            Some(Binding::Routine(Symbol::External(_))) => {}
            Some(Binding::Routine(symbol) | Binding::Static(symbol)) => {
                self.module.written.insert(symbol.clone());
                self.module.exports.push((label, symbol));
            }
            Some(_) => self.errors.report(identifier.position, "only a routine or a static can be EXTERNAL"),
        }
    }
}
