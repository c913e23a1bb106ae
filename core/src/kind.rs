//! Which machine, and how it is set up.

use std::fmt;

use crate::{Address, Machine, Revision, Word};

/// One of the three machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MachineKind {
    /// The IBM 7094.
    I7094,
    /// The IBM System/360.
    S360,
    /// The DEC PDP-10, as a KA10.
    Pdp10,
}

impl MachineKind {
    /// Every machine.
    pub const ALL: [Self; 3] = [Self::I7094, Self::S360, Self::Pdp10];

    /// The name used on the command line and in recordings.
    pub fn name(self) -> &'static str {
        match self {
            Self::I7094 => "i7094",
            Self::S360 => "s360",
            Self::Pdp10 => "pdp10",
        }
    }

    /// The machine with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// Bits in a word.
    pub fn word_bits(self) -> u32 {
        if self == Self::S360 { 32 } else { 36 }
    }

    /// Addresses that one word occupies.
    pub fn word_size(self) -> Address {
        if self == Self::S360 { 4 } else { 1 }
    }

    /// The radix in which the machine's manual writes addresses and words.
    pub fn radix(self) -> u32 {
        if self == Self::S360 { 16 } else { 8 }
    }

    /// The size of the address space, which is also the most storage that a program can reach without paging.
    pub fn address_space(self) -> Address {
        match self {
            Self::I7094 => 1 << 15,
            Self::S360 => 1 << 24,
            Self::Pdp10 => 1 << 18,
        }
    }

    /// The buttons of the bare machine that [`Event::Press`](crate::Event::Press) takes.
    pub fn buttons(self) -> &'static [&'static str] {
        match self {
            Self::I7094 => &["start", "reset"],
            Self::S360 => &["start", "attention", "interrupt", "restart"],
            Self::Pdp10 => &["start"],
        }
    }

    /// A word as 12 octal or 8 hexadecimal digits.
    pub fn format_word(self, word: Word) -> String {
        if self == Self::S360 { format!("{word:08X}") } else { format!("{word:012o}") }
    }

    /// An address in the machine's radix, at its full width.
    pub fn format_address(self, address: Address) -> String {
        match self {
            Self::I7094 => format!("{address:05o}"),
            Self::S360 => format!("{address:06X}"),
            Self::Pdp10 => format!("{address:06o}"),
        }
    }

    /// The integer that a word holds: sign and magnitude on the 7094, two's complement elsewhere.
    pub fn integer(self, word: Word) -> i64 {
        let sign = 1 << (self.word_bits() - 1);
        let rest = (word & (sign - 1)) as i64;
        match self {
            _ if word & sign == 0 => rest,
            Self::I7094 => -rest,
            _ => rest - sign as i64,
        }
    }

    /// The word that holds an integer. Bits that do not fit are dropped.
    pub fn word(self, integer: i64) -> Word {
        let sign: Word = 1 << (self.word_bits() - 1);
        match self {
            Self::I7094 => (integer.unsigned_abs() & (sign - 1)) | if integer < 0 { sign } else { 0 },
            _ => integer as Word & (2 * sign - 1),
        }
    }

    /// The newest revision of the machine. A correction that changes what a run does raises it, and keeps the old
    /// behaviour for the old number, so that old recordings replay exactly.
    pub fn revision(self) -> u32 {
        Revision::LATEST.0
    }
}

impl fmt::Display for MachineKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What stands behind a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only the hardware: channels, devices and interruptions.
    Bare,
    /// The monitor answers the calls that an operating system would.
    Hosted,
}

/// All that is fixed about a machine for the length of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// Which machine.
    pub kind: MachineKind,
    /// See [`MachineKind::revision`].
    pub revision: u32,
    /// Bare or hosted.
    pub mode: Mode,
    /// The size of storage, in addresses.
    pub memory: Address,
}

/// Why a machine cannot be built.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    /// The machine was never sold with this much storage.
    #[error(
        "the {0} cannot have {1} addresses of storage: give a multiple of {2} up to {max}{more}",
        max = .0.address_space(),
        more = if *.0 == MachineKind::Pdp10 { ", or up to 1048576 if it is bare" } else { "" },
    )]
    Memory(MachineKind, Address, Address),
    /// The revision is newer than this build.
    #[error("revision {1} of the {0} is not known to this version of Retrace")]
    Revision(MachineKind, u32),
}

impl Setup {
    /// The newest revision of a machine, with all the storage that it can address.
    pub fn new(kind: MachineKind, mode: Mode) -> Self {
        Self { kind, revision: kind.revision(), mode, memory: kind.address_space() }
    }

    /// A machine just after a reset, with storage and registers zero.
    pub fn build(self) -> Result<Box<dyn Machine>, SetupError> {
        let Self { kind, revision, memory, .. } = self;
        let module = match kind {
            MachineKind::I7094 => kind.address_space(),
            MachineKind::S360 => 4096,
            MachineKind::Pdp10 => 1024,
        };
        let spaces = match (kind, self.mode, revision) {
            // The second core of CTSS, and all that the ITS pager reaches.
            (MachineKind::I7094, Mode::Bare, 2..) => 2,
            (MachineKind::Pdp10, Mode::Bare, 2..) => 4,
            _ => 1,
        };
        if memory == 0 || memory > spaces * kind.address_space() || !memory.is_multiple_of(module) {
            return Err(SetupError::Memory(kind, memory, module));
        }
        if !(1..=kind.revision()).contains(&revision) {
            return Err(SetupError::Revision(kind, revision));
        }
        match kind {
            MachineKind::I7094 => Ok(Box::new(crate::i7094::I7094::new(self))),
            MachineKind::S360 => Ok(Box::new(crate::s360::S360::new(self))),
            MachineKind::Pdp10 => Ok(Box::new(crate::pdp10::Pdp10::new(self))),
        }
    }
}
