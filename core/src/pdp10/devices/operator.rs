//! What the operator does with the units, and sees of them.

use super::disks::Disks;
use super::lines::{CONSOLE, Lines};
use super::pack::{self, Drive};
use super::scanner::{self, Scanner};
use super::tapes::{self, Tapes};
use super::{Devices, NEVER, Pager, pager, reader};
use crate::peripherals::ImageFormat;
use crate::{Address, Blob, Device, MediumKind, Request, Storage};

const CALENDAR: &str = "clock";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Console,
    Reader,
    Pager,
    Disk(usize),
    Tape(usize),
    Scanner,
    Calendar,
}

impl Unit {
    fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let among = |names: &[&str]| names.iter().position(|&known| known == name);
        match name.as_str() {
            CONSOLE => Some(Self::Console),
            reader::UNIT => Some(Self::Reader),
            pager::UNIT => Some(Self::Pager),
            scanner::UNIT => Some(Self::Scanner),
            CALENDAR => Some(Self::Calendar),
            _ => among(&pack::UNITS).map(Self::Disk).or(among(&tapes::UNITS).map(Self::Tape)),
        }
    }
}

fn takes_no_tape(unit: &str) -> String {
    format!("the PDP-10 has no unit {unit} that takes a tape; its paper-tape reader is {}", reader::UNIT)
}

impl Devices {
    /// Adds a unit to a machine with this much storage.
    pub fn install(&mut self, name: &str, model: Option<&str>, memory: Address) -> Result<(), String> {
        let unit = Unit::named(name).ok_or_else(|| {
            format!("the PDP-10 has no unit {name}: choose ptr, tty, pager, dp0 to dp7, mt0 to mt7, tk or clock")
        })?;
        let only_model = match unit {
            Unit::Console => "terminal",
            Unit::Reader => "reader",
            Unit::Pager => "its",
            Unit::Disk(_) => model.unwrap_or_default(),
            Unit::Tape(_) => "tu20",
            Unit::Scanner => "tk10",
            Unit::Calendar => "decoriolis",
        };
        if let Some(model) = model.filter(|model| !model.eq_ignore_ascii_case(only_model)) {
            return Err(format!("the PDP-10's {name} has no model `{model}`; its model is `{only_model}`"));
        }
        match unit {
            Unit::Reader => {}
            Unit::Pager => self.pager = Some(self.pager.take().unwrap_or_else(|| Pager::new(memory))),
            Unit::Disk(number) => {
                let drive = Drive::new(model)?;
                let disks = self.disks.get_or_insert_with(Disks::new);
                if disks.drives[number].as_ref().is_some_and(|drive| drive.has_pack) {
                    return Err(format!("unit {name} has a pack on it"));
                }
                disks.drives[number] = Some(drive);
            }
            Unit::Tape(number) => self.tapes.get_or_insert_with(Tapes::new).install(number),
            Unit::Console | Unit::Scanner | Unit::Calendar => {
                let lines = self.lines.get_or_insert_with(Lines::new);
                lines.has_calendar |= unit == Unit::Calendar;
                if unit == Unit::Scanner {
                    lines.scanner.get_or_insert_with(Scanner::new);
                }
            }
        }
        Ok(())
    }

    /// Moves the RP10's switch that allows formatting, which is the only key of any unit.
    pub fn press(&mut self, key: &str) -> Result<(), String> {
        match (&mut self.disks, key) {
            (Some(disks), "unlock headers" | "lock headers") => disks.writes_headers = key == "unlock headers",
            (disks, _) => {
                let more = if disks.is_some() { ", and the RP10 has `unlock headers` and `lock headers`" } else { "" };
                return Err(format!("the PDP-10 has no key `{key}`; it has `start` and `continue`{more}"));
            }
        }
        Ok(())
    }

    fn drive(&self, name: &str) -> Option<&Drive> {
        let Unit::Disk(number) = Unit::named(name)? else { return None };
        self.disks.as_ref()?.drives[number].as_ref()
    }

    pub fn mount(&mut self, name: &str, image: &Blob, format: Option<&str>, writable: bool) -> Result<(), String> {
        let refuse = |only: &str, remark: &str| match format.filter(|&format| format != only) {
            Some(format) => Err(format!("{name} reads only the format `{only}`, {remark}, and not `{format}`")),
            None => Ok(()),
        };
        match (Unit::named(name), &mut self.disks, &mut self.tapes) {
            (Some(Unit::Reader), ..) => {
                refuse("tape", "a byte for each line").map(|()| self.reader.mount(image.clone(), self.time))
            }
            (Some(Unit::Disk(number)), Some(disks), _) => {
                refuse("simh", "eight bytes for each word")?;
                let drive = disks.drives[number].as_mut().ok_or_else(|| format!("unit {name} is not installed"))?;
                drive.has_pack = true;
                Ok(())
            }
            (Some(Unit::Tape(number)), _, Some(tapes)) if tapes.has(number) => {
                tapes.mount(number, image, format, writable)
            }
            _ => Err(takes_no_tape(name)),
        }
    }

    /// The READ IN key. Returns where the processor is to start.
    pub fn read_in(&mut self, name: &str, storage: &mut Storage) -> Result<Address, String> {
        let start = match (Unit::named(name), &mut self.tapes) {
            (Some(Unit::Reader), _) => self.reader.read_in(storage, self.time)?,
            (Some(Unit::Tape(number)), Some(tapes)) => tapes.read_in(number, storage, self.time)?,
            (Some(Unit::Disk(_)), _) => {
                return Err("the RP10 has no read-in: boot a loader from ptr or a tape".to_owned());
            }
            _ => return Err(takes_no_tape(name)),
        };
        (self.processor, self.interrupts) = Default::default();
        self.pager = self.pager.take().map(|_| Pager::new(storage.size()));
        self.console.reset();
        self.disks.iter_mut().for_each(Disks::reset);
        Ok(start)
    }

    pub fn medium_kind(&self, name: &str) -> Option<MediumKind> {
        match Unit::named(name)? {
            Unit::Reader => Some(MediumKind::PaperTape),
            Unit::Disk(_) => self.drive(name).map(|_| MediumKind::Disk),
            Unit::Tape(number) => self.tapes.as_ref()?.has(number).then_some(MediumKind::MagneticTape),
            _ => None,
        }
    }

    pub fn image_format(&self, name: &str) -> Option<ImageFormat> {
        self.drive(name).map(Drive::image_format)
    }

    pub fn describe(&self) -> Vec<Device> {
        let device = |unit: &str, model: &str, status: &str| Device {
            unit: unit.to_owned(),
            model: model.to_owned(),
            position: None,
            status: status.to_owned(),
        };
        let status = match (&self.console.request, self.console.due) {
            (Some(Request::Line), _) => "waiting for input",
            (_, NEVER) => "ready",
            _ => "typing",
        };
        let lines = self.lines.as_ref();
        let console = device(CONSOLE, if lines.is_some() { "terminal" } else { "teletype" }, status);
        let mut devices = vec![console, self.reader.describe()];
        devices.extend(self.pager.as_ref().map(|_| device(pager::UNIT, "ITS pager", "ready")));
        devices.extend(self.disks.iter().flat_map(Disks::describe));
        devices.extend(self.tapes.iter().flat_map(Tapes::describe));
        if let Some(lines) = lines.filter(|lines| lines.scanner.is_some()) {
            let count = (1..=scanner::LINES.len()).filter(|&line| lines.terminals.is_connected(line)).count();
            devices.push(device(scanner::UNIT, "TK10 scanner", &format!("{count} of 16 lines connected")));
        }
        devices.extend(lines.filter(|it| it.has_calendar).map(|_| device(CALENDAR, "DeCoriolis clock", "running")));
        devices
    }
}
