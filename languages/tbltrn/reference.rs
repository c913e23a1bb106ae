//! TBLTRN, for an editor.

use crate::reference::{Reference, look_up};

pub(crate) static REFERENCE: Reference = Reference {
    page: "languages/tbltrn.md",
    // An operator may have a prefix, and may touch the slash that opens or closes a text.
    describe: |at| look_up(include_str!("words.txt"), at.word.trim_matches(|it: char| !it.is_alphabetic())),
    defines: |at| at.after.trim_start().starts_with('=') || ["ADR", "LOA", "HIA"].contains(&at.previous().as_str()),
    card: None,
};
