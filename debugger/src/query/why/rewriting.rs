//! Telling the bits that a store changes from those that it only puts back.
//!
//! A machine without character instructions changes a character by loading its word, masking, merging and storing it.
//! That store is no cause of the other characters in the word.

use retrace_core::{Address, Step, Word};

use super::trace::{ALL, Event, Location, Move};

/// Instructions from the load of a word to the store that puts it back, at most.
pub(super) const LONGEST_REWRITE: Step = 64;

/// What a store makes of the bits that its location held.
#[derive(Clone, Copy, Default)]
pub(super) struct Rewrite {
    /// Those that come back as they were.
    pub kept: Word,
    /// Those that are merged in twice by exclusive or, and so leave no trace.
    pub cancelled: Word,
    /// How many instructions before the store the location was first read for it.
    pub length: Step,
}

/// Looks at the store into a location with which some events end, back to an instruction that `is_boundary`.
pub(super) fn rewrite(events: &[Event], location: Location, is_boundary: impl Fn(Address) -> bool) -> Rewrite {
    let mut followed: Vec<Strand> = Vec::new();
    let mut written = vec![Strand { at: location, bits: ALL, shift: 0, is_inverted: false }];
    // The bits that come back an odd number of times, more than once, and inverted.
    let (mut odd, mut twice, mut inverted) = (0, 0, 0);
    let (mut instructions, mut length) = (0, 0);
    for event in events.iter().rev() {
        match event {
            Event::Write(cells, _) if cells.contains(&location) => break,
            Event::Write(cells, _) => written.extend(followed.extract_if(.., |strand| cells.contains(&strand.at))),
            Event::Move(moved) => {
                for strand in written.iter().map(|strand| strand.before(*moved)).filter(|strand| strand.bits != 0) {
                    if strand.at == location && strand.shift == 0 {
                        (odd, twice, length) = (odd ^ strand.bits, twice | odd & strand.bits, instructions);
                        inverted |= if strand.is_inverted { strand.bits } else { 0 };
                    } else if strand.at != location && !followed.contains(&strand) {
                        followed.push(strand);
                    }
                }
            }
            &Event::Begin(pc) => {
                written.clear();
                instructions += 1;
                if followed.is_empty() || instructions == LONGEST_REWRITE || is_boundary(pc) {
                    break;
                }
            }
            _ => {}
        }
    }
    Rewrite { kept: odd & !inverted, cancelled: twice & !odd, length }
}

/// Some bits on their way to the store.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Strand {
    at: Location,
    bits: Word,
    /// How far to the left of here they are stored in the end.
    shift: i32,
    is_inverted: bool,
}

impl Strand {
    /// Where they were before a move.
    fn before(self, moved: Move) -> Self {
        Self {
            at: moved.from,
            bits: moved.sources(self.at, self.bits),
            shift: self.shift + i32::from(moved.shift),
            is_inverted: self.is_inverted || moved.inverts,
        }
    }
}
