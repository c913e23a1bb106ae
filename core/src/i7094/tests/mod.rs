//! Tests of the 7094, written in a few lines of MAP each.

mod arithmetic;
mod channels;
mod control;
mod cores;
mod ctss;
mod hosted;
mod rig;
mod units;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::I7094;
use super::opcodes::{INDIRECT_FLAG, mnemonics};
use super::registers::REGISTERS;
use crate::peripherals::TerminalInput;
use crate::{Address, Blob, Ending, Event, Exit, Machine, MachineKind, Mode, Output, Setup, Word};
use rig::Rig;

/// Where test programs are put.
const ORIGIN: Address = 0o100;

static OPERATIONS: LazyLock<HashMap<String, Word>> = LazyLock::new(|| {
    let instructions = mnemonics().into_iter().map(|(name, encoding)| (name, encoding.word));
    instructions.chain([("PZE".to_owned(), 0), ("OCT".to_owned(), 0)]).collect()
});

/// One instruction, with its fields in octal.
fn assemble(line: &str) -> Word {
    let (mnemonic, fields) = line.trim().split_once(' ').unwrap_or((line.trim(), "0"));
    let flag = if mnemonic.ends_with('*') { INDIRECT_FLAG } else { 0 };
    let fields = fields.trim().split(',').zip([0, 15, 18]);
    let fields: Word = fields.map(|(field, shift)| Word::from_str_radix(field, 8).unwrap() << shift).sum();
    OPERATIONS[mnemonic.trim_end_matches('*')] + flag + fields
}

impl I7094 {
    /// A machine about to run instructions that are parted by semicolons.
    fn with_program(mode: Mode, program: &str) -> Self {
        let mut machine = Self::new(Setup::new(MachineKind::I7094, mode));
        machine.put(ORIGIN, program).set("pc", ORIGIN.into());
        machine
    }

    fn put(&mut self, address: Address, words: &str) -> &mut Self {
        self.storage.load(address, &words.split(';').map(assemble).collect::<Vec<_>>()).unwrap();
        self
    }

    fn set(&mut self, register: &str, value: u64) -> &mut Self {
        self.set_register(place(register), value);
        self
    }

    fn get(&self, register: &str) -> u64 {
        self.register(place(register))
    }

    fn word(&self, address: Address) -> Word {
        self.storage.word(address).unwrap()
    }

    /// Mounts a medium whose format is told from its content. An empty one is a blank tape.
    fn mount(&mut self, unit: &str, image: impl AsRef<[u8]>) -> &mut Self {
        let (writable, image) = (image.as_ref().is_empty(), Blob::new(image.as_ref().to_vec()));
        self.apply(&Event::Mount { unit: unit.to_owned(), image, format: None, writable }).unwrap();
        self
    }

    fn words<const COUNT: usize>(&self, first: Address) -> [Word; COUNT] {
        std::array::from_fn(|offset| self.word(first + offset as Address))
    }

    fn steps(&mut self, count: u64) -> &mut Self {
        assert_eq!(self.run(count).steps, count);
        self
    }

    /// Runs to the end, and returns the text that was sent out.
    fn run_to_end(&mut self) -> String {
        let mut printed = Vec::new();
        for _ in 0..1000 {
            let exit = self.run(10_000).exit;
            for output in self.take_output() {
                if let Output::Text { text, .. } = output {
                    printed.extend(text);
                }
            }
            if exit == Exit::Ended {
                return String::from_utf8(printed).unwrap();
            }
        }
        panic!("the program does not end");
    }

    fn failure(&self) -> String {
        match self.ending() {
            Some(Ending::Failed(message)) => message,
            other => panic!("the run has not failed: {other:?}"),
        }
    }
}

fn bare(program: &str) -> I7094 {
    I7094::with_program(Mode::Bare, program)
}

fn place(register: &str) -> usize {
    REGISTERS.iter().position(|each| each.name == register).unwrap()
}
