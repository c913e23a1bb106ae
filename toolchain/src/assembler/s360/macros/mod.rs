//! The macro language and conditional assembly, which stand between the cards and the layout pass.
//!
//! Every pass expands the source afresh. That is how an attribute of a later symbol is known: from the pass before.

mod attributes;
mod blocks;
mod conditional;
mod definition;
mod expression;
mod library;
mod substitution;
mod variables;

pub(super) use definition::Body;
pub(super) use library::{Library, is_private, missing_closer};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::card::Card;
use super::layout::Layout;
use super::operation::Operation;
use super::syntax::{is_symbol, items};
use crate::assembler::cursor::{Fault, Parsed, fault};
use crate::assembler::limits;
use conditional::{Conditional, Flow};
use definition::{Macro, keyword_operand};
use substitution::Evaluator;
use variables::{Call, Globals, Scope};

/// What the program has made an operation code stand for.
#[derive(Clone)]
enum OpcodeDefinition<'s> {
    Macro(Rc<Macro<'s>>),
    /// The instruction or directive of this name.
    Operation(String),
    Removed,
}

/// One pass through the open code and the macros that it calls.
pub(super) struct Expander<'e, 'j, 's> {
    layout: &'e mut Layout<'j, 's>,
    library: &'e mut Library<'s>,
    meanings: FxHashMap<String, OpcodeDefinition<'s>>,
    globals: Globals,
    calls: u32,
    /// The line of open code, to which all that is generated belongs.
    line: u32,
}

impl<'e, 'j, 's> Expander<'e, 'j, 's> {
    pub fn expand(open_code: &Body<'s>, layout: &'e mut Layout<'j, 's>, library: &'e mut Library<'s>) {
        let (meanings, globals) = Default::default();
        Self { layout, library, meanings, globals, calls: 0, line: 1 }.run(open_code, &mut Scope::default());
    }

    fn run(&mut self, body: &Body<'s>, scope: &mut Scope) {
        let (mut next, mut furthest, mut has_failed) = (0, 0, false);
        while let Some(card) = body.cards.get(next).filter(|_| !self.layout.is_over()) {
            if scope.call.is_none() {
                self.line = card.line;
            }
            if scope.call.is_some() || next < furthest {
                self.count_expansion(card.text().len());
            }
            let place = next;
            next += 1;
            furthest = furthest.max(next);
            let flow = match Conditional::named(card.operation()) {
                Some(Conditional::Macro) => Ok(Flow::To(self.define(body, place))),
                Some(conditional) => self.conditional(conditional, card, body, scope),
                None => self.model(card, scope).map(|()| Flow::On),
            };
            match flow {
                Ok(Flow::On) => {}
                // After an error, the count that should end a loop may never move.
                Ok(Flow::To(target)) if has_failed && target < next => {}
                Ok(Flow::To(target)) => next = target,
                Ok(Flow::Exit) => return,
                Err(fault) => {
                    self.report(card, scope, fault);
                    has_failed = true;
                }
            }
        }
    }

    fn count_expansion(&mut self, characters: usize) {
        self.layout.job.expand(self.line, characters);
    }

    /// A fault in a macro of the source is shown in its definition, and one in a library's macro at the call.
    fn report(&mut self, card: &Card, scope: &Scope, Fault { at, mut message }: Fault) {
        if card.is_generated() {
            return card.generated_at(self.line).report(self.layout.job, Fault { at, message });
        }
        if let Some(call) = &scope.call {
            message += &format!(", in {} as called from line {}", call.name, self.line);
        }
        card.report(self.layout.job, Fault { at, message });
    }

    fn evaluate<T>(&mut self, scope: &Scope, work: impl FnOnce(&mut Evaluator) -> Parsed<T>) -> Parsed<T> {
        let mut evaluator = Evaluator::new(scope, &self.globals, &self.layout.job.symbols, self.line);
        let result = work(&mut evaluator);
        if let characters @ 1.. = evaluator.characters {
            self.count_expansion(characters);
        }
        result
    }

    /// Takes in the definition that starts at a place, and gives the place after it.
    fn define(&mut self, body: &Body<'s>, start: usize) -> usize {
        let Some(end) = body.end_of_definition(start) else {
            self.layout.job.abandon(self.line, "this macro definition has no MEND");
            return body.cards.len();
        };
        let cards = &body.cards[start + 1..=end];
        self.count_expansion(cards.iter().map(|card| card.text().len() + limits::STATEMENT_COST).sum());
        match Macro::new(cards) {
            Ok(definition) => {
                drop(self.meanings.insert(definition.name.clone(), OpcodeDefinition::Macro(definition.into())))
            }
            Err(fault) => self.report(&cards[0], &Scope::default(), fault),
        }
        end + 1
    }

    /// The program's own definitions come first, then the machine's and the assembler's, and then the library's.
    fn meaning(&mut self, operation: &str) -> Option<OpcodeDefinition<'s>> {
        let name = operation.to_ascii_uppercase();
        match self.meanings.get(&name) {
            Some(meaning) => Some(meaning.clone()),
            None if Operation::named(&name).is_some() => None,
            None => self.library.find(&name).map(OpcodeDefinition::Macro),
        }
    }

    /// An ordinary statement or a macro call.
    fn model(&mut self, card: &Card<'s>, scope: &Scope) -> Parsed<()> {
        let label = if card.label().starts_with('.') { "" } else { card.label() };
        let at_start = |fault| Fault { at: 0, ..fault };
        let label = self.evaluate(scope, |evaluator| evaluator.substitute(label)).map_err(at_start)?;
        let written = self.evaluate(scope, |evaluator| evaluator.substitute(card.operation())).map_err(at_start)?;
        let operation = match self.meaning(&written) {
            Some(OpcodeDefinition::Macro(definition)) => {
                return self.call(&definition, label.into_owned(), card, scope);
            }
            Some(OpcodeDefinition::Operation(name)) => name.into(),
            Some(OpcodeDefinition::Removed) => return fault(0, format!("OPSYN has removed the operation {written}")),
            None => written,
        };
        let operands = self.evaluate(scope, |evaluator| evaluator.substitute(card.operands()))?;
        let is_as_written = scope.call.is_none()
            && (label == card.label() || card.label().starts_with('.'))
            && (operation == card.operation() && operands == card.operands());
        let statement =
            if is_as_written { card.clone() } else { Card::generated(self.line, &label, &operation, &operands) };
        self.layout.statement(statement);
        Ok(())
    }

    fn call(&mut self, definition: &Macro<'s>, label: String, card: &Card, caller: &Scope) -> Parsed<()> {
        let depth = caller.call.as_ref().map_or(0, |call| call.depth) + 1;
        if depth > limits::MACRO_DEPTH {
            let message = format!("macros call each other more than {} deep, in {}", depth - 1, definition.name);
            self.layout.job.abandon(self.line, message);
            return Ok(());
        }
        let (mut positional, mut keywords) = (vec![label], FxHashMap::default());
        // Operands are parted before substitution, so that a comma in a variable's value stays in its operand.
        for (at, operand) in items(card.operands()).filter(|_| !card.operands().is_empty()) {
            let keyword = keyword_operand(operand).filter(|(keyword, _)| definition.has_keyword(keyword));
            let written = keyword.as_ref().map_or(operand, |(_, value)| value);
            let value = self.evaluate(caller, |evaluator| evaluator.substitute(written));
            let value = value.map_err(|fault| Fault { at, ..fault })?.into_owned();
            match keyword {
                Some((keyword, _)) if keywords.contains_key(&keyword) => {
                    return fault(at, format!("{keyword}= is given twice"));
                }
                Some((keyword, _)) => drop(keywords.insert(keyword, value)),
                None => positional.push(value),
            }
        }
        self.calls += 1;
        self.count_expansion(definition.prototype_length);
        let parameters = definition.bind(&positional, keywords);
        let (section, is_in_dummy) = self.layout.current_section();
        let call = Call { name: definition.name.clone(), positional, number: self.calls, depth, section, is_in_dummy };
        self.run(&definition.body, &mut Scope::of_call(call, parameters));
        Ok(())
    }

    /// `NEW OPSYN OLD`, or with no operand to remove an operation.
    fn make_synonym(&mut self, new: &str, old: &str) -> Parsed<()> {
        if !is_symbol(new) {
            return fault(0, "OPSYN needs the new operation as its name, starting in column 1");
        }
        let meaning = match self.meaning(old) {
            _ if old.is_empty() => OpcodeDefinition::Removed,
            Some(meaning) => meaning,
            None if Operation::named(old).is_some() => OpcodeDefinition::Operation(old.to_owned()),
            None => return fault(0, format!("{old} is not an instruction or a macro")),
        };
        self.meanings.insert(new.to_ascii_uppercase(), meaning);
        Ok(())
    }
}
