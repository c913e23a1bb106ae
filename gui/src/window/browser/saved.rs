//! A session in a form that can be stored or put in a link. `web/site/types.d.ts` describes the same JSON.

use std::collections::BTreeMap;
use std::path::PathBuf;

use retrace_debugger::launch::Launch;
use retrace_debugger::model::Step;
use retrace_debugger::{Level, Result};
use serde::{Deserialize, Serialize};

use crate::lesson::Tries;
use crate::shared::SharedState;
use crate::widgets::grouped;
use crate::work::{KeptSetUp, Resumption, Work};
use crate::worker::Engine;

/// A [`Launch`].
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedLaunch {
    file: Option<PathBuf>,
    #[serde(flatten)]
    set_up: KeptSetUp,
}

impl SavedLaunch {
    pub(super) fn of(launch: &Launch) -> Self {
        Self { file: launch.file.clone(), set_up: KeptSetUp::of(launch) }
    }

    pub(super) fn launch(&self) -> Launch {
        self.set_up.launch(self.file.clone())
    }
}

/// A place in a run, as an address names it. What it leaves out stays as it is.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Place {
    step: Option<Step>,
    level: Option<Level>,
    branch: Option<usize>,
    /// The lesson's stop, counted from 1.
    stop: Option<usize>,
}

impl Place {
    pub(super) async fn go(self, engine: &mut Engine<'_>) -> Result<()> {
        if let Some(stop) = self.stop {
            engine.session.go_to_stop(stop.wrapping_sub(1))?;
        }
        // A step with no branch is a step of the run as it happened.
        let branch = self.branch.or(self.step.and(Some(0)));
        if let Some(branch) = branch.filter(|&branch| branch != engine.session.timeline().branch()) {
            engine.session.switch_branch(branch)?;
        }
        match self.level {
            Some(level) if engine.session.levels().contains(&level) => engine.session.set_level(level),
            Some(level) => engine.tell(format!("This run has no {} level.", level.name()), true),
            None => {}
        }
        let Some(step) = self.step.filter(|&step| step != engine.session.step()) else { return Ok(()) };
        engine.session.goto_async(step).await?;
        if engine.session.step() != step {
            let (wanted, reached) = (grouped(step), grouped(engine.session.step()));
            engine.tell(format!("The address names step {wanted}, but the run has come only to step {reached}."), true);
        }
        Ok(())
    }
}

/// A session is brought back by running its program again with the same input, so that the run can go on. Where that
/// would lose something, or change a file twice, a copy of its recording is opened instead.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SavedSession {
    /// What the run is called.
    pub(super) name: String,
    pub(super) launch: SavedLaunch,
    /// The files and folders that the run has been given.
    pub(super) files: Vec<PathBuf>,
    pub(super) work: Work,
    /// Each text that was typed, or the end of the input.
    pub(super) input: Vec<Option<String>>,
    has_changed_files: bool,
    pub(super) needs_recording: bool,
    pub(super) recording: Option<PathBuf>,
    has_unsaved_changes: bool,
    has_unsaved_lesson: bool,
    place: Place,
    /// The lesson's questions that have been dealt with: the stop, whether the student was right, and the answer.
    verdicts: Vec<(usize, Option<bool>, String)>,
    /// The predictions at each stop, whether or not its question has been dealt with.
    pub(super) tries: BTreeMap<usize, Tries>,
}

impl SavedSession {
    /// Fills in all that is known without asking the worker.
    pub(super) fn describe(&mut self, shared: &SharedState) {
        let (view, guide) = (&shared.view, &shared.view.guide);
        self.input.extend(shared.link.typist.typed());
        self.has_changed_files = shared.link.service.has_changed_files();
        (self.has_unsaved_changes, self.has_unsaved_lesson) = (view.unsaved_changes.is_some(), guide.is_unsaved);
        // A program's bookmarks are a part of its work.
        let has_additions = match shared.editor.has_files() {
            true => view.branches.len() > 1 || !guide.lesson.stops.is_empty(),
            false => self.has_unsaved_changes || self.has_unsaved_lesson,
        };
        self.needs_recording = self.has_changed_files || has_additions;
        self.place = Place {
            step: Some(view.step),
            level: Some(view.scope.level),
            branch: Some(view.branch).filter(|&branch| branch != 0),
            stop: guide.current.map(|index| index + 1),
        };
        self.verdicts = guide.verdicts.iter().map(|(&stop, it)| (stop, it.is_right, it.answer.clone())).collect();
    }

    /// The points are set last, since a watch may name something that exists only at this place.
    pub(super) async fn restore(self, engine: &mut Engine<'_>, points: Resumption) -> Result<()> {
        if self.recording.is_some() {
            engine.session.mark_unsaved(self.has_unsaved_changes, self.has_unsaved_lesson)?;
        }
        for (stop, is_right, answer) in self.verdicts {
            engine.session.restore_verdict(stop, is_right, answer)?;
        }
        let went = self.place.go(engine).await;
        points.apply(engine).await.and(went)
    }
}
