//! The 7631 file control, with 1301 and 1302 disks and the 7320 drum.

mod state;
mod transfer;

use super::channel7909::{ATTENTION, Adapter, Copied, Direction, UNUSUAL_END};
use super::image::{FILES, Model};
use super::track::digit;
use crate::codes::bcd;
use crate::i7094::io::Bus;
use crate::peripherals::BlockBuffer;
use crate::{Address, Output, Reply, Request, Word};
use transfer::{Mode, Transfer};

/// A unit is named for the first of its modules.
pub(super) const UNITS: [&str; 10] = ["C0", "C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C9"];
/// CTSS has its 7320 as this module, and 1302s as the others.
const DRUM_MODULE: usize = 2;
const MOST_ACCESSES: usize = 2;

/// The reasons for an unusual end, as the first word of sense data gives them.
const INVALID_SEQUENCE: Word = 0o042000_000000;
const INVALID_CODE: Word = 0o040400_000000;
const FORMAT_CHECK: Word = 0o040200_000000;
const NO_RECORD_FOUND: Word = 0o040100_000000;
const INVALID_ADDRESS: Word = 0o040020_000000;
const ACCESS_INOPERATIVE: Word = 0o010000_200000;
/// The control is always in this mode.
const SIX_BIT_MODE: Word = 0o400;

#[derive(Clone, Debug, Default)]
pub(super) struct Unit {
    /// Its place in [`FILES`].
    pub model: usize,
    pub is_mounted: bool,
    format: BlockBuffer,
    track: BlockBuffer,
}

impl Unit {
    pub fn model(&self) -> &'static Model {
        &FILES[self.model]
    }
}

#[derive(Clone, Debug)]
pub(super) struct FileControl {
    pub units: [Unit; UNITS.len()],
    /// The track at which each access of each module stands.
    arms: [[u32; MOST_ACCESSES]; UNITS.len()],
    /// What the last order has prepared for, and how far that has got.
    transfer: Option<Transfer>,
    /// The unit whose block has been asked for.
    stalled: Option<usize>,
    errors: Word,
}

impl Default for FileControl {
    fn default() -> Self {
        let model = |number| if number == DRUM_MODULE { FILES.len() - 1 } else { 0 };
        let units = std::array::from_fn(|number| Unit { model: model(number), ..Unit::default() });
        Self { units, arms: Default::default(), transfer: None, stalled: None, errors: 0 }
    }
}

fn decimal(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |number, &digit| number * 10 + u32::from(digit))
}

impl FileControl {
    /// The mounted unit that has a module.
    pub fn unit_of(&self, module: usize) -> Option<usize> {
        let has = |(first, unit): (usize, &Unit)| {
            unit.is_mounted && (first..first + unit.model().modules as usize).contains(&module)
        };
        self.units.iter().enumerate().position(has).filter(|_| module < UNITS.len())
    }

    /// The track at which a unit's first access stands, and whether the unit is in use.
    pub fn status(&self, unit: usize) -> (u32, bool) {
        (self.arms[unit][0], self.transfer.as_ref().is_some_and(|transfer| transfer.unit == unit))
    }

    pub fn reset(&mut self) {
        (self.transfer, self.errors) = (None, 0);
    }

    /// An order is two digits of code, and one each of access and module. Then come four of track and two of home address,
    /// or six of record address.
    fn order(&mut self, order: [Word; 2], direction: Option<Direction>) -> Result<u8, Word> {
        let [first, second] = order.map(|word| bcd::codes(word).map(digit));
        let (code, access, module) = (decimal(&first[..2]), usize::from(first[2]), usize::from(first[3]));
        let address = [first[4], first[5], second[0], second[1], second[2], second[3]];
        let mode = match code {
            // No operation, release, eight-bit mode, six-bit mode, and set access inoperative
            0 | 4 | 8 | 9 | 87 => return if direction.is_none() { Ok(0) } else { Err(INVALID_SEQUENCE) },
            80 if direction.is_some() => return Err(INVALID_SEQUENCE),
            80 => None,
            82 => Some(Mode::Record),
            83 => Some(Mode::Format),
            84 => Some(Mode::Track),
            85 => Some(Mode::Cylinder),
            86 => Some(Mode::Check),
            88 => Some(Mode::TrackWithAddresses),
            89 => Some(Mode::HomeAddress),
            _ => return Err(INVALID_CODE),
        };
        let unit = self.unit_of(module).ok_or(ACCESS_INOPERATIVE)?;
        let model = self.units[unit].model();
        if access >= model.accesses as usize {
            return Err(ACCESS_INOPERATIVE);
        }
        let (arm, tracks) = (&mut self.arms[module][access], model.heads - 1);
        // A seek to the engineer's cylinder, whose address has this character, recalibrates the access.
        if mode.is_none() && address[1] == 0o13 {
            *arm = 0;
        } else if !matches!(mode, Some(Mode::Record | Mode::Check)) {
            *arm = decimal(&address[..4]);
        }
        if *arm >= model.cylinders * tracks {
            *arm = 0;
            return Err(INVALID_ADDRESS);
        }
        let Some(mode) = mode else { return Ok(ATTENTION) };
        let writes = direction == Some(Direction::Write);
        if direction == Some(Direction::Read) && matches!(mode, Mode::Format | Mode::Check) {
            return Err(INVALID_SEQUENCE);
        }
        let arm_number = (module - unit) as u32 * model.accesses + access as u32;
        let (cylinder, head) = (arm_number * model.cylinders + *arm / tracks, *arm % tracks + 1);
        self.transfer = direction.map(|_| Transfer::new(unit, cylinder, head, mode, writes, address));
        Ok(0)
    }

    pub fn request(&self) -> Option<Request> {
        let number = self.stalled?;
        let unit = &self.units[number];
        unit.format.request(UNITS[number]).or_else(|| unit.track.request(UNITS[number]))
    }

    pub fn supply(&mut self, reply: Reply) {
        if let Some(Unit { format, track, .. }) = self.stalled.take().map(|number| &mut self.units[number]) {
            if format.is_waiting() { format } else { track }.supply(reply);
        }
    }

    fn fail(&mut self, errors: Word) -> u8 {
        (self.errors, self.transfer) = (errors, None);
        UNUSUAL_END
    }
}

impl Adapter for FileControl {
    fn control(&mut self, order: [Word; 2], direction: Option<Direction>) -> u8 {
        self.reset();
        self.order(order, direction).unwrap_or_else(|errors| self.fail(errors))
    }

    fn copy(&mut self, place: Address, bus: &mut Bus<'_>, output: &mut Vec<Output>) -> Copied {
        let Some(transfer) = &mut self.transfer else { return Copied::End };
        match transfer.copy(&mut self.units[transfer.unit], place, bus, output) {
            Ok(Copied::Stalled) => {
                self.stalled = Some(transfer.unit);
                Copied::Stalled
            }
            Ok(copied) => copied,
            Err(errors) => {
                self.fail(errors);
                Copied::UnusualEnd
            }
        }
    }

    fn disconnect(&mut self, output: &mut Vec<Output>) -> u8 {
        let Some(transfer) = self.transfer.take() else { return 0 };
        let unit = &mut self.units[transfer.unit];
        transfer.finish(unit, output).map_or_else(|errors| self.fail(errors), |()| 0)
    }

    fn sense(&self) -> [Word; 2] {
        [self.errors | SIX_BIT_MODE, 0]
    }
}
