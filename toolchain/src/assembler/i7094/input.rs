//! Where the next statement comes from: the source, or what a macro or `DUP` has put before it.

use std::borrow::Cow;
use std::str::Lines;

use retrace_core::media::COLUMNS;

use super::card::Card;
use super::dialect::Dialect;
use crate::text::{card_image, without_sequence_number};

/// `ETC` cards that may continue one statement, which is scanned again after each.
const CONTINUATIONS: usize = 255;

/// Statements to be read `repeats` times.
struct Inserted<'s> {
    cards: Vec<Card<'s>>,
    next: usize,
    repeats: i64,
}

pub(super) struct Input<'s> {
    lines: Lines<'s>,
    line: u32,
    free_form: bool,
    dialect: Dialect,
    /// The source's next statement, which has been read to see whether it is an `ETC`.
    ahead: Option<Card<'s>>,
    inserted: Vec<Inserted<'s>>,
}

impl<'s> Input<'s> {
    pub fn new(text: &'s str, free_form: bool, dialect: Dialect) -> Self {
        let mut input = Self { lines: text.lines(), line: 0, free_form, dialect, ahead: None, inserted: Vec::new() };
        input.ahead = input.read();
        input
    }

    /// Puts statements before all that remain.
    pub fn insert(&mut self, cards: Vec<Card<'s>>, repeats: i64) {
        if !cards.is_empty() && repeats > 0 {
            self.inserted.push(Inserted { cards, next: 0, repeats });
        }
    }

    /// Insertions within insertions. One stays open while its last statement is at work, so recursion shows here.
    pub fn depth(&self) -> usize {
        self.inserted.len()
    }

    pub fn next(&mut self) -> Option<Card<'s>> {
        while let Some(inserted) = self.inserted.last_mut() {
            if inserted.next == inserted.cards.len() {
                (inserted.next, inserted.repeats) = (0, inserted.repeats - 1);
            }
            if inserted.repeats > 0 {
                inserted.next += 1;
                return Some(inserted.cards[inserted.next - 1].clone());
            }
            self.inserted.pop();
        }
        let mut card = self.ahead.take()?;
        for _ in 0..CONTINUATIONS {
            self.ahead = self.read();
            match self.ahead.take_if(|next| next.is("ETC")) {
                Some(more) => card = card.continued(&more),
                None => return Some(card),
            }
        }
        self.ahead = self.read();
        Some(card)
    }

    fn read(&mut self) -> Option<Card<'s>> {
        loop {
            let line = self.lines.next()?;
            self.line += 1;
            let text = if self.free_form {
                Cow::Borrowed(line)
            } else if line.contains(['\t', '\x0C']) {
                // Whoever typed tabs had no columns in mind, unless the line is a whole card.
                let card = card_image(line);
                let is_whole = card.trim_end().chars().count() == COLUMNS;
                Cow::Owned(if is_whole { without_sequence_number(&card).to_owned() } else { card })
            } else {
                Cow::Borrowed(without_sequence_number(line))
            };
            let dialect = if line.contains('\t') { self.dialect.typed() } else { self.dialect };
            // A blank line is nothing, but a card with only its sequence number is a word of zeros.
            if dialect == Dialect::FapCards && text.is_empty() && !line.trim().is_empty() {
                return Some(Card::new(self.line, text, false, dialect));
            }
            if let Some(card) = Card::parse(self.line, text, false, dialect) {
                return Some(card);
            }
        }
    }
}

/// Each `ETC` card's line, and that of its statement.
pub(in crate::assembler) fn continuations(text: &str) -> Vec<(u32, u32)> {
    let (mut input, mut first, mut continuations) = (Input::new(text, false, Dialect::Map), None, Vec::new());
    for card in input.ahead.take().into_iter().chain(std::iter::from_fn(|| input.read())) {
        match first.filter(|_| card.is("ETC")) {
            Some(first) => continuations.push((card.line, first)),
            None => first = Some(card.line),
        }
    }
    continuations
}
