//! Interruptions: their causes, and the exchange of PSWs.

use super::memory::Memory;
use super::psw::Psw;
use crate::Address;

/// How far a class's new PSW lies beyond its old one.
const NEW_PSW_OFFSET: Address = 64;

/// A class of interruption, as the address of its old PSW.
#[derive(Clone, Copy, Debug)]
pub(super) enum Class {
    External = 24,
    SupervisorCall = 32,
    Program = 40,
    InputOutput = 56,
}

/// A program exception, as its interruption code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ProgramCheck {
    Operation = 1,
    PrivilegedOperation,
    Execute,
    Protection,
    Addressing,
    Specification,
    Data,
    FixedPointOverflow,
    FixedPointDivide,
    DecimalOverflow,
    DecimalDivide,
    ExponentOverflow,
    ExponentUnderflow,
    Significance,
    FloatingPointDivide,
    SquareRoot = 0x1D,
}

/// Stores the PSW, with the cause and the length in bytes of the last instruction, and loads the class's new one.
pub(super) fn interrupt(psw: &mut Psw, memory: &mut Memory<'_>, class: Class, code: u16, length: u32) {
    let old = psw.bits() | u64::from(code) << 32 | u64::from(length / 2) << 30;
    memory.observer.separate();
    memory.write(class as Address, &old.to_be_bytes());
    let mut new = [0; 8];
    memory.read(class as Address + NEW_PSW_OFFSET, &mut new);
    *psw = Psw::from_bits(u64::from_be_bytes(new));
}
