//! Literals, and the pools in which they are placed.

use super::card::Card;
use super::constant;
use super::layout::Layout;
use super::plan::Action;
use crate::assembler::cursor::{Cursor, Parsed};

impl<'s> Layout<'_, 's> {
    /// Reads a literal, and gives its number.
    pub fn literal(&mut self, cursor: &mut Cursor) -> Parsed<usize> {
        let words = constant::literal(cursor, self.terms())?;
        Ok(*self.literals.entry(words).or_insert_with(|| {
            self.plan.literals.push(0);
            self.plan.literals.len() - 1
        }))
    }

    /// Places the literals that wait. Those of two words come first, from an even address. FAP sorts them by value.
    pub fn pool(&mut self, card: Card<'s>) {
        let mut literals: Vec<_> = self.literals.drain().collect();
        let is_fap = self.dialect.is_fap();
        literals.sort_unstable_by_key(|(words, number)| (words.len() == 1, is_fap.then_some(words[0]), *number));
        let location = self.here();
        let has_double = literals.first().is_some_and(|(words, _)| words.len() == 2);
        let mut pool = vec![0; usize::from(has_double && location % 2 == 1)];
        for (words, number) in literals {
            self.plan.literals[number] = location + pool.len() as i64;
            pool.extend(words);
        }
        let length = pool.len() as i64;
        self.keep(card, Action::Pool(pool), length);
    }
}
