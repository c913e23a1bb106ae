//! Opening a session, and what follows when that works and when it does not.

use egui::{Context, ViewportCommand};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Form, Language, Syntax};

use super::{Stage, Window};
use crate::editor::Editor;
use crate::keys::Action;
use crate::shared::{Request, SharedState};
use crate::view::View;
use crate::widgets::file_name;
use crate::worker::{Failure, Link, News, Notice, Opening};
use crate::workspace::Workspace;
use crate::{host, layout};

const MOST_RECENT: usize = 10;

/// A session that is being opened, while the last one stays visible.
pub struct PendingSession {
    link: Link,
    pub launch: Launch,
    is_restart: bool,
    notice: Option<Notice>,
}

impl Window {
    pub(super) fn open(&mut self, context: &Context, opening: Opening, is_restart: bool) {
        let (launch, limits) = (opening.launch.clone(), self.options.limits);
        let link = Link::open(Opening { limits, ..opening }, context);
        self.pending = Some(PendingSession { link, launch, is_restart, notice: None });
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
        PendingSession { link, launch, is_restart, notice }: PendingSession,
        view: View,
    ) {
        self.options.session.set(link.queue.clone());
        let mut shared = SharedState::new(link, view);
        (shared.editor, shared.notice) = (editor_for(&launch), notice);
        if let Some(old) = self.stage.workspace().filter(|_| is_restart) {
            (shared.displays, shared.playback.speed) =
                (std::mem::take(&mut old.shared.displays), old.shared.playback.speed);
            shared.editor = old.shared.editor.take().or(shared.editor);
            shared.editor.iter_mut().for_each(|editor| editor.show_errors(Vec::new()));
        }
        shared.requests.extend(self.options.commands.drain(..).map(Request::Command));
        self.keep_layout();
        let layout = layout::remembered(&self.settings.layouts, &shared);
        let mut workspace = Box::new(Workspace::new(shared, layout));
        workspace.show_program();
        self.launch = launch;
        self.enter(context, Stage::Debugging(workspace));
    }

    fn fail(&mut self, context: &Context, PendingSession { launch, is_restart, .. }: PendingSession, failure: Failure) {
        let Failure { message, diagnostics } = failure;
        if let Some(editor) = editor_for(&launch).filter(|_| !is_restart && !diagnostics.is_empty()) {
            self.launch = launch;
            self.enter(context, Stage::FixingErrors(Box::new(editor)));
        } else if !is_restart {
            self.launch = if matches!(self.stage, Stage::Welcome(_)) { launch } else { self.launch.clone() };
            return self.failure = Some(message);
        }
        match self.stage.editor().filter(|_| !diagnostics.is_empty()) {
            Some(editor) => editor.show_errors(diagnostics),
            None => return self.failure = Some(message),
        }
        self.stage.workspace().into_iter().for_each(|workspace| workspace.perform(Action::Edit));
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
}

/// An editor for the file of a run, if that is a text.
fn editor_for(launch: &Launch) -> Option<Editor> {
    let path = launch.file.as_deref().filter(|path| !host::is_recording(path))?;
    let language = launch.language.as_deref().map_or_else(|| Language::of_file(path), Language::named);
    let is_text = language.is_none_or(|language| language.form != Form::Binary);
    is_text.then(|| Editor::open(path, language.map_or(Syntax::PLAIN, |language| language.syntax)).ok())?
}
