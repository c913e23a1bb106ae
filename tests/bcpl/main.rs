//! The BCPL compiler, on all three machines.

#[path = "../common/mod.rs"]
mod common;
mod debugging;
mod errors;
mod globals;
mod random;
mod running;

use retrace_core::MachineKind;

use common::{Folder, Ran};

/// Runs a program on a machine, under a step limit that none of these programs should reach.
fn run_on(machine: MachineKind, program: &str) -> Ran {
    Folder::with("test.b", program).retrace(&["run", "--machine", machine.name(), "--max-steps", "50000000", "test.b"])
}

#[track_caller]
fn assert_prints(program: &str, expected: &str) {
    for machine in MachineKind::ALL {
        let ran = run_on(machine, program);
        assert_eq!((ran.status, &*ran.stderr, &*ran.stdout), (0, "", expected), "on the {machine}");
    }
}
