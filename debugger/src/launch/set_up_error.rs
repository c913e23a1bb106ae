//! Why a machine cannot be set up as the user asked.

use retrace_core::MachineKind;
use retrace_toolchain::text::ReadError;

/// Why a register cannot be set.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RegisterError {
    /// The machine has none of that name.
    #[error("the {machine} has no register {name}: choose {choices}")]
    #[non_exhaustive]
    Unknown {
        /// The machine.
        machine: MachineKind,
        /// The name that was given.
        name: String,
        /// The names of its registers, as a phrase.
        choices: String,
    },
    /// The value is too large.
    #[error("{value} does not fit the {bits} bits of {name}")]
    #[non_exhaustive]
    TooLarge {
        /// The name that was given.
        name: String,
        /// The register's width.
        bits: u32,
        /// The value that was given.
        value: u64,
    },
}

/// Why a unit or a register cannot be made ready. A `cause` is the machine's own refusal.
#[derive(Debug, thiserror::Error)]
pub(super) enum SetUpError {
    #[error("the {machine} has no unit {unit}: choose {choices}")]
    NoSuchUnit { machine: MachineKind, unit: String, choices: String },
    #[error("nothing is attached to {unit}: add --attach {unit}=FILE")]
    NothingAttached { unit: String },
    #[error("unit {unit}: {cause}")]
    Install { unit: String, cause: String },
    #[error("unit {unit} cannot take a scratch tape")]
    Scratch { unit: String },
    #[error("unit {unit}: there is no file {name}: {advice}")]
    Missing { unit: String, name: String, advice: String },
    #[error("unit {unit}: {source}")]
    Read { unit: String, source: ReadError },
    #[error("unit {unit}: cannot mount {name}: {cause}")]
    Mount { unit: String, name: String, cause: String },
    #[error("cannot boot from {unit}: {cause}")]
    Boot { unit: String, cause: String },
    #[error("--boot starts a bare machine: leave out either it or the program")]
    BootHosted,
    #[error(transparent)]
    Register(#[from] RegisterError),
}

impl From<SetUpError> for String {
    fn from(error: SetUpError) -> Self {
        error.to_string()
    }
}

impl From<RegisterError> for String {
    fn from(error: RegisterError) -> Self {
        error.to_string()
    }
}
