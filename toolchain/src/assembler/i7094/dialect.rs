//! Whether a source is MAP or FAP, and how strictly its columns count.

use super::card::{LAST_OPERAND_COLUMN, OPERATION_COLUMN};
use crate::assembler::link::Request;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Map,
    /// FAP as it is typed, with any blanks between the fields.
    Fap,
    /// FAP as it was punched, where the column of a word says which field it is.
    FapCards,
}

/// How the cards go on, from the column before the operation, that MAP does not have.
const FAP_CARDS: [&str; 8] = [" REM", " BCD", " FUL", " RMT", " LINK", " INSERT", " COUNT", " TSX     $"];

impl Dialect {
    /// The file's ending decides. Without one that does, one of [`FAP_CARDS`] shows FAP or one of the assemblers before it.
    pub fn of(request: &Request<'_>) -> Self {
        let (name, text) = (request.source.name.to_ascii_lowercase(), request.text);
        let has = |column: usize, word: &str| {
            text.lines()
                .filter_map(|line| line.get(column..column + word.len()))
                .any(|it| it.eq_ignore_ascii_case(word))
        };
        let may_be_fap = !request.options.free_form && !name.ends_with(".map");
        if !(name.ends_with(".fap")
            || may_be_fap && FAP_CARDS.into_iter().any(|it| has(OPERATION_COLUMN - 1, it)) && !has(0, "$IBMAP"))
        {
            return Self::Map;
        }
        let program = text.lines().take_while(|line| !["$DATA", "$EOF", "~"].iter().any(|it| line.starts_with(it)));
        let statements = program.filter(|line| !line.starts_with('*') && !line.trim().is_empty());
        let votes: isize = statements.map(|line| column_vote(line.as_bytes())).sum();
        if votes > 0 { Self::FapCards } else { Self::Fap }
    }

    pub fn is_fap(self) -> bool {
        self != Self::Map
    }

    /// The dialect of a line with tabs in it.
    pub fn typed(self) -> Self {
        if self.is_fap() { Self::Fap } else { self }
    }
}

/// 1 for a line whose operation and operands are in their columns, -1 for one whose are not, and 0 if it has only one
/// of the two.
fn column_vote(line: &[u8]) -> isize {
    let label_columns = if line.get(OPERATION_COLUMN - 1) == Some(&b' ') { OPERATION_COLUMN } else { 1 };
    let mut starts = (label_columns..line.len()).filter(|&at| line[at - 1] <= b' ' && line[at] > b' ');
    match (starts.next(), starts.next()) {
        (Some(OPERATION_COLUMN), Some(operands)) if operands <= LAST_OPERAND_COLUMN => 1,
        // A remark, after no operands.
        (Some(OPERATION_COLUMN), Some(operands)) if operands > LAST_OPERAND_COLUMN + 3 => 0,
        (_, Some(_)) => -1,
        (_, None) => 0,
    }
}
