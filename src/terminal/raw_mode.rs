//! The user's real terminal, read a key at a time.

#[cfg(unix)]
pub(super) use unix::*;

#[cfg(not(unix))]
pub(super) use other::*;

#[cfg(unix)]
mod unix {
    use std::io;
    use std::os::fd::AsFd;
    use std::time::Duration;

    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
    use nix::sys::termios::{SetArg, Termios, cfmakeraw, tcgetattr, tcsetattr};

    /// While there is one, every key reaches Retrace at once and is not echoed. A line feed that is printed still starts a
    /// new line.
    pub struct RawMode(Termios);

    impl RawMode {
        pub fn enter() -> Option<Self> {
            let old = tcgetattr(io::stdin()).ok()?;
            let mut raw = old.clone();
            cfmakeraw(&mut raw);
            raw.output_flags = old.output_flags;
            tcsetattr(io::stdin(), SetArg::TCSANOW, &raw).ok().map(|()| Self(old))
        }

        /// The keys that have been typed, or `None` if the terminal has gone.
        pub fn keys(&self) -> Option<Vec<u8>> {
            let mut keys = [0; 256];
            match has_input(Duration::ZERO).then(|| nix::unistd::read(io::stdin(), &mut keys)) {
                Some(Ok(count)) => (count > 0).then(|| keys[..count].to_vec()),
                None | Some(Err(nix::Error::EINTR)) => Some(Vec::new()),
                Some(Err(_)) => None,
            }
        }
    }

    impl Drop for RawMode {
        fn drop(&mut self) {
            // The terminal may have gone.
            let _ = tcsetattr(io::stdin(), SetArg::TCSANOW, &self.0);
        }
    }

    /// Whether there is something to read on standard input within some time.
    pub fn has_input(time: Duration) -> bool {
        let timeout = PollTimeout::try_from(time.as_micros().div_ceil(1000)).unwrap_or(PollTimeout::MAX);
        poll(&mut [PollFd::new(io::stdin().as_fd(), PollFlags::POLLIN)], timeout) == Ok(1)
    }
}

/// Elsewhere the terminal gives whole lines only.
#[cfg(not(unix))]
mod other {
    use std::time::Duration;

    pub enum RawMode {}

    impl RawMode {
        pub fn enter() -> Option<Self> {
            None
        }

        pub fn keys(&self) -> Option<Vec<u8>> {
            match *self {}
        }
    }

    /// There is no asking here, so a machine that has other work finds nothing, and one that has none blocks.
    pub fn has_input(time: Duration) -> bool {
        !time.is_zero()
    }
}
