//! What the recorder and the debugger know of a machine.

use crate::monitor::Monitor;
use crate::peripherals::ImageFormat;
use crate::{Address, Ending, Event, Observer, Output, Reply, Request, Setup, State, StateError, Storage, Traps, Word};

/// Why a machine stopped running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exit {
    /// It ran as many steps as it was given, or the observer stopped it, or it has output to be collected.
    Paused,
    /// The next step needs an answer first.
    Request(Request),
    /// The run is over; see [`Machine::ending`].
    Ended,
}

/// The result of running a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// Steps completed.
    pub steps: u64,
    /// Why no more were.
    pub exit: Exit,
}

/// A register, indicator or bank of switches.
#[derive(Clone, Copy, Debug)]
pub struct Register {
    /// Its name, in lower case.
    pub name: &'static str,
    /// Its width.
    pub bits: u32,
    /// The parts that the manual names, leftmost first.
    pub fields: &'static [Field],
    /// Whether it is a bank of switches that the operator sets.
    pub switches: bool,
}

/// A named part of a register.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The manual's name for it.
    pub name: &'static str,
    /// Bits to its right.
    pub shift: u32,
    /// Its width.
    pub bits: u32,
}

/// A row of a machine's table of registers: one without parts, which the program sets.
pub(crate) const fn register(name: &'static str, bits: u32) -> Register {
    Register { name, bits, fields: &[], switches: false }
}

/// A row of a register's table of parts.
pub(crate) const fn field(name: &'static str, shift: u32, bits: u32) -> Field {
    Field { name, shift, bits }
}

/// A disassembled instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// Addresses that it occupies.
    pub length: Address,
    /// As the machine's assembler would write it.
    pub text: String,
    /// The address that it names, where that can be told without running it.
    pub target: Option<Address>,
}

/// What an operator would see of a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    /// The unit's name, as `--attach` takes it.
    pub unit: String,
    /// Its model, such as `729 tape`.
    pub model: String,
    /// Records or cards passed and held, if a medium is mounted.
    pub position: Option<(usize, usize)>,
    /// Its condition, in a few words.
    pub status: String,
}

/// What a unit takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MediumKind {
    /// A deck of cards, to be read.
    Deck,
    /// Magnetic tape, to be read or written.
    MagneticTape,
    /// Paper tape, to be read. Its image is any bytes, taken as they are.
    PaperTape,
    /// Blank cards, to be punched.
    BlankCards,
    /// Paper, to be printed or typed on.
    Paper,
    /// A disk or a drum, whose image is read and written [a block at a time](crate::peripherals::BlockRead).
    Disk,
}

/// Whose addresses a processor is using.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Side {
    /// The operating system's.
    Supervisor,
    /// Those of whichever user's program is in storage.
    User,
}

impl MediumKind {
    /// Whether the unit reads an image, and so can load a program. If not, its file only receives output.
    pub fn is_readable(self) -> bool {
        matches!(self, Self::Deck | Self::MagneticTape | Self::PaperTape | Self::Disk)
    }
}

/// A machine: plain data, and a function that runs it.
///
/// Three rules make runs repeatable. The state after N steps does not depend on how the N were divided among
/// calls, nor on which `run` method made them. Every write to storage, by the processor, a channel or the monitor,
/// sets the word's mark and is told to the observer. And a step that yields output is the last of its call.
///
/// An interruption is taken at the end of the step before it, so the program counter always names the instruction
/// that the next step runs.
pub trait Machine: Send {
    /// How it was built.
    fn setup(&self) -> Setup;

    /// Runs up to `limit` steps at full speed. A limit of zero does nothing.
    fn run(&mut self, limit: u64) -> Run;
    /// As [`run`](Self::run), pausing after a step that springs a trap.
    fn run_trapped(&mut self, limit: u64, traps: &mut Traps) -> Run;
    /// As [`run`](Self::run), telling an observer everything.
    fn run_observed(&mut self, limit: u64, observer: &mut dyn Observer) -> Run;
    /// As [`run`](Self::run), adding each step to a log until that is full.
    #[doc(hidden)]
    fn run_logged(&mut self, limit: u64, log: &mut crate::StepLog) -> Run {
        log.observe(self, limit)
    }
    /// As [`run`](Self::run), keeping the old contents of each word that is written.
    #[doc(hidden)]
    fn run_journaled(&mut self, limit: u64, journal: &mut crate::Journal) -> Run {
        self.run_observed(limit, journal)
    }

    /// Makes [`run`](Self::run) translate code as soon as it has run a few times, so that a test can compare the two ways.
    #[doc(hidden)]
    fn translate_eagerly(&mut self) {}
    /// How many of the steps that this machine has run were translated.
    #[doc(hidden)]
    fn translated_steps(&self) -> u64 {
        0
    }

    /// Answers the request with which the last run stopped. It changes neither storage nor registers.
    fn supply(&mut self, request: &Request, reply: Reply);
    /// Does something to the machine from outside, or says why it cannot be done and changes nothing.
    fn apply(&mut self, event: &Event) -> Result<(), String>;
    /// Removes and returns the output that has gathered.
    fn take_output(&mut self) -> Vec<Output>;
    /// How the run ended, if it has. The instruction that ends a run is a step; after a failure, the program
    /// counter names the instruction at fault.
    fn ending(&self) -> Option<Ending>;

    /// The storage address of the next instruction.
    fn pc(&self) -> Address;
    /// The registers. Their order never changes, and new ones go at the end.
    fn registers(&self) -> &'static [Register];
    /// The first of those, as far as the program can use them. The rest are not worth showing.
    fn usable_registers(&self) -> &'static [Register] {
        self.registers()
    }
    /// A register's value, by its place in [`registers`](Self::registers); zero if there is no such place.
    fn register(&self, index: usize) -> u64;
    /// Sets a register, dropping bits that it cannot hold.
    fn set_register(&mut self, index: usize, value: u64);

    /// Storage.
    fn storage(&self) -> &Storage;
    /// Storage, to be changed from outside.
    fn storage_mut(&mut self) -> &mut Storage;

    /// The monitor, if the machine is hosted.
    fn monitor(&self) -> Option<&Monitor>;
    /// The monitor, to be given a program, arguments or a question.
    fn monitor_mut(&mut self) -> Option<&mut Monitor>;

    /// Everything but storage: registers, devices, the monitor, the virtual clock and the ending.
    fn save(&self) -> State;
    /// The reverse of [`save`](Self::save). The state may come from a damaged or hostile file.
    fn restore(&mut self, state: &State) -> Result<(), StateError>;

    /// The instruction at an address.
    fn disassemble(&self, address: Address) -> Instruction;
    /// The same in words, unless what is there is no instruction.
    fn meaning(&self, _address: Address) -> Option<crate::Meaning> {
        None
    }
    /// A word as characters of the machine's own code, with `.` for those that do not print.
    fn characters(&self, word: Word) -> String;
    /// The units of a bare machine.
    fn devices(&self) -> Vec<Device> {
        Vec::new()
    }
    /// What one of the [`devices`](Self::devices) takes, or `None` if no file can be attached to it.
    fn medium_kind(&self, _unit: &str) -> Option<MediumKind> {
        None
    }
    /// What the file of a unit that takes a [disk](MediumKind::Disk) looks like.
    fn image_format(&self, _unit: &str) -> Option<ImageFormat> {
        None
    }
    /// The units' names of the lines that are read and written [a character at a time](crate::peripherals::TerminalPoll),
    /// in the order of their numbers. Each is among the [`devices`](Self::devices) or belongs to one.
    fn terminals(&self) -> Vec<String> {
        Vec::new()
    }

    /// The side on which the next instruction runs, or `None` if a program's addresses are always those of storage.
    /// [`pc`](Self::pc) is an address of storage, and the register `pc` is the program's own.
    fn side(&self) -> Option<Side> {
        None
    }
    /// Where in storage a program's address is, as relocation or paging is set now, if it is anywhere.
    fn translate(&self, _side: Side, address: Address) -> Option<Address> {
        Some(address)
    }
}

/// A machine's fast loops, which the translator falls back on.
pub(crate) trait Interpreter {
    /// Does what [`Machine::run`] does, or with traps [`Machine::run_trapped`], without translating anything.
    fn interpret(&mut self, limit: u64, traps: Option<&mut Traps>) -> Run;
}
