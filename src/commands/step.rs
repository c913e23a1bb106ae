//! `retrace step`: single instructions, for checking a processor against test vectors.

use std::collections::BTreeMap;
use std::io;

use retrace_core::pdp10::ACCUMULATORS;
use retrace_core::{Address, Machine, MachineKind, Mode, Observer, Setup, State, Storage, Word};
use retrace_debugger::host::StreamKeyboard;
use retrace_debugger::launch::find_register;
use serde::{Deserialize, Serialize};

use crate::outcome::{Failure, Outcome};
use crate::terminal::next_line;
use crate::{screen, target};

/// Run one instruction for each line {"regs":{...},"mem":[...]} of standard input, and print the state after it
#[derive(clap::Args)]
pub struct Step {
    /// The machine, which is bare and zeroed for each line
    #[arg(long, value_parser = target::machines(), ignore_case = true)]
    machine: MachineKind,
}

impl Step {
    pub fn execute(self) -> Outcome {
        let machine =
            Setup::new(self.machine, Mode::Bare).build().map_err(|error| Failure::Usage(error.to_string()))?;
        let mut runner = VectorRunner { reset: machine.save(), machine };
        let (mut input, mut number) = (StreamKeyboard::new(io::stdin()), 0);
        while let Some(line) = next_line(&mut input)? {
            number += 1;
            if !line.trim().is_empty() {
                let explain = |cause| Failure::Usage(format!("line {number} of standard input: {cause}"));
                screen::print_json(&runner.step(&line).map_err(explain)?)?;
            }
        }
        Ok(())
    }
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
struct Vector {
    regs: BTreeMap<String, u64>,
    mem: Vec<(Address, Cells)>,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged, expecting = "a word, or a string of hexadecimal bytes")]
enum Cells {
    Word(Word),
    Bytes(String),
}

impl Cells {
    fn values(&self) -> Option<Vec<Word>> {
        let byte = |at| u8::from_str_radix(at, 16).ok().map(Word::from);
        match self {
            Self::Word(word) => Some(vec![*word]),
            Self::Bytes(digits) => (0..digits.len()).step_by(2).map(|at| byte(digits.get(at..at + 2)?)).collect(),
        }
    }
}

/// One machine that is wiped after each vector, since building 16 MB afresh would take far longer than the step.
struct VectorRunner {
    machine: Box<dyn Machine>,
    reset: State,
}

impl VectorRunner {
    fn step(&mut self, line: &str) -> Result<Vector, String> {
        let Vector { regs, mem } = serde_json::from_str(line.trim_end()).map_err(|error| error.to_string())?;
        let (kind, machine) = (self.machine.setup().kind, self.machine.as_mut());
        machine.restore(&self.reset).map_err(|error| error.to_string())?;
        (0..machine.registers().len()).for_each(|index| machine.set_register(index, 0));
        let mut before = Touched(BTreeMap::new());
        for (address, cells) in &mem {
            let bits = kind.word_bits() / kind.word_size();
            let values = cells.values().filter(|values| values.iter().all(|value| value >> bits == 0));
            let values = values.ok_or(format!("the value for address {address} does not suit the {kind}"))?;
            machine.storage_mut().load(*address, &values).ok_or(format!("address {address} is outside storage"))?;
            before.0.extend((*address..).zip(values));
        }
        for (name, &value) in &regs {
            machine.set_register(find_register(machine, name, value)?, value);
        }
        machine.run_observed(1, &mut before);
        machine.take_output();

        let names = machine.registers().iter().map(|register| register.name.to_owned());
        let regs = names.enumerate().map(|(index, name)| (name, machine.register(index))).collect();
        let mem = changes(kind, machine.storage(), &before);
        for &address in before.0.keys() {
            machine.storage_mut().load(address, &[0]);
        }
        Ok(Vector { regs, mem })
    }
}

/// What each address that was loaded or written held before the step.
struct Touched(BTreeMap<Address, Word>);

impl Observer for Touched {
    fn write(&mut self, address: Address, length: Address, _storage: &[u8]) {
        for address in address..address.saturating_add(length) {
            self.0.entry(address).or_default();
        }
    }
}

fn changes(kind: MachineKind, storage: &Storage, before: &Touched) -> Vec<(Address, Cells)> {
    let mut changes = Vec::new();
    for (&address, &old) in &before.0 {
        let new = match kind {
            MachineKind::S360 => storage.bytes().get(address as usize).copied().map(Word::from),
            MachineKind::Pdp10 if address < ACCUMULATORS => None,
            _ => storage.word(address),
        };
        let Some(new) = new.filter(|&new| new != old) else { continue };
        match changes.last_mut() {
            _ if kind != MachineKind::S360 => changes.push((address, Cells::Word(new))),
            Some((start, Cells::Bytes(run))) if *start + run.len() as Address / 2 == address => {
                run.push_str(&format!("{new:02x}"));
            }
            _ => changes.push((address, Cells::Bytes(format!("{new:02x}")))),
        }
    }
    changes
}
