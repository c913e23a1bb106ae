//! Looking at a space that is not running.
//!
//! Only the operating system knows where it has put such a job. The record knows how the job last stood, so that is
//! what is shown: the machine just after the job's last instruction.

use retrace_core::{Address, Machine, Step};
use retrace_snapshot::Cursor;
use rustc_hash::FxHashMap;

use super::{Space, own_pc};
use crate::{Moment, Result};

/// What has been found out about spaces that were not running.
#[derive(Default)]
pub(super) struct Absences {
    epoch: u64,
    /// For each space, a step and the last before it at which the space ran.
    last_runs: FxHashMap<Space, (Step, Option<Step>)>,
    shown: Option<Absence>,
    cursor: Option<Cursor>,
}

/// The space whose last state the cursor has.
struct Absence {
    space: Space,
    /// The step at which it is not running.
    step: Step,
    /// Its last instruction, unless it has never run.
    last_pc: Option<Address>,
}

impl Moment {
    #[inline]
    fn absence(&self) -> Option<&Absence> {
        let Absences { epoch, shown, .. } = &self.spaces.absences;
        let is_shown = |it: &&Absence| it.step == self.step() && it.space == self.spaces.view;
        shown.as_ref().filter(is_shown).filter(|_| *epoch == self.timeline.epoch())
    }

    /// The cursor that has the job in view as it last stood, if it is not running. The supervisor is always in storage.
    #[inline]
    pub(crate) fn absent_job(&self) -> Option<&Cursor> {
        self.absence().filter(|it| it.last_pc.is_some() && it.space != Space::Supervisor)?;
        self.spaces.absences.cursor.as_ref()
    }

    pub(super) fn last_pc(&self) -> Option<Address> {
        self.absence()?.last_pc
    }

    /// Whether the job in view is known not to have run so far.
    #[inline]
    pub(crate) fn has_never_run(&self) -> bool {
        self.absence().is_some_and(|it| it.last_pc.is_none() && it.space != Space::Supervisor)
    }

    /// Finds how the space in view last stood, if it is not running. That can take a replay of all the steps since.
    pub(crate) fn find_absent(&mut self) -> Result<()> {
        if self.is_running() || self.absence().is_some() {
            return Ok(());
        }
        let (space, step, epoch) = (self.spaces.view.clone(), self.step(), self.timeline.epoch());
        let absences = &mut self.spaces.absences;
        if std::mem::replace(&mut absences.epoch, epoch) != epoch {
            absences.last_runs.clear();
        }
        absences.shown = None;
        let known = absences.last_runs.get(&space).copied().filter(|&(_, last)| last.is_none_or(|last| last < step));
        let (searched, earlier) = known.unwrap_or((0, None));
        let last = self.last_visit(None, searched.min(step)..step)?.or(earlier);
        self.spaces.absences.last_runs.insert(space.clone(), (step.max(searched), last));
        let mut last_pc = None;
        if let Some(last) = last {
            let mut cursor = self.spaces.absences.cursor.take().map_or_else(|| self.timeline.cursor(), Ok)?;
            self.timeline.seek(&mut cursor, last)?;
            last_pc = Some(own_pc(cursor.machine()));
            self.timeline.seek(&mut cursor, last + 1)?;
            self.spaces.absences.cursor = Some(cursor);
        }
        self.spaces.absences.shown = Some(Absence { space, step, last_pc });
        Ok(())
    }

    /// The machine. While a job is in view that is not running, it is as that job left it.
    #[inline]
    pub fn machine(&self) -> &dyn Machine {
        self.absent_job().unwrap_or(&self.cursor).machine()
    }
}
