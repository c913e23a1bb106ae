//! Following a session's lesson, and changing it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use retrace_core::Step;

use super::{Lesson, LessonStop, NOTE};
use crate::error::refused;
use crate::{Result, Session};

/// How much further a live run is recorded for a lesson's sake. It may never end.
const LOOK_AHEAD: Step = 10_000_000;

/// A session's lesson, and how far its user has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Guide {
    /// It has no stops if the recording has no lesson.
    pub lesson: Arc<Lesson>,
    /// The stop that was last gone to or added, counted from 0.
    pub current: Option<usize>,
    /// The questions that have been dealt with, by their stops.
    pub verdicts: BTreeMap<usize, Verdict>,
    /// Whether it has changed since it was read or [saved](Session::save).
    pub is_unsaved: bool,
}

/// How a question was dealt with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the prediction was right; `None` if the student only asked for the answer.
    pub is_right: Option<bool>,
    /// What the run does.
    pub answer: String,
}

impl Verdict {
    /// What to tell the student.
    pub fn sentence(&self) -> String {
        let opening = match self.is_right {
            Some(true) => "Right",
            Some(false) => "No. The run gives",
            None => "The run gives",
        };
        format!("{opening}: {}", if self.answer.is_empty() { "(nothing)" } else { &self.answer })
    }
}

impl Guide {
    /// A stop, counted from 0.
    pub fn stop(&self, index: usize) -> Result<&LessonStop> {
        self.lesson.stops.get(index).ok_or_else(|| match self.lesson.stops.len() {
            0 => refused("there is no lesson here; `lesson add` makes its first stop"),
            count => refused(format!("the lesson's stops are 1 to {count}")),
        })
    }

    /// Whether a stop has a question that has not been dealt with.
    pub fn awaits_answer(&self, index: usize) -> bool {
        self.stop(index).is_ok_and(|stop| stop.predict.is_some()) && !self.verdicts.contains_key(&index)
    }

    /// The predictions that were right, and the questions that the lesson has.
    pub fn score(&self) -> (usize, usize) {
        let right = self.verdicts.values().filter(|verdict| verdict.is_right == Some(true)).count();
        (right, self.lesson.stops.iter().filter(|stop| stop.predict.is_some()).count())
    }
}

impl Session {
    /// The lesson, and the user's place in it. It fails if the recording's lesson cannot be read.
    pub fn guide(&mut self) -> Result<&Guide> {
        self.guide_mut().map(|guide| &*guide)
    }

    fn guide_mut(&mut self) -> Result<&mut Guide> {
        Ok(match &mut self.guide {
            Some(guide) => guide,
            unread => {
                let lesson = self.moment.timeline.note(NOTE)?.map(|bytes| Lesson::decode(&bytes)).transpose()?;
                unread.insert(Guide { lesson: Arc::new(lesson.unwrap_or_default()), ..Guide::default() })
            }
        })
    }

    /// Goes to a stop's branch, level and step.
    pub fn go_to_stop(&mut self, index: usize) -> Result<()> {
        let &LessonStop { step, branch, level, .. } = &self.reachable_stop(index)?;
        if branch != self.timeline().branch() {
            self.switch_branch(branch)?;
        }
        self.set_level(level);
        self.goto(step)?;
        self.guide_mut()?.current = Some(index);
        Ok(())
    }

    pub(super) fn reachable_stop(&mut self, index: usize) -> Result<LessonStop> {
        let stop = self.guide()?.stop(index)?.clone();
        let is_recorded = self.timeline().branches().get(stop.branch).is_some_and(|branch| stop.step <= branch.end);
        let beyond = format!("stop {} is at step {}, which this recording does not hold", index + 1, stop.step);
        is_recorded.then_some(stop).ok_or_else(|| refused(beyond))
    }

    /// Checks a prediction for a stop against the run; with none, only gives the answer.
    pub fn predict(&mut self, index: usize, prediction: Option<&str>) -> Result<Verdict> {
        let verdict = self.judge(index, prediction)?;
        // Once the answer has been seen, giving it earns nothing.
        self.guide_mut()?.verdicts.entry(index).or_insert_with(|| verdict.clone());
        Ok(verdict)
    }

    /// The same, but the question stays open, so that the student can try again.
    pub fn judge(&mut self, index: usize, prediction: Option<&str>) -> Result<Verdict> {
        let answer = self.answer(index)?.ok_or_else(|| refused("this stop asks nothing"))?;
        let radix = self.answer_radix(index, &answer)?;
        Ok(Verdict { is_right: prediction.map(|given| super::prediction::is_right(given, &answer, radix)), answer })
    }

    /// Takes a question to have been dealt with, as it was in an earlier session.
    #[doc(hidden)]
    pub fn restore_verdict(&mut self, index: usize, is_right: Option<bool>, answer: String) -> Result<()> {
        self.guide_mut()?.verdicts.insert(index, Verdict { is_right, answer });
        Ok(())
    }

    /// Changes the lesson. The recording takes the change when it is [saved](Self::save).
    pub fn edit_lesson(&mut self, edit: impl FnOnce(&mut Lesson)) -> Result<()> {
        let guide = self.guide_mut()?;
        edit(Arc::make_mut(&mut guide.lesson));
        let last = guide.lesson.stops.len().checked_sub(1);
        guide.current = guide.current.and_then(|current| Some(current.min(last?)));
        guide.verdicts.clear();
        guide.is_unsaved = true;
        Ok(())
    }

    /// Changes one stop.
    pub fn edit_stop(&mut self, index: usize, edit: impl FnOnce(&mut LessonStop)) -> Result<()> {
        self.guide()?.stop(index)?;
        self.edit_lesson(|lesson| edit(&mut lesson.stops[index]))
    }

    /// Adds an empty stop at this instant, after the current stop or else last, and makes it the current one.
    pub fn add_stop(&mut self) -> Result<usize> {
        let (step, branch, level) = (self.step(), self.timeline().branch(), self.level());
        let (heading, note, show, question) = Default::default();
        let stop = LessonStop { step, branch, level, heading, note, show, predict: None, question };
        let guide = self.guide()?;
        let index = guide.current.map_or(guide.lesson.stops.len(), |current| current + 1);
        self.edit_lesson(|lesson| lesson.stops.insert(index, stop))?;
        self.guide_mut()?.current = Some(index);
        Ok(index)
    }

    /// Makes a stop stand at this instant and level.
    pub fn bring_stop_here(&mut self, index: usize) -> Result<()> {
        let here = (self.step(), self.timeline().branch(), self.level());
        self.edit_stop(index, |stop| (stop.step, stop.branch, stop.level) = here)
    }

    /// Gives the current stop another place in the order.
    pub fn reorder_stop(&mut self, to: usize) -> Result<()> {
        let from = self.current_stop()?;
        self.guide()?.stop(to)?;
        self.edit_lesson(|lesson| {
            let stop = lesson.stops.remove(from);
            lesson.stops.insert(to, stop);
        })?;
        self.guide_mut()?.current = Some(to);
        Ok(())
    }

    /// Deletes the current stop.
    pub fn delete_stop(&mut self) -> Result<()> {
        let index = self.current_stop()?;
        self.edit_lesson(|lesson| drop(lesson.stops.remove(index)))
    }

    pub(crate) fn current_stop(&mut self) -> Result<usize> {
        let guide = self.guide()?;
        guide.stop(0)?;
        guide.current.ok_or_else(|| refused("go to a stop first: `lesson N`"))
    }

    pub(super) fn look_ahead(&mut self) -> Result<()> {
        let goal = self.step().saturating_add(LOOK_AHEAD);
        Ok(self.moment.timeline.explore_up_to(goal)?)
    }

    /// Writes the recording, with its lesson. For a lesson, a live run is first recorded some way further.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        if self.guide.as_ref().is_some_and(|guide| guide.is_unsaved) {
            self.look_ahead()?;
        }
        self.save_copy(path)?;
        self.guide.iter_mut().for_each(|guide| guide.is_unsaved = false);
        self.saved = crate::unsaved::Saved::of(self.timeline());
        Ok(())
    }

    /// Writes the recording as it stands, with its lesson, as a safeguard. What was unsaved still counts as unsaved.
    #[doc(hidden)]
    pub fn save_copy(&mut self, path: &Path) -> Result<()> {
        if let Some(guide) = self.guide.as_ref().filter(|guide| guide.is_unsaved) {
            self.moment.timeline.set_note(NOTE, &guide.lesson.encode()?)?;
        }
        self.save_timeline(path)
    }

    /// For a session opened from such a copy: counts its branches and bookmarks, or its lesson, as unsaved again.
    #[doc(hidden)]
    pub fn mark_unsaved(&mut self, changes: bool, lesson: bool) -> Result<()> {
        if changes {
            self.saved = crate::unsaved::Saved::nothing(!self.bookmarks()?.is_empty());
        }
        self.guide_mut()?.is_unsaved |= lesson;
        Ok(())
    }
}
