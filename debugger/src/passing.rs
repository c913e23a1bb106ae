//! Going on past the hits that are not to stop a movement: those of log points, and those that a hit count leaves out.

use std::collections::BTreeMap;

use retrace_core::Step;

use crate::Direction::{Backward, Forward};
use crate::points::{Place, Target};
use crate::search::{self, Echoing, Goal};
use crate::{Direction, Level, Moment, Point, Result, Session, Stop};

/// Takes a log point and its message.
type LogSink = Box<dyn FnMut(&Point, &str) + Send>;

/// What a session keeps for its log points and hit counts.
#[derive(Default)]
pub(crate) struct Passing {
    sink: Option<LogSink>,
    /// By the number of the point.
    tallies: BTreeMap<u32, Tally>,
}

/// The epoch, the level and the point's condition for which a [`Tally`] is right.
type TallyKey = (u64, Level, Option<String>);

/// The steps at which one point is hit, from the start of the run.
struct Tally {
    key: TallyKey,
    hits: Vec<Step>,
    /// It is complete up to this step, and with it.
    counted: Step,
}

impl Point {
    fn always_stops(&self) -> bool {
        self.hit_condition.is_none() && self.log_message.is_none()
    }

    fn is_at_place(&self) -> bool {
        matches!(&self.target, Target::Place(place) if *place != Place::Error)
    }

    /// Whether a breakpoint is hit at this instant. A machine's exception and a change are known only to a search.
    fn is_hit(&self, moment: &mut Moment) -> Result<bool> {
        moment.in_space(&self.space, |moment| {
            let is_reached = matches!(&self.target, Target::Place(place) if self.enabled && place.is_reached(moment)?);
            Ok(is_reached && self.condition.as_ref().map_or(Ok(true), |(_, it)| moment.holds(it, self.scope()))?)
        })
    }
}

impl Session {
    /// Has the message of a log point given to `sink` whenever the session moves forward over one of its hits.
    pub fn set_log_sink(&mut self, sink: impl FnMut(&Point, &str) + Send + 'static) {
        self.passing.sink = Some(Box::new(sink));
    }

    /// Continues forward, but stays where it is if a breakpoint is hit here. That is how a run should begin for a user
    /// who has not been shown its first step.
    pub async fn start_async(&mut self) -> Result<Stop> {
        self.travel(async |session| {
            let points = session.points.clone();
            match session.settle(Forward, None, session.step(), &points).await? {
                Some(stop) => Ok(stop),
                None => session.search_past(Forward, Goal::none(), points).await,
            }
        })
        .await
    }

    /// Searches, and searches on from each hit that is not to stop it.
    pub(crate) async fn search_past(
        &mut self,
        direction: Direction,
        mut goal: Goal<'_>,
        mut points: Vec<Point>,
    ) -> Result<Stop> {
        points.retain(|point| point.enabled && (direction == Forward || point.log_message.is_none()));
        self.passing.tallies.retain(|&id, _| self.points.iter().any(|point| point.id == id));
        let level = self.level;
        // The latest of the earlier hits that are known to stop it, and its point.
        let mut known: Option<(Step, u32)> = None;
        loop {
            let (origin, bound) = (self.step(), goal.bound.max(known.map(|(step, _)| step)));
            let leg = Goal { addresses: goal.addresses.clone(), test: Box::new(&mut goal.test), bound };
            let stop = match direction {
                Forward => search::forward(self, leg, &points, level, Echoing::On).await?,
                Backward => search::backward(self, leg, &points, level).await?,
            };
            if let Some((_, id)) = known.filter(|&(step, _)| stop == Stop::Step && step == self.step()) {
                return Ok(Stop::Breakpoint(id));
            }
            if stop.point().is_none() || points.iter().all(Point::always_stops) {
                return Ok(stop);
            }
            if let Some(stop) = self.settle(direction, Some(stop), origin, &points).await? {
                return Ok(stop);
            }
            // Going backward, the start of the step that made a change may lie beyond the bound.
            if let Some(bound) = bound.filter(|&bound| direction == Backward && self.step() < bound) {
                self.moment.seek(bound)?;
            }
            if let Some((_, id)) = known.filter(|&(step, _)| step == self.step()) {
                return Ok(Stop::Breakpoint(id));
            }
            // Each hit that a backward search passes costs a replay, so those that have been counted are looked up.
            points.retain(|point| {
                let Some(hits) = self.counted_hits(point).filter(|_| direction == Backward) else { return true };
                let last = (0..hits.len()).rfind(|&at| point.hit_condition.is_some_and(|it| it.holds(at as u64 + 1)));
                known = known.max(last.map(|at| (hits[at], point.id)));
                false
            });
            let is_candidate = goal.addresses.as_ref().is_none_or(|it| it.contains(&self.moment.pc()));
            let is_candidate = is_candidate && self.moment.is_running();
            if goal.bound == Some(self.step()) || (is_candidate && (goal.test)(&mut self.moment)?) {
                return Ok(Stop::Step);
            }
        }
    }

    /// The steps before this one at which a breakpoint is hit, if they have all been counted.
    fn counted_hits(&self, point: &Point) -> Option<&[Step]> {
        let tally =
            self.passing.tallies.get(&point.id).filter(|_| point.hit_condition.is_some() && point.is_at_place())?;
        let is_whole = tally.key == self.tally_key(point) && tally.counted >= self.step();
        is_whole.then(|| &tally.hits[..tally.hits.partition_point(|&step| step < self.step())])
    }

    fn tally_key(&self, point: &Point) -> TallyKey {
        (self.timeline().epoch(), self.level, point.condition().map(str::to_owned))
    }

    /// Counts and logs every hit at this instant, of which a search from `origin` has `found` only one. Returns the first
    /// that stops the movement.
    async fn settle(
        &mut self,
        direction: Direction,
        found: Option<Stop>,
        origin: Step,
        points: &[Point],
    ) -> Result<Option<Stop>> {
        let mut hits = Vec::new();
        for point in points {
            match found.clone().filter(|stop| stop.point() == Some(point.id)) {
                Some(stop) => hits.insert(0, (point, stop)),
                None if point.is_hit(&mut self.moment)? => hits.push((point, Stop::Breakpoint(point.id))),
                None => {}
            }
        }
        let mut first = None;
        for (point, stop) in hits {
            if let Some(condition) = point.hit_condition {
                // Any other point can hide a hit of one that only a search finds.

                let is_first_since =
                    (direction == Forward && (point.is_at_place() || points.len() == 1)).then_some(origin);
                let is_to_come = direction == Backward && matches!(stop, Stop::Watchpoint(_));
                if !condition.holds(self.hits_so_far(point, is_first_since).await? + u64::from(is_to_come)) {
                    continue;
                }
            }
            match &point.log_message {
                Some(message) => self.log(point, message)?,
                None => first = first.or(Some(stop)),
            }
        }
        Ok(first)
    }

    /// How often a point has been hit up to this instant. It is hit here for the first time since `is_first_since`.
    async fn hits_so_far(&mut self, point: &Point, is_first_since: Option<Step>) -> Result<u64> {
        let (now, level) = (self.step(), self.level);
        let key = self.tally_key(point);
        let mut tally = match self.passing.tallies.remove(&point.id).filter(|tally| tally.key == key) {
            Some(tally) => tally,
            None => {
                let is_hit_at_start =
                    self.short_excursion(|moment| moment.seek(0).and_then(|()| point.is_hit(moment)))?;
                Tally { key, hits: Vec::from_iter(is_hit_at_start.then_some(0)), counted: 0 }
            }
        };
        if is_first_since.is_some_and(|origin| (origin..now).contains(&tally.counted)) {
            tally.hits.push(now);
        } else if tally.counted < now {
            self.excursion(async |session| {
                session.moment.seek(tally.counted)?;
                while session.step() < now {
                    let points = std::slice::from_ref(point);
                    let stop = search::forward(session, Goal::step(now), points, level, Echoing::Off).await?;
                    tally.hits.extend(stop.point().map(|_| session.step()));
                }
                Ok(())
            })
            .await?;
        }
        tally.counted = tally.counted.max(now);
        let count = tally.hits.partition_point(|&step| step <= now);
        self.passing.tallies.insert(point.id, tally);
        Ok(count as u64)
    }

    fn log(&mut self, point: &Point, message: &str) -> Result<()> {
        let (mut text, mut rest) = (String::new(), message);
        while let Some((before, after)) = rest.split_once('{')
            && let Some((expression, after)) = after.split_once('}')
        {
            text += before;
            text += &match self.moment.in_space(&point.space, |moment| moment.evaluate(expression, point.scope())) {
                Err(error) if error.is_interruption() => return Err(error),
                value => value.map_or_else(|error| format!("<{error}>"), |variable| variable.value),
            };
            rest = after;
        }
        self.echo.catch_up(&mut self.moment)?;
        self.passing.sink.iter_mut().for_each(|sink| sink(point, &format!("{text}{rest}")));
        Ok(())
    }
}
