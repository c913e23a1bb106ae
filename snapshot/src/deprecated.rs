//! Released names that have been replaced.

use crate::{Error, Timeline};

impl Timeline {
    /// The old name of [`dry_run`](Self::dry_run).
    #[deprecated(note = "use `dry_run`")]
    pub fn rehearse<T>(&mut self, lines: Vec<Vec<u8>>, work: impl FnOnce(Self) -> T) -> Result<T, Error> {
        self.dry_run(lines, work)
    }
}
