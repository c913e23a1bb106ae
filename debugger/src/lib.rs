//! The debugging session under every front end.
//!
//! A [`Session`] moves through a recorded or live run, and stands at a [`Moment`], which can be looked at on any
//! [`Level`]. An [`Interpreter`] gives it GDB's commands.

mod change;
mod command;
mod deprecated;
pub mod description;
mod echo;
mod error;
pub mod host;
mod inspect;
pub mod job;
pub mod launch;
pub mod lesson;
pub mod model;
mod moment;
mod motion;
mod points;
mod protocol;
pub mod query;
mod recording;
mod search;
mod session;
mod source;
mod stop;
mod stretches;
mod symbols;
mod trail;

pub use command::{Interpreter, Response};
pub use error::{Error, Result};
pub use inspect::unwind::own_line;
pub use inspect::{Frame, Mark, Scope, Variable};
pub use moment::Moment;
pub use points::{Point, PointKind};
pub use recording::Bookmark;
pub use session::Session;
pub use source::{Position, SourceId, SourceText};
pub use stop::{Direction, Level, Motion, Stop, Trigger};
