//! Translated code against the interpreter. `RETRACE_PROGRAMS` sets how many programs each machine is given.

mod programs;

use retrace_core::{MachineKind, Traps};

fn check(kind: MachineKind) {
    let count = std::env::var("RETRACE_PROGRAMS").map_or(25, |count| count.parse().unwrap());
    let (mut steps, mut translated) = (0, 0);
    for seed in 0..count {
        println!("program {seed}");
        let mut state: u64 = seed;
        let mut random = |limit: u64| {
            state += 1 << 32;
            retrace_core::content_hash(&state.to_le_bytes()) as u64 % limit
        };
        let done = programs::check(kind, 32, &mut random);
        (steps, translated) = (steps + done.0, translated + done.1);
    }
    println!("{translated} of {steps} steps were translated");
    assert!(translated > steps / 10 || !cfg!(target_arch = "x86_64"));
}

#[test]
fn traps_need_not_cover_storage() {
    for kind in [MachineKind::I7094, MachineKind::S360, MachineKind::Pdp10] {
        let mut state = 0_u64;
        let mut machine = programs::machine(kind, &mut |limit| {
            state += 1;
            retrace_core::content_hash(&state.to_le_bytes()) as u64 % limit
        });
        machine.translate_eagerly();
        assert!(machine.run_trapped(10_000, &mut Traps::new(0)).steps > 0);
    }
}

#[test]
fn the_7094_runs_the_same_translated() {
    check(MachineKind::I7094);
}

#[test]
fn the_360_runs_the_same_translated() {
    check(MachineKind::S360);
}

#[test]
fn the_pdp10_runs_the_same_translated() {
    check(MachineKind::Pdp10);
}
