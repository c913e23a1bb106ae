//! What can go wrong with a recording.

use std::io;

use crate::{FORMAT_VERSION, HostError, WriteError};

/// Why a recording cannot be read, written or moved through.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read or written.
    #[error("{file}: {source}")]
    Io {
        /// Its name.
        file: String,
        /// The cause.
        source: io::Error,
    },
    /// The file is something else.
    #[error("{0}: this is not a Retrace recording")]
    NotRecording(String),
    /// The file comes from a later release.
    #[error("{0}: the recording has format version {1}, and this Retrace reads up to {FORMAT_VERSION}; upgrade it")]
    Newer(String, u32),
    /// The part that is needed is damaged.
    #[error("{file}: the recording is damaged at byte {offset}: {cause}")]
    Damaged {
        /// Its name.
        file: String,
        /// Where the damaged chunk starts.
        offset: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// A file was left as it is, because writing it would have lost something.
    #[error(transparent)]
    Write(WriteError),
    /// The host of a live run failed.
    #[error(transparent)]
    Host(#[from] HostError),
    /// What was asked cannot be done; the text says why.
    #[error("{0}")]
    Refused(String),
    /// The user asked to stop.
    #[error("interrupted")]
    Interrupted,
}
