//! What the linker tells the assembler of a module, and what it hears back.

use retrace_core::Address;
use rustc_hash::FxHashMap;

use super::Reader;
use crate::assembler::Options;
use crate::debug::Source;

/// The names that the modules share, in upper case, as the linker last placed them.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Shared {
    pub exports: FxHashMap<String, i64>,
    pub commons: FxHashMap<String, Address>,
}

/// One module to be assembled.
#[derive(Clone, Copy)]
pub(in crate::assembler) struct Request<'s> {
    /// The file that holds it.
    pub source: &'s Source,
    /// Its part of that file.
    pub text: &'s str,
    /// The lines of the file before that part. Lines are always numbered as in the file.
    pub lines_before: u32,
    /// The origin is always given.
    pub options: Options,
    /// Where the modules before it have left off in the high segment, if they have one.
    pub high_origin: Option<Address>,
    /// Where the user's other files are found.
    pub read: Reader<'s>,
    pub(super) shared: &'s Shared,
}

impl Request<'_> {
    /// The value of a name that some module exports.
    pub fn external(&self, name: &str) -> Option<i64> {
        self.shared.exports.get(&name.to_ascii_uppercase()).copied()
    }

    /// The address of a block of common storage. Until the linker has placed it, the module's own origin stands in.
    pub fn common(&self, name: &str) -> Address {
        self.shared.commons.get(&name.to_ascii_uppercase()).copied().or(self.options.origin).unwrap_or(0)
    }
}

/// A name that a module gives to the others.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub name: String,
    pub value: i64,
    pub line: u32,
}

/// A name that a module takes from another.
#[derive(Clone, Debug)]
pub(in crate::assembler) struct Import {
    pub name: String,
    /// The value with which the module was assembled.
    pub value: i64,
    /// Whether the module can do without it.
    pub is_weak: bool,
    pub line: u32,
}

/// A block of storage that all who name it share.
#[derive(Clone, Debug)]
pub(super) struct Common {
    pub name: String,
    /// The address with which the module was assembled.
    pub address: Address,
    pub size: Address,
}

/// A file that a module asks to be linked with.
#[derive(Clone, Debug)]
pub(in crate::assembler) struct WantedFile {
    /// In upper case, and with no ending.
    pub name: String,
    /// Whether only those of its modules are wanted that define an unresolved name.
    pub is_library: bool,
}

/// What a module shares with the others. A pass of the assembler starts with none of it.
#[derive(Clone, Debug, Default)]
pub(in crate::assembler) struct Interface {
    /// The module's name; by default, the first that it exports, or else that of its file.
    pub name: Option<String>,
    /// The address after all that it fills or reserves, outside the high segment; by default, after all that it fills.
    pub end: Option<Address>,
    /// The same in the high segment, if it uses that.
    pub high_end: Option<Address>,
    /// Whether its source says where the program starts.
    pub names_entry: bool,
    pub files: Vec<WantedFile>,
    pub exports: Vec<Export>,
    pub(in crate::assembler) imports: Vec<Import>,
    pub(super) commons: Vec<Common>,
}

impl Interface {
    /// Gives a name to the other modules. To give it again is no error.
    pub fn export(&mut self, name: &str, value: i64, line: u32) {
        self.exports.push(Export { name: name.to_ascii_uppercase(), value, line });
    }

    /// The value of a name that another module must export, which is 0 while none does.
    pub fn import(&mut self, request: &Request<'_>, name: &str, line: u32) -> i64 {
        let value = request.external(name).unwrap_or(0);
        self.imports.push(Import { name: name.to_ascii_uppercase(), value, is_weak: false, line });
        value
    }

    /// The value of a name that another module may export, or else `otherwise`.
    pub fn import_or(&mut self, request: &Request<'_>, name: &str, line: u32, otherwise: i64) -> i64 {
        let value = request.external(name).unwrap_or(otherwise);
        self.imports.push(Import { name: name.to_ascii_uppercase(), value, is_weak: true, line });
        value
    }

    /// Says how much the module uses of the block that is at [`Request::common`]. The largest size counts.
    pub fn use_common(&mut self, request: &Request<'_>, name: &str, size: Address) {
        self.commons.push(Common { name: name.to_ascii_uppercase(), address: request.common(name), size });
    }
}
