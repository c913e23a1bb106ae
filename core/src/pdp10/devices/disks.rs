//! The RP10 disk controller, with its data channel and up to eight drives.

use super::channel::DataChannel;
use super::memory::MemoryBus;
use super::pack::{CYLINDER_SECTORS, Direction, Drive, SURFACES, TRACK_SECTORS, UNITS};
use super::{CHANNEL, NEVER};
use crate::pdp10::word::{HALF, join};
use crate::{Device, Output, Reply, Request, State, StateError, StateReader, Word};

/// How long a seek or a block takes. It is far less than it was, so that few steps go in waiting.
const DISK_STEPS: u64 = 200;

// The bits of CONI. CONO clears each with its own bit.
const END_OF_CYLINDER: u32 = 0o200_000;
const SEARCH_ERROR: u32 = 0o040_000;
const NO_MEMORY: u32 = 0o010_000;
const NOT_READY: u32 = 0o002_000;
const ILLEGAL_WRITE: u32 = 0o001_000;
const ILLEGAL_COMMAND: u32 = 0o000_400;
const NO_SUCH_SECTOR: u32 = 0o000_200;
const NO_SUCH_SURFACE: u32 = 0o000_100;
/// In CONO, this asks for the control word to be stored.
const CONTROL_WORD_STORED: u32 = 0o000_040;
const BUSY: u32 = 0o000_020;
const DONE: u32 = 0o000_010;

// The left half of DATAI.
const ON_CYLINDER: u32 = 0o40;
const ON_LINE: u32 = 0o20;
const NO_SUCH_DRIVE: u32 = 0o04;
const HEADERS_LOCKED: u32 = 0o01;
// Its right half.
const HIGH_CYLINDER: u32 = 0o4000;
const IS_RP03: u32 = 0o2000;
/// A bit for each drive whose seek has ended, with drive 0 at the left.
const ATTENTIONS: u32 = 0o776;

// The commands, in the top three bits of DATAO.
const READ: Word = 0;
const WRITE: Word = 1;
const VERIFY: Word = 2;
const FORMAT: Word = 3;
const SEEK: Word = 4;
const CLEAR_ATTENTIONS: Word = 5;
const RECALIBRATE: Word = 7;

#[derive(Clone, Debug)]
pub struct Disks {
    pub drives: [Option<Drive>; 8],
    /// The switch without which packs cannot be formatted. ITS does not start while it is on.
    pub writes_headers: bool,
    conditions: u32,
    attentions: u32,
    selected: usize,
    /// The transfer in progress: which way, the next sector of the cylinder, and when that comes round.
    direction: Direction,
    sector: u32,
    transfer_due: u64,
    channel: DataChannel,
    must_store_control_word: bool,
    /// The earliest of the transfer's time and the seeks'.
    pub due: u64,
    /// Whether the selected drive's block must be asked for.
    pub is_waiting: bool,
}

fn field(word: Word, shift: u32, bits: u32) -> u32 {
    (word >> shift) as u32 & ((1 << bits) - 1)
}

impl Disks {
    pub fn new() -> Self {
        Self {
            drives: Default::default(),
            writes_headers: false,
            conditions: 0,
            attentions: 0,
            selected: 0,
            direction: Direction::Read,
            sector: 0,
            transfer_due: NEVER,
            channel: DataChannel::default(),
            must_store_control_word: false,
            due: NEVER,
            is_waiting: false,
        }
    }

    fn schedule(&mut self) {
        let first = if self.must_store_control_word { 0 } else { self.transfer_due };
        self.due = self.drives.iter().flatten().map(|drive| drive.due).fold(first, u64::min);
        self.is_waiting = self.drives[self.selected].as_ref().is_some_and(|drive| drive.buffer.is_waiting());
    }

    pub fn reset(&mut self) {
        (self.conditions, self.attentions, self.transfer_due) = (0, 0, NEVER);
        self.schedule();
    }

    pub fn conditions(&self) -> u32 {
        match self.transfer_due {
            NEVER if self.attentions != 0 => self.conditions | DONE,
            NEVER => self.conditions,
            _ => self.conditions | BUSY,
        }
    }

    /// The channel on which it asks for an interrupt, or 0.
    pub fn interrupt_request(&self) -> u32 {
        if self.conditions() & DONE == 0 { 0 } else { self.conditions & CHANNEL }
    }

    pub fn control(&mut self, bits: u32) {
        if bits & BUSY != 0 && self.transfer_due != NEVER {
            self.finish(0);
        }
        self.conditions = self.conditions & !(bits | CHANNEL) | bits & (CHANNEL | CONTROL_WORD_STORED);
        self.must_store_control_word |= bits & CONTROL_WORD_STORED != 0;
        self.schedule();
    }

    pub fn data_in(&self, now: u64) -> Word {
        let (state, cylinder, model) = match &self.drives[self.selected] {
            None => (NO_SUCH_DRIVE, 0, 0),
            Some(drive) => {
                let state = if drive.due == NEVER { ON_LINE | ON_CYLINDER } else { ON_LINE };
                (if drive.has_pack { state } else { 0 }, drive.cylinder, if drive.is_rp03 { IS_RP03 } else { 0 })
            }
        };
        let lockout = if self.writes_headers { 0 } else { HEADERS_LOCKED };
        let sector = (now / DISK_STEPS % u64::from(TRACK_SECTORS)) as u32;
        join(
            (self.selected as u32) << 15 | (cylinder & 0o377) << 7 | state | lockout,
            sector << 13 | ((cylinder >> 8) * HIGH_CYLINDER) | model | self.attentions,
        )
    }

    /// Takes a command. `is_wide` says whether the data channel has ITS's longer addresses.
    pub fn data_out(&mut self, word: Word, is_wide: bool, now: u64) {
        if self.transfer_due != NEVER {
            self.conditions |= ILLEGAL_COMMAND;
            return;
        }
        (self.conditions, self.selected) = (self.conditions & CHANNEL, field(word, 30, 3) as usize);
        let cylinder = field(word, 22, 8) | field(word, 16, 1) << 8;
        let drive = self.drives[self.selected].as_mut().filter(|drive| drive.has_pack);
        match (word >> 33, drive) {
            (CLEAR_ATTENTIONS, _) => self.attentions &= !(word as u32),
            (SEEK | RECALIBRATE, None) => self.conditions |= NOT_READY,
            (command @ (SEEK | RECALIBRATE), Some(drive)) => {
                drive.cylinder = if command == SEEK { cylinder.min(drive.cylinders() - 1) } else { 0 };
                drive.due = now + DISK_STEPS;
            }
            (command @ (READ | WRITE | VERIFY | FORMAT), drive) => {
                let (surface, sector) = (field(word, 17, 5), if command == FORMAT { 0 } else { field(word, 12, 4) });
                let error = match drive.filter(|drive| drive.due == NEVER) {
                    None => NOT_READY,
                    Some(_) if command == FORMAT && !self.writes_headers => ILLEGAL_WRITE,
                    Some(_) if sector >= TRACK_SECTORS => NO_SUCH_SECTOR,
                    Some(_) if surface >= SURFACES => NO_SUCH_SURFACE,
                    Some(drive) if drive.cylinder != cylinder => SEARCH_ERROR,
                    Some(_) => 0,
                };
                self.channel = DataChannel::new(word as u32 & 0o776, is_wide);
                self.direction = match command {
                    WRITE => Direction::Write,
                    FORMAT => Direction::Format,
                    _ => Direction::Read,
                };
                if error == 0 {
                    (self.sector, self.transfer_due) = (surface * TRACK_SECTORS + sector, now + DISK_STEPS);
                } else {
                    self.conditions |= error | DONE;
                }
            }
            _ => {}
        }
        self.schedule();
    }

    fn finish(&mut self, error: u32) {
        self.conditions |= DONE | error | if self.channel.has_failed { NO_MEMORY } else { 0 };
        (self.transfer_due, self.must_store_control_word) = (NEVER, true);
    }

    /// Does what has fallen due.
    pub fn advance(&mut self, now: u64, memory: &mut MemoryBus<'_>, output: &mut Vec<Output>) {
        for (number, drive) in self.drives.iter_mut().enumerate() {
            if let Some(drive) = drive.as_mut().filter(|drive| now >= drive.due) {
                (drive.due, self.attentions) = (NEVER, self.attentions | 0o400 >> number);
            }
        }
        if now >= self.transfer_due {
            self.transfer_block(now, memory, output);
        }
        if std::mem::take(&mut self.must_store_control_word) {
            self.channel.store_control_word(memory);
        }
        self.schedule();
    }

    fn transfer_block(&mut self, now: u64, memory: &mut MemoryBus<'_>, output: &mut Vec<Output>) {
        let (unit, channel) = (UNITS[self.selected], &mut self.channel);
        let Some(drive) = &mut self.drives[self.selected] else { return self.finish(NOT_READY) };
        memory.observer.separate();
        let sectors = match self.direction {
            _ if channel.remaining(memory) == 0 => 0,
            Direction::Read => drive.read(unit, self.sector, channel, memory),
            direction => drive.write((unit, self.sector, direction), channel, memory, output),
        };
        self.sector += sectors;
        if channel.remaining(memory) == 0 {
            self.finish(0);
        } else if self.sector >= CYLINDER_SECTORS {
            self.finish(END_OF_CYLINDER);
        } else {
            self.transfer_due = now + if sectors == 0 { 1 } else { DISK_STEPS };
        }
    }

    pub fn request(&self) -> Option<Request> {
        self.drives[self.selected].as_ref()?.buffer.request(UNITS[self.selected])
    }

    pub fn supply(&mut self, reply: Reply) {
        if let Some(drive) = &mut self.drives[self.selected] {
            drive.buffer.supply(reply);
        }
        self.schedule();
    }

    pub fn describe(&self) -> impl Iterator<Item = Device> {
        self.drives.iter().enumerate().filter_map(|(number, drive)| {
            let drive = drive.as_ref()?;
            let doing = match self.direction {
                _ if drive.due != NEVER => "seeking",
                _ if number != self.selected || self.transfer_due == NEVER => "ready at",
                Direction::Read => "reading",
                Direction::Write => "writing",
                Direction::Format => "formatting",
            };
            Some(Device {
                unit: UNITS[number].to_owned(),
                model: if drive.is_rp03 { "RP03 disk" } else { "RP02 disk" }.to_owned(),
                position: None,
                status: if drive.has_pack {
                    format!("{doing} cylinder {}", drive.cylinder)
                } else {
                    "no pack".to_owned()
                },
            })
        })
    }

    pub fn save(&self, state: &mut State) {
        self.drives.iter().for_each(|drive| state.put_option(drive.as_ref(), Drive::save));
        [self.conditions, self.attentions, self.selected as u32, self.direction as u32, self.sector]
            .into_iter()
            .for_each(|field| state.put(field));
        state.put(self.transfer_due);
        self.channel.save(state);
        state.put(self.must_store_control_word);
        state.put(self.writes_headers);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut disks = Self::new();
        for drive in &mut disks.drives {
            *drive = reader.option(Drive::restore)?;
        }
        (disks.conditions, disks.attentions) = (reader.at_most(HALF.into())?, reader.get::<u32>()? & ATTENTIONS);
        disks.selected = reader.at_most(7)?;
        disks.direction = [Direction::Read, Direction::Write, Direction::Format][reader.at_most::<usize>(2)?];
        (disks.sector, disks.transfer_due) = (reader.at_most(CYLINDER_SECTORS.into())?, reader.get()?);
        (disks.channel, disks.must_store_control_word) = (DataChannel::restore(reader)?, reader.flag()?);
        disks.writes_headers = reader.flag()?;
        disks.schedule();
        (disks.sector < CYLINDER_SECTORS || disks.transfer_due == NEVER).then_some(disks).ok_or(StateError)
    }
}
