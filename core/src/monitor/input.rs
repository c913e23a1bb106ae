//! Standard input.

use std::borrow::Cow;

use super::Document;
use super::spool::Spool;
use super::streams::take_line;
use crate::{Blob, Reply, Request, STANDARD_INPUT, State, StateError, StateReader};

/// How much of standard input is kept for the debugger to show. The guest may read any amount.
const MAX_KEPT: usize = 16 << 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Input {
    kept: Spool,
    /// The text that arrived last, and how much of it has been read.
    latest: Blob,
    position: usize,
    /// Characters read in all.
    offset: u64,
    ended: bool,
    /// A poll has just been answered with nothing.
    idle: bool,
}

impl Input {
    pub fn whole(text: Blob) -> Self {
        let mut input = Self { ended: true, ..Self::default() };
        input.supply(Reply::Data(text));
        input
    }

    pub fn supply(&mut self, reply: Reply) {
        self.idle = reply == Reply::Nothing;
        match reply {
            Reply::Data(text) => {
                self.kept.push(&text[..text.len().min(MAX_KEPT.saturating_sub(self.kept.len()))]);
                (self.latest, self.position) = (text, 0);
            }
            Reply::End => self.ended = true,
            Reply::Nothing => {}
        }
    }

    fn must_wait(&self) -> bool {
        self.position == self.latest.len() && !self.ended
    }

    /// Up to `limit` characters of one line; none at the end of input.
    pub fn read(&mut self, limit: usize) -> Result<&[u8], Request> {
        if self.must_wait() {
            return Err(Request::Line);
        }
        let text = take_line(&self.latest, &mut self.position, limit);
        self.offset = self.offset.saturating_add(text.len() as u64);
        Ok(text)
    }

    pub fn discard_rest_of_line(&mut self) {
        if self.latest[..self.position].last().is_some_and(|&last| last != b'\n') {
            let rest = take_line(&self.latest, &mut self.position, usize::MAX);
            self.offset = self.offset.saturating_add(rest.len() as u64);
        }
    }

    pub fn ready(&mut self) -> Result<bool, Request> {
        if self.must_wait() && !std::mem::take(&mut self.idle) { Err(Request::Poll) } else { Ok(!self.must_wait()) }
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn document(&self) -> Document<'_> {
        Document { name: STANDARD_INPUT, text: Cow::Owned(self.kept.to_vec()) }
    }

    pub fn save(&self, state: &mut State) {
        self.kept.save(state);
        state.put_blob(&self.latest);
        state.put_size(self.position);
        state.put(self.offset);
        state.put(self.ended);
        state.put(self.idle);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let kept = Spool::restore(reader)?;
        let latest = reader.blob()?;
        let position = reader.at_most(latest.len() as u64)?;
        Ok(Self { kept, latest, position, offset: reader.get()?, ended: reader.flag()?, idle: reader.flag()? })
    }
}
