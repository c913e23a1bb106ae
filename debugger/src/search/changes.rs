//! One pass over the recorded run that finds every change to a value.

use retrace_core::{Step, Trap, Traps};
use retrace_snapshot::{Advance, Watcher};

use super::watch::{Sample, Watch};
use crate::points::Watched;
use crate::query::Change;
use crate::{Level, Moment, Position, Result, Session};

/// Gives `visit` each change from a step on, until it returns false. The machine is left anywhere.
pub(crate) async fn changes(
    session: &mut Session,
    watched: &Watched,
    level: Level,
    from: Step,
    visit: impl FnMut(Change) -> bool,
) -> Result<()> {
    let (watch, moment) = (Watch::new(watched, level), &mut *session.moment);
    let addresses = watch.addresses(moment);
    let traps = moment.traps_at(addresses.as_deref().unwrap_or_default());
    // Only a single step tells which instruction wrote a word, and that matters only if it has a line.
    let single = addresses.is_none() && !moment.symbols.debug.lines.is_empty();
    let mut pass = Pass { watch, traps, single, begun: None };
    moment.seek(from)?;
    let result = pass.run(session, visit).await;
    session.moment.return_traps(pass.traps);
    result
}

struct Pass<'a> {
    watch: Watch<'a>,
    traps: Traps,
    single: bool,
    /// The start of the step in progress, unless it lies in what was passed over.
    begun: Option<(Step, Option<Position>)>,
}

impl Pass<'_> {
    async fn run(&mut self, session: &mut Session, mut visit: impl FnMut(Change) -> bool) -> Result<()> {
        let (end, mut interval_end) = (session.timeline().end(), 0);
        loop {
            session.yield_if_due().await?;
            let moment = &mut *session.moment;
            let is_due = self.watch.is_due(moment);
            if self.watch.hinted
                && (is_due || (moment.step() == end && self.watch.is_continuous()))
                && let Some(change) = self.compare(moment)?
                && !visit(change)
            {
                return Ok(());
            }
            if is_due && (self.single || self.watch.grain != Level::Machine) {
                self.begun = Some((moment.step(), moment.position(self.watch.grain)?));
            }
            if moment.step() >= end {
                return Ok(());
            }
            if moment.step() >= interval_end {
                self.leap(moment)?;
                interval_end = moment.timeline.interval(moment.step()).end;
                continue;
            }
            let single = self.single || (self.watch.hinted && self.watch.grain == Level::Machine);
            let until = if single { moment.step() + 1 } else { end };
            let advance = moment.advance(until, Watcher::Traps(&mut self.traps))?;
            self.watch.hinted |= self.traps.take(Trap::Write) || advance == Advance::Edited;
        }
    }

    fn leap(&mut self, moment: &mut Moment) -> Result<()> {
        let cells = self.watch.last.as_ref().and_then(|last| last.depends_on.as_ref());
        let Some(cells) = cells.filter(|_| !self.watch.hinted) else { return Ok(()) };
        let mut interval = moment.timeline.interval(moment.step());
        while interval.start < interval.end && !moment.may_write(interval, cells)? {
            interval = moment.timeline.interval(interval.end);
        }
        if interval.start > moment.step() {
            moment.seek(interval.start)?;
            self.begun = None;
        }
        Ok(())
    }

    fn compare(&mut self, moment: &mut Moment) -> Result<Option<Change>> {
        let Some(sample) = self.watch.sample(moment)? else { return Ok(None) };
        self.watch.hinted = sample.depends_on.is_none();
        let last = self.watch.last.replace(sample.clone());
        if last.as_ref().is_none_or(|last| last.depends_on != sample.depends_on) {
            self.traps.disarm(Trap::Write);
            sample.depends_on.iter().flatten().for_each(|cells| self.traps.arm(Trap::Write, cells.clone()));
        }
        let Some(Sample { value: before, .. }) = last.filter(|last| self.watch.differs(last, &sample)) else {
            return Ok(None);
        };
        let seen = moment.step();
        let change = |step, position| Change { step, position, seen, before: before.clone(), after: sample.value };
        let (mut step, mut position) = match self.begun.clone() {
            Some(begun) => begun,
            None if self.watch.grain == Level::Machine && !self.single => return Ok(Some(change(seen - 1, None))),
            None => (moment.step_start(self.watch.grain, seen)?.unwrap_or(0), None),
        };
        let culprit = self.watch.culprit(moment, step..seen, &before)?;
        if self.begun.is_none() || culprit != step {
            moment.seek(culprit)?;
            (step, position) = (culprit, moment.position(self.watch.grain)?);
        }
        moment.seek(seen)?;
        Ok(Some(change(step, position)))
    }
}
