//! Several assemblies in one text, each with its END card.

use super::card::Reader;

/// Operations that show that the cards after an END are a program, and not data or notes.
pub const SECTION_OPENERS: [&str; 10] =
    ["CSECT", "START", "RSECT", "COM", "ENTRY", "PROLOG", "SUBENTRY", "BEGIN", "XSAVE", "ZMFACC"];

/// The offset at which each assembly but the first starts.
pub(super) fn split(text: &str) -> Vec<usize> {
    let (mut reader, mut last_lines) = (Reader::new(text, false), Vec::new());
    let (mut depth, mut is_program) = (0_u32, true);
    while let Some(card) = reader.next() {
        if card.is("MACRO") {
            depth += 1;
        } else if card.is("MEND") {
            depth = depth.saturating_sub(1);
        } else if depth > 0 {
            continue;
        } else if card.is("END") && is_program {
            last_lines.push(reader.line() as usize);
            is_program = false;
        } else {
            is_program |= SECTION_OPENERS.iter().any(|opener| card.is(opener));
        }
    }
    // What follows the last END belongs to no assembly.
    last_lines.pop();
    let line_ends = text.match_indices('\n').zip(1..);
    line_ends.filter(|(_, line)| last_lines.binary_search(line).is_ok()).map(|((at, _), _)| at + 1).collect()
}
