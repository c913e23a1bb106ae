//! Searching toward the start of history, by replaying ever wider windows of the past and taking the last stop in the
//! first that has any. It skips what the index and the intervals' marks rule out.

use std::ops::Range;

use retrace_core::{Address, Step, Trap};
use retrace_snapshot::{Interval, Watcher};

use super::scanner::{Change, Scanner};
use super::skipping::Skipper;
use super::watch::Sample;
use super::{Goal, Windows};
use crate::points::Watched;
use crate::{Error, Level, Moment, Point, Result, Session, Stop};

/// Moves to the last earlier instant at which there is something to stop for. If there is none, it returns
/// [`Stop::Start`] and leaves the machine anywhere. If it fails, the machine is as far back as the search got.
pub(crate) async fn backward(session: &mut Session, goal: Goal<'_>, points: &[Point], level: Level) -> Result<Stop> {
    let mut search = Search {
        searched: session.step(),
        skipper: Skipper::new(session, &goal, points),
        scanner: Scanner::new(&mut session.moment, goal, points, level),
        later: Vec::new(),
        hits: [None, None],
        change: None,
    };
    let found = search.run(session, level).await;
    search.scanner.finish(&mut session.moment);
    let clear_from = match &found {
        Ok(Some((step, Stop::Breakpoint(_) | Stop::Step))) => step + 1,
        _ => search.searched,
    };
    search.skipper.finish(&mut session.moment, clear_from);
    let step = match &found {
        Ok(Some((step, _))) => *step,
        Ok(None) => return Ok(Stop::Start),
        Err(Error::BranchChanged) => session.step(),
        Err(_) => search.searched,
    };
    session.moment.seek(step)?;
    Ok(found?.map_or(Stop::Start, |(_, stop)| stop))
}

struct Search<'a> {
    scanner: Scanner<'a>,
    skipper: Skipper<'a>,
    /// There is nothing to stop for from this step on.
    searched: Step,
    /// Each watch's earliest sample in what has been searched.
    later: Vec<Option<Sample>>,
    /// The last hit in the window, and the last before its last change.
    hits: [Option<(Step, Stop)>; 2],
    change: Option<Change<'a>>,
}

impl<'a> Search<'a> {
    async fn run(&mut self, session: &mut Session, level: Level) -> Result<Option<(Step, Stop)>> {
        let moment = &mut *session.moment;
        if self.scanner.is_idle() {
            return Ok(self.scanner.bound().map(|bound| (bound, Stop::Step)));
        }
        self.later = self.scanner.watches.iter_mut().map(|watch| watch.sample(moment)).collect::<Result<_>>()?;
        let floor = self.scanner.bound();
        let mut windows = Windows::new(floor.unwrap_or(0)..moment.step());
        while !windows.left.is_empty() {
            let moment = &mut *session.moment;
            moment.check_interruption()?;
            let interval = moment.timeline.interval(windows.left.end - 1);
            // The bound is itself a stop.
            let earliest = floor.map_or(0, |floor| floor + 1).clamp(interval.start, windows.left.end);
            let clear_from = self.skipper.clear_from(moment, earliest..windows.left.end);
            if (interval.start + 1..windows.left.end).contains(&clear_from) && self.scanner.watches.is_empty() {
                // An earlier search ended here, most likely at a stop.
                windows = Windows::new(windows.left.start..clear_from);
            } else if clear_from == interval.start && self.can_pass(moment, interval)? {
                windows.pass_to(interval.start);
                self.later.iter_mut().flatten().for_each(|sample| sample.step = sample.step.min(interval.start));
            } else if let Some(window) = windows.next(&moment.timeline) {
                self.replay(session, window).await?;
                if let Some(found) = self.choose(&mut session.moment, level)? {
                    return Ok(Some(found));
                }
            }
            self.searched = windows.left.end;
        }
        Ok(None)
    }

    /// Whether the marks show that nothing watched changed from the start of an interval up to its later sample.
    fn can_pass(&self, moment: &mut Moment, mut interval: Interval) -> Result<bool> {
        let last = self.later.iter().flatten().map(|sample| sample.step).max().unwrap_or(0);
        while self.scanner.rules_out_changes(moment, interval, self.later.iter().map(Option::as_ref))? {
            if interval.end >= last {
                return Ok(true);
            }
            interval = moment.timeline.interval(interval.end);
        }
        Ok(false)
    }

    async fn replay(&mut self, session: &mut Session, window: Range<Step>) -> Result<()> {
        session.moment.seek(window.start)?;
        self.scanner.start_afresh();
        self.skipper.begin_window(&mut session.moment, &mut self.scanner, &window)?;
        while session.step() < window.end {
            session.yield_if_due().await?;
            let moment = &mut *session.moment;
            self.skipper.look(moment);
            let sighting = self.scanner.examine(moment, false)?;
            self.note(sighting.change);
            if let Some(hit) = sighting.hit {
                self.hits[0] = Some((moment.step(), hit));
            }
            self.scanner.advance(moment, window.end)?;
        }
        let moment = &mut *session.moment;
        self.skipper.end_window(moment, &mut self.scanner, &window);
        self.scanner.conditions.note_step(moment)?;
        let mut change = self.scanner.access(moment)?;
        // A change may also lie between this window's last sample and the first of those after it.
        let Scanner { watches, watchpoints, conditions, .. } = &mut self.scanner;
        for ((watch, &point), later) in watches.iter().zip(&*watchpoints).zip(&mut self.later) {
            if let Some((mut last, after)) = watch.last.clone().zip(later.as_mut()).filter(|_| change.is_none())
                && watch.may_differ(&last, after)
            {
                if point.condition.is_some() {
                    moment.seek(after.step.max(window.end))?;
                    conditions.forget_values();
                }
                if conditions.allow(point, moment)? && watch.differs(moment, &mut last, after)? {
                    change =
                        Some(Change { point, samples: [last, after.clone()], step: window.end, grain: watch.grain });
                }
            }
            *later = watch.first.clone().or(later.take());
        }
        self.note(change);
        Ok(())
    }

    fn note(&mut self, change: Option<Change<'a>>) {
        if change.is_some() {
            (self.change, self.hits) = (change, [None, self.hits[0].take().or(self.hits[1].take())]);
        }
    }

    /// The last stop in the window. That for a change is at the start of the step that made it, or at a hit within
    /// that step, if the change came after it.
    fn choose(&mut self, moment: &mut Moment, level: Level) -> Result<Option<(Step, Stop)>> {
        let [after, before] = std::mem::take(&mut self.hits);
        let Some(mut change) = self.change.take().filter(|_| after.is_none()) else { return Ok(after) };
        let trigger = change.trigger(moment)?;
        let mut watches = self.scanner.watches.iter_mut().zip(&self.scanner.watchpoints);
        let watch = watches.find(|(_, point)| point.id == trigger.id).map(|(watch, _)| watch);
        let mut start = match &watch {
            Some(watch) => watch.presence.step_start(moment, change.grain, change.step)?,
            None => change.step.checked_sub(1),
        };
        if let Some((watch, begun)) = watch.zip(start) {
            start = Some(watch.culprit(moment, begun..change.step, &trigger.before)?);
            if let Watched::Language(name) = watch.watched
                && level < change.grain
                && let Some(written) = first_change(moment, name, begun)?
            {
                start = moment.stretch_start(level, written)?.max(start);
            }
        }
        let step = start.max(before.map(|(step, _)| step));
        Ok(step.map(|step| (step, Stop::Watchpoint(trigger))))
    }
}

/// The storage that holds a language's variable, or else all that was read in looking for it.
fn storage_of(moment: &mut Moment, name: &str) -> Result<Vec<Range<Address>>> {
    match moment.language_value(name) {
        Ok((variable, read)) => Ok(variable.map(|it| it.cells).filter(|cells| !cells.is_empty()).unwrap_or(read)),
        Err(Error::Refused(_)) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// The step after the first instruction, from `start` on, that altered the storage of a language's variable.
fn first_change(moment: &mut Moment, name: &str, start: Step) -> Result<Option<Step>> {
    moment.seek(start)?;
    let cells = storage_of(moment, name)?;
    let contents = |moment: &Moment| cells.iter().map(|cells| moment.cells(cells.clone())).collect::<Vec<_>>();
    let before = contents(moment);
    let mut traps = moment.traps_at(&moment.symbols.whole_addresses());
    cells.iter().for_each(|cells| traps.arm(Trap::Write, cells.clone()));
    let mut found = None;
    while found.is_none() && moment.step() < moment.timeline.end() && (moment.step() == start || !moment.is_whole()) {
        moment.advance(Step::MAX, Watcher::Traps(&mut traps))?;
        found = (traps.take(Trap::Write) && contents(moment) != before).then(|| moment.step());
    }
    moment.return_traps(traps);
    Ok(found)
}
