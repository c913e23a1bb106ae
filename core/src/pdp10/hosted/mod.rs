//! The calls of a hosted program: the monitor's portable entry, and the simpler services of DEC's two systems.

mod files;
mod later;
mod tops10;
mod tops20;

use super::bus::{Bus, Mapped};
use super::execute::Processor;
use super::opcodes::{CALLI, JRST, JSYS};
use super::paper::Paper;
use super::word::{HALF, accumulator, code, right};
use super::{MICROSECONDS_A_STEP, disassemble};
use crate::monitor::{GuestMemory, Monitor, Refusal, Served};
use crate::{
    Address, Correction, Ending, MachineKind, Request, Revision, STANDARD_OUTPUT, State, StateError, StateReader, Word,
};
use files::{Files, Lookahead};
use tops10::Tops10;

/// `CALLI AC,-1`.
const PORTABLE_ENTRY: Address = HALF;
const END_OF_FILE: u8 = 0o32;
type User<'a, 'b> = &'a mut Processor<Mapped<'b>>;

/// The monitor, with the state of the job's teletype and files.
#[derive(Clone, Debug, Default)]
pub(super) struct Job {
    pub monitor: Monitor,
    paper: Paper,
    keyboard: Lookahead,
    /// The program has had the control-Z that ends its input.
    told_of_end: bool,
    files: Files,
    /// Why the last JSYS to fail did so.
    last_error: u32,
    tops10: Tops10,
}

fn illegal(uuo: Word) -> Refusal {
    Refusal::Fault(match code(uuo) {
        0o040..=0o077 | JSYS => format!("{} is a monitor call that Retrace does not provide", disassemble(uuo).text),
        JRST | 0o700.. => format!("{} is not allowed in user mode", disassemble(uuo).text),
        _ => format!("the word {uuo:012o} is not an instruction"),
    })
}

fn bad_address<Any>(_: Any) -> Refusal {
    Refusal::Fault("a monitor call names an address outside storage".to_owned())
}

fn load(user: User<'_, '_>, address: Address) -> Result<Word, Refusal> {
    user.bus.read(address & HALF).map_err(bad_address)
}

fn store(user: User<'_, '_>, address: Address, word: Word) -> Result<(), Refusal> {
    user.bus.write(address & HALF, word).map_err(bad_address)
}

/// Gives the program a word from outside the machine.
fn answer(user: User<'_, '_>, address: Address, word: Word) -> Result<(), Refusal> {
    user.bus.observer.input();
    store(user, address, word)
}

impl Job {
    pub fn new(revision: Revision) -> Self {
        Self { monitor: Monitor::new(revision), ..Self::default() }
    }

    /// Performs the UUO at `address`.
    pub fn serve(&mut self, user: User<'_, '_>, uuo: Word, address: Address) -> Served {
        let served = match code(uuo) {
            CALLI if right(uuo) == PORTABLE_ENTRY => return self.portable_entry(user, accumulator(uuo)),
            JRST if accumulator(uuo) == 4 => return self.halt(address),
            0o040..=0o077 => self.tops10_call(user, uuo),
            JSYS => self.jsys(user, uuo),
            _ => later::simulate(user, uuo).map(|()| Served::Done),
        };
        match served {
            Ok(served) => served,
            Err(Refusal::Request(request)) => Served::Request(request),
            Err(Refusal::Fault(fault)) => Served::Ended(self.fail(&fault, address)),
        }
    }

    pub fn halt(&mut self, address: Address) -> Served {
        self.end(format!("the program halted at {address:06o}"))
    }

    pub fn fail(&mut self, fault: &str, address: Address) -> Ending {
        self.monitor.fail(format!("{fault}, at user PC {address:06o}"))
    }

    fn end(&mut self, reason: String) -> Served {
        if let Err(Refusal::Fault(fault)) = self.keep_unclosed_files() {
            return Served::Ended(self.monitor.fail(fault));
        }
        Served::Ended(match self.monitor.exit(0) {
            Ending::Normal(_) => Ending::Normal(reason),
            failure => failure,
        })
    }

    fn portable_entry(&mut self, user: User<'_, '_>, accumulator: Address) -> Served {
        let block = right(user.bus.pointer(accumulator));
        let Mapped { bytes, marks, observer, devices, .. } = &mut user.bus;
        let mut memory = GuestMemory { kind: MachineKind::Pdp10, bytes, marks, observer: &mut **observer };
        self.monitor.call(&mut memory, block, devices.time * MICROSECONDS_A_STEP)
    }

    /// The next character typed. A line ends in a carriage return and a line feed, and the input in one control-Z.
    fn next_character(&mut self) -> Result<Option<u8>, Request> {
        let typed = self.keyboard.next(|| self.monitor.get_character())?;
        Ok(typed.or_else(|| (!std::mem::replace(&mut self.told_of_end, true)).then_some(END_OF_FILE)))
    }

    /// The next character of a line that has been begun. The host is not asked, since a call cannot be half done.
    fn rest_of_line(&mut self) -> Option<u8> {
        self.next_character().ok().flatten()
    }

    /// Discards what is left of the line that the program is reading. Later lines count as not yet typed, so that a
    /// run is the same whether its input comes from a keyboard or a file.
    fn clear_input_buffer(&mut self) {
        if self.monitor.revision.has(Correction::ClearInputBuffer) {
            self.keyboard = Lookahead::default();
            self.monitor.discard_rest_of_line();
        }
    }

    fn input_ready(&mut self) -> Result<bool, Request> {
        Ok(!self.keyboard.unread.is_empty() || !self.told_of_end && self.monitor.input_ready()?)
    }

    fn end_for_lack_of_input(&mut self) -> Served {
        self.end("the program waits for input, which has ended".to_owned())
    }

    fn give_character(&mut self, user: User<'_, '_>, address: Address) -> Result<Served, Refusal> {
        let Some(character) = self.next_character()? else { return Ok(self.end_for_lack_of_input()) };
        answer(user, address, character.into()).map(|()| Served::Done)
    }

    fn type_out(&mut self, characters: impl IntoIterator<Item = u8>) {
        let mut text = Vec::new();
        characters.into_iter().for_each(|character| self.paper.print(character, &mut text));
        self.monitor.print(STANDARD_OUTPUT, &text);
    }

    pub fn save(&self, state: &mut State) {
        self.monitor.save(state);
        self.paper.save(state);
        self.keyboard.save(state);
        state.put(self.told_of_end);
        self.files.save(state);
        state.put(self.last_error);
        if self.monitor.revision.has(Correction::Tops10Programs) {
            self.tops10.save(state);
        }
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            monitor: Monitor::restore(reader)?,
            paper: Paper::restore(reader)?,
            keyboard: Lookahead::restore(reader)?,
            told_of_end: reader.flag()?,
            files: Files::restore(reader)?,
            last_error: reader.at_most(HALF.into())?,
            tops10: match reader.revision.has(Correction::Tops10Programs) {
                true => Tops10::restore(reader)?,
                false => Tops10::default(),
            },
        })
    }
}

fn sleep(user: User<'_, '_>, milliseconds: u64) {
    user.bus.devices.time += milliseconds * 1000 / MICROSECONDS_A_STEP;
}
