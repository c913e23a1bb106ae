//! The statements of conditional assembly.

use super::variables::{Kind, Scope, Value, continues_variable};
use super::{Body, Expander};
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};
use crate::assembler::s360::card::Card;
use crate::assembler::s360::syntax::{characters, parenthesized, quoted};

/// The least severity at which an MNOTE is an error. Lesser notes go only to the listing.
const ERROR_SEVERITY: i32 = 8;

#[derive(Clone, Copy)]
pub(super) enum Conditional {
    Macro,
    /// MEND and MEXIT.
    Exit,
    Local(Kind),
    Global(Kind),
    Set(Kind),
    Aif,
    Ago,
    Actr,
    Anop,
    Mnote,
    Opsyn,
    /// One that the library could not replace by its member.
    Copy,
}

const CONDITIONALS: &[(&str, Conditional)] = &[
    ("MACRO", Conditional::Macro),
    ("MEND", Conditional::Exit),
    ("MEXIT", Conditional::Exit),
    ("LCLA", Conditional::Local(Kind::A)),
    ("LCLB", Conditional::Local(Kind::B)),
    ("LCLC", Conditional::Local(Kind::C)),
    ("GBLA", Conditional::Global(Kind::A)),
    ("GBLB", Conditional::Global(Kind::B)),
    ("GBLC", Conditional::Global(Kind::C)),
    ("SETA", Conditional::Set(Kind::A)),
    ("SETB", Conditional::Set(Kind::B)),
    ("SETC", Conditional::Set(Kind::C)),
    ("AIF", Conditional::Aif),
    ("AGO", Conditional::Ago),
    ("ACTR", Conditional::Actr),
    ("ANOP", Conditional::Anop),
    ("MNOTE", Conditional::Mnote),
    ("OPSYN", Conditional::Opsyn),
    ("COPY", Conditional::Copy),
];

impl Conditional {
    pub fn named(operation: &str) -> Option<Self> {
        CONDITIONALS.iter().find(|(name, _)| name.eq_ignore_ascii_case(operation)).map(|&(_, found)| found)
    }
}

/// Where expansion goes after a statement.
pub(super) enum Flow {
    On,
    /// To this place among the cards.
    To(usize),
    Exit,
}

impl Expander<'_, '_, '_> {
    pub(super) fn conditional(
        &mut self,
        which: Conditional,
        card: &Card,
        body: &Body,
        scope: &mut Scope,
    ) -> Parsed<Flow> {
        let cursor = &mut Cursor::new(card.operands());
        match which {
            Conditional::Exit if scope.call.is_some() => return Ok(Flow::Exit),
            Conditional::Exit => return fault(0, format!("{} stands outside any macro definition", card.operation())),
            Conditional::Aif | Conditional::Ago => return self.branch(which, cursor, body, scope),
            Conditional::Local(kind) => self.declare(kind, false, cursor, scope)?,
            Conditional::Global(kind) => self.declare(kind, true, cursor, scope)?,
            Conditional::Set(kind) => self.set(kind, card.label(), cursor, scope)?,
            Conditional::Actr => scope.branches_left = self.evaluate(scope, |evaluator| evaluator.number(cursor))?,
            Conditional::Mnote => self.note(card, scope)?,
            Conditional::Opsyn => {
                let new = self.evaluate(scope, |it| it.substitute(card.label())).map_err(in_name_field)?;
                let old = self.evaluate(scope, |evaluator| evaluator.substitute(card.operands()))?;
                self.make_synonym(&new, &old)?;
            }
            Conditional::Copy => {
                let name = super::library::member_name(card.operands());
                let causes =
                    "is neither beside the program nor in a folder of --include, or copies itself, or is too large";
                // Every use of the member's symbols would be an error too.
                self.layout
                    .job
                    .abandon(self.line, format!("{name} cannot be copied: its file, such as {name}.cpy, {causes}"));
            }
            Conditional::Macro | Conditional::Anop => {}
        }
        Ok(Flow::On)
    }

    /// The dimension of an array is not a bound.
    fn declare(&mut self, kind: Kind, is_global: bool, cursor: &mut Cursor, scope: &mut Scope) -> Parsed<()> {
        loop {
            let at = cursor.at();
            let name = match cursor.peek() {
                Some(first) if continues_variable(first) => cursor.take_while(continues_variable).to_ascii_uppercase(),
                _ => self.evaluate(scope, |evaluator| evaluator.name(cursor))?,
            };
            let is_array = cursor.peek() == Some(b'(') && parenthesized(cursor).is_ok();
            if is_global {
                scope.declare_global(&name);
            }
            self.count_expansion(name.len());
            scope.set_symbol(&name, (kind, is_array), &mut self.globals).map_err(|message| Fault { at, message })?;
            if !cursor.eat(b',') {
                return cursor.finish();
            }
        }
    }

    /// Further operands go to the next entries of an array.
    fn set(&mut self, kind: Kind, target: &str, cursor: &mut Cursor, scope: &mut Scope) -> Parsed<()> {
        if !target.starts_with('&') {
            return fault(0, format!("SET{kind:?} needs a variable symbol as its name, starting in column 1"));
        }
        let target = &mut Cursor::new(target);
        let (name, subscripts) = self
            .evaluate(scope, |evaluator| Ok((evaluator.name(target)?, evaluator.subscripts(target, 1)?)))
            .and_then(|found| target.finish().map(|()| found))
            .map_err(in_name_field)?;
        let (mut subscript, is_array) = (subscripts.first().copied().unwrap_or(0), !subscripts.is_empty());
        let form = (kind, is_array);
        scope.set_symbol(&name, form, &mut self.globals).map_err(|message| Fault { at: 0, message })?;
        loop {
            let value = self.evaluate(scope, |evaluator| {
                evaluator.is_bitwise = kind == Kind::A;
                evaluator.characters += usize::from(is_array);
                Ok(match kind {
                    Kind::A => Value::Number(evaluator.number(cursor)?),
                    Kind::B => Value::Number((evaluator.number(cursor)? != 0).into()),
                    Kind::C => Value::Text(evaluator.value(cursor)?.into_text()),
                })
            })?;
            let symbol = scope.set_symbol(&name, form, &mut self.globals);
            symbol.map_err(|message| Fault { at: 0, message })?.set(subscript, value);
            if !(is_array && cursor.eat(b',')) {
                return cursor.finish();
            }
            subscript = subscript.saturating_add(1);
        }
    }

    /// `AIF (test).A,(test).B…`, `AGO .A` or `AGO (n).A,.B…`.
    fn branch(&mut self, which: Conditional, cursor: &mut Cursor, body: &Body, scope: &mut Scope) -> Parsed<Flow> {
        let is_test = matches!(which, Conditional::Aif);
        let mut choice = if !is_test && cursor.peek() == Some(b'(') { self.in_parentheses(cursor, scope)? } else { 1 };
        loop {
            let is_taken = if is_test { self.in_parentheses(cursor, scope)? != 0 } else { choice == 1 };
            let at = cursor.at();
            if !cursor.eat(b'.') {
                return cursor.expected("a sequence symbol, such as .NEXT,");
            }
            cursor.take_while(continues_variable);
            if is_taken {
                scope.branches_left = scope.branches_left.saturating_sub(1);
                if scope.branches_left < 0 {
                    let place = scope.call.as_ref().map_or("the open code", |call| &call.name);
                    let message = format!("AIF and AGO loop too often in {place}; if that is meant, raise ACTR");
                    self.layout.job.abandon(self.line, message);
                }
                return body.target(cursor.since(at), at).map(Flow::To);
            }
            if !cursor.eat(b',') {
                return cursor.finish().map(|()| Flow::On);
            }
            choice = choice.saturating_sub(1);
        }
    }

    fn in_parentheses(&mut self, cursor: &mut Cursor, scope: &Scope) -> Parsed<i32> {
        cursor.expect(b'(')?;
        let number = self.evaluate(scope, |evaluator| evaluator.number(cursor))?;
        cursor.expect(b')')?;
        Ok(number)
    }

    /// `MNOTE severity,'text'`, where the severity may be `*` or be left out.
    fn note(&mut self, card: &Card, scope: &Scope) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        let has_severity = !cursor.eat(b'*') && !matches!(cursor.peek(), Some(b',' | b'\''));
        let severity = if has_severity { self.evaluate(scope, |evaluator| evaluator.number(cursor))? } else { 0 };
        cursor.eat(b',');
        let at = cursor.at();
        let string = self.evaluate(scope, |it| it.substitute(cursor.rest())).map_err(|it| Fault { at, ..it })?;
        // An operand that is quoted in the message may bring quotes of its own.
        let inside = match string.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            Some(inside) => inside,
            None => quoted(cursor)?,
        };
        if severity >= ERROR_SEVERITY {
            self.layout.job.error(self.line, 1, String::from_iter(characters(inside)));
        } else {
            self.layout.statement(Card::generated(self.line, "", "MNOTE", &format!("{severity},{string}")));
        }
        Ok(())
    }
}

fn in_name_field(fault: Fault) -> Fault {
    Fault { at: 0, message: format!("{}, in the name field", fault.message) }
}
