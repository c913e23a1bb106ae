//! The IBM System/360, with the universal instruction set. See `docs/machines/s360.md`.

mod bare;
mod cpu;
mod dialect;
mod disassemble;
mod execute;
mod float;
mod hosted;
mod instruction;
mod interrupt;
mod keys;
#[doc(hidden)]
pub mod later;
mod meaning;
mod memory;
pub mod opcodes;
mod psw;
mod run;
#[cfg(feature = "jit")]
mod translate;

pub use dialect::Dialect;
#[doc(hidden)]
pub use hosted::{holds_records, records_unit};

use crate::codes::ebcdic;
use crate::machine::Interpreter;
use crate::monitor::Monitor;
use crate::translator;
use crate::{
    Address, Device, Ending, Event, Instruction, Machine, MediumKind, Mode, Observer, Output, Register, Reply, Request,
    Revision, Run, Setup, State, StateError, Storage, Traps, Unobserved, Word,
};
use bare::Hardware;
use cpu::Cpu;
use hosted::Host;
use run::Watcher;

/// Addresses have 24 bits, and wrap round.
const ADDRESS_MASK: Address = 0xFF_FFFF;
/// A hosted program may not store below this address, so that a pointer of zero is caught.
const MONITOR_STORAGE: Address = 512;
/// No run brings the virtual clock this far, and sums of such times cannot overflow.
const LATEST_TIME: u64 = 1 << 62;

/// What stands behind the processor.
#[derive(Debug)]
enum System {
    Bare(Box<Hardware>),
    Hosted(Box<Host>),
}

pub(crate) struct S360 {
    setup: Setup,
    cpu: Cpu,
    storage: Storage,
    system: System,
    /// Virtual time in microseconds, of which an instruction takes one.
    clock: u64,
    ending: Option<Ending>,
    #[cfg(feature = "jit")]
    translator: Option<Box<translator::Translator>>,
}

impl S360 {
    pub(crate) fn new(setup: Setup) -> Self {
        let mut cpu = Cpu::new(setup.mode == Mode::Hosted, Revision(setup.revision));
        cpu.psw.problem_state = cpu.hosted;
        let system = match setup.mode {
            Mode::Bare => System::Bare(Box::new(Hardware::new(Revision(setup.revision)))),
            Mode::Hosted => System::Hosted(Box::new(Host::new(setup.memory, Revision(setup.revision)))),
        };
        Self {
            setup,
            cpu,
            storage: Storage::new(setup.kind, setup.memory),
            system,
            clock: 0,
            ending: None,
            #[cfg(feature = "jit")]
            translator: None,
        }
    }
}

impl Interpreter for S360 {
    fn interpret(&mut self, limit: u64, traps: Option<&mut Traps>) -> Run {
        self.run_watched(limit, traps.map_or(Watcher::None(Unobserved), Watcher::Traps))
    }
}

impl Machine for S360 {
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
        self.run_watched(limit, Watcher::Full(observer))
    }

    fn run_logged(&mut self, limit: u64, log: &mut crate::StepLog) -> Run {
        self.run_watched(log.room(limit), Watcher::Log(log))
    }

    fn run_journaled(&mut self, limit: u64, journal: &mut crate::Journal) -> Run {
        self.run_watched(limit, Watcher::Journal(journal))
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
        match &mut self.system {
            System::Bare(hardware) => hardware.supply(reply),
            System::Hosted(host) => host.monitor.supply(request, reply),
        }
    }

    fn apply(&mut self, event: &Event) -> Result<(), String> {
        match (event, &mut self.system) {
            (&Event::SetRegister(index, value), _) if index < self.cpu.registers().len() => {
                self.set_register(index, value);
                Ok(())
            }
            (Event::SetRegister(index, _), _) => Err(format!("there is no register number {index}")),
            (&Event::Store(address, word), _) => {
                self.storage.set_word(address, word).ok_or_else(|| format!("{address:06X} is outside storage"))
            }
            (_, System::Hosted(_)) => Err("a hosted machine has no units or buttons".to_owned()),
            (Event::Install { unit, model }, System::Bare(hardware)) => hardware.install(unit, model.as_deref()),
            (Event::Mount { unit, image, format, writable }, System::Bare(hardware)) => {
                hardware.mount(unit, image, format.as_deref(), *writable, self.clock > 0)
            }
            (Event::Boot(unit), System::Bare(hardware)) => {
                hardware.boot(unit, &mut self.cpu.psw).map(|()| self.ending = None)
            }
            (Event::Press(button), System::Bare(hardware)) => {
                hardware.press(button, &mut self.cpu.psw, self.storage.bytes()).map(|()| self.ending = None)
            }
        }
    }

    fn take_output(&mut self) -> Vec<Output> {
        match &mut self.system {
            System::Bare(hardware) => hardware.take_output(),
            System::Hosted(host) => host.monitor.take_output(),
        }
    }

    fn ending(&self) -> Option<Ending> {
        self.ending.clone()
    }

    fn pc(&self) -> Address {
        self.cpu.psw.address
    }

    fn registers(&self) -> &'static [Register] {
        self.cpu.registers()
    }

    fn usable_registers(&self) -> &'static [Register] {
        cpu::registers(self.cpu.has_all_floating(self.storage.bytes()))
    }

    fn register(&self, index: usize) -> u64 {
        self.cpu.register(index)
    }

    fn set_register(&mut self, index: usize, value: u64) {
        self.cpu.set_register(index, value);
    }

    fn storage(&self) -> &Storage {
        &self.storage
    }

    fn storage_mut(&mut self) -> &mut Storage {
        &mut self.storage
    }

    fn monitor(&self) -> Option<&Monitor> {
        match &self.system {
            System::Bare(_) => None,
            System::Hosted(host) => Some(&host.monitor),
        }
    }

    fn monitor_mut(&mut self) -> Option<&mut Monitor> {
        match &mut self.system {
            System::Bare(_) => None,
            System::Hosted(host) => Some(&mut host.monitor),
        }
    }

    fn save(&self) -> State {
        let mut state = State::default();
        self.cpu.save(&mut state);
        state.put(self.clock);
        Ending::save(self.ending.as_ref(), &mut state);
        match &self.system {
            System::Bare(hardware) => hardware.save(&mut state),
            System::Hosted(host) => host.save(&mut state),
        }
        self.cpu.save_additional(&mut state);
        state
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let reader = &mut state.reader(Revision(self.setup.revision));
        let mut cpu = Cpu::restore(reader, self.cpu.hosted)?;
        let (clock, ending) = (reader.at_most(LATEST_TIME)?, Ending::restore(reader)?);
        let system = match self.setup.mode {
            Mode::Bare => System::Bare(Box::new(Hardware::restore(reader)?)),
            Mode::Hosted => System::Hosted(Box::new(Host::restore(reader, self.setup.memory)?)),
        };
        cpu.restore_additional(reader)?;
        (self.cpu, self.system, self.clock, self.ending) = (cpu, system, clock, ending);
        Ok(())
    }

    fn disassemble(&self, address: Address) -> Instruction {
        disassemble::disassemble(&self.cpu, self.storage.bytes(), address)
    }

    fn meaning(&self, address: Address) -> Option<crate::Meaning> {
        meaning::meaning(&self.cpu, self.storage.bytes(), address)
    }

    fn characters(&self, word: Word) -> String {
        (word as u32).to_be_bytes().iter().map(|&code| ebcdic::graphic(code).map_or('.', char::from)).collect()
    }

    fn devices(&self) -> Vec<Device> {
        match &self.system {
            System::Bare(hardware) => hardware.devices(),
            System::Hosted(_) => Vec::new(),
        }
    }

    fn medium_kind(&self, unit: &str) -> Option<MediumKind> {
        match &self.system {
            System::Bare(hardware) => hardware.medium_kind(unit),
            System::Hosted(_) => None,
        }
    }
}
