//! Translated code against the interpreter. `RETRACE_PROGRAMS` sets how many programs each machine is given.

mod programs;

use retrace_core::{MachineKind, Traps};

/// Gives numbers below a limit.
fn random(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |limit| {
        state += 1 << 32;
        retrace_core::content_hash(&state.to_le_bytes()) as u64 % limit
    }
}

fn check(kind: MachineKind) {
    let count = std::env::var("RETRACE_PROGRAMS").map_or(25, |count| count.parse().unwrap());
    let (mut steps, mut translated) = (0, 0);
    for seed in 0..count {
        println!("program {seed}");
        let done = programs::check(kind, 32, &mut random(seed));
        (steps, translated) = (steps + done.0, translated + done.1);
    }
    println!("{translated} of {steps} steps were translated");
    assert!(translated > steps / 10 || !cfg!(target_arch = "x86_64"));
}

#[test]
fn traps_need_not_cover_storage() {
    for kind in [MachineKind::I7094, MachineKind::S360, MachineKind::Pdp10] {
        let mut steps = 0;
        for seed in 0..10 {
            let [mut interpreted, mut translated] = [(); 2].map(|()| programs::machine(kind, &mut random(seed)));
            translated.translate_eagerly();
            let run = translated.run_trapped(10_000, &mut Traps::new(0));
            assert_eq!(run.steps, interpreted.run_trapped(10_000, &mut Traps::new(0)).steps);
            steps += run.steps;
        }
        assert!(steps > 100, "{kind:?} took {steps} steps");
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
