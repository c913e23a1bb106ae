//! What the operator does with the units, and sees of them.

use super::cards::{Punch, Reader};
use super::command::Command;
use super::ctss::{self, Pack};
use super::indicators::Enabled;
use super::tape::{Drive, TEXT_CODE};
use super::units::{Selection, Unit};
use super::{Bus, Io};
use crate::media::{Deck, Tape};
use crate::peripherals::ImageFormat;
use crate::{Blob, Device, Ending, MediumKind};

fn unit_named(name: &str) -> Result<Unit, String> {
    let unit = Unit::all().find(|unit| unit.to_string().eq_ignore_ascii_case(name));
    unit.ok_or_else(|| match Pack::named(name) {
        Some(_) => format!("only a 7094 with two cores has unit {name}: give it 64K of memory"),
        None => format!("the 7094 has no unit {name}: choose reader, punch, printer, A1 to A10 or B1 to B10"),
    })
}

impl Io {
    fn selection_of(&self, unit: Unit) -> Option<Selection> {
        self.channels[unit.channel()].selection().filter(|selection| selection.unit == unit)
    }

    pub fn mount(&mut self, name: &str, image: &Blob, format: Option<&str>, writable: bool) -> Result<(), String> {
        if let (Some(ctss), Some(pack)) = (&mut self.ctss, Pack::named(name)) {
            return ctss.mount(pack);
        }
        match unit_named(name)? {
            // Cards can be put in the hopper at any time.
            Unit::Reader => self.units.reader = Reader::new(Deck::load(image, format, self.units.revision)?),
            unit if self.selection_of(unit).is_some() => return Err(format!("unit {unit} is in motion")),
            Unit::Punch => self.units.punch = Punch::new(format)?,
            Unit::Printer => {}
            Unit::Tape(number) => {
                self.units.drives[number] =
                    Drive::new(Tape::load(image, format, writable, TEXT_CODE, self.units.revision)?)
            }
        }
        Ok(())
    }

    /// Chooses the model of a disk.
    pub fn install(&mut self, name: &str, model: Option<&str>) -> Result<(), String> {
        match (&mut self.ctss, Pack::named(name)) {
            (Some(ctss), Some(pack)) => ctss.install(pack, model),
            _ => Err("the units of the 7094 are fixed".to_owned()),
        }
    }

    pub fn image_format(&self, name: &str) -> Option<ImageFormat> {
        Some(self.ctss.as_ref()?.image_format(Pack::named(name)?))
    }

    /// Stops the channels and turns off their indicators and traps. Tapes stay where they are.
    pub fn reset(&mut self) {
        (self.channels, self.enabled, self.inhibited) = Default::default();
        self.ctss.iter_mut().for_each(|ctss| ctss.reset());
    }

    /// LOAD CARDS, or LOAD TAPE for any drive: reads three words into 0 to 2, and leaves the channel obeying the
    /// first. A disk has no load button, so a bootstrap is put in storage. Returns the time by then.
    pub fn load(&mut self, name: &str, mut now: u64, bus: &mut Bus<'_>) -> Result<u64, String> {
        if let (Some(ctss), Some(pack)) = (&self.ctss, Pack::named(name)) {
            ctss::bootstrap(ctss.module_to_load(pack)?, bus);
            self.reset();
            return Ok(now);
        }
        let unit = unit_named(name)?;
        if matches!(unit, Unit::Punch | Unit::Printer) {
            return Err("only the reader or a tape can load a program".to_owned());
        }
        self.reset();
        let channel = &mut self.channels[unit.channel()];
        channel.select(Selection { unit, writes: false, binary: true }, Enabled::default(), now);
        channel.load(Command::LOAD, bus);
        while channel.command.location == Command::LOAD.location && channel.is_obeying() {
            now = channel.due().unwrap_or(now);
            channel
                .advance(now, Enabled::default(), &mut self.units, bus)
                .map_err(|(Ending::Normal(why) | Ending::Failed(why))| why)?;
        }
        match (channel.indicators.end_of_file, unit) {
            (false, _) => Ok(now),
            (true, Unit::Reader) => Err("the reader has no cards".to_owned()),
            (true, _) => Err(format!("tape {unit} has a tape mark where the program should be")),
        }
    }

    pub fn medium_kind(&self, name: &str) -> Option<MediumKind> {
        if self.image_format(name).is_some() {
            return Some(MediumKind::Disk);
        }
        Some(match unit_named(name).ok()? {
            Unit::Reader => MediumKind::Deck,
            Unit::Punch => MediumKind::BlankCards,
            Unit::Printer => MediumKind::Paper,
            Unit::Tape(_) => MediumKind::MagneticTape,
        })
    }

    pub fn devices(&self) -> Vec<Device> {
        Unit::all().map(|unit| self.device(unit)).chain(self.ctss.iter().flat_map(|ctss| ctss.devices())).collect()
    }

    fn device(&self, unit: Unit) -> Device {
        let (model, position, idle) = match unit {
            Unit::Reader => match self.units.reader.deck() {
                Some(deck) => {
                    ("711 card reader", Some(deck.position()), if deck.is_empty() { "empty" } else { "ready" })
                }
                None => ("711 card reader", None, "reads standard input"),
            },
            Unit::Punch => ("721 card punch", self.units.punch.stacker.tape.as_ref().map(Tape::position), "ready"),
            Unit::Printer => ("716 printer", None, "ready"),
            Unit::Tape(number) if self.units.is_chronolog(number) => ("Chronolog clock", None, "ready"),
            Unit::Tape(number) => match &self.units.drives[number].tape {
                Some(tape) => {
                    ("729 tape", Some(tape.position()), if tape.is_writable() { "ready" } else { "ready, protected" })
                }
                None => ("729 tape", None, "not mounted"),
            },
        };
        let status = self.selection_of(unit).map_or(idle.to_owned(), |selection| {
            let (words, address) = self.channels[unit.channel()].transfer();
            format!("{} word {} at {address:05o}", if selection.reads() { "reading" } else { "writing" }, words + 1)
        });
        Device { unit: unit.to_string(), model: model.to_owned(), position, status }
    }
}
