//! The IBM 7094, the System/360 and the PDP-10 as plain data.
//!
//! Nothing here touches the host: no file, clock or thread. A [`Machine`] runs until it needs something, says
//! so in its [`Exit`], and is given it by whoever drives it. That is what makes every run repeatable.
//!
//! One instruction on a bare System/360:
//!
//! ```
//! use retrace_core::{MachineKind, Mode, Setup};
//!
//! let mut machine = Setup::new(MachineKind::S360, Mode::Bare).build()?;
//! let registers = machine.registers();
//! let index = |name| registers.iter().position(|register| register.name == name).unwrap();
//! machine.storage_mut().load(0x100, &[0x1A, 0x12]).unwrap(); // AR 1,2
//! for (name, value) in [("pc", 0x100), ("r1", 2), ("r2", 3)] {
//!     machine.set_register(index(name), value);
//! }
//! machine.run(1);
//! assert_eq!(machine.register(index("r1")), 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod codes;
mod deprecated;
pub mod i7094;
mod io;
mod journal;
mod kind;
mod machine;
mod meaning;
pub mod media;
pub mod monitor;
mod observer;
pub mod pdp10;
pub mod peripherals;
mod printing;
mod revision;
pub mod s360;
mod state;
mod step_log;
mod storage;
#[cfg_attr(not(feature = "jit"), path = "translator/absent.rs")]
mod translator;

pub use io::{Change, Ending, Event, Output, Reply, Request, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT};
#[doc(hidden)]
pub use journal::Journal;
pub use kind::{MachineKind, Mode, Setup, SetupError};
pub use machine::{Device, Exit, Field, Instruction, Machine, MediumKind, Register, Run, Side};
pub use meaning::{Meaning, Operand};
pub use observer::{BitMove, Holder, Observer, Trap, Traps, Unobserved};
#[doc(hidden)]
pub use printing::run_printing;
use revision::{Correction, Revision};
use state::StateReader;
pub use state::{Blob, State, StateError, content_hash};
#[doc(hidden)]
pub use step_log::{LoggedStep, StepLog};
pub use storage::Storage;
use storage::WordMemory;
pub use translator::disable_translation;

/// Whether an instruction's function calls the next one's. WebAssembly checks each indirect call, so there the same
/// operations are the arms of one loop, which is at least twice as fast.
const THREADED: bool = !cfg!(target_family = "wasm");

/// A storage address in the machine's own unit: bytes on the System/360, words on the others.
pub type Address = u32;

/// A moment of a run, as the number of instructions done.
pub type Step = u64;

/// A machine word, right-justified: 32 or 36 bits.
pub type Word = u64;
