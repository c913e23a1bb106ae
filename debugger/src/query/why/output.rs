//! Finding a printed character in the machine that printed it.

use retrace_core::codes::Packing;
use retrace_core::{STANDARD_OUTPUT, Step, Word};

use super::trace::{self, Event, Location, Trace};
use crate::error::refused;
use crate::{Moment, Result};

/// A character of standard output.
pub(super) struct PrintedCharacter {
    /// The step at which the machine stood before it printed it.
    pub step: Step,
    /// Its place in the output.
    pub offset: usize,
    /// What was printed with it, from the start of its line up to itself.
    line: Vec<u8>,
}

impl PrintedCharacter {
    /// The one at an offset, or by default the last so far that is not a blank.
    pub fn find(moment: &mut Moment, offset: Option<usize>) -> Result<Self> {
        let end = if offset.is_some() { Step::MAX } else { moment.step() + 1 };
        let (mut passed, mut found) = (0, None);
        moment.timeline.output(0..end, |printed| {
            if printed.unit == STANDARD_OUTPUT {
                let at =
                    offset.map_or(printed.text.iter().rposition(u8::is_ascii_graphic), |it| it.checked_sub(passed));
                if let Some(at) = at.filter(|&at| at < printed.text.len()) {
                    let start = printed.text[..at].iter().rposition(u8::is_ascii_control).map_or(0, |end| end + 1);
                    let line = printed.text[start..=at].to_vec();
                    found = Some(Self { step: printed.step.saturating_sub(1), offset: passed + at, line });
                }
                passed += printed.text.len();
            }
        })?;
        found.ok_or_else(|| match passed {
            0 => refused("the program has printed nothing up to here"),
            _ => refused(format!("the program has printed {passed} characters, and that is not one of them")),
        })
    }

    pub fn character(&self) -> char {
        self.line[self.line.len() - 1].into()
    }

    /// Of all that the instruction read in order to print, the bits that gave this character. Where its line cannot be
    /// made out in storage, any of them may have.
    pub fn sources(&self, moment: &mut Moment) -> Result<Vec<(Location, Word)>> {
        let mut read = Vec::new();
        for event in Trace::record(moment, self.step..self.step + 1)?.events {
            if let Event::Read(cells, bits) = event {
                read.extend(cells.map(|cell| (cell, bits)));
            }
        }
        // A word is read again for each of its characters, unless the machine says which is meant.
        read.dedup();
        for packing in Packing::of(moment.kind()) {
            let fields = |&(cell, bits): &(Location, Word)| {
                packing.fields().filter(move |field| field & bits == *field).map(move |field| (cell, field))
            };
            let places: Vec<_> = read.iter().flat_map(fields).collect();
            let text: Vec<_> =
                places.iter().map(|&(cell, field)| packing.character(trace::contents(moment, cell), field)).collect();
            if let Some(start) = text.windows(self.line.len()).position(|text| text == self.line) {
                return Ok(vec![places[start + self.line.len() - 1]]);
            }
        }
        Ok(read)
    }
}
