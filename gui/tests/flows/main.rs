//! The window, driven as a user drives it and read as a screen reader reads it.

mod agreement;
mod design;
mod devices;
mod editing;
mod explaining;
mod lessons;
mod moving;
mod questions;
mod remembering;
mod rerunning;
mod saving;
mod sight;
mod user;
mod writing;
