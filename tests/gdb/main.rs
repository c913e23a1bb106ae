//! Stock GDB, attached to every machine and language. `RETRACE_GDB` names the GDB to test, if not `gdb`.

mod bugs;
mod client;
#[path = "../common/mod.rs"]
mod common;
mod conditions;
mod connection;
mod features;
mod long_runs;
mod programs;
mod spaces;
mod strangers;
mod travel;
