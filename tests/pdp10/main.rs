//! The PDP-10 from end to end: MACRO-10, images, and software that others wrote.

#[path = "../common/mod.rs"]
mod common;

mod assembler;
mod historic;
mod idioms;
mod images;
mod its;
mod linking;
mod programs;
mod saved;
mod tops10;
mod tops10_calls;
mod tops10_historic;
mod tops20;
