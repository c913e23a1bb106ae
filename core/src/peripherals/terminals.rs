//! Terminals that are read and written a character at a time, and the time of day that comes with their input.
//!
//! A machine with terminals polls the host many times a second, and says how long it has been idle. While a person is
//! attached, the host delays its answers so that idle time passes as fast as the wall's; otherwise idle time is skipped. A
//! poll that finds nothing is not recorded.
//!
//! A line carries bytes as an ASCII terminal sends and shows them: Return is CR, and a new line is CR LF. The host echoes
//! nothing, so a device whose terminals printed their own keys must do that itself.

use std::collections::VecDeque;

use super::{Port, parse_path, path};
use crate::{Blob, Output, Reply, Request, State, StateError, StateReader};

/// The most lines that a machine can have.
pub const MOST_LINES: usize = 64;

const POLL: &str = "terminals";
/// The host is polled after this many idle microseconds, which is too short for a typist to notice,
const POLL_IDLE: u64 = 10_000;
/// or after this many instructions, which take the host about a millisecond.
const POLL_STEPS: u64 = 250_000;
/// Instructions that count as a hundredth of a second of the time of day: roughly what they take the host.
const STEPS_PER_HUNDREDTH: u64 = 2_000_000;
/// Keys that a line holds. The host sends no more while any are unread, so only a damaged recording loses some.
const MOST_KEYS: usize = 4096;
/// Keeps sums of counts from overflowing, whatever a saved state says.
const LARGEST_COUNT: u64 = 1 << 60;

/// A machine's request for whatever has happened on its terminals.
///
/// [`Reply::Nothing`] says that nothing has, [`Reply::Data`] holds [`TerminalInput`]s, and [`Reply::End`] ends the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TerminalPoll {
    /// The microseconds of virtual time for which the processor has been idle, in all.
    pub idle: u64,
    /// The instructions that it has done, roughly.
    pub steps: u64,
    /// A bit for each line that still has keys to read, with line 0 in the lowest.
    pub unread: u64,
}

impl TerminalPoll {
    /// The one that a request carries, if it does.
    pub fn decode(request: &Request) -> Option<Self> {
        let Request::Bytes(path) = request else { return None };
        parse_path(path, POLL).map(|(_, [idle, steps, unread])| Self { idle, steps, unread })
    }

    /// The request that carries it.
    pub fn encode(self) -> Request {
        Request::Bytes(path("", POLL, &[self.idle, self.steps, self.unread]))
    }
}

/// Something that happens on the terminals. A line is known by its place in
/// [`Machine::terminals`](crate::Machine::terminals).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminalInput {
    /// Someone has dialled in on a line.
    Connect(u8),
    /// A line has been hung up.
    HangUp(u8),
    /// Bytes have been typed on a line: at most 255.
    Keys(u8, Vec<u8>),
    /// The local time, in hundredths of a second from the start of 1970.
    Time(u64),
}

impl TerminalInput {
    /// The reply that holds these. Each is a byte for its kind, one for its line and one for its length, and then its bytes.
    pub fn encode(inputs: &[Self]) -> Reply {
        let mut reply = Vec::new();
        for input in inputs {
            let (kind, line, bytes) = match input {
                Self::Connect(line) => (0, *line, &[][..]),
                Self::HangUp(line) => (1, *line, &[][..]),
                Self::Keys(line, keys) => (2, *line, &keys[..keys.len().min(u8::MAX.into())]),
                Self::Time(time) => (3, 0, &time.to_le_bytes()[..]),
            };
            reply.extend([kind, line, bytes.len() as u8]);
            reply.extend(bytes);
        }
        if reply.is_empty() { Reply::Nothing } else { Reply::Data(Blob::new(reply)) }
    }

    /// Those that a reply holds, as far as it is well formed.
    pub fn decode(reply: &Reply) -> impl Iterator<Item = Self> {
        let mut rest = if let Reply::Data(bytes) = reply { &bytes[..] } else { &[] };
        std::iter::from_fn(move || {
            let &[kind, line, length] = rest.split_off(..3)? else { return None };
            let bytes = rest.split_off(..length.into())?;
            match kind {
                0 => Some(Self::Connect(line)),
                1 => Some(Self::HangUp(line)),
                2 => Some(Self::Keys(line, bytes.to_vec())),
                3 => Some(Self::Time(u64::from_le_bytes(bytes.try_into().ok()?))),
                _ => None,
            }
        })
    }
}

/// A typed byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub byte: u8,
    /// How many were typed on its line before it. A device keeps this with the byte, to name it in a [`Port::Key`].
    pub number: u64,
}

#[derive(Clone, Debug, Default)]
struct Line {
    is_connected: bool,
    keys: VecDeque<u8>,
    /// Bytes that have left `keys`.
    taken: u64,
    printed: u64,
}

/// All the terminal lines of one machine, whichever devices they belong to.
///
/// The machine calls [`skip`](Self::skip) when it moves its virtual clock over idle time, at most a tenth of a second at
/// once, and [`tick`](Self::tick) at each tick of a timer that never stops. Before a step it stops with any
/// [`request`](Self::request), and passes the reply to [`supply`](Self::supply). Its devices look at their lines at
/// later times of the virtual clock. When [`has_ended`](Self::has_ended), the next step ends the run normally.
#[derive(Clone, Debug)]
pub(crate) struct Terminals {
    lines: Vec<Line>,
    idle: u64,
    steps: u64,
    /// Those two at the last poll.
    polled: (u64, u64),
    must_poll: bool,
    has_ended: bool,
    /// The time of day, less what idle time and instructions have added to it.
    origin: u64,
}

impl Terminals {
    /// Lines on which nobody has dialled in. The first thing that they do is to poll, which sets the time of day.
    pub fn new(count: usize) -> Self {
        let lines = vec![Line::default(); count.min(MOST_LINES)];
        Self { lines, idle: 0, steps: 0, polled: (0, 0), must_poll: true, has_ended: false, origin: 0 }
    }

    /// Notes that the processor has been idle for this many microseconds more.
    pub fn skip(&mut self, microseconds: u64) {
        self.idle = self.idle.saturating_add(microseconds).min(LARGEST_COUNT);
    }

    /// Notes that about this many instructions have been done since the last tick, and decides whether to poll.
    pub fn tick(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps).min(LARGEST_COUNT);
        self.must_poll |= self.idle >= self.polled.0 + POLL_IDLE || self.steps >= self.polled.1 + POLL_STEPS;
    }

    /// Whether the host must be polled before the next step.
    pub fn is_waiting(&self) -> bool {
        self.must_poll
    }

    /// That poll.
    pub fn request(&self) -> Option<Request> {
        let unread = || self.lines.iter().rev().fold(0, |bits, line| bits << 1 | u64::from(!line.keys.is_empty()));
        self.must_poll.then(|| TerminalPoll { idle: self.idle, steps: self.steps, unread: unread() }.encode())
    }

    /// Takes the answer to a poll.
    pub fn supply(&mut self, reply: &Reply) {
        (self.must_poll, self.polled) = (false, (self.idle, self.steps));
        self.has_ended |= *reply == Reply::End;
        for input in TerminalInput::decode(reply) {
            match input {
                TerminalInput::Connect(number) | TerminalInput::HangUp(number) => {
                    if let Some(line) = self.lines.get_mut(usize::from(number)) {
                        line.is_connected = input == TerminalInput::Connect(number);
                        line.taken += std::mem::take(&mut line.keys).len() as u64;
                    }
                }
                TerminalInput::Keys(number, keys) => {
                    if let Some(line) = self.lines.get_mut(usize::from(number)) {
                        line.keys.extend(keys.into_iter().take(MOST_KEYS - line.keys.len()));
                    }
                }
                // An operating system's accounts go wrong if its clock is put back.
                TerminalInput::Time(time) => self.origin += time.min(LARGEST_COUNT).saturating_sub(self.time_of_day()),
            }
        }
    }

    /// Whether the host has said that nobody will type again.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The local time, in hundredths of a second from the start of 1970. It never goes back.
    pub fn time_of_day(&self) -> u64 {
        self.origin + self.idle / 10_000 + self.steps / STEPS_PER_HUNDREDTH
    }

    /// Whether someone is on a line. Keys can come on a line that nobody has dialled, as they do on a console.
    pub fn is_connected(&self, line: usize) -> bool {
        self.lines.get(line).is_some_and(|line| line.is_connected)
    }

    /// Whether a line has a key to be read.
    pub fn has_key(&self, line: usize) -> bool {
        self.lines.get(line).is_some_and(|line| !line.keys.is_empty())
    }

    /// Takes a line's next key.
    pub fn take_key(&mut self, line: usize) -> Option<Key> {
        let line = self.lines.get_mut(line)?;
        let key = Key { byte: line.keys.pop_front()?, number: line.taken };
        line.taken += 1;
        Some(key)
    }

    /// Where the next byte that is sent on a line goes, for an observer.
    pub fn screen(&self, line: usize) -> Port<'static> {
        Port::Screen { line, number: self.lines.get(line).map_or(0, |line| line.printed) }
    }

    /// Sends bytes on a line whose unit has this name, by adding them to the machine's output.
    pub fn print(&mut self, line: usize, name: &str, bytes: &[u8], output: &mut Vec<Output>) {
        let Some(line) = self.lines.get_mut(line).filter(|_| !bytes.is_empty()) else { return };
        line.printed += bytes.len() as u64;
        match output.last_mut() {
            Some(Output::Text { unit, text }) if unit == name => text.extend(bytes),
            _ => output.push(Output::Text { unit: name.to_owned(), text: bytes.to_vec() }),
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put_list(&self.lines, |line, state| {
            state.put(line.is_connected);
            state.put_bytes(Vec::from(line.keys.clone()));
            state.put(line.taken);
            state.put(line.printed);
        });
        [self.idle, self.steps, self.polled.0, self.polled.1, self.origin]
            .into_iter()
            .for_each(|count| state.put(count));
        state.put(self.must_poll);
        state.put(self.has_ended);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let lines: Vec<_> = reader.list(|reader| {
            Ok(Line {
                is_connected: reader.flag()?,
                keys: Some(reader.bytes()?).filter(|keys| keys.len() <= MOST_KEYS).ok_or(StateError)?.to_vec().into(),
                taken: reader.at_most(LARGEST_COUNT)?,
                printed: reader.at_most(LARGEST_COUNT)?,
            })
        })?;
        let mut count = || reader.at_most(LARGEST_COUNT);
        let (idle, steps, polled, origin) = (count()?, count()?, (count()?, count()?), count()?);
        let (must_poll, has_ended) = (reader.flag()?, reader.flag()?);
        (lines.len() <= MOST_LINES)
            .then_some(Self { lines, idle, steps, polled, must_poll, has_ended, origin })
            .ok_or(StateError)
    }
}
