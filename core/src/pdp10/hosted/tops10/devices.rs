//! What stands behind a device's name, and the calls that describe a device.

use super::state::BLOCK;
use super::{Job, PROJECT_AND_PROGRAMMER, SYSTEM_AREA, User, answer, load, sixbit_name, sixbit_word, succeed};
use crate::monitor::Refusal;
use crate::pdp10::hosted::files::is_disk;
use crate::pdp10::word::{HALF, WORD, join, left, right};
use crate::{Address, Word};

/// Names for parts of the system's disk area.
const SYSTEM_DEVICES: [&str; 10] = ["sys", "hlp", "new", "old", "rel", "unv", "mac", "for", "lib", "doc"];
const NULL: &str = "nul";
/// The function -1 of PATH., and the kinds of search list that it reports.
const READ_DEFAULT_PATH: u32 = HALF;
const JOB_LIST: Word = 0o100;
const SYSTEM_LIST: Word = 0o340;
// What DSKCHR says.
const IS_STRUCTURE: Word = 2 << 18;
const FREE_BLOCKS: Word = 0o200_000;

/// The kind of thing that a channel's unit is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Terminal,
    Null,
    /// A folder of the host.
    Disk,
    /// One file of the host.
    File,
}

impl Unit {
    pub fn of(unit: &str) -> Self {
        match unit {
            "" => Self::Terminal,
            NULL => Self::Null,
            _ if is_disk(unit) => Self::Disk,
            _ => Self::File,
        }
    }

    /// What DEVCHR says: every device is available, and reads and writes. The right half has a bit for each mode.
    fn characteristics(self) -> Word {
        match self {
            Self::Terminal => 0o030_053_000_403,
            Self::Null => 0o230_057_154_403,
            Self::Disk => 0o200_047_154_403,
            Self::File => 0o000_043_154_403,
        }
    }

    /// What DEVTYP says: available, for input and output, and the number of the type.
    fn kind(self) -> Word {
        match self {
            Self::Terminal => 0o000_053_000_003,
            Self::Null | Self::Disk => 0o400_043_000_000,
            Self::File => 0o000_043_000_004,
        }
    }
}

impl Job {
    /// The unit behind a device. A name for a part of the disk that is not attached stands for the whole.
    pub(super) fn unit_behind(&self, device: Word) -> Result<String, Refusal> {
        let name = sixbit_name(device).to_ascii_lowercase();
        let others: &[&str] = match name.as_str() {
            NULL => return Ok(name),
            "tty0" | "stdin" | "stdout" => return Ok(String::new()),
            name if SYSTEM_DEVICES.contains(&name) => &["sys", "dsk"],
            name if name == "all" || is_disk(name) => &["dsk"],
            _ => &[],
        };
        let other = || others.iter().find(|unit| self.monitor.is_attached(unit)).map(|&unit| unit.to_owned());
        self.unit_of(&name).or_else(|refusal| other().ok_or(refusal))
    }

    /// The device and the unit that an argument names, either in SIXBIT or by a channel.
    fn device_named(&self, argument: Word) -> Option<(Word, String)> {
        match self.tops10.channels.get(&right(argument)).filter(|_| left(argument) == 0) {
            Some(channel) => Some((channel.device, channel.unit.clone())),
            None => Some((argument, self.unit_behind(argument).ok()?)),
        }
    }

    /// DEVCHR, DEVTYP, DEVNAM, DEVPPN, DEVSIZ, DSKCHR and PATH.
    pub(super) fn describe_device(&self, user: User<'_, '_>, call: &str, at: Address) -> Result<(), Refusal> {
        let argument = load(user, at)?;
        let named = match call {
            "DEVSIZ" => load(user, right(argument) + 1)?,
            "DSKCHR" => load(user, right(argument))?,
            "PATH." => match load(user, right(argument))? {
                first if right(first) == READ_DEFAULT_PATH => sixbit_word("DSK"),
                first => first,
            },
            _ => argument,
        };
        let Some((device, unit)) = self.device_named(named) else {
            return match call {
                "DEVTYP" => succeed(user, at, 0),
                "DEVSIZ" => succeed(user, at, join(!0, !0)),
                "DSKCHR" | "PATH." => Ok(()),
                _ => answer(user, at, 0),
            };
        };
        let kind = Unit::of(&unit);
        match call {
            "DEVCHR" => answer(user, at, kind.characteristics()),
            "DEVTYP" => succeed(user, at, kind.kind()),
            "DEVNAM" => succeed(user, at, if kind == Unit::Terminal { sixbit_word("TTY0") } else { device }),
            // Dump modes have no buffers.
            "DEVSIZ" if load(user, right(argument))? & 0o17 >= 0o15 => succeed(user, at, 0),
            "DEVSIZ" => succeed(user, at, join(2, buffer_size(device) + 3)),
            _ if kind != Unit::Disk => Ok(()),
            "DEVPPN" => succeed(user, at, area_of(device)),
            "PATH." => {
                let is_system = unit == "sys" || area_of(device) == SYSTEM_AREA;
                let (list, area) =
                    if is_system { (SYSTEM_LIST, SYSTEM_AREA) } else { (JOB_LIST, PROJECT_AND_PROGRAMMER) };
                let was_channel = left(named) == 0;
                let first = if was_channel { structure_of(&unit) } else { load(user, right(argument))? };
                fill_block(user, argument, 3, &[first, list, area])
            }
            _ => {
                let is_generic = !sixbit_name(device).starts_with("DSK") || device == sixbit_word("DSK");
                let (free, name) = (FREE_BLOCKS, structure_of(&unit));
                fill_block(user, argument, 1, &[named, free, free, free, name])?;
                answer(user, at, if is_generic { 0 } else { IS_STRUCTURE })
            }
        }
    }
}

/// Fills the block that an argument names, with zeros after `words`, and takes the normal return. The argument's
/// left half is the block's length.
fn fill_block(user: User<'_, '_>, argument: Word, least: u32, words: &[Word]) -> Result<(), Refusal> {
    user.skip_if(true);
    let words = words.iter().copied().chain(std::iter::repeat(0)).take(left(argument).clamp(least, 0o100) as usize);
    (right(argument)..).zip(words).try_for_each(|(address, word)| answer(user, address, word))
}

/// SYSSTR, JOBSTR and GOBSTR, which step through a list of file structures that has only one.
pub(super) fn next_structure(user: User<'_, '_>, call: &str, at: Address) -> Result<(), Refusal> {
    let (argument, only) = (load(user, at)?, structure_of("dsk"));
    let place = match call {
        "SYSSTR" => at,
        "JOBSTR" => right(argument),
        _ => right(argument) + 2,
    };
    // A search list starts and ends with -1, and has a fence of zero after the structures that are in use.
    let next = match (call == "SYSSTR", load(user, place)?) {
        (true, 0) | (false, WORD) => only,
        (false, 0) => WORD,
        _ => 0,
    };
    succeed(user, place, next)
}

/// The name of the file structure that a unit's files are said to be on, by which they can be found again.
pub(super) fn structure_of(unit: &str) -> Word {
    sixbit_word(if ["dsk", "sys"].contains(&unit) { "DSK0" } else { unit })
}

/// The data words in one of a device's buffers. Programs set aside just this much room for them.
pub(super) fn buffer_size(device: Word) -> u32 {
    match sixbit_name(device).get(..3) {
        Some("TTY") => 0o20,
        Some("LPT") => 0o31,
        Some("CDR" | "CDP") => 0o33,
        Some("PTR" | "PTP") => 0o40,
        _ => BLOCK as u32,
    }
}

/// The project and programmer numbers that own a device's files.
pub(super) fn area_of(device: Word) -> Word {
    let is_system = SYSTEM_DEVICES.contains(&sixbit_name(device).to_ascii_lowercase().as_str());
    if is_system { SYSTEM_AREA } else { PROJECT_AND_PROGRAMMER }
}
