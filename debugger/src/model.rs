//! The types of the lower crates that a [`Session`](crate::Session) speaks in, so that a front end needs no other.

pub use retrace_core::{
    Address, Device, Ending, Event, MachineKind, MediumKind, Mode, Register, STANDARD_ERROR, STANDARD_OUTPUT, Setup,
    Step, Word,
};
pub use retrace_languages::{
    Attachment, CardLayout, Example, Form, LANGUAGES, Language, LoadError, NewProgram, Syntax, WordHelp,
};
pub use retrace_snapshot::{Branch, Control, Frontier, Limits};
pub use retrace_toolchain::debug::SymbolKind;
pub use retrace_toolchain::{Diagnostic, text};
