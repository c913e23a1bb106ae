//! A connection to GDB. It is read by a thread of its own, so that Ctrl-C is seen while the machine runs.

use std::io::{self, BufReader, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use retrace_snapshot::Control;
use retrace_toolchain::text;

/// The size of the largest packet that GDB may send.
pub(crate) const LONGEST_PACKET: usize = 16 << 10;
/// The same, with its framing.
pub(crate) const LONGEST_FRAMED: usize = LONGEST_PACKET + "$#00".len();
/// GDB gives up on a reply after two seconds of silence.
const HEARTBEAT: Duration = Duration::from_millis(400);
/// GDB waits for each answer, so only a client that does not can get this far ahead.
const MAX_WAITING: usize = 16;
/// Bytes of console text in one packet.
const CONSOLE_PIECE: usize = 4096;
const CONTROL_C: u8 = 3;

/// A connection to one GDB. From the moment that it is made, it keeps GDB from timing out.
pub struct Link {
    packets: Receiver<Vec<u8>>,
    pub(crate) writer: Writer,
}

/// The sending side, and what the threads share.
#[derive(Clone)]
pub(crate) struct Writer(Arc<Shared>);

struct Shared {
    /// The stream, and a packet that is being put together for it.
    out: Mutex<(Box<dyn Write + Send>, Vec<u8>)>,
    control: Control,
    /// GDB is waiting for a reply, and not for the machine to stop.
    is_awaited: AtomicBool,
    is_interrupted: AtomicBool,
    is_closed: AtomicBool,
    /// Whether anything has been taken from GDB, and whether the stream ended when more was wanted.
    has_begun: AtomicBool,
    has_ended: AtomicBool,
}

impl Link {
    /// A link over the two directions of a stream.
    pub fn new(reader: impl Read + Send + 'static, writer: impl Write + Send + 'static) -> Self {
        let shared = Arc::new(Shared {
            out: Mutex::new((Box::new(writer), Vec::new())),
            control: Control::default(),
            is_awaited: AtomicBool::new(true),
            is_interrupted: AtomicBool::new(false),
            is_closed: AtomicBool::new(false),
            has_begun: AtomicBool::new(false),
            has_ended: AtomicBool::new(false),
        });
        let (sender, packets) = mpsc::sync_channel(MAX_WAITING);
        let (listening, beating) = (Arc::downgrade(&shared), Arc::downgrade(&shared));
        std::thread::spawn(move || listen(reader, &sender, &listening));
        std::thread::spawn(move || beat(&beating));
        Self { packets, writer: Writer(shared) }
    }

    /// The handle that interrupts whatever is being done for this GDB.
    pub fn control(&self) -> &Control {
        &self.writer.0.control
    }

    /// A function with which another thread ends the connection, as if GDB had gone.
    #[doc(hidden)]
    pub fn closer(&self) -> impl Fn() + Send + 'static + use<> {
        let shared = Arc::downgrade(&self.writer.0);
        move || {
            if let Some(shared) = shared.upgrade() {
                shared.is_closed.store(true, SeqCst);
                shared.control.interrupt();
            }
        }
    }

    /// Whether a GDB was there, and went without `kill` or `detach`.
    #[doc(hidden)]
    pub fn was_cut(&self) -> bool {
        self.writer.0.has_begun.load(SeqCst) && self.writer.0.has_ended.load(SeqCst)
    }

    /// Waits for a packet, or for a byte that belongs to none.
    pub(crate) fn receive(&self) -> Option<Vec<u8>> {
        self.writer.stop_heartbeat();
        let packet = loop {
            match self.packets.recv_timeout(HEARTBEAT) {
                Ok(packet) => break packet,
                Err(RecvTimeoutError::Timeout) if !self.writer.0.is_closed.load(SeqCst) => {}
                Err(_) => {
                    self.writer.0.has_ended.store(true, SeqCst);
                    return None;
                }
            }
        };
        self.writer.0.has_begun.store(true, SeqCst);
        self.writer.0.is_awaited.store(true, SeqCst);
        self.writer.resume();
        Some(packet)
    }
}

fn listen(reader: impl Read, packets: &SyncSender<Vec<u8>>, shared: &Weak<Shared>) {
    let interrupt = |flag: fn(&Shared) -> &AtomicBool| {
        if let Some(shared) = shared.upgrade() {
            flag(&shared).store(true, SeqCst);
            shared.control.interrupt();
        }
    };
    let mut packet = Vec::new();
    for byte in BufReader::new(reader).bytes().map_while(Result::ok) {
        match byte {
            CONTROL_C if packet.is_empty() => interrupt(|shared| &shared.is_interrupted),
            b'+' if packet.is_empty() => {}
            _ => packet.push(byte),
        }
        let is_unfinished = matches!(packet[..], [] | [b'$', ..]) && !matches!(packet[..], [.., b'#', _, _]);
        if (!is_unfinished || packet.len() > LONGEST_FRAMED) && packets.send(std::mem::take(&mut packet)).is_err() {
            return;
        }
    }
    interrupt(|shared| &shared.is_closed);
}

/// GDB passes over bytes between packets, and each starts its clock again.
fn beat(shared: &Weak<Shared>) {
    loop {
        std::thread::sleep(HEARTBEAT);
        let Some(writer) = shared.upgrade().map(Writer) else { return };
        let (stream, _) = &mut *writer.out();
        if writer.0.is_awaited.load(SeqCst) && stream.write_all(b" ").and_then(|()| stream.flush()).is_err() {
            return;
        }
    }
}

impl Writer {
    fn out(&self) -> MutexGuard<'_, (Box<dyn Write + Send>, Vec<u8>)> {
        self.0.out.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A GDB that is waiting for a stop has no time limit, and reading stray bytes would keep it from its user.
    pub fn stop_heartbeat(&self) {
        self.0.is_awaited.store(false, SeqCst);
    }

    /// Lets the session work again after an interruption, unless there is nobody left to work for.
    pub fn resume(&self) {
        self.0.control.resume();
        if self.0.is_closed.load(SeqCst) {
            self.0.control.interrupt();
        }
    }

    /// Whether Ctrl-C has come since this was last asked.
    pub fn take_interruption(&self) -> bool {
        self.0.is_interrupted.swap(false, SeqCst)
    }

    /// Sends a packet for which gdbstub has no means.
    pub fn send(&self, body: &str) -> io::Result<()> {
        let sum = body.bytes().fold(0, u8::wrapping_add);
        write!(self.out().1, "${body}#{sum:02x}")?;
        self.send_buffer()
    }

    /// Prints text on GDB's console, which takes it while the machine runs or a `monitor` command does.
    pub fn print(&self, content: &str) {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        for piece in text::harmless(content).as_bytes().chunks(CONSOLE_PIECE) {
            let digits = piece.iter().flat_map(|byte| [byte >> 4, byte & 0xF]).map(|it| DIGITS[usize::from(it)]);
            // The reply that follows meets the same error, and reports it.
            if self.send(&[b'O'].into_iter().chain(digits).map(char::from).collect::<String>()).is_err() {
                return self.0.control.interrupt();
            }
        }
    }

    pub fn send_buffer(&self) -> io::Result<()> {
        let (stream, buffer) = &mut *self.out();
        stream.write_all(&std::mem::take(buffer)).and_then(|()| stream.flush())
    }
}

impl gdbstub::conn::Connection for Writer {
    type Error = io::Error;

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.out().1.push(byte);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_buffer()
    }
}
