//! The output and input around the present step, read from the recording without replaying it.

use std::collections::VecDeque;
use std::ops::Range;

use retrace_core::Step;

use super::paper::{Cell, Origin, Paper};
use crate::{Result, Session};

/// Characters that are kept from before the present step, and from after it.
const PAST: usize = 100_000;
const FUTURE: usize = 10_000;

/// Whose text is wanted.
#[derive(Clone, PartialEq, Eq)]
pub struct Choice {
    /// A terminal or a unit with a file behind it, or none for all the others.
    pub unit: Option<String>,
    pub with_input: bool,
    pub with_future: bool,
}

pub struct Transcript {
    pub step: Step,
    /// It goes on into the future, unless it is a screen.
    pub paper: Paper,
    /// The row and column of the cursor at the present step.
    pub cursor: (usize, usize),
    /// The terminals and the units with a file behind them that have printed.
    pub units: Vec<String>,
}

impl Transcript {
    pub fn of(session: &mut Session, choice: &Choice) -> Result<Self> {
        let (step, end) = (session.step(), session.timeline().end());
        let mut separate = session.moment.machine().terminals();
        let mut paper = Paper::new(choice.unit.as_ref().is_some_and(|unit| separate.contains(unit)));
        separate.extend(session.moment.debug_info().attached.iter().cloned());
        let mut reader = Reader { session, choice, separate, units: Vec::new() };
        let (mut past, mut from) = (VecDeque::new(), step + 1);
        while from > 1 && past.len() < PAST {
            let start = reader.session.timeline().interval(from - 2).start + 1;
            let cells = reader.cells(start..from)?;
            cells.into_iter().rev().take(PAST - past.len()).for_each(|cell| past.push_front(cell));
            from = start;
        }
        past.into_iter().for_each(|cell| paper.put(cell));
        let cursor = (paper.row, paper.column);
        let (mut future, mut from) = (Vec::new(), step + 1);
        while choice.with_future && from <= end && future.len() < FUTURE && !paper.is_screen {
            let until = reader.session.timeline().interval(from).end.max(from) + 1;
            future.extend(reader.cells(from..until)?.into_iter().take(FUTURE - future.len()));
            from = until;
        }
        // What is to come is shown only as long as it would leave the present as it is.
        for (index, &cell) in future.iter().enumerate() {
            let ends_line = future.get(index + 1).is_some_and(|next| next.character == b'\n');
            if cell.character == 0x1B || (matches!(cell.character, b'\r' | 0x08) && paper.row == cursor.0 && !ends_line)
            {
                break;
            }
            paper.put(cell);
        }
        Ok(Self { step, paper, cursor, units: reader.units })
    }
}

struct Reader<'a> {
    session: &'a mut Session,
    choice: &'a Choice,
    /// The units whose text is shown apart from standard output.
    separate: Vec<String>,
    units: Vec<String>,
}

impl Reader<'_> {
    /// The characters that are first seen at some steps, which are not 0. Of a great many, the middle is left out.
    fn cells(&mut self, steps: Range<Step>) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        let mut add = |step, text: &[u8], origin: fn(usize) -> Origin| {
            cells.extend(text.iter().enumerate().map(|(at, &character)| Cell { character, step, origin: origin(at) }));
            if cells.len() > FUTURE + 2 * PAST {
                cells.drain(FUTURE..cells.len() - PAST);
            }
        };
        if self.choice.with_input && self.choice.unit.is_none() {
            let taken = steps.start - 1..steps.end - 1;
            self.session.input(taken, |step, line| add(step + 1, line, |_| Origin::Typed))?;
        }
        self.session.output(steps, |printed| {
            let unit = self.separate.iter().find(|unit| unit.eq_ignore_ascii_case(printed.unit));
            self.units.extend(unit.filter(|unit| !self.units.contains(unit)).cloned());
            if unit == self.choice.unit.as_ref() {
                add(printed.step, printed.text, Origin::Printed);
            }
        })?;
        cells.sort_by_key(|cell| cell.step);
        self.units.sort();
        Ok(cells)
    }
}
