//! The pseudo-operations that make data or reserve storage, in the layout pass.

use retrace_core::Word;

use super::card::{Card, OPERATION_COLUMN};
use super::counters::COMMON;
use super::layout::{Layout, MARKER};
use super::operation::Directive;
use super::plan::Action;
use super::terms::is_name_character;
use super::{STORAGE, constant};
use crate::assembler::cursor::{Cursor, Parsed};
use crate::assembler::expression::Value;
use crate::debug::{Format, SymbolKind};

/// The words of `BCI` and `BCD` when the count is left out, and the column after which `BCD`'s text then begins.
const FULL_CARD: i64 = 10;
pub(super) const BCD_TEXT_COLUMN: usize = 12;
/// Where FAP's `COMMON` starts, to work downwards.
const FAP_COMMON: i64 = 0o77461;

type Item = fn(&mut Cursor, &mut Vec<Word>) -> Parsed<Format>;

impl<'s> Layout<'_, 's> {
    pub fn words(&mut self, card: &Card<'s>, words: Vec<Word>, format: Format, length: usize) {
        let count = (words.len() / length.max(1)) as u32;
        self.define_label(card, SymbolKind::Data { format, length: length as u32, count });
        let total = words.len() as i64;
        self.keep(card.clone(), Action::Words(words), total);
    }

    /// `DEC` and `OCT`.
    pub fn numbers(&mut self, card: &Card<'s>, item: Item) -> Parsed<()> {
        let (cursor, mut words) = (&mut Cursor::new(card.operands()), Vec::new());
        let format = item(cursor, &mut words).inspect_err(|_| self.define_label(card, MARKER))?;
        let length = words.len();
        let mut outcome = Ok(format);
        while outcome.is_ok() && cursor.eat(b',') {
            outcome = item(cursor, &mut words);
        }
        self.words(card, words, format, length);
        outcome.and_then(|_| cursor.finish())
    }

    /// `BCI`, `BCD` and `12BIT`.
    pub fn text(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let mut words = Vec::new();
        let outcome = self.text_words(card, directive, &mut words);
        let length = words.len();
        self.words(card, words, if directive == Directive::TwelveBit { Format::Bits } else { Format::Text }, length);
        outcome
    }

    fn text_words(&self, card: &Card, directive: Directive, words: &mut Vec<Word>) -> Parsed<()> {
        let mut cursor = Cursor::new(card.rest());
        let (start, is_bci) = (card.operands.0 as usize, directive == Directive::Bci);
        let is_past_count = card.operation.0 as usize == OPERATION_COLUMN && start == BCD_TEXT_COLUMN;
        let may_be_quoted =
            self.dialect.is_fap() && !self.has_page_headings && (is_bci || start + 1 == BCD_TEXT_COLUMN);
        let count = match cursor.peek() {
            _ if directive == Directive::TwelveBit => return constant::quoted_text(&mut cursor, 12, words),
            Some(b',') if is_bci => cursor.expect(b',').map(|()| FULL_CARD)?,
            _ if may_be_quoted && is_quoted(card.rest()) => {
                return constant::quoted_text(&mut cursor, 6, words);
            }
            _ if is_bci => self.count(&mut cursor).and_then(|count| cursor.expect(b',').map(|()| count))?,
            Some(digit @ b'1'..=b'9') if !(self.dialect.is_fap() && is_past_count) => {
                cursor.expect(digit).map(|()| i64::from(digit - b'0'))?
            }
            _ => {
                cursor = Cursor::new(card.after_column(BCD_TEXT_COLUMN));
                FULL_CARD
            }
        };
        constant::text(&mut cursor, count, words)
    }

    /// `BSS`, `BES` and `COMMON`, and CTSS's `COMBSS` and `COMBES`.
    pub fn reserve(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let counted = self.whole_count(card.operands());
        let count = *counted.as_ref().unwrap_or(&0);
        let kind = SymbolKind::Data { format: Format::Integer, length: 1, count: count as u32 };
        let is_common = !matches!(directive, Directive::Bss | Directive::Bes);
        if is_common && self.dialect.is_fap() {
            let top = FAP_COMMON - self.deck.common;
            let (label, kind) = match directive {
                Directive::ComBss => (top + 1 - count, kind),
                Directive::ComBes => (top + 1, MARKER),
                _ => (top, MARKER),
            };
            self.define(card, Value::address(label.rem_euclid(STORAGE), 0), kind);
            self.keep(card.clone(), Action::Show(label.rem_euclid(STORAGE)), 0);
            self.deck.common += count;
            return counted.map(drop);
        }
        if is_common {
            self.counters.select(COMMON);
        }
        let start = self.here();
        let is_after = matches!(directive, Directive::Bes | Directive::ComBes);
        let (label, kind) = if is_after { (start + count, MARKER) } else { (start, kind) };
        self.define(card, Value::address(label, 0), kind);
        self.keep(card.clone(), Action::Show(label), count);
        if is_common {
            self.counters.select("PREVIOUS");
        }
        counted.map(drop)
    }
}

/// Whether a field is CTSS's form of text, which has no count and is enclosed by any one character.
fn is_quoted(field: &str) -> bool {
    let after_count = field.trim_start_matches(|it| u8::try_from(it).is_ok_and(is_name_character));
    let may_be_counted = field.starts_with(|it: char| it.is_ascii_digit())
        || after_count.len() < field.len() && after_count.starts_with([',', '+', '-', '*', '/']);
    !may_be_counted && !field.is_empty()
}
