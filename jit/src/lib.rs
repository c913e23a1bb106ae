//! Turns traces of a guest's instructions into the host's own code, with Cranelift.
//!
//! A [`Trace`] is a path through some instructions, with an exit wherever the guest may leave it. A [`Code`] holds the
//! compiled traces of one machine, and runs them. This crate knows no machine, and is the only one that has unsafe code.
//!
//! Its interface is safe whatever a trace is made to say. Compiled code reaches nothing but the slices of a [`Guest`],
//! because each access is either proved to be in bounds, from the greatest number that its [`Value`] can be, or checked. It
//! cannot run for ever either, because each pass through a trace is paid for from a budget of steps.

mod arena;
mod code;
mod storage;
mod trace;
mod value;

pub use code::{Code, Guest, Layout, REGISTERS, Routine};
pub use storage::Place;
pub use trace::{Exit, Target, Trace};
pub use value::{Condition, Value};

/// Where a guest is: its program counter in the low half, and in the high half any modes that its traces depend on.
pub type Position = u64;
