//! What the operator does before the first step: mounts media, sets switches and presses the load button.

use retrace_core::{Event, Machine, Mode};

use super::machine_file::Media;
use super::medium::{Medium, device};
use super::set_up_error::{RegisterError, SetUpError};
use super::{Launch, alternatives};
use crate::host::Console;

impl Launch {
    /// `listed` holds what a machine file says of its units.
    pub(super) fn set_up(
        &self,
        machine: &mut dyn Machine,
        listed: &Media,
        console: &mut Console,
    ) -> Result<(), SetUpError> {
        let media = self.media(listed)?;
        if machine.setup().mode == Mode::Bare {
            for (unit, medium) in &media {
                let is_booted = self.boot.as_ref().is_some_and(|booted| booted.eq_ignore_ascii_case(unit));
                medium.mount(machine, unit, is_booted, console)?;
            }
        } else if self.boot.is_some() {
            return Err(SetUpError::BootHosted);
        }
        if let Some(unit) = &self.boot {
            let unit = device(machine, unit)?.unit;
            machine.apply(&Event::Boot(unit.clone())).map_err(|cause| SetUpError::Boot { unit, cause })?;
        }
        // The load button resets the processor, so registers are set after it.
        self.registers.iter().try_for_each(|(name, value)| set_register(machine, name, *value))
    }

    /// All that is said of each unit.
    fn media(&self, listed: &Media) -> Result<Vec<(String, Medium)>, SetUpError> {
        let mut media = Vec::from_iter(listed.clone());
        for attachment in &self.attachments {
            let file = Some(attachment.path.clone());
            match medium_on(&mut media, &attachment.unit) {
                Ok(medium) if medium.file == file => {}
                // Permission to write was given for the other file.
                Ok(medium) => {
                    *medium =
                        Medium { file, model: medium.model.take(), owner: medium.owner.take(), ..Medium::default() };
                }
                Err(_) => media.push((attachment.unit.clone(), Medium { file, ..Medium::default() })),
            }
        }
        for (unit, format) in &self.formats {
            medium_on(&mut media, unit)?.format = Some(format.clone());
        }
        for unit in &self.writable {
            medium_on(&mut media, unit)?.write = true;
        }
        Ok(media)
    }
}

fn medium_on<'a>(media: &'a mut [(String, Medium)], unit: &str) -> Result<&'a mut Medium, SetUpError> {
    let found = media.iter_mut().find(|(other, _)| other.eq_ignore_ascii_case(unit));
    found.map(|(_, medium)| medium).ok_or_else(|| SetUpError::NothingAttached { unit: unit.to_owned() })
}

fn set_register(machine: &mut dyn Machine, name: &str, value: u64) -> Result<(), SetUpError> {
    let index = find_register(machine, name, value)?;
    machine.set_register(index, value);
    Ok(())
}

/// The place of the register with this name, or why there is none that can hold the value.
pub fn find_register(machine: &dyn Machine, name: &str, value: u64) -> Result<usize, RegisterError> {
    let registers = machine.registers();
    let Some(index) = registers.iter().position(|register| register.name.eq_ignore_ascii_case(name)) else {
        let choices = alternatives(registers.iter().map(|register| register.name));
        return Err(RegisterError::Unknown { machine: machine.setup().kind, name: name.to_owned(), choices });
    };
    match registers[index].bits {
        bits if value.unbounded_shr(bits) == 0 => Ok(index),
        bits => Err(RegisterError::TooLarge { name: name.to_owned(), bits, value }),
    }
}
