//! A moment of one run, told so that it can be found in another: as the nth pass through a line.

use std::path::Path;

use retrace_debugger::model::{Mode, Step};
use retrace_debugger::{Result, Session};
use serde::{Deserialize, Serialize};

use super::Anchor;
use crate::shared::SharedState;

/// Passes are counted by a replay, so a later moment is known only by its step.
const LATEST_COUNTED: Step = 300_000_000;
/// How much longer than twice the old run a new one is given to reach the same place.
const ALLOWANCE: Step = 10_000_000;

#[derive(Clone, Serialize, Deserialize)]
pub struct Spot {
    pub step: Step,
    pass: Option<Pass>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Pass {
    anchor: Anchor,
    /// Counted from 1.
    number: u64,
    /// Where it began.
    step: Step,
}

impl Spot {
    pub fn at(step: Step) -> Self {
        Self { step, pass: None }
    }

    /// A step of a session. Its line is one of the running program, until [`edited`](Self::edited) has been called.
    pub async fn of(session: &mut Session, step: Step) -> Result<Self> {
        let level = session.levels()[0];
        if step > LATEST_COUNTED.min(session.timeline().end()) {
            return Ok(Self::at(step));
        }
        let Some(at) = session.step_values_async(level, step).await?.position else { return Ok(Self::at(step)) };
        let counted = session.count_passes_async(&format!("{}:{}", at.file, at.line), level, step, u64::MAX).await?;
        let anchor = Anchor { file: at.file.to_string(), line: at.line, text: String::new() };
        Ok(Self { step, pass: counted.map(|(number, step)| Pass { anchor, number, step }) })
    }

    /// The same, with its line where the editor now has it.
    pub fn edited(mut self, shared: &SharedState, folder: &Path) -> Self {
        self.anchor_mut().into_iter().for_each(|at| *at = Anchor::of(shared, folder, &at.file, at.line));
        self
    }

    /// The start of its pass.
    pub fn at_start(self) -> Self {
        Self { step: self.pass.as_ref().map_or(self.step, |pass| pass.step), ..self }
    }

    pub(super) fn has_line(&self) -> bool {
        self.pass.is_some()
    }

    pub(super) fn anchor_mut(&mut self) -> Option<&mut Anchor> {
        Some(&mut self.pass.as_mut()?.anchor)
    }

    /// Records a new run far enough to hold it, if that changes no file. A bare machine is recorded no further than its
    /// step, since its operator may want to act there.
    pub(super) async fn record(&self, session: &mut Session) -> Result<()> {
        let is_hosted = session.timeline().setup().mode == Mode::Hosted;
        session
            .record_ahead_async(if is_hosted {
                self.step.saturating_mul(2).saturating_add(ALLOWANCE)
            } else {
                self.step
            })
            .await
    }

    /// Its step in what has been recorded of a new run, and whether that is the very pass and not an earlier one.
    pub(super) async fn find(&self, session: &mut Session, folder: &Path) -> Option<(Step, bool)> {
        let Some(pass) = &self.pass else {
            return (self.step <= session.timeline().end()).then_some((self.step, true));
        };
        let (place, level) = (pass.anchor.place(folder), session.levels()[0]);
        let (number, step) = session.count_passes_async(&place, level, Step::MAX, pass.number).await.ok()??;
        // A run that is the same so far has the moment at the same instruction, even in the middle of a line.
        let is_same = step == pass.step && self.step <= session.timeline().end();
        Some((if is_same { self.step } else { step }, number == pass.number))
    }
}
