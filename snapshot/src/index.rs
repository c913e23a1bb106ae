//! What an archive holds: a header, a tree of checkpoints, and notes.

use std::collections::BTreeMap;

use retrace_core::{Ending, MachineKind, Mode, Setup, Step};

use crate::archive::schema::{self, ContentId, Entry};
use crate::pages::{Page, PageTable};

/// The most steps that a file may claim for one interval, which bounds the work of reaching any step of it.
const LONGEST_INTERVAL: Step = 1 << 24;

/// One checkpoint in this many keeps its whole table of pages, so that the index is not much larger than the file.
const TABLE_SPACING: usize = 64;

/// A state that can be reached without replay.
pub(crate) struct Checkpoint {
    pub parent: Option<usize>,
    pub branch: usize,
    pub step: Step,
    pub edit: Option<String>,
    /// The pages that differ from the parent's.
    changes: Vec<schema::Page>,
    table: Option<PageTable>,
    pub digest: u128,
    pub ending: Option<Ending>,
    pub fields: ContentId,
    pub blobs: ContentId,
    pub log: ContentId,
    pub written: ContentId,
}

/// The entries of an archive.
pub(crate) struct Index {
    pub setup: Setup,
    pub program: String,
    pub description: ContentId,
    pub checkpoints: Vec<Checkpoint>,
    /// The last checkpoint of each branch.
    pub leaves: Vec<usize>,
    pub notes: BTreeMap<String, ContentId>,
    pub closed: bool,
    /// Whether reading stopped at a damaged or cut entry.
    pub damaged: bool,
    pub zeros: PageTable,
}

impl Index {
    pub fn new(entry: Entry) -> Result<Self, String> {
        let Entry::Header(header) = entry else { return Err("it has no header".into()) };
        let kind = MachineKind::named(&header.machine).ok_or("its machine is not known")?;
        let mode = if header.hosted { Mode::Hosted } else { Mode::Bare };
        let setup = Setup { kind, revision: header.revision, mode, memory: header.memory };
        setup.build().map_err(|error| error.to_string())?;
        Ok(Self {
            setup,
            program: header.program,
            description: header.description,
            checkpoints: Vec::new(),
            leaves: Vec::new(),
            notes: BTreeMap::new(),
            closed: false,
            damaged: false,
            zeros: PageTable::zeroed(setup),
        })
    }

    /// Takes an entry whose contents' ids go up to `highest`, or changes nothing and says what is wrong with it.
    pub fn accept(&mut self, entry: Entry, highest: ContentId) -> Result<(), String> {
        let closes = matches!(entry, Entry::Close);
        match entry {
            Entry::Header(_) => return Err("it has a second header".into()),
            Entry::Checkpoint(checkpoint) => self.grow(checkpoint, highest).ok_or("a checkpoint is not valid")?,
            Entry::Note(key, content) => drop(self.notes.insert(key, content)),
            Entry::Close => {}
        }
        self.closed = closes;
        Ok(())
    }

    fn grow(&mut self, checkpoint: schema::Checkpoint, highest: ContentId) -> Option<()> {
        let schema::Checkpoint { step, edit, pages: changes, fields, blobs, log, written, digest, .. } = checkpoint;
        let (parent, branch) = (checkpoint.parent.map(|parent| parent as usize), checkpoint.branch as usize);
        let follows = match parent {
            None => self.checkpoints.is_empty() && step == 0,
            Some(parent) => step.checked_sub(self.checkpoints.get(parent)?.step)? <= LONGEST_INTERVAL,
        };
        let is_there = |page: &schema::Page| (page.number as usize) < self.zeros.len() && page.content <= highest;
        (follows && changes.iter().all(is_there)).then_some(())?;
        if branch == self.leaves.len() {
            self.leaves.push(self.checkpoints.len());
        } else {
            *self.leaves.get_mut(branch).filter(|leaf| Some(**leaf) == parent)? = self.checkpoints.len();
        }
        let ending = checkpoint.ending.map(|schema::Ending { failed, message }| match failed {
            true => Ending::Failed(message),
            false => Ending::Normal(message),
        });
        let (place, table) = (self.checkpoints.len(), None);
        let checkpoint =
            Checkpoint { parent, branch, step, edit, changes, table, digest, ending, fields, blobs, log, written };
        self.checkpoints.push(checkpoint);
        self.checkpoints[place].table = place.is_multiple_of(TABLE_SPACING).then(|| self.pages(place));
        Some(())
    }

    /// What each page holds at a checkpoint.
    pub fn pages(&self, place: usize) -> PageTable {
        let parent = |it: &&Checkpoint| it.parent.filter(|_| it.table.is_none()).map(|at| &self.checkpoints[at]);
        let mut lineage: Vec<_> = std::iter::successors(Some(&self.checkpoints[place]), parent).collect();
        let kept = lineage.pop_if(|oldest| oldest.table.is_some()).and_then(|oldest| oldest.table.as_ref());
        let mut pages = kept.unwrap_or(&self.zeros).clone();
        for page in lineage.iter().rev().flat_map(|checkpoint| &checkpoint.changes) {
            pages.set(page.number as usize, Page::Stored(page.content));
        }
        pages
    }

    /// The checkpoints from the first to the last of a branch.
    pub fn path(&self, branch: usize) -> Vec<usize> {
        let ancestors = std::iter::successors(self.leaves.get(branch).copied(), |&at| self.checkpoints[at].parent);
        let mut path: Vec<_> = ancestors.collect();
        path.reverse();
        path
    }
}
