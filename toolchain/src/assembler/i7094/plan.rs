//! What the layout pass leaves for generation.

use retrace_core::Word;
use retrace_core::i7094::opcodes::Encoding;

use super::card::Card;
use super::dialect::Dialect;
use super::externals::Externals;
use super::scope::{ScopeId, Scopes};
use super::terms::Variables;
use crate::assembler::expression::Value;

/// What generation is to do for a statement.
pub(super) enum Action {
    /// One word with fields. If its address is a literal, that literal's number and the bytes that spell it.
    Fields {
        encoding: Encoding,
        code: bool,
        literal: Option<(usize, usize)>,
    },
    Words(Vec<Word>),
    /// Literals, which the statement lists below itself.
    Pool(Vec<Word>),
    VariableFields,
    /// A word of the transfer vector.
    Transfer,
    Set(Value),
    /// The operand is where execution starts.
    Start,
    /// The operand is a name given to the other decks.
    Export,
    /// Nothing, but to list a location or a value.
    Show(i64),
}

pub(super) struct Statement<'s> {
    pub card: Card<'s>,
    /// Where it is loaded.
    pub location: i64,
    /// How far from there it is meant to run.
    pub displacement: i64,
    pub scope: ScopeId,
    pub action: Action,
}

pub(super) struct Plan<'s> {
    pub dialect: Dialect,
    pub statements: Vec<Statement<'s>>,
    pub scopes: Scopes,
    /// The address of each literal, by its number.
    pub literals: Vec<i64>,
    /// Each deck's name and first location, and the `$ENTRY` card if there is one.
    pub decks: Vec<(String, i64)>,
    pub entry_card: Option<Card<'s>>,
    pub externals: Externals<'s>,
    /// The values with which the pass left the symbols of `SET`.
    pub variables: Variables,
    /// Whether a FAP deck says at which addresses it is loaded.
    pub is_absolute: bool,
}
