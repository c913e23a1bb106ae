//! Short looks at other steps, from which a front end draws the run around the present one.

use std::ops::Range;

use retrace_core::{Address, Observer, Step};
use retrace_snapshot::Watcher;

use crate::search::{self, Echoing, Goal, Windows};
use crate::spaces::{Space, StorageAddress};
use crate::{Level, Moment, Result, Session, Stop};

impl Session {
    /// [`survey`](Self::survey), in slices.
    pub async fn survey_async(
        &mut self,
        level: Level,
        steps: Range<Step>,
        mut visit: impl FnMut(&mut Moment) -> Result<bool>,
    ) -> Result<()> {
        let end = steps.end.min(self.timeline().end() + 1);
        if steps.start >= end {
            return Ok(());
        }
        self.excursion(async |session| {
            session.moment.seek(steps.start)?;
            let mut goes_on = !session.moment.begins_step(level) || visit(&mut session.moment)?;
            if goes_on && steps.start + 1 < end {
                let mut goal = Goal::boundary(&session.moment, level, |moment| {
                    goes_on = moment.step() + 1 == end || visit(moment)?;
                    Ok(!goes_on)
                });
                goal.bound = Some(end - 1);
                search::forward(session, goal, &[], level, Echoing::Off).await?;
                // A search need not test the step that bounds it.
                if goes_on && session.moment.begins_step(level) {
                    visit(&mut session.moment)?;
                }
            }
            Ok(())
        })
        .await
    }

    /// [`visit`](Self::visit), in slices.
    pub async fn visit_async(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        mut look: impl FnMut(&mut Moment) -> Result<()>,
    ) -> Result<()> {
        self.excursion(async |session| {
            for step in steps {
                session.yield_if_due().await?;
                session.moment.check_interruption()?;
                session.moment.seek(step)?;
                look(&mut session.moment)?;
            }
            Ok(())
        })
        .await
    }

    /// What `look` sees at the start of the last step of a level that began before this instant, if one did.
    pub fn before_last_step<T>(
        &mut self,
        level: Level,
        look: impl FnOnce(&mut Moment) -> Result<T>,
    ) -> Result<Option<T>> {
        self.short_excursion(|moment| {
            let Some(start) = moment.step_start(level, moment.step())? else { return Ok(None) };
            moment.timeline.remember(&mut moment.cursor);
            moment.seek(start)?;
            look(moment).map(Some)
        })
    }

    /// [`hits`](Self::hits), in slices.
    pub async fn hits_async(&mut self, steps: Range<Step>, gap: Step, mut visit: impl FnMut(Step)) -> Result<()> {
        let (points, level, end) = (self.points.clone(), self.level, steps.end.min(self.timeline().end()));
        self.excursion(async |session| {
            let mut from = steps.start;
            while from < end && points.iter().any(|point| point.enabled) {
                session.moment.seek(from)?;
                match search::forward(session, Goal::step(end), &points, level, Echoing::Off).await? {
                    Stop::Breakpoint(_) | Stop::Watchpoint(_) => visit(session.step()),
                    _ => break,
                }
                from = session.step().saturating_add(gap);
            }
            Ok(())
        })
        .await
    }
}

impl Moment {
    /// For each word that holds some of these addresses, the step at which the machine stood before the last
    /// instruction that wrote any of them in it, unless that was before `since`.
    pub fn last_writes(&mut self, addresses: Range<Address>, since: Step) -> Result<Vec<Option<Step>>> {
        self.last_writes_in_units(addresses, since, self.kind().word_size())
    }

    /// The same for each run of `size` addresses.
    #[doc(hidden)]
    pub fn last_writes_in_units(
        &mut self,
        addresses: Range<Address>,
        since: Step,
        size: Address,
    ) -> Result<Vec<Option<Step>>> {
        let words = addresses.start / size..addresses.end.div_ceil(size);
        // A job's words move about, and whoever has their storage meanwhile writes it.
        if addresses
            .clone()
            .any(|at| self.spaces.view != Space::Physical && self.locate(at) != Some(StorageAddress(at)))
            || matches!(self.spaces.view, Space::Job(_))
        {
            return Ok(vec![None; words.len()]);
        }
        let mut writes = Writes { last: vec![None; words.len()], addresses: addresses.clone(), size, step: 0 };
        let mut windows = Windows::new(since..self.step());
        while !windows.left.is_empty() && writes.last.contains(&None) {
            let interval = self.timeline.interval(windows.left.end - 1);
            if !self.may_write(interval, std::slice::from_ref(&addresses))? {
                windows.left.end = interval.start;
            } else if let Some(window) = windows.next(&self.timeline) {
                self.timeline.seek(&mut self.scout, window.start)?;
                while self.scout.step() < window.end {
                    writes.step = self.scout.step();
                    self.timeline.advance(&mut self.scout, window.end, Watcher::Observer(&mut writes))?;
                }
            }
        }
        Ok(writes.last)
    }
}

struct Writes {
    addresses: Range<Address>,
    size: Address,
    step: Step,
    last: Vec<Option<Step>>,
}

impl Observer for Writes {
    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        let (first, end) = (address.max(self.addresses.start), (address + length).min(self.addresses.end));
        for word in (first / self.size..end.div_ceil(self.size)).filter(|_| first < end) {
            let last = &mut self.last[(word - self.addresses.start / self.size) as usize];
            *last = Some(self.step).max(*last);
        }
    }

    fn stepped(&mut self, _: Address) -> bool {
        self.step += 1;
        false
    }
}
