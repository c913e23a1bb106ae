//! Every pass through a place, and `trace`: a print statement that is added after the fact.

use retrace_core::{Step, Traps};
use retrace_snapshot::Watcher;

use crate::error::refused;
use crate::inspect::expression::Expression;
use crate::points::Place;
use crate::{Error, Level, Moment, Position, Result, Scope, Session};

/// The values at one pass through a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Where a breakpoint on the place would stop.
    pub step: Step,
    /// Where that is in the source.
    pub position: Option<Position>,
    /// What `print` gives for each expression, or why it gives nothing.
    pub values: Vec<std::result::Result<String, String>>,
}

/// A replay of the recorded run that pauses at a place.
pub(super) struct Passes {
    pub place: Place,
    /// Where the place's names are looked up.
    pub scope: Scope,
    pub traps: Traps,
}

impl Passes {
    pub fn new(session: &mut Session, place: &str, level: Level) -> Result<Self> {
        if place.trim().is_empty() {
            return Err(refused("give a place: NAME, LINE, FILE:LINE or *ADDRESS"));
        }
        let scope = session.scope_at(level);
        let (place, _) = session.moment.place(place.trim(), scope)?;
        let level = if matches!(place, Place::Addresses(_)) { level.min(Level::Processor) } else { Level::Language };
        let addresses = place.addresses(&session.moment);
        Ok(Self { traps: session.moment.traps_at(&addresses), place, scope: Scope::innermost(level) })
    }

    pub fn is_here(&mut self, moment: &mut Moment) -> Result<bool> {
        self.place.is_reached(moment)
    }

    /// Runs to the next trap, and says whether there is any more of the run.
    pub async fn advance(&mut self, session: &mut Session) -> Result<bool> {
        session.yield_if_due().await?;
        let end = session.timeline().end();
        if session.step() < end {
            session.moment.advance(end, Watcher::Traps(&mut self.traps))?;
        }
        Ok(session.step() < end)
    }

    pub fn position(&self, moment: &mut Moment) -> Result<Option<Position>> {
        match self.scope.level {
            Level::Language => moment.position(Level::Language),
            _ => Ok(moment.line_at(moment.machine().pc())),
        }
    }
}

impl Session {
    /// Gives `visit` the values of some expressions at each pass through a place where a condition holds, oldest first,
    /// until it returns false. The place is given as for a breakpoint. Returns whether that was all of the run's.
    pub async fn trace_async(
        &mut self,
        place: &str,
        level: Level,
        expressions: &[&str],
        condition: Option<&str>,
        mut visit: impl FnMut(Row) -> bool,
    ) -> Result<bool> {
        let mut passes = Passes::new(self, place, level)?;
        let scope = passes.scope;
        expressions.iter().try_for_each(|text| Expression::parse(text, scope.level).map(drop))?;
        let condition = condition.map(|text| Expression::parse(text, scope.level)).transpose()?;
        self.excursion(async |session| {
            let mut is_whole = session.explore().await?;
            let traced = async {
                session.moment.seek(0)?;
                loop {
                    let moment = &mut *session.moment;
                    if passes.is_here(moment)? && condition.as_ref().map_or(Ok(true), |it| moment.holds(it, scope))? {
                        let values =
                            expressions.iter().map(|text| moment.traced(text, scope)).collect::<Result<_>>()?;
                        if !visit(Row { step: moment.step(), position: passes.position(moment)?, values }) {
                            is_whole = false;
                            return Ok(());
                        }
                    }
                    if !passes.advance(session).await? {
                        return Ok(());
                    }
                }
            }
            .await;
            session.moment.return_traps(passes.traps);
            Ok(session.moment.finished(traced)? && is_whole)
        })
        .await
    }
}

impl Moment {
    fn traced(&mut self, text: &str, scope: Scope) -> Result<std::result::Result<String, String>> {
        match self.evaluate(text, scope) {
            Ok(variable) => Ok(Ok(variable.value)),
            Err(Error::Undefined(_)) => Ok(Err("not defined".to_owned())),
            Err(Error::Refused(cause)) => Ok(Err(cause)),
            Err(error) => Err(error),
        }
    }
}
