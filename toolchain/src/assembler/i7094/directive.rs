//! The pseudo-operations, in the layout pass.

use retrace_core::Word;
use retrace_core::i7094::opcodes::{Encoding, Form};

use super::card::{Card, items};
use super::counters::COMMON;
use super::layout::{Action, Layout, MARKER};
use super::linkage::{self, Generated};
use super::macros::Macro;
use super::operation::{Directive, Operation};
use super::terms::is_name;
use super::{STORAGE, constant, file};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;
use crate::debug::{Format, SymbolKind};

/// The words of `BCI` and `BCD` when the count is left out, and the column after which `BCD`'s text then begins.
const FULL_CARD: i64 = 10;
const BCD_TEXT_COLUMN: usize = 12;
/// Where FAP's `COMMON` starts, to work downwards.
const FAP_COMMON: i64 = 0o77461;
/// Location counters in a deck, and qualified sections within one another.
const COUNTERS: usize = 256;
const SECTION_DEPTH: usize = 16;

impl<'s> Layout<'_, 's> {
    pub fn directive(&mut self, directive: Directive, card: &Card<'s>) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        match directive {
            Directive::Dec => self.numbers(card, constant::decimal)?,
            Directive::Oct => self.numbers(card, constant::octal)?,
            Directive::Bci | Directive::Bcd => self.text(card, directive)?,
            Directive::Vfd => {
                let length = constant::variable_fields(cursor, None)?.len();
                self.define_label(card, SymbolKind::Data { format: Format::Bits, length: 1, count: length as u32 });
                self.keep(card.clone(), Action::VariableFields, length as i64);
            }
            Directive::File => {
                self.words(card, file::control_block(card.label(), card.operands())?, Format::Bits, 1);
                self.plan.scopes.export(self.scope, card.label()).or_else(|message| fault(0, message))?;
            }
            Directive::Bss | Directive::Bes | Directive::Common => self.reserve(card, directive)?,
            Directive::Even => self.even(card),
            Directive::Org | Directive::Use | Directive::Begin | Directive::Null => self.locate(card, directive)?,
            Directive::Equ | Directive::Bool | Directive::Max | Directive::Min | Directive::Set => {
                self.equate(card, directive)?;
            }
            Directive::Lit => {
                self.literal(cursor)?;
                while cursor.eat(b',') {
                    self.literal(cursor)?;
                }
                cursor.finish()?;
            }
            Directive::Lorg => {
                self.define_label(card, MARKER);
                self.pool(card.clone());
            }
            Directive::Entry => {
                for name in items(card.operands()) {
                    self.plan.scopes.export(self.scope, name).or_else(|message| fault(0, message))?;
                }
                self.keep(card.clone(), Action::Export, 0);
            }
            Directive::End => {
                if !card.optional_operands().is_empty() {
                    self.keep(card.clone(), Action::Start, 0);
                }
                self.end_deck(card.clone());
            }
            Directive::Qual | Directive::Head | Directive::Endq => self.qualify(card, directive)?,
            Directive::Call => self.linkage(card, linkage::call(card)?),
            Directive::Return => self.linkage(card, linkage::return_from(card)?),
            Directive::Save => {
                let statements = linkage::save(card, &mut self.created)?;
                self.linkage(card, statements);
            }
            Directive::Macro | Directive::Opsyn | Directive::Opd => self.define_operation(card, directive)?,
            Directive::Endm | Directive::Irp => card.report_operation(self.job, "this belongs in a macro's definition"),
            Directive::Nocrs | Directive::Orgcrs => self.created.suppressed = directive == Directive::Nocrs,
            Directive::Dup => self.duplicate(card)?,
            Directive::Ift | Directive::Iff => self.conditional(card, directive == Directive::Ift)?,
            Directive::Ignored => {}
        }
        Ok(())
    }

    /// An expression that is a number of words, or an address.
    pub fn count(&self, cursor: &mut Cursor) -> Parsed<i64> {
        let start = cursor.at();
        match self.terms().subfield(cursor)? {
            count @ 0..=STORAGE => Ok(count),
            count => fault(start, format!("{count} is not from 0 to {STORAGE}")),
        }
    }

    fn whole_count(&self, field: &str) -> Parsed<i64> {
        let cursor = &mut Cursor::new(field);
        let count = self.count(cursor)?;
        cursor.finish().map(|()| count)
    }

    fn words(&mut self, card: &Card<'s>, words: Vec<Word>, format: Format, length: usize) {
        let count = (words.len() / length.max(1)) as u32;
        self.define_label(card, SymbolKind::Data { format, length: length as u32, count });
        let total = words.len() as i64;
        self.keep(card.clone(), Action::Words(words), total);
    }

    fn numbers(&mut self, card: &Card<'s>, item: fn(&mut Cursor, &mut Vec<Word>) -> Parsed<Format>) -> Parsed<()> {
        let (cursor, mut words) = (&mut Cursor::new(card.operands()), Vec::new());
        let format = item(cursor, &mut words)?;
        let length = words.len();
        while cursor.eat(b',') {
            item(cursor, &mut words)?;
        }
        self.words(card, words, format, length);
        cursor.finish()
    }

    fn text(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let mut cursor = Cursor::new(card.rest());
        let count = match cursor.peek() {
            Some(b',') if directive == Directive::Bci => cursor.expect(b',').map(|()| FULL_CARD)?,
            _ if directive == Directive::Bci => {
                self.count(&mut cursor).and_then(|n| cursor.expect(b',').map(|()| n))?
            }
            Some(digit @ b'1'..=b'9') => cursor.expect(digit).map(|()| i64::from(digit - b'0'))?,
            _ => {
                cursor = Cursor::new(card.after_column(BCD_TEXT_COLUMN));
                FULL_CARD
            }
        };
        let mut words = Vec::new();
        constant::text(&mut cursor, count, &mut words)?;
        self.words(card, words, Format::Text, count as usize);
        Ok(())
    }

    fn reserve(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let counted = self.whole_count(card.operands());
        let count = *counted.as_ref().unwrap_or(&0);
        let kind = SymbolKind::Data { format: Format::Integer, length: 1, count: count as u32 };
        let is_common = directive == Directive::Common;
        if is_common && self.job.source.name.to_ascii_lowercase().ends_with(".fap") {
            self.define(card, Value::address(FAP_COMMON - self.common, 0), MARKER);
            self.common += count;
            return counted.map(drop);
        }
        if is_common {
            self.counters.select(COMMON);
        }
        let start = self.counters.location();
        let (label, kind) = if directive == Directive::Bes { (start + count, MARKER) } else { (start, kind) };
        self.define(card, Value::address(label, 0), kind);
        self.keep(card.clone(), Action::Show(label), count);
        if is_common {
            self.counters.select("PREVIOUS");
        }
        counted.map(drop)
    }

    /// The word that is skipped does nothing, in case it lies among instructions.
    fn even(&mut self, card: &Card<'s>) {
        let is_odd = self.counters.location() % 2 == 1;
        self.linkage(card, is_odd.then(|| (String::new(), "AXT", "0,0".into())).into_iter().collect());
    }

    fn locate(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        if self.counters.count() > COUNTERS {
            return fault(0, format!("a deck can have up to {COUNTERS} location counters"));
        }
        match directive {
            Directive::Org => self.counters.go_to(self.whole_count(card.operands())?),
            Directive::Use => self.counters.select(card.optional_operands()),
            Directive::Begin => {
                let cursor = &mut Cursor::new(card.operands());
                let name = cursor.take_while(|byte| byte != b',');
                cursor.expect(b',')?;
                self.counters.place(name, self.count(cursor)?);
                cursor.finish()?;
            }
            _ => {}
        }
        self.define_label(card, MARKER);
        self.keep(card.clone(), Action::Show(self.counters.location()), 0);
        Ok(())
    }

    fn equate(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        let terms = if directive == Directive::Bool { self.terms().boolean() } else { self.terms() };
        let mut value = terms.value(cursor)?;
        while matches!(directive, Directive::Max | Directive::Min) && cursor.eat(b',') {
            let other = terms.value(cursor)?;
            if (other.number > value.number) == (directive == Directive::Max) {
                value = other;
            }
        }
        cursor.finish()?;
        if !is_name(card.label()) {
            card.report_label(self.job, "expected the symbol that is being defined");
        } else if directive == Directive::Set {
            self.variables.insert(card.label().to_ascii_uppercase(), value);
            self.keep(card.clone(), Action::Set(value), 0);
        } else {
            self.define(card, value, if value.is_absolute() { SymbolKind::Constant } else { MARKER });
            self.keep(card.clone(), Action::Show(value.number), 0);
        }
        Ok(())
    }

    fn qualify(&mut self, card: &Card, directive: Directive) -> Parsed<()> {
        let scopes = &mut self.plan.scopes;
        let name = card.optional_operands();
        self.scope = match directive {
            Directive::Endq => scopes.enclosing(self.scope).nth(1).map_or_else(|| fault(0, "no QUAL is open"), Ok)?,
            Directive::Head if matches!(name, "" | "0") => scopes.deck(self.scope),
            Directive::Head => scopes.open_section(scopes.deck(self.scope), name),
            _ if scopes.enclosing(self.scope).count() > SECTION_DEPTH => {
                return fault(0, format!("QUAL is nested more than {SECTION_DEPTH} deep"));
            }
            _ if is_name(name) => scopes.open_section(self.scope, name),
            _ => return fault(0, "expected the name of a section"),
        };
        Ok(())
    }

    fn linkage(&mut self, card: &Card<'s>, statements: Vec<Generated>) {
        let generated = |(label, operation, operands): Generated| {
            Card::parse(card.line, format!("{label:<6} {operation:<7} {operands}").into(), true)
        };
        self.generate(card.clone(), statements.into_iter().filter_map(generated).collect());
    }

    fn define_operation(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let operation = match directive {
            Directive::Macro => {
                let Some(definition) = Macro::read(card, &mut self.input) else {
                    self.job.abandon(card.line, "this macro has no ENDM");
                    return Ok(());
                };
                self.macros.push(definition);
                Operation::Macro(self.macros.len() - 1)
            }
            Directive::Opsyn => {
                self.operation(card.operands()).map_or_else(|| fault(0, "expected an operation"), Ok)?
            }
            _ => {
                let mut words = Vec::new();
                constant::octal(&mut Cursor::new(card.operands()), &mut words)?;
                let has_decrement = words[0] >> 33 & 3 != 0;
                let form = if has_decrement { Form::Decrement } else { Form::Indirectable };
                Operation::Instruction(Encoding { word: words[0], form })
            }
        };
        if card.label().is_empty() {
            card.report_label(self.job, "expected the name of the new operation");
        } else {
            self.operations.insert(card.label().to_ascii_uppercase(), operation);
        }
        Ok(())
    }
}
