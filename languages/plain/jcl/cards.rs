//! Telling a program's cards from its data, without assembling them.

use std::ops::Range;

use retrace_toolchain::assembler::SECTION_OPENERS;

/// A line without the page breaks around it.
pub(super) fn unpaged(line: &str) -> &str {
    line.trim_matches('\x0C')
}

/// Whether a card is one of ASSIST's. `$ENTRY DSECT` is not, but that stands before the END card.
pub(super) fn is_card(line: &str, name: &str) -> bool {
    let mut words = line.split_whitespace();
    unpaged(line).starts_with('$')
        && words.next().is_some_and(|first| first.eq_ignore_ascii_case(name))
        && !words.next().is_some_and(|second| ["DS", "DC", "EQU", "CSECT", "DSECT"].contains(&&*second.to_uppercase()))
}

fn is_end_card(line: &str) -> bool {
    let labels = usize::from(!line.starts_with(char::is_whitespace));
    !line.starts_with('*')
        && !line.starts_with(".*")
        && line.split_whitespace().nth(labels).is_some_and(|operation| operation.eq_ignore_ascii_case("END"))
        // In column 16 the word more likely continues the line before.
        && (labels == 1 || line.find(|character| character != ' ') != Some(15))
}

/// The operation on a card that is no comment, in upper case.
pub(super) fn operation(line: &str) -> Option<String> {
    let line = Some(unpaged(line)).filter(|line| !line.starts_with('*') && !line.starts_with(".*"))?;
    line.split_whitespace().nth(usize::from(!line.starts_with(char::is_whitespace))).map(str::to_ascii_uppercase)
}

pub(super) fn opens_section(line: &str) -> bool {
    operation(line).is_some_and(|operation| SECTION_OPENERS.contains(&operation.as_str()))
}

/// The END card of the last of the assemblies that follow one another among some cards.
pub(super) fn last_end_card(lines: &[&str], cards: Range<usize>) -> Option<usize> {
    let (mut last, mut is_open) = (None, true);
    for line in cards {
        if is_open && is_end_card(unpaged(lines[line])) {
            (last, is_open) = (Some(line), false);
        } else if last.is_some() && ["$ENTRY", "$DATA", "$JOB"].iter().any(|name| is_card(lines[line], name)) {
            break;
        } else {
            is_open = is_open || opens_section(lines[line]);
        }
    }
    last
}

/// The data among the cards that follow END: those from `$ENTRY` to `$STOP`, or in a job any that are no comment.
pub(super) fn cards_after(lines: &[&str], rest: Range<usize>, is_job: bool) -> Option<Range<usize>> {
    let entry = rest.clone().find(|&line| is_card(lines[line], "$ENTRY") || is_card(lines[line], "$DATA"));
    let start = entry.map(|line| line + 1).or(is_job.then_some(rest.start))?;
    let stop = (start..rest.end).find(|&line| is_card(lines[line], "$STOP") || is_card(lines[line], "$JOB"));
    let cards = start..stop.unwrap_or(rest.end);
    let is_data = |line: &&str| !line.trim().is_empty() && (entry.is_some() || !unpaged(line).starts_with('*'));
    lines[cards.clone()].iter().any(is_data).then_some(cards)
}
