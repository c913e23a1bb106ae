//! The operations that a deck defines for itself, and how an operation's name is looked up.

use retrace_core::Word;
use retrace_core::i7094::opcodes::{Encoding, Form};

use super::card::Card;
use super::constant;
use super::layout::Layout;
use super::macros::Macro;
use super::operation::{Directive, Operation};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::symbols::in_upper_case;

impl<'s> Layout<'_, 's> {
    pub fn operation(&self, name: &str) -> Option<Operation> {
        in_upper_case(name, |name| self.named_operation(name).or_else(|| self.tape_operation(name)))
    }

    pub fn named_operation(&self, name: &str) -> Option<Operation> {
        self.operations.get(name).copied().or_else(|| Operation::named(name, self.dialect.is_fap()))
    }

    /// An instruction whose fourth letter is not a channel's, but a symbol that `TAPENO` has given a tape's address.
    fn tape_operation(&self, name: &str) -> Option<Operation> {
        const HIGH_DENSITY: Word = 0o20;
        let (stem, letter) = name.split_at_checked(3).filter(|_| self.dialect.is_fap())?;
        let is_symbol = matches!(letter.as_bytes(), [b'I'..=b'Z']);
        let tape = is_symbol.then(|| self.terms().value(&mut Cursor::new(letter)))?.ok()?.number as Word;
        let channel = ["", "A", "B", "C", "D", "E", "F", "G", "H"].get(tape as usize >> 9)?;
        let Operation::Instruction(mut encoding) = self.named_operation(&format!("{stem}{channel}"))? else {
            return None;
        };
        let is_select = matches!(encoding.word >> 24 & 0o3777, 0o762..=0o776);
        if is_select {
            encoding.word |= if stem == "SDL" { tape & !HIGH_DENSITY } else { tape };
        }
        Some(Operation::Instruction(encoding))
    }

    /// `MACRO`, `OPSYN`, `OPD` and `OPVFD`.
    pub fn define_operation(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let (cursor, mut name) = (&mut Cursor::new(card.operands()), card.label().to_owned());
        let operation = match directive {
            Directive::Macro => {
                let Some((named, definition)) = Macro::read(card, &mut self.input) else {
                    self.job.abandon(card.line, "this macro has no ENDM");
                    return Ok(());
                };
                name = named;
                self.macros.push(definition);
                Operation::Macro(self.macros.len() - 1)
            }
            Directive::Opsyn => {
                self.operation(card.operands()).map_or_else(|| fault(0, "expected an operation"), Ok)?
            }
            Directive::Opvfd => {
                let words = constant::variable_fields(cursor, Some(self.terms()))?;
                Operation::Instruction(self.defined_encoding(words.first().copied().unwrap_or_default()))
            }
            _ => {
                let mut words = Vec::new();
                constant::octal(cursor, &mut words)?;
                Operation::Instruction(self.defined_encoding(words[0]))
            }
        };
        if name.is_empty() {
            card.report_label(self.job, "expected the name of the new operation");
        } else {
            self.operations.insert(name.to_ascii_uppercase(), operation);
        }
        Ok(())
    }

    /// The instruction that a word defines. FAP's word has flags among the bits of the instruction.
    fn defined_encoding(&self, word: Word) -> Encoding {
        const IS_INSTRUCTION: Word = 0o100000;
        const FLAGS_IN_ADDRESS: Word = 0o1000000;
        const COMMAND: Word = 0o400000;
        const BIT_19: Word = 0o200000;
        let form = if word >> 33 & 3 != 0 { Form::Decrement } else { Form::Indirectable };
        let code = word & 0o7777 << 24;
        let (word, form) = match word {
            _ if !self.dialect.is_fap() || word & IS_INSTRUCTION == 0 => (word, form),
            _ if word & FLAGS_IN_ADDRESS == 0 => (code | word & 0o17777, Form::Unit),
            _ if word & (COMMAND | BIT_19) != 0 => (code | word & BIT_19, Form::Command),
            _ if word & 1 == 1 => (code, Form::Mask),
            _ => (code, form),
        };
        Encoding { word, form }
    }

    /// FAP's `MAC name,arguments`.
    pub fn call_by_operand(&mut self, card: &Card<'s>) -> Parsed<()> {
        let field = card.operands();
        let (name, arguments) = field.split_at(field.find([',', '(']).unwrap_or(field.len()));
        if !matches!(self.operation(name), Some(Operation::Macro(_))) {
            return fault(0, "expected the name of a macro");
        }
        let call = self.generated_card(card.line, card.label(), name, arguments.strip_prefix(',').unwrap_or(arguments));
        self.insert(card.line, vec![call]);
        Ok(())
    }
}
