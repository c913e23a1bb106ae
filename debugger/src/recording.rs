//! What a front end may do with a session's recording: bound it, read its input and output, and mark its steps.

use std::ops::Range;

use retrace_core::Step;
use retrace_snapshot::{Control, Frontier, Limits, Printed};

use crate::{Result, Session};

/// The recording's note that holds the bookmarks: a step and a name on each line.
const BOOKMARKS: &str = "bookmarks";

/// A step that the user has named.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bookmark {
    /// The step.
    pub step: Step,
    /// Its name.
    pub name: String,
}

impl Session {
    /// Makes the session obey a control that exists already.
    pub fn set_control(&mut self, control: Control) {
        self.moment.timeline.set_control(control);
    }

    /// Sets where the recording stops growing.
    pub fn set_limits(&mut self, limits: Limits) {
        self.moment.timeline.set_limits(limits);
    }

    /// Removes and returns what the user should be told: damage, or a replay that diverged.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.moment.timeline.take_warnings()
    }

    /// Shows `visit` the output that can first be seen at these steps, in order, without replaying.
    pub fn output(&mut self, steps: Range<Step>, visit: impl FnMut(Printed<'_>)) -> Result<()> {
        Ok(self.moment.timeline.output(steps, visit)?)
    }

    /// Shows `visit` each line of standard input that was taken at these steps, in order, without replaying.
    pub fn input(&mut self, steps: Range<Step>, visit: impl FnMut(Step, &[u8])) -> Result<()> {
        Ok(self.moment.timeline.input(steps, visit)?)
    }

    /// Goes to the end of history, and does not show the output on the way.
    pub fn skip_to_end(&mut self) -> Result<()> {
        let sink = self.echo.sink.take();
        let gone = self.goto(self.timeline().end());
        self.echo.sink = sink;
        gone.map(drop)
    }

    /// Writes out all that has been recorded, and brings the images of its disks up to date. Recording can go on.
    pub fn close(&mut self) -> Result<()> {
        Ok(self.moment.timeline.close()?)
    }

    /// [`record_ahead`](Self::record_ahead), in slices.
    pub async fn record_ahead_async(&mut self, step: Step) -> Result<()> {
        while self.timeline().end() < step {
            let end = self.timeline().end();
            let obstacle = if self.timeline().would_commit() {
                "the program is about to change a file. `continue` past that step, and ask again"
            } else {
                match self.moment.timeline.extend(end + 1)? {
                    None => {
                        self.yield_if_due().await?;
                        continue;
                    }
                    Some(Frontier::Ended(_)) => break,
                    Some(Frontier::Waiting) => "the program waits for input",
                    Some(Frontier::StepLimit) => "the run reaches its limit of steps",
                    Some(Frontier::SizeLimit) => "the recording reaches its limit of size",
                    Some(_) => "the recording ends",
                }
            };
            self.moment.obstacle = Some((self.timeline().epoch(), end, obstacle));
            break;
        }
        Ok(())
    }

    /// Why no more of the run could be recorded ahead, if that is so.
    pub(crate) fn obstacle(&self) -> Option<String> {
        let (epoch, end, obstacle) = self.moment.obstacle?;
        let is_current = (epoch, end) == (self.timeline().epoch(), self.timeline().end());
        is_current.then(|| format!("It ends at step {end}, where {obstacle}."))
    }

    /// The bookmarks that the recording holds, in the order of their steps.
    pub fn bookmarks(&mut self) -> Result<Vec<Bookmark>> {
        let note = self.moment.timeline.note(BOOKMARKS)?;
        let bookmark = |line: &str| {
            let (step, name) = line.split_once(' ')?;
            Some(Bookmark { step: step.parse().ok()?, name: name.to_owned() })
        };
        Ok(note.map_or(Vec::new(), |note| String::from_utf8_lossy(&note).lines().filter_map(bookmark).collect()))
    }

    /// Names a step, or with no name forgets it.
    pub fn set_bookmark(&mut self, step: Step, name: Option<String>) -> Result<()> {
        let mut bookmarks = self.bookmarks()?;
        bookmarks.retain(|bookmark| bookmark.step != step);
        bookmarks.extend(name.map(|name| Bookmark { step, name: name.replace(['\n', '\r'], " ") }));
        bookmarks.sort_by_key(|bookmark| bookmark.step);
        let lines: String = bookmarks.iter().map(|Bookmark { step, name }| format!("{step} {name}\n")).collect();
        self.saved.lacks_bookmarks = true;
        Ok(self.moment.timeline.set_note(BOOKMARKS, lines.as_bytes())?)
    }
}
