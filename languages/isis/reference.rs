//! ISIS, for an editor.

use crate::reference::{Occurrence, Reference, look_up};

pub(crate) static REFERENCE: Reference = Reference {
    page: "languages/isis.md",
    describe: |at| look_up(include_str!("words.txt"), at.word).filter(|_| at.before.matches('\'').count() % 2 == 0),
    defines,
    card: None,
};

/// A name in a declaration, before its colon or its equals sign.
fn defines(at: Occurrence<'_>) -> bool {
    let statement = at.before.rsplit(';').next().unwrap_or_default().to_ascii_uppercase();
    let verb = statement.split_whitespace().next().unwrap_or_default();
    ["VAR", "TYPE", "FRAME", "ABBREV"].contains(&verb) && !statement.contains([':', '='])
}
