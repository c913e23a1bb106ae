//! Names and source lines for software that Retrace did not load itself; see `docs/systems/debugging.md`.

mod list;
mod listing;
mod load_map;
mod merge;
mod names;

use std::path::Path;

use retrace_core::pdp10::ACCUMULATORS;
use retrace_core::{Address, MachineKind};
use rustc_hash::FxHashMap;

pub use merge::merge;
use names::{Name, NameKind};

use crate::assembler::{Linker, Options};
use crate::debug::{DebugInfo, Source, SymbolKind};
use crate::image::{ItsSymbol, its_symbols};
use crate::{Diagnostic, Diagnostics, text};

/// The endings of assembler sources.
const SOURCE_ENDINGS: [&str; 6] = ["fap", "map", "mac", "bal", "asm", "mlc"];

/// Words that FAP could put between a deck's transfer vector and its code, and that Retrace's assembler does not.
const LINKAGE_DIRECTOR: i64 = 2;

/// A file of symbols, and what is needed to place them.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct SymbolFile<'a> {
    /// The machine that its software runs on.
    pub kind: MachineKind,
    /// The name shown to the user.
    pub name: &'a str,
    /// Its content.
    pub bytes: &'a [u8],
    /// Where a source or a listing was loaded, or what to add to the addresses of any other file.
    pub origin: Option<Address>,
    /// What earlier files have said of the same program. Without an origin, a module goes where this has it.
    pub known: Option<&'a DebugInfo>,
    /// Gives a file that a source inserts.
    pub read: &'a dyn Fn(&str) -> Option<Source>,
}

impl<'a> SymbolFile<'a> {
    /// A file that needs no other.
    pub fn new(kind: MachineKind, name: &'a str, bytes: &'a [u8]) -> Self {
        Self { kind, name, bytes, origin: None, known: None, read: &|_| None }
    }

    /// What it says. Its form is told from its content, and that of a source also from its ending.
    pub fn read(&self) -> Result<DebugInfo, Diagnostics> {
        let debug = self.read_any_form()?;
        if debug.symbols.is_empty() && debug.lines.is_empty() {
            return Err(self.error("it has no names: give a list of names, a load map, a listing or a source").into());
        }
        Ok(debug)
    }

    fn read_any_form(&self) -> Result<DebugInfo, Diagnostics> {
        let described = |names| names::describe(self.kind, names, self.origin.unwrap_or(0));
        if let Some(names) = self.binary() {
            return Ok(described(names?));
        }
        let text = text::decode_source(self.bytes).map_err(|cause| self.error(cause.to_string()))?;
        let source = Source::new(self.name, text);
        if let Some(names) = load_map::read(self.kind, &source.text) {
            return Ok(described(names));
        }
        let error = match list::read(self.kind, &source) {
            Ok(names) => return Ok(described(names)),
            Err(error) => error,
        };
        if let Some(listing) = listing::Listing::read(self.kind, &source.text) {
            return self.placed(|origin| Ok(listing.describe(&source, origin.unwrap_or(0))));
        }
        let ending = Path::new(self.name).extension().unwrap_or_default();
        if SOURCE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
            return self.placed(|origin| self.assemble(&source, origin));
        }
        Err(error.into())
    }

    /// The names in a file that is not text, or `None` if it is in no such format.
    fn binary(&self) -> Option<Result<Vec<Name>, Diagnostic>> {
        let symbols = (self.kind == MachineKind::Pdp10).then(|| its_symbols(self.bytes))??;
        let mut seen = rustc_hash::FxHashSet::default();
        let name = |ItsSymbol { name, value, is_half_killed }| {
            let is_number = is_half_killed || value < ACCUMULATORS.into();
            Name {
                name,
                value: self.kind.integer(value),
                kind: if is_number { NameKind::Constant } else { NameKind::Address },
            }
        };
        // Each block of a program may have a name of its own, and the first is kept.
        let names =
            symbols.map(|symbols| symbols.into_iter().filter(|it| seen.insert(it.name.clone())).map(name).collect());
        Some(names.map_err(|cause| self.error(cause)))
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_file(self.name, message)
    }

    /// Describes a module at the origin that was given, or else where a table has it, or else where it says itself.
    fn placed(
        &self,
        describe: impl Fn(Option<Address>) -> Result<DebugInfo, Diagnostics>,
    ) -> Result<DebugInfo, Diagnostics> {
        let Some(known) = self.known.filter(|it| self.origin.is_none() && it.symbols.iter().any(names::is_from_table))
        else {
            return describe(self.origin);
        };
        let (module, elsewhere) = (describe(Some(0))?, describe(Some(1024))?);
        if module.lines == elsewhere.lines {
            return Ok(module);
        }
        let unplaced = || self.error("the names given before it do not say where it is: write @ORIGIN after its name");
        describe(Some(self.known_origin(known, &module).ok_or_else(unplaced)?))
    }

    /// The origin on which most of a module's labels agree with a map or a list, or else that of the map's module which
    /// is named after its file. `module` is at origin 0.
    fn known_origin(&self, known: &DebugInfo, module: &DebugInfo) -> Option<Address> {
        let listed = known.symbols.iter().filter(|symbol| names::is_from_table(symbol));
        let values: FxHashMap<_, _> = listed.map(|symbol| (symbol.name.as_str(), symbol.value)).collect();
        let mapped = values.get(merge::qualifier(self.name).as_str()).copied();
        let labels = module.symbols.iter().filter(|symbol| symbol.kind != SymbolKind::Constant);
        let mut origins: Vec<_> = labels.filter_map(|it| Some(values.get(it.name.as_str())? - it.value)).collect();
        origins.retain(|origin| mapped.is_none_or(|mapped| (mapped..=mapped + LINKAGE_DIRECTOR).contains(origin)));
        origins.sort_unstable();
        let mut votes: Vec<_> = origins.chunk_by(|one, next| one == next).map(|same| (same.len(), same[0])).collect();
        votes.sort_unstable();
        match votes[..] {
            [.., (second, _), (first, _)] if first == second => mapped,
            [.., (_, origin)] => Some(origin),
            [] => mapped,
        }?
        .try_into()
        .ok()
    }

    fn assemble(&self, source: &Source, origin: Option<Address>) -> Result<DebugInfo, Diagnostics> {
        let sources = std::slice::from_ref(source);
        let mut linker = Linker::new(self.kind, sources, Options { origin, ..Options::default() });
        (linker.read, linker.allows_unresolved, linker.finds_modules) = (self.read, true, false);
        let mut linked = linker.link().map_err(Diagnostics::blaming_typography)?;
        linked.assembly.drop_imported_symbols();
        Ok(linked.into_program(sources.to_vec(), "")?.debug)
    }
}

/// A number in the machine's radix, or in another after `0x` or `0o`.
pub fn number(kind: MachineKind, text: &str) -> Option<i64> {
    let (digits, radix) = match text.get(..2) {
        Some("0x" | "0X") => (&text[2..], 16),
        Some("0o") => (&text[2..], 8),
        _ => (text, kind.radix()),
    };
    let is_plain = digits.chars().all(|digit| digit.is_digit(radix));
    i64::from_str_radix(digits, radix).ok().filter(|&value| is_plain && value >> kind.word_bits() == 0)
}
