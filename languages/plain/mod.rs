//! The front ends that have no processor: the machine runs the user's own code.

pub mod assembler;
pub mod bal;
pub mod bcpl;
pub mod image;
mod jcl;
pub(crate) mod reference;
mod resemblance;
mod sources;
pub(crate) mod templates;
