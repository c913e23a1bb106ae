//! The IBM 7094. See `docs/machines/i7094.md`.

mod control;
mod disassemble;
pub mod entries;
mod execute;
mod hosted;
mod io;
mod mapping;
mod meaning;
pub mod opcodes;
mod registers;
mod run;
#[cfg(test)]
mod tests;
#[cfg(feature = "jit")]
mod translate;
mod word;

use crate::codes::bcd;
use crate::machine::Interpreter;
use crate::monitor::Monitor;
use crate::peripherals::ImageFormat;
use crate::translator;
use crate::{
    Address, Device, Ending, Event, Instruction, Machine, MediumKind, Mode, Observer, Output, Register, Reply, Request,
    Revision, Run, Setup, Side, State, StateError, Storage, Traps, Unobserved, Word,
};
use entries::Entry;
use io::{Bus, Io};
use mapping::CORE_B;
use registers::{FIRST_OF_CTSS, Flag, PC, REGISTERS, Registers};
use run::PendingState;

/// The processor, its storage, and either the monitor or the data channels.
pub(crate) struct I7094 {
    setup: Setup,
    registers: Registers,
    storage: Storage,
    monitor: Option<Monitor>,
    io: Option<Io>,
    pending: PendingState,
    /// Virtual time, in instructions.
    clock: u64,
    ending: Option<Ending>,
    #[cfg(feature = "jit")]
    translator: Option<Box<translator::Translator>>,
    #[cfg(feature = "jit")]
    fields: translate::Fields,
}

impl I7094 {
    pub(crate) fn new(setup: Setup) -> Self {
        let mut registers = Registers::default();
        registers.reset();
        registers.set_flag(Flag::MultipleTag, setup.mode == Mode::Bare);
        let monitor = (setup.mode == Mode::Hosted).then(|| Monitor::new(Revision(setup.revision)));
        let (storage, io) = (
            Storage::new(setup.kind, setup.memory),
            monitor.is_none().then(|| Io::new(Revision(setup.revision), setup.memory > CORE_B)),
        );
        Self {
            setup,
            registers,
            storage,
            monitor,
            io,
            pending: PendingState::default(),
            clock: 0,
            ending: None,
            #[cfg(feature = "jit")]
            translator: None,
            #[cfg(feature = "jit")]
            fields: translate::Fields::default(),
        }
    }

    /// Whether this is the machine of CTSS.
    fn has_two_cores(&self) -> bool {
        self.setup.memory > CORE_B
    }

    /// Where an address leads, for the program that has an instruction at a place in storage.
    fn locate_from(&self, place: Address, address: Address) -> Address {
        if place < CORE_B { address } else { self.registers.mapping.user(address) }
    }

    /// Presses a load button. The words are read into copies, so that a failure changes nothing.
    fn load(&mut self, mut io: Io, unit: &str) -> Result<(), String> {
        let mut storage = self.storage.clone();
        self.clock = io.load(unit, self.clock, &mut Bus::new(&mut storage, &mut Unobserved))?;
        self.registers.reset();
        (self.storage, self.io, self.registers.pc) = (storage, Some(io), 1);
        (self.pending, self.ending) = Default::default();
        Ok(())
    }
}

impl Interpreter for I7094 {
    fn interpret(&mut self, limit: u64, traps: Option<&mut Traps>) -> Run {
        match traps {
            Some(traps) => self.run_plain(limit, traps),
            None => self.run_plain(limit, &mut Unobserved),
        }
    }
}

impl Machine for I7094 {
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
        self.run_with(limit, |machine, budget| machine.burst(budget, observer))
    }

    fn run_logged(&mut self, limit: u64, log: &mut crate::StepLog) -> Run {
        self.run_plain(log.room(limit), log)
    }

    fn run_journaled(&mut self, limit: u64, journal: &mut crate::Journal) -> Run {
        // Only a language's processor is journaled often, and that has one core.
        if self.has_two_cores() {
            return self.run_observed(limit, journal);
        }
        self.run_fast::<_, { word::WORDS }>(limit, journal)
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
        if let Some(monitor) = &mut self.monitor {
            monitor.supply(request, reply);
        } else if let Some(io) = &mut self.io {
            io.supply(request, reply);
        }
    }

    fn apply(&mut self, event: &Event) -> Result<(), String> {
        let register_count = self.registers().len();
        match (event, &mut self.io) {
            (&Event::SetRegister(place, value), _) if place < register_count => self.set_register(place, value),
            (Event::SetRegister(place, _), _) => return Err(format!("the 7094 has no register number {place}")),
            (&Event::Store(address, word), _) => {
                self.storage.set_word(address, word).ok_or_else(|| format!("the 7094 has no address {address:o}"))?;
            }
            (_, None) => return Err("a hosted 7094 has no units or buttons".to_owned()),
            (Event::Mount { unit, image, format, writable }, Some(io)) => {
                io.mount(unit, image, format.as_deref(), *writable)?;
            }
            (Event::Install { unit, model }, Some(io)) => io.install(unit, model.as_deref())?,
            (Event::Boot(unit), Some(io)) => {
                let io = io.clone();
                self.load(io, unit)?;
            }
            (Event::Press(button), Some(_)) if button.eq_ignore_ascii_case("start") => self.ending = None,
            (Event::Press(button), Some(io)) if button.eq_ignore_ascii_case("reset") => {
                io.reset();
                self.registers.reset();
                self.pending = PendingState::default();
            }
            (Event::Press(button), _) => return Err(format!("the 7094 has no button {button}: choose start or reset")),
        }
        Ok(())
    }

    fn take_output(&mut self) -> Vec<Output> {
        self.monitor.as_mut().map(Monitor::take_output).or(self.io.as_mut().map(Io::take_output)).unwrap_or_default()
    }

    fn ending(&self) -> Option<Ending> {
        self.ending.clone()
    }

    fn pc(&self) -> Address {
        self.registers.mapping.instruction(self.registers.pc)
    }

    fn registers(&self) -> &'static [Register] {
        if self.has_two_cores() { &REGISTERS } else { &REGISTERS[..FIRST_OF_CTSS] }
    }

    fn register(&self, index: usize) -> u64 {
        self.registers.get(index)
    }

    fn set_register(&mut self, index: usize, value: u64) {
        if index == PC && value != self.registers.pc.into() {
            self.pending = PendingState::default();
        }
        if index < self.registers().len() {
            self.registers.set(index, value);
        }
    }

    fn storage(&self) -> &Storage {
        &self.storage
    }

    fn storage_mut(&mut self) -> &mut Storage {
        &mut self.storage
    }

    fn monitor(&self) -> Option<&Monitor> {
        self.monitor.as_ref()
    }

    fn monitor_mut(&mut self) -> Option<&mut Monitor> {
        self.monitor.as_mut()
    }

    fn save(&self) -> State {
        let mut state = State::default();
        self.registers.save(0..FIRST_OF_CTSS, &mut state);
        state.put(self.clock);
        Ending::save(self.ending.as_ref(), &mut state);
        if let Some(monitor) = &self.monitor {
            monitor.save(&mut state);
        }
        if let Some(io) = &self.io {
            self.pending.save(&mut state);
            io.save(&mut state);
        }
        if self.has_two_cores() {
            state.put_section("cores", |state| self.registers.save(FIRST_OF_CTSS..REGISTERS.len(), state));
        }
        state
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let reader = &mut state.reader(Revision(self.setup.revision));
        let mut registers = Registers::default();
        registers.restore(0..FIRST_OF_CTSS, reader)?;
        let clock = reader.at_most(run::LATEST_TIME)?;
        let ending = Ending::restore(reader)?;
        if self.monitor.is_some() {
            self.monitor = Some(Monitor::restore(reader)?);
        } else {
            let (pending, io) = (PendingState::restore(reader)?, Io::restore(reader, self.has_two_cores())?);
            if self.has_two_cores() {
                registers.restore(FIRST_OF_CTSS..REGISTERS.len(), &mut reader.section("cores")?.ok_or(StateError)?)?;
            }
            (self.pending, self.io) = (pending, Some(io));
        }
        (self.registers, self.clock, self.ending) = (registers, clock, ending);
        Ok(())
    }

    fn disassemble(&self, address: Address) -> Instruction {
        match Entry::at(address).filter(|_| self.monitor.is_some()) {
            Some(entry) => Instruction { length: 1, text: format!("* monitor entry {}", entry.name()), target: None },
            None => {
                let word = self.storage.word(address).unwrap_or(0);
                let instruction = disassemble::disassemble(word);
                let place = match opcodes::Operation::of(word) {
                    opcodes::Operation::Tia => 0,
                    opcodes::Operation::Tib if self.has_two_cores() => CORE_B,
                    _ => address,
                };
                Instruction { target: instruction.target.map(|target| self.locate_from(place, target)), ..instruction }
            }
        }
    }

    fn meaning(&self, address: Address) -> Option<crate::Meaning> {
        let locate = |target| self.locate_from(address, target);
        // Only for the next instruction is it known which core the operands are in.
        let locate_operand = |target| match self.registers.mapping {
            mapping if address == self.pc() && mapping.allows(target) => mapping.operand(target),
            _ => locate(target),
        };
        meaning::meaning(&self.registers, &self.storage, self.storage.word(address)?, &locate, &locate_operand)
    }

    fn characters(&self, word: Word) -> String {
        bcd::unpack(word).map(char::from).iter().collect()
    }

    fn devices(&self) -> Vec<Device> {
        self.io.as_ref().map(Io::devices).unwrap_or_default()
    }

    fn medium_kind(&self, unit: &str) -> Option<MediumKind> {
        self.io.as_ref()?.medium_kind(unit)
    }

    fn image_format(&self, unit: &str) -> Option<ImageFormat> {
        self.io.as_ref()?.image_format(unit)
    }

    fn terminals(&self) -> Vec<String> {
        if self.has_two_cores() { io::terminal_names() } else { Vec::new() }
    }

    fn side(&self) -> Option<Side> {
        let is_user = self.registers.mapping.settings().instructions_in_b;
        self.has_two_cores().then_some(if is_user { Side::User } else { Side::Supervisor })
    }

    fn translate(&self, side: Side, address: Address) -> Option<Address> {
        match side {
            _ if !self.has_two_cores() => Some(address),
            _ if address >= CORE_B => None,
            Side::Supervisor => Some(address),
            Side::User => Some(self.registers.mapping.user(address)),
        }
    }
}
