//! Giving a new run the work of an earlier one, and comparing the two.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use retrace_debugger::query::Divergence;
use retrace_debugger::{Error, Level, Result, Session};

use super::{KINDS, KeptPoint, Spot, Work};
use crate::worker::Engine;

/// What a new run starts with.
#[derive(Clone, Default)]
pub struct Resumption {
    pub work: Work,
    pub folder: PathBuf,
    /// What was typed at the run before: each text, or the end of the input.
    pub input: Vec<Option<String>>,
    /// Where the user stood in it, and at which level.
    pub place: Option<(Spot, Level)>,
    /// Whether that was its normal end, or its wait for input.
    pub was_at_end: bool,
    pub keeps_caret: bool,
}

impl Resumption {
    pub async fn apply(&self, engine: &mut Engine<'_>) -> Result<()> {
        let went = self.go_back(engine).await;
        // Escape may have stopped the search, but the points are still wanted.
        engine.session.control().resume();
        let level = engine.session.level();
        for point in &self.work.points {
            if let Err(error) = self.set_again(engine.session, point) {
                engine.tell(format!("{} could not be kept: {error}", point.place(&self.folder)), true);
            }
        }
        engine.session.set_level(level);
        for (name, spot) in &self.work.bookmarks {
            if went.is_ok() && spot.has_line() && spot.record(engine.session).await.is_err() {
                engine.session.control().resume();
            }
            let found = spot.find(engine.session, &self.folder).await.filter(|(_, is_exact)| *is_exact);
            engine.session.set_bookmark(found.map_or(spot.step, |(step, _)| step), Some(name.clone()))?;
        }
        went
    }

    async fn go_back(&self, engine: &mut Engine<'_>) -> Result<()> {
        let input = if self.input.is_empty() { "" } else { ", with the input that was typed" };
        let Some((spot, level)) = &self.place else {
            if !input.is_empty() {
                engine.tell(format!("Started again{input}."), false);
            }
            return Ok(());
        };
        let session = &mut *engine.session;
        spot.record(session).await?;
        let found = if self.was_at_end { None } else { spot.find(session, &self.folder).await };
        let end = session.timeline().end();
        let goal = found.map_or(end, |(step, _)| step);
        // Saving an edit must not post an order twice, so the step that would update a file is left to the user. Even
        // a search that reaches the last instruction would make the update.
        let stops_short = goal == end && session.timeline().would_commit();
        let highest = session.levels()[0];
        let goal =
            if stops_short { session.moment().step_start(highest, end.saturating_sub(1))?.unwrap_or(0) } else { goal };
        session.goto_async(goal).await?;
        session.set_level(*level);
        let place = match found {
            _ if stops_short => "up to the step that would change a file",
            Some((_, true)) => "back to the same place",
            Some((_, false)) => "to its last pass through the same line",
            None if session.timeline().is_open() => "as far as it has been recorded",
            None if self.was_at_end => "to its end",
            None => "to its end, without reaching the same line",
        };
        engine.tell(format!("Ran again{input}, {place}."), false);
        Ok(())
    }

    fn set_again(&self, session: &mut Session, point: &KeptPoint) -> Result<()> {
        session.set_level(point.level.unwrap_or(session.levels()[0]));
        let id =
            session.add_point(KINDS[point.kind as usize].1, &point.place(&self.folder), point.condition.as_deref())?;
        let again = session.point_mut(id)?;
        (again.enabled, again.temporary) = (!point.is_disabled, point.is_temporary);
        Ok(())
    }
}

/// Where a session is left when its worker ends, so that the next run can be compared with it.
#[derive(Clone, Default)]
pub struct EarlierRun(Arc<Mutex<Option<Session>>>);

impl EarlierRun {
    pub fn put(&self, session: Session) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(session);
    }

    /// The first step at which a session differs from it, as far as it went.
    pub async fn compare(&self, session: &mut Session) -> Result<Option<Divergence>> {
        let earlier = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut earlier = earlier.ok_or_else(|| Error::Refused("the run before is not at hand".into()))?;
        earlier.set_control(session.control());
        let (end, is_unfinished) = (earlier.timeline().end(), earlier.timeline().is_open());
        let divergence = session.diff_up_to_async(&mut earlier, end.saturating_mul(2) + 1_000_000).await;
        self.put(earlier);
        // Where only the recording of one run stops, the runs have not parted.
        let stops = |it: &Divergence| {
            is_unfinished && it.sides[1].step == end || session.timeline().is_open() && it.sides[0].position.is_none()
        };
        Ok(divergence?.filter(|it| !it.differences.is_empty() || !stops(it)))
    }
}
