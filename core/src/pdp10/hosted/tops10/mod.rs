//! The monitor calls of TOPS-10. See `docs/systems/tops10.md`.

mod buffers;
mod calls;
mod channels;
mod devices;
mod disk;
mod revision1;
mod segments;
mod state;
mod terminal;
mod transfer;
mod traps;
mod words;

use super::files::call_again;
use super::{Job, User, answer, illegal, load, store};
use crate::codes::sixbit;
use crate::monitor::{Refusal, Served};
use crate::pdp10::opcodes::{CALL, CALLI, TTCALL};
use crate::pdp10::word::code;
use crate::{Address, Correction, Request, Word};
use state::Core;
pub(super) use state::Tops10;

const PROJECT_AND_PROGRAMMER: Word = 0o10_000_010;
const SYSTEM_AREA: Word = 0o1_000_004;
/// The unit on which the loader provides the name of a saved program.
const TITLE: &str = "title";

/// Why a call has not been performed.
enum Unfinished {
    Refused(Refusal),
    /// It has more to ask of the host, and is to be made again in the next step.
    Again,
    /// It reads from the terminal, whose input has ended.
    NoInput,
}

type Attempt<T> = Result<T, Unfinished>;

impl From<Refusal> for Unfinished {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Request> for Unfinished {
    fn from(request: Request) -> Self {
        Self::Refused(request.into())
    }
}

fn sixbit_name(word: Word) -> String {
    String::from_utf8_lossy(&sixbit::unpack(word)).trim_end().to_owned()
}

fn sixbit_word(name: &str) -> Word {
    sixbit::pack(name.as_bytes()).first().copied().unwrap_or(0)
}

/// Gives a result in an accumulator, and takes the normal return.
fn succeed(user: User<'_, '_>, accumulator: Address, word: Word) -> Result<(), Refusal> {
    user.skip_if(true);
    answer(user, accumulator, word)
}

impl Job {
    /// Performs a UUO from 040 to 077.
    pub(super) fn tops10_call(&mut self, user: User<'_, '_>, uuo: Word) -> Result<Served, Refusal> {
        if code(uuo) == TTCALL {
            return self.teletype(user, uuo);
        }
        if !self.monitor.revision.has(Correction::Tops10Programs) {
            return self.call_of_revision_1(user, uuo);
        }
        let is_first = self.tops10.core.is_none();
        self.tops10.core.get_or_insert_with(|| Core::as_loaded(user));
        self.tops10.has_asked = false;
        let attempt = match code(uuo) {
            CALL | CALLI => self.call(user, uuo),
            _ => self.use_channel(user, uuo).map(|()| Served::Done),
        };
        match attempt {
            Ok(served) => {
                self.tops10.answers.clear();
                Ok(served)
            }
            Err(Unfinished::Again) => {
                call_again(user);
                Ok(Served::Done)
            }
            Err(Unfinished::NoInput) => Ok(self.end_for_lack_of_input()),
            Err(Unfinished::Refused(refusal)) => {
                self.tops10.core.take_if(|_| is_first);
                Err(refusal)
            }
        }
    }

    /// The name of the saved program that the run began with, if it began with one.
    fn saved_name(&self) -> Option<Word> {
        self.monitor.provided_text(TITLE).map(|name| sixbit_word(&String::from_utf8_lossy(name)))
    }

    fn program_name(&self) -> Word {
        Some(self.tops10.name).filter(|&name| name != 0).or(self.saved_name()).unwrap_or(0)
    }

    /// What EXIT does to the channels.
    fn release_channels(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        Vec::from_iter(self.tops10.channels.keys().copied()).into_iter().try_for_each(|it| self.release(user, it))
    }

    /// Keeps what has been written of each open file, when the job ends without EXIT. A saved program's files are
    /// dropped, as TOPS-10 would drop them, since an editor that is left half way must not spoil the old text.
    pub(super) fn keep_unclosed_files(&mut self) -> Result<(), Refusal> {
        let files = std::mem::take(&mut self.tops10.channels).into_values().filter_map(|channel| channel.output);
        if self.saved_name().is_some() { Ok(()) } else { files.into_iter().try_for_each(|it| self.store_file(&it)) }
    }
}
