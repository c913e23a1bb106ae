//! The hardware that ITS needs, its tapes and its symbols, with small programs; and then ITS itself.

mod devices;
mod files;
mod historic;
mod pager;

use std::collections::{BTreeMap, HashMap};

use retrace_core::peripherals::{BlockRead, BlockWrite, TerminalInput, TerminalPoll};
use retrace_core::{
    Address, Blob, Change, Event, Exit, Machine, MachineKind, Mode, Output, Reply, Run, Setup, Unobserved, Word,
};

use crate::common::Assembler;

const START: Address = 0o1000;
const MACRO: Assembler = Assembler::at(MachineKind::Pdp10, "test.mac", START);
const OPERATIONS: &str = "OPDEF LPM [102B8]\nOPDEF XCTR [103B8]\n";

/// A bare machine, with a host for its disks, tapes and terminals.
struct Bench {
    machine: Box<dyn Machine>,
    blocks: HashMap<(String, u64), Blob>,
    /// The answers to the first polls. After them, input ends when the machine has been idle for a second.
    inputs: Vec<TerminalInput>,
    printed: BTreeMap<String, Vec<u8>>,
    /// The last tape that was given back.
    tape: Option<Blob>,
    steps: u64,
    idle: u64,
}

impl Bench {
    /// One that is about to run a program, whose statements are parted by `|`. Each disk has a pack, and each tape is blank.
    fn new(memory: Address, units: &[&str], program: &str) -> Self {
        let mut machine = Setup { memory, ..Setup::new(MachineKind::Pdp10, Mode::Bare) }.build().unwrap();
        for &unit in units {
            machine.apply(&Event::Install { unit: unit.to_owned(), model: None }).unwrap();
            if machine.medium_kind(unit).is_some() {
                let mount =
                    Event::Mount { unit: unit.to_owned(), image: Blob::default(), format: None, writable: true };
                machine.apply(&mount).unwrap();
            }
        }
        for segment in MACRO.assembled(&format!("{OPERATIONS}{}\n", program.replace('|', "\n"))).segments {
            machine.storage_mut().load(segment.address, &segment.cells).unwrap();
        }
        let (blocks, inputs, printed) = Default::default();
        let mut bench = Self { machine, blocks, inputs, printed, tape: None, steps: 0, idle: 0 };
        bench.machine.set_register(bench.register("pc"), START.into());
        bench
    }

    fn register(&self, name: &str) -> usize {
        self.machine.registers().iter().position(|register| register.name == name).unwrap()
    }

    fn at(&self, address: Address) -> Word {
        self.machine.storage().word(address).unwrap()
    }

    fn words<const COUNT: usize>(&self, first: Address) -> [Word; COUNT] {
        std::array::from_fn(|offset| self.at(first + offset as Address))
    }

    fn drive(&mut self, limit: u64, mut run: impl FnMut(&mut dyn Machine, u64) -> Run) {
        while self.steps < limit && self.machine.ending().is_none() {
            let Run { steps, exit } = run(self.machine.as_mut(), limit - self.steps);
            self.steps += steps;
            self.machine.take_output().into_iter().for_each(|output| self.take(output));
            let Exit::Request(request) = exit else { continue };
            let reply = if let Some(BlockRead { unit, offset, .. }) = BlockRead::decode(&request) {
                self.blocks.get(&(unit.to_owned(), offset)).cloned().map_or(Reply::Nothing, Reply::Data)
            } else {
                self.idle = TerminalPoll::decode(&request).map_or(u64::MAX, |poll| poll.idle);
                if self.idle > 1_000_000 {
                    Reply::End
                } else {
                    TerminalInput::encode(&std::mem::take(&mut self.inputs))
                }
            };
            self.machine.supply(&request, reply);
        }
    }

    fn take(&mut self, output: Output) {
        match (BlockWrite::decode(&output), &output) {
            (Some(block), _) => _ = self.blocks.insert((block.unit.to_owned(), block.offset), block.bytes.clone()),
            (_, Output::Text { unit, text }) => self.printed.entry(unit.clone()).or_default().extend(text),
            (_, Output::Commit(changes)) if let [Change::Bytes(_, image)] = &changes[..] => {
                self.tape = Some(image.clone())
            }
            _ => panic!("{output:?}"),
        }
    }

    /// Runs up to `limit` steps at full speed, and checks that another machine comes to the same state when it is observed,
    /// and is saved and restored every few steps.
    #[track_caller]
    fn run_both_ways(mut self, limit: u64) -> Self {
        let mut machine = self.machine.setup().build().unwrap();
        machine.restore(&self.machine.save()).unwrap();
        *machine.storage_mut() = self.machine.storage().clone();
        let (blocks, inputs) = (self.blocks.clone(), self.inputs.clone());
        let mut slow = Self { machine, blocks, inputs, printed: BTreeMap::new(), tape: None, ..self };
        self.drive(limit, |machine, limit| machine.run(limit));
        let stride = 1 + self.steps / 5000;
        slow.drive(limit, |machine, limit| {
            machine.restore(&machine.save()).unwrap();
            machine.run_observed(limit.min(stride), &mut Unobserved)
        });
        assert_eq!((self.steps, self.machine.save(), &self.printed), (slow.steps, slow.machine.save(), &slow.printed));
        assert!(self.machine.storage().bytes() == slow.machine.storage().bytes());
        assert!(self.machine.storage().marks() == slow.machine.storage().marks());
        self
    }

    #[track_caller]
    fn finished(self) -> Self {
        let bench = self.run_both_ways(4_000_000);
        assert!(bench.machine.ending().is_some(), "it runs on at {:o}", bench.machine.pc());
        bench
    }
}
