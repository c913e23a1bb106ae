//! Searching toward the end of history.

use retrace_core::Step;

use super::Goal;
use super::scanner::{Scanner, Sighting};
use crate::{Error, Level, Moment, Point, Result, Session, Stop};

/// Whether the user is shown the guest's output as a search passes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Echoing {
    On,
    Off,
}

impl Echoing {
    fn show(self, session: &mut Session, step: Step) -> Result<()> {
        if self == Self::On { session.echo.show(&mut session.moment, step) } else { Ok(()) }
    }
}

/// Moves to the first later instant at which there is something to stop for.
pub(crate) async fn forward(
    session: &mut Session,
    goal: Goal<'_>,
    points: &[Point],
    level: Level,
    echoing: Echoing,
) -> Result<Stop> {
    let mut scanner = Scanner::new(&mut session.moment, goal, points, level);
    let stop = scan(session, &mut scanner, echoing).await;
    scanner.finish(&mut session.moment);
    stop
}

async fn scan(session: &mut Session, scanner: &mut Scanner<'_>, echoing: Echoing) -> Result<Stop> {
    let until = scanner.bound().unwrap_or(Step::MAX);
    if scanner.is_idle() && until > session.step() + 1 {
        return jump(session, until, echoing).await;
    }
    scanner.start_from_here(&mut session.moment)?;
    let mut interval_end = 0;
    loop {
        session.yield_if_due().await?;
        if session.step() >= interval_end {
            leap(&mut session.moment, scanner, until)?;
            interval_end = session.timeline().interval(session.step()).end;
            // At the end of history the guest may be about to wait for an answer to what it has printed.
            echoing.show(session, session.step())?;
        }
        let moment = &mut *session.moment;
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

/// Goes to a step without replaying what lies between, recording up to it if need be.
pub(crate) async fn jump(session: &mut Session, step: Step, echoing: Echoing) -> Result<Stop> {
    let stop = record_up_to(session, step, echoing).await;
    if !matches!(stop, Err(Error::BranchChanged)) {
        session.moment.seek(step)?;
    }
    stop
}

async fn record_up_to(session: &mut Session, step: Step, echoing: Echoing) -> Result<Stop> {
    loop {
        let end = session.timeline().end();
        // One step more shows whether this one is the last.
        if end > step || (end == step && session.timeline().is_open()) {
            return Ok(Stop::Step);
        }
        echoing.show(session, end)?;
        if let Some(frontier) = session.moment.timeline.extend(end + 1)? {
            return Ok(Stop::End(frontier));
        }
        session.yield_if_due().await?;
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
