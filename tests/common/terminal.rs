//! The binary on a terminal of its own.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use super::Folder;

/// A command that is running, and the other side of its terminal.
pub struct Terminal {
    pub child: Child,
    screen: File,
}

impl Terminal {
    /// Starts the binary with these arguments.
    pub fn open(folder: &Folder, arguments: &[&str]) -> Self {
        let pair = nix::pty::openpty(None, None).unwrap();
        let side = || pair.slave.try_clone().unwrap();
        let mut command = folder.command(arguments);
        command.env("HOME", folder.path(".")).env("TERM", "xterm").stdin(side()).stdout(side()).stderr(side());
        Self { child: command.spawn().unwrap(), screen: File::from(pair.master) }
    }

    /// Reads until some text has appeared.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        let (mut seen, mut byte) = (Vec::new(), [0]);
        while !seen.ends_with(text.as_bytes()) {
            let read = self.screen.read_exact(&mut byte);
            assert!(read.is_ok(), "{text:?} is not in {:?}", String::from_utf8_lossy(&seen));
            seen.extend(byte);
        }
        self
    }

    /// Types keys.
    pub fn strike(&mut self, keys: &str) -> &mut Self {
        self.screen.write_all(keys.as_bytes()).unwrap();
        self
    }
}
