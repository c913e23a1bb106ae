//! The monitor of a hosted machine: what stands in for an operating system on all three. See `docs/monitor.md`.
//!
//! A machine hands the portable entry to `Monitor::call`, and builds its period services on the other methods.
//! Whatever returns a [`Request`] has changed nothing, and is to be tried again after `Monitor::supply`.

mod access;
mod clock;
mod documents;
mod files;
mod input;
mod memory;
mod reading;
mod records;
mod services;
mod sharing;
mod spool;
mod streams;
#[cfg(test)]
mod tests;

pub use documents::Document;
pub use files::is_tape_image;
pub(crate) use memory::GuestMemory;
#[doc(hidden)]
pub use reading::{LineRead, ReadPositions};
pub(crate) use services::Served;
#[doc(hidden)]
pub use sharing::SharedRequest;
pub(crate) use streams::Stream;

use std::collections::BTreeMap;

use crate::{Blob, Correction, Ending, Output, Reply, Request, Revision, State, StateError, StateReader};
use clock::{Clock, DateTime};
use documents::{Documents, NamedText};
use files::Files;
use input::Input;
use streams::Streams;

/// The unit on which a front end provides the user's program.
pub const PROGRAM: &str = "program";
/// The unit on which the debugger provides the text of a question.
pub const QUESTION: &str = "question";

/// The most characters that documents, open streams and written files may hold together.
const MAX_HELD: usize = 256 << 20;
/// The most words in a report.
const MAX_REPORT: usize = 16 << 20;

/// Why a service was not performed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// It needs an answer first, and nothing has changed.
    Request(Request),
    /// The call was wrong or passed a limit. The machine should [`fail`](Monitor::fail) with this explanation.
    Fault(String),
}

impl From<Request> for Refusal {
    fn from(request: Request) -> Self {
        Self::Request(request)
    }
}

/// The monitor's state, which is part of the machine's.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    pub(crate) revision: Revision,
    input: Input,
    streams: Streams,
    files: Files,
    documents: Documents,
    provided: BTreeMap<String, NamedText>,
    arguments: Vec<Vec<u8>>,
    clock: Clock,
    report: Vec<i64>,
    output: Vec<Output>,
    /// The room that the last text was in, which a program that prints a character at a time uses again and again.
    spare: (String, Vec<u8>),
}

/// What is done to a monitor from outside the guest.
impl Monitor {
    /// A monitor with nothing attached.
    pub(crate) fn new(revision: Revision) -> Self {
        Self { revision, ..Self::default() }
    }

    /// Gives the guest a text to read as `unit`, in place of any given before. `name` is what the user is shown.
    /// [`PROGRAM`] becomes a document at once, and so is document 1 if it is provided first.
    pub fn provide(&mut self, unit: &str, name: &str, text: Blob) {
        let text = NamedText { name: name.to_owned(), text };
        if unit == PROGRAM {
            self.documents.number(&text);
        }
        self.provided.insert(unit.to_ascii_lowercase(), text);
    }

    /// Makes a text the whole of standard input, so that the world is never asked for any.
    pub fn provide_input(&mut self, text: Blob) {
        self.input = Input::whole(text);
    }

    /// Says that the host has a file or folder behind `unit`. `name` starts the names of its documents.
    pub fn attach(&mut self, unit: &str, name: &str) {
        self.files.attach(unit.to_ascii_lowercase(), name.to_owned());
    }

    /// The host's names for the attached files and folders.
    pub fn attached_files(&self) -> impl Iterator<Item = &str> {
        self.files.attached()
    }

    /// Says whether commits reach files that other runs may change. If so the monitor reads them afresh after each
    /// commit, and the host must answer each [`SharedRequest`]. Otherwise it trusts its own copies.
    #[doc(hidden)]
    pub fn share_files(&mut self, is_shared: bool) {
        self.files.is_shared = is_shared && self.revision.has(Correction::SharedFiles);
    }

    /// Sets the words that followed `--`.
    pub fn set_arguments(&mut self, arguments: Vec<Vec<u8>>) {
        self.arguments = arguments;
    }

    /// A document by its number. Number 0 is standard input, as far as it has arrived.
    pub fn document(&self, number: usize) -> Option<Document<'_>> {
        if number == 0 { Some(self.input.document()) } else { self.documents.get(number) }
    }

    /// How many documents there are, standard input included.
    pub fn document_count(&self) -> usize {
        self.documents.count() + 1
    }

    /// Takes the answer to a request.
    pub(crate) fn supply(&mut self, request: &Request, reply: Reply) {
        match request {
            Request::Line | Request::Poll => {
                // The user may have taken any time to type, so the time of day is asked afresh.
                if reply != Reply::Nothing {
                    self.clock = Clock::Unknown;
                }
                self.input.supply(reply);
            }
            Request::Clock => self.clock = Clock::from_reply(&reply),
            Request::Text(_) | Request::Bytes(_) | Request::Folder(_) => self.files.supply(request, reply),
        }
    }

    /// Whether output has gathered, so that the step must be the last of its call.
    #[inline]
    pub(crate) fn has_output(&self) -> bool {
        !self.output.is_empty()
    }

    /// Removes and returns the output that has gathered.
    pub(crate) fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.output)
    }

    /// If the output is one text, removes it and shows it with its unit. Returns whether it was.
    #[inline]
    pub(crate) fn take_text(&mut self, show: impl FnOnce(&str, &[u8])) -> bool {
        let is_alone = self.output.len() == 1;
        let Some(Output::Text { unit, text }) =
            self.output.pop_if(|last| is_alone && matches!(last, Output::Text { .. }))
        else {
            return false;
        };
        show(&unit, &text);
        self.spare = (unit, text);
        true
    }

    /// Appends the monitor's fields to a machine's.
    pub(crate) fn save(&self, state: &mut State) {
        self.input.save(state);
        self.streams.save(state);
        self.files.save(state, self.revision);
        self.documents.save(state);
        state.put_list(&self.provided, |(unit, text), state| {
            state.put_bytes(unit);
            text.save(state);
        });
        state.put_list(&self.arguments, |argument, state| state.put_bytes(argument));
        self.clock.save(state);
        state.put_list(&self.report, |&word, state| state.put(word as u64));
    }

    /// The reverse of [`save`](Self::save).
    pub(crate) fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            revision: reader.revision,
            input: Input::restore(reader)?,
            streams: Streams::restore(reader)?,
            files: Files::restore(reader)?,
            documents: Documents::restore(reader)?,
            provided: reader.list(|reader| Ok((reader.string()?, NamedText::restore(reader)?)))?,
            arguments: reader.list(|reader| Ok(reader.bytes()?.to_vec()))?,
            clock: Clock::restore(reader)?,
            report: reader.list(|reader| Ok(reader.get::<u64>()? as i64))?,
            output: Vec::new(),
            spare: Default::default(),
        })
    }
}

/// Services that need no stream. Text is ISO 8859-1.
impl Monitor {
    /// Prints, types or punches text on a unit.
    pub(crate) fn print(&mut self, unit: &str, text: &[u8]) {
        match self.output.last_mut() {
            _ if text.is_empty() => {}
            Some(Output::Text { unit: last, text: gathered }) if last == unit => gathered.extend_from_slice(text),
            _ => {
                let (mut name, mut room) = std::mem::take(&mut self.spare);
                if name != unit {
                    unit.clone_into(&mut name);
                }
                room.clear();
                if let [character] = *text {
                    room.push(character)
                } else {
                    room.extend_from_slice(text)
                }
                self.output.push(Output::Text { unit: name, text: room });
            }
        }
    }

    /// The next character of standard input, or `None` at its end.
    pub(crate) fn get_character(&mut self) -> Result<Option<u8>, Request> {
        Ok(self.input.read(1)?.first().copied())
    }

    /// The rest of the current line of standard input without its `\n`, or `None` at the end of input.
    pub(crate) fn get_line(&mut self) -> Result<Option<Vec<u8>>, Request> {
        let line = self.input.read(usize::MAX)?;
        Ok((!line.is_empty()).then(|| line.strip_suffix(b"\n").unwrap_or(line).to_vec()))
    }

    /// Discards the rest of a line of standard input that has been partly read.
    pub(crate) fn discard_rest_of_line(&mut self) {
        self.input.discard_rest_of_line();
    }

    /// Whether standard input can be read without waiting: something has been typed, or input has ended.
    pub(crate) fn input_ready(&mut self) -> Result<bool, Request> {
        self.input.ready()
    }

    /// Whether a unit has something behind it.
    pub(crate) fn is_attached(&self, unit: &str) -> bool {
        let unit = unit.to_ascii_lowercase();
        Stream::standard(&unit).is_some() || self.provided.contains_key(&unit) || self.files.is_attached(&unit)
    }

    /// The words that followed `--`.
    pub(crate) fn arguments(&self) -> &[Vec<u8>] {
        &self.arguments
    }

    /// The local time, when the machine's virtual clock reads `microseconds`.
    pub(crate) fn time_of_day(&mut self, microseconds: u64) -> Result<DateTime, Request> {
        self.clock.read(microseconds).map(DateTime::from_hundredths)
    }

    /// Sends out the changes made to files since the last commit.
    pub(crate) fn commit(&mut self) {
        let changes = self.files.commit();
        if !changes.is_empty() {
            self.output.push(Output::Commit(changes));
        }
    }

    /// Ends the job. With status 0 the end is normal, and files are closed and committed. The machine keeps the
    /// ending that is returned.
    pub(crate) fn exit(&mut self, status: i64) -> Ending {
        if status != 0 {
            return self.fail(format!("the program ended with status {status}"));
        }
        if let Err(Refusal::Fault(message)) = self.close_all() {
            return self.fail(message);
        }
        self.commit();
        self.send_report();
        Ending::Normal("the program ended".to_owned())
    }

    /// Ends the job in failure, committing nothing. The machine keeps the ending that is returned.
    pub(crate) fn fail(&mut self, message: impl Into<String>) -> Ending {
        self.send_report();
        Ending::Failed(message.into())
    }

    fn send_report(&mut self) {
        if !self.report.is_empty() {
            self.output.push(Output::Report(std::mem::take(&mut self.report)));
        }
    }

    fn add_to_report(&mut self, words: impl ExactSizeIterator<Item = i64>) -> Result<(), Refusal> {
        if self.report.len() + words.len() > MAX_REPORT {
            return Err(Refusal::Fault(format!("the report is longer than {MAX_REPORT} words")));
        }
        self.report.extend(words);
        Ok(())
    }

    /// Refuses to take on `more` characters if that would pass the limit.
    fn reserve(&self, more: usize) -> Result<(), Refusal> {
        if self.streams.held() + self.files.held() + self.documents.held() + more > MAX_HELD {
            return Err(Refusal::Fault(format!("the program's files hold more than {} MB", MAX_HELD >> 20)));
        }
        Ok(())
    }
}

/// ISO 8859-1 as Unicode.
fn widen(text: &[u8]) -> String {
    text.iter().copied().map(char::from).collect()
}
