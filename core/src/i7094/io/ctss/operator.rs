//! What the operator does with the disks and drums, and sees of them.

use super::image::{DRUM, FILES};
use super::{Ctss, communications, drum, file_control};
use crate::Device;
use crate::peripherals::ImageFormat;

/// A unit that has an image.
#[derive(Clone, Copy, Debug)]
pub(in crate::i7094::io) enum Pack {
    Disk(usize),
    Drum(usize),
}

impl Pack {
    pub fn named(name: &str) -> Option<Self> {
        let place = |names: &[&str]| names.iter().position(|each| each.eq_ignore_ascii_case(name));
        place(&file_control::UNITS).map(Self::Disk).or(place(&drum::UNITS).map(Self::Drum))
    }
}

impl Ctss {
    pub fn install(&mut self, pack: Pack, model: Option<&str>) -> Result<(), String> {
        match (pack, model) {
            (_, None) => {}
            (Pack::Drum(_), Some(model)) if model == DRUM.name => {}
            (Pack::Drum(number), _) => return Err(format!("unit {} can only be a {}", drum::UNITS[number], DRUM.name)),
            (Pack::Disk(number), Some(model)) => {
                let (name, unit) = (file_control::UNITS[number], &mut self.disks.units[number]);
                let Some(place) = FILES.iter().position(|each| each.name == model) else {
                    let models = FILES.map(|each| each.name).join(", ");
                    return Err(format!("unit {name} cannot be a {model}: choose one of {models}"));
                };
                if unit.is_mounted && unit.model != place {
                    return Err(format!("unit {name} is mounted as a {}", unit.model().name));
                }
                unit.model = place;
            }
        }
        Ok(())
    }

    pub fn mount(&mut self, pack: Pack) -> Result<(), String> {
        match pack {
            Pack::Drum(number) => self.drums.is_mounted[number] = true,
            Pack::Disk(number) => {
                let modules = number..number + self.disks.units[number].model().modules as usize;
                if let Some(other) = modules.filter_map(|module| self.disks.unit_of(module)).find(|&it| it != number) {
                    let [name, other] = [number, other].map(|unit| file_control::UNITS[unit]);
                    return Err(format!(
                        "units {other} and {name} overlap: a 1301-2 or 1302-2 takes two module numbers"
                    ));
                }
                self.disks.units[number].is_mounted = true;
            }
        }
        Ok(())
    }

    pub fn image_format(&self, pack: Pack) -> ImageFormat {
        match pack {
            Pack::Disk(number) => self.disks.units[number].model().image_format(),
            Pack::Drum(_) => DRUM.image_format(),
        }
    }

    /// The module from which a unit loads.
    pub fn module_to_load(&self, pack: Pack) -> Result<usize, String> {
        match pack {
            Pack::Disk(number) if self.disks.units[number].is_mounted => Ok(number),
            Pack::Disk(number) => Err(format!("disk {} is not mounted", file_control::UNITS[number])),
            Pack::Drum(_) => Err("only the reader, a tape or a disk can load a program".to_owned()),
        }
    }

    pub fn devices(&self) -> Vec<Device> {
        let device =
            |unit: &str, model: String, status: String| Device { unit: unit.into(), model, position: None, status };
        let mut devices = Vec::new();
        for (number, unit) in self.disks.units.iter().enumerate() {
            let status = match self.disks.status(number) {
                _ if !unit.is_mounted => "not mounted".to_owned(),
                (track, is_busy) => format!("{} at track {track}", if is_busy { "in use" } else { "ready" }),
            };
            let kind = if unit.model().cylinders == 1 { "drum" } else { "disk" };
            devices.push(device(file_control::UNITS[number], format!("{} {kind}", unit.model().name), status));
        }
        for (number, name) in drum::UNITS.into_iter().enumerate() {
            let status = match self.drums.is_mounted[number] {
                true if self.drums.is_using(number) => "in use",
                true => "ready",
                false => "not mounted",
            };
            devices.push(device(name, format!("{} drum", DRUM.name), status.to_owned()));
        }
        let calls = format!("{} of {} lines in use", self.lines.calls(), communications::LINES);
        devices.push(device("E", "7750 transmission control".to_owned(), calls));
        devices
    }
}
