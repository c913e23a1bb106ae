//! Counting a language's steps, whose places and depths its processor states.

use retrace_core::{Machine, Step, Traps};
use retrace_snapshot::{Interval, Watcher};
use retrace_toolchain::debug::Protocol;
use rustc_hash::FxHashMap;

use super::{Ledger, go_to};
use crate::index::{Background, replay_trapped};
use crate::protocol::{step_cells, step_depth};
use crate::{Level, Moment, Result};

/// A document, and an offset in it.
type Place = (usize, usize);

/// The start of a language's step.
struct Arrival {
    step: Step,
    place: Place,
    depth: i64,
}

impl Arrival {
    fn of(protocol: Protocol, step: Step, machine: &dyn Machine) -> Option<Self> {
        let arrival = || Self { step, place: step_cells(protocol, machine), depth: step_depth(protocol, machine) };
        (machine.pc() == protocol.step).then(arrival)
    }
}

#[derive(Default)]
pub(super) struct Counter {
    sites: FxHashMap<Place, usize>,
    /// The site and routine of a place, in calls that began at one station. Asking for frames at each step would be slow.
    routines: FxHashMap<(Place, usize, bool), (usize, usize)>,
    /// The last step that was counted, which must not be counted again after an interruption there.
    last: Option<Step>,
    /// With a second core, every other interval is replayed there while this thread replays the one before it.
    ahead: Option<Background<(Vec<Arrival>, Traps)>>,
}

impl Counter {
    /// Has a second thread replay the interval after one that is about to be counted, unless it has replayed this one.
    pub fn look_ahead(&mut self, moment: &mut Moment, interval: Interval) -> Result<()> {
        let next = moment.timeline.interval(interval.end);
        if let Some(protocol) = moment.symbols.debug.protocol.filter(|_| self.ahead.is_none() && next != interval) {
            let mut traps = moment.traps_for(Level::Language);
            self.ahead = Background::start(moment, next, move |replay| {
                let mut arrivals = Vec::new();
                replay_trapped(replay, &mut traps, |step, machine| {
                    arrivals.extend(Arrival::of(protocol, step, machine))
                });
                (arrivals, traps)
            })?;
        }
        Ok(())
    }

    /// Counts up to a step, or to the end of an interval that the second thread has replayed.
    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, until: Step) -> Result<()> {
        if let Some(ahead) = self.ahead.take_if(|ahead| ahead.steps.start <= ledger.step)
            && let end = ahead.steps.end
            && let Some((arrivals, traps)) = ahead.finish(moment)
        {
            moment.return_traps(traps);
            arrivals.into_iter().try_for_each(|arrival| self.arrive(ledger, moment, arrival))?;
            ledger.step = end;
            return moment.check_interruption();
        }
        go_to(&mut moment.timeline, &mut moment.cursor, ledger.step)?;
        let mut traps = moment.traps_for(Level::Language);
        let counted = self.count_trapped(ledger, moment, until, &mut traps);
        moment.return_traps(traps);
        counted
    }

    fn count_trapped(
        &mut self,
        ledger: &mut Ledger,
        moment: &mut Moment,
        until: Step,
        traps: &mut Traps,
    ) -> Result<()> {
        let protocol = moment.symbols.debug.protocol;
        while ledger.step < until {
            if let Some(arrival) = protocol.and_then(|protocol| Arrival::of(protocol, ledger.step, moment.machine())) {
                self.arrive(ledger, moment, arrival)?;
            }
            moment.advance(until, Watcher::Traps(traps))?;
            ledger.step = moment.step();
        }
        Ok(())
    }

    fn arrive(&mut self, ledger: &mut Ledger, moment: &mut Moment, arrival: Arrival) -> Result<()> {
        let Arrival { step, place, depth } = arrival;
        if self.last >= Some(step) {
            return Ok(());
        }
        ledger.step = step;
        let key = (place, ledger.tally.first_station(depth), depth > 0);
        let (site, routine) = match self.routines.get(&key) {
            Some(&known) => known,
            None => {
                go_to(&mut moment.timeline, &mut moment.cursor, step)?;
                let (position, name) = (moment.position(Level::Language)?, moment.routine_name()?);
                let pc = moment.machine().pc();
                let site = *self.sites.entry(place).or_insert_with(|| ledger.site(moment, position, pc, step));
                *self.routines.entry(key).or_insert((site, ledger.tally.routine(&name)))
            }
        };
        ledger.tally.arrive(step, depth, routine, site, false);
        self.last = Some(step);
        Ok(())
    }
}
