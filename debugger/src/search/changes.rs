//! One pass over the recorded run that finds every change to a value.

use retrace_core::{Step, Trap};
use retrace_snapshot::Advance;

use super::watch::{Key, Watch};
use crate::points::Watched;
use crate::query::Change;
use crate::spaces::ProgramTraps;
use crate::{Level, Moment, Position, Result, Session};

/// A value with more parts than this has its changes given part by part, so that they do not each cost all of it.
const FEW_PARTS: usize = 100;

/// Gives `visit` each change from a step on, until it returns false. The machine is left anywhere.
pub(crate) async fn changes(
    session: &mut Session,
    watched: &Watched,
    level: Level,
    from: Step,
    visit: impl FnMut(Change) -> bool,
) -> Result<()> {
    let moment = &mut *session.moment;
    let mut watch = Watch::new(moment, watched, &moment.spaces.view, level);
    if let Watched::Language(name) = watched {
        watch.parts.keep_values(name);
    }
    let addresses = watch.addresses(moment);
    let traps = moment.program_traps(addresses.as_deref().unwrap_or_default());
    // Only a single step tells which instruction wrote a word, and that matters only if it has a line.
    let single = addresses.is_none() && !moment.symbols.debug.lines.is_empty() && !moment.has_spaces();
    let mut pass = Pass { watch, traps, single, begun: None };
    moment.seek(from)?;
    let result = pass.run(session, visit).await;
    session.moment.return_traps(pass.traps.storage);
    result
}

struct Pass<'a> {
    watch: Watch<'a>,
    traps: ProgramTraps,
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
                && !self.compare(moment)?.into_iter().all(&mut visit)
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
            let single = self.single || self.watch.needs_single_step(moment);
            let until = if single { moment.step() + 1 } else { end };
            self.watch.presence.depart(moment);
            let (advance, is_remapped) = moment.advance_trapped(until, &mut self.traps)?;
            if self.traps.storage.take(Trap::Write) {
                self.watch.note_write(&self.traps.storage.last_access(Trap::Write), moment);
            }
            if is_remapped {
                self.watch.note_remapping();
            }
            if advance == Advance::Edited {
                self.watch.suspect_all();
            }
        }
    }

    fn leap(&mut self, moment: &mut Moment) -> Result<()> {
        let cells = self.watch.last.as_ref().and_then(|last| last.depends_on.as_ref());
        let Some(cells) = cells.filter(|_| !self.watch.hinted && self.watch.presence.is_fixed) else { return Ok(()) };
        let mut interval = moment.timeline.interval(moment.step());
        while interval.start < interval.end
            && !moment.may_write(interval, cells)?
            && !moment.may_write(interval, self.watch.parts.cells())?
        {
            interval = moment.timeline.interval(interval.end);
        }
        if interval.start > moment.step() {
            moment.seek(interval.start)?;
            self.begun = None;
        }
        Ok(())
    }

    /// The changes since the last sample.
    fn compare(&mut self, moment: &mut Moment) -> Result<Vec<Change>> {
        let Some(mut sample) = self.watch.sample(moment)? else { return Ok(Vec::new()) };
        self.watch.hinted = sample.depends_on.is_none();
        let last = self.watch.last.take();
        if last.as_ref().is_none_or(|last| last.depends_on != sample.depends_on) {
            self.traps.disarm(Trap::Write);
            let cells = sample.depends_on.iter().flat_map(|cells| cells.iter()).chain(self.watch.parts.cells());
            cells.for_each(|cells| self.traps.arm(moment, &self.watch.presence.space, Trap::Write, cells.clone()));
        }
        self.watch.parts.arm_new(&mut [&mut self.traps.storage]);
        let mut values = Vec::new();
        if let Some(mut last) = last {
            sample.inherit_text(&mut last);
            match (last.key, sample.key) {
                _ if !self.watch.may_differ(&last, &sample) => {}
                (Key::Parts(_, before), Key::Parts(_, after)) if before.max(after) > FEW_PARTS => {
                    values.extend(self.watch.parts.changes().into_iter().map(|(part, texts)| (Some(part), texts)));
                }
                _ if self.watch.differs(moment, &mut last, &mut sample)? => {
                    let watched = self.watch.watched;
                    values.push((None, [last.text(watched, moment)?, sample.text(watched, moment)?]));
                }
                _ => {}
            }
        }
        self.watch.last = Some(sample);
        let Some((_, [before, _])) = values.first() else { return Ok(Vec::new()) };
        let (seen, (step, position)) = (moment.step(), self.cause(moment, before)?);
        let change = |(part, [before, after]): (_, [_; 2])| Change {
            step,
            position: position.clone(),
            seen,
            part,
            before,
            after,
        };
        Ok(values.into_iter().map(change).collect())
    }

    /// The start of the step that has just changed the value from `before`, and where that step was written.
    fn cause(&mut self, moment: &mut Moment, before: &Option<String>) -> Result<(Step, Option<Position>)> {
        let seen = moment.step();
        if moment.has_spaces() {
            let step = if self.watch.presence.was_present {
                seen - 1
            } else {
                self.watch.presence.step_start(moment, Level::Machine, seen)?.unwrap_or(0)
            };
            return Ok((step, moment.running_line(step)?));
        }
        let (mut step, mut position) = match self.begun.clone() {
            Some(begun) => begun,
            None if self.watch.grain == Level::Machine && !self.single => return Ok((seen - 1, None)),
            None => (moment.step_start(self.watch.grain, seen)?.unwrap_or(0), None),
        };
        let culprit = self.watch.culprit(moment, step..seen, before)?;
        if self.begun.is_none() || culprit != step {
            moment.seek(culprit)?;
            (step, position) = (culprit, moment.position(self.watch.grain)?);
        }
        if moment.step() != seen {
            moment.seek(seen)?;
        }
        Ok((step, position))
    }
}
