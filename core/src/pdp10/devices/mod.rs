//! The in-out bus, with the virtual clock on which its devices run.

mod channel;
mod console;
mod disks;
mod instructions;
mod interrupts;
mod lines;
mod mapping;
mod memory;
mod operator;
mod pack;
pub mod pager;
mod processor;
mod quantum;
mod reader;
mod scanner;
mod tapes;
mod waiting;

use console::Console;
use disks::Disks;
pub use instructions::APR;
use interrupts::{Interrupts, channel_set};
use lines::Lines;
pub use memory::MemoryBus;
use pager::Pager;
use processor::{CLOCK_PERIOD, ProcessorConditions, WHOLE_SPACE};
use quantum::STEPS_A_MICROSECOND;
use reader::Reader;
use tapes::Tapes;
use waiting::{PROBE_INTERVAL, Probe};

use super::word::WORD;
use crate::{
    Address, Blob, Ending, Mode, Output, Reply, Request, Revision, STANDARD_OUTPUT, State, StateError, StateReader,
    Word,
};

/// Each channel has two interrupt locations, counted from here.
const INTERRUPT_LOCATIONS: Address = 0o40;
/// Those of the tape's data requests, when channel 1 is multiplexed.
const TAPE_LOCATION: Address = 0o76;
/// The bits of a device's conditions that assign its interrupt channel.
const CHANNEL: u32 = 7;
/// The time of an event that is not to come.
const NEVER: u64 = u64::MAX;
/// No run lasts this long, and nothing that is added to it overflows.
const MAX_TIME: u64 = 1 << 60;
/// How long a character or a word of tape takes. It is far less than it was, so that few steps go in waiting.
const TRANSFER_STEPS: u64 = 32;

#[derive(Clone, Debug)]
pub(super) struct Devices {
    mode: Mode,
    pub revision: Revision,
    /// The virtual clock, in steps.
    pub time: u64,
    pub processor: ProcessorConditions,
    pub interrupts: Interrupts,
    pub switches: Word,
    pub lights: Word,
    console: Console,
    reader: Reader,
    next_tick: u64,
    probe: Probe,
    next_poll: u64,
    keyboard_tested: bool,
    /// When the console last typed, or was typed on while the program waited.
    last_typing: u64,
    // What a machine has only if it is installed.
    pub pager: Option<Pager>,
    disks: Option<Disks>,
    tapes: Option<Tapes>,
    lines: Option<Lines>,
    output: Vec<Output>,
}

impl Devices {
    pub fn new(mode: Mode, revision: Revision) -> Self {
        let mut processor = ProcessorConditions::default();
        if mode == Mode::Hosted {
            processor.segments = WHOLE_SPACE;
        }
        Self {
            mode,
            revision,
            time: 0,
            processor,
            interrupts: Interrupts::default(),
            switches: 0,
            lights: 0,
            console: Console::new(),
            reader: Reader::new(Blob::default()),
            next_tick: CLOCK_PERIOD,
            probe: Probe::default(),
            next_poll: PROBE_INTERVAL,
            keyboard_tested: false,
            last_typing: 0,
            pager: None,
            disks: None,
            tapes: None,
            lines: None,
            output: Vec::new(),
        }
    }

    fn is_bare(&self) -> bool {
        self.mode == Mode::Bare
    }

    fn clock_period(&self) -> u64 {
        if self.pager.is_some() { 1_000_000 / 60 * STEPS_A_MICROSECOND } else { CLOCK_PERIOD }
    }

    fn scanner_due(&self) -> u64 {
        self.lines.as_ref().and_then(|lines| lines.scanner.as_ref()).map_or(NEVER, |scanner| scanner.due)
    }

    fn quantum_due(&self) -> u64 {
        self.pager.as_ref().map_or(NEVER, |pager| pager.quantum.due())
    }

    fn next_transfer(&self) -> u64 {
        let (disks, tapes) =
            (self.disks.as_ref().map_or(NEVER, |it| it.due), self.tapes.as_ref().map_or(NEVER, |it| it.due));
        self.console.due.min(self.reader.due).min(disks).min(tapes).min(self.scanner_due())
    }

    fn next_event(&self) -> u64 {
        self.next_tick.min(self.next_poll).min(self.next_transfer()).min(self.quantum_due())
    }

    fn needs_host(&self) -> bool {
        self.console.request.is_some()
            || self.disks.as_ref().is_some_and(|disks| disks.is_waiting)
            || self.lines.as_ref().is_some_and(|lines| lines.terminals.is_waiting() || lines.terminals.has_ended())
    }

    /// How many ordinary instructions can run before the devices need attention.
    pub fn quiet_steps(&self, flags: u32) -> u64 {
        if self.needs_host() {
            0
        } else if !self.is_bare() {
            if self.processor.fault().is_some() { 0 } else { u64::MAX }
        } else if self.probe.is_wanted() || self.interrupt_to_start(flags).is_some() {
            0
        } else {
            self.next_event().saturating_sub(self.time + 1)
        }
    }

    /// Whether an ordinary instruction may have caused an interrupt, or a fault for which a monitor stops the job.
    #[inline]
    pub fn is_disturbed(&self, flags: u32) -> bool {
        self.processor.request(flags) != 0 || !self.is_bare() && self.processor.fault().is_some()
    }

    /// Counts a step of a bare machine, and does what has fallen due.
    pub fn advance(&mut self, pc: Address, flags: u32, memory: &mut MemoryBus<'_>) -> Option<Ending> {
        self.time += 1;
        let ending = self.follow_probe(pc, flags);
        if self.time >= self.next_tick {
            let period = self.clock_period();
            self.next_tick = self.time + period;
            if self.processor.tick() | self.lines.as_mut().is_some_and(|lines| lines.tick(period, &mut self.console)) {
                self.note_activity();
            }
        }
        if self.time >= self.console.due {
            self.console.finish_output();
            self.note_activity();
        }
        if self.time >= self.reader.due {
            self.reader.finish_read();
            self.note_activity();
        }
        if let Some(disks) = self.disks.as_mut().filter(|disks| self.time >= disks.due) {
            disks.advance(self.time, memory, &mut self.output);
            self.note_activity();
        }
        if let Some(tapes) = self.tapes.as_mut().filter(|tapes| self.time >= tapes.due) {
            tapes.advance(self.time, &mut self.output);
            self.note_activity();
        }
        if self.time >= self.scanner_due() {
            self.lines.iter_mut().flat_map(|lines| &mut lines.scanner).for_each(|scanner| scanner.finish_output());
            self.note_activity();
        }
        if self.time >= self.next_poll {
            self.poll_keyboard();
        }
        self.follow_quantum();
        let has_ended = self.lines.as_ref().is_some_and(|lines| lines.terminals.has_ended());
        ending.or_else(|| has_ended.then(|| Ending::Normal("the terminals' input has ended".to_owned())))
    }

    /// Lets the pager's timer count while interrupts are on and none is in progress.
    pub fn follow_quantum(&mut self) {
        let counts = self.interrupts.is_active() && !self.interrupts.is_in_progress();
        if self.pager.as_mut().is_some_and(|pager| pager.quantum.follow(counts, self.time)) {
            self.processor.note_quantum_overflow();
        }
    }

    pub fn interrupt_to_start(&self, flags: u32) -> Option<u32> {
        let scanner = self.lines.as_ref().and_then(|lines| lines.scanner.as_ref());
        let channels = [
            self.processor.request(flags),
            self.console.interrupt_request(),
            self.reader.interrupt_request(),
            self.disks.as_ref().map_or(0, Disks::interrupt_request),
            self.tapes.as_ref().map_or(0, Tapes::data_request),
            self.tapes.as_ref().map_or(0, Tapes::interrupt_request),
            scanner.map_or(0, |scanner| scanner.interrupt_request()),
        ];
        self.interrupts.next(channels.into_iter().fold(0, |set, channel| set | channel_set(channel)))
    }

    /// The first of the two words from which an interrupt takes its instruction.
    pub fn interrupt_location(&self, channel: u32) -> Address {
        let is_tapes = self.tapes.as_ref().is_some_and(|tapes| tapes.data_request() == channel);
        if channel == 1 && is_tapes && self.interrupts.is_multiplexed {
            TAPE_LOCATION
        } else {
            INTERRUPT_LOCATIONS + 2 * channel
        }
    }

    /// What must be answered before the next step.
    pub fn request(&self) -> Option<Request> {
        if !self.needs_host() {
            return None;
        }
        let block = || self.disks.as_ref()?.request();
        self.console.request.clone().or_else(block).or_else(|| self.lines.as_ref()?.terminals.request())
    }

    pub fn supply(&mut self, reply: Reply) {
        match (&mut self.disks, &mut self.lines) {
            _ if self.console.request.is_some() => self.console.supply(reply),
            (Some(disks), _) if disks.is_waiting => disks.supply(reply),
            (_, Some(lines)) => lines.terminals.supply(&reply),
            _ => self.console.supply(reply),
        }
    }

    /// The run has ended, so the tapes that were written go to their files.
    pub fn flush(&mut self) {
        if let Some(tapes) = &mut self.tapes {
            (0..tapes::UNITS.len()).for_each(|number| tapes.commit(number, &mut self.output));
        }
    }

    pub fn has_output(&self) -> bool {
        !self.console.output.is_empty() || !self.output.is_empty()
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        let (mut output, text) = (std::mem::take(&mut self.output), std::mem::take(&mut self.console.output));
        output.extend((!text.is_empty()).then(|| Output::Text { unit: STANDARD_OUTPUT.to_owned(), text }));
        output
    }

    pub fn terminals(&self) -> Vec<String> {
        self.lines.as_ref().map(Lines::names).unwrap_or_default()
    }

    pub fn save(&self, state: &mut State) {
        let fields = [self.time, self.switches, self.lights, self.next_tick, self.next_poll, self.last_typing];
        fields.into_iter().for_each(|field| state.put(field));
        state.put(self.keyboard_tested);
        self.processor.save(state);
        self.interrupts.save(state);
        self.console.save(state);
        self.reader.save(state);
        self.probe.save(state);
    }

    pub fn restore(reader: &mut StateReader<'_>, mode: Mode) -> Result<Self, StateError> {
        Ok(Self {
            mode,
            revision: reader.revision,
            time: reader.at_most(MAX_TIME)?,
            switches: reader.at_most(WORD)?,
            lights: reader.at_most(WORD)?,
            next_tick: reader.get()?,
            next_poll: reader.get()?,
            last_typing: reader.get()?,
            keyboard_tested: reader.flag()?,
            processor: ProcessorConditions::restore(reader)?,
            interrupts: Interrupts::restore(reader)?,
            console: Console::restore(reader)?,
            reader: Reader::restore(reader)?,
            probe: Probe::restore(reader)?,
            ..Self::new(mode, reader.revision)
        })
    }

    /// Appends a section for each kind of unit that has been installed.
    pub fn save_units(&self, state: &mut State) {
        if let Some(pager) = &self.pager {
            state.put_section("pager", |state| {
                pager.save(state);
                state.put(self.interrupts.is_multiplexed);
            });
        }
        self.disks.iter().for_each(|disks| state.put_section("rp10", |state| disks.save(state)));
        self.tapes.iter().for_each(|tapes| state.put_section("tm10", |state| tapes.save(state)));
        self.lines.iter().for_each(|lines| state.put_section("terminals", |state| lines.save(state)));
    }

    /// The reverse of [`save_units`](Self::save_units), for a machine with this much storage.
    pub fn restore_units(&mut self, reader: &mut StateReader<'_>, memory: Address) -> Result<(), StateError> {
        if let Some(section) = &mut reader.section("pager")? {
            (self.pager, self.interrupts.is_multiplexed) = (Some(Pager::restore(section, memory)?), section.flag()?);
        }
        self.disks = reader.section("rp10")?.as_mut().map(Disks::restore).transpose()?;
        self.tapes = reader.section("tm10")?.as_mut().map(Tapes::restore).transpose()?;
        self.lines = reader.section("terminals")?.as_mut().map(Lines::restore).transpose()?;
        Ok(())
    }
}
