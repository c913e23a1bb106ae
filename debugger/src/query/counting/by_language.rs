//! Counting a language's steps, whose places and depths its processor states.

use retrace_core::{Step, Traps};
use retrace_snapshot::Watcher;
use retrace_toolchain::debug::Protocol;
use rustc_hash::FxHashMap;

use super::Ledger;
use crate::protocol::{step_cells, step_depth};
use crate::{Level, Moment, Result};

/// A document, and an offset in it.
type Place = (usize, usize);

#[derive(Default)]
pub(super) struct Counter {
    sites: FxHashMap<Place, usize>,
    /// The site and routine of a place, in calls that began at one station. Asking for frames at each step would be slow.
    routines: FxHashMap<(Place, usize, bool), (usize, usize)>,
    /// The last step that was counted, which must not be counted again after an interruption there.
    last: Option<Step>,
}

impl Counter {
    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, until: Step) -> Result<()> {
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
            if let Some(protocol) = protocol.filter(|it| it.step == moment.machine().pc())
                && self.last != Some(ledger.step)
            {
                self.arrive(ledger, moment, protocol)?;
                self.last = Some(ledger.step);
            }
            moment.advance(until, Watcher::Traps(traps))?;
            ledger.step = moment.step();
        }
        Ok(())
    }

    fn arrive(&mut self, ledger: &mut Ledger, moment: &mut Moment, protocol: Protocol) -> Result<()> {
        let (place, depth) = (step_cells(protocol, moment.machine()), step_depth(protocol, moment.machine()));
        let key = (place, ledger.tally.first_station(depth), depth > 0);
        let (site, routine) = match self.routines.get(&key) {
            Some(&known) => known,
            None => {
                let (position, name) = (moment.position(Level::Language)?, moment.routine_name()?);
                let step = ledger.step;
                let site =
                    *self.sites.entry(place).or_insert_with(|| ledger.site(moment, position, protocol.step, step));
                *self.routines.entry(key).or_insert((site, ledger.tally.routine(&name)))
            }
        };
        ledger.tally.arrive(ledger.step, depth, routine, site, false);
        Ok(())
    }
}
