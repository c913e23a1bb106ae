//! The terminals of a live run: who is on each line, when the system is ready for piped input, and how fast idle time goes.

use std::collections::VecDeque;
use std::net::{SocketAddr, TcpListener};
use std::time::Duration;

use retrace_core::Reply;
use retrace_core::peripherals::{TerminalInput, TerminalPoll};
use retrace_toolchain::text;

use super::telnet::{self, Caller};
use super::{Console, Keys};

/// A line that has been quiet for this many idle microseconds is ready, unless its machine file says otherwise.
const READY_IDLE: u64 = 2_000_000;
/// So is one that has been quiet for this many instructions, since another job may keep the processor from ever idling.
const READY_STEPS: u64 = 200_000_000;
/// The same two limits, for a line that has just shown the prompt that was expected.
const PROMPTED: (u64, u64) = (200_000, 1_000_000);
/// Idle time is not waited out for this many microseconds after the use of a disk, so that disks are as fast as the host's.
const DISK_DELAY: u64 = 100_000;
/// A machine that is further than this from the wall's time has been paused, and does not make up for it.
const GREATEST_LAG: Duration = Duration::from_secs(2);
/// The shortest pause of a machine whose terminals have been quiet for a while. It then catches up in one burst.
const DOZE: Duration = Duration::from_millis(100);
/// The time of day is sent with input when it has not been sent for this long.
const TIME_SPACING: Duration = Duration::from_secs(5);

#[derive(Default)]
struct Line {
    name: String,
    is_connected: bool,
    /// Keys that the machine has not had.
    keys: VecDeque<u8>,
    caller: Option<Caller>,
    /// The last poll before something was typed or printed on it.
    active: TerminalPoll,
}

#[derive(Default)]
pub(crate) struct Terminals {
    lines: Vec<Line>,
    /// The line that standard input and output are on.
    user: usize,
    ready_idle: u64,
    listener: Option<TcpListener>,
    /// Connections and hang-ups that the machine has not had.
    news: Vec<TerminalInput>,
    /// The last poll.
    now: TerminalPoll,
    /// The last poll before a disk was used.
    disk_used: TerminalPoll,
    /// A time on the wall, and the machine's idle time then.
    anchor: Option<(Duration, u64)>,
    time_sent: Option<Duration>,
}

impl Terminals {
    /// Lines with these names, of which `user` is the keyboard's.
    pub fn new(names: Vec<String>, user: usize, ready_after: Option<Duration>) -> Self {
        let lines = names.into_iter().map(|name| Line { name, ..Line::default() }).collect();
        Self {
            lines,
            user,
            ready_idle: ready_after.map_or(READY_IDLE, |time| time.as_micros() as u64),
            ..Self::default()
        }
    }

    /// Serves the other lines by telnet on `[ADDRESS:]PORT`, and says where.
    pub fn serve(&mut self, place: &str) -> Result<SocketAddr, String> {
        if self.lines.len() < 2 {
            return Err(
                "--terminals needs a machine with several terminals, such as a machine file describes".to_owned()
            );
        }
        let address = telnet::listen(place).and_then(|listener| self.listener.insert(listener).local_addr());
        address.map_err(|error| format!("cannot serve terminals on {place}: {}", text::describe(&error)))
    }

    pub fn user(&self) -> usize {
        self.user
    }

    /// The number of the line with a name.
    pub fn line(&self, name: &str) -> Option<usize> {
        self.lines.iter().position(|line| line.name.eq_ignore_ascii_case(name))
    }

    /// The names of the lines other than the user's.
    pub fn others(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().enumerate().filter(|&(number, _)| number != self.user).map(|(_, line)| line.name.as_str())
    }

    pub fn now(&self) -> TerminalPoll {
        self.now
    }

    /// Takes note of the machine's time. It goes back when the user turns to another branch.
    pub fn advance(&mut self, poll: TerminalPoll) {
        if poll.idle < self.now.idle || poll.steps < self.now.steps || self.now == TerminalPoll::default() {
            self.lines.iter_mut().for_each(|line| line.active = poll);
            (self.disk_used, self.anchor) = (poll, None);
        }
        self.now = poll;
    }

    pub fn note_disk(&mut self) {
        self.disk_used = self.now;
    }

    /// Takes note of output on a line, and passes it on to any caller if it `is_real` and not a branch's.
    pub fn print(&mut self, number: usize, text: &[u8], is_real: bool) {
        let line = &mut self.lines[number];
        line.active = self.now;
        if let Some(caller) = line.caller.as_mut().filter(|_| is_real) {
            caller.print(text);
            // A caller who has gone is noticed at the next poll.
            caller.flush();
        }
    }

    pub fn connect(&mut self, number: usize) {
        if let Some(line) = self.lines.get_mut(number).filter(|line| !line.is_connected) {
            (line.is_connected, line.active) = (true, self.now);
            self.news.push(TerminalInput::Connect(number as u8));
        }
    }

    fn type_keys(&mut self, number: usize, keys: impl IntoIterator<Item = u8>) {
        self.connect(number);
        self.lines.get_mut(number).into_iter().zip([keys]).for_each(|(line, keys)| line.keys.extend(keys));
    }

    /// Types text, whose lines are ended with Return.
    pub fn type_text(&mut self, number: usize, text: &[u8]) {
        self.type_keys(number, text.iter().map(|&key| if key == b'\n' { b'\r' } else { key }));
    }

    /// The idle microseconds and the instructions for which a line has been quiet, unless it has keys to read.
    fn quiet(&self, number: usize) -> Option<(u64, u64)> {
        let line = self.lines.get(number).filter(|line| line.keys.is_empty() && self.now.unread >> number & 1 == 0)?;
        Some((self.now.idle - line.active.idle.max(self.disk_used.idle), self.now.steps - line.active.steps))
    }

    /// Whether the system seems to wait for input on a line.
    pub fn is_ready(&self, number: usize, is_prompted: bool) -> bool {
        let least = if is_prompted { PROMPTED } else { (self.ready_idle, READY_STEPS) };
        self.quiet(number).is_some_and(|(idle, steps)| idle >= least.0 || steps >= least.1)
    }

    /// Whether the system has nothing left to do for the user, and nobody else is on it.
    pub fn is_deserted(&self) -> bool {
        !self.has_callers() && self.quiet(self.user).is_some_and(|(idle, _)| idle >= self.ready_idle)
    }

    fn has_callers(&self) -> bool {
        self.lines.iter().any(|line| line.caller.is_some())
    }

    /// Takes what a person has typed, and says whether one is there.
    pub fn read_keys(&mut self, console: &mut Console) -> bool {
        loop {
            match console.keyboard.keys() {
                Keys::Typed(number, keys) => self.type_keys(number.unwrap_or(self.user), keys),
                Keys::Nothing => return true,
                Keys::Absent => return false,
            }
        }
    }

    /// Answers the last poll, or returns `None` if the machine is ahead of the wall and the keyboard cannot wait.
    /// `is_attended` says that someone other than a caller is waiting on the machine.
    pub fn reply(&mut self, console: &mut Console, is_attended: bool) -> Option<Reply> {
        self.connect(self.user);
        self.answer_calls();
        let mut inputs = std::mem::take(&mut self.news);
        for (number, line) in self.lines.iter_mut().enumerate() {
            if self.now.unread >> number & 1 == 1 {
                line.active = self.now;
            } else if !line.keys.is_empty() {
                let keys = line.keys.drain(..line.keys.len().min(u8::MAX.into()));
                inputs.push(TerminalInput::Keys(number as u8, keys.collect()));
                line.active = self.now;
            }
        }
        if !inputs.is_empty() {
            let wall = console.clock.now();
            if self.time_sent.is_none_or(|sent| sent.abs_diff(wall) >= TIME_SPACING) {
                self.time_sent = Some(wall);
                inputs.push(TerminalInput::Time((wall.as_millis() / 10) as u64));
            }
        } else if !(is_attended || self.has_callers()) || self.now.idle - self.disk_used.idle < DISK_DELAY {
            self.anchor = None;
        } else if !self.keep_pace(console) {
            return None;
        }
        Some(TerminalInput::encode(&inputs))
    }

    /// Waits until the wall has caught up with the machine's idle time, and says whether it could.
    fn keep_pace(&mut self, console: &mut Console) -> bool {
        let wall = console.clock.now();
        let due = self.anchor.map(|(then, idle)| then + Duration::from_micros(self.now.idle - idle));
        let Some(due) = due.filter(|due| due.abs_diff(wall) <= GREATEST_LAG) else {
            self.anchor = Some((wall, self.now.idle));
            return true;
        };
        let is_dozing = self.lines.iter().all(|line| self.now.idle - line.active.idle >= READY_IDLE);
        due <= wall || console.keyboard.pause((due - wall).max(if is_dozing { DOZE } else { Duration::ZERO }))
    }

    fn answer_calls(&mut self) {
        let Some(listener) = &self.listener else { return };
        if let Some(mut caller) = Caller::accept(listener) {
            let free =
                (0..self.lines.len()).filter(|&number| number != self.user && self.lines[number].caller.is_none());
            match free.min_by_key(|&number| self.lines[number].is_connected) {
                Some(number) => {
                    self.lines[number].caller = Some(caller);
                    self.connect(number);
                }
                None => {
                    caller.print(b"All the terminals are in use.\r\n");
                    caller.flush();
                }
            }
        }
        for (number, line) in self.lines.iter_mut().enumerate() {
            // A caller's keys stay in its socket until the machine has read the last ones.
            let is_drained = line.keys.is_empty() && self.now.unread >> number & 1 == 0;
            let Some(caller) = &mut line.caller else { continue };
            match caller.flush().then(|| if is_drained { caller.keys() } else { Some(Vec::new()) }).flatten() {
                Some(keys) => line.keys.extend(keys),
                None => {
                    (line.caller, line.is_connected) = (None, false);
                    line.keys.clear();
                    self.news.push(TerminalInput::HangUp(number as u8));
                }
            }
        }
    }
}
