//! Taking turns at a folder, so that one run's reading, reckoning and writing is not overtaken by another's.
//!
//! A turn is a lock on the folder itself, so a run that has no rival creates nothing. The run that is next also
//! holds a lock file, which keeps a busy run from taking turn after turn.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use retrace_snapshot::disk::{HIDDEN_PREFIX, LockFile};

use super::home_of;
use crate::host::{Turn, Waited};

/// How long the next run waits for a turn to end. Its holder may be stopped, or be waiting for this very run.
const LONGEST_TURN: Duration = Duration::from_secs(5);
/// How long a run waits to be next.
const LONGEST_QUEUE: Duration = Duration::from_secs(30);
const RETRY: Duration = Duration::from_millis(1);

pub(super) struct FolderTurn {
    root: PathBuf,
    held: Option<File>,
    next: Option<LockFile>,
    waiting_since: Instant,
}

impl FolderTurn {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), held: None, next: None, waiting_since: Instant::now() }
    }

    /// Takes the turn if it is free and no other run is next, and says whether it did.
    fn try_take(&mut self) -> io::Result<bool> {
        let home = home_of(&self.root)?;
        let queue = home.join(format!("{HIDDEN_PREFIX}next"));
        if self.next.is_some() || !queue.exists() {
            let folder = File::open(&home)?;
            match folder.try_lock() {
                // The run before may have made the unit's folder, which is then the one to lock.
                Ok(()) if home_of(&self.root)? != home => return Ok(false),
                Ok(()) => {
                    (self.held, self.next) = (Some(folder), None);
                    return Ok(true);
                }
                Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(error)) => return Err(error),
            }
        }
        if self.next.is_none() {
            self.next = LockFile::try_acquire(&queue)?.inspect(|_| self.waiting_since = Instant::now());
        }
        Ok(false)
    }
}

impl Turn for FolderTurn {
    fn wait(&mut self) -> Waited {
        let longest = if self.next.is_some() { LONGEST_TURN } else { LONGEST_QUEUE };
        let is_overdue = self.waiting_since.elapsed() > longest;
        match if self.held.is_some() { Ok(true) } else { self.try_take() } {
            Ok(true) => Waited::Ready,
            Ok(false) if !is_overdue => {
                std::thread::sleep(RETRY);
                Waited::NotYet
            }
            _ => Waited::GaveUp,
        }
    }
}
