//! Where a live run's standard input comes from.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use retrace_toolchain::text;

/// How long a wait for input lasts before the caller has its turn to notice Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
const CHUNK: usize = 64 << 10;
/// A longer line is passed on in pieces, so that input without line ends cannot fill the host's memory.
const MAX_LINE: usize = 1 << 20;
const CONTROL_Z: u8 = 0x1A;

/// What a keyboard has to give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Typed {
    /// A line, with its `\n`.
    Line(String),
    /// Nothing so far.
    Nothing,
    /// Input has ended.
    End,
    /// Input cannot be read; the text says why.
    Failed(String),
}

/// A source of lines.
pub trait Keyboard: Send {
    /// The next line. With `wait`, the machine has nothing else to do, so this may block for a moment.
    fn line(&mut self, wait: bool) -> Typed;

    /// Whether the next line has come already, so that nobody is waiting to see a prompt for it.
    fn has_line(&self) -> bool {
        false
    }

    /// What a person has typed on a machine's terminals, a key at a time. It never blocks.
    fn keys(&mut self) -> Keys {
        Keys::Absent
    }

    /// Lets about this much time pass for an idle system, or less if a key comes. If it returns false instead, the run
    /// pauses, and whoever drives it is to resume it later.
    fn pause(&mut self, _time: Duration) -> bool {
        false
    }
}

/// What a keyboard has to give to a machine with terminals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keys {
    /// Bytes for the line with this number, or with none for the user's own.
    Typed(Option<usize>, Vec<u8>),
    /// A person is there, and has typed no more.
    Nothing,
    /// Nobody types single keys. Any [lines](Keyboard::line) are typed as the system is ready for them.
    Absent,
}

/// A keyboard that another thread types on, through the [`Typist`] made with it.
#[derive(Debug)]
pub struct QueuedKeyboard {
    lines: Receiver<Typed>,
    keys: Receiver<Keys>,
    has_had_keys: bool,
}

/// The other end of a [`QueuedKeyboard`]. Input ends when every copy has been dropped.
#[derive(Clone, Debug)]
pub struct Typist(Sender<Typed>, Sender<Keys>);

impl QueuedKeyboard {
    /// A keyboard with nothing typed yet, and its typist.
    pub fn new() -> (Self, Typist) {
        let ((line_sender, lines), (key_sender, keys)) = (mpsc::channel(), mpsc::channel());
        (Self { lines, keys, has_had_keys: false }, Typist(line_sender, key_sender))
    }
}

impl Keyboard for QueuedKeyboard {
    /// Never blocks: whoever types is expected to resume the run.
    fn line(&mut self, _wait: bool) -> Typed {
        match self.lines.try_recv() {
            Ok(typed) => typed,
            Err(mpsc::TryRecvError::Empty) => Typed::Nothing,
            Err(mpsc::TryRecvError::Disconnected) => Typed::End,
        }
    }

    fn keys(&mut self) -> Keys {
        let keys = self.keys.try_recv().inspect(|_| self.has_had_keys = true);
        keys.unwrap_or(if self.has_had_keys { Keys::Nothing } else { Keys::Absent })
    }
}

impl Typist {
    /// Types bytes on one of a machine's [terminals](retrace_core::Machine::terminals), dialling in on it if need be.
    pub fn type_keys(&self, line: usize, keys: &[u8]) {
        // The run may be over, and then nobody is listening.
        let _ = self.1.send(Keys::Typed(Some(line), keys.to_vec()));
    }

    /// Types one line or several. Empty text is an empty line.
    pub fn type_text(&self, text: &str) {
        let text = text.replace("\r\n", "\n");
        for line in text.strip_suffix(['\n', '\r']).unwrap_or(&text).split(['\n', '\r']) {
            // The run may be over, and then nobody is listening.
            let _ = self.0.send(Typed::Line(format!("{line}\n")));
        }
    }

    /// Ends input.
    pub fn end(&self) {
        let _ = self.0.send(Typed::End);
    }
}

/// A keyboard that reads a file, pipe or terminal, decoded as any text file is. Its copies share one place in it.
///
/// A thread does the reading, so that waiting can be interrupted, and it reads only when more is wanted.
#[derive(Clone, Debug)]
pub struct StreamKeyboard(Arc<Mutex<Lines>>);

impl StreamKeyboard {
    /// A keyboard that has read nothing yet.
    pub fn new(mut stream: impl Read + Send + 'static) -> Self {
        let (demand, demands) = mpsc::sync_channel(1);
        let (deliver, chunks) = mpsc::channel();
        std::thread::spawn(move || demands.iter().try_for_each(|()| deliver.send(read_chunk(&mut stream))));
        Self(Arc::new(Mutex::new(Lines { demand, chunks, asked: false, splitter: Splitter::default() })))
    }
}

fn read_chunk(stream: &mut impl Read) -> std::io::Result<Vec<u8>> {
    let mut chunk = vec![0; CHUNK];
    loop {
        match stream.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            read => return Ok(chunk[..read?].to_vec()),
        }
    }
}

#[derive(Debug)]
struct Lines {
    demand: SyncSender<()>,
    chunks: Receiver<std::io::Result<Vec<u8>>>,
    /// The thread has been asked for a chunk, and has not yet answered.
    asked: bool,
    splitter: Splitter,
}

impl Keyboard for StreamKeyboard {
    fn line(&mut self, wait: bool) -> Typed {
        let lines = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match lines.splitter.ready.pop_front() {
                Some(typed) => return typed,
                None if lines.splitter.ended => return Typed::End,
                None => {}
            }
            // Even a poll gives a fresh demand its moment, so that input that is already there is always found.
            let fresh = !std::mem::replace(&mut lines.asked, true) && lines.demand.send(()).is_ok();
            match lines.chunks.recv_timeout(if wait || fresh { PATIENCE } else { Duration::ZERO }) {
                Ok(Ok(chunk)) => lines.splitter.push(&chunk),
                Ok(Err(error)) => lines.splitter.fail(text::describe(&error)),
                Err(RecvTimeoutError::Timeout) => return Typed::Nothing,
                Err(RecvTimeoutError::Disconnected) => return Typed::End,
            }
            lines.asked = false;
        }
    }

    fn has_line(&self) -> bool {
        !self.0.lock().unwrap_or_else(PoisonError::into_inner).splitter.ready.is_empty()
    }

    fn pause(&mut self, time: Duration) -> bool {
        std::thread::sleep(time);
        true
    }
}

/// Cuts bytes into lines as they arrive.
#[derive(Debug, Default)]
struct Splitter {
    ready: VecDeque<Typed>,
    unfinished: Vec<u8>,
    /// Whether the text can be decoded only when it is complete; unknown until its first bytes.
    whole: Option<bool>,
    after_return: bool,
    /// Lines end in CR CR LF, as those of a file do that was converted twice.
    doubles_returns: bool,
    /// A Ctrl-Z and the line ends since, which are dropped if nothing else follows.
    ending: Vec<u8>,
    ended: bool,
}

impl Splitter {
    /// Takes the next bytes; none at the end.
    fn push(&mut self, chunk: &[u8]) {
        self.ended = chunk.is_empty();
        if *self.whole.get_or_insert_with(|| text::needs_whole_file(chunk)) {
            self.unfinished.extend_from_slice(chunk);
            if self.ended || self.unfinished.len() > text::MAX_TEXT {
                match text::decode(&std::mem::take(&mut self.unfinished)) {
                    Ok(text) => self.ready.extend(text.split_inclusive('\n').map(|line| Typed::Line(line.into()))),
                    Err(error) => self.fail(error.to_string()),
                }
            }
            return;
        }
        let mut bytes = std::mem::take(&mut self.ending);
        bytes.extend_from_slice(chunk);
        let padding = bytes.iter().rev().take(CHUNK).take_while(|byte| b"\x1A\r\n\0".contains(byte)).count();
        if let Some(at) = (bytes.len() - padding..bytes.len()).find(|&at| bytes[at] == CONTROL_Z) {
            self.ending = bytes.split_off(at);
        }
        self.split(&bytes);
        if self.ended && !text::decode_line(&self.unfinished).is_empty() {
            self.finish_line("\n");
        }
    }

    fn split(&mut self, bytes: &[u8]) {
        for (at, &byte) in bytes.iter().enumerate() {
            match (std::mem::replace(&mut self.after_return, byte == b'\r'), byte) {
                (true, b'\n') => {}
                (true, b'\r') if self.doubles_returns || bytes.get(at + 1) == Some(&b'\n') => {
                    self.doubles_returns = true
                }
                (_, b'\n' | b'\r') => self.finish_line("\n"),
                _ if self.unfinished.len() >= MAX_LINE && byte.is_ascii() => {
                    self.finish_line("");
                    self.unfinished.push(byte);
                }
                _ if self.unfinished.len() >= 2 * MAX_LINE => return self.fail("it is not text".to_owned()),
                _ => self.unfinished.push(byte),
            }
        }
    }

    fn finish_line(&mut self, end: &str) {
        self.ready.push_back(Typed::Line(text::decode_line(&self.unfinished).into_owned() + end));
        self.unfinished.clear();
    }

    fn fail(&mut self, cause: String) {
        self.ready.push_back(Typed::Failed(cause));
        self.ended = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_the_same_wherever_the_chunks_are_cut() {
        let utf16: Vec<u8> = "\u{FEFF}né\r\n\r\nlast".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in ["\u{FEFF}né\r\n\r\nlast\r\n\x1A".as_bytes(), b"n\xE9\r\rlast\x1A\r", &utf16] {
            for size in 3..bytes.len() {
                let mut splitter = Splitter::default();
                bytes.chunks(size).chain([&[][..]]).for_each(|chunk| splitter.push(chunk));
                assert_eq!(splitter.ready, ["né\n", "\n", "last\n"].map(|line| Typed::Line(line.into())));
            }
        }
    }

    #[test]
    fn a_queue_gives_what_was_typed_and_then_waits() {
        let (mut keyboard, typist) = QueuedKeyboard::new();
        typist.type_text("one\r\ntwo");
        let typed = [(); 3].map(|()| keyboard.line(true));
        assert_eq!(typed, [Typed::Line("one\n".into()), Typed::Line("two\n".into()), Typed::Nothing]);
        drop(typist);
        assert_eq!(keyboard.line(true), Typed::End);
    }
}
