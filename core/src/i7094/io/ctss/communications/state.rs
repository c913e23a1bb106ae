//! The saved state of the 7750.

use super::{Communications, END_OF_INPUT, LINES, Line, Outgoing};
use crate::peripherals::Terminals;
use crate::{State, StateError, StateReader};

impl Communications {
    pub fn save(&self, state: &mut State) {
        self.terminals.save(state);
        for line in &self.lines {
            let flags = [line.is_dialled, line.is_dropped, line.is_cut_off, line.is_silent, line.is_escaped];
            state.put(flags.into_iter().fold(0_u8, |bits, flag| bits << 1 | u8::from(flag)));
            state.put(line.typed);
            state.put(line.completed);
        }
        state.put(self.is_on);
        state.put(self.has_news);
        state.put(self.sequence);
        for characters in [&self.waiting, &self.incoming] {
            state.put_list(characters, |&(code, key), state| {
                state.put(code);
                state.put_option(key, |(line, number), state| {
                    state.put_size(line);
                    state.put(number);
                });
            });
        }
        state.put_option(self.outgoing, Outgoing::save);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut control = Self::new(Terminals::restore(reader)?);
        for line in &mut control.lines {
            let bits: u8 = reader.get()?;
            let [is_dialled, is_dropped, is_cut_off, is_silent, is_escaped] =
                [4, 3, 2, 1, 0].map(|it| bits >> it & 1 != 0);
            let (typed, completed) = (reader.get()?, reader.get()?);
            *line = Line { is_dialled, is_dropped, is_cut_off, is_silent, is_escaped, typed, completed };
        }
        (control.is_on, control.has_news) = (reader.flag()?, reader.flag()?);
        control.sequence = reader.at_most(END_OF_INPUT.into())?;
        for characters in [&mut control.waiting, &mut control.incoming] {
            *characters = reader.list(|reader| {
                let code = reader.at_most(0o7777)?;
                Ok((code, reader.option(|reader| Ok((reader.at_most(LINES as u64 - 1)?, reader.get()?)))?))
            })?;
        }
        control.outgoing = reader.option(Outgoing::restore)?;
        Ok(control)
    }
}
