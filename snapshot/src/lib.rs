//! The recorder, the archive format and the timeline. `docs/recordings.md` describes the format.
//!
//! A [`Timeline`] is one recording, which may still be growing. A [`Cursor`] is a machine that stands at some step
//! of it.
//!
//! Record a thousand instructions, save them, and open the file again:
//!
//! ```
//! use retrace_core::{MachineKind, Mode, Output, Reply, Request, Setup};
//! use retrace_snapshot::{Host, HostError, Subject, Timeline};
//!
//! /// A world that gives no input and ignores output.
//! struct Silence;
//!
//! impl Host for Silence {
//!     fn answer(&mut self, _: &Request) -> Result<Option<Reply>, HostError> {
//!         Ok(None)
//!     }
//!
//!     fn output(&mut self, _: &Output) -> Result<(), HostError> {
//!         Ok(())
//!     }
//! }
//!
//! let mut machine = Setup::new(MachineKind::Pdp10, Mode::Bare).build()?;
//! machine.storage_mut().load(0o100, &[0o344040_000100]).unwrap(); // AOJA 1,100 counts for ever.
//! let pc = machine.registers().iter().position(|register| register.name == "pc").unwrap();
//! machine.set_register(pc, 0o100);
//!
//! let subject = Subject { program: "count", description: &[] };
//! let mut timeline = Timeline::record_temporarily(machine, subject, Box::new(Silence))?;
//! timeline.extend(1000)?;
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("count.rtr");
//! timeline.save(&path)?;
//! assert!(Timeline::open(&path)?.end() >= 1000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod blocks;
mod branch;
mod compare;
mod control;
mod cursor;
mod deprecated;
mod detached;
#[doc(hidden)]
pub mod disk;
mod dry_run;
mod error;
mod host;
mod index;
mod keys;
mod log;
mod pages;
mod recorder;
mod recording;
mod snapshots;
mod store;
mod timeline;
mod tracked;
mod travel;
mod written;

pub use archive::{FORMAT_VERSION, is_recording, is_recording_file};
pub use blocks::BlockAccess;
pub use branch::{Branch, Future};
pub use control::Control;
pub use cursor::Cursor;
#[doc(hidden)]
pub use detached::DetachedReplay;
pub use disk::{Unwritable, WriteError};
pub use error::Error;
pub use host::{Host, HostError, Progress};
pub use log::Printed;
pub use recorder::{CHECKPOINT_INTERVAL, Frontier, Limits};
pub use store::Store;
pub use timeline::{Interval, Subject, Timeline};
pub use travel::{Advance, Watcher};
pub use written::Written;
