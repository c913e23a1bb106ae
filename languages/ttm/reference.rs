//! TTM, for an editor.

use crate::reference::{Reference, look_up};

pub(crate) static REFERENCE: Reference = Reference {
    page: "languages/ttm.md",
    describe: |at| look_up(include_str!("words.txt"), at.word).filter(|_| at.before.ends_with("#<")),
    defines: |at| {
        let function = at.before.strip_suffix(';').and_then(|call| call.rsplit_once("#<"));
        function.is_some_and(|(_, name)| ["DS", "CF", "DCL", "DNCL"].iter().any(|it| it.eq_ignore_ascii_case(name)))
    },
    card: None,
};
