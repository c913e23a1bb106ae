//! Released names that have been replaced. Each is a thin layer over what replaced it.

use crate::Blob;
use crate::media::{Deck, Tape, TextCode};

impl Deck {
    /// As [`from_image`](Self::from_image), with the error as text.
    #[deprecated = "use `from_image`, whose error has a type"]
    pub fn mount(image: &Blob, format: Option<&str>) -> Result<Self, String> {
        Ok(Self::from_image(image, format)?)
    }
}

impl Tape {
    /// As [`from_image`](Self::from_image), with the error as text.
    #[deprecated = "use `from_image`, whose error has a type"]
    pub fn mount(image: &Blob, format: Option<&str>, writable: bool, code: TextCode) -> Result<Self, String> {
        Ok(Self::from_image(image, format, writable, code)?)
    }
}
