//! The debugging session under every front end.
//!
//! A [`Session`] moves through a recorded or live run, and stands at a [`Moment`], which can be looked at on any
//! [`Level`]. An [`Interpreter`] gives it GDB's commands.
//!
//! Run a TTM program to its end, and then back to the last change of a variable:
//!
//! ```
//! use retrace_debugger::Interpreter;
//! use retrace_debugger::host::{Console, QueuedKeyboard};
//! use retrace_debugger::launch::Launch;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("rate.ttm");
//! std::fs::write(&path, "#<DS;RATE;8>\n#<DS;RATE;45>\n#<PS;#<RATE>>\n")?;
//! let mut session = Launch::of_file(path).session(Console::silent(QueuedKeyboard::new().0))?;
//!
//! let mut interpreter = Interpreter::new();
//! let mut run = |command| interpreter.execute(&mut session, command);
//! run("goto end");
//! run("watch RATE");
//! assert_eq!(run("reverse-continue").json["line"], 2);
//! assert_eq!(run("print RATE").json["value"], "8");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod command;
mod deprecated;
pub mod description;
mod echo;
mod error;
mod export;
mod hit_condition;
pub mod host;
mod index;
mod inspect;
pub mod job;
pub mod launch;
pub mod lesson;
pub mod model;
mod moment;
mod motion;
mod passing;
mod point_check;
mod points;
mod protocol;
pub mod query;
mod recording;
#[doc(hidden)]
pub mod screen;
mod search;
mod session;
mod source;
mod spaces;
mod stop;
mod stretches;
mod symbols;
mod trail;
mod unsaved;

pub use command::{Interpreter, Response};
pub use error::{Error, Result};
pub use hit_condition::HitCondition;
pub use inspect::unwind::own_line;
pub use inspect::{Evaluation, Failure, Frame, InstructionMeaning, Mark, Scope, Variable};
pub use moment::Moment;
pub use point_check::PointCheck;
pub use points::{Point, PointKind};
pub use recording::Bookmark;
#[doc(hidden)]
pub use search::VariableChanges;
pub use session::Session;
pub use source::{Position, SourceId, SourceText};
pub use stop::{Direction, Level, Motion, Stop, Trigger};
