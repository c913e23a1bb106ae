//! Files that a module asks for, of which a library gives only the modules that are needed.

use rustc_hash::FxHashSet;

use super::interface::{Interface, Shared};
use super::placement::{self, Modules};
use super::{Assembler, Linker, Request, find};
use crate::Diagnostics;
use crate::assembler::{Options, limits};
use crate::debug::Source;

/// The files that were not given, but are linked.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub sources: Vec<Source>,
    /// The modules of libraries that nothing has needed so far.
    unused: Vec<Member>,
    /// The names by which files have been sought.
    sought: FxHashSet<String>,
}

/// A module of a library.
#[derive(Clone)]
struct Member {
    /// The library's place among those found, and the lines before the module there.
    place: (usize, u32),
    interface: Interface,
}

impl Found {
    /// Whether the module of a found file that has some lines before it is linked.
    pub fn is_linked(&self, source: usize, lines_before: u32) -> bool {
        self.unused.iter().all(|member| member.place != (source, lines_before))
    }

    /// Adds the files that the modules ask for and what they need of the libraries, or else the files that are named
    /// after the names which are still unresolved. Says whether there is more to link.
    pub fn extend(&mut self, linker: &Linker, assembler: &Assembler, modules: &Modules) -> Result<bool, Diagnostics> {
        let mut has_grown = false;
        for wanted in modules.all.iter().flat_map(|module| &module.assembly.interface.files) {
            if self.add(linker, assembler, &wanted.name) {
                match wanted.is_library {
                    true => self.index(linker, assembler)?,
                    false => has_grown = true,
                }
            }
        }
        if has_grown || self.take_members(modules) {
            return Ok(true);
        }
        for (_, import) in modules.unresolved() {
            has_grown |= self.add(linker, assembler, &import.name);
        }
        Ok(has_grown)
    }

    /// Adds the file of a name, if there is one and it is new.
    fn add(&mut self, linker: &Linker, assembler: &Assembler, name: &str) -> bool {
        let built_in = || {
            let &(_, file, text) = assembler.built_in.iter().find(|row| row.0 == name)?;
            Some(Source { library: true, ..Source::new(file, text) })
        };
        let seek = || find(linker.read, name, assembler.endings).or_else(built_in);
        let file = self.sought.insert(name.to_owned()).then(seek).flatten();
        let is_new = |file: &Source| linker.sources.iter().chain(&self.sources).all(|it| it.text != file.text);
        file.filter(is_new).map(|file| self.sources.push(file)).is_some()
    }

    /// Makes a library of the last file, by finding what each of its modules gives and takes.
    fn index(&mut self, linker: &Linker, assembler: &Assembler) -> Result<(), Diagnostics> {
        let (place, shared) = (self.sources.len() - 1, &Shared::default());
        let (source, read) = (&self.sources[place], linker.read);
        let options = Options { origin: Some(assembler.load_point), listing: false, ..linker.options };
        for (_, lines_before, text) in placement::parts(&[source], assembler).into_iter().take(limits::MODULES) {
            let request = Request { source, text, lines_before, options, high_origin: None, read, shared };
            let interface = (assembler.assemble)(&request)?.interface;
            self.unused.push(Member { place: (place, lines_before), interface });
        }
        Ok(())
    }

    /// Takes each library module that defines an unresolved name, and those that it needs in turn.
    fn take_members(&mut self, modules: &Modules) -> bool {
        let mut defined: FxHashSet<String> = modules.shared.exports.keys().cloned().collect();
        let mut needed: Vec<String> = modules.unresolved().map(|(_, import)| import.name.clone()).collect();
        let before = self.unused.len();
        while let Some(name) = needed.pop() {
            let defines = |member: &Member| member.interface.exports.iter().any(|export| export.name == name);
            if let Some(place) = (!defined.contains(&name)).then(|| self.unused.iter().position(defines)).flatten() {
                let Interface { exports, imports, .. } = self.unused.remove(place).interface;
                defined.extend(exports.into_iter().map(|export| export.name));
                needed.extend(imports.into_iter().filter(|import| !import.is_weak).map(|import| import.name));
            }
        }
        self.unused.len() < before
    }
}
