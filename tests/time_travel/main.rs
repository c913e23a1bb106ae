//! Travelling in time: seeded properties on every machine and language, and runs long enough for checkpoints.

mod both_cores;
mod costs;
mod counting;
mod following;
mod index;
mod jobs;
mod locals;
mod long_runs;
mod passes;
mod properties;
mod spaces;
mod subject;

use properties::hold_for;
use retrace_core::MachineKind;
use subject::Program;

#[test]
fn the_properties_hold_for_bcpl_on_the_360() {
    hold_for(Program::own("recursion.b").on(MachineKind::S360));
}

#[test]
fn the_properties_hold_for_bcpl_on_the_7094() {
    hold_for(Program::own("recursion.b").on(MachineKind::I7094));
}

#[test]
fn the_properties_hold_for_bcpl_on_the_pdp10() {
    hold_for(Program::own("recursion.b").on(MachineKind::Pdp10));
}

#[test]
fn the_properties_hold_for_assembler() {
    hold_for(Program::own("recursion.mac"));
}

#[test]
fn the_properties_hold_for_map() {
    hold_for(Program::own("calls.map"));
}

#[test]
fn the_properties_hold_for_360_assembler_with_macros() {
    hold_for(Program::at("examples/bal/sales.jcl"));
}

#[test]
fn the_properties_hold_for_ttm() {
    hold_for(Program::own("recursion.ttm"));
}

#[test]
fn the_properties_hold_for_temac() {
    hold_for(Program::own("subroutines.temac").given("12 7. 30\n5 X\n"));
}

#[test]
fn the_properties_hold_for_porc() {
    hold_for(Program::at("examples/porc/order-entry.porc").given("1\nC1\nTAPE 1\n\nY\n4\n"));
}

#[test]
fn the_properties_hold_for_tbltrn() {
    hold_for(Program::own("recursion.tbl").given("3,\n"));
}

#[test]
fn the_properties_hold_for_isis() {
    hold_for(Program::own("recursion.ipl").given("2\nTYPED\n"));
}
