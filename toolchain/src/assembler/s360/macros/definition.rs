//! Macro definitions, and the runs of cards in which AIF and AGO move.

use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::is_variable_name;
use crate::assembler::cursor::{Parsed, fault};
use crate::assembler::s360::card::Card;
use crate::assembler::s360::syntax::{is_symbol, items};

/// The open code, or the statements of one macro.
pub(in crate::assembler::s360) struct Body<'s> {
    pub(super) cards: Vec<Card<'s>>,
    /// The place of each sequence symbol; `None` for one that stands twice.
    targets: FxHashMap<String, Option<usize>>,
}

impl<'s> Body<'s> {
    pub fn new(cards: Vec<Card<'s>>) -> Self {
        let cards = super::blocks::lower(cards);
        let mut targets = FxHashMap::default();
        let mut depth = 0;
        for (place, card) in cards.iter().enumerate() {
            if depth == 0 && card.label().starts_with('.') {
                targets
                    .entry(card.label().to_ascii_uppercase())
                    .and_modify(|twice| *twice = None)
                    .or_insert(Some(place));
            }
            depth = (depth + nesting(card)).max(0);
        }
        Self { cards, targets }
    }

    /// The place of a sequence symbol that is named at `at`.
    pub(super) fn target(&self, name: &str, at: usize) -> Parsed<usize> {
        match self.targets.get(&name.to_ascii_uppercase()) {
            Some(&Some(place)) => Ok(place),
            Some(None) => fault(at, format!("the sequence symbol {name} stands on more than one statement")),
            None => fault(at, format!("no statement here has the sequence symbol {name}")),
        }
    }

    /// The place of the MEND for the MACRO at `start`.
    pub(super) fn end_of_definition(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        (start..self.cards.len()).find(|&place| {
            depth += nesting(&self.cards[place]);
            depth == 0
        })
    }
}

fn nesting(card: &Card) -> i32 {
    i32::from(card.is("MACRO")) - i32::from(card.is("MEND"))
}

/// Names are in upper case, and have no ampersand.
pub(super) struct Macro<'s> {
    pub name: String,
    pub body: Body<'s>,
    /// In characters, which measures the work of binding the parameters.
    pub prototype_length: usize,
    /// Each with its number in `&SYSLIST`, where the name field is 0.
    positional: Vec<(String, usize)>,
    /// Each with its default.
    keywords: FxHashMap<String, String>,
}

impl<'s> Macro<'s> {
    /// From the prototype to the MEND. A fault is in the prototype.
    pub fn new(cards: &[Card<'s>]) -> Parsed<Self> {
        let Some((prototype, body)) = cards.split_first().filter(|(first, _)| !first.is("MEND")) else {
            return fault(0, "the statement after MACRO must name the macro and its parameters");
        };
        if !is_symbol(prototype.operation()) {
            return fault(0, "the macro's name must stand in the operation field, after a blank");
        }
        let mut taken = FxHashSet::default();
        let mut parameter = |at, written: &str| match written.strip_prefix('&').filter(|name| is_variable_name(name)) {
            Some(name) if taken.insert(name.to_ascii_uppercase()) => Ok(name.to_ascii_uppercase()),
            Some(_) => fault(at, format!("{written} is a parameter already")),
            None => fault(at, format!("a parameter is `&` and a name, not `{written}`")),
        };
        let (mut positional, mut keywords, mut count) = (Vec::new(), FxHashMap::default(), 0);
        if !prototype.label().is_empty() {
            positional.push((parameter(0, prototype.label())?, 0));
        }
        // A macro with no parameters may have remarks in their place.
        for (at, written) in items(prototype.operands()).filter(|_| prototype.operands().contains('&')) {
            if let Some((name, default)) = written.split_once('=') {
                keywords.insert(parameter(at, name)?, default.to_owned());
            } else {
                count += 1;
                if !written.is_empty() {
                    positional.push((parameter(at, written)?, count));
                }
            }
        }
        let (name, prototype_length) = (prototype.operation().to_ascii_uppercase(), prototype.text().len());
        Ok(Self { name, body: Body::new(body.to_vec()), prototype_length, positional, keywords })
    }

    pub fn has_keyword(&self, keyword: &str) -> bool {
        self.keywords.contains_key(keyword)
    }

    /// The value of every parameter in a call.
    pub fn bind(&self, positional: &[String], mut given: FxHashMap<String, String>) -> FxHashMap<String, String> {
        for (keyword, default) in &self.keywords {
            given.entry(keyword.clone()).or_insert_with(|| default.clone());
        }
        let value = |number: &usize| positional.get(*number).cloned().unwrap_or_default();
        given.extend(self.positional.iter().map(|(name, number)| (name.clone(), value(number))));
        given
    }
}

/// The keyword, in upper case, and the value of an operand of the form `KEYWORD=value`.
pub(super) fn keyword_operand(operand: &str) -> Option<(String, &str)> {
    let (keyword, value) = operand.split_once('=')?;
    is_variable_name(keyword).then(|| (keyword.to_ascii_uppercase(), value))
}
