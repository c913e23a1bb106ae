//! The server that stock GDB attaches to.
//!
//! GDB has no architecture for these machines and knows none of their languages. So it is shown a big-endian i386 that
//! has the real registers as extras, and is given an ELF file over the connection. That file describes two programs
//! at different addresses: the real code, for the processor and machine levels, and a synthetic one with an address
//! for each line of the user's language. At every stop the server makes up a call stack from the session's frames.
//!
//! Serve a program over a pair of streams. Here they hold GDB's `kill` packet; a socket's two halves would do as well:
//!
//! ```
//! use retrace_debugger::host::Console;
//! use retrace_debugger::launch::Launch;
//! use retrace_gdb::{DisconnectReason, Link, Options, Server};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("hello.ttm");
//! std::fs::write(&path, "#<PS;Hello>\n")?;
//! let mut options = Options::default();
//! options.cache = folder.path().join("sources");
//! let session = Launch::of_file(path).session(Console::silent(options.input.clone()))?;
//!
//! let mut server = Server::new(session, options)?;
//! let link = Link::new(&b"$k#6b"[..], std::io::sink());
//! assert!(matches!(server.serve(&link), DisconnectReason::Killed));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod architecture;
mod conditions;
mod console;
mod deprecated;
mod files;
mod keyboard;
mod link;
mod map;
mod memory;
mod monitor;
mod motion;
mod names;
mod points;
mod server;
mod sources;
mod stack;
mod stub;
mod symbols;

pub use architecture::Architecture;
pub use deprecated::*;
pub use keyboard::Input;
pub use link::Link;
pub use server::{DisconnectReason, Error, Options, Server};

/// Python for GDB, which adds the machine's own disassembly and registers and keeps GDB's symbols up to date.
pub const SCRIPT: &str = include_str!("script.py");
