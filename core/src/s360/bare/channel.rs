//! A channel program in progress: its CCWs, its chaining, and its data, which moves a burst at a time.

use super::devices::{Attached, Response};
use super::status::{
    BOTH_ENDS, CHANNEL_END, Csw, DEVICE_END, INCORRECT_LENGTH, PROGRAM_CHECK, PROGRAM_CONTROLLED, PROTECTION_CHECK,
};
use crate::s360::keys::{Access, Keys};
use crate::s360::memory::{Area, Memory};
use crate::s360::{ADDRESS_MASK, LATEST_TIME};
use crate::{Address, Blob, Output, State, StateError, StateReader};

const CHAIN_DATA: u8 = 0x80;
const CHAIN_COMMAND: u8 = 0x40;
const SUPPRESS_LENGTH: u8 = 0x20;
const SKIP: u8 = 0x10;
const INTERRUPT: u8 = 0x08;
const UNASSIGNED_FLAGS: u8 = 0x07;

/// Commands, of which the channel looks only at the right half.
const READ: u8 = 0x02;
const TRANSFER_IN_CHANNEL: u8 = 0x08;
const READ_BACKWARD: u8 = 0x0C;

const CCW_LENGTH: u32 = 8;
const IPL_LENGTH: u16 = 24;

/// Times in microseconds. Devices are quicker than the real ones, so that a program that polls wastes few steps, but
/// slow enough that the processor gets well ahead of them, as old programs assume.
const START_TIME: u64 = 2000;
const BURST_TIME: u64 = 200;
const BURST: usize = 64;
/// The processor runs on for this long after asking the console for a line, and then the run waits for the operator.
const TYPING_TIME: u64 = 10_000;

/// The machine as a channel sees it.
pub(super) struct Bus<'a, 'b> {
    pub memory: &'a mut Memory<'b>,
    pub keys: &'a Keys,
    pub output: &'a mut Vec<Output>,
    /// A line that the operator has typed and no console has read.
    pub typed: &'a mut Option<Vec<u8>>,
    pub clock: u64,
}

/// What happens when the operation is next due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Reading,
    Writing,
    /// The device ends a command that moved no data.
    Ending,
    Typing,
    /// Nothing can, until the operator has typed.
    AwaitingLine,
}

const PHASES: [Phase; 5] = [Phase::Reading, Phase::Writing, Phase::Ending, Phase::Typing, Phase::AwaitingLine];

#[derive(Debug)]
pub(super) struct Operation {
    pub due: u64,
    phase: Phase,
    /// The key, the next CCW's address, the count, and the status with which the command will end.
    csw: Csw,
    command: u8,
    flags: u8,
    data_address: Address,
    /// What the device has yet to send, last byte first; or what it has been sent.
    record: Vec<u8>,
}

/// Whether an operation goes on, or has ended with this status.
pub(super) type Progress = Result<(), Csw>;

impl Operation {
    fn new(csw: Csw) -> Self {
        Self { due: 0, phase: Phase::Ending, csw, command: 0, flags: 0, data_address: 0, record: Vec::new() }
    }

    /// Begins the channel program that an address word names, unless it ends at once.
    pub fn start(caw: u32, device: &mut Attached, bus: &mut Bus<'_, '_>) -> Result<Self, Csw> {
        let mut operation =
            Self::new(Csw { key: (caw >> 28) as u8, command_address: caw & ADDRESS_MASK, ..Csw::default() });
        if caw & 0x0F00_0000 != 0 {
            return Err(operation.checked(PROGRAM_CHECK));
        }
        operation.command = operation.fetch_ccw(bus, false)?;
        operation.issue(device, bus).map(|()| operation)
    }

    /// Begins initial program loading, as if a CCW at 0 read 24 bytes there and chained to the CCW at 8.
    pub fn load(device: &mut Attached, bus: &mut Bus<'_, '_>) -> Result<Self, Csw> {
        let csw = Csw { command_address: CCW_LENGTH, count: IPL_LENGTH, ..Csw::default() };
        let mut operation = Self { command: READ, flags: CHAIN_COMMAND | SUPPRESS_LENGTH, ..Self::new(csw) };
        operation.issue(device, bus).map(|()| operation)
    }

    pub fn awaits_line(&self) -> bool {
        self.phase == Phase::AwaitingLine
    }

    pub fn wants_interruption(&self) -> bool {
        self.csw.channel & PROGRAM_CONTROLLED != 0
    }

    /// The CSW for a program-controlled interruption, which leaves the operation going.
    pub fn take_interruption(&mut self) -> Csw {
        self.csw.channel &= !PROGRAM_CONTROLLED;
        Csw { unit: 0, channel: PROGRAM_CONTROLLED, ..self.csw }
    }

    /// HALT I/O.
    pub fn halt(&mut self, device: &mut Attached, bus: &mut Bus<'_, '_>) -> Csw {
        self.deliver(device, bus);
        Csw { unit: self.csw.unit | BOTH_ENDS, ..self.csw }
    }

    fn checked(&self, check: u8) -> Csw {
        Csw { channel: self.csw.channel | check, ..self.csw }
    }

    /// Whether the channel may use an area, and if not, the channel status that says why.
    fn check(&self, bus: &Bus<'_, '_>, access: Access, area: Area) -> Result<(), u8> {
        if area.range().end > bus.memory.bytes.len() {
            return Err(PROGRAM_CHECK);
        }
        if bus.keys.allow(self.csw.key, access, area.address, area.length) { Ok(()) } else { Err(PROTECTION_CHECK) }
    }

    /// Takes up the next CCW and returns its command. A transfer may not come first, nor follow another.
    fn fetch_ccw(&mut self, bus: &mut Bus<'_, '_>, may_transfer: bool) -> Result<u8, Csw> {
        let address = self.csw.command_address;
        self.csw.command_address = (address + CCW_LENGTH) & ADDRESS_MASK;
        self.check(bus, Access::Fetch, Area { address, length: CCW_LENGTH }).map_err(|check| self.checked(check))?;
        let ccw = bus.memory.bytes[address as usize..].first_chunk().filter(|_| address.is_multiple_of(CCW_LENGTH));
        let &[command, high, middle, low, flags, _, count_high, count_low] = ccw.ok_or(self.checked(PROGRAM_CHECK))?;
        let (target, count) =
            (Address::from_be_bytes([0, high, middle, low]), u16::from_be_bytes([count_high, count_low]));
        let is_transfer = command & 15 == TRANSFER_IN_CHANNEL;
        if is_transfer && may_transfer {
            self.csw.command_address = target;
            return self.fetch_ccw(bus, false);
        }
        if is_transfer || count == 0 || flags & UNASSIGNED_FLAGS != 0 {
            return Err(self.checked(PROGRAM_CHECK));
        }
        (self.data_address, self.flags, self.csw.count) = (target, flags, count);
        if flags & INTERRUPT != 0 {
            self.csw.channel |= PROGRAM_CONTROLLED;
        }
        Ok(command)
    }

    fn chains_command(&self) -> bool {
        self.flags & (CHAIN_DATA | CHAIN_COMMAND) == CHAIN_COMMAND
    }

    /// Offers the command to the device.
    fn issue(&mut self, device: &mut Attached, bus: &mut Bus<'_, '_>) -> Progress {
        if self.command & 15 == 0 {
            return Err(self.checked(PROGRAM_CHECK));
        }
        (self.due, self.record) = (bus.clock + START_TIME, Vec::new());
        (self.phase, self.csw.unit) = match device.start(self.command, bus.output) {
            Response::Refused(status) => return Err(Csw { unit: status, ..self.csw }),
            Response::Done(status) if self.chains_command() => {
                self.due = bus.clock + BURST_TIME;
                (Phase::Ending, status)
            }
            Response::Done(status) => return Err(Csw { unit: BOTH_ENDS | status, ..self.csw }),
            Response::Moving(status) if self.chains_command() => (Phase::Ending, status),
            Response::Moving(status) => {
                device.moving = Some((self.due, DEVICE_END | status));
                return Err(Csw { unit: CHANNEL_END, ..self.csw });
            }
            Response::Sends(record, status) => {
                self.receive(record);
                (Phase::Reading, status)
            }
            Response::Accepts => (Phase::Writing, 0),
            Response::AwaitsLine => {
                self.due = bus.clock + TYPING_TIME;
                (Phase::Typing, 0)
            }
        };
        Ok(())
    }

    fn is_backward(&self) -> bool {
        self.command & 15 == READ_BACKWARD
    }

    fn receive(&mut self, record: Vec<u8>) {
        self.record = record;
        if !self.is_backward() {
            self.record.reverse();
        }
    }

    /// Does what is due.
    pub fn advance(&mut self, device: &mut Attached, bus: &mut Bus<'_, '_>) -> Progress {
        self.due = bus.clock + BURST_TIME;
        match self.phase {
            Phase::Typing | Phase::AwaitingLine => {
                self.phase = if bus.typed.is_some() { Phase::Reading } else { Phase::AwaitingLine };
                self.receive(bus.typed.take().unwrap_or_default());
                return Ok(());
            }
            Phase::Reading | Phase::Writing => match self.move_burst(device.longest_record(), bus) {
                Ok(true) => return Ok(()),
                Ok(false) => self.check_length(),
                Err(check) => self.csw.channel |= check,
            },
            Phase::Ending => {}
        }
        self.deliver(device, bus);
        if self.csw.unit != 0 || self.csw.channel & !PROGRAM_CONTROLLED != 0 || !self.chains_command() {
            return Err(Csw { unit: self.csw.unit | BOTH_ENDS, ..self.csw });
        }
        self.command = self.fetch_ccw(bus, true)?;
        self.issue(device, bus)
    }

    fn deliver(&mut self, device: &mut Attached, bus: &mut Bus<'_, '_>) {
        if self.phase == Phase::Writing {
            self.csw.unit |= device.finish(self.command, &self.record, bus.output);
        }
    }

    fn check_length(&mut self) {
        let differs = self.csw.count != 0 || (self.phase == Phase::Reading && !self.record.is_empty());
        if differs && self.flags & (CHAIN_DATA | SUPPRESS_LENGTH) != SUPPRESS_LENGTH {
            self.csw.channel |= INCORRECT_LENGTH;
        }
    }

    /// Moves some of the record, and returns whether there is more to move.
    fn move_burst(&mut self, longest_record: usize, bus: &mut Bus<'_, '_>) -> Result<bool, u8> {
        let is_reading = self.phase == Phase::Reading;
        let left = if is_reading { self.record.len() } else { longest_record.saturating_sub(self.record.len()) };
        let mut moved = 0;
        while moved < left.min(BURST) && self.csw.count > 0 {
            if is_reading {
                self.store_byte(bus)?
            } else {
                self.fetch_byte(bus)?
            }
            self.data_address =
                self.data_address.wrapping_add_signed(if self.is_backward() { -1 } else { 1 }) & ADDRESS_MASK;
            (self.csw.count, moved) = (self.csw.count - 1, moved + 1);
            // The next CCW is fetched only now, so it may be among the bytes that have just been read.
            if self.csw.count == 0 && self.flags & CHAIN_DATA != 0 {
                self.fetch_ccw(bus, true).map_err(|csw| csw.channel)?;
            }
        }
        Ok(moved < left && self.csw.count > 0)
    }

    fn store_byte(&mut self, bus: &mut Bus<'_, '_>) -> Result<(), u8> {
        if let Some(byte) = self.record.pop().filter(|_| self.flags & SKIP == 0) {
            self.check(bus, Access::Store, Area { address: self.data_address, length: 1 })?;
            bus.memory.observer.separate();
            bus.memory.observer.input();
            bus.memory.set(self.data_address, [byte]).ok_or(PROGRAM_CHECK)?;
        }
        Ok(())
    }

    fn fetch_byte(&mut self, bus: &mut Bus<'_, '_>) -> Result<(), u8> {
        self.check(bus, Access::Fetch, Area { address: self.data_address, length: 1 })?;
        bus.memory.observer.separate();
        self.record.extend(bus.memory.get::<1>(self.data_address).ok_or(PROGRAM_CHECK)?);
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.due);
        state.put(self.phase as u8);
        self.csw.save(state);
        state.put(self.command);
        state.put(self.flags);
        state.put(self.data_address);
        state.put_blob(&Blob::new(&self.record[..]));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            due: reader.at_most(LATEST_TIME)?,
            phase: *PHASES.get(reader.get::<usize>()?).ok_or(StateError)?,
            csw: Csw::restore(reader)?,
            command: reader.get()?,
            flags: reader.get()?,
            data_address: reader.at_most(ADDRESS_MASK.into())?,
            record: reader.blob()?.to_vec(),
        })
    }
}
