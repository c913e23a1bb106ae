//! Values as the user sees them.

use std::ops::Range;

use retrace_core::Address;

use crate::{Level, Position};

/// A named value, which may be a tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// What `print` gives.
    pub value: String,
    /// A type or a meaning, to be shown beside the value; often empty.
    pub note: String,
    /// Its parts.
    pub children: Vec<Variable>,
    /// Spans of the value, and pointers into it.
    pub marks: Vec<Mark>,
    /// The storage that holds it.
    pub cells: Vec<Range<Address>>,
    /// The same storage as a language gives it, which leaves out the characters that merely share a word with it.
    pub(crate) pieces: Vec<Piece>,
    /// How some of the pieces' elements are named: first one alone, and last several.
    pub(crate) part_patterns: Vec<String>,
    /// The register that holds it, by its place in the machine's list.
    pub register: Option<usize>,
    /// Where it was defined.
    pub position: Option<Position>,
    /// Whether it is the processor's state, rather than something that the user named.
    pub internal: bool,
    /// Whether it changes at nearly every step, whatever that does.
    pub(crate) is_transient: bool,
}

/// Neighbouring words, or neighbouring characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    /// Elements in a word.
    pub per_word: u32,
    /// Their numbers, counted from the start of storage.
    pub elements: Range<u32>,
}

impl Variable {
    pub(crate) fn new(name: impl Into<String>, value: impl ToString) -> Self {
        Self { name: name.into(), value: value.to_string(), ..Self::default() }
    }
}

/// A labelled span of a value's characters, or a pointer between two of them if it is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// The characters, counted from 0.
    pub span: Range<usize>,
    /// What they are.
    pub label: String,
}

/// Where names are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    /// The language level has the language's names. The others have the processor's, and then the language's.
    pub level: Level,
    /// A frame of that level; 0 is the innermost.
    pub frame: usize,
}

impl Scope {
    /// The innermost frame of a level.
    pub fn innermost(level: Level) -> Self {
        Self { level, frame: 0 }
    }
}
