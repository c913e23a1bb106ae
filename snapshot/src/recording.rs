//! Putting a machine's states into an archive, and taking them out.

use retrace_core::{Ending, Mode, Setup, State, Step};

use crate::archive::schema::{self, ContentId, EMPTY, Entry};
use crate::archive::{Archive, Part};
use crate::index::Index;
use crate::log::Log;
use crate::pages::Page;
use crate::tracked::{Tracked, ZEROS};
use crate::{BlockAccess, Error, Store, Subject, Written};

/// What a new checkpoint records beside the machine's state.
pub(crate) struct Passage<'a> {
    pub parent: Option<usize>,
    pub branch: usize,
    pub step: Step,
    pub edit: Option<String>,
    pub log: &'a Log,
}

pub(crate) struct Recording {
    pub archive: Archive,
    pub index: Index,
}

impl Recording {
    pub fn create(name: &str, store: Box<dyn Store>, setup: Setup, subject: Subject<'_>) -> Result<Self, Error> {
        let mut archive = Archive::create(name, store)?;
        let header = Entry::Header(schema::Header {
            machine: setup.kind.name().to_owned(),
            revision: setup.revision,
            hosted: setup.mode == Mode::Hosted,
            memory: setup.memory,
            program: subject.program.to_owned(),
            description: archive.store(Part::DESCRIPTION, subject.description)?,
        });
        Ok(Self { index: Index::new(archive.append(header)?).map_err(Error::Refused)?, archive })
    }

    /// Opens as much of a file as is intact, with a warning if that is not all of a finished recording.
    pub fn open(name: &str, store: Box<dyn Store>) -> Result<(Self, Option<String>), Error> {
        let mut archive = Archive::open(name, store)?;
        let mut index = None;
        archive.next_entry(|entry, _| Index::new(entry).map(|new| index = Some(new)))?;
        let cut = |archive: &Archive| archive.damaged(archive.size(), "it ends before its first checkpoint");
        let mut index = index.ok_or_else(|| cut(&archive))?;
        let damage = loop {
            match archive.next_entry(|entry, highest| index.accept(entry, highest)) {
                Ok(true) => {}
                Ok(false) => break None,
                Err(error) => break Some(error),
            }
        };
        let Some(last) = index.leaves.first().map(|&leaf| index.checkpoints[leaf].step) else {
            return Err(damage.unwrap_or_else(|| cut(&archive)));
        };
        index.damaged = damage.is_some();
        let warning = match damage {
            Some(error) => Some(format!("{error}; it is intact up to step {last}")),
            None => (!index.closed).then(|| format!("{name}: the recording was not finished; it stops at step {last}")),
        };
        Ok((Self { archive, index }, warning))
    }

    pub fn append(&mut self, entry: Entry) -> Result<(), Error> {
        self.index.accept(self.archive.append(entry)?, ContentId::MAX).map_err(Error::Refused)
    }

    /// Records a machine as it stands, and returns the new checkpoint's place. `written` holds the rows of any
    /// attempt that failed, since the machine's marks are cleared as they are read.
    pub fn checkpoint(
        &mut self,
        tracked: &mut Tracked,
        passage: Passage<'_>,
        written: &mut Vec<u8>,
    ) -> Result<usize, Error> {
        let Self { archive, index } = self;
        tracked.settle(|page, marks| Written::append_row(written, page, marks));
        let parent = passage.parent.map(|parent| &index.checkpoints[parent]);
        let before = passage.parent.map_or_else(|| index.zeros.clone(), |parent| index.pages(parent));
        let mut pages = Vec::new();
        for number in tracked.pages.differences(&before) {
            let content = match tracked.page_hash(number) {
                ZEROS => EMPTY,
                hash => archive.store_hashed(Part::PAGE, tracked.page(number), hash, tracked.bytes_per_word())?,
            };
            if !before.get(number).is(&Page::Stored(content)) {
                pages.push(schema::Page { number: number as u32, content });
            }
        }
        let state = tracked.machine.save();
        let blobs: Vec<_> = archive.store_blobs(state.blobs.iter())?.into_iter().flat_map(u32::to_le_bytes).collect();
        let checkpoint = schema::Checkpoint {
            parent: passage.parent.map(|parent| parent as u32),
            branch: passage.branch as u32,
            step: passage.step,
            edit: passage.edit,
            pages,
            fields: archive.store(Part::FIELDS, &state.fields)?,
            blobs: archive.store(Part::BLOB_LIST, &blobs)?,
            log: passage.log.store(parent.map_or(0, |parent| parent.step), archive)?,
            written: if parent.is_some() { archive.store(Part::WRITTEN, written)? } else { EMPTY },
            digest: tracked.digest(&state),
            ending: tracked.machine.ending().map(|ending| match ending {
                Ending::Normal(message) => schema::Ending { failed: false, message },
                Ending::Failed(message) => schema::Ending { failed: true, message },
            }),
        };
        self.append(Entry::Checkpoint(checkpoint))?;
        written.clear();
        let place = self.index.checkpoints.len() - 1;
        tracked.pages = self.index.pages(place);
        Ok(place)
    }

    /// Puts a machine in a checkpoint's state.
    pub fn restore(&mut self, place: usize, tracked: &mut Tracked) -> Result<(), Error> {
        let Self { archive, index } = self;
        let checkpoint = &index.checkpoints[place];
        archive.age_cache();
        let ids = archive.unpack(Part::BLOB_LIST, checkpoint.blobs)?;
        let blobs = archive.load_blobs(ids.as_chunks().0.iter().map(|&id| ContentId::from_le_bytes(id)))?;
        let state = State { blobs, fields: archive.unpack(Part::FIELDS, checkpoint.fields)? };
        tracked.restore_pages(&index.pages(place), archive)?;
        tracked.machine.restore(&state).map_err(|error| archive.invalid(checkpoint.fields, error.to_string()))
    }

    /// The log of the interval that led to a checkpoint.
    pub fn log(&mut self, place: usize) -> Result<Log, Error> {
        let checkpoint = &self.index.checkpoints[place];
        let start = checkpoint.parent.map_or(0, |parent| self.index.checkpoints[parent].step);
        self.archive.age_cache();
        Log::load(checkpoint.log, start, &mut self.archive)
    }

    /// The blocks that were read and written in the interval that led to a checkpoint.
    pub fn blocks(&mut self, place: usize) -> Result<Vec<BlockAccess>, Error> {
        Log::load_blocks(self.index.checkpoints[place].log, &mut self.archive)
    }

    /// The words written in the interval that led to a checkpoint.
    pub fn written(&mut self, place: usize) -> Result<Written, Error> {
        self.archive.age_cache();
        Ok(Written::new(
            self.index.setup.kind,
            self.archive.load(Part::WRITTEN, self.index.checkpoints[place].written)?,
        ))
    }
}
