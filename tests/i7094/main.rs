//! The 7094 from end to end: hosted MAP programs, bare runs, and software that others wrote.

#[path = "../common/mod.rs"]
mod common;

mod bare;
mod ctss;
mod historic;
mod hosted;
