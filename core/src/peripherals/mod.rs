//! What the devices of an operating system have in common on every machine: disks and terminals.
//!
//! [`Request`](crate::Request) and [`Output`](crate::Output) are closed, and are part of the format of recordings. So what
//! these devices ask and put out travels in them, under a path whose second name is empty, which no guest can write.

mod disk;
mod terminals;
#[cfg(test)]
mod tests;

pub(crate) use disk::BlockBuffer;
pub use disk::{BlockRead, BlockWrite, ImageFormat, LONGEST_BLOCK};
pub(crate) use terminals::{Key, Terminals};
pub use terminals::{MOST_LINES, TerminalInput, TerminalPoll};

/// A place outside storage and the registers, which data comes from or goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Port<'a> {
    /// A word of a disk or drum.
    Disk {
        /// The unit's name.
        unit: &'a str,
        /// Where in the image the word's first byte is.
        offset: u64,
    },
    /// A key that was typed on a terminal.
    Key {
        /// The line's place in [`Machine::terminals`](crate::Machine::terminals).
        line: usize,
        /// How many bytes had been typed on that line before it.
        number: u64,
    },
    /// A character that is sent to a terminal.
    Screen {
        /// The line's place in [`Machine::terminals`](crate::Machine::terminals).
        line: usize,
        /// How many bytes had been sent on that line before it.
        number: u64,
    },
}

/// The path that carries a request or an output of some kind, with its numbers.
fn path(unit: &str, kind: &str, numbers: &[u64]) -> Vec<String> {
    [unit, "", kind].map(str::to_owned).into_iter().chain(numbers.iter().map(u64::to_string)).collect()
}

/// The reverse of [`path`]: the unit and the numbers, if the path is of this kind.
fn parse_path<'a, const COUNT: usize>(path: &'a [String], kind: &str) -> Option<(&'a str, [u64; COUNT])> {
    let [unit, empty, found, digits @ ..] = path else { return None };
    let digits: &[String; COUNT] = digits.try_into().ok().filter(|_| empty.is_empty() && found == kind)?;
    let mut numbers = [0; COUNT];
    for (number, digits) in numbers.iter_mut().zip(digits) {
        *number = digits.parse().ok()?;
    }
    Some((unit, numbers))
}
