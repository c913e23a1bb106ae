//! Opening a session, and what follows when that works and when it does not.

use egui::{Context, ViewportCommand};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Form, Language};

use super::{Stage, Window};
use crate::editor::{Editor, SourceAction};
use crate::keys::Action;
use crate::panes::Comparison;
use crate::shared::{Request, SharedState};
use crate::view::View;
use crate::widgets::file_name;
use crate::work::{Work, folder_of};
use crate::worker::{Failure, Link, News, Notice, Opening};
use crate::workspace::Workspace;
use crate::{host, layout};

const MOST_RECENT: usize = 10;

/// A session that is being opened, while the last one stays visible.
pub struct PendingSession {
    pub link: Link,
    pub launch: Launch,
    is_restart: bool,
    notice: Option<Notice>,
    pub work: Work,
    keeps_caret: bool,
    /// Whether its text is to have the keyboard.
    pub wants_focus: bool,
}

impl PendingSession {
    /// Leaves a message for its status line.
    pub fn tell(&mut self, text: &str) {
        self.notice = Some(Notice { text: text.to_owned(), is_error: false });
    }
}

impl Window {
    pub(super) fn open(&mut self, context: &Context, opening: Opening, is_restart: bool) {
        let (launch, work, limits) = (opening.launch.clone(), opening.resumption.work.clone(), self.options.limits);
        let keeps_caret = opening.resumption.keeps_caret;
        let link = Link::open(Opening { limits, ..opening }, context);
        self.pending =
            Some(PendingSession { link, launch, is_restart, notice: None, work, keeps_caret, wants_focus: false });
    }

    pub(super) fn listen(&mut self, context: &Context) {
        while let Some((news, mut pending)) =
            self.pending.as_ref().and_then(|it| it.link.news()).and_then(|it| Some((it, self.pending.take()?)))
        {
            match news {
                News::View(view) => self.finish_opening(context, pending, *view),
                News::Failed(failure) => self.fail(context, pending, failure),
                News::Notice(notice) => {
                    pending.notice = Some(notice);
                    self.pending = Some(pending);
                }
            }
        }
        self.stage.workspace().into_iter().for_each(Workspace::listen);
    }

    fn finish_opening(
        &mut self,
        context: &Context,
        PendingSession { link, launch, is_restart, notice, work, keeps_caret, wants_focus }: PendingSession,
        view: View,
    ) {
        self.options.session.set(link.queue.clone());
        let mut shared = SharedState::new(link, view);
        (shared.notice, shared.keeps_caret) = (notice, keeps_caret);
        work.show_in(&mut shared, folder_of(&launch));
        let editor = self.stage.editor().filter(|editor| is_restart && editor.has_files()).map(std::mem::take);
        editor.or_else(|| self.editor_for(&launch)).into_iter().for_each(|editor| shared.editor = editor);
        shared.editor.begin_run();
        if wants_focus {
            shared.editor.ask(SourceAction::Focus);
        }
        if let Some(old) = self.stage.workspace().filter(|_| is_restart) {
            let (earlier, found) = (old.shared.link.remains.clone(), Default::default());
            shared.comparison = shared.editor.has_files().then_some(Comparison { earlier, is_offered: true, found });
            shared.playback.speed = old.shared.playback.speed;
        }
        shared.requests.extend(self.options.commands.drain(..).map(Request::Command));
        self.keep_layout();
        let layout = layout::remembered(&self.settings.layouts, &shared);
        let mut workspace = Box::new(Workspace::new(shared, layout));
        workspace.show_program();
        (self.launch, self.work) = (launch, work);
        self.enter(context, Stage::Debugging(workspace));
    }

    fn fail(
        &mut self,
        context: &Context,
        PendingSession { launch, is_restart, mut work, .. }: PendingSession,
        failure: Failure,
    ) {
        let Failure { message, diagnostics } = failure;
        if let Some(mut editor) = self.editor_for(&launch).filter(|_| !is_restart && !diagnostics.is_empty()) {
            work.points = editor.show_waiting(work.points, folder_of(&launch));
            (self.launch, self.work) = (launch, work);
            self.enter(context, Stage::FixingErrors(Box::new(editor)));
        } else if !is_restart {
            self.launch = if matches!(self.stage, Stage::Welcome(_)) { launch } else { self.launch.clone() };
            return self.failure = Some(message);
        }
        match self.stage.editor().filter(|_| !diagnostics.is_empty()) {
            Some(editor) => editor.show_errors(diagnostics),
            None => return self.failure = Some(message),
        }
        self.stage.workspace().into_iter().for_each(|workspace| workspace.perform(Action::Source(SourceAction::Focus)));
    }

    pub(super) fn enter(&mut self, context: &Context, stage: Stage) {
        self.keep_layout();
        (self.stage, self.failure) = (stage, None);
        let name = self.launch.name();
        let title = if name.is_empty() { "Retrace".to_owned() } else { format!("{} - Retrace", file_name(&name)) };
        context.send_viewport_cmd(ViewportCommand::Title(title));
        if let Some(path) = self.launch.file.as_deref().and_then(host::absolute) {
            self.settings.recent.retain(|known| *known != path);
            self.settings.recent.insert(0, path);
            self.settings.recent.truncate(MOST_RECENT);
        }
    }

    /// An editor for the file of a run, if that is a text.
    fn editor_for(&self, launch: &Launch) -> Option<Editor> {
        let path = launch.file.as_deref().filter(|path| !host::is_recording(path))?;
        let language = launch.language.as_deref().map_or_else(|| Language::of_file(path), Language::named);
        let is_text = language.is_none_or(|language| language.form != Form::Binary);
        is_text.then(|| Editor::for_program(path, language, self.drafts()).ok())?
    }
}
