//! The in-out bus, with the virtual clock on which its devices run.

mod console;
mod interrupts;
mod processor;
mod reader;
mod waiting;

use console::{Console, INPUT_DONE};
use interrupts::{Interrupts, channel_set};
use processor::{CLOCK_PERIOD, ProcessorConditions, WHOLE_SPACE};
use reader::Reader;
use waiting::{PROBE_INTERVAL, Probe};

use super::word::WORD;
use crate::{
    Address, Blob, Device, Ending, MediumKind, Mode, Output, Reply, Request, Revision, STANDARD_OUTPUT, State,
    StateError, StateReader, Storage, Word,
};

const APR: u32 = 0o000;
const PI: u32 = 0o004;
const PTR: u32 = 0o104;
const TTY: u32 = 0o120;

/// The bit of `CONO APR,` that clears every other device.
const IN_OUT_RESET: u32 = 0o200_000;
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
        }
    }

    fn is_bare(&self) -> bool {
        self.mode == Mode::Bare
    }

    /// CONI, CONSZ and CONSO, with the bits that they look at. A device that is not there gives zeros.
    pub fn conditions_in(&mut self, device: u32, flags: u32, mask: u32) -> u32 {
        let (conditions, tested) = match device {
            APR => (self.processor.conditions(flags), if mask & processor::CLOCK == 0 { 0 } else { waiting::CLOCK }),
            PI => (self.interrupts.conditions(), 0),
            PTR => (self.reader.conditions(), waiting::READER),
            TTY => (self.console.conditions, if mask & INPUT_DONE == 0 { 0 } else { waiting::KEYBOARD }),
            _ => (0, 0),
        };
        self.note_test(tested);
        conditions & mask
    }

    /// CONO.
    pub fn conditions_out(&mut self, device: u32, bits: u32, flags: &mut u32) {
        match device {
            APR => self.processor.control(bits, flags),
            PI => self.interrupts.control(bits),
            PTR => self.reader.control(bits, self.time),
            TTY => self.console.control(bits),
            _ => return,
        }
        if device == APR && bits & IN_OUT_RESET != 0 {
            self.console.reset();
            self.reader.reset();
        }
        self.note_activity();
    }

    pub fn data_in(&mut self, device: u32) -> Word {
        let word = match device {
            APR => return self.switches,
            PTR => self.reader.data_in(self.time),
            TTY => self.console.data_in(),
            _ => return 0,
        };
        self.note_activity();
        word
    }

    pub fn data_out(&mut self, device: u32, word: Word) {
        match device {
            APR => self.processor.segments = word & WORD,
            PI => self.lights = word & WORD,
            TTY => {
                self.console.data_out(word, self.time);
                self.last_typing = self.time;
                self.note_activity();
            }
            _ => {}
        }
    }

    fn next_event(&self) -> u64 {
        self.next_tick.min(self.next_poll).min(self.console.due).min(self.reader.due)
    }

    /// How many ordinary instructions can run before the devices need attention.
    pub fn quiet_steps(&self, flags: u32) -> u64 {
        if self.console.request.is_some() {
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
        if self.is_bare() { self.processor.request(flags) != 0 } else { self.processor.fault().is_some() }
    }

    /// Counts a step of a bare machine, and does what has fallen due.
    pub fn advance(&mut self, pc: Address, flags: u32) -> Option<Ending> {
        self.time += 1;
        let ending = self.follow_probe(pc, flags);
        if self.time >= self.next_tick {
            self.next_tick = self.time + CLOCK_PERIOD;
            if self.processor.tick() {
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
        if self.time >= self.next_poll {
            self.poll_keyboard();
        }
        ending
    }

    pub fn interrupt_to_start(&self, flags: u32) -> Option<u32> {
        let channels =
            [self.processor.request(flags), self.console.interrupt_request(), self.reader.interrupt_request()];
        self.interrupts.next(channels.into_iter().fold(0, |set, channel| set | channel_set(channel)))
    }

    /// What must be answered before the next step.
    pub fn request(&self) -> Option<Request> {
        self.console.request.clone()
    }

    pub fn supply(&mut self, reply: Reply) {
        self.console.supply(reply);
    }

    pub fn has_output(&self) -> bool {
        !self.console.output.is_empty()
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        let text = std::mem::take(&mut self.console.output);
        if text.is_empty() { Vec::new() } else { vec![Output::Text { unit: STANDARD_OUTPUT.to_owned(), text }] }
    }

    pub fn mount(&mut self, unit: &str, tape: &Blob, format: Option<&str>) -> Result<(), String> {
        check_is_reader(unit)?;
        if let Some(format) = format.filter(|&format| format != "tape") {
            return Err(format!("{unit} reads only the format `tape`, a byte for each line, and not `{format}`"));
        }
        self.reader.mount(tape.clone(), self.time);
        Ok(())
    }

    /// The READ IN key. Returns where the processor is to start.
    pub fn read_in(&mut self, unit: &str, storage: &mut Storage) -> Result<Address, String> {
        check_is_reader(unit)?;
        let start = self.reader.read_in(storage, self.time)?;
        (self.processor, self.interrupts) = Default::default();
        self.console.reset();
        Ok(start)
    }

    pub fn medium_kind(unit: &str) -> Option<MediumKind> {
        unit.eq_ignore_ascii_case(reader::UNIT).then_some(MediumKind::PaperTape)
    }

    pub fn describe(&self) -> Vec<Device> {
        let status = match &self.console {
            Console { request: Some(Request::Line), .. } => "waiting for input",
            Console { due: NEVER, .. } => "ready",
            _ => "typing",
        };
        let console =
            Device { unit: "tty".to_owned(), model: "teletype".to_owned(), position: None, status: status.to_owned() };
        vec![console, self.reader.describe()]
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
        })
    }
}

fn check_is_reader(unit: &str) -> Result<(), String> {
    if unit.eq_ignore_ascii_case(reader::UNIT) {
        return Ok(());
    }
    Err(format!("the PDP-10 has no unit {unit} that takes a tape; its paper-tape reader is {}", reader::UNIT))
}
