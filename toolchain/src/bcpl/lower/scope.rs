//! What names mean.

use retrace_core::Word;
use rustc_hash::FxHashMap;

use super::{Lowering, Realm};
use crate::bcpl::errors::{Checked, error};
use crate::bcpl::ir::{Label, Position, Symbol, VariableId};
use crate::bcpl::limits;
use crate::bcpl::syntax::Name;
use crate::bcpl::syntax::tree::Identifier;

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Constant(Word),
    /// A constant of the top level, by its place in the list of those. It is evaluated when it is first wanted.
    Manifest(usize),
    Static(Symbol),
    Routine(Symbol),
    /// With the depth of the routine to which it belongs.
    Variable(VariableId, u32),
    Label(Label, u32),
}

/// The top level of the program or of the library.
#[derive(Default)]
struct Table {
    exact: FxHashMap<Name, Binding>,
    /// By the name in lower case.
    folded: FxHashMap<Name, Binding>,
}

#[derive(Default)]
pub(super) struct Scopes {
    program: Table,
    library: Table,
    /// Whether the text being lowered is the library's.
    in_library: bool,
    /// What has been declared inside routines, innermost last.
    pub locals: Vec<(Name, Binding)>,
}

impl Scopes {
    /// Chooses whose names come first, and says whose did.
    pub fn enter(&mut self, realm: Realm) -> Realm {
        let was_in_library = std::mem::replace(&mut self.in_library, realm == Realm::Library);
        if was_in_library { Realm::Library } else { Realm::Program }
    }

    /// What a name means, exactly as it is spelled, to the text being lowered alone.
    pub fn spelled(&self, name: Name) -> Option<&Binding> {
        let local = self.locals.iter().rfind(|(local, _)| *local == name).map(|(_, binding)| binding);
        local.or_else(|| if self.in_library { &self.library } else { &self.program }.exact.get(&name))
    }

    /// What a name means at one top level, exactly as it is spelled.
    pub fn defined_in(&self, realm: Realm, name: Name) -> Option<&Binding> {
        if realm == Realm::Library { &self.library } else { &self.program }.exact.get(&name)
    }
}

impl Lowering<'_> {
    pub(super) fn bind_at_top_level(&mut self, name: Name, binding: Binding) {
        let table = if self.scopes.in_library { &mut self.scopes.library } else { &mut self.scopes.program };
        table.folded.entry(self.names.folded(name)).or_insert_with(|| binding.clone());
        table.exact.insert(name, binding);
    }

    pub(super) fn bind(&mut self, identifier: Identifier, binding: Binding) {
        if self.scopes.locals.len() < limits::LOCAL_NAMES {
            self.scopes.locals.push((identifier.name, binding));
        } else {
            let message = format!("a routine can have at most {} names in scope at once", limits::LOCAL_NAMES);
            self.errors.report(identifier.position, message);
        }
    }

    /// What a name means as it is spelled, or failing that in any case. The library sees the program's names after its
    /// own, which is how it finds `start`.
    pub(super) fn find(&self, name: Name) -> Option<&Binding> {
        let Scopes { program, library, in_library, locals } = &self.scopes;
        let (first, second) = if *in_library { (library, program) } else { (program, library) };
        let local = locals.iter().rfind(|(local, _)| *local == name).map(|(_, binding)| binding);
        local.or_else(|| first.exact.get(&name)).or_else(|| second.exact.get(&name)).or_else(|| {
            let folded = self.names.folded(name);
            let local = locals.iter().rfind(|(local, _)| self.names.folded(*local) == folded);
            local.map(|(_, binding)| binding).or(first.folded.get(&folded)).or(second.folded.get(&folded))
        })
    }

    /// What a name means where it is used. It is never a `Manifest`, nor another routine's variable.
    pub(super) fn resolve(&mut self, name: Name, position: Position) -> Checked<Binding> {
        let spelling = &self.names[name];
        match self.find(name) {
            None => error(position, format!("{spelling} is not declared")),
            Some(&Binding::Manifest(index)) => self.manifest(index, position).map(Binding::Constant),
            Some(Binding::Variable(_, depth)) if *depth != self.builder.depth => error(
                position,
                format!("{spelling} belongs to the routine around this one: pass it as an argument, or make it STATIC"),
            ),
            Some(binding) => Ok(binding.clone()),
        }
    }
}
