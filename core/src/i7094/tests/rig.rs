//! A machine with two cores, and a host for its disks and terminals.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

use super::*;
use crate::peripherals::{BlockRead, BlockWrite, TerminalPoll};
use crate::{Reply, Run};

pub(super) struct Rig {
    machine: I7094,
    pub blocks: HashMap<(String, u64), Blob>,
    /// What the next poll gives.
    pub inputs: Vec<TerminalInput>,
    pub printed: HashMap<String, String>,
    /// The idle time at the last poll.
    pub idle: u64,
}

impl Rig {
    pub fn new(program: &str) -> Self {
        let mut machine = I7094::new(Setup { memory: 1 << 16, ..Setup::new(MachineKind::I7094, Mode::Bare) });
        machine.put(ORIGIN, program).set("pc", ORIGIN.into());
        Self { machine, blocks: HashMap::new(), inputs: Vec::new(), printed: HashMap::new(), idle: 0 }
    }

    /// Makes up to `limit` steps in some way, and returns how many.
    pub fn drive(&mut self, limit: u64, mut run: impl FnMut(&mut I7094, u64) -> Run) -> u64 {
        let mut done = 0;
        while done < limit && self.ending().is_none() {
            let Run { steps, exit } = run(&mut self.machine, limit - done);
            done += steps;
            for output in self.machine.take_output() {
                if let Some(written) = BlockWrite::decode(&output) {
                    self.blocks.insert((written.unit.to_owned(), written.offset), written.bytes.clone());
                } else if let Output::Text { unit, text } = output {
                    self.printed.entry(unit).or_default().extend(text.into_iter().map(char::from));
                }
            }
            let Exit::Request(request) = exit else { continue };
            let reply = match (BlockRead::decode(&request), TerminalPoll::decode(&request)) {
                (Some(read), _) => {
                    Reply::Data(self.blocks.get(&(read.unit.to_owned(), read.offset)).cloned().unwrap_or_default())
                }
                (_, Some(poll)) => {
                    self.idle = poll.idle;
                    TerminalInput::encode(&std::mem::take(&mut self.inputs))
                }
                _ => Reply::End,
            };
            self.machine.supply(&request, reply);
        }
        done
    }

    pub fn advance(&mut self, steps: u64) {
        assert_eq!(self.drive(steps, |machine, limit| machine.run(limit)), steps);
    }

    /// Runs to a halt, saving and restoring the machine whenever it pauses.
    pub fn finish(&mut self) {
        self.drive(100_000, |machine, limit| {
            machine.restore(&machine.save()).unwrap();
            machine.run(limit.min(97))
        });
        assert!(matches!(self.ending(), Some(Ending::Normal(_))), "{:?}", self.ending());
    }
}

impl Deref for Rig {
    type Target = I7094;

    fn deref(&self) -> &I7094 {
        &self.machine
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut I7094 {
        &mut self.machine
    }
}
