//! Where decks begin and end, and the cards between them.

use super::card::Card;
use super::layout::{Layout, MARKER};
use super::scope::ScopeId;

/// What lasts until the end of a deck.
#[derive(Default)]
pub(super) struct Deck<'s> {
    /// Its first location after the transfer vector.
    pub start: i64,
    /// Whether `ABS` or `FUL` has said that it has no transfer vector.
    pub is_absolute: bool,
    /// Whether it has entries or a transfer vector.
    pub is_relocated: bool,
    /// The names that it wants in its vector, unless it defines them.
    pub vector: Vec<String>,
    /// The words that FAP's `COMMON` has taken.
    pub common: i64,
    /// What `LOC` adds to a location.
    pub displacement: i64,
    /// The operand of the last `HEAD`, and the scopes of its headings after the first.
    pub heading: String,
    pub other_scopes: Vec<ScopeId>,
    /// The statements that `RMT` has put off.
    pub remote: Vec<Card<'s>>,
}

impl<'s> Layout<'_, 's> {
    /// The `END` that a deck lacks, if it is needed to bring out remote sequences.
    pub fn missing_end(&self, line: u32) -> Option<Card<'s>> {
        (!self.deck.remote.is_empty()).then(|| self.generated_card(line, "", "END", ""))
    }

    /// A card for the operating system. False if it is the end of the program.
    pub fn control_card(&mut self, card: Card<'s>) -> bool {
        match card.label().to_ascii_uppercase().as_str() {
            "$IBMAP" => {
                self.end_deck_at(card.line);
                let name = card.operation().split(',').next().unwrap_or_default();
                if self.plan.decks.is_empty() && !name.is_empty() {
                    self.job.interface.name = Some(name.to_owned());
                }
                self.begin_deck(name, card.line);
            }
            "$ENTRY" => self.plan.entry_card = Some(card).filter(|card| !card.operation().is_empty()),
            "$DATA" | "$EOF" | "~" => return false,
            "$IBFTC" | "$IBCBC" | "$IBLDR" => self.job.abandon(card.line, "only MAP decks can be assembled"),
            _ => {}
        }
        true
    }

    pub fn begin_deck(&mut self, name: &str, line: u32) {
        let name = if name.is_empty() { format!("DECK{}", self.plan.decks.len() + 1) } else { name.to_owned() };
        self.scope = self.plan.scopes.open_deck(&name);
        self.deck = Deck::default();
        let origin = self.counters.location();
        self.begin_vector(line);
        let start = self.counters.location();
        self.plan.decks.push((name, start));
        (self.in_deck, self.deck.start, self.deck.is_relocated) = (true, start, start > origin);
        self.operations.clear();
    }

    pub fn end_deck_at(&mut self, line: u32) {
        if self.in_deck {
            self.end_deck(self.generated_card(line, "", "END", ""));
        }
    }

    pub fn end_deck(&mut self, card: Card<'s>) {
        self.counters.end_deck();
        (self.deck.displacement, self.last_end) = (0, card.line);
        self.pool(card.clone());
        if self.dialect.is_fap() {
            self.define_label(&card, MARKER);
        }
        self.end_vector(card.line);
        self.in_deck = false;
    }

    /// The assemblers before FAP took the first two cards of a deck for the heading of its pages.
    pub fn is_page_heading(&self, card: &Card) -> bool {
        let is_first = self.dialect.is_fap() && !card.generated && card.line.saturating_sub(self.last_end) <= 2;
        let is_known = |name: &str| {
            !name.is_empty() && self.named_operation(&name.trim_end_matches('*').to_ascii_uppercase()).is_some()
        };
        is_first && card.is_like_page_heading() && !is_known(card.operation())
    }
}
