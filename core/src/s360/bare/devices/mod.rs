//! The devices, and what they have in common: an address, sense data, status to present, and not being ready.

mod console;
mod mechanism;
mod printer;
mod punch;
mod reader;
mod tape;

use super::status::{BUSY, INTERVENTION_REQUIRED, UNIT_CHECK};
use crate::s360::LATEST_TIME;
use crate::{Blob, MediumKind, Output, Revision, State, StateError, StateReader};
pub(super) use mechanism::Response;
use mechanism::{ErrorState, Mechanism, Port};

const NO_OPERATION: u8 = 0x03;
const SENSE: u8 = 0x04;

/// The highest unit address: device 255 on channel 7.
pub(super) const LAST_ADDRESS: u16 = 0x7FF;
/// A program that has tried a unit in vain this often is in a loop, waiting for the operator to put it right.
pub(super) const MAX_RETRIES: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Model {
    Reader,
    Punch,
    Printer,
    Console,
    Tape,
}

impl Model {
    const ALL: [Self; 5] = [Self::Reader, Self::Punch, Self::Printer, Self::Console, Self::Tape];

    fn name(self) -> &'static str {
        ["2540 reader", "2540 punch", "1403 printer", "1052 console", "2400 tape"][self as usize]
    }

    pub fn medium_kind(self) -> MediumKind {
        match self {
            Self::Reader => MediumKind::Deck,
            Self::Punch => MediumKind::BlankCards,
            Self::Printer | Self::Console => MediumKind::Paper,
            Self::Tape => MediumKind::MagneticTape,
        }
    }

    /// The model with this word in its name.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|model| model.name().split(' ').any(|part| part.eq_ignore_ascii_case(word)))
    }

    /// The model that installations usually had at an address.
    pub fn customary(address: u16) -> Option<Self> {
        match address & 0xFF {
            0x0C => Some(Self::Reader),
            0x0D => Some(Self::Punch),
            0x0E | 0x0F => Some(Self::Printer),
            0x09 | 0x1F => Some(Self::Console),
            0x80..=0x8F => Some(Self::Tape),
            _ => None,
        }
    }
}

/// A device at an address.
#[derive(Debug)]
pub(super) struct Attached {
    pub address: u16,
    pub model: Model,
    /// Status that waits to be presented.
    pub status: u8,
    /// When a motion that needs no channel will end, and with what status.
    pub moving: Option<(u64, u8)>,
    revision: Revision,
    errors: ErrorState,
    mechanism: Box<dyn Mechanism>,
}

impl Attached {
    pub fn new(address: u16, model: Model, revision: Revision) -> Self {
        let mechanism: Box<dyn Mechanism> = match model {
            Model::Reader => Box::new(reader::Reader::default()),
            Model::Punch => Box::new(punch::Punch::default()),
            Model::Printer => Box::new(printer::Printer::default()),
            Model::Console => Box::new(console::Console::default()),
            Model::Tape => Box::new(tape::Drive::default()),
        };
        Self { address, model, status: 0, moving: None, revision, errors: ErrorState::default(), mechanism }
    }

    fn parts<'a>(&'a mut self, output: &'a mut Vec<Output>) -> (&'a mut dyn Mechanism, Port<'a>) {
        (
            &mut *self.mechanism,
            Port { address: self.address, revision: self.revision, errors: &mut self.errors, output },
        )
    }

    pub fn start(&mut self, command: u8, output: &mut Vec<Output>) -> Response {
        let (mechanism, mut port) = self.parts(output);
        match (command, mechanism.not_ready_reason()) {
            (SENSE, reason) => {
                let first = port.errors.sense & !INTERVENTION_REQUIRED | reason.map_or(0, |_| INTERVENTION_REQUIRED);
                Response::Sends([vec![first], mechanism.more_sense()].concat(), 0)
            }
            (_, Some(reason)) => Response::Refused(port.report_error(INTERVENTION_REQUIRED, reason)),
            (NO_OPERATION, None) => Response::Done(0),
            (_, None) => {
                port.errors.sense = 0;
                mechanism.start(command, &mut port)
            }
        }
    }

    pub fn longest_record(&self) -> usize {
        self.mechanism.longest_record()
    }

    pub fn finish(&mut self, command: u8, record: &[u8], output: &mut Vec<Output>) -> u8 {
        let (mechanism, mut port) = self.parts(output);
        mechanism.finish(command, record, &mut port)
    }

    /// Its answer to TEST I/O when it has no status to present. Systems test every unit, so at first nothing is said.
    pub fn test(&mut self, output: &mut Vec<Output>) -> u8 {
        match self.not_ready_reason() {
            _ if self.moving.is_some() => BUSY,
            Some(reason) if self.errors.attempts >= MAX_RETRIES - 1 => {
                self.parts(output).1.report_error(INTERVENTION_REQUIRED, reason)
            }
            Some(_) => {
                self.errors.attempts += 1;
                UNIT_CHECK
            }
            None => 0,
        }
    }

    pub fn take_status(&mut self) -> u8 {
        std::mem::take(&mut self.status)
    }

    pub fn not_ready_reason(&self) -> Option<&'static str> {
        self.mechanism.not_ready_reason()
    }

    /// Why the program could not use it, if that still holds.
    pub fn error_message(&self) -> Option<String> {
        let cause = self.not_ready_reason().or(self.has_exhausted_retries().then_some("it fails every time"));
        cause.filter(|_| self.errors.noted).map(|cause| format!("unit {:03X}: {cause}", self.address))
    }

    pub fn has_exhausted_retries(&self) -> bool {
        self.errors.attempts >= MAX_RETRIES
    }

    pub fn reset_retries(&mut self) {
        self.errors.attempts = 0;
    }

    pub fn mount(&mut self, image: &Blob, format: Option<&str>, writable: bool) -> Result<(), String> {
        self.mechanism.mount(image, format, writable, self.revision).map(|()| self.errors = ErrorState::default())
    }

    /// Sends the host what has been written on its medium.
    pub fn commit(&mut self, output: &mut Vec<Output>) {
        let (mechanism, mut port) = self.parts(output);
        port.commit(mechanism.take_changed_image());
    }

    pub fn reset(&mut self) {
        (self.status, self.moving, self.errors) = (0, None, ErrorState::default());
    }

    pub fn describe(&self, activity: Option<&str>) -> crate::Device {
        crate::Device {
            unit: format!("{:03X}", self.address),
            model: self.model.name().to_owned(),
            position: self.mechanism.position(),
            status: activity.or(self.not_ready_reason()).unwrap_or("ready").to_owned(),
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.address);
        state.put(self.model as u8);
        state.put(self.status);
        state.put_option(self.moving, |(until, status), state| {
            state.put(until);
            state.put(status);
        });
        state.put(self.errors.sense);
        state.put(self.errors.attempts);
        state.put(self.errors.noted);
        self.mechanism.save(state);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let address = reader.at_most(LAST_ADDRESS.into())?;
        let mut device =
            Self::new(address, *Model::ALL.get(reader.get::<usize>()?).ok_or(StateError)?, reader.revision);
        device.status = reader.get()?;
        device.moving = reader.option(|reader| Ok((reader.at_most(LATEST_TIME)?, reader.get()?)))?;
        device.errors = ErrorState { sense: reader.get()?, attempts: reader.get()?, noted: reader.flag()? };
        device.mechanism.restore(reader)?;
        Ok(device)
    }
}
