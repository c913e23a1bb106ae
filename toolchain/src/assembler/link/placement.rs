//! Laying the modules end to end, and assembling each until it agrees with the others.

use retrace_core::{Address, MachineKind};
use rustc_hash::FxHashMap;

use super::interface::{Import, Shared};
use super::library::Found;
use super::{Assembler, Linker, Request};
use crate::assembler::{Assembly, Options, limits};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics};

/// A module at its address.
pub(super) struct Module {
    /// A place among the sources.
    pub source: usize,
    pub origin: Address,
    pub high_origin: Option<Address>,
    pub assembly: Assembly,
}

/// The modules of a program.
pub(super) struct Modules {
    pub all: Vec<Module>,
    pub shared: Shared,
    /// The address after the modules and their common storage.
    pub end: Address,
}

/// A module's text, with its source's place and the lines that come before it there.
type Part<'s> = (usize, u32, &'s str);

impl Modules {
    /// Each use of a name that a module needs and none exports.
    pub fn unresolved(&self) -> impl Iterator<Item = (&Module, &Import)> {
        let imports = self.all.iter().flat_map(|it| it.assembly.interface.imports.iter().map(move |name| (it, name)));
        imports.filter(|(_, import)| !import.is_weak && !self.shared.exports.contains_key(&import.name))
    }
}

impl Module {
    /// Whether it was assembled with the values that its external names and its common blocks now have.
    fn agrees_with(&self, Shared { exports, commons }: &Shared) -> bool {
        let interface = &self.assembly.interface;
        interface.imports.iter().all(|import| exports.get(&import.name).is_none_or(|&value| value == import.value))
            && interface.commons.iter().all(|common| commons.get(&common.name) == Some(&common.address))
    }

    fn end(&self) -> Address {
        let filled = || self.assembly.placements.iter().map(|placement| placement.end).max();
        self.assembly.interface.end.or_else(filled).unwrap_or(self.origin)
    }
}

/// Assembles the linker's sources, and then those that were found for it.
pub(super) fn place(linker: &Linker<'_>, found: &Found, assembler: &Assembler<'_>) -> Result<Modules, Diagnostics> {
    let sources: Vec<&Source> = linker.sources.iter().chain(&found.sources).collect();
    let (mut parts, given) = (parts(&sources, assembler), linker.sources.len());
    parts.retain(|&(source, lines_before, _)| source < given || found.is_linked(source - given, lines_before));
    let refusal = |message: String| Diagnostics::from(Diagnostic::in_file(&sources[0].name, message));
    if parts.len() > limits::MODULES {
        return Err(refusal(format!("a program may have at most {} modules", limits::MODULES)));
    }
    let shared = Shared { exports: linker.predefined.iter().cloned().collect(), ..Shared::default() };
    let mut modules = Modules { all: Vec::new(), shared, end: 0 };
    for _ in 0..limits::LINK_ROUNDS {
        let mut earlier = std::mem::take(&mut modules.all).into_iter();
        let (mut next, mut high_origin) = (linker.options.origin.unwrap_or(assembler.load_point), None);
        let mut errors = Vec::new();
        for &(source, lines_before, text) in &parts {
            let (origin, shared) = (next, &modules.shared);
            let is_right = |it: &Module| (it.origin, it.high_origin) == (origin, high_origin) && it.agrees_with(shared);
            let assembly = earlier.next().filter(is_right).map(|module| Ok(module.assembly)).unwrap_or_else(|| {
                let (options, read) = (Options { origin: Some(origin), ..linker.options }, linker.read);
                let source = sources[source];
                (assembler.assemble)(&Request { source, text, lines_before, options, high_origin, read, shared })
            });
            match assembly {
                Ok(assembly) => {
                    let module = Module { source, origin, high_origin, assembly };
                    next = aligned(linker.kind, module.end().max(origin));
                    high_origin = module.assembly.interface.high_end.or(high_origin);
                    modules.all.push(module);
                }
                Err(Diagnostics(more)) => errors.extend(more),
            }
            if errors.len() > limits::ERRORS {
                break;
            }
        }
        if !errors.is_empty() {
            return Err(Diagnostics(errors));
        }
        modules.shared.exports = exports(linker, &sources, &modules.all)?;
        modules.end = modules.all.iter().map(Module::end).max().unwrap_or(next);
        place_commons(linker.kind, &mut modules).map_err(refusal)?;
        if modules.all.iter().all(|module| module.agrees_with(&modules.shared)) {
            return Ok(modules);
        }
    }
    Err(refusal("the modules never settle: the size or a value of each depends on a name of another".to_owned()))
}

pub(super) fn parts<'s>(sources: &[&'s Source], assembler: &Assembler<'_>) -> Vec<Part<'s>> {
    let mut parts = Vec::new();
    for (place, Source { text, .. }) in sources.iter().enumerate() {
        let (mut start, mut lines_before) = (0, 0);
        for end in (assembler.split)(text).into_iter().chain([text.len()]) {
            parts.push((place, lines_before, &text[start..end]));
            lines_before += text[start..end].matches('\n').count() as u32;
            start = end;
        }
    }
    parts
}

/// Modules and common blocks of the System/360 start on a doubleword.
fn aligned(kind: MachineKind, address: Address) -> Address {
    if kind == MachineKind::S360 { address.next_multiple_of(8) } else { address }
}

/// Every exported name, unless two modules export the same.
fn exports(linker: &Linker<'_>, sources: &[&Source], all: &[Module]) -> Result<FxHashMap<String, i64>, Diagnostics> {
    let mut values: FxHashMap<String, i64> = linker.predefined.iter().cloned().collect();
    let (mut owners, mut errors) = (FxHashMap::default(), Vec::new());
    for (place, module) in all.iter().enumerate() {
        for export in &module.assembly.interface.exports {
            let (owner, line) = *owners.entry(&export.name).or_insert((place, export.line));
            // As in LINK, a program may replace a name of a file that it asks for.
            if owner != place && linker.kind == MachineKind::Pdp10 && module.source >= linker.sources.len() {
                continue;
            }
            let before = values.insert(export.name.clone(), export.value);
            // The PDP-10's modules often share a file of constants, and all export those.
            let is_agreed = linker.kind == MachineKind::Pdp10 && before == Some(export.value);
            if owner != place && !is_agreed && errors.len() < limits::ERRORS {
                let (name, file) = (&export.name, &sources[all[owner].source].name);
                let message = format!("{name} is already an entry of another module, on line {line} of {file}");
                errors.push(Diagnostic::new(sources[module.source], export.line, 1, message));
            }
        }
    }
    if errors.is_empty() { Ok(values) } else { Err(Diagnostics(errors)) }
}

/// Puts the common blocks after the modules, in the order of their first use.
fn place_commons(kind: MachineKind, modules: &mut Modules) -> Result<(), String> {
    let uses = || modules.all.iter().flat_map(|module| &module.assembly.interface.commons);
    let mut sizes: FxHashMap<&str, Address> = FxHashMap::default();
    for common in uses() {
        let size = sizes.entry(&common.name).or_default();
        *size = common.size.max(*size);
    }
    modules.shared.commons.clear();
    for common in uses() {
        let Some(size) = sizes.remove(common.name.as_str()) else { continue };
        let address = aligned(kind, modules.end);
        modules.shared.commons.insert(common.name.clone(), address);
        modules.end = address.saturating_add(size);
        if modules.end > kind.address_space() {
            return Err("the program and its common storage do not fit in storage".to_owned());
        }
    }
    Ok(())
}
