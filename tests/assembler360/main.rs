//! The System/360 assembler, its macros, and programs as people bring them.

#[path = "../common/mod.rs"]
mod common;

mod datasets;
mod dialects;
mod extended;
mod jobs;
mod later;
mod library;
mod linking;
mod macros;
mod personal;
mod records;
mod refusals;
mod statements;
mod structured;
mod usings;

/// Runs statements, parted by `;`, as a program that has a base register and `SHOW r` to print a register. Data follows
/// the return.
#[track_caller]
fn run(code: &str, data: &str) -> common::Ran {
    common::run("test.bal", &program(code, data))
}

fn program(code: &str, data: &str) -> String {
    let show = " MACRO; SHOW &R; XDECO &R,SHOWN; XPRNT SHOWN,12; MEND";
    format!("{show};TEST PROLOG;{code}; EPILOG;{data};SHOWN DS CL12; YREGS; END").replace(';', "\n")
}

/// The words that a run printed, with single blanks between them.
#[track_caller]
fn words(ran: common::Ran) -> String {
    ran.success().split_whitespace().collect::<Vec<_>>().join(" ")
}
