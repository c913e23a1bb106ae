//! Searching toward the end of history.

use retrace_core::Step;
use retrace_snapshot::Frontier;

use super::Goal;
use super::scanner::{Scanner, Sighting};
use crate::{Error, Level, Point, Result, Session, Stop};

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
            if let Some(frontier) = leap(session, scanner, until, echoing).await? {
                return Ok(Stop::End(frontier));
            }
            interval_end = session.timeline().interval(session.step()).end;
            // At the end of history the guest may be about to wait for an answer to what it has printed.
            echoing.show(session, session.step())?;
        }
        let moment = &mut *session.moment;
        let frontier = scanner.advance(moment, until)?;
        let is_last = frontier.is_some() || moment.has_ended();
        match (scanner.examine(moment, is_last)?, frontier) {
            (Sighting { change: Some(mut change), .. }, _) => return change.trigger(moment).map(Stop::Watchpoint),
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

/// Passes over the intervals whose marks show that they change nothing that is watched, recording them if need be.
/// Says why, if history goes no further.
async fn leap(
    session: &mut Session,
    scanner: &mut Scanner<'_>,
    until: Step,
    echoing: Echoing,
) -> Result<Option<Frontier>> {
    let mut step = session.step();
    let frontier = pass_intervals(session, scanner, &mut step, until, echoing).await;
    if step > session.step() && !matches!(frontier, Err(Error::BranchChanged)) {
        session.moment.seek(step)?;
        scanner.conditions.forget_values();
        scanner.conditions.note_step(&mut session.moment)?;
    }
    frontier
}

async fn pass_intervals(
    session: &mut Session,
    scanner: &mut Scanner<'_>,
    step: &mut Step,
    until: Step,
    echoing: Echoing,
) -> Result<Option<Frontier>> {
    let epoch = session.timeline().epoch();
    while scanner.waits_for_write() {
        if *step == session.timeline().end() {
            echoing.show(session, *step)?;
            let frontier = session.moment.timeline.extend(*step + 1)?;
            // The operator has changed the machine, which the marks do not show.
            if session.timeline().epoch() != epoch {
                scanner.suspect_all();
                break;
            }
            if frontier.is_some() {
                return Ok(frontier);
            }
        }
        let interval = session.timeline().interval(*step);
        let samples = scanner.watches.iter().map(|watch| watch.last.as_ref());
        if interval.end >= until || !scanner.rules_out(&mut session.moment, interval, samples)? {
            break;
        }
        *step = interval.end;
        session.yield_if_due().await?;
    }
    Ok(None)
}
