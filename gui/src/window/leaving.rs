//! Saving, and the steps that leave what is open.

use std::path::PathBuf;

use egui::{Context, ViewportCommand};
use retrace_debugger::launch::Launch;

use super::{Stage, Window};
use crate::editor::Editor;
use crate::keys::Action;
use crate::prompt::Prompt;
use crate::welcome::Welcome;

/// A step that would lose unsaved changes to the program or the recording.
pub(super) enum Transition {
    Restart,
    /// The same, with the input and the place of this run.
    RunAgain,
    /// With the set-up that its file last had, if it names no other.
    Open(Box<Launch>),
    SetUp(Box<Launch>),
    /// A file that has just been made.
    Create(Box<Launch>),
    SaveAs(PathBuf),
    Close,
    Quit,
}

impl Window {
    pub(super) fn save(&mut self, context: &Context, action: Action) {
        let Some(editor) = self.stage.editor() else { return };
        let (name, has_files) = (editor.document().map(|document| document.name.clone()), editor.has_files());
        match action {
            Action::SaveAs => {
                let prompt = Prompt::new("Save as", |file: &mut Option<_>, name| *file = Some(name.into()));
                let keeps_encoding = editor.document().is_none_or(|document| document.encoded().is_ok());
                let note = "The file's encoding cannot hold this text, so it will be saved in UTF-8.";
                let prompt = if keeps_encoding { prompt } else { prompt.note(note) };
                self.save_as = name.map(|name| prompt.text(&name).for_new_file());
            }
            Action::Save if !has_files => self.perform(context, Action::SaveRecording),
            _ if !self.synchronise() => {}
            Action::Save => self.leave(context, Transition::RunAgain),
            _ => self.leave(context, Transition::Restart),
        }
    }

    /// Saves the program, and says whether that could be done.
    pub(super) fn synchronise(&mut self) -> bool {
        self.failure = self.stage.editor().and_then(|editor| editor.synchronise().err());
        self.failure.is_none()
    }

    pub(super) fn leave(&mut self, context: &Context, transition: Transition) {
        match self.stage.has_unsaved_recording() {
            true => self.transition_after_recording = Some(transition),
            false => self.leave_program(context, transition),
        }
    }

    /// A restart saves the program, so it need not ask.
    pub(super) fn leave_program(&mut self, context: &Context, transition: Transition) {
        let asks = self.stage.has_unsaved_program()
            && !matches!(transition, Transition::Restart | Transition::RunAgain | Transition::SaveAs(_));
        if asks { self.transition = Some(transition) } else { self.go(context, transition) }
    }

    pub(super) fn go(&mut self, context: &Context, transition: Transition) {
        self.keep_work();
        self.is_scripted &= matches!(transition, Transition::Restart | Transition::RunAgain | Transition::Quit);
        self.stage.editor().into_iter().filter(|editor| !editor.is_unsaved()).for_each(Editor::discard_drafts);
        match transition {
            Transition::Restart | Transition::RunAgain if !self.synchronise() => {}
            Transition::Restart => self.restart(context, None),
            Transition::RunAgain => self.run_again(context),
            Transition::SaveAs(path) => self.save_as(context, path),
            Transition::Open(launch) => self.open_remembered(context, *launch, true),
            Transition::SetUp(launch) => self.open_remembered(context, *launch, false),
            Transition::Create(launch) => self.open_new(context, *launch),
            Transition::Close => {
                (self.pending, self.launch) = (None, Launch::default());
                self.enter(context, Stage::Welcome(Welcome::default()));
            }
            Transition::Quit => {
                self.may_quit = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }
}
