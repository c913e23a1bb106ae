//! Single instructions, checked against other emulators under each way of running a machine. See `README.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader};

use flate2::read::GzDecoder;
use retrace_core::pdp10::ACCUMULATORS;
use retrace_core::{Address, Machine, MachineKind, Mode, Observer, Run, Setup, Traps, Word};
use serde::Deserialize;

#[derive(Deserialize)]
struct Vector {
    name: String,
    initial: Contents,
    #[serde(rename = "final")]
    changes: Contents,
}

#[derive(Deserialize)]
struct Contents {
    regs: BTreeMap<String, u64>,
    mem: Vec<(Address, Cells)>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Cells {
    Word(Word),
    Bytes(String),
}

impl Contents {
    /// The value of each address that is listed.
    fn cells(&self) -> Vec<(Address, Word)> {
        let values = |cells: &Cells| match cells {
            Cells::Word(word) => vec![*word],
            Cells::Bytes(digits) => {
                (0..digits.len()).step_by(2).map(|at| Word::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
            }
        };
        self.mem.iter().flat_map(|(address, cells)| (*address..).zip(values(cells))).collect()
    }
}

fn read_vectors(kind: MachineKind) -> Vec<Vector> {
    let file = File::open(format!("{}/tests/vectors/{kind}.jsonl.gz", env!("CARGO_MANIFEST_DIR"))).unwrap();
    BufReader::new(GzDecoder::new(file)).lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
}

/// Follows everything, as `why` does, and does nothing with it.
struct FullObserver;

impl Observer for FullObserver {}

/// One way of running a machine for a step.
type RunStep<'a> = &'a mut dyn FnMut(&mut dyn Machine) -> Run;

/// Runs each vector on one machine, which is wiped in between, and describes each difference.
fn differences(kind: MachineKind, vectors: &[Vector], run_step: RunStep<'_>) -> Vec<String> {
    let mut machine = Setup::new(kind, Mode::Bare).build().unwrap();
    let reset = machine.save();
    let places: BTreeMap<_, _> = machine.registers().iter().map(|register| register.name).zip(0..).collect();
    let names = vectors.iter().flat_map(|vector| vector.initial.regs.keys().chain(vector.changes.regs.keys()));
    let compared: Vec<_> = BTreeSet::from_iter(names).into_iter().map(|name| (name, places[name.as_str()])).collect();
    let mut differences = Vec::new();
    for Vector { name, initial, changes } in vectors {
        machine.restore(&reset).unwrap();
        (0..places.len()).for_each(|place| machine.set_register(place, 0));
        let cells = initial.cells();
        cells.iter().for_each(|&(address, value)| machine.storage_mut().load(address, &[value]).unwrap());
        initial.regs.iter().for_each(|(register, &value)| machine.set_register(places[register.as_str()], value));

        run_step(machine.as_mut());

        for &(register, place) in &compared {
            let wanted = changes.regs.get(register).or(initial.regs.get(register)).copied().unwrap_or(0);
            if machine.register(place) != wanted {
                differences.push(format!("{name}: {register} is {}, not {wanted}", machine.register(place)));
            }
        }
        for (address, wanted) in BTreeMap::from_iter(cells.into_iter().chain(changes.cells())) {
            let found = match kind {
                MachineKind::S360 => machine.storage().bytes()[address as usize].into(),
                _ => machine.storage().word(address).unwrap(),
            };
            if found != wanted {
                differences.push(format!("{name}: address {address} holds {found}, not {wanted}"));
            }
            machine.storage_mut().load(address, &[0]).unwrap();
        }
    }
    // Only the addresses that the vectors list have been wiped, so a store to any other is still there.
    if kind == MachineKind::Pdp10 {
        machine.storage_mut().load(0, &[0; ACCUMULATORS as usize]).unwrap();
    }
    if machine.storage().bytes() != vec![0; machine.storage().bytes().len()] {
        differences.push("some instruction stored at an address that its vector does not list".to_owned());
    }
    differences
}

fn check(kind: MachineKind, count: usize) {
    let (vectors, mut traps) = (read_vectors(kind), Traps::new(kind.address_space()));
    assert_eq!(vectors.len(), count);
    let ways: [(&str, RunStep<'_>); 3] = [
        ("run", &mut |machine| machine.run(1)),
        ("run_trapped", &mut |machine| machine.run_trapped(1, &mut traps)),
        ("run_observed", &mut |machine| machine.run_observed(1, &mut FullObserver)),
    ];
    for (way, run_step) in ways {
        let wrong = differences(kind, &vectors, run_step);
        assert!(wrong.is_empty(), "{} differences under {way}: {:#?}", wrong.len(), &wrong[..wrong.len().min(20)]);
    }
}

#[test]
fn the_7094_agrees_with_its_vectors() {
    check(MachineKind::I7094, 9_720);
}

#[test]
fn the_system_360_agrees_with_its_vectors() {
    check(MachineKind::S360, 8_791);
}

#[test]
fn the_pdp_10_agrees_with_its_vectors() {
    check(MachineKind::Pdp10, 18_182);
}
