//! A deck of cards in a reader.

use super::deck_formats::{FORMATS, Format};
use super::{Card, MediaError, format_named};
use crate::{Blob, Revision, State, StateError, StateReader};

/// A deck, and how far it has been read.
#[derive(Clone, Debug, Default)]
pub struct Deck {
    image: Blob,
    format: Format,
    revision: Revision,
    offset: usize,
    passed: u32,
    cards: u32,
}

impl Deck {
    /// Checks a whole image, in the named format or else the one that its content shows.
    pub fn from_image(image: &Blob, format: Option<&str>) -> Result<Self, MediaError> {
        Self::load(image, format, Revision::LATEST)
    }

    /// As [`from_image`](Self::from_image), for a machine of any revision.
    pub(crate) fn load(image: &Blob, format: Option<&str>, revision: Revision) -> Result<Self, MediaError> {
        let format = match format {
            Some(name) => format_named(&FORMATS, "deck", name)?,
            None => Format::of(image, revision).ok_or(MediaError::NotADeck)?,
        };
        let (mut rest, mut cards) = (&image[..], 0);
        while !rest.is_empty() {
            cards += 1;
            format.take(&mut rest, revision).map_err(|cause| MediaError::BadCard { number: cards, cause })?;
        }
        Ok(Self { image: image.clone(), format, revision, offset: 0, passed: 0, cards })
    }

    /// The next card, or `None` when the hopper is empty.
    pub fn read(&mut self) -> Option<Card> {
        let mut rest = self.image.get(self.offset..).filter(|rest| !rest.is_empty())?;
        let card = self.format.take(&mut rest, self.revision).ok()?;
        (self.offset, self.passed) = (self.image.len() - rest.len(), self.passed.saturating_add(1));
        Some(card)
    }

    /// Whether every card has been read.
    pub(crate) fn is_empty(&self) -> bool {
        self.offset == self.image.len()
    }

    /// Cards read, and cards in all.
    pub(crate) fn position(&self) -> (usize, usize) {
        (self.passed as usize, self.cards as usize)
    }

    /// Appends the deck's fields to a machine's.
    pub(crate) fn save(&self, state: &mut State) {
        state.put_blob(&self.image);
        state.put(self.format as u8);
        state.put_size(self.offset);
        state.put(self.passed);
        state.put(self.cards);
    }

    /// The reverse of [`save`](Self::save).
    pub(crate) fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let image = reader.blob()?;
        let format = FORMATS.get(reader.get::<usize>()?).ok_or(StateError)?.1;
        let offset = reader.at_most(image.len() as u64)?;
        Ok(Self { image, format, revision: reader.revision, offset, passed: reader.get()?, cards: reader.get()? })
    }
}
