//! The one pass over a run that fills a [`Tally`]. It is kept in the index, and goes on when history grows.

mod by_calls;
mod by_frames;
mod by_language;

use std::collections::VecDeque;
use std::sync::Arc;

use retrace_core::{Address, Step};
use retrace_snapshot::Watcher;

use super::tally::{Account, Site, Tally};
use crate::{Level, Moment, Position, Result, Session};

/// The most steps that are counted at once.
const CHUNK: Step = 1 << 18;

/// A level's counts, from step 0 to some step.
pub(crate) struct Count {
    ledger: Ledger,
    counter: Counter,
    /// The tally that was last given out, and its step.
    finished: Option<(Step, Arc<Tally>)>,
}

/// The ways to tell which call the machine is in.
enum Counter {
    Language(by_language::Counter),
    Frames(by_frames::Counter),
    Calls(by_calls::Counter),
}

/// What every counter writes in.
struct Ledger {
    level: Level,
    tally: Tally,
    /// The instructions that have been counted.
    step: Step,
    /// Sites whose text is their instruction, which has yet to be read as it stood at this step.
    unread: VecDeque<(usize, Step)>,
}

impl Session {
    /// Counts what has been recorded and not yet counted. If that fails, what has been counted stays.
    pub(super) async fn count(&mut self, level: Level) -> Result<()> {
        let end = self.timeline().end();
        loop {
            let most = self.budget_left().clamp(1, CHUNK);
            if self.moment.with_count(level, |count, moment| count.go_toward(moment, end, most))? {
                return Ok(());
            }
            self.yield_if_due().await?;
        }
    }
}

impl Moment {
    /// What has been counted, and the step up to which.
    pub(super) fn tally(&mut self, level: Level) -> Result<(Step, Arc<Tally>)> {
        self.with_count(level, |Count { ledger, finished, .. }, moment| {
            ledger.read_instructions(moment)?;
            finished.take_if(|(step, _)| *step != ledger.step);
            Ok(finished.get_or_insert_with(|| (ledger.step, Arc::new(ledger.tally.finished(ledger.step)))).clone())
        })
    }

    fn with_count<T>(&mut self, level: Level, work: impl FnOnce(&mut Count, &mut Self) -> T) -> T {
        let mut count = self.current_index().counts.remove(&level).unwrap_or_else(|| Box::new(Count::new(self, level)));
        let result = work(&mut count, self);
        self.index.counts.insert(level, count);
        result
    }
}

impl Count {
    fn new(moment: &Moment, level: Level) -> Self {
        let counter = match level {
            Level::Language => Counter::Language(by_language::Counter::default()),
            Level::Processor if moment.symbols.has_frame_rules() => Counter::Frames(by_frames::Counter::new(moment)),
            _ => Counter::Calls(by_calls::Counter::new()),
        };
        Self {
            ledger: Ledger { level, tally: Tally::default(), step: 0, unread: VecDeque::new() },
            counter,
            finished: None,
        }
    }

    /// Counts at most `most` steps more, and says whether that has reached `end`.
    fn go_toward(&mut self, moment: &mut Moment, end: Step, most: Step) -> Result<bool> {
        let (ledger, end) = (&mut self.ledger, end.min(moment.timeline.end()));
        if ledger.step < end {
            moment.seek(ledger.step)?;
            let until = end.min(ledger.step + most);
            match &mut self.counter {
                Counter::Language(counter) => counter.count(ledger, moment, until)?,
                Counter::Frames(counter) => counter.count(ledger, moment, until)?,
                Counter::Calls(counter) => counter.count(ledger, moment, until)?,
            }
            ledger.read_instructions(moment)?;
        }
        Ok(ledger.step >= end)
    }
}

impl Ledger {
    /// The site of a step that begins at an address and a position.
    fn site(&mut self, moment: &mut Moment, position: Option<Position>, pc: Address, step: Step) -> usize {
        let position = position.map(|position| Position { column: 1, ..position });
        let line = position.clone().filter(|_| self.level != Level::Machine);
        let number = self.tally.site_number(line.clone());
        if number == self.tally.sites.len() {
            let text = line.and_then(|line| moment.excerpt(&line));
            let address = text.is_none().then_some(pc);
            self.unread.extend(address.map(|_| (number, step)));
            self.tally.sites.push(Site {
                position,
                address,
                text: text.unwrap_or_default(),
                account: Account::default(),
            });
        }
        number
    }

    /// The site of the step that begins at an address, below the language level; or none, if none does.
    fn site_at(&mut self, moment: &mut Moment, pc: Address, step: Step) -> usize {
        let position = moment.line_at(pc);
        if moment.symbols.begins_step(self.level, pc) {
            self.site(moment, position, pc, step)
        } else {
            super::tally::NONE
        }
    }

    /// A program may have changed an instruction by the time that its step is counted, so the scout follows behind.
    fn read_instructions(&mut self, moment: &mut Moment) -> Result<()> {
        let Moment { timeline, scout, .. } = moment;
        while let Some(&(site, step)) = self.unread.front() {
            // A seek straight there would fill the timeline with snapshots that nobody wants.
            let start = timeline.interval(step).start;
            let from = if (start..=step).contains(&scout.step()) { scout.step() } else { start };
            timeline.seek(scout, from)?;
            while scout.step() < step {
                timeline.advance(scout, step, Watcher::Nothing)?;
            }
            let site = &mut self.tally.sites[site];
            site.text = scout.machine().disassemble(site.address.unwrap_or(0)).text;
            self.unread.pop_front();
        }
        Ok(())
    }
}
