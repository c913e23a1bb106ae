//! What TOPS-10 keeps for a job.

use std::collections::BTreeMap;
use std::ops::Range;

use super::words::{MAX_WORDS, Words};
use crate::monitor::Refusal;
use crate::pdp10::word::{HALF, WORD};
use crate::{Address, Blob, State, StateError, StateReader, Word};

/// The words in a block of the disk.
pub(super) const BLOCK: usize = 0o200;
/// Sixteen channels can be named by an instruction, and the rest only by `FILOP.`.
pub(super) const CHANNELS: u32 = 0o120;
/// The bits of a channel's status that hold its data mode.
const MODE: u32 = 0o17;

/// A file that is open for reading or writing.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenFile {
    /// As the monitor knows it: a unit, and on the disk a name.
    pub path: String,
    pub content: Words,
    /// The next word to be read or written.
    pub position: usize,
    /// Whether all of it has been written in an ASCII mode.
    pub is_text: bool,
    /// The host's file is neither text nor words. It can be looked up, as for a directory, but not read or updated.
    pub is_foreign: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Channel {
    /// The device's name in SIXBIT.
    pub device: Word,
    /// What stands behind the device; see [`Unit`](super::devices::Unit).
    pub unit: String,
    pub status: u32,
    pub output_header: Address,
    pub input_header: Address,
    pub input: Option<OpenFile>,
    pub output: Option<OpenFile>,
    /// The output file was looked up first, so it is also the one that is read.
    pub is_updating: bool,
    /// The file that RENAME would act on, which may have been closed.
    pub last_path: String,
}

impl Channel {
    pub fn mode(&self) -> u32 {
        self.status & MODE
    }

    pub fn is_text(&self) -> bool {
        self.mode() <= 1
    }

    pub fn is_dump(&self) -> bool {
        self.mode() >= 0o15
    }

    /// The size of a byte, unless the program chooses another.
    pub fn byte_size(&self) -> u32 {
        match self.mode() {
            0 | 1 => 7,
            2 | 3 => 8,
            _ => 36,
        }
    }

    pub fn file_to_read(&mut self) -> Option<&mut OpenFile> {
        if self.is_updating { self.output.as_mut() } else { self.input.as_mut() }
    }
}

/// The extent of the job's two segments. Every address can be used in any case.
#[derive(Clone, Debug, Default)]
pub(super) struct Core {
    /// The address after the low segment.
    pub low_end: Address,
    pub high: Range<Address>,
    /// What SETUWP was last told. Nothing enforces it.
    pub is_writable: bool,
}

#[derive(Clone, Debug, Default)]
pub(in crate::pdp10::hosted) struct Tops10 {
    pub(super) channels: BTreeMap<u32, Channel>,
    /// What the host has said of each path that the call in progress has asked about.
    pub(super) answers: BTreeMap<String, Option<Blob>>,
    /// Whether the host has been asked in this step. It is no part of the saved state.
    pub(super) has_asked: bool,
    /// It is taken from the job data area at the first call.
    pub(super) core: Option<Core>,
    /// TMPCOR's files, by their names of three characters.
    pub(super) temporary: BTreeMap<u32, Vec<Word>>,
    /// The program's name in SIXBIT, if RUN or SETNAM has changed it.
    pub(super) name: Word,
    /// The conditions that APRENB has enabled.
    pub(super) traps: u32,
}

impl OpenFile {
    pub fn check_content(&self) -> Result<(), Refusal> {
        if !self.is_foreign {
            return Ok(());
        }
        let name = self.path.replace('\n', ":");
        Err(Refusal::Fault(format!("{name} is neither text nor 36-bit words in a packing that Retrace knows")))
    }

    fn save(&self, state: &mut State) {
        state.put_bytes(&self.path);
        self.content.save(state);
        state.put_size(self.position);
        state.put(self.is_text);
        state.put(self.is_foreign);
    }

    fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            path: reader.string()?,
            content: Words::restore(reader)?,
            position: reader.at_most(2 * MAX_WORDS as u64)?,
            is_text: reader.flag()?,
            is_foreign: reader.flag()?,
        })
    }
}

impl Channel {
    fn save(&self, state: &mut State) {
        state.put(self.device);
        state.put_bytes(&self.unit);
        [self.status, self.output_header, self.input_header].into_iter().for_each(|half| state.put(half));
        [&self.input, &self.output].into_iter().for_each(|file| state.put_option(file.as_ref(), OpenFile::save));
        state.put(self.is_updating);
        state.put_bytes(&self.last_path);
    }

    fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            device: reader.at_most(WORD)?,
            unit: reader.string()?,
            status: reader.at_most(HALF.into())?,
            output_header: reader.at_most(HALF.into())?,
            input_header: reader.at_most(HALF.into())?,
            input: reader.option(OpenFile::restore)?,
            output: reader.option(OpenFile::restore)?,
            is_updating: reader.flag()?,
            last_path: reader.string()?,
        })
    }
}

impl Tops10 {
    pub fn save(&self, state: &mut State) {
        state.put_list(&self.channels, |(&number, channel), state| {
            state.put(number);
            channel.save(state);
        });
        state.put_list(&self.answers, |(path, content), state| {
            state.put_bytes(path);
            state.put_option(content.as_ref(), |content, state| state.put_blob(content));
        });
        state.put_option(self.core.as_ref(), |core, state| {
            [core.low_end, core.high.start, core.high.end].into_iter().for_each(|address| state.put(address));
            state.put(core.is_writable);
        });
        state.put_list(&self.temporary, |(&name, words), state| {
            state.put(name);
            state.put_list(words, |&word, state| state.put(word));
        });
        state.put(self.name);
        state.put(self.traps);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let core = |reader: &mut StateReader<'_>| {
            let mut address = || reader.at_most(Word::from(HALF) + 1);
            Ok(Core { low_end: address()?, high: address()?..address()?, is_writable: reader.flag()? })
        };
        Ok(Self {
            channels: reader.list(|reader| Ok((reader.at_most(CHANNELS.into())?, Channel::restore(reader)?)))?,
            answers: reader.list(|reader| Ok((reader.string()?, reader.option(StateReader::blob)?)))?,
            has_asked: false,
            core: reader.option(core)?,
            temporary: reader
                .list(|reader| Ok((reader.at_most(HALF.into())?, reader.list(|reader| reader.at_most(WORD))?)))?,
            name: reader.at_most(WORD)?,
            traps: reader.at_most(HALF.into())?,
        })
    }
}
