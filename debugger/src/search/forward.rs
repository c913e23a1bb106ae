//! Searching toward the end of history.

use retrace_core::Step;

use super::Goal;
use super::scanner::{Scanner, Sighting};
use crate::echo::Echo;
use crate::{Level, Moment, Point, Result, Stop};

/// Moves to the first later instant at which there is something to stop for.
pub(crate) fn forward(
    moment: &mut Moment,
    goal: Goal<'_>,
    points: &[Point],
    level: Level,
    echo: &mut Echo,
) -> Result<Stop> {
    let mut scanner = Scanner::new(moment, goal, points, level);
    let stop = scan(moment, &mut scanner, echo);
    scanner.finish(moment);
    stop
}

fn scan(moment: &mut Moment, scanner: &mut Scanner<'_>, echo: &mut Echo) -> Result<Stop> {
    let until = scanner.bound().unwrap_or(Step::MAX);
    if scanner.is_idle() && until > moment.step() + 1 {
        return echo.jump(moment, until);
    }
    scanner.start_from_here(moment)?;
    let mut interval_end = 0;
    loop {
        if moment.step() >= interval_end {
            leap(moment, scanner, until)?;
            interval_end = moment.timeline.interval(moment.step()).end;
            // At the end of history the guest may be about to wait for an answer to what it has printed.
            echo.catch_up(moment)?;
        }
        let frontier = scanner.advance(moment, until)?;
        let is_last = frontier.is_some() || moment.has_ended();
        match (scanner.examine(moment, is_last)?, frontier) {
            (Sighting { change: Some(change), .. }, _) => return Ok(Stop::Watchpoint(change.trigger)),
            (_, Some(frontier)) => return Ok(Stop::End(frontier)),
            (Sighting { hit: Some(hit), .. }, _) if !is_last => return Ok(hit),
            _ => {}
        }
    }
}

/// Passes over the intervals whose marks show that they change nothing that is watched.
fn leap(moment: &mut Moment, scanner: &Scanner<'_>, until: Step) -> Result<()> {
    let mut step = moment.step();
    while !scanner.watches.iter().any(|watch| watch.hinted) {
        let interval = moment.timeline.interval(step);
        let samples = scanner.watches.iter().map(|watch| watch.last.as_ref());
        if interval.end == step || interval.end >= until || !scanner.rules_out(moment, interval, samples)? {
            break;
        }
        step = interval.end;
    }
    if step > moment.step() {
        moment.seek(step)?;
    }
    Ok(())
}
