//! The saved state of a 7909.

use super::{Channel7909, Direction};
use crate::i7094::run::LATEST_TIME;
use crate::i7094::word::{ADDRESS, LOGICAL};
use crate::{State, StateError, StateReader};

impl Channel7909 {
    pub fn save(&self, state: &mut State) {
        state.put_option(self.due, |due, state| state.put(due));
        state.put(self.wants_trap);
        state.put(self.location);
        state.put(self.address);
        state.put_option(self.copying, |(count, disconnects), state| {
            state.put(count);
            state.put(disconnects);
        });
        state.put_option(self.direction, |direction, state| state.put(direction as u8));
        state.put_size(self.sensed);
        state.put(self.assembly);
        [self.counter, self.mode, self.conditions].into_iter().for_each(|register| state.put(register));
        state.put(self.is_interrupted);
    }

    pub fn restore(number: usize, reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let directions = [Direction::Read, Direction::Write, Direction::Sense];
        Ok(Self {
            number,
            due: reader.option(|reader| reader.at_most(LATEST_TIME))?,
            wants_trap: reader.flag()?,
            location: reader.get::<u16>()?.into(),
            address: reader.get::<u16>()?.into(),
            copying: reader.option(|reader| Ok((reader.at_most(ADDRESS.into())?, reader.flag()?)))?,
            direction: reader.option(|reader| Ok(directions[reader.at_most::<usize>(2)?]))?,
            sensed: reader.at_most(2)?,
            assembly: reader.at_most(LOGICAL)?,
            counter: reader.at_most(0o77)?,
            mode: reader.at_most(0o177)?,
            conditions: reader.at_most(0o77)?,
            is_interrupted: reader.flag()?,
        })
    }
}
