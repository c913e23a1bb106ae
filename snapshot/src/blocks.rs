//! What a run's disks hold, as far as its logs tell.
//!
//! A disk is no part of a machine's state. Each block that is read is an input, and each that is written is in the log
//! too, so a replay needs no image. A branch, and a run that is continued, find their disks by going through the logs.

use std::collections::BTreeMap;
use std::ops::Range;

use retrace_core::peripherals::{BlockRead, BlockWrite};
use retrace_core::{Blob, Reply, Step};

use crate::archive::schema::ContentId;
use crate::archive::{Archive, Part};
use crate::recording::Recording;
use crate::{Error, Host, Timeline};

/// The bytes of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Bytes {
    Stored(ContentId),
    Held(Blob),
}

impl Bytes {
    fn load(&self, archive: &mut Archive) -> Result<Blob, Error> {
        match self {
            Self::Stored(id) => archive.unpack(Part::BLOCK, *id).map(Blob::new),
            Self::Held(blob) => Ok(blob.clone()),
        }
    }
}

/// A block of a disk that a step read or wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockAccess {
    /// For a read, the step at which the block was supplied. For a write, the first step at which it had been put out.
    pub step: Step,
    /// The unit's name.
    pub unit: String,
    /// Where the block is in the unit's image.
    pub place: Range<u64>,
    /// Whether it was written.
    pub is_write: bool,
    pub(crate) bytes: Bytes,
}

impl BlockAccess {
    pub(crate) fn of_write(step: Step, write: BlockWrite<'_>) -> Self {
        let place = write.offset..write.offset.saturating_add(write.bytes.len() as u64);
        Self { step, unit: write.unit.to_owned(), place, is_write: true, bytes: Bytes::Held(write.bytes.clone()) }
    }

    pub(crate) fn of_read(step: Step, read: BlockRead<'_>, bytes: Bytes) -> Self {
        let place = read.offset..read.offset.saturating_add(read.length as u64);
        Self { step, unit: read.unit.to_owned(), place, is_write: false, bytes }
    }

    fn key(&self) -> (String, u64) {
        (self.unit.clone(), self.place.start)
    }
}

/// The blocks whose contents are known at the end of a branch.
pub(crate) struct KnownBlocks(BTreeMap<(String, u64), Bytes>);

impl KnownBlocks {
    /// What the branch last read or wrote, and otherwise what any branch found in the image.
    pub fn at(recording: &mut Recording, branch: usize) -> Result<Self, Error> {
        let (mut first, mut last) = (BTreeMap::new(), BTreeMap::new());
        let path = recording.index.path(branch);
        for place in 0..recording.index.checkpoints.len() {
            for access in recording.blocks(place)? {
                if path.binary_search(&place).is_ok() {
                    last.insert(access.key(), access.bytes);
                } else {
                    first.entry(access.key()).or_insert((!access.is_write).then_some(access.bytes));
                }
            }
        }
        let original = first.into_iter().filter_map(|(key, bytes)| Some((key, bytes?)));
        Ok(Self(original.chain(last).collect()))
    }

    pub fn read(&self, read: BlockRead<'_>, archive: &mut Archive) -> Result<Option<Blob>, Error> {
        self.0.get(&(read.unit.to_owned(), read.offset)).map(|bytes| bytes.load(archive)).transpose()
    }

    pub fn write(&mut self, access: &BlockAccess) {
        self.0.insert(access.key(), access.bytes.clone());
    }
}

impl Timeline {
    /// Shows `visit` each block that was read or written at these steps, in order, without replaying.
    pub fn blocks(&mut self, steps: Range<Step>, mut visit: impl FnMut(&BlockAccess)) -> Result<(), Error> {
        let mut visit = |accesses: Vec<BlockAccess>| {
            accesses.iter().filter(|access| steps.contains(&access.step)).for_each(&mut visit);
        };
        let first = steps.start.checked_sub(1).map_or(0, |before| self.interval(before).place);
        for place in first..self.path.len() - 1 {
            if self.checkpoint(place).step >= steps.end {
                return Ok(());
            }
            visit(self.recording.blocks(self.path[place + 1])?);
        }
        self.recorder.iter().for_each(|recorder| visit(recorder.log.blocks()));
        Ok(())
    }

    /// Makes an opened recording a live run again, which goes on from the end of its first branch.
    ///
    /// The host must have the images that the run had, either as they were before it or as it left them. It is given
    /// every block that the run wrote.
    pub fn resume(&mut self, mut host: Box<dyn Host>) -> Result<(), Error> {
        self.switch(0)?;
        let name = self.recording.archive.name().to_owned();
        if self.ending().is_some() {
            return Err(Error::Refused(format!("{name} cannot be continued, because its run is over")));
        }
        let mut histories: BTreeMap<_, Vec<BlockAccess>> = BTreeMap::new();
        self.blocks(0..Step::MAX, |access| {
            let history = histories.entry(access.key()).or_default();
            if access.is_write || history.is_empty() {
                history.push(access.clone());
            }
        })?;
        let archive = &mut self.recording.archive;
        for ((unit, offset), history) in &histories {
            let Some(first) = history.first().filter(|first| !first.is_write) else { continue };
            let found = host.peek(&BlockRead::encode(unit, *offset, (first.place.end - offset) as usize))?;
            let mut is_known = false;
            for version in history.iter().rev() {
                is_known = is_known || found == Some(Reply::Data(version.bytes.load(archive)?));
            }
            if !is_known {
                return Err(Error::Refused(format!(
                    "{name} cannot be continued with these images: that of unit {unit} has changed since, at byte {offset}"
                )));
            }
        }
        for last in histories.values().filter_map(|history| history.last()).filter(|last| last.is_write) {
            host.output(&BlockWrite::encode(&last.unit, last.place.start, last.bytes.load(archive)?))?;
        }
        (self.host, self.live) = (Some(host), true);
        Ok(())
    }
}
