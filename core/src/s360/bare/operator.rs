//! What the operator can do: type, mount, load and press buttons.

use super::devices::{Attached, LAST_ADDRESS, Model};
use super::status::{ATTENTION, DEVICE_END};
use super::unit::Unit;
use super::{Hardware, KEY_SIGNAL};
use crate::codes::ebcdic;
use crate::s360::psw::Psw;
use crate::{Blob, MediumKind, Reply};

/// No read can take more of a line than one CCW can count.
const LONGEST_LINE: usize = u16::MAX as usize;

fn unit_address(name: &str) -> Result<u16, String> {
    let address = u16::from_str_radix(name, 16).ok().filter(|&address| address <= LAST_ADDRESS);
    address.ok_or_else(|| format!("{name} is not a unit address, which is hexadecimal, from 000 to {LAST_ADDRESS:03X}"))
}

impl Hardware {
    fn unit(&mut self, name: &str) -> Result<&mut Unit, String> {
        let place = self.place(unit_address(name)?).map_err(|_| format!("there is no unit {name}"))?;
        Ok(&mut self.units[place])
    }

    pub fn medium_kind(&self, name: &str) -> Option<MediumKind> {
        let place = self.place(unit_address(name).ok()?).ok()?;
        Some(self.units[place].device.model.medium_kind())
    }

    /// Takes a line. If no console is reading, the operator first presses REQUEST; an empty line does only that.
    pub fn supply(&mut self, reply: Reply) {
        let Reply::Data(line) = reply else {
            self.input_ended |= reply == Reply::End;
            return;
        };
        let line = line.strip_suffix(b"\n").unwrap_or(&line);
        let is_asked_for = self.is_reading_console();
        self.typed = (is_asked_for || !line.is_empty())
            .then(|| line.iter().take(LONGEST_LINE).copied().map(ebcdic::encode).collect());
        self.units.iter_mut().for_each(|unit| unit.device.reset_retries());
        if !is_asked_for {
            self.request();
        }
    }

    /// Presses REQUEST on the console with the lowest address.
    fn request(&mut self) {
        if let Some(console) = self.units.iter_mut().find(|unit| unit.device.model == Model::Console) {
            console.device.status |= ATTENTION;
        }
    }

    /// Puts a unit at an address, in place of any other model that is there.
    pub fn install(&mut self, name: &str, model: Option<&str>) -> Result<(), String> {
        let address = unit_address(name)?;
        let model = model.map_or(Model::customary(address), Model::named);
        let model = model.ok_or("its model must be given as reader, punch, printer, console or tape")?;
        let unit = Unit::new(Attached::new(address, model, self.revision));
        match self.place(address) {
            Ok(place) if self.units[place].device.model == model => {}
            Ok(place) => self.units[place] = unit,
            Err(place) => self.units.insert(place, unit),
        }
        Ok(())
    }

    /// A reader or a drive that is made ready says so with device end, if the machine `has_started`.
    pub fn mount(
        &mut self,
        name: &str,
        image: &Blob,
        format: Option<&str>,
        writable: bool,
        has_started: bool,
    ) -> Result<(), String> {
        let unit = self.unit(name)?;
        if unit.due().is_some() {
            return Err(format!("unit {name} is busy"));
        }
        unit.device.mount(image, format, writable)?;
        if has_started && unit.device.model.medium_kind().is_readable() {
            unit.device.status |= DEVICE_END;
        }
        Ok(())
    }

    /// Presses LOAD. The steps that follow read the program in.
    pub fn boot(&mut self, name: &str, psw: &mut Psw) -> Result<(), String> {
        let device = &self.unit(name)?.device;
        if !device.model.medium_kind().is_readable() {
            return Err("only a reader or a tape can load a program".to_owned());
        } else if let Some(reason) = device.not_ready_reason() {
            return Err(reason.to_owned());
        }
        let address = device.address;
        self.reset();
        (self.loading, *psw) = (Some(address), Psw::default());
        Ok(())
    }

    fn reset(&mut self) {
        self.units.iter_mut().for_each(Unit::reset);
        (self.signals, self.loading, self.typed) = (0, None, None);
    }

    pub fn press(&mut self, button: &str, psw: &mut Psw, bytes: &[u8]) -> Result<(), String> {
        match button.to_ascii_lowercase().as_str() {
            "attention" | "request" => self.request(),
            "interrupt" => self.signals |= KEY_SIGNAL,
            "restart" => {
                self.reset();
                *psw = Psw::initial(bytes);
            }
            "start" => {}
            _ => return Err(format!("the s360 has no button {button}: choose attention, interrupt, restart or start")),
        }
        Ok(())
    }
}
