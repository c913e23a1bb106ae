//! What a session holds that no file does.

use retrace_core::Step;
use retrace_snapshot::Timeline;

use crate::Session;

/// How much the recording held when it was opened or last saved.
#[derive(Default)]
pub(crate) struct Saved {
    branches: usize,
    end: Step,
    /// Whether a bookmark has been set or removed since.
    pub lacks_bookmarks: bool,
}

impl Saved {
    /// As for a run that has just begun.
    pub fn nothing(lacks_bookmarks: bool) -> Self {
        Self { branches: 1, end: 0, lacks_bookmarks }
    }

    pub fn of(timeline: &Timeline) -> Self {
        let branches = timeline.branches();
        Self { branches: branches.len(), end: branches.first().map_or(0, |first| first.end), lacks_bookmarks: false }
    }
}

impl Session {
    /// Names the branches and bookmarks that have been made since the recording was opened or saved, if any have.
    pub fn unsaved_changes(&self) -> Option<&'static str> {
        match (self.timeline().branches().len() > self.saved.branches, self.saved.lacks_bookmarks) {
            (true, true) => Some("branches and bookmarks"),
            (true, false) => Some("branches"),
            (false, true) => Some("bookmarks"),
            (false, false) => None,
        }
    }

    /// Whether the lesson has been changed since the recording was opened or saved.
    pub fn has_unsaved_lesson(&self) -> bool {
        self.guide.as_ref().is_some_and(|guide| guide.is_unsaved)
    }

    /// Whether a file holds everything: the run so far, its branches, its bookmarks and its lesson.
    pub fn is_saved(&self) -> bool {
        !self.has_unsaved_lesson()
            && self.unsaved_changes().is_none()
            && Saved::of(self.timeline()).end == self.saved.end
    }
}
