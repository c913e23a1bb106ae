//! Counting instructions, or the lines of a program that has no frames to read. Its calls have to be followed.
//!
//! Only a step that is new to the [`States`] is followed and tallied at once. The rest are put off, and are later tallied
//! together with their repeats. Meanwhile the tally's clock stands still, and it and the follower stay behind.

use retrace_core::{Address, LoggedStep, Step};

use super::states::{State, States, UNKNOWN};
use super::{Ledger, go_to};
use crate::index::AddressMap;
use crate::inspect::calls::{CallStack, Follower};
use crate::query::tally::{NONE, Tally};
use crate::spaces::{Progress, Space, SpaceLog};
use crate::{Moment, Result};

/// Calls deeper than this have no states. The follower forgets none before it is twice as deep.
const DEEPEST: usize = 1024;
/// When the states are full, they are begun again after this many steps that they lack, and then after ever more.
const FIRST_PATIENCE: u64 = 1 << 22;
/// The most steps that are put off, so that no transition's count overflows.
const MOST_PUT_OFF: Step = 1 << 31;

pub(super) struct Counter {
    word_size: Address,
    follower: Follower,
    sites: AddressMap,
    /// By the address at which each was entered.
    routines: AddressMap,
    /// The routine that no call led to.
    outermost: usize,
    /// The step at whose instruction the count has arrived, and what the log said of it. The run may end there.
    step: Step,
    last: Option<LoggedStep>,
    states: States,
    state: u32,
    /// Whether the follower and the tally have yet to be put in that state.
    is_behind: bool,
    /// The context of each of the tally's calls, outermost first, as far as they have one.
    contexts: Vec<u32>,
    /// The steps that the states have lacked, and how many they may.
    misses: u64,
    patience: u64,
}

impl Counter {
    pub fn new(moment: &Moment) -> Self {
        let word_size = moment.kind().word_size();
        Self {
            word_size,
            follower: Follower::new(CallStack::default(), 0, 0, word_size),
            sites: AddressMap::default(),
            routines: AddressMap::default(),
            outermost: NONE,
            step: 0,
            last: None,
            states: States::default(),
            state: UNKNOWN,
            is_behind: false,
            contexts: Vec::new(),
            misses: 0,
            patience: FIRST_PATIENCE,
        }
    }

    /// Counts the steps after the ledger's, of which the first began at an address.
    pub fn count(&mut self, ledger: &mut Ledger, moment: &mut Moment, pc: Address, steps: &[LoggedStep]) {
        let Some((&last, steps)) = steps.split_last() else { return };
        if let Some(mut step) = self.last.replace(last) {
            // The user or the operator may have moved the program counter since.
            step.pc = pc;
            self.step = ledger.step - ledger.tally.skipped - 1;
            self.take(ledger, moment, &[step]);
        } else {
            if self.is_behind {
                self.catch_up(&mut ledger.tally);
            }
            self.step = ledger.step - ledger.tally.skipped;
            if self.outermost == NONE {
                let name = if moment.spaces.view == Space::Supervisor {
                    "supervisor".to_owned()
                } else {
                    moment.frame_name(pc, None)
                };
                self.outermost = ledger.tally.routine(&name);
            }
            self.follower = Follower::new(CallStack::default(), self.step, pc, self.word_size);
            self.arrive(ledger, moment, pc, 0);
        }
        self.take(ledger, moment, steps);
        let is_stale = self.states.is_full() && self.misses > self.patience;
        if is_stale || ledger.tally.put_off > MOST_PUT_OFF {
            self.settle(&mut ledger.tally);
        }
        if is_stale {
            (self.states, self.state, self.misses, self.patience) = (States::default(), UNKNOWN, 0, 4 * self.patience);
            self.contexts.clear();
            self.add_contexts(&ledger.tally);
        }
    }

    /// Counts some of the steps after the ledger's, if they are those of the space in view, and moves it past them.
    pub fn count_space(
        &mut self,
        ledger: &mut Ledger,
        moment: &mut Moment,
        (log, progress): &mut (SpaceLog, Progress),
        until: Step,
    ) -> Result<()> {
        go_to(&mut moment.timeline, &mut moment.cursor, ledger.step)?;
        let entry = progress.enter(&moment.spaces, &moment.cursor);
        let steps = log.advance((&mut moment.timeline, &mut moment.cursor), &moment.spaces, progress, until)?;
        match entry.zip(steps) {
            Some((entry, steps)) => {
                self.last = match entry.exit {
                    _ if entry.is_fresh => None,
                    Some((_, _, link)) => Some(LoggedStep::new(entry.pc, link)),
                    None => self.last,
                };
                // The step that leaves the space is counted here. Where it leads is filled in when the space runs again.
                let steps = [steps, Option::as_slice(&progress.has_left().then(LoggedStep::default))].concat();
                self.count(ledger, moment, entry.pc, &steps);
            }
            None => ledger.tally.skipped += moment.step() - ledger.step,
        }
        ledger.step = moment.step();
        Ok(())
    }

    fn take(&mut self, ledger: &mut Ledger, moment: &mut Moment, mut steps: &[LoggedStep]) {
        loop {
            if self.state != UNKNOWN {
                let (state, known) = self.states.walk(self.state, steps);
                (self.state, self.step, steps) = (state, self.step + known as Step, &steps[known..]);
                ledger.tally.put_off += known as Step;
                self.is_behind |= known > 0;
            }
            let [step, rest @ ..] = steps else { return };
            if self.is_behind {
                self.catch_up(&mut ledger.tally);
            }
            let (from, depth) = (self.state, self.follower.stack.depth());
            self.follower.follow(step.pc, step.call());
            (self.step, self.misses, steps) = (self.step + 1, self.misses + 1, rest);
            self.arrive(ledger, moment, step.pc, depth);
            if from != UNKNOWN && self.state != UNKNOWN {
                self.states.add_transition(from, step, self.state);
            }
        }
    }

    /// Tallies an arrival at an address from a call at some depth, and finds the state there.
    #[inline(always)]
    fn arrive(&mut self, ledger: &mut Ledger, moment: &mut Moment, pc: Address, old_depth: usize) {
        let (step, stack) = (self.step, &self.follower.stack);
        let (site, depth) =
            (self.sites.get(pc, || ledger.site_at(moment, pc, step + ledger.tally.skipped)), stack.depth());
        let routine = stack.calls.last().map_or(self.outermost, |call| {
            self.routines.get(call.entry, || ledger.tally.routine(&moment.frame_name(call.entry, Some(call.entry))))
        });
        ledger.tally.arrive(step - ledger.tally.put_off, depth as i64, routine, site, false);
        self.contexts.truncate(depth);
        if depth > old_depth && self.contexts.len() == old_depth {
            self.add_contexts(&ledger.tally);
        }
        self.state = UNKNOWN;
        if self.contexts.len() == depth {
            let (context, frame) = (self.contexts.last().map_or(0, |&it| it), ledger.tally.frame(depth));
            self.state = self.states.add_state(State { context, pc, frame, begins_step: site != NONE });
        }
    }

    /// Finds contexts for the calls that have none.
    fn add_contexts(&mut self, tally: &Tally) {
        let stack = &self.follower.stack;
        for (depth, call) in
            stack.calls.iter().enumerate().skip(self.contexts.len()).take_while(|_| stack.depth() < DEEPEST)
        {
            let outer = self.contexts.last().map_or(0, |&it| it);
            let Some(context) = self.states.add_context(outer, tally.frame(depth), call) else { return };
            self.contexts.push(context);
        }
    }

    fn catch_up(&mut self, tally: &mut Tally) {
        let state = self.states.state(self.state);
        let kept = self.move_tally(tally, state);
        let mut stack = std::mem::take(&mut self.follower.stack);
        stack.calls.truncate(kept);
        stack.calls.extend(self.contexts[kept..].iter().filter_map(|&it| Some(self.states.context(it)?.call.clone())));
        (self.follower, self.is_behind) = (Follower::new(stack, self.step, state.pc, self.word_size), false);
    }

    /// Puts the tally in a state, in no time, and returns how many of its calls stay in progress.
    fn move_tally(&mut self, tally: &mut Tally, state: State) -> usize {
        let (mut number, mut kept) = (state.context, 0);
        self.contexts.resize(self.states.context(number).map_or(0, |context| context.depth), UNKNOWN);
        while let Some(context) = self.states.context(number) {
            if std::mem::replace(&mut self.contexts[context.depth - 1], number) == number {
                kept = context.depth;
                break;
            }
            number = context.outer;
        }
        let callers = self.contexts[kept..].iter().filter_map(|&it| Some(self.states.context(it)?.caller));
        tally.jump(self.step - tally.put_off, kept, callers.chain([state.frame]));
        kept
    }

    /// Tallies all the steps that have been put off.
    pub fn settle(&mut self, tally: &mut Tally) {
        if tally.put_off == 0 {
            return;
        }
        if self.is_behind {
            self.catch_up(tally);
        }
        let frames: Vec<_> = (0..=self.follower.stack.depth()).map(|depth| tally.frame(depth)).collect();
        let contexts = self.contexts.clone();
        for (from, to, count) in self.states.take_counts() {
            self.move_tally(tally, self.states.state(from));
            let to = self.states.state(to);
            tally.repeat(to.frame, to.begins_step, count.into());
        }
        tally.jump(self.step, 0, frames.into_iter());
        self.contexts = contexts;
    }
}
