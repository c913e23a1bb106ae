//! Making one assembly of the modules: their code, their symbols and their listings.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use retrace_core::{Address, MachineKind, Mode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Linker;
use super::placement::{Module, Modules};
use crate::assembler::{Assembly, limits};
use crate::debug::{Source, Symbol, SymbolKind};
use crate::{Diagnostic, Diagnostics};

pub(super) fn merge(linker: &Linker<'_>, sources: &[&Source], mut modules: Modules) -> Result<Assembly, Diagnostics> {
    if !linker.allows_unresolved {
        refuse_unresolved(linker, sources, &modules)?;
    }
    let entry = entry(linker, &modules).map_err(|message| Diagnostic::in_file(&sources[0].name, message))?;
    let names = names(sources, &modules.all);
    let listing = if linker.options.listing { listing(linker.kind, sources, &names, &modules) } else { String::new() };
    let symbols = symbols(&names, &mut modules.all);
    let mut whole = Assembly { entry, listing, symbols, ..Assembly::empty(linker.kind) };
    whole.extent = modules.all[0].assembly.extent.start..modules.end;
    for Module { source, assembly, .. } in modules.all {
        if assembly.mode == Mode::Bare {
            whole.mode = Mode::Bare;
        }
        whole.segments.extend(assembly.segments);
        whole.placements.extend(assembly.placements);
        whole.placement_sources.resize(whole.placements.len(), source as u32);
        whole.routines.extend(assembly.routines);
        whole.interface.exports.extend(assembly.interface.exports);
        whole.interface.imports.extend(assembly.interface.imports.into_iter().filter(|_| linker.allows_unresolved));
        whole.interface.high_end = assembly.interface.high_end.or(whole.interface.high_end);
    }
    Ok(whole)
}

/// Reports each name once, where it is first used.
fn refuse_unresolved(linker: &Linker<'_>, sources: &[&Source], modules: &Modules) -> Result<(), Diagnostics> {
    let wanted = modules.all.iter().flat_map(|module| &module.assembly.interface.files);
    let missing = wanted.map(|file| &file.name).filter(|name| super::find(linker.read, name, &[".mac"]).is_none());
    let missing: BTreeSet<_> = missing.map(|name| format!("{name}.MAC")).collect();
    let advice = match Vec::from_iter(missing).join(" and ") {
        files if files.is_empty() => "name the file that has it after the program's".to_owned(),
        files => format!("put {files}, which the program asks for, beside it or in a folder of --include"),
    };
    let mut reported = FxHashSet::default();
    let first_uses = modules.unresolved().filter(|(_, import)| reported.insert(&import.name));
    let errors = first_uses.take(limits::ERRORS).map(|(module, import)| {
        let (source, name) = (sources[module.source], &import.name);
        let text = source.line(import.line).unwrap_or_default().to_ascii_uppercase();
        let column = text.find(name).map_or(0, |at| text[..at].chars().count()) as u32 + 1;
        let message = format!("{name} is not defined in any module: {advice}");
        Diagnostic::new(source, import.line, column, message)
    });
    let errors: Vec<_> = errors.collect();
    if errors.is_empty() { Ok(()) } else { Err(Diagnostics(errors)) }
}

/// Where the program starts. A System/360 subroutine often names itself on its END card, so there only the main file
/// has a say. A module that is only to be listed need have no instruction.
fn entry(linker: &Linker<'_>, modules: &Modules) -> Result<Option<Address>, String> {
    if let Some(name) = linker.entry {
        let value = modules.shared.exports.get(&name.to_ascii_uppercase());
        return value.map(|&value| Some(value as Address)).ok_or(format!("no module has the entry {name}"));
    }
    let files = if linker.kind == MachineKind::S360 { 1 } else { linker.sources.len() };
    let named = modules.all.iter().filter(|module| module.source < files && module.assembly.interface.names_entry);
    let entry = named.chain(&modules.all).find_map(|module| module.assembly.entry);
    Ok(entry.or(linker.allows_unresolved.then_some(modules.all[0].origin)))
}

/// A different name for each module.
fn names(sources: &[&Source], modules: &[Module]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |(place, module): (usize, &Module)| {
        let interface = &module.assembly.interface;
        let given = interface.name.as_ref().or(interface.exports.first().map(|export| &export.name));
        let stem = Path::new(&sources[module.source].name).file_stem().unwrap_or_default().to_string_lossy();
        let name = given.cloned().unwrap_or_else(|| stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_"));
        let name = name.to_ascii_uppercase();
        if taken.insert(name.clone()) { name } else { format!("{name}_{}", place + 1) }
    };
    modules.iter().enumerate().map(name).collect()
}

/// The symbols of all the modules. A name belongs to the module that exports it, or else to the first that has it; in
/// the others it becomes `MODULE$NAME`. A constant `MODULE$` gives the address at which each module starts.
fn symbols(names: &[String], modules: &mut [Module]) -> Vec<Symbol> {
    let is_one = modules.len() == 1;
    let mut owners: FxHashMap<String, usize> = FxHashMap::default();
    for (place, module) in modules.iter().enumerate().filter(|_| !is_one) {
        owners.extend(module.assembly.interface.exports.iter().map(|export| (export.name.clone(), place)));
    }
    let mut constants: FxHashMap<String, i64> = FxHashMap::default();
    let mut all = Vec::new();
    for (place, (module, qualifier)) in modules.iter_mut().zip(names).enumerate() {
        let (source, interface) = (module.source as u32, &module.assembly.interface);
        let imported: FxHashSet<_> = interface.imports.iter().map(|it| (it.name.as_str(), it.value)).collect();
        for mut symbol in std::mem::take(&mut module.assembly.symbols) {
            symbol.source = source;
            if is_one {
                all.push(symbol);
                continue;
            }
            let is_constant = symbol.kind == SymbolKind::Constant;
            if *owners.entry(symbol.name.clone()).or_insert(place) == place {
                constants.extend(is_constant.then(|| (symbol.name.clone(), symbol.value)));
            } else if imported.contains(&(symbol.name.as_str(), symbol.value))
                || is_constant && constants.get(&symbol.name) == Some(&symbol.value)
            {
                continue;
            } else {
                symbol.name = format!("{qualifier}${}", symbol.name);
            }
            all.push(symbol);
        }
        let high_origin = module.high_origin.filter(|_| interface.high_end.is_some());
        let high_origin = high_origin.or(interface.high_end.map(|_| super::super::pdp10::HIGH_SEGMENT));
        for origin in [module.origin].into_iter().chain(high_origin).filter(|_| !is_one) {
            all.push(Symbol {
                name: format!("{qualifier}$"),
                value: origin.into(),
                kind: SymbolKind::Constant,
                source,
            });
        }
    }
    all.sort_by(|left, right| left.name.cmp(&right.name));
    all
}

/// The listing of each module, and then the names that they share. A module that stands alone has no such table.
fn listing(kind: MachineKind, sources: &[&Source], names: &[String], modules: &Modules) -> String {
    let mut text = String::new();
    let mut shared: BTreeMap<&str, (i64, &str)> = BTreeMap::new();
    let is_one = modules.all.len() == 1;
    for (module, name) in modules.all.iter().zip(names) {
        if !is_one {
            let gap = if text.is_empty() { "" } else { "\n" };
            let _ = writeln!(text, "{gap}MODULE {name}, IN {}\n", sources[module.source].name);
            shared.extend(module.assembly.interface.exports.iter().map(|it| (&*it.name, (it.value, &**name))));
        }
        text.push_str(&module.assembly.listing);
    }
    let unresolved: BTreeSet<&str> = modules.unresolved().map(|(_, import)| import.name.as_str()).collect();
    let commons: BTreeMap<_, _> = modules.shared.commons.iter().map(|(name, &address)| (address, name)).collect();
    if !(shared.is_empty() && unresolved.is_empty() && commons.is_empty()) {
        text.push_str("\nEXTERNAL NAME       VALUE   MODULE\n");
    }
    for (name, (value, module)) in shared {
        let _ = writeln!(text, "{name:<12} {:>12}   {module}", crate::assembler::listing::format_value(kind, value));
    }
    for (address, name) in commons {
        let _ = writeln!(text, "{name:<12} {:>12}   (common)", kind.format_address(address));
    }
    for name in unresolved {
        let _ = writeln!(text, "{name:<12} {:>12}   (unresolved)", "");
    }
    text
}
