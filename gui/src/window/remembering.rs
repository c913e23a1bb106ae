//! Keeping each program's work, and running a program again with it.

use std::path::PathBuf;

use egui::Context;
use retrace_debugger::Stop;
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Ending, Frontier};

use super::{Stage, Window};
use crate::host;
use crate::work::{KeptSetUp, Resumption, Spot, Work, folder_of};
use crate::worker::{Opening, Query};

/// Programs whose work is kept.
const MOST_KEPT: usize = 100;

impl Window {
    /// The work on what is open.
    pub(super) fn current_work(&self) -> Work {
        let folder = folder_of(&self.launch);
        let (mut work, editor) = match &self.stage {
            // Until it has started, a run does not have its points.
            Stage::Debugging(it) if it.shared.view.revision > 0 => {
                (Work::of(&it.shared, folder, it.spots.value().map_or(&[], Vec::as_slice)), Some(&it.shared.editor))
            }
            Stage::FixingErrors(editor) => (self.work.clone(), Some(&**editor)),
            _ => (self.work.clone(), None),
        };
        work.points.extend(editor.into_iter().flat_map(|editor| editor.waiting(folder)));
        work.set_up = KeptSetUp::of(&self.launch);
        work
    }

    pub(super) fn keep_work(&mut self) {
        if let Some(path) = key(&self.launch).filter(|_| !self.is_scripted && !matches!(self.stage, Stage::Welcome(_)))
        {
            let work = self.current_work();
            self.settings.work.retain(|(known, _)| *known != path);
            self.settings.work.insert(0, (path, work));
            self.settings.work.truncate(MOST_KEPT);
        }
    }

    /// Opens a program with the work that was kept for it. With `fills_in`, a launch that names only a file gets the set-up
    /// that the file last had.
    pub(super) fn open_remembered(&mut self, context: &Context, mut launch: Launch, fills_in: bool) {
        let kept = key(&launch).and_then(|path| self.settings.work.iter().find(|(known, _)| *known == path));
        let work = kept.filter(|_| !self.is_scripted).map(|(_, work)| work.clone()).unwrap_or_default();
        let is_bare = KeptSetUp::of(&launch).is_empty() && launch.writable.is_empty();
        let is_filled_in = fills_in && is_bare && !work.set_up.is_empty();
        if is_filled_in {
            launch = work.set_up.launch(launch.file);
        }
        let resumption = Resumption { work, folder: folder_of(&launch).to_owned(), ..Resumption::default() };
        self.open(context, Opening { launch, resumption, ..Opening::default() }, false);
        self.pending.iter_mut().filter(|_| is_filled_in).for_each(|pending| {
            pending.tell("It is set up as it was last time. File > Set up a run changes that.");
        });
    }

    /// Opens a file that has just been made, ready to be typed in.
    pub(super) fn open_new(&mut self, context: &Context, launch: Launch) {
        self.open(context, Opening { launch, ..Opening::default() }, false);
        self.pending.iter_mut().for_each(|pending| {
            pending.tell("F5 runs the program. Change it, and Ctrl+S runs it again.");
            pending.wants_focus = true;
        });
    }

    /// Starts the program again, with its points. `place` is where to go back to, which also brings back the typed input.
    pub(super) fn restart(&mut self, context: &Context, place: Option<Spot>) {
        let folder = folder_of(&self.launch).to_owned();
        let mut resumption = Resumption { work: self.current_work(), folder, ..Resumption::default() };
        resumption.keeps_caret = place.is_some() || matches!(self.stage, Stage::FixingErrors(_));
        if let (Some(place), Stage::Debugging(workspace)) = (place, &self.stage) {
            let (shared, view) = (&workspace.shared, &workspace.shared.view);
            resumption.input = shared.link.typist.typed();
            // After a failure, the place to see again is just before the step that failed.
            let place = if view.has_failed() { place.at_start() } else { place };
            resumption.place =
                (view.step > view.first).then(|| (place.edited(shared, &resumption.folder), view.scope.level));
            resumption.was_at_end =
                matches!(view.stop, Stop::End(Frontier::Waiting | Frontier::Ended(Ending::Normal(_))));
        }
        self.open(context, Opening { launch: self.launch.clone(), resumption, ..Opening::default() }, true);
    }

    /// Has the run say where it stands, so that the next can go there.
    pub(super) fn run_again(&mut self, context: &Context) {
        match self.stage.workspace() {
            Some(workspace) => {
                workspace.shared.stop();
                self.leaving_place = Some(Query::labelled("Finding the place"));
            }
            None => self.restart(context, None),
        }
    }

    /// Goes on with running again, once the place is known.
    pub(super) fn await_place(&mut self, context: &Context) {
        let (Some(mut query), Stage::Debugging(workspace)) = (self.leaving_place.take(), &self.stage) else { return };
        let (link, step) = (&workspace.shared.link, workspace.shared.view.step);
        // A worker that has ended through a fault, or has been stopped, answers nothing.
        let is_forsaken = query.is_pending() && link.is_idle();
        let place = query.ask(link, (), async move |engine| Spot::of(engine.session, step).await).cloned();
        if query.is_pending() && !is_forsaken {
            self.leaving_place = Some(query);
            context.request_repaint_after(std::time::Duration::from_millis(100));
        } else {
            self.restart(context, Some(place.unwrap_or(Spot::at(step))));
        }
    }

    /// Writes the active text to another file. If it is the program, that file is what runs from now on.
    pub(super) fn save_as(&mut self, context: &Context, path: PathBuf) {
        let (work, old) = (self.current_work(), self.launch.file.clone().unwrap_or_default());
        let Some(editor) = self.stage.editor() else { return };
        match editor.save_as(path.clone()) {
            Ok(true) if self.synchronise() => {
                self.launch.file = Some(path.clone());
                let mut resumption =
                    Resumption { work, folder: folder_of(&self.launch).to_owned(), ..Default::default() };
                resumption.keeps_caret = true;
                resumption.work.rename(&old, &path);
                resumption.input = self.stage.workspace().map(|it| it.shared.link.typist.typed()).unwrap_or_default();
                self.open(context, Opening { launch: self.launch.clone(), resumption, ..Opening::default() }, true);
            }
            Ok(_) => {}
            Err(cause) => self.failure = Some(cause),
        }
    }
}

/// What a launch's work is kept under.
fn key(launch: &Launch) -> Option<PathBuf> {
    let path = launch.file.as_deref()?;
    host::files().canonical(path).or_else(|| host::absolute(path))
}
