//! The ELF file that tells GDB of sources, routines and variables.

mod code;
mod dwarf;
mod elf;
mod language;
mod lines;

use std::collections::HashSet;
use std::ops::Range;

use retrace_core::Address;
use retrace_debugger::Moment;
use retrace_toolchain::debug::{DebugInfo, Format, SymbolKind};

use crate::Architecture;
use crate::map::Location;
use crate::names::Names;
use crate::sources::{SourceFile, Sources};
pub(crate) use code::Code;

/// In characters. A language may make a name of any text.
const LONGEST_NAME: usize = 200;

/// The formats that GDB cannot read, by the names of their types. The script asks the server to show them.
pub(crate) const FORMATS: [(&str, Format); 6] = [
    ("characters", Format::Text),
    ("floating", Format::Float),
    ("packed", Format::Packed),
    ("zoned", Format::Zoned),
    ("integer", Format::Integer),
    ("bits", Format::Bits),
];

/// The name of the type for an item of so many bytes, if it is a value that GDB cannot read.
fn format_name(format: Format, bytes: Address) -> Option<&'static str> {
    let is_plain = matches!(format, Format::Integer | Format::Bits) && ![3, 5, 6, 7].contains(&bytes);
    FORMATS.into_iter().find(|&(_, known)| known == format && !is_plain).map(|(name, _)| name)
}

/// The names of the single items that have such a type.
pub(crate) fn formatted(debug: &DebugInfo, scale: Location) -> impl Iterator<Item = &String> {
    debug.symbols.iter().filter_map(move |symbol| match symbol.kind {
        SymbolKind::Data { format, length, count: ..=1 } => {
            format_name(format, length.saturating_mul(scale)).map(|_| &symbol.name)
        }
        _ => None,
    })
}

/// A stretch of code from one source, with what is defined there.
struct Unit {
    /// Its own source, and any others that its rows name.
    files: Vec<SourceFile>,
    rows: Vec<Row>,
    routines: Vec<Routine>,
    /// Names for addresses within routines, or outside any.
    labels: Vec<(String, Location)>,
    globals: Vec<Variable>,
    /// Globals that `info locals` is to show too.
    shared: Vec<Variable>,
}

impl Unit {
    fn new(file: SourceFile) -> Self {
        let (rows, routines, labels, globals, shared) = Default::default();
        Self { files: vec![file], rows, routines, labels, globals, shared }
    }
}

/// Code that came from one line.
#[derive(Clone, Debug)]
struct Row {
    code: Range<Location>,
    file: usize,
    line: u32,
    /// Whether `step` and `break LINE` stop at its start.
    is_step: bool,
    /// Whether `break ROUTINE` does.
    is_body: bool,
}

#[derive(Default)]
struct Routine {
    name: String,
    code: Range<Location>,
    line: u32,
    returns_value: bool,
    /// Whether a backtrace ends with it.
    is_outermost: bool,
    shows_shared: bool,
    variables: Vec<Variable>,
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Type,
    home: Home,
}

#[derive(Clone)]
enum Home {
    Fixed(Location),
    Constant(i64),
    /// In a cell of the frame, by number.
    Argument(usize),
    /// The same, while the routine is in this part of its code.
    Local(usize, Range<Location>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Type {
    /// Of so many bytes.
    Signed(Address),
    Unsigned(Address),
    /// An integer of a language, which may be undefined.
    Number,
    Real,
    Boolean,
    /// A pointer to characters.
    Text,
    Array(Box<Type>, u32),
    /// A structure, which GDB refuses to compare: its name, and the name, type and bytes of its one member.
    Opaque(&'static str, &'static str, Box<Type>, Address),
}

/// The file, for the real code and for the language's names so far.
pub(crate) fn build(
    architecture: Architecture,
    code: &Code,
    names: &Names,
    has_script: bool,
    moment: &mut Moment,
    sources: &mut Sources,
) -> Vec<u8> {
    let mut units = language::units(names, has_script, sources);
    let globals = units.iter().flat_map(|unit| &unit.globals).map(|global| global.name.clone());
    let taken: HashSet<_> = code_names(&units).chain(globals).collect();
    code.describe(&mut units, moment, sources, &taken);
    let known: HashSet<_> = code_names(&units).collect();
    units[0].labels.extend(language::guesses(names).filter(|(name, _)| !known.contains(name)));
    // Neither writer can fail on what has been checked here; if one did, GDB would say that the file is no executable.
    let sections = dwarf::write(architecture, &units).unwrap_or_default();
    elf::write(architecture, code.outermost, &units, &sections).unwrap_or_default()
}

/// The names of routines and labels.
fn code_names(units: &[Unit]) -> impl Iterator<Item = String> {
    let routines = units.iter().flat_map(|unit| &unit.routines).map(|routine| &routine.name);
    routines.chain(units.iter().flat_map(|unit| &unit.labels).map(|(name, _)| name)).cloned()
}

/// A name that GDB can print without harm to the terminal.
fn printable(name: &str) -> String {
    let shown = name.chars().take(LONGEST_NAME).map(|it| if it.is_control() { '?' } else { it });
    if name.trim().is_empty() { "(unnamed)".to_owned() } else { shown.collect() }
}

/// Whether GDB's expressions can have a name as it is.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

/// The nearest name that they can have: `@WC1` is `WC1`, `LINE-COUNT` is `LINE_COUNT`, and `1` is `_1`.
pub(crate) fn identifier(name: &str) -> String {
    let name = printable(name);
    let rest = name.trim_start_matches(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let rest = rest.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
    if is_identifier(&rest) { rest } else { format!("_{rest}") }
}

/// Variables under their own names, and again under names that need no quotes, where those are free.
fn with_aliases(mut variables: Vec<Variable>) -> Vec<Variable> {
    let mut taken: HashSet<_> = variables.iter().map(|variable| variable.name.clone()).collect();
    let aliases = variables.iter().map(|variable| Variable { name: identifier(&variable.name), ..variable.clone() });
    let aliases: Vec<_> = aliases.filter(|alias| taken.insert(alias.name.clone())).collect();
    variables.extend(aliases);
    variables
}
