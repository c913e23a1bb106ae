//! Why a deck or a tape is refused.

/// Why an image cannot be mounted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MediaError {
    /// No format has the name that was given.
    #[error("there is no {medium} format {name}: choose from {}", .choices.join(", "))]
    #[non_exhaustive]
    UnknownFormat {
        /// `deck` or `tape`.
        medium: &'static str,
        /// The name that was given.
        name: String,
        /// The names of the medium's formats.
        choices: Vec<&'static str>,
    },
    /// No format was named, and the content is not that of any deck.
    #[error("it is neither text nor whole cards in EBCDIC, BCD or column binary")]
    NotADeck,
    /// A card is damaged.
    #[error("card {number}: {cause}")]
    #[non_exhaustive]
    BadCard {
        /// Its place in the deck, from 1.
        number: u32,
        /// What is wrong with it.
        cause: String,
    },
    /// A record of a tape is damaged.
    #[error("record {number} of this {format} tape, at byte {offset}, {cause}")]
    #[non_exhaustive]
    BadRecord {
        /// The format in which the image was read.
        format: &'static str,
        /// Its place on the tape, from 1, counting tape marks.
        number: usize,
        /// Where it starts in the image.
        offset: usize,
        /// What is wrong with it.
        cause: &'static str,
    },
}

/// For [`Machine::apply`](crate::Machine::apply), whose error is a message.
impl From<MediaError> for String {
    fn from(error: MediaError) -> Self {
        error.to_string()
    }
}
