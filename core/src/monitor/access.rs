//! The services that take a stream or a path. A path is a unit's name, then any names inside it, each behind `/` or
//! `\n`.

use super::documents::NamedText;
use super::files::{Entry, parse_path};
use super::spool::{BLOCK, Spool};
use super::streams::{Open, take_line};
use super::{Monitor, Refusal, SharedRequest, Stream};
use crate::{Blob, STANDARD_ERROR, STANDARD_OUTPUT};

/// The units besides the standard ones whose text leaves as it is written, and not at a commit.
pub(super) const PRINTING_UNITS: [&str; 2] = ["punch", "lister"];

impl Monitor {
    /// Opens a unit or a file for reading, if it exists.
    pub(crate) fn open_input(&mut self, path: &[u8]) -> Result<Option<Stream>, Refusal> {
        self.open_for_reading(path, true)
    }

    /// Unless the file is opened `for_update`, a later update does not count as based on this version of it.
    pub(super) fn open_for_reading(&mut self, path: &[u8], for_update: bool) -> Result<Option<Stream>, Refusal> {
        let Some(path) = parse_path(path) else { return Ok(None) };
        let source = match &path[..] {
            [unit] if let Some(stream) = Stream::standard(unit) => {
                return Ok(Some(stream).filter(|&s| s == Stream::INPUT));
            }
            [unit] if let Some(source) = self.provided.get(unit) => source.clone(),
            _ => match self.files.read(&path, for_update)? {
                Some(text) => NamedText { name: self.files.display_name(&path), text },
                None => return Ok(None),
            },
        };
        self.open_reader(source)
    }

    fn open_reader(&mut self, source: NamedText) -> Result<Option<Stream>, Refusal> {
        self.reserve(source.text.len())?;
        self.streams.add(Open::Reader { source, position: 0 })
    }

    /// Opens a unit or a file for writing, if the unit is attached. A file is replaced when the stream is closed.
    pub(crate) fn open_output(&mut self, path: &[u8], append: bool) -> Result<Option<Stream>, Refusal> {
        let Some(path) = parse_path(path) else { return Ok(None) };
        match &path[..] {
            [unit] if let Some(stream) = Stream::standard(unit) => Ok(Some(stream).filter(|&s| s != Stream::INPUT)),
            _ if !self.files.is_attached(&path[0]) => Ok(None),
            [unit] if PRINTING_UNITS.contains(&unit.as_str()) => self.streams.add(Open::Printer { unit: unit.clone() }),
            _ => {
                let mut text = Spool::default();
                if append && let Some(old) = self.files.read(&path, true)? {
                    text.push(&old);
                }
                self.reserve(text.len())?;
                self.streams.add(Open::Writer { path, text })
            }
        }
    }

    /// Opens a stream that reads the names of a folder's files, or else of its folders, in order and one a line.
    pub(crate) fn open_listing(&mut self, path: &[u8], folders: bool) -> Result<Option<Stream>, Refusal> {
        self.listing(path, folders)?.map_or(Ok(None), |names| self.open_reader(names))
    }

    /// The names of a folder's files, in order and one a line.
    pub(crate) fn file_names(&mut self, path: &[u8]) -> Result<Option<Blob>, Refusal> {
        Ok(self.listing(path, false)?.map(|names| names.text))
    }

    fn listing(&mut self, path: &[u8], folders: bool) -> Result<Option<NamedText>, Refusal> {
        let Some(path) = parse_path(path) else { return Ok(None) };
        let Some(names) = self.files.list(&path)? else { return Ok(None) };
        let wanted = names.iter().filter(|&(_, &folder)| folder == folders);
        let text: Vec<u8> = wanted.flat_map(|(name, _)| name.chars().chain(['\n'])).map(|c| c as u8).collect();
        Ok(Some(NamedText { name: self.files.display_name(&path), text: Blob::new(text) }))
    }

    /// The text that was [provided](Self::provide) as a unit.
    pub(crate) fn provided_text(&self, unit: &str) -> Option<&Blob> {
        self.provided.get(unit).map(|source| &source.text)
    }

    /// The whole of a file as it is stored, if it exists.
    pub(crate) fn read_whole(&mut self, path: &[u8]) -> Result<Option<Blob>, Refusal> {
        parse_path(path).map_or(Ok(None), |path| Ok(self.files.read_bytes(&path)?))
    }

    /// Replaces a file of an attached unit with exactly these bytes, or with none removes it.
    pub(crate) fn replace_whole(&mut self, path: &[u8], bytes: Option<Blob>) -> Result<(), Refusal> {
        let Some(path) = parse_path(path).filter(|path| self.files.is_attached(&path[0])) else { return Ok(()) };
        self.reserve(bytes.as_ref().map_or(0, |bytes| bytes.len()))?;
        self.files.change(path, bytes.map_or(Entry::Removed, Entry::Bytes))
    }

    /// Closes a stream. Closing a standard stream, or one that is not open, does nothing.
    pub(crate) fn close(&mut self, stream: Stream) -> Result<(), Refusal> {
        match self.streams.get(stream).map(|open| std::mem::replace(open, Open::Closed)) {
            Some(Open::Writer { path, text }) => {
                self.reserve(text.len())?;
                self.files.change(path, Entry::Text(Blob::new(text.to_vec())))
            }
            Some(Open::Records(records)) => self.close_records(records),
            _ => Ok(()),
        }
    }

    pub(super) fn close_all(&mut self) -> Result<(), Refusal> {
        self.streams.numbers().try_for_each(|stream| self.close(stream))
    }

    /// Up to `limit` characters, stopping after a `\n`; none at the end of the stream.
    pub(crate) fn read(&mut self, stream: Stream, limit: usize) -> Result<&[u8], Refusal> {
        if stream == Stream::INPUT {
            return Ok(self.input.read(limit)?);
        }
        let (source, position) = self.streams.reader(stream)?;
        Ok(take_line(&source.text, position, limit))
    }

    /// Writes characters.
    pub(crate) fn write(&mut self, stream: Stream, characters: &[u8]) -> Result<(), Refusal> {
        match (stream, self.streams.get(stream)) {
            (Stream::OUTPUT, _) => self.print(STANDARD_OUTPUT, characters),
            (Stream::ERROR, _) => self.print(STANDARD_ERROR, characters),
            (_, Some(Open::Printer { unit })) => {
                let unit = unit.clone();
                self.print(&unit, characters);
            }
            (_, Some(Open::Writer { text, .. })) => {
                let blocks = text.len() / BLOCK;
                text.push(characters);
                if text.len() / BLOCK > blocks {
                    self.reserve(0)?;
                }
            }
            _ => return Err(stream.not_open("writing")),
        }
        Ok(())
    }

    /// Removes a file, or else a folder that is empty, and says whether there was one.
    pub(super) fn remove(&mut self, path: &[u8], folder: bool) -> Result<bool, Refusal> {
        let Some(path) = parse_path(path).filter(|path| path.len() > 1) else { return Ok(false) };
        let removable = if folder {
            self.files.list(&path)?.is_some_and(|names| names.is_empty())
        } else {
            self.files.read(&path, false)?.is_some()
        };
        if removable {
            self.files.change(path, Entry::Removed)?;
        }
        Ok(removable)
    }

    /// Waits for the run's turn to update a unit, and says whether the file is as the run last read it.
    pub(super) fn reserve_file(&mut self, path: &[u8]) -> Result<bool, Refusal> {
        let Some(path) = parse_path(path) else { return Ok(true) };
        Ok(!self.files.ask_about_turn(SharedRequest::Reserve, &path)?)
    }

    /// Makes a folder, and says whether it is new.
    pub(super) fn make_folder(&mut self, path: &[u8]) -> Result<bool, Refusal> {
        let Some(path) = parse_path(path).filter(|path| self.files.is_attached(&path[0])) else { return Ok(false) };
        let new = self.files.list(&path)?.is_none();
        if new {
            self.files.change(path, Entry::Folder)?;
        }
        Ok(new)
    }

    /// The number of the document that a stream reads. It is given on first asking, so that the data files of a
    /// long run do not pile up in its state.
    pub(super) fn document_of(&mut self, stream: Stream) -> Result<usize, Refusal> {
        if stream == Stream::INPUT {
            return Ok(0);
        }
        let (source, _) = self.streams.reader(stream)?;
        self.documents.number(source).ok_or_else(|| Refusal::Fault("the program has too many documents".to_owned()))
    }

    /// The offset of the next character to be read.
    pub(super) fn tell(&mut self, stream: Stream) -> Result<u64, Refusal> {
        if stream == Stream::INPUT { Ok(self.input.offset()) } else { Ok(*self.streams.reader(stream)?.1 as u64) }
    }

    /// Moves to an offset in a text, or to its end if it is shorter. Standard input cannot be moved.
    pub(crate) fn seek(&mut self, stream: Stream, offset: usize) -> Result<bool, Refusal> {
        if stream != Stream::INPUT {
            let (source, position) = self.streams.reader(stream)?;
            *position = offset.min(source.text.len());
        }
        Ok(stream != Stream::INPUT)
    }
}
