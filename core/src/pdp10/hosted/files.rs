//! The text files of a job, which TOPS-20 knows by JFN, and TOPS-10 knew by channel in revision 1.

use std::collections::BTreeMap;

use super::{Job, User};
use crate::codes::ascii;
use crate::monitor::{Refusal, Stream};
use crate::pdp10::paper::Paper;
use crate::pdp10::word::{HALF, WORD};
use crate::{State, StateError, StateReader, Word};

/// The bit of a file's status that TOPS-10 calls IO.EOF.
pub(super) const AT_END: u32 = 0o20_000;
/// A name is tried as it is written, in small letters, and in capitals.
const SPELLINGS: [fn(&str) -> String; 3] = [str::to_owned, str::to_ascii_lowercase, str::to_ascii_uppercase];

/// What a program has yet to read of text that has been taken from the host.
#[derive(Clone, Debug, Default)]
pub(super) struct Lookahead {
    /// The next is the last.
    pub unread: Vec<u8>,
    last: u8,
}

impl Lookahead {
    /// The next character, with a carriage return before each line feed.
    pub fn next<E>(&mut self, read: impl FnOnce() -> Result<Option<u8>, E>) -> Result<Option<u8>, E> {
        if self.unread.is_empty() {
            match read()? {
                Some(b'\n') => self.unread.extend(b"\n\r"),
                character => self.unread.extend(character.map(ascii::encode)),
            }
        }
        Ok(self.unread.pop().inspect(|&character| self.last = character))
    }

    /// Passes the line feed after a carriage return that has ended a number or a name.
    pub fn finish_line(&mut self) {
        self.unread.pop_if(|next| (self.last, *next) == (b'\r', b'\n'));
    }

    /// Has the last character read again, unless it has been put back already.
    pub fn back_up(&mut self) {
        self.unread.extend(Some(std::mem::take(&mut self.last)).filter(|&last| last != 0));
    }

    pub fn save(&self, state: &mut State) {
        state.put_bytes(&self.unread);
        state.put(self.last);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self { unread: reader.bytes()?.to_vec(), last: reader.get()? })
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct File {
    /// As the monitor knows it: a unit, and on the disk a name. It is empty for the terminal.
    pub path: String,
    pub input: Option<Stream>,
    pub output: Option<Stream>,
    pub status: u32,
    /// On TOPS-10, the addresses of the output and input buffer headers.
    pub headers: Word,
    pub lookahead: Lookahead,
    paper: Paper,
}

impl File {
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    pub fn is_terminal(&self) -> bool {
        self.path.is_empty()
    }

    fn save(&self, state: &mut State) {
        state.put_bytes(&self.path);
        [self.input, self.output].into_iter().for_each(|stream| state.put_size(stream.map_or(0, |it| it.0)));
        state.put(self.status);
        state.put(self.headers);
        self.lookahead.save(state);
        self.paper.save(state);
    }

    fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let stream = |number: usize| (number != 0).then_some(Stream(number));
        Ok(Self {
            path: reader.string()?,
            input: stream(reader.get()?),
            output: stream(reader.get()?),
            status: reader.at_most(HALF.into())?,
            headers: reader.at_most(WORD)?,
            lookahead: Lookahead::restore(reader)?,
            paper: Paper::restore(reader)?,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Files {
    pub open: BTreeMap<u32, File>,
    /// The name that GTJFN has read and is looking for.
    pub wanted: Option<String>,
    /// How many spellings of a name have been looked for in vain.
    spelling: usize,
}

impl Files {
    pub fn save(&self, state: &mut State) {
        state.put_list(&self.open, |(&number, file), state| {
            state.put(number);
            file.save(state);
        });
        state.put_option(self.wanted.as_ref(), |name, state| state.put_bytes(name));
        state.put_size(self.spelling);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            open: reader.list(|reader| Ok((reader.get()?, File::restore(reader)?)))?,
            wanted: reader.option(StateReader::string)?,
            spelling: reader.at_most(SPELLINGS.len() as u64 - 1)?,
        })
    }
}

/// How the search for a file stands.
pub(super) enum Search {
    /// It has this path, and is open for reading.
    Found(String, Stream),
    /// A new file of that name would have this path.
    Missing(String),
    /// The call will be made again.
    Unfinished,
}

/// Has the call made once more. It takes a step for each thing that it asks of the host.
pub(super) fn call_again(user: User<'_, '_>) {
    user.pc = user.pc.wrapping_sub(1) & HALF;
}

impl Job {
    /// The unit behind a device, which is empty for the terminal and for a printer that is not attached.
    pub(super) fn unit_of(&self, device: &str) -> Result<String, Refusal> {
        match device.to_ascii_lowercase() {
            unit if unit == "tty" || unit == "lpt" && !self.monitor.is_attached(&unit) => Ok(String::new()),
            unit if self.monitor.is_attached(&unit) => Ok(unit),
            unit => {
                let what = if is_disk(&unit) { "FOLDER" } else { "FILE" };
                let device = device.to_ascii_uppercase();
                Err(Refusal::Fault(format!(
                    "the program uses the device {device}: give it one with --attach {unit}={what}"
                )))
            }
        }
    }

    /// Looks on the disk for a name in any case.
    pub(super) fn search(&mut self, user: User<'_, '_>, unit: &str, name: &str) -> Result<Search, Refusal> {
        let path = |name: String| format!("{unit}\n{name}");
        let tried = path(SPELLINGS[self.files.spelling](name));
        let found = self.monitor.open_input(tried.as_bytes())?;
        let next = std::mem::take(&mut self.files.spelling) + 1;
        if let Some(stream) = found {
            return Ok(Search::Found(tried, stream));
        }
        if let Some(other) = (next..SPELLINGS.len()).find(|&other| SPELLINGS[other](name) != name) {
            self.files.spelling = other;
            call_again(user);
            return Ok(Search::Unfinished);
        }
        let in_capitals = name == name.to_ascii_uppercase();
        Ok(Search::Missing(path(if in_capitals { name.to_ascii_lowercase() } else { name.to_owned() })))
    }

    /// The next character of a file that is open for reading, or `None` at its end.
    pub(super) fn read_file(&mut self, number: u32) -> Result<Option<u8>, Refusal> {
        let file = self.files.open.get_mut(&number);
        let Some((stream, file)) = file.and_then(|file| Some((file.input?, file))) else {
            return Err(not_open(number, "reading"));
        };
        let character = file.lookahead.next(|| self.monitor.read(stream, 1).map(|text| text.first().copied()))?;
        file.status |= if character.is_none() { AT_END } else { 0 };
        Ok(character)
    }

    pub(super) fn write_file(&mut self, number: u32, characters: &[u8]) -> Result<(), Refusal> {
        match self.files.open.get_mut(&number) {
            Some(file) if file.is_terminal() => self.type_out(characters.iter().copied()),
            Some(File { output: Some(stream), paper, .. }) => {
                let mut text = Vec::new();
                characters.iter().for_each(|&character| paper.print(character, &mut text));
                self.monitor.write(*stream, &text)?;
            }
            _ => return Err(not_open(number, "writing")),
        }
        Ok(())
    }

    pub(super) fn close_file(&mut self, number: u32, input: bool, output: bool) -> Result<(), Refusal> {
        let Some(file) = self.files.open.get_mut(&number) else { return Ok(()) };
        if input {
            (file.lookahead, file.status) = (Lookahead::default(), file.status & !AT_END);
        }
        let streams = [file.input.take_if(|_| input), file.output.take_if(|_| output)];
        streams.into_iter().flatten().try_for_each(|stream| self.monitor.close(stream))
    }

    pub(super) fn release_file(&mut self, number: u32) -> Result<(), Refusal> {
        self.close_file(number, true, true)?;
        self.files.open.remove(&number);
        Ok(())
    }

    pub(super) fn release_files(&mut self) -> Result<(), Refusal> {
        Vec::from_iter(self.files.open.keys().copied()).into_iter().try_for_each(|number| self.release_file(number))
    }
}

/// Whether a unit is a folder of named files.
pub(super) fn is_disk(unit: &str) -> bool {
    ["dsk", "sys"].iter().any(|disk| unit.starts_with(disk))
}

fn not_open(number: u32, purpose: &str) -> Refusal {
    Refusal::Fault(format!("channel or JFN {number:o} has no file open for {purpose}"))
}
