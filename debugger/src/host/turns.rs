//! The turns that a run holds or waits for, one for each attached file or folder that it is updating.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Folders, Turn, Waited};

#[derive(Default)]
pub(super) struct Turns {
    /// By the nearest folder that exists, which several units may share. `None` where the run goes without its turn.
    turns: BTreeMap<PathBuf, Option<Box<dyn Turn>>>,
    /// The folders where another run has overstayed its turn. It is not waited for again at every transaction.
    overdue: BTreeSet<PathBuf>,
}

impl Turns {
    /// Waits a moment for the turn at a unit, and says whether the run is to go on.
    pub fn take(&mut self, files: &dyn Folders, root: &Path) -> bool {
        let root = files.canonical(root).unwrap_or_else(|| root.to_owned());
        let folders = root.ancestors().chain([Path::new(".")]);
        let folder = folders.filter(|it| files.is_folder(it)).find_map(|it| files.canonical(it)).unwrap_or_default();
        let slot = self.turns.entry(folder.clone()).or_insert_with(|| files.queue_for(&root));
        match slot.as_mut().map(|turn| turn.wait()) {
            None => {}
            Some(Waited::Ready) => drop(self.overdue.remove(&folder)),
            Some(Waited::NotYet) if !self.overdue.contains(&folder) => return false,
            Some(_) => {
                *slot = None;
                self.overdue.insert(folder);
            }
        }
        true
    }

    /// Lets other runs have their turns.
    pub fn release(&mut self) {
        self.turns.clear();
    }
}
