//! The processor's flags, placed as in the left half of a PC word.

use crate::{Field, Side};

pub const OVERFLOW: u32 = 0o400_000;
pub const CARRY_0: u32 = 0o200_000;
pub const CARRY_1: u32 = 0o100_000;
pub const FLOATING_OVERFLOW: u32 = 0o040_000;
/// ILDB or IDPB has advanced its pointer, and must not do so again when it is restarted.
pub const BYTE_INTERRUPT: u32 = 0o020_000;
pub const USER: u32 = 0o010_000;
pub const USER_IN_OUT: u32 = 0o004_000;
/// With the ITS pager: instructions must come from read-only pages.
pub const PURE: u32 = 0o002_000;
/// With the ITS pager: an interrupt follows the next instruction.
pub const ONE_PROCEED: u32 = 0o000_400;
pub const FLOATING_UNDERFLOW: u32 = 0o000_100;
pub const NO_DIVIDE: u32 = 0o000_040;

/// The flags that any program may set and clear.
pub const UNPRIVILEGED: u32 =
    OVERFLOW | CARRY_0 | CARRY_1 | FLOATING_OVERFLOW | BYTE_INTERRUPT | FLOATING_UNDERFLOW | NO_DIVIDE;
pub const ALL: u32 = UNPRIVILEGED | USER | USER_IN_OUT;

/// Whose addresses a program with these flags uses.
pub fn side(flags: u32) -> Side {
    if flags & USER == 0 { Side::Supervisor } else { Side::User }
}

const fn field(name: &'static str, flag: u32) -> Field {
    Field { name, shift: flag.trailing_zeros(), bits: 1 }
}

pub const FIELDS: [Field; 9] = [
    field("overflow", OVERFLOW),
    field("carry 0", CARRY_0),
    field("carry 1", CARRY_1),
    field("floating overflow", FLOATING_OVERFLOW),
    field("byte interrupt", BYTE_INTERRUPT),
    field("user", USER),
    field("user in-out", USER_IN_OUT),
    field("floating underflow", FLOATING_UNDERFLOW),
    field("no divide", NO_DIVIDE),
];
