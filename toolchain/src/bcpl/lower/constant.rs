//! Expressions that must be known before the program runs: constants, selectors and the first values of data.

use retrace_core::Word;

use super::scope::Binding;
use super::{Lowering, Realm, fold};
use crate::bcpl::errors::{Checked, error};
use crate::bcpl::ir::{Binary, Data, Datum, Position, Symbol, Unary};
use crate::bcpl::limits;
use crate::bcpl::syntax::tree::{Expression, Form, Identifier};

/// Where a selector keeps a field's length and its shift. The number of the word is on their right.
const LENGTH_PLACE: u32 = 24;
const SHIFT_PLACE: u32 = 16;

const BYTES_PER_WORD: usize = 4;

/// A constant of the top level, which may be used before it is declared.
pub(super) struct Manifest<'a> {
    pub identifier: Identifier,
    pub realm: Realm,
    /// The last value that its list gave, and how many names have come since.
    pub base: Option<&'a Expression>,
    pub offset: i64,
    pub progress: Progress,
}

#[derive(Clone, Copy)]
pub(super) enum Progress {
    Waiting,
    Begun,
    Known(Word),
}

/// Part of a word of a vector.
pub(super) struct Field {
    /// Its bits, moved to the right end.
    pub mask: Word,
    pub shift: u32,
    pub word: u32,
}

impl Lowering<'_> {
    /// The value of a manifest that is used at `position`: that of its last declaration before there, or of its first.
    pub(super) fn manifest(&mut self, first: usize, position: Position) -> Checked<Word> {
        let later = self.redeclarations.get(&first).map_or(&[][..], Vec::as_slice);
        let passed = &later[..later.partition_point(|&index| index < self.manifests_before)];
        self.declared_value(passed.last().copied().unwrap_or(first), position)
    }

    pub(super) fn declared_value(&mut self, index: usize, position: Position) -> Checked<Word> {
        let Manifest { identifier, realm, base, offset, progress } = self.manifests[index];
        let height = base.map_or(0, |base| base.height);
        match progress {
            Progress::Known(word) => return Ok(word),
            Progress::Begun => return error(position, format!("{} depends on itself", &self.names[identifier.name])),
            Progress::Waiting if self.builder.pending_height + height > limits::NESTING => {
                return error(position, "this depends on too long a chain of later constants: declare it after them");
            }
            Progress::Waiting => self.manifests[index].progress = Progress::Begun,
        }
        let outer = self.scopes.enter(realm);
        self.builder.pending_height += height;
        let before = std::mem::replace(&mut self.manifests_before, index - offset as usize);
        let base = base.map_or(0, |base| self.constant(base));
        self.manifests_before = before;
        self.builder.pending_height -= height;
        self.scopes.enter(outer);
        let kind = self.target.kind;
        // Adding nothing would turn a mask of the sign bit into zero on the 7094.
        let word = if offset == 0 { base } else { kind.word(kind.integer(base) + offset) };
        self.manifests[index].progress = Progress::Known(word);
        Ok(word)
    }

    /// The value of a constant expression; if it is not one, that is reported.
    pub(super) fn constant(&mut self, expression: &Expression) -> Word {
        let result = self.evaluate(expression);
        self.errors.check(result).unwrap_or_default()
    }

    pub(super) fn integer(&mut self, expression: &Expression) -> i64 {
        self.target.kind.integer(self.constant(expression))
    }

    fn evaluate(&mut self, expression: &Expression) -> Checked<Word> {
        let (kind, position) = (self.target.kind, expression.position);
        match &expression.form {
            Form::Number(number) if *number <= fold::ones(kind) => Ok(*number),
            Form::Number(_) => error(position, format!("this number does not fit in {} bits", kind.word_bits())),
            Form::True => Ok(fold::ones(kind)),
            Form::Any => Ok(0),
            Form::Name(name) => match self.resolve(*name, position)? {
                Binding::Constant(word) => Ok(word),
                _ => error(position, format!("a constant is needed here, and {} is not one", &self.names[*name])),
            },
            Form::Unary(operator, operand) => Ok(fold::unary(kind, *operator, self.evaluate(operand)?)),
            Form::Binary(operator, pair) => {
                let result = fold::binary(kind, *operator, self.evaluate(&pair[0])?, self.evaluate(&pair[1])?);
                result.map_or_else(|| error(pair[1].position, "this divides by zero"), Ok)
            }
            Form::Relations(first, links) => {
                let (mut left, mut result) = (self.evaluate(first)?, fold::ones(kind));
                for (relation, right) in links {
                    let right = self.evaluate(right)?;
                    if !fold::holds(kind, *relation, std::mem::replace(&mut left, right), right) {
                        result = 0;
                    }
                }
                Ok(result)
            }
            Form::Conditional(parts) => {
                let chosen = if self.truth(&parts[0])? { 1 } else { 2 };
                self.evaluate(&parts[chosen])
            }
            Form::Selector(parts) => self.selector(parts, position),
            _ => error(position, "a constant is needed here"),
        }
    }

    fn truth(&mut self, expression: &Expression) -> Checked<bool> {
        Ok(match &expression.form {
            Form::Unary(Unary::Not, operand) => !self.truth(operand)?,
            Form::Binary(Binary::And, pair) => self.truth(&pair[0])? && self.truth(&pair[1])?,
            Form::Binary(Binary::Or, pair) => self.truth(&pair[0])? || self.truth(&pair[1])?,
            _ => self.target.kind.integer(self.evaluate(expression)?) != 0,
        })
    }

    fn selector(&mut self, parts: &[Expression], position: Position) -> Checked<Word> {
        let bits = Word::from(self.target.kind.word_bits());
        let values = parts.iter().map(|part| self.evaluate(part)).collect::<Checked<Vec<_>>>()?;
        let (length, shift, word) = match values[..] {
            [word] => (0, 0, word),
            [shift, word] => (0, shift, word),
            [length, shift, word] => (length, shift, word),
            _ => return error(position, "a selector is SLCT length:shift:word"),
        };
        if shift >= bits || length + shift > bits || word >> SHIFT_PLACE != 0 {
            return error(position, format!("a field must lie within {bits} bits, in a word numbered below 65536"));
        }
        Ok(length << LENGTH_PLACE | shift << SHIFT_PLACE | word)
    }

    pub(super) fn field(&mut self, selector: &Expression) -> Field {
        let (bits, ones) = (self.target.kind.word_bits(), fold::ones(self.target.kind));
        let selector = self.constant(selector);
        let length = u32::from((selector >> LENGTH_PLACE) as u8);
        let shift = u32::from((selector >> SHIFT_PLACE) as u8).min(bits);
        let unused = if length == 0 { shift } else { shift.max(bits.saturating_sub(length)) };
        Field { mask: ones >> unused, shift, word: u32::from(selector as u16) }
    }

    /// The words in `VEC upper`.
    pub(super) fn vector_words(&mut self, upper: &Expression) -> u32 {
        let words = u32::try_from(self.integer(upper) + 1).ok().filter(|&words| words <= self.target.storage_words());
        words.unwrap_or_else(|| {
            let message = format!("a vector's upper bound must be from 0 to below {}", self.target.storage_words());
            self.errors.report(upper.position, message);
            0
        })
    }

    /// The first value of a static, or an element of a table.
    pub(super) fn datum(&mut self, expression: &Expression) -> Datum {
        let contents = match &expression.form {
            Form::String(characters) => self.packed(characters),
            Form::Table(elements) => elements.iter().map(|element| self.datum(element)).collect(),
            Form::Vector(upper) => vec![Datum::Zeros(self.vector_words(upper).max(1))],
            Form::Name(name) if let Some(Binding::Routine(symbol)) = self.find(*name) => {
                return Datum::Address(symbol.clone());
            }
            _ => return Datum::Constant(self.constant(expression)),
        };
        Datum::Address(self.new_data(None, expression.position, contents))
    }

    fn packed(&self, characters: &[u8]) -> Vec<Datum> {
        let byte_bits = self.target.kind.word_bits() / BYTES_PER_WORD as u32;
        let mut bytes = [&[characters.len() as u8], characters].concat();
        bytes.resize(bytes.len().next_multiple_of(BYTES_PER_WORD), 0);
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << byte_bits | Word::from(byte));
        bytes.chunks(BYTES_PER_WORD).map(word).map(Datum::Constant).collect()
    }

    pub(super) fn new_data(&mut self, name: Option<String>, position: Position, contents: Vec<Datum>) -> Symbol {
        let symbol = Symbol::Data(self.module.data.len() as u32);
        self.module.data.push(Data { symbol: symbol.clone(), name, position, contents });
        symbol
    }
}
