//! The linker; see `docs/linking.md`.
//!
//! There are no object files. Each module is assembled at its final address, and is told the values of the names that
//! other modules export. A module whose address or whose external names turn out otherwise is assembled again, so an
//! expression may use an external name in any way, and a listing shows what is in storage.

mod interface;
mod library;
mod merge;
mod placement;

use retrace_core::s360::Dialect;
use retrace_core::{Address, MachineKind};

pub(super) use interface::{Interface, Request, WantedFile};
use library::Found;

use super::{Assembly, Options, i7094, limits, pdp10, s360};
use crate::debug::Source;
use crate::{Diagnostic, Diagnostics, Program};

/// Gives the user's file of a name, from the program's folder or a folder of includes.
pub type Reader<'a> = &'a dyn Fn(&str) -> Option<Source>;

/// The sources of one program, and all that its assembler must know besides.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Linker<'a> {
    /// The machine, in whose assembler language all the sources are.
    pub kind: MachineKind,
    /// The main one first. Each holds one module or several.
    pub sources: &'a [Source],
    /// How each module is assembled. The origin is that of the first.
    pub options: Options,
    /// Where macros, inserted files and modules that were not given are found.
    pub read: Reader<'a>,
    /// Whether an external name that no module defines is only listed, and is no error.
    pub allows_unresolved: bool,
    /// Whether the file that is named after such a name is taken for its module.
    pub finds_modules: bool,
    /// The exported name at which the program starts, in place of the one that its modules choose.
    pub entry: Option<&'a str>,
    /// Names that are defined outside the sources.
    pub predefined: &'a [(String, i64)],
    /// On the System/360, the text that the program is called with, in ISO 8859-1.
    pub parameter: &'a [u8],
    /// On the System/360, the system that the program was written for, if that is known.
    pub dialect: Option<Dialect>,
}

/// The modules of a program, as one assembly.
#[non_exhaustive]
pub struct Linked {
    /// All the modules together.
    pub assembly: Assembly,
    /// The sources of modules that were not given, but found by their names.
    pub found: Vec<Source>,
    /// On the System/360, the system that the program runs under.
    pub dialect: Dialect,
    /// On the System/360, the files that the program names.
    pub files: Vec<s360::NamedFile>,
}

/// What an assembler gives the linker.
pub(super) struct Assembler<'a> {
    /// Where a program starts, unless the options say otherwise.
    pub load_point: Address,
    /// The offset at which each module of a text starts, but for the first.
    pub split: fn(&str) -> Vec<usize>,
    /// The endings of a file that is taken for the module of an unresolved name.
    pub endings: &'a [&'a str],
    /// Each name that has a module of its own here, for want of a file, with that module's name and text.
    pub built_in: &'a [(&'a str, &'a str, &'a str)],
    /// Assembles one module.
    pub assemble: &'a dyn Fn(&Request<'_>) -> Result<Assembly, Diagnostics>,
}

impl<'a> Linker<'a> {
    /// A linker for sources that need no other file.
    pub fn new(kind: MachineKind, sources: &'a [Source], options: Options) -> Self {
        Self {
            kind,
            sources,
            options,
            read: &|_| None,
            allows_unresolved: false,
            finds_modules: true,
            entry: None,
            predefined: &[],
            parameter: &[],
            dialect: None,
        }
    }

    /// Assembles and links the sources, or reports every error in them.
    pub fn link(&self) -> Result<Linked, Diagnostics> {
        if self.sources.is_empty() {
            return Err(Diagnostic::in_file(self.kind.name(), "there is no source to assemble").into());
        }
        match self.kind {
            MachineKind::I7094 => i7094::link(self),
            MachineKind::S360 => s360::link(self),
            MachineKind::Pdp10 => pdp10::link(self),
        }
    }

    /// Links the sources, the files that they ask for, and those named after the names that they leave unresolved.
    pub(super) fn combine(&self, assembler: &Assembler<'_>) -> Result<Linked, Diagnostics> {
        let mut found = Found::default();
        let mut modules = placement::place(self, &found, assembler)?;
        for _ in (0..limits::LIBRARY_DEPTH).filter(|_| self.finds_modules) {
            let mut more = found.clone();
            let grown = more.extend(self, assembler, &modules);
            match grown.and_then(|grown| grown.then(|| placement::place(self, &more, assembler)).transpose()) {
                Ok(Some(placed)) => (modules, found) = (placed, more),
                Ok(None) => break,
                // A module can be listed whatever is wrong with its neighbours.
                Err(_) if self.allows_unresolved => break,
                Err(errors) => return Err(errors),
            }
        }
        let found = found.sources;
        let sources: Vec<&Source> = self.sources.iter().chain(&found).collect();
        let assembly = merge::merge(self, &sources, modules)?;
        Ok(Linked { assembly, found, dialect: Dialect::Os, files: Vec::new() })
    }
}

impl Linked {
    /// The program of a user who wrote `sources` in `language`. They stand for those that were linked.
    pub fn into_program(self, mut sources: Vec<Source>, language: &str) -> Result<Program, Diagnostics> {
        sources.extend(self.found);
        self.assembly.into_program_of(sources, language)
    }
}

/// The first file of a name and one of some endings, in either case. The name cannot lead to another folder.
pub(super) fn find(read: Reader<'_>, name: &str, endings: &[&str]) -> Option<Source> {
    if name.is_empty() || name.contains(['/', '\\', ':']) {
        return None;
    }
    let (upper, lower) = (name.to_ascii_uppercase(), name.to_ascii_lowercase());
    let spellings = |ending: &&str| {
        let capitals = format!("{upper}{}", ending.to_ascii_uppercase());
        [format!("{lower}{ending}"), format!("{upper}{ending}"), capitals, format!("{name}{ending}")]
    };
    endings.iter().flat_map(spellings).find_map(|file| read(&file))
}
