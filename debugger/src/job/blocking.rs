//! The movements and questions for a caller that can wait: each runs its `_async` form to the end.

use std::ops::Range;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use retrace_core::Step;

use crate::query::{Change, Divergence, Profile, Why};
use crate::{Direction, Interpreter, Level, Moment, Motion, Response, Result, Session, Stop};

impl Session {
    /// Does work in one piece, even inside a job.
    pub(crate) fn block_on<T>(&mut self, work: impl AsyncFnOnce(&mut Self) -> T) -> T {
        let slice = self.slice.take();
        let Poll::Ready(answer) = pin!(work(self)).poll(&mut Context::from_waker(Waker::noop())) else {
            unreachable!("work that is not in a slice has nothing to wait for")
        };
        self.slice = slice;
        answer
    }

    /// Moves, stopping early for a breakpoint, a watchpoint, an end of history or an interruption.
    pub fn go(&mut self, direction: Direction, motion: Motion) -> Result<Stop> {
        self.block_on(async |session| session.go_async(direction, motion).await)
    }

    /// Moves to a place, given as for a breakpoint, stopping early as [`go`](Self::go) does.
    pub fn go_to_place(&mut self, direction: Direction, place: &str) -> Result<Stop> {
        self.block_on(async |session| session.go_to_place_async(direction, place).await)
    }

    /// Moves to the nearest start of a step of a level that passes a test, stopping early as [`go`](Self::go) does.
    /// Going backward the test is shown steps out of order, so it should depend on nothing but the moment.
    pub fn go_until(
        &mut self,
        direction: Direction,
        level: Level,
        test: impl FnMut(&mut Moment) -> Result<bool>,
    ) -> Result<Stop> {
        self.block_on(async |session| session.go_until_async(direction, level, test).await)
    }

    /// Goes straight to a step, past any breakpoints. [`Step::MAX`] is the end of history.
    pub fn goto(&mut self, step: Step) -> Result<Stop> {
        self.block_on(async |session| session.goto_async(step).await)
    }

    /// Goes to the first step of the current level, which is where a new session is put by its front end.
    pub fn goto_start(&mut self) -> Result<Stop> {
        self.block_on(Self::goto_start_async)
    }

    /// Records a live run up to a step, or as far toward it as is possible without changing any of the host's files.
    pub fn record_ahead(&mut self, step: Step) -> Result<()> {
        self.block_on(async |session| session.record_ahead_async(step).await)
    }

    /// Shows `visit` each start of a step of a level among some recorded steps, in order, until it returns false.
    /// Breakpoints are passed, and the session stays where it is.
    pub fn survey(
        &mut self,
        level: Level,
        steps: Range<Step>,
        visit: impl FnMut(&mut Moment) -> Result<bool>,
    ) -> Result<()> {
        self.block_on(async |session| session.survey_async(level, steps, visit).await)
    }

    /// Shows `look` each of some recorded steps.
    pub fn visit(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        look: impl FnMut(&mut Moment) -> Result<()>,
    ) -> Result<()> {
        self.block_on(async |session| session.visit_async(steps, look).await)
    }

    /// Gives `visit` the recorded steps after the first of a range at which `continue` would stop. After each, the
    /// search goes on `gap` steps later.
    pub fn hits(&mut self, steps: Range<Step>, gap: Step, visit: impl FnMut(Step)) -> Result<()> {
        self.block_on(async |session| session.hits_async(steps, gap, visit).await)
    }

    /// Gives `visit` each change to a name, a `$register` or an `*ADDRESS` from a step on, oldest first, until it returns
    /// false. They are the changes for which a watchpoint would stop. Returns whether that was all of the run's.
    pub fn history(&mut self, name: &str, from: Step, visit: impl FnMut(Change) -> bool) -> Result<bool> {
        self.block_on(async |session| session.history_async(name, session.level, from, visit).await)
    }

    /// Counts the whole run at the current level.
    pub fn profile(&mut self) -> Result<Profile> {
        self.block_on(Self::profile_async)
    }

    /// Counts what has been recorded, at any level.
    pub fn profile_so_far(&mut self, level: Level) -> Result<Profile> {
        self.block_on(async |session| session.profile_so_far_async(level).await)
    }

    /// The flow of data into the present value of a name, a `$register` or an `*ADDRESS`, as far as `depth` links.
    pub fn why(&mut self, name: &str, depth: usize) -> Result<Why> {
        self.block_on(async |session| session.why_async(name, session.level, depth).await)
    }

    /// The flow of data into a character of standard output, counted from 0; by default the last so far that prints.
    pub fn why_output(&mut self, offset: Option<usize>, depth: usize) -> Result<Why> {
        self.block_on(async |session| session.why_output_async(offset, depth).await)
    }

    /// Follows one of a graph's causes `depth` links further. The causes may be renumbered.
    pub fn expand(&mut self, why: &Why, cause: usize, depth: usize) -> Result<Why> {
        self.block_on(async |session| session.expand_async(why, cause, depth).await)
    }

    /// Compares this run with another, step by step at the highest level, or returns `None` if they never part.
    pub fn diff(&mut self, other: &mut Self) -> Result<Option<Divergence>> {
        self.block_on(async |session| session.diff_async(other).await)
    }
}

impl Interpreter {
    /// Runs one line.
    pub fn execute(&mut self, session: &mut Session, line: &str) -> Response {
        session.block_on(async |session| self.execute_async(session, line).await)
    }
}
