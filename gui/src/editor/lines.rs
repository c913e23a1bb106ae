//! Telling which line of an edited text is which line of the original.

use std::time::Duration;

use similar::{Algorithm, DiffTag};

use crate::host::Instant;

/// Changed lines are paired by likeness if there are at most this many pairs to try, and otherwise in order.
const MOST_PAIRS: usize = 10_000;
/// After this long, a comparison makes do with a rougher answer.
const PATIENCE: Duration = Duration::from_millis(100);

/// For each old line, the place of the new line that it has become, unless it has been deleted.
pub fn pair(old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
    let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
    let (before, after) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
    let mut paired: Vec<_> = (0..head).map(Some).collect();
    let deadline = Some(Instant::now() + PATIENCE);
    for edit in similar::capture_diff_slices_deadline(Algorithm::Patience, before, after, deadline) {
        let (tag, from, to) = edit.as_tag_tuple();
        let places = match tag {
            DiffTag::Replace if from.len() * to.len() <= MOST_PAIRS => by_likeness(&before[from], &after[to.clone()]),
            _ => (0..from.len()).map(|place| (place < to.len()).then_some(place)).collect(),
        };
        paired.extend(places.into_iter().map(|place| Some(head + to.start + place?)));
    }
    paired.extend((new.len() - tail..new.len()).map(Some));
    paired
}

/// Where a line has gone; a deleted one gives way to the line that followed it.
pub fn nearest(paired: &[Option<usize>], line: usize) -> usize {
    let after_previous = || paired.iter().take(line).rev().find_map(|place| *place).map_or(0, |place| place + 1);
    paired.get(line).copied().flatten().unwrap_or_else(after_previous)
}

/// The pairing, in order, under which the lines have most in common at their two ends.
fn by_likeness(old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
    let likeness = |old: &str, new: &str| {
        let (old, new) = (old.trim().bytes(), new.trim().bytes());
        let head = old.clone().zip(new.clone()).take_while(|(old, new)| old == new).count();
        1 + head + old.rev().zip(new.rev()).take_while(|(old, new)| old == new).count()
    };
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for (from, to) in (0..old.len()).rev().flat_map(|from| (0..new.len()).rev().map(move |to| (from, to))) {
        let together = best[from + 1][to + 1] + likeness(old[from], new[to]);
        best[from][to] = together.max(best[from + 1][to]).max(best[from][to + 1]);
    }
    let (mut paired, mut to) = (Vec::new(), 0);
    while paired.len() < old.len() {
        let from = paired.len();
        if to < new.len() && best[from][to] == best[from + 1][to + 1] + likeness(old[from], new[to]) {
            paired.push(Some(to));
            to += 1;
        } else if to < new.len() && best[from][to] == best[from][to + 1] {
            to += 1;
        } else {
            paired.push(None);
        }
    }
    paired
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_found_again_after_edits_above_it_and_in_it() {
        let paired = pair(&["a", "x := 1", "gone", "b"], &["new", "a", "// why", "x := 2", "b", "c"]);
        assert_eq!(paired, [Some(1), Some(3), None, Some(4)]);
        assert_eq!(nearest(&paired, 2), 4);
    }
}
