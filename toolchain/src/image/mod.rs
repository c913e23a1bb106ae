//! Loaders for images of a bare machine's storage.

mod pdp10;
mod s360;
mod simh;

#[doc(hidden)]
pub use pdp10::its_tape;
pub use pdp10::load_pdp10;
#[doc(hidden)]
pub use pdp10::load_tops10;
pub(crate) use pdp10::{ItsSymbol, its_symbols};
pub use s360::load_core;
pub use simh::load_simh;
