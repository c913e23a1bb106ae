//! Debug information: how a running program relates to its sources.
//!
//! A recording holds this as JSON, so a field may be added if it has a default, and none may be renamed or change
//! its meaning.

use retrace_core::Address;
use serde::{Deserialize, Serialize};

/// All that the debugger knows of a program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DebugInfo {
    /// The name of the language that the user wrote in, as `--language` takes it.
    pub language: String,
    /// The assembler and BCPL texts, the main one first. A language's own program is one of the monitor's documents.
    pub sources: Vec<Source>,
    /// Sorted by address, and never overlapping.
    pub lines: Vec<Line>,
    /// Sorted by address, and never overlapping.
    pub routines: Vec<Routine>,
    /// Labels, statics, globals and constants.
    pub symbols: Vec<Symbol>,
    /// The distinct ways of finding a frame. Empty for a program in assembler, whose calls are followed instead.
    pub frame_rules: Vec<FrameRule>,
    /// Which rule holds from each address up to the next row's, sorted by address; `None` ends the backtrace.
    pub frame_rows: Vec<(Address, Option<u32>)>,
    /// Present if the program is a language processor.
    pub protocol: Option<Protocol>,
    /// A processor's routines that only carry data from one place to another for later steps, such as a scanner. The
    /// step in which they happen to run is no cause of that data. The name of a source stands for helpers, which carry
    /// when a carrier calls them.
    pub carriers: Vec<String>,
    /// The units that had a host file behind them, so that their text did not go to the standard streams.
    pub attached: Vec<String>,
}

impl DebugInfo {
    /// Whether a unit is one of those [`attached`](Self::attached).
    pub fn is_attached(&self, unit: &str) -> bool {
        self.attached.iter().any(|attached| attached.eq_ignore_ascii_case(unit))
    }
}

/// A source text, with `\n` ending its lines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    /// The name shown to the user.
    pub name: String,
    /// The text.
    pub text: String,
    /// Whether it is run-time library, which `step` passes over.
    #[serde(default)]
    pub library: bool,
}

impl Source {
    /// A source that is not library.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), library: false }
    }

    /// A line, counted from 1.
    pub fn line(&self, number: u32) -> Option<&str> {
        self.text.lines().nth(number.checked_sub(1)? as usize)
    }
}

/// A run of instructions that one place in a source produced. Data has no rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    /// The first address.
    pub start: Address,
    /// The address after the last.
    pub end: Address,
    /// A place in [`DebugInfo::sources`].
    pub source: u32,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1.
    pub column: u32,
    /// Whether arriving at `start` is a step of the processor level. One pass through a line arrives at one such
    /// row, where the frame is whole and every variable is in its place.
    pub step: bool,
}

/// A BCPL routine, or a stretch of assembler under one name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Routine {
    /// Its name in the source.
    pub name: String,
    /// Its entry.
    pub start: Address,
    /// Its first step, after the prologue.
    pub body: Address,
    /// The address after its last instruction.
    pub end: Address,
    /// Parameters in order, then variables.
    pub locals: Vec<Local>,
    /// The register in which it returns a value, if it is a function.
    pub result: Option<usize>,
}

/// A parameter or a variable of a routine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Local {
    /// Its name in the source. A name may have several entries, for different addresses.
    pub name: String,
    /// Whether it is a parameter.
    pub parameter: bool,
    /// The first instruction at which it is in `home`.
    pub start: Address,
    /// The address after the last.
    pub end: Address,
    /// Where it is.
    pub home: Home,
}

/// Where a local lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Home {
    /// At this many addresses from [`FrameRule::frame`].
    Frame(i32),
    /// In a register, by its place in the machine's list.
    Register(usize),
}

/// A name that is known everywhere.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symbol {
    /// Its name in the source.
    pub name: String,
    /// An address, or a constant's value.
    pub value: i64,
    /// What it names.
    pub kind: SymbolKind,
    /// The place in [`DebugInfo::sources`] of the text that defines it.
    pub source: u32,
}

/// What a symbol names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SymbolKind {
    /// An instruction.
    Code,
    /// A number that is no address.
    Constant,
    /// Data: `count` items, each `length` addresses long.
    Data {
        /// How an item is to be read.
        format: Format,
        /// Addresses in one item.
        length: Address,
        /// Items.
        count: u32,
    },
}

/// How data is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    /// A signed binary integer.
    Integer,
    /// Characters in the machine's own code.
    Text,
    /// The machine's floating point.
    Float,
    /// The 360's packed decimal.
    Packed,
    /// The 360's zoned decimal.
    Zoned,
    /// Bits, shown in the machine's radix.
    Bits,
}

/// How to find a routine's frame and its caller, from the registers as they are in that routine.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FrameRule {
    /// The frame's storage address. It is the same from a routine's first instruction to its last, and greater
    /// than its caller's.
    pub frame: Formula,
    /// The address at which the caller goes on.
    pub return_address: Formula,
    /// The caller's registers, where they differ and matter to its rule or its locals.
    pub caller_registers: Vec<(usize, Formula)>,
}

/// A number worked out from registers and storage, in wrapping arithmetic.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Formula {
    /// A register's bits, by its place in the machine's list.
    Register(usize),
    /// The bits of the word at a storage address.
    Word(Box<Formula>),
    /// `value * times + plus`.
    Linear {
        /// What is scaled.
        value: Box<Formula>,
        /// The factor.
        times: i64,
        /// The offset.
        plus: i64,
    },
    /// `bits` bits of `value`, after `shift` have been dropped from its right.
    Field {
        /// What is cut.
        value: Box<Formula>,
        /// Bits dropped.
        shift: u32,
        /// Bits kept.
        bits: u32,
    },
}

/// The addresses through which a language processor and the debugger meet; see `docs/protocol.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Protocol {
    /// The instruction that is reached just before each language step.
    pub step: Address,
    /// The instruction that is reached after the last step, when the data is whole for the last time.
    pub rest: Address,
    /// The word that holds the number of the monitor's document in which the step was written.
    pub document: Address,
    /// The word that holds the step's offset in that document, in characters from 0.
    pub offset: Address,
    /// The word that holds the call depth.
    pub depth: Address,
    /// The word in which the debugger puts a question, on a throwaway copy that stands at `step` or `rest`.
    pub question: Address,
    /// The word that is not zero if the run has failed at the place in `document` and `offset`.
    pub failed: Option<Address>,
}
