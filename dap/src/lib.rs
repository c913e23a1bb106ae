//! A Debug Adapter Protocol server, through which an editor moves forward and backward in a run. `docs/editors.md` is
//! its manual.
//!
//! One thread reads messages. The other turns each request into a job on the debugger's
//! [`Queue`](retrace_debugger::job::Queue), and runs the jobs a slice at a time, so a pause or a question is answered
//! while a long movement goes on.
//!
//! Each request's arguments are a small struct beside its handler, with only the fields that are used. Whatever else a
//! client sends is ignored.

mod breakpoints;
mod client;
mod console;
mod context;
mod frames;
mod launch;
mod memory;
mod movement;
mod progress;
mod server;
mod sources;
mod stops;
mod variables;
mod wire;

pub use launch::{Host, Target};
pub use server::{Closer, Server};
