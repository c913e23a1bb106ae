//! What an instructor needs beside the debugger: lessons built from a [`Plan`], the [`BUNDLED`] ones, and any run as
//! a web [`page`]. The lesson itself is [`retrace_debugger::lesson`].
//!
//! Open a bundled lesson's recording in the debugger:
//!
//! ```
//! use retrace_debugger::Session;
//! use retrace_lessons::Bundled;
//! use retrace_snapshot::Timeline;
//!
//! let lesson = Bundled::named("bug-hunt").unwrap();
//! assert_eq!(lesson.title(), "A bug hunt, done backward");
//! let (name, recording) = lesson.recording();
//! let session = Session::new(Timeline::from_bytes(name, recording)?)?;
//! assert_eq!(session.step(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod bundled;
mod page;
mod plan;

pub use bundled::{BUNDLED, Bundled};
pub use page::{Excerpt, page};
pub use plan::Plan;

fn refused(message: impl Into<String>) -> retrace_debugger::Error {
    retrace_debugger::Error::Refused(message.into())
}
