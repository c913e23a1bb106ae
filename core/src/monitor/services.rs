//! The portable entry: one parameter block, the same on every machine.

use super::memory::{Buffer, checked};
use super::{GuestMemory, Monitor, Refusal, SharedRequest, Stream, widen};
use crate::{Address, Correction, Ending, Request};

const EXIT: i64 = 1;
const FAIL: i64 = 2;
const OPEN_INPUT: i64 = 3;
const OPEN_OUTPUT: i64 = 4;
const CLOSE: i64 = 5;
const GET: i64 = 6;
const PUT: i64 = 7;
const READ: i64 = 8;
const WRITE: i64 = 9;
const REMOVE: i64 = 10;
const LIST: i64 = 11;
const MAKE_FOLDER: i64 = 12;
const COMMIT: i64 = 13;
const ATTACHED: i64 = 14;
const ARGUMENT: i64 = 15;
const TIME: i64 = 16;
const ELAPSED: i64 = 17;
const DOCUMENT: i64 = 18;
const TELL: i64 = 19;
const SEEK: i64 = 20;
const REPORT: i64 = 21;
const REPORT_TEXT: i64 = 22;
const DISCARD: i64 = 23;
const READY: i64 = 24;
const PEEK: i64 = 25;
const RESERVE: i64 = 26;

/// Keeps a failure's message, which is part of the machine's state, to a readable size.
const MAX_MESSAGE: usize = 4096;

/// What became of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Served {
    /// It is done and the guest goes on; see also [`Monitor::has_output`].
    Done,
    /// It needs an answer first. Nothing has changed, and the step is not counted.
    Request(Request),
    /// It ends the run.
    Ended(Ending),
}

/// A parameter block, read from left to right.
struct Block<'a, 'm> {
    memory: &'a mut GuestMemory<'m>,
    next: i64,
}

impl Block<'_, '_> {
    fn number(&mut self) -> Result<i64, Refusal> {
        let address = checked(self.memory, self.next, 1)?.start;
        self.next += 1;
        Ok(self.memory.kind.integer(self.memory.read(address)))
    }

    fn flag(&mut self) -> Result<bool, Refusal> {
        Ok(self.number()? != 0)
    }

    fn stream(&mut self) -> Result<Stream, Refusal> {
        Ok(Stream(usize::try_from(self.number()?).unwrap_or(0)))
    }

    fn buffer(&mut self) -> Result<Buffer, Refusal> {
        let (address, start, count) = (self.number()?, self.number()?, self.number()?);
        Buffer::new(self.memory, address, start, count)
    }

    fn text(&mut self) -> Result<Vec<u8>, Refusal> {
        Ok(self.buffer()?.fetch(self.memory))
    }

    /// Stores a number that comes from outside the machine if `input` is set, and else from the parameters.
    fn store(&mut self, address: Address, number: i64, input: bool) {
        if input {
            self.memory.observer.separate();
            self.memory.observer.input();
        }
        self.memory.write(address, self.memory.kind.word(number));
    }
}

impl Monitor {
    /// Performs the call whose parameter block is at word `address`, when the virtual clock reads `microseconds`.
    pub(crate) fn call(&mut self, memory: &mut GuestMemory<'_>, address: Address, microseconds: u64) -> Served {
        let served = self.serve(&mut Block { memory, next: address.into() }, address, microseconds);
        served.unwrap_or_else(|refusal| self.refuse(refusal))
    }

    /// What a machine is to do about a service that was not performed.
    pub(crate) fn refuse(&mut self, refusal: Refusal) -> Served {
        match refusal {
            Refusal::Request(request) => Served::Request(request),
            Refusal::Fault(message) => Served::Ended(self.fail(message)),
        }
    }

    fn serve(&mut self, block: &mut Block<'_, '_>, address: Address, microseconds: u64) -> Result<Served, Refusal> {
        let service = block.number()?;
        let can_share = self.revision.has(Correction::SharedFiles);
        let result = match service {
            EXIT => return Ok(Served::Ended(self.exit(block.number()?))),
            FAIL => {
                let message = block.text()?;
                return Ok(Served::Ended(self.fail(widen(&message[..message.len().min(MAX_MESSAGE)]))));
            }
            OPEN_INPUT => handle(self.open_input(&block.text()?)?),
            OPEN_OUTPUT => handle(self.open_output(&block.text()?, block.flag()?)?),
            CLOSE => self.close(block.stream()?).map(|()| 0)?,
            GET => self.read(block.stream()?, 1)?.first().map_or(-1, |&character| character.into()),
            PUT => self.write(block.stream()?, &[block.number()? as u8]).map(|()| 0)?,
            READ => self.serve_read(block)?,
            WRITE => self.write(block.stream()?, &block.text()?).map(|()| 0)?,
            REMOVE => self.remove(&block.text()?, block.flag()?)?.into(),
            LIST => handle(self.open_listing(&block.text()?, block.flag()?)?),
            MAKE_FOLDER => self.make_folder(&block.text()?)?.into(),
            COMMIT => {
                if !self.files.has_changes() {
                    self.files.ask_about_turn(SharedRequest::Release, &[])?;
                }
                self.commit();
                0
            }
            DISCARD => {
                self.files.ask_about_turn(SharedRequest::Forget, &[])?;
                self.files.discard();
                0
            }
            PEEK if can_share => handle(self.open_for_reading(&block.text()?, false)?),
            RESERVE if can_share => self.reserve_file(&block.text()?)?.into(),
            READY => self.input_ready()?.into(),
            ATTACHED => self.is_attached(&widen(&block.text()?)).into(),
            ARGUMENT => self.serve_argument(block)?,
            TIME => self.serve_time(block, microseconds)?,
            ELAPSED => (microseconds / 1000 % (1 << 31)) as i64,
            DOCUMENT => self.document_of(block.stream()?)? as i64,
            TELL => self.tell(block.stream()?)? as i64,
            SEEK => self.seek(block.stream()?, usize::try_from(block.number()?).unwrap_or(0))?.into(),
            REPORT => self.serve_report(block).map(|()| 0)?,
            REPORT_TEXT => self.add_to_report(block.text()?.into_iter().map(i64::from)).map(|()| 0)?,
            _ => return Err(Refusal::Fault(format!("the monitor has no service {service}"))),
        };
        block.store(address, result, matches!(service, GET | READ | READY | ARGUMENT | TIME | ELAPSED));
        Ok(Served::Done)
    }

    fn serve_read(&mut self, block: &mut Block<'_, '_>) -> Result<i64, Refusal> {
        let (stream, buffer) = (block.stream()?, block.buffer()?);
        let text = self.read(stream, buffer.count)?;
        buffer.store(block.memory, text);
        Ok(text.len() as i64)
    }

    fn serve_argument(&self, block: &mut Block<'_, '_>) -> Result<i64, Refusal> {
        let (number, buffer) = (block.number()?, block.buffer()?);
        let text = match usize::try_from(number) {
            Ok(0) => self.arguments.join(&b' '),
            Ok(number) if number <= self.arguments.len() => self.arguments[number - 1].clone(),
            _ => return Ok(-1),
        };
        buffer.store(block.memory, &text);
        Ok(text.len().min(buffer.count) as i64)
    }

    fn serve_time(&mut self, block: &mut Block<'_, '_>, microseconds: u64) -> Result<i64, Refusal> {
        let vector = block.number()?;
        let addresses = checked(block.memory, vector, 7)?;
        let now = self.time_of_day(microseconds)?;
        let [hour, minute, second] = now.time();
        for (address, field) in addresses.zip([now.year, now.month, now.day, hour, minute, second, now.day_of_year]) {
            block.store(address, field.into(), true);
        }
        Ok(now.hundredths.into())
    }

    fn serve_report(&mut self, block: &mut Block<'_, '_>) -> Result<(), Refusal> {
        let (vector, count) = (block.number()?, block.number()?);
        let (kind, addresses) = (block.memory.kind, checked(block.memory, vector, count)?);
        self.add_to_report(addresses.map(|address| kind.integer(block.memory.read(address))))
    }
}

fn handle(stream: Option<Stream>) -> i64 {
    stream.map_or(0, |stream| stream.0 as i64)
}
