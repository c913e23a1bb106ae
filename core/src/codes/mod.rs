//! The character codes of the three machines.

pub mod ascii;
pub mod bcd;
pub mod ebcdic;
mod packing;
pub mod sixbit;

#[doc(hidden)]
pub use packing::Packing;
