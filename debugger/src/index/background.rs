//! Replaying an interval on a second core. The pass that asks for it can always replay the interval itself, so where
//! there are no threads nothing is lost but time.

use std::ops::Range;
use std::thread::{Builder, JoinHandle};

use retrace_core::{Address, Machine, Step, Traps};
use retrace_snapshot::{Cursor, DetachedReplay, Interval};
use rustc_hash::FxHashSet;

use super::Survey;
use crate::protocol::step_cells;
use crate::{Moment, Result, Session};

/// A shorter interval is replayed in less time than it takes to set up a machine and a thread for it.
const SHORTEST: Step = 1 << 18;

/// Another thread's replay, and what that finds. If it is dropped, the thread ends with its interval at the latest.
pub(crate) struct Background<T> {
    /// The steps whose findings have not been taken.
    pub steps: Range<Step>,
    /// It also gives its cursor, and whether that came to the recorded state.
    thread: JoinHandle<(T, (Cursor, bool))>,
}

impl<T: Send + 'static> Background<T> {
    /// Begins one, if the interval can be replayed by itself and is worth it.
    pub fn start(
        moment: &mut Moment,
        interval: Interval,
        work: impl FnOnce(&mut DetachedReplay) -> T + Send + 'static,
    ) -> Result<Option<Self>> {
        if interval.end - interval.start < SHORTEST {
            return Ok(None);
        }
        let cursor = moment.index.background_cursor.take().map_or_else(|| moment.timeline.cursor(), Ok)?;
        let Some(mut replay) = moment.timeline.detach(cursor, interval)? else { return Ok(None) };
        let thread = Builder::new().spawn(move || (work(&mut replay), replay.finish()));
        Ok(thread.ok().map(|thread| Self { steps: interval.start..interval.end, thread }))
    }

    /// Notes that the findings of some more steps have been taken.
    pub fn took(&mut self, moment: &mut Moment, steps: Step) {
        moment.timeline.note_replayed(self.steps.start..self.steps.start + steps);
        moment.index.replayed_in_background += steps;
        self.steps.start += steps;
    }

    /// Waits for the findings, of which there are none if the replay left the recorded run. The index then has
    /// the cursor, at the end of the interval.
    pub fn finish(mut self, moment: &mut Moment) -> Option<T> {
        self.took(moment, self.steps.end - self.steps.start);
        let (findings, (cursor, agrees)) = self.thread.join().ok()?;
        moment.index.background_cursor = Some(cursor);
        agrees.then_some(findings)
    }
}

/// Replays to the end, and shows `look` the first instant and each at which the machine pauses.
pub(crate) fn replay_trapped(replay: &mut DetachedReplay, traps: &mut Traps, mut look: impl FnMut(Step, &dyn Machine)) {
    look(replay.step(), replay.machine());
    while replay.advance(&mut |machine, limit| machine.run_trapped(limit, traps)) {
        look(replay.step(), replay.machine());
    }
}

impl Session {
    /// Of the instructions that have been replayed since the branch last changed, those that a second thread ran.
    #[doc(hidden)]
    pub fn replayed_in_background(&mut self) -> u64 {
        self.moment.current_index().replayed_in_background
    }
}

/// A survey that another thread is making.
pub(crate) struct BackgroundSurvey {
    survey: Survey,
    background: Background<Findings>,
}

struct Findings {
    traps: Traps,
    addresses: Vec<Address>,
    /// The document and offset of each language step.
    places: FxHashSet<(usize, usize)>,
}

impl BackgroundSurvey {
    /// Begins one, unless the index has the interval or it cannot be replayed by itself.
    pub fn start(moment: &mut Moment, interval: Interval, sees_language: bool) -> Result<Option<Self>> {
        if moment.is_surveyed(&(interval.start..interval.end)) {
            return Ok(None);
        }
        let protocol = moment.symbols.debug.protocol.filter(|_| sees_language);
        let mut traps = moment.traps_at(protocol.map(|protocol| protocol.step).as_slice());
        let background = Background::start(moment, interval, move |replay| {
            traps.take_visited();
            let (mut addresses, mut places) = (vec![replay.machine().pc()], FxHashSet::default());
            replay_trapped(replay, &mut traps, |_, machine| {
                places.extend(protocol.filter(|it| it.step == machine.pc()).map(|it| step_cells(it, machine)));
            });
            addresses.extend(traps.take_visited());
            Findings { traps, addresses, places }
        })?;
        let survey = Survey::new(moment, interval.start..interval.end, sees_language);
        Ok(background.map(|background| Self { survey, background }))
    }

    /// Waits for it, and puts it in the index.
    pub fn finish(mut self, moment: &mut Moment) {
        let Some(Findings { traps, addresses, places }) = self.background.finish(moment) else { return };
        moment.return_traps(traps);
        let Some(mut cursor) = moment.index.background_cursor.take().filter(|_| self.survey.is_current(moment)) else {
            return;
        };
        // Only a machine that stands after the interval is sure to have read its documents.
        std::mem::swap(&mut moment.cursor, &mut cursor);
        places.into_iter().for_each(|place| self.survey.add_language_step(moment, place));
        std::mem::swap(&mut moment.cursor, &mut cursor);
        moment.index.background_cursor = Some(cursor);
        self.survey.add(addresses);
        self.survey.finish(moment);
    }
}
