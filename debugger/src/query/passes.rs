//! Every pass through a place, and `trace`: a print statement that is added after the fact.

use std::collections::BTreeSet;

use retrace_core::{Step, Traps};
use retrace_snapshot::Watcher;
use rustc_hash::FxHashMap;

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

/// The intervals in which places were reached, so that a second question about one replays no others.
#[derive(Default)]
pub(crate) struct Sightings {
    epoch: u64,
    by_place: FxHashMap<Place, Seen>,
}

#[derive(Default)]
struct Seen {
    /// Every step before this one has been looked at.
    searched: Step,
    /// Where each of those intervals starts.
    intervals: BTreeSet<Step>,
}

/// A replay of the recorded run that pauses at a place.
pub(super) struct Passes {
    pub place: Place,
    /// Where the place's names are looked up.
    pub scope: Scope,
    pub traps: Traps,
    seen: Seen,
    epoch: u64,
    /// The end of the interval that is being replayed.
    interval_end: Step,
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
        let (epoch, sightings) = (session.timeline().epoch(), &mut session.moment.sightings);
        let seen = sightings.by_place.remove(&place).filter(|_| sightings.epoch == epoch).unwrap_or_default();
        let traps = session.moment.traps_at(&addresses);
        Ok(Self { traps, place, scope: Scope::innermost(level), seen, epoch, interval_end: 0 })
    }

    /// Keeps what has been learned for the next question.
    pub fn finish(self, moment: &mut Moment) {
        if moment.sightings.epoch != self.epoch {
            moment.sightings = Sightings { epoch: self.epoch, ..Sightings::default() };
        }
        moment.sightings.by_place.insert(self.place, self.seen);
        moment.return_traps(self.traps);
    }

    pub fn is_here(&mut self, moment: &mut Moment) -> Result<bool> {
        let is_here = self.place.is_reached(moment)?;
        if moment.step() >= self.seen.searched {
            self.seen.intervals.extend(is_here.then(|| moment.timeline.interval(moment.step()).start));
            self.seen.searched = moment.step() + 1;
        }
        Ok(is_here)
    }

    /// Runs to the next trap, and says whether there is any more of the run. Unless a call `is_open`, it passes over the
    /// intervals that are known not to reach the place.
    pub async fn advance(&mut self, session: &mut Session, is_open: bool) -> Result<bool> {
        session.yield_if_due().await?;
        let end = session.timeline().end();
        if !is_open && session.step() >= self.interval_end && session.step() < self.seen.searched {
            let interval = session.timeline().interval(session.step());
            let next = self.seen.intervals.range(interval.start..).next().copied().unwrap_or(self.seen.searched);
            self.interval_end = interval.end;
            if next.min(end) > interval.end {
                // A routine's entry may lie just before its first line.
                let start = session.timeline().interval(next.min(end) - 1).start;
                if start > session.step() {
                    session.moment.seek(start)?;
                    return Ok(true);
                }
            }
        }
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
    /// Cuts a list at the commas that stand outside quotes and brackets, and are not part of a name such as `@WS2,0`.
    #[doc(hidden)]
    pub fn split_expressions<'a>(&mut self, list: &'a str) -> Vec<&'a str> {
        let (mut pieces, mut start, mut depth, mut quote) = (Vec::new(), 0, 0, None);
        for (at, character) in list.char_indices() {
            match character {
                _ if quote.is_some() => quote = quote.filter(|&quote| quote != character),
                '"' | '\'' => quote = Some(character),
                '(' | '[' => depth += 1,
                ')' | ']' => depth -= 1,
                ',' if depth == 0 => {
                    let first = list[start..at].rfind(' ').map_or(start, |blank| start + blank + 1);
                    let word = list[first..].split(' ').next().unwrap_or_default().trim_end_matches(',');
                    let scope = self.scope();
                    if first + word.len() <= at || self.moment.named(word, scope).is_err() {
                        pieces.push(list[start..at].trim());
                        start = at + 1;
                    }
                }
                _ => {}
            }
        }
        pieces.push(list[start..].trim());
        pieces
    }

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
        let condition = condition.map(|text| self.moment.expression(text, scope.level)).transpose()?;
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
                    if !passes.advance(session, false).await? {
                        return Ok(());
                    }
                }
            }
            .await;
            passes.finish(&mut session.moment);
            Ok(session.moment.finished(traced)? && is_whole)
        })
        .await
    }
}

impl Moment {
    fn traced(&mut self, text: &str, scope: Scope) -> Result<std::result::Result<String, String>> {
        // This seldom has to run the processor.
        if scope.level == Level::Language
            && let Ok(value) = self.named_text(text, scope)
        {
            return Ok(Ok(value));
        }
        match self.evaluate(text, scope) {
            Ok(variable) => Ok(Ok(variable.value)),
            Err(Error::Undefined(_)) => Ok(Err("not defined".to_owned())),
            Err(Error::Refused(cause)) => Ok(Err(cause)),
            Err(error) => Err(error),
        }
    }
}
