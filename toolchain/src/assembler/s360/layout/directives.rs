//! The assembler's own instructions, as the first pass sees them.

use super::{Action, Layout, MARKER};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;
use crate::assembler::s360::card::Card;
use crate::assembler::s360::constant::Constant;
use crate::assembler::s360::operation::Directive;
use crate::assembler::s360::sections::{Kind, align};
use crate::assembler::s360::syntax::{is_symbol, items};
use crate::debug::{Format, SymbolKind};

/// The end of the storage that the machine and the monitor keep for themselves.
const LOW_STORAGE: i64 = 0x1000;

impl Layout<'_, '_> {
    pub(super) fn directive(&mut self, card: &Card, directive: Directive) -> Parsed<(Value, Action)> {
        let cursor = &mut Cursor::new(card.operands());
        match directive {
            Directive::Start => self.start(card, cursor),
            Directive::Csect => Ok(self.section(card, Kind::Control)),
            Directive::Dsect => Ok(self.section(card, Kind::Dummy)),
            Directive::Com => Ok(self.section(card, Kind::Common(self.job.request.common(card.label())))),
            Directive::Loctr => {
                let here = self.sections.here();
                if card.label().is_empty() || !self.sections.is_loaded(here) && !self.sections.is_dummy(here) {
                    return fault(0, "LOCTR needs a name, and a CSECT or a DSECT to be in");
                }
                if self.sections.enter_counter(card.label()) {
                    self.define(card, self.sections.here(), (MARKER, 1, b'J'));
                }
                Ok((self.sections.here(), Action::Locate))
            }
            Directive::Extrn | Directive::Wxtrn => {
                for (at, name) in items(card.operands()) {
                    if !is_symbol(name) {
                        return fault(at, "expected the name of a section or an entry of another module");
                    }
                    self.externals.push((name.to_owned(), card.line, directive == Directive::Wxtrn));
                }
                Ok((self.sections.here(), Action::Directive(directive)))
            }
            Directive::Org => self.origin(card, cursor),
            Directive::Equ => self.equate(card, cursor),
            Directive::Dc | Directive::Ds => self.constants(card, cursor, directive == Directive::Dc),
            Directive::Cnop => self.conditional_no_operation(card, cursor),
            Directive::Ccw => {
                let location = self.reserve(8, 8);
                self.define(card, location, (SymbolKind::Data { format: Format::Bits, length: 8, count: 1 }, 8, b'W'));
                Ok((location, Action::ChannelCommand))
            }
            Directive::Ltorg => {
                if !self.sections.is_loaded(self.sections.here()) {
                    return fault(0, "literals cannot be placed in a DSECT or a COM");
                }
                let (location, action) = self.pool();
                self.define(card, location, (MARKER, 1, b'U'));
                Ok((location, action))
            }
            Directive::Drop => {
                self.define(card, self.sections.here(), (MARKER, 1, b'U'));
                Ok((self.sections.here(), Action::Directive(directive)))
            }
            _ => Ok((self.sections.here(), Action::Directive(directive))),
        }
    }

    fn section(&mut self, card: &Card, kind: Kind) -> (Value, Action) {
        if self.sections.enter(card.label(), kind) {
            if kind == Kind::Control && is_symbol(card.label()) {
                self.job.interface.export(card.label(), self.sections.here().number, card.line);
            }
            self.define(card, self.sections.here(), (MARKER, 1, b'J'));
        }
        (
            self.sections.here(),
            Action::Directive(if kind == Kind::Control { Directive::Csect } else { Directive::Dsect }),
        )
    }

    /// A start in low storage is taken from the load point, which for a bare program is 0.
    fn start(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        if !cursor.is_done() {
            let start = align(self.terms().absolute(cursor, "the start", 0..=0xFF_FFFF)?, 8);
            cursor.finish()?;
            self.sections.enter("", Kind::Control);
            if !self.sections.start_at(if start < LOW_STORAGE { self.sections.origin() + start } else { start }) {
                return fault(0, "START must come before anything that takes storage; use CSECT here");
            }
        }
        Ok(self.section(card, Kind::Control))
    }

    /// A plain number is taken as an offset in the section.
    fn origin(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        let here = self.sections.here();
        self.define(card, here, (MARKER, 1, b'U'));
        let mut location = self.sections.end();
        if !cursor.is_done() {
            let mut target = self.terms().expression(cursor)?;
            cursor.finish()?;
            if target.is_absolute() {
                target = target.plus(Value { number: self.sections.origin(), ..here });
            }
            if (target.section, target.relocation) != (here.section, 1) || target.number < self.sections.origin() {
                return fault(0, "ORG must name a place in the current section");
            }
            location = target.number;
        }
        self.move_to(location);
        Ok((self.sections.here(), Action::Locate))
    }

    /// `EQU value,length,type`, of which the last two are optional.
    fn equate(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        if card.label().is_empty() {
            return fault(0, "EQU needs a name, starting in column 1");
        }
        let mut terms = self.terms();
        let (value, mut length) = terms.expression_with_length(cursor)?;
        if cursor.eat(b',') && cursor.peek() != Some(b',') {
            length = terms.absolute(cursor, "a length", 0..=0xFFFF)? as u32;
        }
        let type_code = if cursor.eat(b',') { terms.absolute(cursor, "a type", 0..=255)? as u8 } else { 0 };
        let type_code = retrace_core::codes::ebcdic::graphic(type_code).unwrap_or(b'U');
        cursor.finish()?;
        let kind = SymbolKind::Data { format: Format::Bits, length: length.max(1), count: 0 };
        self.define(card, value, (kind, length, type_code));
        Ok((value, Action::Locate))
    }

    fn constants(&mut self, card: &Card, cursor: &mut Cursor, assembled: bool) -> Parsed<(Value, Action)> {
        let mut location = self.sections.here();
        let mut bit = 8 * location.number;
        loop {
            let at = cursor.at();
            let constant = Constant::parse(&mut self.terms(), cursor)?;
            if assembled {
                constant.require_nominal(at)?;
            }
            bit = constant.aligned(bit);
            if at == 0 {
                location.number = bit / 8;
                if !card.label().is_empty() {
                    self.define(card, location, (constant.symbol_kind(), constant.length(), constant.type_code()));
                }
            }
            bit += constant.total_bits();
            self.move_to((bit + 7) / 8);
            if !cursor.eat(b',') {
                cursor.finish()?;
                return Ok((location, if assembled { Action::Constants } else { Action::Locate }));
            }
        }
    }

    /// `CNOP byte,word` pads to that byte of a word or doubleword.
    fn conditional_no_operation(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        let byte = self.terms().absolute(cursor, "the byte", 0..=6)?;
        cursor.expect(b',')?;
        let word = self.terms().absolute(cursor, "the boundary", 4..=8)?;
        cursor.finish()?;
        if byte % 2 != 0 || word % 4 != 0 || byte >= word {
            return fault(0, "CNOP takes 0 or 2 with a boundary of 4, or 0, 2, 4 or 6 with a boundary of 8");
        }
        let bytes = (byte - align(self.sections.here().number, 2)).rem_euclid(word) as u32;
        let location = self.reserve(2, bytes);
        self.define(card, location, (MARKER, 1, b'I'));
        Ok((location, Action::Padding(bytes)))
    }
}
