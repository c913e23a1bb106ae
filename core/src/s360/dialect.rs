//! The systems that a hosted program may have been written for.

use crate::Address;

/// Whose ways the hosted machine follows where those systems differ. The loader chooses, by storing it as a byte at
/// [`Dialect::ADDRESS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// OS/360, with ASSIST's instructions added.
    #[default]
    Os = 0,
    /// ASSIST, which marks what has never been set and stops a program that reads past the end of its cards.
    Assist = 1,
    /// The z390 emulator, whose XPRNT has no carriage control and whose MP, EDMK, XDECI and GET are more forgiving.
    /// Its operands need not be on their boundaries.
    Z390 = 2,
    /// PC/370, whose records of text end with a return and a line feed, and which has supervisor calls of its own.
    /// Its operands need not be on their boundaries.
    Pc370 = 3,
    /// The successors of OS/360, on machines whose operands need not be on their boundaries.
    Mvs = 4,
}

impl Dialect {
    /// A byte of the storage in which a hosted program may not store.
    pub const ADDRESS: Address = 0x1F8;
    /// What ASSIST leaves in a register that has no other value on entry.
    pub const UNSET_REGISTER: u32 = 0xF4F4_F4F4;
    /// What ASSIST leaves in a byte that the program only reserves.
    pub const UNSET_BYTE: u8 = 0xF5;

    /// That of a hosted program, given its storage.
    pub(super) fn of(storage: &[u8]) -> Self {
        let stored = storage.get(Self::ADDRESS as usize).copied();
        [Self::Assist, Self::Z390, Self::Pc370, Self::Mvs]
            .into_iter()
            .find(|&dialect| stored == Some(dialect as u8))
            .unwrap_or_default()
    }
}
