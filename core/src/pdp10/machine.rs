//! The PDP-10 as the recorder and the debugger see it.

use super::devices::Devices;
use super::flags::{self, ONE_PROCEED, PURE, USER};
use super::hosted::Job;
use super::translation::Translations;
use super::word::{HALF, WORD};
use super::{ACCUMULATORS, disassemble};
use crate::codes::{ascii, sixbit};
use crate::machine::Interpreter;
use crate::machine::{field, register};
use crate::monitor::Monitor;
use crate::peripherals::ImageFormat;
use crate::translator;
use crate::{
    Address, Device, Ending, Event, Instruction, Machine, MediumKind, Mode, Observer, Output, Register, Reply, Request,
    Revision, Run, Setup, Side, State, StateError, Storage, THREADED, Traps, Unobserved, Word,
};

const PC: usize = 16;
const FLAGS: usize = 17;
const SWITCHES: usize = 18;
const LIGHTS: usize = 19;
const RELOCATION: usize = 20;
const PI: usize = 21;

#[rustfmt::skip]
static REGISTERS: [Register; 22] = [
    register("ac0", 36), register("ac1", 36), register("ac2", 36), register("ac3", 36),
    register("ac4", 36), register("ac5", 36), register("ac6", 36), register("ac7", 36),
    register("ac8", 36), register("ac9", 36), register("ac10", 36), register("ac11", 36),
    register("ac12", 36), register("ac13", 36), register("ac14", 36), register("ac15", 36),
    register("pc", 18),
    Register { fields: &flags::FIELDS, ..register("flags", 18) },
    Register { switches: true, ..register("switches", 36) },
    register("lights", 36),
    Register {
        fields: &[
            field("low protection", 28, 8), field("high protection", 19, 8), field("write protect", 18, 1),
            field("low relocation", 10, 8), field("high relocation", 1, 8),
        ],
        ..register("relocation", 36)
    },
    Register {
        fields: &[field("in progress", 8, 7), field("active", 7, 1), field("channels on", 0, 7)],
        ..register("pi", 18)
    },
];

/// A KA10.
pub(crate) struct Pdp10 {
    setup: Setup,
    pub(super) storage: Storage,
    pub(super) pc: Address,
    pub(super) flags: u32,
    pub(super) devices: Devices,
    pub(super) job: Option<Job>,
    pub(super) ending: Option<Ending>,
    pub(super) translations: Translations,
    #[cfg(feature = "jit")]
    pub(super) translator: Option<Box<translator::Translator>>,
}

impl Pdp10 {
    /// A machine just after a reset. A hosted one is in user mode, with all of storage for its low segment.
    pub fn new(setup: Setup) -> Self {
        let hosted = setup.mode == Mode::Hosted;
        Self {
            setup,
            storage: Storage::new(setup.kind, setup.memory),
            pc: 0,
            flags: if hosted { USER } else { 0 },
            devices: Devices::new(setup.mode, Revision(setup.revision)),
            job: hosted.then(|| Job::new(Revision(setup.revision))),
            ending: None,
            translations: Translations::default(),
            #[cfg(feature = "jit")]
            translator: None,
        }
    }

    /// The place in storage of an address of the running program.
    fn physical(&self, address: Address) -> Address {
        self.devices.physical(flags::side(self.flags), address, self.storage.bytes())
    }

    /// The flags that this machine has.
    fn flag_mask(&self) -> u32 {
        if self.devices.pager.is_some() { flags::ALL | PURE | ONE_PROCEED } else { flags::ALL }
    }

    fn operate(&mut self, event: &Event) -> Result<(), String> {
        match event {
            Event::SetRegister(index, _) if *index >= REGISTERS.len() => {
                return Err(format!("the PDP-10 has no register number {index}"));
            }
            Event::SetRegister(index, value) => self.set_register(*index, *value),
            Event::Store(address, word) => {
                self.storage.set_word(*address, *word).ok_or_else(|| format!("there is no word at {address:06o}"))?;
            }
            _ if self.job.is_some() => return Err("a hosted PDP-10 has no devices or console keys".to_owned()),
            Event::Install { unit, model } => self.devices.install(unit, model.as_deref(), self.setup.memory)?,
            Event::Mount { unit, image, format, writable } => {
                self.devices.mount(unit, image, format.as_deref(), *writable)?
            }
            Event::Boot(unit) => {
                self.pc = self.devices.read_in(unit, &mut self.storage)?;
                (self.flags, self.ending) = (0, None);
            }
            Event::Press(key) if matches!(key.as_str(), "start" | "continue") => self.ending = None,
            Event::Press(key) => self.devices.press(key)?,
        }
        Ok(())
    }
}

impl Interpreter for Pdp10 {
    fn interpret(&mut self, limit: u64, traps: Option<&mut Traps>) -> Run {
        match traps {
            Some(traps) => self.run_quickly::<_, THREADED>(limit, traps),
            None => self.run_quickly::<_, true>(limit, &mut Unobserved),
        }
    }
}

impl Machine for Pdp10 {
    fn setup(&self) -> Setup {
        self.setup
    }

    fn run(&mut self, limit: u64) -> Run {
        translator::run(self, limit, None)
    }

    fn run_trapped(&mut self, limit: u64, traps: &mut Traps) -> Run {
        translator::run(self, limit, Some(traps))
    }

    fn run_observed(&mut self, limit: u64, observer: &mut dyn Observer) -> Run {
        self.run_completely(limit, observer)
    }

    fn run_logged(&mut self, limit: u64, log: &mut crate::StepLog) -> Run {
        self.run_quickly::<_, THREADED>(log.room(limit), log)
    }

    fn run_journaled(&mut self, limit: u64, journal: &mut crate::Journal) -> Run {
        self.run_quickly::<_, false>(limit, journal)
    }

    #[cfg(feature = "jit")]
    fn translate_eagerly(&mut self) {
        self.translator = Some(translator::Translator::eager());
    }

    #[cfg(feature = "jit")]
    fn translated_steps(&self) -> u64 {
        self.translator.as_ref().map_or(0, |translator| translator.translated_steps())
    }

    fn supply(&mut self, request: &Request, reply: Reply) {
        match &mut self.job {
            Some(job) => job.monitor.supply(request, reply),
            None => self.devices.supply(reply),
        }
    }

    fn apply(&mut self, event: &Event) -> Result<(), String> {
        self.operate(event)?;
        self.devices.note_operator();
        self.translations.forget();
        Ok(())
    }

    fn take_output(&mut self) -> Vec<Output> {
        match &mut self.job {
            Some(job) => job.monitor.take_output(),
            None => self.devices.take_output(),
        }
    }

    fn ending(&self) -> Option<Ending> {
        self.ending.clone()
    }

    fn pc(&self) -> Address {
        self.physical(self.pc)
    }

    fn registers(&self) -> &'static [Register] {
        &REGISTERS
    }

    fn register(&self, index: usize) -> u64 {
        match index {
            _ if index < ACCUMULATORS as usize => self.storage.word(index as Address).unwrap_or(0),
            PC => self.pc.into(),
            FLAGS => self.flags.into(),
            SWITCHES => self.devices.switches,
            LIGHTS => self.devices.lights,
            RELOCATION => self.devices.processor.segments,
            PI => self.devices.interrupts.conditions().into(),
            _ => 0,
        }
    }

    fn set_register(&mut self, index: usize, value: u64) {
        match index {
            _ if index < ACCUMULATORS as usize => self.storage.set_word(index as Address, value).unwrap_or(()),
            PC => self.pc = value as u32 & HALF,
            FLAGS => self.flags = value as u32 & self.flag_mask(),
            SWITCHES => self.devices.switches = value & WORD,
            LIGHTS => self.devices.lights = value & WORD,
            RELOCATION => self.devices.processor.segments = value & WORD,
            PI => {
                self.devices.interrupts.set_conditions(value as u32);
                self.devices.follow_quantum();
            }
            _ => {}
        }
    }

    fn storage(&self) -> &Storage {
        &self.storage
    }

    fn storage_mut(&mut self) -> &mut Storage {
        &mut self.storage
    }

    fn monitor(&self) -> Option<&Monitor> {
        self.job.as_ref().map(|job| &job.monitor)
    }

    fn monitor_mut(&mut self) -> Option<&mut Monitor> {
        self.job.as_mut().map(|job| &mut job.monitor)
    }

    fn save(&self) -> State {
        let mut state = State::default();
        state.put(self.pc);
        state.put(self.flags);
        self.devices.save(&mut state);
        if let Some(job) = &self.job {
            job.save(&mut state);
        }
        Ending::save(self.ending.as_ref(), &mut state);
        self.devices.save_units(&mut state);
        state
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let reader = &mut state.reader(Revision(self.setup.revision));
        let (pc, flags) = (reader.at_most(HALF.into())?, reader.get::<u32>()?);
        let mut devices = Devices::restore(reader, self.setup.mode)?;
        let job = self.job.is_some().then(|| Job::restore(reader)).transpose()?;
        let ending = Ending::restore(reader)?;
        if job.is_none() {
            devices.restore_units(reader, self.setup.memory)?;
        }
        (self.pc, self.devices, self.job, self.ending) = (pc, devices, job, ending);
        self.flags = flags & self.flag_mask();
        self.translations.forget();
        Ok(())
    }

    fn disassemble(&self, address: Address) -> Instruction {
        disassemble(self.storage.word(address).unwrap_or(0))
    }

    fn meaning(&self, address: Address) -> Option<crate::Meaning> {
        let place = |address| self.physical(address);
        super::meaning::meaning(self.storage.word(address)?, place, |place| self.storage.word(place).unwrap_or(0))
    }

    /// Five ASCII characters, a blank, and six of SIXBIT.
    fn characters(&self, word: Word) -> String {
        let characters = ascii::unpack(word).into_iter().chain([b' ']).chain(sixbit::unpack(word));
        characters.map(|code| if code.is_ascii_control() { '.' } else { char::from(code) }).collect()
    }

    fn devices(&self) -> Vec<Device> {
        if self.job.is_some() { Vec::new() } else { self.devices.describe() }
    }

    fn medium_kind(&self, unit: &str) -> Option<MediumKind> {
        self.devices.medium_kind(unit).filter(|_| self.job.is_none())
    }

    fn image_format(&self, unit: &str) -> Option<ImageFormat> {
        self.devices.image_format(unit)
    }

    fn terminals(&self) -> Vec<String> {
        self.devices.terminals()
    }

    fn side(&self) -> Option<Side> {
        self.job.is_none().then_some(flags::side(self.flags))
    }

    fn translate(&self, side: Side, address: Address) -> Option<Address> {
        let place = self.devices.translate(side, address & HALF, self.storage.bytes())?;
        (address <= HALF && place < self.storage.size()).then_some(place)
    }
}
