//! The reader of the 2540. The operator is taken to have pressed END OF FILE with each deck.

use super::{Mechanism, Port, Response};
use crate::media::{Card, Deck};
use crate::s360::bare::status::{DATA_CHECK, UNIT_EXCEPTION};
use crate::{Blob, Revision, State, StateError, StateReader};

/// The two left bits of a command choose a stacker. Both together mean that the card is not to be fed.
const STACKER: u8 = 0xC0;
const READ: u8 = 0x02;
const READ_COLUMN_BINARY: u8 = 0x22;
const FEED: u8 = 0x23;

#[derive(Debug, Default)]
pub(super) struct Reader {
    /// The deck stays until its end has been reported.
    deck: Option<Deck>,
}

impl Reader {
    /// The card at the read station, unless the end of a file is there.
    fn card(&mut self, feeds: bool) -> Option<Card> {
        let mut advanced = self.deck.clone()?;
        let card = advanced.read();
        if feeds || !matches!(card, Some(Card::Text(_) | Card::Punched(_))) {
            self.deck = card.is_some().then_some(advanced);
        }
        card.filter(|card| *card != Card::EndOfFile)
    }
}

impl Mechanism for Reader {
    fn start(&mut self, command: u8, port: &mut Port<'_>) -> Response {
        let operation = command & !STACKER;
        if operation == FEED {
            self.deck.as_mut().map(Deck::read);
            return Response::Moving(0);
        } else if operation != READ && operation != READ_COLUMN_BINARY {
            return port.reject();
        }
        match self.card(command & STACKER != STACKER) {
            None => Response::Sends(Vec::new(), UNIT_EXCEPTION),
            Some(card) if operation == READ => {
                let codes = card.ebcdic();
                let status = if codes.contains(&None) { port.unit_check(DATA_CHECK) } else { 0 };
                Response::Sends(codes.map(Option::unwrap_or_default).into(), status)
            }
            Some(card) => {
                let halves = card.holes().map(|holes| [(holes >> 6) as u8, holes as u8 & 0o77]);
                Response::Sends(halves.as_flattened().to_vec(), 0)
            }
        }
    }

    fn not_ready_reason(&self) -> Option<&'static str> {
        self.deck.is_none().then_some("the reader has no cards")
    }

    fn mount(&mut self, image: &Blob, format: Option<&str>, _writable: bool, revision: Revision) -> Result<(), String> {
        self.deck = Some(Deck::load(image, format, revision)?);
        Ok(())
    }

    fn position(&self) -> Option<(usize, usize)> {
        self.deck.as_ref().map(Deck::position)
    }

    fn save(&self, state: &mut State) {
        state.put_option(self.deck.as_ref(), Deck::save);
    }

    fn restore(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        self.deck = reader.option(Deck::restore)?;
        Ok(())
    }
}
