//! The table of open streams.

use super::Refusal;
use super::documents::NamedText;
use super::files::{Path, restore_path, save_path};
use super::records::Records;
use super::spool::Spool;
use crate::{STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, State, StateError, StateReader};

/// The number of the first stream that is not a standard one.
const FIRST_OPENED: usize = 4;
const MAX_OPEN: usize = 250;

/// The number by which a guest knows an open stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stream(pub usize);

impl Stream {
    /// Standard input, which is always open.
    pub const INPUT: Self = Self(1);
    /// Standard output, which is always open.
    pub const OUTPUT: Self = Self(2);
    /// Standard error, which is always open.
    pub const ERROR: Self = Self(3);

    pub(super) fn standard(unit: &str) -> Option<Self> {
        match unit {
            STANDARD_INPUT => Some(Self::INPUT),
            STANDARD_OUTPUT => Some(Self::OUTPUT),
            STANDARD_ERROR => Some(Self::ERROR),
            _ => None,
        }
    }

    pub(super) fn not_open(self, purpose: &str) -> Refusal {
        Refusal::Fault(format!("stream {} is not open for {purpose}", self.0))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Open {
    Closed,
    Reader { source: NamedText, position: usize },
    Writer { path: Path, text: Spool },
    Printer { unit: String },
    Records(Records),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Streams(Vec<Open>);

impl Streams {
    pub fn add(&mut self, open: Open) -> Result<Option<Stream>, Refusal> {
        let place = self.0.iter().position(|open| matches!(open, Open::Closed)).unwrap_or(self.0.len());
        match self.0.get_mut(place) {
            Some(free) => *free = open,
            None if place < MAX_OPEN => self.0.push(open),
            None => return Err(Refusal::Fault(format!("the program has more than {MAX_OPEN} streams open"))),
        }
        Ok(Some(Stream(FIRST_OPENED + place)))
    }

    pub fn get(&mut self, stream: Stream) -> Option<&mut Open> {
        self.0.get_mut(stream.0.checked_sub(FIRST_OPENED)?)
    }

    pub fn reader(&mut self, stream: Stream) -> Result<(&NamedText, &mut usize), Refusal> {
        match self.get(stream) {
            Some(Open::Reader { source, position }) => Ok((source, position)),
            _ => Err(stream.not_open("reading")),
        }
    }

    /// Each stream that is open for reading, with its text and how much of that has been read.
    pub fn readers(&self) -> impl Iterator<Item = (Stream, &NamedText, usize)> {
        self.numbers().zip(&self.0).filter_map(|(stream, open)| match open {
            Open::Reader { source, position } => Some((stream, source, *position)),
            _ => None,
        })
    }

    /// Every number that has been given out.
    pub fn numbers(&self) -> impl Iterator<Item = Stream> + use<> {
        (FIRST_OPENED..FIRST_OPENED + self.0.len()).map(Stream)
    }

    pub fn held(&self) -> usize {
        let size = |open: &Open| match open {
            Open::Reader { source, .. } => source.text.len(),
            Open::Writer { text, .. } => text.len(),
            Open::Records(records) => records.held(),
            Open::Closed | Open::Printer { .. } => 0,
        };
        self.0.iter().map(size).sum()
    }

    pub fn save(&self, state: &mut State) {
        state.put_list(&self.0, |open, state| match open {
            Open::Closed => state.put(0u8),
            Open::Reader { source, position } => {
                state.put(1u8);
                source.save(state);
                state.put_size(*position);
            }
            Open::Writer { path, text } => {
                state.put(2u8);
                save_path(path, state);
                text.save(state);
            }
            Open::Printer { unit } => {
                state.put(3u8);
                state.put_bytes(unit);
            }
            Open::Records(records) => {
                state.put(4u8);
                records.save(state);
            }
        });
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let open = |reader: &mut StateReader<'_>| {
            Ok(match reader.at_most::<u8>(4)? {
                0 => Open::Closed,
                1 => {
                    let source = NamedText::restore(reader)?;
                    Open::Reader { position: reader.at_most(source.text.len() as u64)?, source }
                }
                2 => Open::Writer { path: restore_path(reader)?, text: Spool::restore(reader)? },
                3 => Open::Printer { unit: reader.string()? },
                _ => Open::Records(Records::restore(reader)?),
            })
        };
        reader.list(open).map(Self)
    }
}

/// Up to `limit` characters from `position` on, stopping after a `\n`.
pub(super) fn take_line<'a>(text: &'a [u8], position: &mut usize, limit: usize) -> &'a [u8] {
    let rest = &text[*position..];
    let line = rest[..rest.len().min(limit)].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    *position += line.len();
    line
}
