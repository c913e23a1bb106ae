//! The saved state of the 7631.

use super::transfer::Transfer;
use super::{FileControl, UNITS, Unit};
use crate::i7094::io::ctss::image::FILES;
use crate::i7094::word::LOGICAL;
use crate::peripherals::BlockBuffer;
use crate::{State, StateError, StateReader};

impl FileControl {
    pub fn save(&self, state: &mut State) {
        for unit in &self.units {
            state.put_size(unit.model);
            state.put(unit.is_mounted);
            unit.format.save(state);
            unit.track.save(state);
        }
        self.arms.as_flattened().iter().for_each(|&track| state.put(track));
        state.put_option(self.transfer.as_ref(), Transfer::save);
        state.put_option(self.stalled, |unit, state| state.put_size(unit));
        state.put(self.errors);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut control = Self::default();
        for unit in &mut control.units {
            *unit = Unit {
                model: reader.at_most(FILES.len() as u64 - 1)?,
                is_mounted: reader.flag()?,
                format: BlockBuffer::restore(reader)?,
                track: BlockBuffer::restore(reader)?,
            };
        }
        for track in control.arms.as_flattened_mut() {
            *track = reader.get()?;
        }
        control.transfer = reader.option(|reader| Transfer::restore(reader, &control.units))?;
        control.stalled = reader.option(|reader| reader.at_most(UNITS.len() as u64 - 1))?;
        control.errors = reader.at_most(LOGICAL)?;
        Ok(control)
    }
}
