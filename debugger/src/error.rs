//! Why the debugger could not do what was asked.

/// Why the debugger could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The recording failed, or the user interrupted.
    #[error(transparent)]
    Recording(#[from] retrace_snapshot::Error),
    /// A name has no value at this step.
    #[error("{0} is not defined here")]
    Undefined(String),
    /// A job was set aside, and meanwhile the session went over to another branch.
    #[error("the session went over to another branch before this was done")]
    BranchChanged,
    /// The request makes no sense; the text says why.
    #[error("{0}")]
    Refused(String),
}

impl Error {
    pub(crate) const INTERRUPTED: Self = Self::Recording(retrace_snapshot::Error::Interrupted);

    /// Whether the user asked to stop.
    pub fn is_interruption(&self) -> bool {
        matches!(self, Self::Recording(retrace_snapshot::Error::Interrupted))
    }
}

/// What the debugger's operations return.
pub type Result<T> = std::result::Result<T, Error>;

/// A refusal with a message.
pub(crate) fn refused(message: impl Into<String>) -> Error {
    Error::Refused(message.into())
}
