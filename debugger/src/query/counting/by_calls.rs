//! Counting instructions, or the lines of a program that has no frames to read. Its calls have to be followed.

use retrace_core::{Step, StepLog};

use super::Ledger;
use crate::index::AddressMap;
use crate::inspect::calls::{CallStack, Follower};
use crate::{Moment, Result};

pub(super) struct Counter {
    log: Box<StepLog>,
    stack: CallStack,
    sites: AddressMap,
    /// By the address at which each was entered.
    routines: AddressMap,
    /// The routine that no call led to.
    outermost: Option<usize>,
}

impl Counter {
    pub fn new() -> Self {
        let (stack, sites, routines) = Default::default();
        Self { log: StepLog::new(None), stack, sites, routines, outermost: None }
    }

    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, until: Step) -> Result<()> {
        while ledger.step < until {
            let pc = moment.machine().pc();
            let outermost = *self.outermost.get_or_insert_with(|| ledger.tally.routine(&moment.frame_name(pc, None)));
            moment.timeline.advance_logged(&mut moment.cursor, until, &mut self.log)?;
            let stack = std::mem::take(&mut self.stack);
            let mut follower = Follower::new(stack, ledger.step, pc, moment.kind().word_size());
            let mut steps = self.log.steps();
            while let [ahead @ .., _] = steps {
                let (step, pc) = follower.place();
                let site = self.sites.get(pc, || ledger.site_at(moment, pc, step));
                let routine = follower.stack.calls.last().map_or(outermost, |call| {
                    let name = || moment.frame_name(call.entry, Some(call.entry));
                    self.routines.get(call.entry, || ledger.tally.routine(&name()))
                });
                ledger.tally.arrive(step, follower.stack.depth() as i64, routine, site, false);
                // Where the log's last step led is left to the next log.
                let (is_ignored, sites) = (follower.ignores(), &self.sites);
                let usual = ahead.iter().map_while(move |it| if is_ignored(it) { sites.cached(it.pc) } else { None });
                let passed = ledger.tally.go_on(step + 1, usual);
                follower.pass(&steps[..passed]);
                follower.follow(steps[passed].pc, steps[passed].call());
                steps = &steps[passed + 1..];
            }
            (self.stack, ledger.step) = (follower.stack, moment.step());
        }
        Ok(())
    }
}
