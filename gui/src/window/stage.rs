//! What fills the window.

use crate::editor::Editor;
use crate::welcome::Welcome;
use crate::workspace::Workspace;

pub(super) enum Stage {
    Welcome(Welcome),
    /// The program has errors, and has not run.
    FixingErrors(Box<Editor>),
    Debugging(Box<Workspace>),
}

impl Stage {
    pub(super) fn workspace(&mut self) -> Option<&mut Workspace> {
        if let Self::Debugging(workspace) = self { Some(workspace) } else { None }
    }

    pub(super) fn editor(&mut self) -> Option<&mut Editor> {
        match self {
            Self::Welcome(_) => None,
            Self::FixingErrors(editor) => Some(editor),
            Self::Debugging(workspace) => Some(&mut workspace.shared.editor),
        }
    }

    pub(super) fn is_unsaved(&mut self) -> bool {
        self.has_unsaved_recording() || self.has_unsaved_program()
    }

    pub(super) fn has_unsaved_recording(&mut self) -> bool {
        self.workspace().is_some_and(|Workspace { shared, .. }| {
            // A program's bookmarks are remembered with its work.
            let can_lose = !shared.editor.has_files() || shared.view.branches.len() > 1;
            shared.view.guide.is_unsaved || shared.view.unsaved_changes.is_some() && can_lose
        })
    }

    pub(super) fn has_unsaved_program(&mut self) -> bool {
        self.editor().is_some_and(|editor| editor.is_unsaved())
    }
}
