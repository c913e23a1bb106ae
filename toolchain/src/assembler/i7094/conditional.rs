//! The pseudo-operations that decide how often a statement is assembled: `DUP`, `IFT` and `IFF`.

use super::STORAGE;
use super::card::{Card, fap_arguments, items};
use super::layout::{Layout, MARKER};
use super::terms::Terms;
use crate::assembler::cursor::{Cursor, Parsed, fault};

impl<'s> Layout<'_, 's> {
    /// `DUP statements,times`.
    pub fn duplicate(&mut self, card: &Card<'s>) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        let statements = self.count(cursor)?;
        cursor.expect(b',')?;
        let times = self.count(cursor)?;
        self.define_label(card, MARKER);
        let cards: Vec<_> = (0..statements).map_while(|_| self.input.next()).collect();
        if self.dialect.is_fap() {
            // A label names the first copy.
            let copy =
                |card: &Card<'s>| if card.is("SET") || card.is("SETB") { card.clone() } else { card.without_label() };
            self.input.insert(cards.iter().map(copy).collect(), times - 1);
        }
        self.input.insert(cards, if self.dialect.is_fap() { times.min(1) } else { times });
        cursor.finish()
    }

    /// `IFT` and `IFF`, which decide whether the next statement is assembled.
    pub fn conditional(&mut self, card: &Card, wanted: bool) -> Parsed<()> {
        let (holds, joiner) = match items(card.operands())[..] {
            [value, ..] if !value.contains('=') => (self.fap_condition(card)?, ""),
            [relation] => (self.relation(relation)? == wanted, ""),
            [relation, joiner] => (self.relation(relation)? == wanted, joiner),
            _ => return fault(0, "expected a relation, such as A=B"),
        };
        let holds = self.condition.take().map_or(holds, |(earlier, join)| join(earlier, holds));
        match joiner.to_ascii_uppercase().as_str() {
            "AND" => self.condition = Some((holds, |left, right| left && right)),
            "OR" => self.condition = Some((holds, |left, right| left || right)),
            "" if holds => {}
            "" => drop(self.input.next()),
            _ => return fault(card.operands().len() - joiner.len(), "expected AND or OR"),
        }
        Ok(())
    }

    /// FAP's `value,text,text`: whether the value is not zero must agree with whether the texts are the same. In FAP
    /// itself an address is never zero, and a value is zero until all its symbols have been defined.
    fn fap_condition(&self, card: &Card) -> Parsed<bool> {
        let field = card.significant_operands();
        let (value, rest) = field.split_once(',').unwrap_or((field, ""));
        let cursor = &mut Cursor::new(value);
        let rest = if self.dialect.is_fap() { card.arguments().split_once(',').unwrap_or_default().1 } else { rest };
        let (is_zero, texts) = if self.dialect.is_fap() {
            let value = Terms { only_earlier: true, ..self.terms() }.value(cursor).unwrap_or_default();
            (value.is_absolute() && value.number % STORAGE == 0, fap_arguments(rest))
        } else {
            (self.terms().subfield(cursor)? == 0, items(rest))
        };
        let text = |place: usize| texts.get(place).copied().unwrap_or_default();
        Ok(is_zero != text(0).eq_ignore_ascii_case(text(1)))
    }

    /// `a=b`, `a=+b` (greater) or `a=-b` (less), between values or between texts in slashes.
    fn relation(&self, field: &str) -> Parsed<bool> {
        let cursor = &mut Cursor::new(field);
        let side = |cursor: &mut Cursor| {
            if !cursor.eat(b'/') {
                return Ok((self.terms().value(cursor)?.number, String::new()));
            }
            let text = cursor.take_while(|byte| byte != b'/').to_ascii_uppercase();
            cursor.expect(b'/').map(|()| (text.len() as i64, text))
        };
        let left = side(cursor)?;
        cursor.expect(b'=')?;
        let wanted = i8::from(cursor.eat(b'+')).cmp(&i8::from(cursor.eat(b'-')));
        let right = side(cursor)?;
        cursor.finish().map(|()| left.cmp(&right) == wanted)
    }
}
