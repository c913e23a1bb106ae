//! Assemblers, the BCPL compiler, loaders and debug information.
//!
//! Assemble a PDP-10 program, load it, and run its two instructions:
//!
//! ```
//! use retrace_core::MachineKind;
//! use retrace_toolchain::assembler::{Options, assemble};
//! use retrace_toolchain::debug::Source;
//!
//! let source = Source::new("sum.mac", "START: MOVEI 1,2\n ADDI 1,3\n EXIT\n END START\n");
//! let assembly = assemble(MachineKind::Pdp10, &source, &Options::default())?;
//! let mut machine = assembly.into_program(source, "macro10")?.load()?;
//! let start = machine.pc();
//! assert!(machine.disassemble(start).text.starts_with("MOVEI"));
//! machine.run(2);
//! assert_eq!(machine.pc(), start + 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod assembler;
pub mod bcpl;
mod data;
pub mod debug;
mod deprecated;
mod diagnostic;
pub mod files;
pub mod image;
mod program;
#[doc(hidden)]
pub mod symbols;
pub mod text;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use program::{PlacementError, Program, Segment};
