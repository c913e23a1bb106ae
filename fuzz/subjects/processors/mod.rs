//! Programs for the processors that read them as guest code: TTM, PORC, TBLTRN and ISIS.
//!
//! An input is a program, then optionally a NUL and what is typed. Whatever it is, the processor must run it or give
//! an error of its language, and must answer the debugger's questions.

mod checker;
mod questions;
mod world;

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use retrace_core::monitor::PROGRAM;
use retrace_core::{Blob, Exit, Machine, MachineKind, State, content_hash};
use retrace_languages::{Job, Language};
use retrace_toolchain::debug::Source;
use retrace_toolchain::text;

use checker::Checker;
use world::World;

/// How long a program is followed. It may well loop for ever.
const INSTRUCTIONS: u64 = 300_000;
/// A processor that runs this long without a language step, a request or any output has hung.
const SILENT_INSTRUCTIONS: u64 = 30_000_000;
/// What is typed, unless the input says.
const USUAL_TYPING: &[u8] = b"C1\nTAPE\n2\nY\n\n12\n";

/// A way to start a processor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Start {
    /// With the program in a file.
    File,
    /// The same, with an option that takes no value.
    FileWith(&'static str),
    /// With no file: the program is typed.
    Session,
}

/// A processor, compiled once and put back as it was for each input.
struct Processor {
    machine: Box<dyn Machine>,
    /// The copy that is asked questions.
    scratch: Box<dyn Machine>,
    state: State,
    storage: Vec<u8>,
    checker: Checker,
}

type Processors = HashMap<(&'static str, Start), Processor>;
static PROCESSORS: LazyLock<Mutex<Processors>> = LazyLock::new(Mutex::default);

/// Runs an input, in the way that its length picks.
pub fn program(language: &str, starts: &[Start], bytes: &[u8]) {
    let language = Language::named(language).expect("there is such a language");
    let start = starts[bytes.len() % starts.len()];
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let (program, typed) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(USUAL_TYPING));
    if let Some(step_lines) = language.syntax.step_lines {
        step_lines(&text::from_latin1(program));
    }
    let mut processors = PROCESSORS.lock().unwrap_or_else(PoisonError::into_inner);
    let processor = processors.entry((language.name, start)).or_insert_with(|| Processor::new(language, start));
    processor.reset();
    let monitor = processor.machine.monitor_mut().expect("a processor is hosted");
    if start == Start::Session {
        monitor.provide_input(Blob::new([program, b"\n", typed].concat()));
    } else {
        monitor.provide(PROGRAM, "fuzz", Blob::new(program));
        monitor.provide_input(Blob::new(typed));
    }
    processor.run(World::new(language), content_hash(bytes) as u64);
}

impl Processor {
    fn new(language: &Language, start: Start) -> Self {
        let kind = language.machines[0];
        let mut job = Job::new(Source::new("fuzz", ""), kind);
        // Little storage is quick to put back, and soon full.
        job.memory = Some(if kind == MachineKind::S360 { 512 << 10 } else { 64 << 10 });
        match start {
            Start::File => {}
            Start::FileWith(option) => job.options.extend([(option.to_owned(), String::new())]),
            Start::Session => job.path = None,
        }
        let loaded = (language.load)(&job).expect("the processor compiles");
        let mut machine = loaded.machine;
        for unit in ["library", "lister", "punch", "tape"] {
            machine.monitor_mut().expect("a processor is hosted").attach(unit, unit);
        }
        Self {
            scratch: machine.setup().build().expect("there is one such machine already"),
            state: machine.save(),
            storage: machine.storage().bytes().to_vec(),
            checker: Checker::new(loaded.debug, machine.setup()),
            machine,
        }
    }

    fn reset(&mut self) {
        restore(self.machine.as_mut(), &self.state, &self.storage);
        self.checker.reset();
    }

    /// `choice` picks the steps at which questions are asked, and the questions.
    fn run(&mut self, mut world: World, choice: u64) {
        let (mut instructions, mut silent, mut steps) = (0, 0, 0_u64);
        let questioned_steps = [1 + choice % 16, 1 + (choice >> 8) % 256];
        loop {
            let ran = self.machine.run_observed(INSTRUCTIONS, &mut self.checker);
            let outputs = self.machine.take_output();
            let is_silent = outputs.is_empty() && ran.exit == Exit::Paused && !self.checker.is_at_step();
            outputs.into_iter().for_each(|output| world.take(output));
            self.checker.check(self.machine.as_ref(), "running");
            (instructions, silent) = (instructions + ran.steps.max(1), if is_silent { silent + ran.steps } else { 0 });
            assert!(silent < SILENT_INSTRUCTIONS, "the processor hangs in {}", self.checker.place());
            let is_last = instructions >= INSTRUCTIONS && !is_silent;
            match ran.exit {
                Exit::Ended => return,
                Exit::Request(request) => self.machine.supply(&request, world.answer(&request)),
                Exit::Paused if self.checker.is_at_step() => {
                    steps += 1;
                    if is_last || self.checker.is_at_rest() || questioned_steps.contains(&steps) {
                        questions::ask_all(self.machine.as_ref(), self.scratch.as_mut(), &mut self.checker, choice);
                    }
                }
                Exit::Paused => {}
            }
            if is_last {
                return;
            }
        }
    }
}

fn restore(machine: &mut dyn Machine, state: &State, storage: &[u8]) {
    machine.storage_mut().parts_mut().0.copy_from_slice(storage);
    machine.restore(state).expect("the state is this machine's own");
}
