//! Looking at a [`Moment`](crate::Moment): its frames, variables and expressions.

mod answer;
pub(crate) mod arguments;
pub(crate) mod calls;
mod errors;
pub(crate) mod evaluation;
pub(crate) mod expression;
mod frames;
mod holders;
mod instruction;
mod listing;
mod memo;
pub(crate) mod names;
pub(crate) mod number;
mod operands;
pub(crate) mod outline;
pub(crate) mod parts;
pub(crate) mod question;
pub(crate) mod recall;
pub(crate) mod register;
pub(crate) mod unwind;
pub(crate) mod variable;

pub use errors::Failure;
pub use evaluation::Evaluation;
pub use frames::Frame;
pub use instruction::InstructionMeaning;
pub use variable::{Mark, Scope, Variable};
