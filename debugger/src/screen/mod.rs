//! What a printer's paper or a terminal's screen shows at a step.
#![allow(missing_docs, reason = "only Retrace's own front ends use it")]

mod paper;
mod transcript;

pub use paper::{Cell, Origin, Paper};
pub use transcript::{Choice, Transcript};

use crate::error::refused;
use crate::{Result, Session};

/// A terminal's screen, or the last lines on its paper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    pub rows: Vec<String>,
    /// The row and the column, from 0.
    pub cursor: (usize, usize),
    /// Whether the program has moved the cursor, so that later text may replace earlier.
    pub is_drawn_on: bool,
}

impl Session {
    /// The terminal that standard input and output are on, if the machine has terminals.
    pub fn user_terminal(&self) -> Option<String> {
        self.moment.machine().terminals().into_iter().find(|name| !self.moment.debug_info().is_attached(name))
    }

    /// What a terminal shows at the present step: the one with this name, or else the user's.
    pub fn screen(&mut self, name: Option<&str>) -> Result<Screen> {
        let terminals = self.moment.machine().terminals();
        let unit = match name {
            Some(name) => {
                Some(terminals.into_iter().find(|known| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
                    refused(format!("there is no terminal {name}; `info devices` lists the machine's units"))
                })?)
            }
            None => self.user_terminal(),
        };
        let Transcript { paper, cursor, .. } =
            Transcript::of(self, &Choice { unit, with_input: false, with_future: false })?;
        let shown = |cell: &Option<Cell>| cell.map_or(' ', |cell| char::from(cell.character));
        let rows = paper.lines.iter().skip(paper.top).map(|line| String::from_iter(line.iter().map(shown)));
        let rows = rows.map(|row| row.trim_end().to_owned()).collect();
        Ok(Screen { rows, cursor: (cursor.0 - paper.top, cursor.1), is_drawn_on: paper.is_screen })
    }
}
