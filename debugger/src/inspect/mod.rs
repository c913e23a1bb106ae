//! Looking at a [`Moment`](crate::Moment): its frames, variables and expressions.

mod answer;
pub(crate) mod calls;
pub(crate) mod evaluation;
pub(crate) mod expression;
mod frames;
pub(crate) mod names;
pub(crate) mod question;
pub(crate) mod unwind;
mod variable;

pub use evaluation::Evaluation;
pub use frames::Frame;
pub use variable::{Mark, Scope, Variable};
