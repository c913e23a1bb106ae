//! The one pass over a run that fills a [`Tally`]. It is kept in the index, and goes on when history grows.

mod by_calls;
mod by_frames;
mod by_language;
mod logs;
mod states;

use std::collections::VecDeque;
use std::sync::Arc;

use retrace_core::{Address, Step};
use retrace_snapshot::{Cursor, Timeline, Watcher};

use super::tally::{Account, Site, Tally};
use crate::spaces::{Progress, Space, SpaceLog};
use crate::{Level, Moment, Position, Result, Session};
use logs::Logs;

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
    Frames(by_frames::Counter, Logs),
    Calls(Box<by_calls::Counter>, Logs),
    /// The same for one of an operating system's spaces.
    Space(Box<by_calls::Counter>, Box<(SpaceLog, Progress)>),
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
        let (end, allows_threads) = (self.timeline().end(), self.files.allows_threads());
        loop {
            let most = self.budget_left().clamp(1, CHUNK);
            if self.moment.with_count(level, |count, moment| count.go_toward(moment, end, most, allows_threads))? {
                return Ok(());
            }
            self.yield_if_due().await?;
        }
    }
}

impl Moment {
    /// What has been counted, and of how many instructions.
    pub(super) fn tally(&mut self, level: Level) -> Result<(Step, Arc<Tally>)> {
        self.with_count(level, |Count { ledger, counter, finished }, moment| {
            ledger.read_instructions(moment)?;
            finished.take_if(|(step, _)| *step != ledger.step);
            if let (None, Counter::Calls(counter, _) | Counter::Space(counter, _)) = (&finished, counter) {
                counter.settle(&mut ledger.tally);
            }
            let own = ledger.step - ledger.tally.skipped;
            Ok((own, finished.get_or_insert_with(|| (ledger.step, Arc::new(ledger.tally.finished(own)))).1.clone()))
        })
    }

    fn with_count<T>(&mut self, level: Level, work: impl FnOnce(&mut Count, &mut Self) -> T) -> T {
        let key = (self.spaces.view.clone(), level);
        let mut count = self.current_index().counts.remove(&key).unwrap_or_else(|| Box::new(Count::new(self, level)));
        let result = work(&mut count, self);
        self.index.counts.insert(key, count);
        result
    }
}

impl Count {
    fn new(moment: &Moment, level: Level) -> Self {
        let counter = match level {
            _ if moment.spaces.view != Space::Physical => Counter::Space(
                Box::new(by_calls::Counter::new(moment)),
                Box::new((SpaceLog::new(), Progress::default())),
            ),
            Level::Language => Counter::Language(by_language::Counter::default()),
            Level::Processor if moment.symbols.has_frame_rules() => {
                let counter = by_frames::Counter::new(moment);
                let logs = Logs::new(Some(counter.stack_register));
                Counter::Frames(counter, logs)
            }
            _ => Counter::Calls(Box::new(by_calls::Counter::new(moment)), Logs::new(None)),
        };
        Self {
            ledger: Ledger { level, tally: Tally::default(), step: 0, unread: VecDeque::new() },
            counter,
            finished: None,
        }
    }

    /// Counts about `most` steps more, and says whether that has reached `end`.
    fn go_toward(&mut self, moment: &mut Moment, end: Step, most: Step, allows_threads: bool) -> Result<bool> {
        let (ledger, end) = (&mut self.ledger, end.min(moment.timeline.end()));
        if ledger.step >= end {
            return Ok(true);
        }
        let interval = moment.timeline.interval(ledger.step);
        if allows_threads && ledger.step == interval.start {
            match &mut self.counter {
                Counter::Language(counter) => counter.look_ahead(moment, interval)?,
                Counter::Frames(_, logs) | Counter::Calls(_, logs) => logs.start_stream(moment, interval)?,
                Counter::Space(..) => {}
            }
        }
        let until = end.min(interval.end).min(ledger.step + most);
        while ledger.step < until {
            match &mut self.counter {
                Counter::Language(counter) => counter.count(ledger, moment, until)?,
                Counter::Frames(counter, logs) => {
                    logs.read(ledger, moment, until, |ledger, moment, start, steps| {
                        counter.count(ledger, moment, start, steps)
                    })?;
                }
                Counter::Space(counter, log) => counter.count_space(ledger, moment, log, until)?,
                Counter::Calls(counter, logs) => {
                    logs.read(ledger, moment, until, |ledger, moment, (pc, _), steps| {
                        counter.count(ledger, moment, pc, steps)
                    })?;
                }
            }
        }
        ledger.read_instructions(moment)?;
        Ok(ledger.step >= end)
    }
}

/// Puts a cursor at a step, for a pass that goes forward. A seek would fill the timeline with snapshots that nobody wants.
pub(super) fn go_to(timeline: &mut Timeline, cursor: &mut Cursor, step: Step) -> Result<()> {
    let start = timeline.interval(step).start;
    timeline.seek(cursor, if (start..=step).contains(&cursor.step()) { cursor.step() } else { start })?;
    while cursor.step() < step {
        timeline.advance(cursor, step, Watcher::Nothing)?;
    }
    Ok(())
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
        let Moment { timeline, scout, spaces, .. } = moment;
        while let Some(&(site, step)) = self.unread.front() {
            go_to(timeline, scout, step)?;
            let site = &mut self.tally.sites[site];
            let place = spaces.view.translate(scout.machine(), site.address.unwrap_or(0));
            site.text = place.map(|place| scout.machine().disassemble(place.0).text).unwrap_or_default();
            self.unread.pop_front();
        }
        Ok(())
    }
}
