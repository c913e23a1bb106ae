//! Short looks at other steps, from which a front end draws the run around the present one.

use std::ops::Range;

use retrace_core::{Address, Observer, Step};
use retrace_snapshot::Watcher;

use crate::echo::Echo;
use crate::search::{self, Goal, Windows};
use crate::{Level, Moment, Result, Session, Stop};

impl Session {
    /// Shows `look` each of some recorded steps.
    pub fn visit(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        mut look: impl FnMut(&mut Moment) -> Result<()>,
    ) -> Result<()> {
        self.excursion(|moment| {
            steps.into_iter().try_for_each(|step| {
                moment.check_interruption()?;
                moment.seek(step)?;
                look(moment)
            })
        })
    }

    /// What `look` sees at the start of the last step of a level that began before this instant, if one did.
    pub fn before_last_step<T>(
        &mut self,
        level: Level,
        look: impl FnOnce(&mut Moment) -> Result<T>,
    ) -> Result<Option<T>> {
        self.excursion(|moment| {
            let Some(start) = moment.step_start(level, moment.step())? else { return Ok(None) };
            moment.timeline.remember(&mut moment.cursor);
            moment.seek(start)?;
            look(moment).map(Some)
        })
    }

    /// Gives `visit` the recorded steps after the first of a range at which `continue` would stop. After each, the
    /// search goes on `gap` steps later.
    pub fn hits(&mut self, steps: Range<Step>, gap: Step, mut visit: impl FnMut(Step)) -> Result<()> {
        let (points, level, end) = (self.points.clone(), self.level, steps.end.min(self.timeline().end()));
        self.excursion(|moment| {
            let mut from = steps.start;
            while from < end && points.iter().any(|point| point.enabled) {
                moment.seek(from)?;
                match search::forward(moment, Goal::step(end), &points, level, &mut Echo::default())? {
                    Stop::Breakpoint(_) | Stop::Watchpoint(_) => visit(moment.step()),
                    _ => break,
                }
                from = moment.step().saturating_add(gap);
            }
            Ok(())
        })
    }
}

impl Moment {
    /// For each word that holds some of these addresses, the step at which the machine stood before the last
    /// instruction that wrote it, unless that was before `since`.
    pub fn last_writes(&mut self, addresses: Range<Address>, since: Step) -> Result<Vec<Option<Step>>> {
        let size = self.kind().word_size();
        let words = addresses.start / size..addresses.end.div_ceil(size);
        let mut writes = Writes { last: vec![None; words.len()], words, size, step: 0 };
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
    /// By their numbers.
    words: Range<Address>,
    size: Address,
    step: Step,
    last: Vec<Option<Step>>,
}

impl Observer for Writes {
    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        let (first, end) = (address / self.size, (address + length).div_ceil(self.size));
        for word in first.max(self.words.start)..end.min(self.words.end) {
            let last = &mut self.last[(word - self.words.start) as usize];
            *last = Some(self.step).max(*last);
        }
    }

    fn stepped(&mut self, _: Address) -> bool {
        self.step += 1;
        false
    }
}
