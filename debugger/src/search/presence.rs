//! When a watched value can be seen, in a run that has address spaces.
//!
//! A job's value is compared while the job runs, and just after it has stopped. What others do to it meanwhile is seen
//! when it runs again, and is put down to its last instruction, which is usually the system call that asked for it.

use retrace_core::Step;

use crate::points::Watched;
use crate::spaces::{Space, StorageAddress};
use crate::{Level, Moment, Result};

pub(super) struct Presence {
    pub space: Space,
    /// The space whose instructions can change it. The supervisor's storage is open to channels and privileged users.
    writer: Space,
    /// Whether its addresses are those of storage, so that the intervals' marks say when it was written.
    pub is_fixed: bool,
    /// Whether the last instruction was one of that space's.
    pub was_present: bool,
}

impl Presence {
    pub fn new(moment: &Moment, watched: &Watched, space: &Space) -> Self {
        let is_unmoved = |address| space.translate(moment.cursor.machine(), address) == Some(StorageAddress(address));
        let (writer, is_fixed) = match (space, watched) {
            (Space::Supervisor, Watched::Data(data)) if data.address >= moment.accumulators() => {
                (Space::Physical, is_unmoved(data.address) && is_unmoved(data.cells().end.saturating_sub(1)))
            }
            _ => (space.clone(), *space == Space::Physical),
        };
        Self { space: space.clone(), writer, is_fixed, was_present: false }
    }

    pub fn is_always(&self) -> bool {
        self.writer == Space::Physical
    }

    #[inline]
    pub fn is_present(&self, moment: &Moment) -> bool {
        moment.spaces.is_running(&self.writer, moment.cursor.machine())
    }

    pub fn is_due(&self, moment: &Moment) -> bool {
        self.was_present || self.is_present(moment)
    }

    /// The machine is about to run from here, until no later than the next change of side.
    #[inline]
    pub fn depart(&mut self, moment: &Moment) {
        self.was_present = self.is_present(moment);
    }

    /// The machine has been moved without running.
    pub fn forget(&mut self) {
        self.was_present = false;
    }

    /// The start of the step of a level to which a change that was seen at `step` is put down.
    pub fn step_start(&self, moment: &mut Moment, level: Level, step: Step) -> Result<Option<Step>> {
        moment.in_space(&self.writer, |moment| moment.step_start(level, step))
    }
}
