//! Serving a machine's terminals by telnet. Nothing here blocks or has a thread: each poll of the machine looks at the sockets.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};

const COMMAND: u8 = 255;
const WILL: u8 = 251;
const WONT: u8 = 252;
const DO: u8 = 253;
const DONT: u8 = 254;
const BEGIN_OPTION: u8 = 250;
const END_OPTION: u8 = 240;
const INTERRUPT: u8 = 244;
const ECHO: u8 = 1;
const NO_GO_AHEAD: u8 = 3;
const CONTROL_C: u8 = 3;

/// A caller who leaves this many bytes unread is hung up, so that the machine need never wait for one.
const MOST_UNSENT: usize = 4 << 20;

/// Listens on `[ADDRESS:]PORT`, which is on loopback unless it has an address.
pub(super) fn listen(place: &str) -> io::Result<TcpListener> {
    let addresses: Vec<_> = match place.parse::<u16>() {
        Ok(port) => vec![SocketAddr::from((Ipv4Addr::LOCALHOST, port))],
        Err(_) if place.contains(':') => place.to_socket_addrs()?.collect(),
        Err(_) => return Err(io::Error::other("give a port up to 65535, or ADDRESS:PORT")),
    };
    let listener = TcpListener::bind(&addresses[..])?;
    listener.set_nonblocking(true).map(|()| listener)
}

/// Where the caller's bytes have got to in the protocol.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Text,
    /// A client sends Return as CR LF or CR NUL.
    AfterReturn,
    Command,
    Option(u8),
    Parameters,
    ParametersCommand,
}

/// One connection.
pub(super) struct Caller {
    stream: TcpStream,
    state: State,
    unsent: Vec<u8>,
}

impl Caller {
    /// The next caller, if one is waiting. It is asked to send each key at once, and to leave echoing to the machine.
    pub fn accept(listener: &TcpListener) -> Option<Self> {
        let (stream, _) = listener.accept().ok()?;
        stream.set_nonblocking(true).and_then(|()| stream.set_nodelay(true)).ok()?;
        Some(Self { stream, state: State::Text, unsent: vec![COMMAND, WILL, ECHO, COMMAND, WILL, NO_GO_AHEAD] })
    }

    pub fn print(&mut self, text: &[u8]) {
        self.unsent.extend(text.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == COMMAND))));
    }

    /// Sends what it can, and says whether the caller is still there.
    pub fn flush(&mut self) -> bool {
        if self.unsent.is_empty() {
            return true;
        }
        match self.stream.write(&self.unsent) {
            Ok(count) => drop(self.unsent.drain(..count)),
            Err(error) if is_temporary(&error) => {}
            Err(_) => return false,
        }
        self.unsent.len() <= MOST_UNSENT
    }

    /// The keys that have been typed, or `None` if the caller has gone.
    pub fn keys(&mut self) -> Option<Vec<u8>> {
        let mut bytes = [0; 255];
        match self.stream.read(&mut bytes) {
            Ok(0) => None,
            Ok(count) => Some(bytes[..count].iter().filter_map(|&byte| self.key(byte)).collect()),
            Err(error) => is_temporary(&error).then(Vec::new),
        }
    }

    fn key(&mut self, byte: u8) -> Option<u8> {
        let (state, key) = match (self.state, byte) {
            (State::Text | State::AfterReturn, COMMAND) => (State::Command, None),
            (State::AfterReturn, b'\n' | 0) => (State::Text, None),
            (State::Text | State::AfterReturn, b'\r') => (State::AfterReturn, Some(byte)),
            (State::Text | State::AfterReturn, _) | (State::Command, COMMAND) => (State::Text, Some(byte)),
            (State::Command, INTERRUPT) => (State::Text, Some(CONTROL_C)),
            (State::Command, WILL..=DONT) => (State::Option(byte), None),
            (State::Command, BEGIN_OPTION) => (State::Parameters, None),
            (State::Option(verb), _) => {
                match (verb, byte) {
                    (DO, ECHO | NO_GO_AHEAD) | (WONT | DONT, _) => {}
                    (DO, _) => self.unsent.extend([COMMAND, WONT, byte]),
                    _ => self.unsent.extend([COMMAND, DONT, byte]),
                }
                (State::Text, None)
            }
            (State::Parameters, COMMAND) => (State::ParametersCommand, None),
            (State::Command, _) | (State::ParametersCommand, END_OPTION) => (State::Text, None),
            (State::Parameters | State::ParametersCommand, _) => (State::Parameters, None),
        };
        self.state = state;
        key
    }
}

fn is_temporary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
